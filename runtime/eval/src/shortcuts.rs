//! Shortcuts for the library functions that compiled code has instructions for, but that loaded code calls.

use std::ops::Range;

use luauc_core::shortcut::{Results, bits, int, size};
use luauc_core::{Buffer, Metamethod, Result, Str, Table, Value, add_shortcuts};

#[inline(always)]
fn distance(value: Value) -> Option<u32> {
    int(value).map(|distance| distance as u32).filter(|&distance| distance < u32::BITS)
}

#[inline(always)]
fn fold_bits(count: u32, [a, b, c, _]: [Value; 4], operation: impl Fn(u32, u32) -> u32) -> Option<u32> {
    let two = operation(bits(a)?, bits(b)?);
    match count {
        2 => Some(two),
        3 => Some(operation(two, bits(c)?)),
        _ => None,
    }
}

#[inline(always)]
fn place(buffer: Value, offset: Value, len: usize) -> Option<(Buffer, Range<usize>)> {
    let (buffer, offset) = (buffer.as_buffer()?, size(offset)?);
    (offset + len <= buffer.len()).then_some((buffer, offset..offset + len))
}

#[inline(always)]
fn read<const SIZE: usize>(buffer: Value, offset: Value) -> Option<[u8; SIZE]> {
    let (buffer, range) = place(buffer, offset, SIZE)?;
    buffer.with_bytes(|bytes| bytes[range].try_into().ok())
}

#[inline(always)]
fn write<const SIZE: usize>(buffer: Value, offset: Value, value: [u8; SIZE]) -> Option<Results> {
    let (buffer, range) = place(buffer, offset, SIZE)?;
    buffer.with_bytes(|bytes| bytes[range].copy_from_slice(&value));
    Some(Results::Nothing)
}

pub fn add_all(globals: Table) -> Result<()> {
    add_shortcuts! {
        globals;
        "assert", 1.. => |_, [a, ..]| a.is_truthy().then_some(Results::Same)?;
        "type", 1.. => |_, [a, ..]| a.type_of().name_string();
        "typeof", 1.. => |_, [a, ..]| a.type_string();
        "rawget", 2 => |_, [table, key, ..]| table.as_table()?.get(key);
        "select", 1.. => |count, [which, ..]| (which.as_string()? == Str::character(b'#')).then_some(count - 1)?;
        "getmetatable", 1 => |_, [a, ..]| a.metamethod(Metamethod::Metatable).is_nil().then(|| a.metatable())?;
        "setmetatable", 2 => |_, [table, metatable, ..]| {
            let table = table.as_table().filter(|table| table.metatable().is_none() && !table.is_frozen())?;
            table.set_metatable(Some(metatable.as_table()?)).ok().map(|()| table)?
        };

        "math.abs", 1 => |_, [a, ..]| a.as_number()?.abs();
        "math.ceil", 1 => |_, [a, ..]| a.as_number()?.ceil();
        "math.floor", 1 => |_, [a, ..]| a.as_number()?.floor();
        "math.sqrt", 1 => |_, [a, ..]| a.as_number()?.sqrt();
        "math.max", 2 => |_, [a, b, ..]| if b.as_number()? > a.as_number()? { b } else { a };
        "math.min", 2 => |_, [a, b, ..]| if b.as_number()? < a.as_number()? { b } else { a };

        "bit32.band", 2.. => |count, all| fold_bits(count, all, |a, b| a & b)?;
        "bit32.bor", 2.. => |count, all| fold_bits(count, all, |a, b| a | b)?;
        "bit32.bxor", 2.. => |count, all| fold_bits(count, all, |a, b| a ^ b)?;
        "bit32.btest", 2.. => |count, all| fold_bits(count, all, |a, b| a & b)? != 0;
        "bit32.bnot", 1 => |_, [a, ..]| !bits(a)?;
        "bit32.lshift", 2 => |_, [a, b, ..]| bits(a)? << distance(b)?;
        "bit32.rshift", 2 => |_, [a, b, ..]| bits(a)? >> distance(b)?;
        "bit32.lrotate", 2 => |_, [a, b, ..]| bits(a)?.rotate_left(distance(b)?);
        "bit32.rrotate", 2 => |_, [a, b, ..]| bits(a)?.rotate_right(distance(b)?);

        "string.len", 1 => |_, [text, ..]| text.as_string()?.len() as u32;
        "string.char", 1 => |_, [a, ..]| Str::character(u8::try_from(int(a)?).ok()?);
        "string.byte", 1..=3 => |count, [text, first, last, _]| {
            let position = if count == 1 { 1 } else { int(first).filter(|_| count == 2 || last.raw_equals(first))? };
            *text.as_string()?.bytes().get(usize::try_from(position).ok()?.checked_sub(1)?)?
        };
        "string.sub", 2..=3, ALLOCATES => |count, [text, first, last, _]| {
            text.as_string()?.sub(int(first)?.into(), if count == 2 { -1 } else { int(last)?.into() }).ok()?
        };

        "buffer.readu8", 2 => |_, [buffer, at, ..]| u8::from_le_bytes(read(buffer, at)?);
        "buffer.readu16", 2 => |_, [buffer, at, ..]| u32::from(u16::from_le_bytes(read(buffer, at)?));
        "buffer.readu32", 2 => |_, [buffer, at, ..]| u32::from_le_bytes(read(buffer, at)?);
        "buffer.readi32", 2 => |_, [buffer, at, ..]| i32::from_le_bytes(read(buffer, at)?);
        "buffer.readf32", 2 => |_, [buffer, at, ..]| f64::from(f32::from_le_bytes(read(buffer, at)?));
        "buffer.readf64", 2 => |_, [buffer, at, ..]| f64::from_le_bytes(read(buffer, at)?);
        "buffer.writeu8", 3 => |_, [buffer, at, a, _]| write(buffer, at, [bits(a)? as u8])?;
        "buffer.writeu16", 3 => |_, [buffer, at, a, _]| write(buffer, at, (bits(a)? as u16).to_le_bytes())?;
        "buffer.writeu32", 3 => |_, [buffer, at, a, _]| write(buffer, at, bits(a)?.to_le_bytes())?;
        "buffer.writei32", 3 => |_, [buffer, at, a, _]| write(buffer, at, bits(a)?.to_le_bytes())?;
        "buffer.writef32", 3 => |_, [buffer, at, a, _]| write(buffer, at, (a.as_number()? as f32).to_le_bytes())?;
        "buffer.writef64", 3 => |_, [buffer, at, a, _]| write(buffer, at, a.as_number()?.to_le_bytes())?;
    }
}
