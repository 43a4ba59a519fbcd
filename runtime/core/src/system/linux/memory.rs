//! Pages of memory.

use std::ffi::c_int;

pub fn page_size() -> usize {
    // SAFETY: this only reads a setting.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// Zeroed memory, which takes up room only once it is touched.
pub fn map(size: usize) -> Option<*mut u8> {
    map_with(size, 0)
}

pub(super) fn map_with(size: usize, flags: c_int) -> Option<*mut u8> {
    let flags = flags | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping affects no other memory.
    let start = unsafe { libc::mmap(std::ptr::null_mut(), size, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
    (start != libc::MAP_FAILED).then_some(start.cast())
}

/// As [`map`]. `size` is a whole number of pages. Alignment past 64 KB serves only huge pages, and a system without
/// those may ignore it.
pub fn map_aligned(size: usize, alignment: usize) -> Option<*mut u8> {
    let start = map(size + alignment)?;
    let before = (start as usize).next_multiple_of(alignment) - start as usize;
    // SAFETY: both ranges are parts of the new mapping that nothing uses, and start at a page. An empty one is refused.
    unsafe {
        unmap_part(start, before);
        unmap_part(start.add(before + size), alignment - before);
    }
    Some(start.wrapping_add(before))
}

/// Says that all of a new mapping will soon be used. One request is much cheaper than a fault for each page.
pub fn prepare(start: *mut u8, size: usize) {
    // The last advice keeps the system from filling in again the parts that are discarded.
    for advice in [libc::MADV_HUGEPAGE, libc::MADV_POPULATE_WRITE, libc::MADV_NOHUGEPAGE] {
        // SAFETY: the advice changes no contents.
        unsafe { libc::madvise(start.cast(), size, advice) };
    }
}

/// Lets the system take back the memory behind some pages. Each then holds either zeros or what it held before.
///
/// # Safety
///
/// The range is whole pages of one or more mappings, and nothing needs their contents.
pub unsafe fn discard(start: *mut u8, size: usize) {
    // SAFETY: as the caller says.
    unsafe { libc::madvise(start.cast(), size, libc::MADV_DONTNEED) };
}

/// Tells whether the mapping is gone.
///
/// # Safety
///
/// The range is one whole mapping, which nothing uses any more.
pub unsafe fn unmap(start: *mut u8, size: usize) -> bool {
    // SAFETY: as the caller says.
    unsafe { unmap_part(start, size) }
}

/// Tells whether the pages are gone.
///
/// # Safety
///
/// The range is whole pages of one mapping, which nothing uses any more.
pub unsafe fn unmap_part(start: *mut u8, size: usize) -> bool {
    // SAFETY: as the caller says.
    unsafe { libc::munmap(start.cast(), size) == 0 }
}
