//! Conversions between numbers, text and machine integers, with the official VM's results on x86-64.

mod parse;
mod text;

pub use parse::parse;
pub use text::Text;

/// Truncates; NaN and numbers out of range give `i64::MIN`.
#[inline]
pub fn to_i64(number: f64) -> i64 {
    if number.abs() < -(i64::MIN as f64) { number as i64 } else { i64::MIN }
}

/// Truncates; NaN and numbers out of range give `i32::MIN`.
#[inline]
pub fn to_i32(number: f64) -> i32 {
    if number.abs() < -(i32::MIN as f64) { number as i32 } else { i32::MIN }
}

/// The conversion of `bit32` and `buffer`: the low bits of [`to_i64`].
#[inline]
pub fn to_u32(number: f64) -> u32 {
    to_i64(number) as u32
}
