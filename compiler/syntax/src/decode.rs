//! Turns the bytes of a source file into the text to parse.

use std::borrow::Cow;
use std::fmt;

/// The parser takes a zero byte for the end, so such a file would pass for an empty program or a baffling one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    Utf32,
    UnmarkedUtf16,
    Executable,
    /// This and the next are in a file that starts with a UTF-16 byte-order mark.
    OddLength,
    /// The offset of the surrogate in the file, in bytes.
    UnpairedSurrogate {
        offset: usize,
    },
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MARKED: &str = "the file starts with a UTF-16 byte-order mark, but has";
        match self {
            DecodeError::Utf32 => f.write_str("it is in UTF-32; save it as UTF-8"),
            DecodeError::UnmarkedUtf16 => {
                f.write_str("it looks like UTF-16 without a byte-order mark; save it as UTF-8")
            }
            DecodeError::Executable => f.write_str("it is an executable, not Luau source"),
            DecodeError::OddLength => write!(f, "{MARKED} an odd number of bytes"),
            DecodeError::UnpairedSurrogate { offset } => write!(f, "{MARKED} an unpaired surrogate at byte {offset}"),
        }
    }
}

impl std::error::Error for DecodeError {}

/// Drops a UTF-8 byte-order mark, converts UTF-16 that has a mark to UTF-8, and empties a first
/// line that starts with `#!`. Line numbers are kept; byte offsets in spans refer to the result.
pub fn decode_source(file: &[u8]) -> Result<Cow<'_, [u8]>, DecodeError> {
    let text = match file {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(DecodeError::Utf32),
        [0, 1..=0x7f, ..] | [1..=0x7f, 0, _, 0, ..] => return Err(DecodeError::UnmarkedUtf16),
        [0x7f, b'E', b'L', b'F', ..] => return Err(DecodeError::Executable),
        [0xff, 0xfe, units @ ..] => return from_utf16(units, u16::from_le_bytes).map(Cow::Owned),
        [0xfe, 0xff, units @ ..] => return from_utf16(units, u16::from_be_bytes).map(Cow::Owned),
        [0xef, 0xbb, 0xbf, text @ ..] | text => text,
    };
    Ok(Cow::Borrowed(without_shebang(text)))
}

fn without_shebang(text: &[u8]) -> &[u8] {
    if !text.starts_with(b"#!") {
        return text;
    }
    &text[text.iter().position(|&byte| byte == b'\n').unwrap_or(text.len())..]
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>, DecodeError> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err(DecodeError::OddLength) };
    let mut text = String::with_capacity(pairs.len());
    let mut offset = 2;
    for character in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
        let character = character.or(Err(DecodeError::UnpairedSurrogate { offset }))?;
        offset += 2 * character.len_utf16();
        text.push(character);
    }
    Ok(without_shebang(text.as_bytes()).to_vec())
}
