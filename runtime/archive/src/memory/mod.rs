//! Replaces musl's slowest memory functions. Its `memcmp` takes a byte at a time, and on x86-64 its copies take over
//! 20 ns to start, where most of a program's are a few bytes long.
//!
//! Elsewhere these keep their Rust names, for the tests.

#[cfg(target_arch = "x86_64")]
pub mod x86_64;

use std::ffi::c_int;

/// As C's `memcmp`.
///
/// # Safety
///
/// Both addresses have `count` readable bytes.
#[cfg_attr(target_env = "musl", unsafe(export_name = "memcmp"))]
pub unsafe extern "C" fn compare(left: *const u8, right: *const u8, count: usize) -> c_int {
    // SAFETY: as the caller says.
    unsafe { order(left, right, count) }
}

/// As C's `bcmp`, which is what LLVM makes of a test for equality.
///
/// # Safety
///
/// As for [`compare`].
#[cfg_attr(target_env = "musl", unsafe(export_name = "bcmp"))]
pub unsafe extern "C" fn differ(left: *const u8, right: *const u8, count: usize) -> c_int {
    // SAFETY: as the caller says.
    unsafe { order(left, right, count) }
}

/// Reads whole words, of which the last overlaps the one before.
#[inline(always)]
unsafe fn order(left: *const u8, right: *const u8, count: usize) -> c_int {
    macro_rules! return_if_different {
        ($word:ty, $offset:expr) => {
            // SAFETY: each use has made sure that the word ends within `count`.
            let read = |start: *const u8| unsafe { start.add($offset).cast::<$word>().read_unaligned() };
            let (left, right) = (read(left), read(right));
            if left != right {
                return if left.to_be() < right.to_be() { -1 } else { 1 };
            }
        };
    }
    if count >= 8 {
        let mut offset = match count {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as the caller says, and the flag says what the processor has.
            256.. if x86_64::USES_AVX.load(std::sync::atomic::Ordering::Relaxed) => unsafe {
                x86_64::equal_prefix(left, right, count)
            },
            // SAFETY: as the caller says.
            _ => unsafe { equal_prefix(left, right, count) },
        };
        while offset + 8 < count {
            return_if_different!(u64, offset);
            offset += 8;
        }
        return_if_different!(u64, count - 8);
    } else if count >= 4 {
        return_if_different!(u32, 0);
        return_if_different!(u32, count - 4);
    } else if count > 0 {
        return_if_different!(u8, 0);
        return_if_different!(u8, count / 2);
        return_if_different!(u8, count - 1);
    }
    0
}

/// The length of the whole 64-byte lines at the start that are the same.
#[inline(always)]
unsafe fn equal_prefix(left: *const u8, right: *const u8, count: usize) -> usize {
    const LINE: usize = 64;
    let mut offset = 0;
    while offset + LINE <= count {
        // SAFETY: the line ends within `count`.
        let [left, right] = [left, right].map(|start| unsafe { &*start.add(offset).cast::<[u8; LINE]>() });
        // In this form it becomes vector code, and never a call of `bcmp`.
        if left.iter().zip(right).fold(0, |bits, (left, right)| bits | left ^ right) != 0 {
            break;
        }
        offset += LINE;
    }
    offset
}
