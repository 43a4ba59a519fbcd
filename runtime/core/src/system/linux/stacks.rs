//! Memory for stacks.

use super::memory;

/// As [`memory::map`]. Any access to the first `guard` bytes, a whole number of pages, ends the process.
pub fn map(size: usize, guard: usize) -> Option<*mut u8> {
    let start = memory::map_with(size, libc::MAP_STACK)?;
    if guard > 0 {
        // SAFETY: the guard is the start of the new mapping.
        unsafe { libc::mprotect(start.cast(), guard, libc::PROT_NONE) };
    }
    Some(start)
}

/// Comes just before the process moves to another stack. Linux need not know.
#[inline(always)]
pub fn announce(_bottom: *mut u8, _top: *mut u8) {}

/// Runs `work`, which visits other stacks and comes back to the process's own.
pub fn visit_others<R>(work: impl FnOnce() -> R) -> R {
    work()
}
