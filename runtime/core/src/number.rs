//! Conversions between numbers, text and machine integers, with the official VM's results on x86-64.

mod parse;
mod text;

pub use parse::parse;
pub use text::Text;
pub(crate) use text::packed_text;

/// Truncates; NaN and numbers out of range give `i64::MIN`.
#[inline]
pub fn to_i64(number: f64) -> i64 {
    if number.abs() < -(i64::MIN as f64) {
        // SAFETY: it is in range. A checked conversion would test that again.
        unsafe { number.to_int_unchecked() }
    } else {
        i64::MIN
    }
}

/// Truncates; NaN and numbers out of range give `i32::MIN`.
#[inline]
pub fn to_i32(number: f64) -> i32 {
    if number.abs() < -(i32::MIN as f64) {
        // SAFETY: as above.
        unsafe { number.to_int_unchecked() }
    } else {
        i32::MIN
    }
}

/// The conversion of `bit32` and `buffer`: the low bits of [`to_i64`].
#[inline]
pub fn to_u32(number: f64) -> u32 {
    to_i64(number) as u32
}

/// The number as an `i32`, if it is exactly one.
#[inline(always)]
pub fn exact_i32(number: f64) -> Option<i32> {
    /// Adding this leaves a small whole number in the low bits of the sum, which is quicker than a checked conversion.
    const SHIFT: f64 = (3u64 << 51) as f64;
    Some((number + SHIFT).to_bits() as i32).filter(|&whole| f64::from(whole) == number)
}
