//! Pages of memory. Windows does not overcommit, so all that is mapped counts against its limit at once.

use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_DECOMMIT, MEM_RELEASE, MEM_RESERVE, MEM_RESET, MEMORY_BASIC_INFORMATION, PAGE_READWRITE,
    VirtualAlloc, VirtualFree, VirtualQuery, VirtualUnlock,
};

pub fn page_size() -> usize {
    4096
}

pub fn map(size: usize) -> Option<*mut u8> {
    // SAFETY: a new region affects no other memory.
    let start = unsafe { VirtualAlloc(std::ptr::null(), size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE) };
    (!start.is_null()).then_some(start.cast())
}

/// Every region starts at a multiple of 64 KB. Huge pages would need a privilege.
pub fn map_aligned(size: usize, _alignment: usize) -> Option<*mut u8> {
    map(size)
}

pub fn prepare(_start: *mut u8, _size: usize) {}

/// # Safety
///
/// The range is whole pages of one or more mappings, and nothing needs their contents.
pub unsafe fn discard(mut start: *mut u8, mut size: usize) {
    // One call may not span two regions.
    while size > 0 {
        let mut region = MEMORY_BASIC_INFORMATION::default();
        // SAFETY: the pointer is to a live value of that size, and the pages are as the caller says. Unlocking pages
        // that are not locked takes them out of the working set.
        unsafe {
            if VirtualQuery(start.cast(), &mut region, size_of_val(&region)) == 0 {
                return;
            }
            let part = region.RegionSize.min(size);
            VirtualAlloc(start.cast(), part, MEM_RESET, PAGE_READWRITE);
            VirtualUnlock(start.cast(), part);
            (start, size) = (start.wrapping_add(part), size - part);
        }
    }
}

/// # Safety
///
/// The range is one whole mapping, which nothing uses any more.
pub unsafe fn unmap(start: *mut u8, _size: usize) -> bool {
    // SAFETY: as the caller says.
    unsafe { VirtualFree(start.cast(), 0, MEM_RELEASE) != 0 }
}

/// The addresses stay reserved, but no longer count against the limit.
///
/// # Safety
///
/// The range is whole pages of one mapping, which nothing uses any more.
pub unsafe fn unmap_part(start: *mut u8, size: usize) -> bool {
    // SAFETY: as the caller says.
    unsafe { VirtualFree(start.cast(), size, MEM_DECOMMIT) != 0 }
}
