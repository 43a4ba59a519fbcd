//! Memory for stacks, and the record that Windows keeps of the running one.

use std::arch::asm;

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
    set_bounds(bottom, bottom, top);
}

pub fn visit_others<R>(work: impl FnOnce() -> R) -> R {
    let (top, limit, bottom): (*mut u8, *mut u8, *mut u8);
    // SAFETY: this only reads the fields that `announce` sets.
    unsafe {
        asm!(
            "mov {}, gs:[0x08]",
            "mov {}, gs:[0x10]",
            "mov {}, gs:[0x1478]",
            out(reg) top,
            out(reg) limit,
            out(reg) bottom,
            options(nostack, preserves_flags),
        );
    }
    let result = work();
    set_bounds(bottom, limit, top);
    result
}

#[inline(always)]
fn set_bounds(bottom: *mut u8, limit: *mut u8, top: *mut u8) {
    // SAFETY: these are `StackBase`, `StackLimit` and `DeallocationStack`, which a switch of fibers also sets.
    unsafe {
        asm!(
            "mov gs:[0x08], {}",
            "mov gs:[0x10], {}",
            "mov gs:[0x1478], {}",
            in(reg) top,
            in(reg) limit,
            in(reg) bottom,
            options(nostack, preserves_flags),
        );
    }
}
