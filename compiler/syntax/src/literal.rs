//! The values of number and string literals.

use crate::ast::{Bytes, ExprKind};

/// Unlike `u8::is_ascii_whitespace`, this counts the vertical tab.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The value of a number token, or the message that refuses it.
pub(crate) fn number(token: &[u8]) -> Result<ExprKind, &'static str> {
    let text: String = token.iter().filter(|&&byte| byte != b'_').map(|&byte| char::from(byte)).collect();
    let (radix, digits) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        _ => (10, &text[..]),
    };
    let well_formed = |digits: &str| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    match digits.strip_suffix('i') {
        Some(digits) if !well_formed(digits) => Err("Malformed integer"),
        Some(digits) => {
            // Hexadecimal and binary integers are bit patterns, so they may set the sign bit.
            let value =
                if radix == 10 { digits.parse() } else { u64::from_str_radix(digits, radix).map(u64::cast_signed) };
            value.map(ExprKind::Integer).or(Err("Integer overflow"))
        }
        None if radix == 10 => digits.parse().map(ExprKind::Number).or(Err("Malformed number")),
        None if well_formed(digits) => {
            Ok(ExprKind::Number(u64::from_str_radix(digits, radix).unwrap_or(u64::MAX) as f64))
        }
        None => Err("Malformed number"),
    }
}

/// The value of `[[contents]]`: CRLF becomes a line feed, and a line break at the start is dropped.
pub(crate) fn long_string(contents: &[u8]) -> Bytes {
    let contents = contents.strip_prefix(b"\r\n").or(contents.strip_prefix(b"\n")).unwrap_or(contents);
    (0..contents.len()).filter(|&at| !contents[at..].starts_with(b"\r\n")).map(|at| contents[at]).collect()
}

/// The value of `"contents"`, or `None` if an escape is malformed.
pub(crate) fn quoted_string(mut contents: &[u8]) -> Option<Bytes> {
    let mut value = Vec::with_capacity(contents.len());
    while let Some(backslash) = contents.iter().position(|&byte| byte == b'\\') {
        value.extend_from_slice(&contents[..backslash]);
        let escape = &contents[backslash + 1..];
        contents = &escape[decode_escape(escape, &mut value)?..];
    }
    value.extend_from_slice(contents);
    Some(value.into())
}

/// Appends the value of the escape that follows a backslash, and gives its length.
fn decode_escape(escape: &[u8], value: &mut Vec<u8>) -> Option<usize> {
    let (byte, length) = match *escape {
        [] => return None,
        [b'a', ..] => (0x07, 1),
        [b'b', ..] => (0x08, 1),
        [b'f', ..] => (0x0c, 1),
        [b'r', ..] => (b'\r', 1),
        [b't', ..] => (b'\t', 1),
        [b'v', ..] => (0x0b, 1),
        [b'\r', b'\n', ..] => (b'\n', 2),
        [b'n' | b'\r', ..] => (b'\n', 1),
        [b'z', ref rest @ ..] => return Some(1 + rest.iter().take_while(|&&byte| is_space(byte)).count()),
        [b'x', ref rest @ ..] => match leading_digits(rest, 16, 2) {
            (code, 2) => (code as u8, 3),
            _ => return None,
        },
        [b'0'..=b'9', ..] => {
            let (code, length) = leading_digits(escape, 10, 3);
            (u8::try_from(code).ok()?, length)
        }
        [b'u', ref rest @ ..] => {
            let digits = rest.strip_prefix(b"{")?;
            let (code, length) = leading_digits(digits, 16, 16);
            if length == 0 || digits.get(length) != Some(&b'}') {
                return None;
            }
            push_utf8(code, value)?;
            return Some(length + 3);
        }
        [other, ..] => (other, 1),
    };
    value.push(byte);
    Some(length)
}

/// The value (modulo 2^32, as in the official VM) and count of up to `most` digits.
fn leading_digits(text: &[u8], radix: u32, most: usize) -> (u32, usize) {
    let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((0, 0), |(value, count), digit| (value.wrapping_mul(radix).wrapping_add(digit), count + 1))
}

fn push_utf8(code: u32, value: &mut Vec<u8>) -> Option<()> {
    if (0xd800..0xe000).contains(&code) {
        // Luau encodes surrogates like any other code point, which `char` cannot do.
        value.extend([0xed, 0x80 | (code >> 6 & 0x3f) as u8, 0x80 | (code & 0x3f) as u8]);
    } else {
        value.extend(char::from_u32(code)?.encode_utf8(&mut [0; 4]).bytes());
    }
    Some(())
}
