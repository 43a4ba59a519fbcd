//! Conversions between numbers, text and machine integers, with the official VM's results on x86-64.

use crate::bytes;

/// The shortest text that reads back as a number.
pub struct Text {
    bytes: [u8; Text::MAX_LEN],
    len: usize,
}

impl Text {
    pub const MAX_LEN: usize = 32;
    const EMPTY: Text = Text { bytes: [0; Text::MAX_LEN], len: 0 };

    pub fn new(number: f64) -> Text {
        let mut text = Text::EMPTY;
        let whole = number as i64;
        if whole as f64 == number && whole != 0 && whole.unsigned_abs() < 1 << 53 {
            text.push(itoa::Buffer::new().format(whole).as_bytes());
        } else if number.is_nan() {
            text.push(b"nan");
        } else {
            if number.is_sign_negative() {
                text.push(b"-");
            }
            match number.abs() {
                0.0 => text.push(b"0"),
                f64::INFINITY => text.push(b"inf"),
                magnitude => text.push_finite(magnitude),
            }
        }
        text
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
        let mut shortest = ryu::Buffer::new();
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

/// Reads a number as `tonumber` does: C's syntax, with spaces around it, up to any zero byte.
#[inline(never)]
pub fn parse(text: &[u8]) -> Option<f64> {
    match text {
        [b'-', digits @ ..] => parse_plain(digits).map(|number| -number),
        [b'0'..=b'9', ..] => parse_plain(text),
        [b'i' | b'I' | b'n' | b'N', rest @ ..] if rest.len() >= 2 => None,
        [b'A'..=u8::MAX, ..] | [] => return None,
        _ => None,
    }
    .or_else(|| parse_any(text))
}

/// Digits with at most one point, so few that they and the power of ten are exact, and one division rounds rightly.
#[inline]
fn parse_plain(text: &[u8]) -> Option<f64> {
    let (mut digits, mut scale) = (0i64, 0i64);
    if text.len() > 15 || matches!(text, [] | [b'.']) {
        return None;
    }
    for &byte in text {
        match byte {
            b'0'..=b'9' => (digits, scale) = (digits * 10 + i64::from(byte - b'0'), scale * 10),
            b'.' if scale == 0 => scale = 1,
            _ => return None,
        }
    }
    Some(if scale == 0 { digits as f64 } else { digits as f64 / scale as f64 })
}

#[inline(never)]
fn parse_any(text: &[u8]) -> Option<f64> {
    let text = text.split(|&byte| byte == 0).next()?;
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t'..=b'\r');
    let text = &text[text.iter().position(|byte| !is_space(byte))?..=text.iter().rposition(|byte| !is_space(byte))?];
    if let Ok(number) = std::str::from_utf8(text).ok()?.parse() {
        return Some(number);
    }
    // What is left of C's syntax is hexadecimal, and NaN with a payload.
    if !text.iter().any(|byte| matches!(byte, b'x' | b'X' | b'(')) {
        return None;
    }
    let terminated = std::ffi::CString::new(text).ok()?;
    let mut end = std::ptr::null_mut();
    // SAFETY: the text ends in a zero byte, and `end` is a place for a pointer.
    let number = unsafe { libc::strtod(terminated.as_ptr(), &mut end) };
    (end as usize - terminated.as_ptr() as usize == text.len()).then_some(number)
}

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

/// Luau's `%`.
#[inline]
pub fn modulo(a: f64, b: f64) -> f64 {
    a - (a / b).floor() * b
}

#[cfg(test)]
mod tests {
    use super::*;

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

    #[test]
    fn reads_as_the_official_vm() {
        assert_eq!(parse(b" 0x1p4\n"), Some(16.0));
        assert_eq!(parse(b"-.5e1"), Some(-5.0));
        assert_eq!(parse(b"1\0x"), Some(1.0));
        assert_eq!(parse(b"-123456.789012"), Some(-123456.789012));
        assert_eq!(parse(b"inf"), Some(f64::INFINITY));
        for text in ["", " ", "1e", "0x", "1 2", "1_000", "-", "-.", "1.2.3", "word"] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
