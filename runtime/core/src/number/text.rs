//! Numbers as `tostring` writes them.

use crate::bytes::{self, Packed};
use crate::number;

/// Below this, a whole number has at most eight digits.
const SMALL: i32 = 100_000_000;

/// The text of a small whole number that is not negative, which most numbers in strings are.
#[inline(always)]
pub(crate) fn packed_text(number: f64) -> Option<Packed> {
    let whole = number::exact_i32(number).filter(|&whole| whole < SMALL && number.is_sign_positive())?;
    Some(small_digits(whole as u64))
}

/// Works out up to eight digits side by side in one word.
#[inline(always)]
fn small_digits(whole: u64) -> Packed {
    let fours = (whole / 10_000) | ((whole % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    let digits = tens | ((twos - 10 * tens) << 8);
    let zeros = (digits.trailing_zeros() / 8).min(7);
    Packed { bits: ((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).into(), len: 8 - zeros as usize }
}

/// The shortest text that reads back as a number.
pub struct Text {
    bytes: [u8; Text::MAX_LEN],
    len: usize,
}

impl Text {
    pub const MAX_LEN: usize = 32;
    const EMPTY: Text = Text { bytes: [0; Text::MAX_LEN], len: 0 };

    /// It is written in place: a copy would have to wait for the small stores that it reads.
    #[inline(always)]
    pub fn new(number: f64) -> Text {
        let mut text = Text::EMPTY;
        match packed_text(number) {
            Some(digits) => text.push_packed(digits),
            None => text.write(number),
        }
        text
    }

    #[inline(never)]
    fn write(&mut self, number: f64) {
        if number.is_nan() {
            return self.push(b"nan");
        }
        if number.is_sign_negative() {
            self.push(b"-");
        }
        let (magnitude, whole) = (number.abs(), number.abs() as i64);
        match whole {
            _ if magnitude == f64::INFINITY => self.push(b"inf"),
            _ if whole as f64 != magnitude => self.push_finite(magnitude),
            _ if whole < SMALL.into() => self.push_packed(small_digits(whole as u64)),
            _ if whole < 1 << 53 => self.push(itoa::Buffer::new().format(whole).as_bytes()),
            _ => self.push_finite(magnitude),
        }
    }

    #[inline(always)]
    fn push_packed(&mut self, digits: Packed) {
        self.bytes[self.len..][..8].copy_from_slice(&(digits.bits as u64).to_le_bytes());
        self.len += digits.len;
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    #[inline]
    fn push(&mut self, piece: &[u8]) {
        self.len += bytes::copy(&mut self.bytes[self.len..], piece);
    }

    fn push_finite(&mut self, magnitude: f64) {
        const ZEROS: [u8; 21] = [b'0'; 21];
        let mut shortest = zmij::Buffer::new();
        let shortest = shortest.format_finite(magnitude);
        // In this range both notations are plain.
        if (1e-4..1e15).contains(&magnitude) {
            return self.push(shortest.as_bytes());
        }
        let (mantissa, exponent) = shortest.split_once('e').unwrap_or((shortest, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let mut all = Text::EMPTY;
        all.push(whole.as_bytes());
        all.push(fraction.as_bytes());
        let leading = all.bytes().iter().take_while(|&&digit| digit == b'0').count();
        let trailing = all.bytes().iter().rev().take_while(|&&digit| digit == b'0').count();
        let digits = &all.bytes[leading..all.len - trailing];
        let point = whole.len() as i32 - leading as i32 + exponent.parse().unwrap_or(0);

        let mut push_all = |parts: &[&[u8]]| parts.iter().for_each(|part| self.push(part));
        match point {
            -5..=0 => push_all(&[b"0.", &ZEROS[..-point as usize], digits]),
            1..=21 => match digits.split_at_checked(point as usize) {
                Some((whole, fraction @ [_, ..])) => push_all(&[whole, b".", fraction]),
                _ => push_all(&[digits, &ZEROS[..point as usize - digits.len()]]),
            },
            _ => {
                let power = (point - 1).unsigned_abs();
                push_all(&[&digits[..1], if digits.len() > 1 { b"." } else { b"" }, &digits[1..]]);
                push_all(&[if point > 0 { b"e+" } else { b"e-" }, if power < 10 { b"0" } else { b"" }]);
                push_all(&[itoa::Buffer::new().format(power).as_bytes()]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_have_all_their_digits() {
        let strided = (0..10_002).flat_map(|step| [step, step * 10_000, step * 10_001 - 1, step * -9_973]);
        for whole in strided {
            assert_eq!(Text::new(f64::from(whole)).bytes(), whole.to_string().as_bytes());
        }
    }

    #[test]
    fn prints_as_the_official_vm() {
        let cases = [
            (-0.0, "-0"),
            (0.1, "0.1"),
            (0.0001, "0.0001"),
            (999999999999999.9, "999999999999999.9"),
            (1e20, "100000000000000000000"),
            (1e21, "1e+21"),
            (1.5e300, "1.5e+300"),
            (0.000001, "0.000001"),
            (1e-7, "1e-07"),
            (-1234.5, "-1234.5"),
            (9007199254740992.0, "9007199254740992"),
        ];
        for (number, text) in cases {
            assert_eq!(Text::new(number).bytes(), text.as_bytes());
        }
    }
}
