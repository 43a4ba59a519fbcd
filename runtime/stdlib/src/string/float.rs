//! The digits of `%e`, `%f` and `%g`, exactly rounded.

use std::fmt::{self, Write};

use luauc_core::bytes;

use super::format::Form;

/// More than the 309 whole digits of the largest number, a point and 99 decimals.
const CAPACITY: usize = 416;
const DEFAULT_PRECISION: usize = 6;

/// The text of a number without its sign.
pub struct Digits {
    bytes: [u8; CAPACITY],
    len: usize,
}

impl Digits {
    #[inline]
    pub fn new(magnitude: f64, form: Form, letter: u8) -> Digits {
        let mut digits = Digits { bytes: [0; CAPACITY], len: 0 };
        let precision = form.precision.map_or(DEFAULT_PRECISION, usize::from);
        match letter {
            _ if magnitude.is_nan() => digits.push(b"nan"),
            _ if magnitude.is_infinite() => digits.push(b"inf"),
            b'f' => {
                digits.push_fixed(magnitude, precision);
                digits.finish_mantissa(form.is_alternate);
            }
            b'e' | b'E' => {
                let exponent = digits.push_mantissa(magnitude, precision);
                digits.finish_mantissa(form.is_alternate);
                digits.push_exponent(exponent);
            }
            _ => digits.push_general(magnitude, precision.max(1), form.is_alternate),
        }
        if letter.is_ascii_uppercase() {
            digits.bytes[..digits.len].make_ascii_uppercase();
        }
        digits
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    #[inline]
    fn push(&mut self, piece: &[u8]) {
        self.len += bytes::copy(&mut self.bytes[self.len..], piece);
    }

    fn push_fixed(&mut self, magnitude: f64, decimals: usize) {
        match scaled(magnitude, decimals) {
            Some(scaled) => self.push_with_point(itoa::Buffer::new().format(scaled).as_bytes(), decimals),
            // Writing here cannot fail.
            None => drop(write!(self, "{magnitude:.decimals$}")),
        }
    }

    /// Puts a point before the last `decimals` digits, with zeros where there are too few.
    fn push_with_point(&mut self, digits: &[u8], decimals: usize) {
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        self.push(if whole.is_empty() { b"0" } else { whole });
        if decimals > 0 {
            self.push(b".");
            (fraction.len()..decimals).for_each(|_| self.push(b"0"));
            self.push(fraction);
        }
    }

    /// Writes one digit and the decimals, and gives the exponent.
    fn push_mantissa(&mut self, magnitude: f64, decimals: usize) -> i32 {
        if let Some((scaled, exponent)) = significant(magnitude, decimals) {
            self.push_with_point(itoa::Buffer::new().format(scaled).as_bytes(), decimals);
            return exponent;
        }
        // Writing here cannot fail, and gives an `e` and a whole number.
        let _ = write!(self, "{magnitude:.decimals$e}");
        let end = self.bytes().iter().rposition(|&byte| byte == b'e').unwrap_or(0);
        let exponent = std::str::from_utf8(&self.bytes()[end + 1..]).ok().and_then(|text| text.parse().ok());
        self.len = end;
        exponent.unwrap_or(0)
    }

    fn finish_mantissa(&mut self, needs_point: bool) {
        if needs_point && !self.bytes().contains(&b'.') {
            self.push(b".");
        }
    }

    fn push_exponent(&mut self, exponent: i32) {
        self.push(if exponent < 0 { b"e-" } else { b"e+" });
        self.push(if exponent.abs() < 10 { b"0" } else { b"" });
        self.push(itoa::Buffer::new().format(exponent.abs()).as_bytes());
    }

    fn push_general(&mut self, magnitude: f64, precision: usize, is_alternate: bool) {
        let exponent = self.push_mantissa(magnitude, precision - 1);
        let is_fixed = (-4..precision as i32).contains(&exponent);
        if is_fixed {
            self.len = 0;
            self.push_fixed(magnitude, (precision as i32 - 1 - exponent) as usize);
        }
        self.finish_mantissa(true);
        if !is_alternate {
            self.len -= self.bytes().iter().rev().take_while(|&&byte| byte == b'0').count();
            self.len -= usize::from(self.bytes().ends_with(b"."));
        }
        if !is_fixed {
            self.push_exponent(exponent);
        }
    }
}

impl Write for Digits {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}

/// `magnitude * 10^decimals`, with a tie rounded to even. None unless 128 bits can work that out and 64 can hold it.
fn scaled(magnitude: f64, decimals: usize) -> Option<u64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    /// The stored exponent at which the last bit of the significand is worth 1.
    const WHOLE_EXPONENT: u64 = 1023 + FRACTION_BITS as u64;
    let (bits, power) = (magnitude.to_bits(), 10u64.checked_pow(decimals as u32)?);
    let shift = WHOLE_EXPONENT.checked_sub(bits >> FRACTION_BITS).filter(|&shift| shift > 0)?;
    if shift >= u128::BITS.into() {
        return Some(0);
    }
    let product = u128::from(bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS) * u128::from(power);
    let is_odd = product >> shift & 1;
    u64::try_from((product + (1 << (shift - 1)) - 1 + is_odd) >> shift).ok()
}

/// The first `decimals + 1` digits, rounded, and the exponent of the first, where [`scaled`] can tell.
fn significant(magnitude: f64, decimals: usize) -> Option<(u64, i32)> {
    let limit = 10u64.checked_pow(decimals as u32 + 1)?;
    // 78913 / 2^18 is just under log10(2). This is the decimal exponent or one less.
    let estimate = (((magnitude.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32 - 1023) * 78913) >> 18;
    for exponent in estimate..=estimate + 2 {
        let digits = scaled(magnitude, usize::try_from(decimals as i32 - exponent).ok()?)?;
        if digits < limit {
            return Some((digits, exponent));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_ways_agree_with_exact_printing() {
        let mut state = 1u64;
        for round in 0..20_000 {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            // Few bits make ties and carries likely.
            let magnitude = (state >> (11 + round % 50)) as f64 * 2f64.powi(-((state >> 20) as u8 as i32 % 90));
            for decimals in [0, 1, 2, 5, 13, 16, 19] {
                let mut digits = Digits { bytes: [0; CAPACITY], len: 0 };
                digits.push_fixed(magnitude, decimals);
                assert_eq!(digits.bytes(), format!("{magnitude:.decimals$}").as_bytes());
                digits.len = 0;
                let exponent = digits.push_mantissa(magnitude, decimals);
                write!(digits, "e{exponent}").unwrap();
                assert_eq!(digits.bytes(), format!("{magnitude:.decimals$e}").as_bytes());
            }
        }
    }
}
