//! `string.pack`, `string.packsize` and `string.unpack`.

use luauc_core::{Call, MAX_BYTES, Result, Return, Str, Value, number};

use crate::builder::Builder;
use crate::library::{before_zero, from_start, has_room, int_or};

const MAX_INTEGER_SIZE: usize = 16;
const NATIVE_ALIGNMENT: usize = 8;
const DEFAULT_SIZE: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed,
    Unsigned,
    Float,
    FixedString,
    /// Its size is that of the length before it.
    CountedString,
    TerminatedString,
    /// Padding, or a setting.
    Filler,
}

struct Field {
    kind: Kind,
    size: usize,
    /// The bytes before it that align it.
    gap: usize,
}

struct Format<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    max_alignment: usize,
}

impl Format<'_> {
    fn new(format: &Str) -> Format<'_> {
        Format { rest: before_zero(format.bytes()), is_big_endian: false, max_alignment: 1 }
    }

    /// The next field, if it were to start at `offset`.
    #[inline]
    fn next(&mut self, call: &Call, offset: usize) -> Result<Option<Field>> {
        let is_alignment = self.rest.starts_with(b"X");
        self.rest = &self.rest[usize::from(is_alignment)..];
        let (kind, size, alignment) = match (self.option(call)?, is_alignment) {
            (None, false) => return Ok(None),
            (None | Some((Kind::FixedString, _) | (_, 0)), true) => {
                return Err(call.argument_error(1, "invalid next option for option 'X'"));
            }
            (Some((_, size)), true) => (Kind::Filler, 0, size),
            (Some((Kind::FixedString, size)), false) => (Kind::FixedString, size, 1),
            (Some((kind, size)), false) => (kind, size, size),
        };
        let alignment = alignment.clamp(1, self.max_alignment);
        call.check(alignment.is_power_of_two(), 1, "format asks for alignment not power of 2")?;
        Ok(Some(Field { kind, size, gap: offset.wrapping_neg() & (alignment - 1) }))
    }

    #[inline]
    fn option(&mut self, call: &Call) -> Result<Option<(Kind, usize)>> {
        let Some((&letter, rest)) = self.rest.split_first() else { return Ok(None) };
        self.rest = rest;
        let integer = if letter.is_ascii_lowercase() { Kind::Signed } else { Kind::Unsigned };
        Ok(Some(match letter {
            b'b' | b'B' => (integer, 1),
            b'h' | b'H' => (integer, 2),
            b'j' | b'J' | b'T' => (integer, 4),
            b'l' | b'L' => (integer, 8),
            b'i' | b'I' => (integer, self.integer_size(call, DEFAULT_SIZE)?),
            b'f' => (Kind::Float, 4),
            b'd' | b'n' => (Kind::Float, 8),
            b's' => (Kind::CountedString, self.integer_size(call, DEFAULT_SIZE)?),
            b'c' => {
                (Kind::FixedString, self.size(call)?.ok_or_else(|| call.error("missing size for format option 'c'"))?)
            }
            b'z' => (Kind::TerminatedString, 0),
            b'x' => (Kind::Filler, 1),
            b' ' | b'X' => (Kind::Filler, 0),
            b'<' | b'=' | b'>' => {
                self.is_big_endian = letter == b'>';
                (Kind::Filler, 0)
            }
            b'!' => {
                self.max_alignment = self.integer_size(call, NATIVE_ALIGNMENT)?;
                (Kind::Filler, 0)
            }
            _ => return Err(call.error([b"invalid format option '", &[letter, b'\''][..]].concat())),
        }))
    }

    fn size(&mut self, call: &Call) -> Result<Option<usize>> {
        let digits;
        (digits, self.rest) = self.rest.split_at(self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let append = |sum: usize, digit: &u8| sum.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
        match digits.iter().fold(0, append) {
            size @ ..=MAX_BYTES => Ok((!digits.is_empty()).then_some(size)),
            _ => Err(call.error("size specifier is too large")),
        }
    }

    fn integer_size(&mut self, call: &Call, default: usize) -> Result<usize> {
        match self.size(call)?.unwrap_or(default) {
            size @ 1..=MAX_INTEGER_SIZE => Ok(size),
            size => Err(call.error(format!("integral size ({size}) out of limits [1,{MAX_INTEGER_SIZE}]"))),
        }
    }

    /// Appends the low `size` bytes.
    fn write(&self, value: i128, size: usize, text: &mut Builder) -> Result<()> {
        match self.is_big_endian {
            true => text.push(&value.to_be_bytes()[MAX_INTEGER_SIZE - size..]),
            false => text.push(&value.to_le_bytes()[..size]),
        }
    }

    fn read_unsigned(&self, bytes: &[u8]) -> u128 {
        let append = |sum: u128, &byte: &u8| sum << 8 | u128::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    fn read_signed(&self, bytes: &[u8]) -> i128 {
        let unused = 8 * (MAX_INTEGER_SIZE - bytes.len());
        (self.read_unsigned(bytes) << unused) as i128 >> unused
    }
}

/// Whether `size` bytes hold the value unsigned.
fn fits(value: u64, size: usize) -> bool {
    size >= 8 || value >> (8 * size) == 0
}

pub fn pack(call: &mut Call) -> Result<Return> {
    let source = call.string(1)?;
    let (mut format, mut text, mut position) = (Format::new(&source), Builder::new(), 1);
    // The official VM takes the first argument that is missing for `nil`.
    let checked = |position: usize, expected: &str| match position > call.count() {
        true => Err(call.argument_error(position, format!("{expected} expected, got nil"))),
        false => Ok(position),
    };
    let number_at = |position| call.number(checked(position, "number")?);
    let string_at = |position| call.string(checked(position, "string")?);
    while let Some(Field { kind, size, gap }) = format.next(call, text.bytes().len())? {
        text.push_repeated(0, gap)?;
        position += usize::from(kind != Kind::Filler);
        match kind {
            Kind::Signed => {
                let value = number::to_i64(number_at(position)?);
                call.check(size >= 8 || matches!(value >> (8 * size - 1), 0 | -1), position, "integer overflow")?;
                format.write(value.into(), size, &mut text)?;
            }
            Kind::Unsigned => {
                let value = number::to_i64(number_at(position)?) as u64;
                call.check(fits(value, size), position, "unsigned overflow")?;
                format.write(value.into(), size, &mut text)?;
            }
            Kind::Float => {
                let value = number_at(position)?;
                let bits = if size == 4 { (value as f32).to_bits().into() } else { value.to_bits() };
                format.write(bits.into(), size, &mut text)?;
            }
            Kind::FixedString => {
                let string = string_at(position)?;
                call.check(string.len() <= size, position, "string longer than given size")?;
                text.push(string.bytes())?;
                text.push_repeated(0, size - string.len())?;
            }
            Kind::CountedString => {
                let string = string_at(position)?;
                call.check(fits(string.len() as u64, size), position, "string length does not fit in given size")?;
                format.write(string.len() as i128, size, &mut text)?;
                text.push(string.bytes())?;
            }
            Kind::TerminatedString => {
                let string = string_at(position)?;
                call.check(!string.bytes().contains(&0), position, "string contains zeros")?;
                text.push(string.bytes())?;
                text.push_byte(0)?;
            }
            Kind::Filler => text.push_repeated(0, size)?,
        }
    }
    Ok(text.finish()?.into())
}

pub fn packsize(call: &mut Call) -> Result<Return> {
    let source = call.string(1)?;
    let (mut format, mut total) = (Format::new(&source), 0);
    while let Some(Field { kind, size, gap }) = format.next(call, total)? {
        call.check(!matches!(kind, Kind::CountedString | Kind::TerminatedString), 1, "variable-length format")?;
        total += gap + size;
        call.check(total <= MAX_BYTES, 1, "format result too large")?;
    }
    Ok(total.into())
}

pub fn unpack(call: &mut Call) -> Result<Return> {
    let (source, data) = (call.string(1)?, call.string(2)?);
    let (mut format, data, mut count) = (Format::new(&source), data.bytes(), 0);
    let mut offset = from_start(int_or(call, 3, 1)?, data.len()).saturating_sub(1);
    call.check(offset <= data.len(), 3, "initial position out of string")?;
    while let Some(Field { kind, size, gap }) = format.next(call, offset)? {
        let too_short = || call.argument_error(2, "data string too short");
        let too_wide = |_| call.error(format!("{size}-byte integer does not fit into Lua Integer"));
        let (bytes, rest) =
            data.get(offset + gap..).and_then(|rest| rest.split_at_checked(size)).ok_or_else(too_short)?;
        offset += gap + size;
        if !has_room(call, count + 2) {
            return Err(call.error("stack overflow (too many results)"));
        }
        let unsigned = || u64::try_from(format.read_unsigned(bytes)).map_err(too_wide);
        let value: Value = match kind {
            Kind::Signed => (i64::try_from(format.read_signed(bytes)).map_err(too_wide)? as f64).into(),
            Kind::Unsigned => (unsigned()? as f64).into(),
            Kind::Float if size == 4 => f64::from(f32::from_bits(unsigned()? as u32)).into(),
            Kind::Float => f64::from_bits(unsigned()?).into(),
            Kind::FixedString => Str::new(bytes)?.into(),
            Kind::CountedString => {
                let string = usize::try_from(unsigned()?).ok().and_then(|len| rest.get(..len)).ok_or_else(too_short)?;
                offset += string.len();
                Str::new(string)?.into()
            }
            Kind::TerminatedString => {
                let string = before_zero(rest);
                call.check(string.len() < rest.len(), 2, "unfinished string for format 'z'")?;
                offset += string.len() + 1;
                Str::new(string)?.into()
            }
            Kind::Filler => continue,
        };
        call.push(value)?;
        count += 1;
    }
    call.push(offset + 1).map(|()| Return::Pushed(count + 1))
}
