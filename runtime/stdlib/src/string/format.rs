//! `string.format`: the directives of C's `printf` that Luau allows, `%q` and `%*`.

use luauc_core::{Call, Result, Return, number};

use super::{float, plain};
use crate::builder::Builder;
use crate::library::before_zero;

const MAX_FLAGS: usize = 5;
/// A string this long is copied whole, zero bytes included, unless a precision cuts it.
const UNPADDED_LEN: usize = 100;

/// What comes between a `%` and its letter.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Form {
    is_left_aligned: bool,
    pads_with_zeros: bool,
    has_plus: bool,
    has_space: bool,
    pub is_alternate: bool,
    width: u8,
    pub precision: Option<u8>,
}

pub fn format(call: &mut Call) -> Result<Return> {
    let template = call.string(1)?;
    let (mut rest, mut position, mut text) = (template.bytes(), 1, Builder::new());
    while let Some(escape) = plain::find_byte(rest, b'%') {
        text.push(&rest[..escape])?;
        rest = &rest[escape + 1..];
        if let [b'%', after @ ..] = rest {
            text.push_byte(b'%')?;
            rest = after;
            continue;
        }
        position += 1;
        let value = call.any(position)?;
        match rest.first() {
            Some(b'*') => text.push_any(call, value)?,
            Some(b's') if text.push_plain(value)? => {}
            Some(b'd') => text.push(itoa::Buffer::new().format(signed(call, position)?).as_bytes())?,
            _ => {
                let form = Form::parse(&mut rest).map_err(|reason| call.error(format!("invalid format ({reason})")))?;
                convert(call, position, form, rest.first().copied().unwrap_or(0), &mut text)?;
            }
        }
        rest = &rest[1..];
    }
    text.push(rest)?;
    Ok(text.finish()?.into())
}

fn convert(call: &Call, position: usize, form: Form, letter: u8, text: &mut Builder) -> Result<()> {
    let spaced = Form { pads_with_zeros: false, ..form };
    match letter {
        b'c' => spaced.pad(b"", 0, &[call.int(position)? as u8], text),
        b'd' | b'i' => {
            let value = signed(call, position)?;
            form.pad_digits(form.sign(value < 0), itoa::Buffer::new().format(value.unsigned_abs()).as_bytes(), text)
        }
        b'u' => form.pad_digits(b"", itoa::Buffer::new().format(unsigned(call, position)?).as_bytes(), text),
        b'o' | b'x' | b'X' => push_bits(unsigned(call, position)?, form, letter, text),
        b'e' | b'E' | b'f' | b'g' | b'G' => {
            let value = call.number(position)?;
            let digits = float::Digits::new(value.abs(), form, letter);
            let form = if value.is_finite() { form } else { spaced };
            form.pad(form.sign(value.is_sign_negative()), 0, digits.bytes(), text)
        }
        b'q' => push_quoted(call.string(position)?.bytes(), text),
        b's' => {
            let string = call.string(position)?;
            match form.precision.map(usize::from) {
                None if string.len() >= UNPADDED_LEN => text.push(string.bytes()),
                limit => {
                    let shown = &string.bytes()[..limit.unwrap_or(usize::MAX).min(string.len())];
                    spaced.pad(b"", 0, before_zero(shown), text)
                }
            }
        }
        b'*' => Err(call.error("'%*' does not take a form")),
        _ => Err(call.error(before_zero(&[b"invalid option '%", &[letter][..], b"' to 'format'"].concat()))),
    }
}

#[inline]
fn signed(call: &Call, position: usize) -> Result<i64> {
    call.argument(position).as_integer().map_or_else(|| call.number(position).map(number::to_i64), Ok)
}

fn unsigned(call: &Call, position: usize) -> Result<u64> {
    const HIGH_BIT: f64 = (1u64 << 63) as f64;
    match call.argument(position).to_number() {
        Some(large) if large >= HIGH_BIT => Ok(number::to_i64(large - HIGH_BIT) as u64 ^ 1 << 63),
        _ => signed(call, position).map(|value| value as u64),
    }
}

/// Octal or hexadecimal.
fn push_bits(value: u64, mut form: Form, letter: u8, text: &mut Builder) -> Result<()> {
    let (bits, alphabet, prefix): (u32, _, &[u8]) = match letter {
        b'o' => (3, b"0123456789abcdef", b""),
        b'x' => (4, b"0123456789abcdef", b"0x"),
        _ => (4, b"0123456789ABCDEF", b"0X"),
    };
    let significant = (u64::BITS - value.leading_zeros()).div_ceil(bits) as usize;
    let digits = &mut [0; 22][..significant.max(1)];
    for (index, digit) in digits.iter_mut().rev().enumerate() {
        *digit = alphabet[(value >> (index as u32 * bits)) as usize & ((1 << bits) - 1)];
    }
    if form.is_alternate && letter == b'o' && form.precision.is_none_or(|least| usize::from(least) <= significant) {
        form.pads_with_zeros &= form.precision.is_none();
        return form.pad(b"", usize::from(value != 0), digits, text);
    }
    form.pad_digits(if form.is_alternate && value != 0 { prefix } else { b"" }, digits, text)
}

fn push_quoted(string: &[u8], text: &mut Builder) -> Result<()> {
    text.push_byte(b'"')?;
    for &byte in string {
        match byte {
            b'"' | b'\\' | b'\n' => text.push(&[b'\\', byte])?,
            b'\r' => text.push(b"\\r")?,
            0 => text.push(b"\\000")?,
            _ => text.push_byte(byte)?,
        }
    }
    text.push_byte(b'"')
}

impl Form {
    /// Leaves `rest` at the letter.
    fn parse(rest: &mut &[u8]) -> std::result::Result<Form, &'static str> {
        let (mut form, len) = (Form::default(), rest.len());
        loop {
            *match rest.first() {
                Some(b'-') => &mut form.is_left_aligned,
                Some(b'0') => &mut form.pads_with_zeros,
                Some(b'+') => &mut form.has_plus,
                Some(b' ') => &mut form.has_space,
                Some(b'#') => &mut form.is_alternate,
                _ => break,
            } = true;
            *rest = &rest[1..];
        }
        if len - rest.len() > MAX_FLAGS {
            return Err("repeated flags");
        }
        form.width = two_digits(rest)?;
        if let [b'.', after @ ..] = *rest {
            *rest = after;
            form.precision = Some(two_digits(rest)?);
        }
        Ok(form)
    }

    fn sign(self, is_negative: bool) -> &'static [u8] {
        match (is_negative, self.has_plus, self.has_space) {
            (true, ..) => b"-",
            (_, true, _) => b"+",
            (.., true) => b" ",
            _ => b"",
        }
    }

    /// A whole number, for which the precision is the least number of digits.
    fn pad_digits(self, prefix: &[u8], digits: &[u8], text: &mut Builder) -> Result<()> {
        let Some(least) = self.precision else { return self.pad(prefix, 0, digits, text) };
        let digits = digits.strip_prefix(b"0").unwrap_or(digits);
        let zeros = usize::from(least).saturating_sub(digits.len());
        Form { pads_with_zeros: false, ..self }.pad(prefix, zeros, digits, text)
    }

    /// Appends the prefix, the zeros and the body, filled out to the width.
    fn pad(self, prefix: &[u8], zeros: usize, body: &[u8], text: &mut Builder) -> Result<()> {
        let missing = usize::from(self.width).saturating_sub(prefix.len() + zeros + body.len());
        let (before, zeros, after) = match self {
            Form { is_left_aligned: true, .. } => (0, zeros, missing),
            Form { pads_with_zeros: true, .. } => (0, zeros + missing, 0),
            _ => (missing, zeros, 0),
        };
        text.push_repeated(b' ', before)?;
        text.push(prefix)?;
        text.push_repeated(b'0', zeros)?;
        text.push(body)?;
        text.push_repeated(b' ', after)
    }
}

fn two_digits(rest: &mut &[u8]) -> std::result::Result<u8, &'static str> {
    let len = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if len > 2 {
        return Err("width or precision too long");
    }
    let digits;
    (digits, *rest) = rest.split_at(len);
    Ok(digits.iter().fold(0, |sum, digit| sum * 10 + (digit - b'0')))
}
