//! The `buffer` library.

use std::ops::Range;

use luauc_core::shortcut::{Results, bits, size};
use luauc_core::{Buffer, Call, Error, Result, Return, Str, Table, Value, add_shortcuts, bytes, number};

use crate::library::{Functions, add_library, int_or};

/// A longer buffer or string may not find memory without a collection.
const SHORT_BUFFER: usize = 2048;

const FUNCTIONS: &Functions = &[
    ("copy", copy),
    ("create", create),
    ("fill", fill),
    ("fromstring", fromstring),
    ("len", |call| Ok(call.buffer(1)?.len().into())),
    ("readbits", readbits),
    ("readf32", |call| read_number(call, f32::from_le_bytes)),
    ("readf64", |call| read_number(call, f64::from_le_bytes)),
    ("readi16", |call| read_number(call, i16::from_le_bytes)),
    ("readi32", |call| read_number(call, i32::from_le_bytes)),
    ("readi8", |call| read_number(call, i8::from_le_bytes)),
    ("readinteger", |call| Value::integer(i64::from_le_bytes(read(call)?)).map(Return::One)),
    ("readstring", readstring),
    ("readu16", |call| read_number(call, u16::from_le_bytes)),
    ("readu32", |call| read_number(call, u32::from_le_bytes)),
    ("readu8", |call| read_number(call, u8::from_le_bytes)),
    ("tostring", |call| Ok(call.buffer(1)?.with_bytes(|bytes| Str::new(bytes))?.into())),
    ("writebits", writebits),
    ("writef32", |call| write(call, Call::number, |value| (value as f32).to_le_bytes())),
    ("writef64", |call| write(call, Call::number, f64::to_le_bytes)),
    ("writei16", write_16),
    ("writei32", write_32),
    ("writei8", write_8),
    ("writeinteger", |call| write(call, Call::integer, i64::to_le_bytes)),
    ("writestring", writestring),
    ("writeu16", write_16),
    ("writeu32", write_32),
    ("writeu8", write_8),
];

pub fn open(globals: Table) -> Result<()> {
    let library = add_library(globals, "buffer", FUNCTIONS)?;
    add_shortcuts! {
        library;
        "create", 1, ALLOCATES => |_, [len, ..]| Buffer::new(size(len).filter(|&len| len <= SHORT_BUFFER)?).ok()?;
        "fill", 4 => |_, [buffer, offset, value, len]| {
            let (buffer, range, byte) = (buffer.as_buffer()?, range(size(offset)?, size(len)?), bits(value)? as u8);
            buffer.with_bytes(|bytes| bytes.get_mut(range).map(|part| part.fill(byte))).map(|()| Results::Nothing)?
        };
        "readbits", 3 => |_, [buffer, offset, count, _]| {
            let buffer = buffer.as_buffer()?;
            BitField::within(buffer, size(offset)? as u64, size(count)?)?.read(buffer)
        };
        "readstring", 3, ALLOCATES => |_, [buffer, offset, len, _]| {
            let (buffer, range) = (buffer.as_buffer()?, range(size(offset)?, size(len)?));
            let is_usual = range.len() <= SHORT_BUFFER && range.end <= buffer.len();
            is_usual.then(|| buffer.with_bytes(|bytes| Str::new(&bytes[range])))?.ok()?
        };
        "writebits", 4 => |_, [buffer, offset, count, value]| {
            let buffer = buffer.as_buffer()?;
            BitField::within(buffer, size(offset)? as u64, size(count)?)?.write(buffer, bits(value)?);
            Results::Nothing
        };
        "writestring", 3..=4 => |count, [buffer, offset, text, len]| {
            let (buffer, text) = (buffer.as_buffer()?, text.as_string()?);
            let text = if count == 3 { text.bytes() } else { text.bytes().get(..size(len)?)? };
            let range = range(size(offset)?, text.len());
            buffer.with_bytes(|bytes| Some(bytes::copy(bytes.get_mut(range)?, text))).map(|_| Results::Nothing)?
        };
    }
}

#[inline(always)]
fn range(start: usize, len: usize) -> Range<usize> {
    start..start + len
}

#[cold]
fn out_of_bounds(call: &Call) -> Error {
    call.error("buffer access out of bounds")
}

#[inline(always)]
fn checked_range(call: &Call, buffer: Buffer, offset: i32, size: i32) -> Result<Range<usize>> {
    match (usize::try_from(offset), usize::try_from(size)) {
        (Ok(offset), Ok(size)) if offset + size <= buffer.len() => Ok(offset..offset + size),
        _ => Err(out_of_bounds(call)),
    }
}

/// A size, where an omitted one reaches from `offset` to the end.
fn size_or_rest(call: &Call, position: usize, buffer: Buffer, offset: i32) -> Result<i32> {
    int_or(call, position, (buffer.len() as i32).wrapping_sub(offset))
}

#[inline(always)]
fn read<const SIZE: usize>(call: &Call) -> Result<[u8; SIZE]> {
    let buffer = call.buffer(1)?;
    let (range, mut value) = (checked_range(call, buffer, call.int(2)?, SIZE as i32)?, [0; SIZE]);
    buffer.with_bytes(|bytes| value.copy_from_slice(&bytes[range]));
    Ok(value)
}

#[inline(always)]
fn read_number<const SIZE: usize, T: Into<f64>>(call: &Call, decode: impl FnOnce([u8; SIZE]) -> T) -> Result<Return> {
    Ok(Value::number(decode(read(call)?).into()).into())
}

#[inline(always)]
fn write<const SIZE: usize, T>(
    call: &Call,
    argument: impl FnOnce(&Call, usize) -> Result<T>,
    encode: impl FnOnce(T) -> [u8; SIZE],
) -> Result<Return> {
    let (buffer, offset, value) = (call.buffer(1)?, call.int(2)?, argument(call, 3)?);
    let range = checked_range(call, buffer, offset, SIZE as i32)?;
    let encoded = encode(value);
    buffer.with_bytes(|bytes| bytes[range].copy_from_slice(&encoded));
    Ok(Return::NONE)
}

fn write_8(call: &mut Call) -> Result<Return> {
    write(call, Call::unsigned, |value| [value as u8])
}

fn write_16(call: &mut Call) -> Result<Return> {
    write(call, Call::unsigned, |value| (value as u16).to_le_bytes())
}

fn write_32(call: &mut Call) -> Result<Return> {
    write(call, Call::unsigned, u32::to_le_bytes)
}

fn create(call: &mut Call) -> Result<Return> {
    let size = usize::try_from(call.int(1)?).map_err(|_| call.argument_error(1, "size"))?;
    Buffer::new(size).map(Return::from)
}

fn fromstring(call: &mut Call) -> Result<Return> {
    let text = call.string(1)?;
    let buffer = Buffer::new(text.len())?;
    let text = text.bytes();
    buffer.with_bytes(|bytes| bytes.copy_from_slice(text));
    Ok(buffer.into())
}

fn readstring(call: &mut Call) -> Result<Return> {
    let (buffer, offset, size) = (call.buffer(1)?, call.int(2)?, call.int(3)?);
    call.check(size >= 0, 3, "size")?;
    let range = checked_range(call, buffer, offset, size)?;
    buffer.with_bytes(|bytes| Str::new(&bytes[range])).map(Return::from)
}

fn writestring(call: &mut Call) -> Result<Return> {
    let (buffer, offset, text) = (call.buffer(1)?, call.int(2)?, call.string(3)?);
    let count = int_or(call, 4, text.len() as i32)?;
    call.check(count >= 0, 4, "count")?;
    let text = text.bytes().get(..count as usize).ok_or_else(|| call.error("string length overflow"))?;
    let range = checked_range(call, buffer, offset, count)?;
    buffer.with_bytes(|bytes| bytes[range].copy_from_slice(text));
    Ok(Return::NONE)
}

fn copy(call: &mut Call) -> Result<Return> {
    let (target, to, source, from) = (call.buffer(1)?, call.int(2)?, call.buffer(3)?, int_or(call, 4, 0)?);
    let size = size_or_rest(call, 5, source, from)?;
    let (from, to) = (checked_range(call, source, from, size)?, checked_range(call, target, to, size)?);
    target.copy_from(to.start, source, from);
    Ok(Return::NONE)
}

fn fill(call: &mut Call) -> Result<Return> {
    let (buffer, offset, value) = (call.buffer(1)?, call.int(2)?, call.unsigned(3)?);
    let range = checked_range(call, buffer, offset, size_or_rest(call, 4, buffer, offset)?)?;
    buffer.with_bytes(|bytes| bytes[range].fill(value as u8));
    Ok(Return::NONE)
}

/// Up to 32 bits of a buffer.
struct BitField {
    /// The bytes that it touches.
    bytes: Range<usize>,
    /// Where it starts in the first of them.
    shift: u32,
    mask: u64,
}

impl BitField {
    #[inline]
    fn new(call: &Call, buffer: Buffer, offset: f64, count: i32) -> Result<BitField> {
        let start = u64::try_from(number::to_i64(offset)).map_err(|_| out_of_bounds(call))?;
        if !(0..=32).contains(&count) {
            return Err(call.error("bit count is out of range of [0; 32]"));
        }
        BitField::within(buffer, start, count as usize).ok_or_else(|| out_of_bounds(call))
    }

    #[inline(always)]
    fn within(buffer: Buffer, start: u64, count: usize) -> Option<BitField> {
        let end = (start + count as u64).div_ceil(8);
        (count <= 32 && end <= buffer.len() as u64).then(|| BitField {
            bytes: (start / 8) as usize..end as usize,
            shift: start as u32 % 8,
            mask: (1 << count) - 1,
        })
    }

    #[inline(always)]
    fn read(self, buffer: Buffer) -> u32 {
        let word = buffer.with_bytes(|bytes| match bytes[self.bytes.start..].first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => little_endian(&bytes[self.bytes]),
        });
        (word >> self.shift & self.mask) as u32
    }

    #[inline(always)]
    fn write(self, buffer: Buffer, value: u32) {
        buffer.with_bytes(|bytes| {
            let bytes = &mut bytes[self.bytes];
            let word = little_endian(bytes) & !(self.mask << self.shift) | (u64::from(value) & self.mask) << self.shift;
            bytes.iter_mut().zip(word.to_le_bytes()).for_each(|(to, from)| *to = from);
        });
    }
}

#[inline]
fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

fn readbits(call: &mut Call) -> Result<Return> {
    let buffer = call.buffer(1)?;
    Ok(BitField::new(call, buffer, call.number(2)?, call.int(3)?)?.read(buffer).into())
}

fn writebits(call: &mut Call) -> Result<Return> {
    let (buffer, offset, count, value) = (call.buffer(1)?, call.number(2)?, call.int(3)?, call.unsigned(4)?);
    BitField::new(call, buffer, offset, count)?.write(buffer, value);
    Ok(Return::NONE)
}
