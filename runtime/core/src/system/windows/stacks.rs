//! Memory for stacks, and the record that Windows keeps of the running one.

use super::memory;

/// All but the guard is committed, so a stack probe never has to make it grow.
pub fn map(size: usize, guard: usize) -> Option<*mut u8> {
    let start = memory::map(size)?;
    if guard > 0 {
        // SAFETY: the guard is the start of the new mapping.
        unsafe { memory::unmap_part(start, guard) };
    }
    Some(start)
}

/// The system's stack probes and its dispatch of exceptions both trust the bounds in the thread's environment block.
#[inline(always)]
pub fn announce(bottom: *mut u8, top: *mut u8) {
    // SAFETY: these are `StackBase`, `StackLimit` and `DeallocationStack`, which a switch of fibers also sets.
    unsafe {
        std::arch::asm!(
            "mov gs:[0x08], {top}",
            "mov gs:[0x10], {bottom}",
            "mov gs:[0x1478], {bottom}",
            top = in(reg) top,
            bottom = in(reg) bottom,
            options(nostack, preserves_flags),
        );
    }
}
