//! Hints that bring memory into the processor's cache, so that the misses of a scattered heap overlap.

use super::block;
use crate::Value;

/// Any address will do, mapped or not.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    // SAFETY: the instruction has no effect that a program can see, and never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    // SAFETY: as above.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address as usize, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// Fetches what marking this value will touch.
#[inline(always)]
pub(crate) fn prefetch_marks(value: Value) {
    if value.is_object() {
        prefetch(value.address::<u8>());
        prefetch(block::mark_word(value.address()));
    }
}
