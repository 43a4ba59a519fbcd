//! Reading whole numbers in a base, with the syntax and the limits of C's `strtoull` and `strtoll`.

use crate::library::{before_zero, is_space};

/// A numeral with nothing but spaces around it.
pub struct Numeral {
    is_negative: bool,
    /// None if it does not fit.
    magnitude: Option<u64>,
}

impl Numeral {
    /// `base` is from 2 to 36. Base 16 allows the prefix `0x`.
    pub fn parse(text: &[u8], base: u32) -> Option<Numeral> {
        let (is_negative, digits) = split_sign(text)?;
        let digits = if base == 16 { hexadecimal_digits(digits).unwrap_or(digits) } else { digits };
        let mut magnitude = Some(0u64);
        for &digit in digits {
            let digit = char::from(digit).to_digit(base)?;
            magnitude = magnitude.and_then(|sum| sum.checked_mul(base.into())?.checked_add(digit.into()));
        }
        (!digits.is_empty()).then_some(Numeral { is_negative, magnitude })
    }

    /// A negative one wraps, and one that is too large is the largest.
    pub fn unsigned(&self) -> u64 {
        self.magnitude.map_or(u64::MAX, |magnitude| if self.is_negative { magnitude.wrapping_neg() } else { magnitude })
    }

    /// The nearest, if it is too large.
    pub fn signed(&self) -> i64 {
        let magnitude = self.magnitude.unwrap_or(u64::MAX);
        if self.is_negative { 0i64.saturating_sub_unsigned(magnitude) } else { 0i64.saturating_add_unsigned(magnitude) }
    }
}

pub fn has_hexadecimal_prefix(text: &[u8]) -> bool {
    split_sign(text).is_some_and(|(_, digits)| hexadecimal_digits(digits).is_some())
}

fn hexadecimal_digits(text: &[u8]) -> Option<&[u8]> {
    text.strip_prefix(b"0x").or_else(|| text.strip_prefix(b"0X"))
}

fn split_sign(text: &[u8]) -> Option<(bool, &[u8])> {
    let text = before_zero(text);
    let is_solid = |&byte: &u8| !is_space(byte);
    Some(match &text[text.iter().position(is_solid)?..=text.iter().rposition(is_solid)?] {
        [b'-', digits @ ..] => (true, digits),
        [b'+', digits @ ..] | digits => (false, digits),
    })
}
