//! Numbers as `tonumber` reads them.

use crate::bytes;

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
    let text = bytes::before_zero(text);
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t'..=b'\r');
    let text = &text[text.iter().position(|byte| !is_space(byte))?..=text.iter().rposition(|byte| !is_space(byte))?];
    let text = std::str::from_utf8(text).ok()?;
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    // What is left of C's syntax is hexadecimal, and NaN with a payload.
    let is_word = |letters: &[u8]| letters.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let magnitude = match text.strip_prefix(['+', '-']).unwrap_or(text).as_bytes() {
        [b'0', b'x' | b'X', ..] => parse_hexadecimal(text.split_once(['x', 'X'])?.1)?,
        [b'n' | b'N', b'a' | b'A', b'n' | b'N', b'(', payload @ .., b')'] if is_word(payload) => f64::NAN,
        _ => return None,
    };
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

/// Digits with at most one point, and perhaps a power of two.
fn parse_hexadecimal(text: &str) -> Option<f64> {
    /// No string is long enough for its digits to make up for a power this large.
    const MAX_POWER: i64 = 1 << 40;
    let (digits, power) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let (sign, power) =
        power.strip_prefix('-').map_or((1, power.strip_prefix('+').unwrap_or(power)), |rest| (-1, rest));
    if power.is_empty() || (whole.is_empty() && fraction.is_empty()) {
        return None;
    }
    let append = |sum: i64, digit: char| Some((sum * 10 + i64::from(digit.to_digit(10)?)).min(MAX_POWER));
    let mut exponent = sign * power.chars().try_fold(0, append)? - 4 * fraction.len() as i64;
    let mut mantissa = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        // Digits past the precision matter only in that they break a tie.
        (mantissa, exponent) = match mantissa >> 60 {
            0 => (mantissa << 4 | digit, exponent),
            _ => (mantissa | digit.min(1), exponent + 4),
        };
    }
    Some(nearest(mantissa, exponent))
}

/// The number nearest to `mantissa` times two to the `exponent`.
fn nearest(mantissa: u64, exponent: i64) -> f64 {
    const FRACTION_BITS: i64 = 52;
    const LEAST_UNIT: i64 = -1074;
    let Some(top) = mantissa.checked_ilog2().map(|log| exponent + i64::from(log)) else { return 0.0 };
    if top >= f64::MAX_EXP.into() {
        return f64::INFINITY;
    }
    let unit = (top - FRACTION_BITS).max(LEAST_UNIT);
    // The number of units, with 64 bits after the point.
    let scaled = (u128::from(mantissa) << 64 >> (unit - exponent).clamp(0, 127)) << (exponent - unit).max(0);
    let (units, rest) = ((scaled >> 64) as u64, scaled as u64);
    let rounds_up = rest > 1 << 63 || (rest == 1 << 63 && units % 2 == 1);
    // The leading bit of the units, and any carry, add to the exponent.
    f64::from_bits((((unit - LEAST_UNIT) as u64) << FRACTION_BITS) + units + u64::from(rounds_up))
}

#[cfg(test)]
mod tests {
    use super::*;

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
