//! The `string` library. Patterns, `format` and packing have files of their own.

mod float;
mod format;
mod pack;
mod pattern;
mod plain;
mod search;

use luauc_core::{Call, MAX_BYTES, Result, Return, Str, Table, Type, Value};

use crate::library::{Functions, add_library, check_slice_fits, from_start, int_or, set_type_index};

const FUNCTIONS: &Functions = &[
    ("byte", byte),
    ("char", char),
    ("find", search::find),
    ("format", format::format),
    ("gsub", search::gsub),
    ("len", |call| Ok(call.string(1)?.len().into())),
    ("lower", |call| converted(call, |byte| byte.to_ascii_lowercase())),
    ("match", search::match_),
    ("pack", pack::pack),
    ("packsize", pack::packsize),
    ("rep", rep),
    ("reverse", reverse),
    ("split", split),
    ("sub", |call| Ok(call.string(1)?.sub(call.int(2)?.into(), int_or(call, 3, -1)?.into())?.into())),
    ("unpack", pack::unpack),
    ("upper", |call| converted(call, |byte| byte.to_ascii_uppercase())),
];

pub fn open(globals: Table) -> Result<()> {
    let library = add_library(globals, "string", FUNCTIONS)?;
    library.set_named("gmatch", search::gmatch_function()?)?;
    set_type_index(Type::String, library)
}

fn byte(call: &mut Call) -> Result<Return> {
    let text = call.string(1)?;
    let first = from_start(int_or(call, 2, 1)?, text.len());
    let last = call.optional(3, Call::int)?.map_or(first, |last| from_start(last, text.len()));
    match *text.bytes().get(first.saturating_sub(1)..last.min(text.len())).unwrap_or_default() {
        [only] => Ok(only.into()),
        ref bytes => {
            check_slice_fits(call, bytes.len())?;
            call.push_each(bytes.iter().map(|&byte| byte.into())).map(|()| Return::Pushed(bytes.len()))
        }
    }
}

fn char(call: &mut Call) -> Result<Return> {
    let byte_at =
        |position| u8::try_from(call.int(position)?).map_err(|_| call.argument_error(position, "invalid value"));
    if call.count() == 1 {
        return Ok(Str::character(byte_at(1)?).into());
    }
    let mut outcome = Ok(());
    let fill = |target: &mut [u8]| {
        outcome =
            target.iter_mut().zip(1..).try_for_each(|(place, position)| byte_at(position).map(|byte| *place = byte));
    };
    let text = Str::build(call.count(), fill)?;
    outcome.map(|()| text.into())
}

fn converted(call: &Call, convert: impl Fn(u8) -> u8) -> Result<Return> {
    let text = call.string(1)?;
    let fill = |target: &mut [u8]| target.iter_mut().zip(text.bytes()).for_each(|(to, &from)| *to = convert(from));
    Ok(Str::build(text.len(), fill)?.into())
}

fn reverse(call: &mut Call) -> Result<Return> {
    let text = call.string(1)?;
    let fill = |target: &mut [u8]| target.iter_mut().zip(text.bytes().iter().rev()).for_each(|(to, &from)| *to = from);
    Ok(Str::build(text.len(), fill)?.into())
}

fn rep(call: &mut Call) -> Result<Return> {
    let (text, count) = (call.string(1)?, call.int(2)?.max(0) as usize);
    let len = text.len().checked_mul(count).filter(|&len| len <= MAX_BYTES);
    let len = len.ok_or_else(|| call.error("resulting string too large"))?;
    let fill = |target: &mut [u8]| match *text.bytes() {
        _ if len == 0 => {}
        [byte] => target.fill(byte),
        ref unit => {
            target[..unit.len()].copy_from_slice(unit);
            let mut filled = unit.len();
            while filled < len {
                let step = filled.min(len - filled);
                target.copy_within(..step, filled);
                filled += step;
            }
        }
    };
    Ok(Str::build(len, fill)?.into())
}

fn split(call: &mut Call) -> Result<Return> {
    let (text, separator) = (call.string(1)?, call.optional(2, Call::string)?);
    let (text, separator) = (text.bytes(), separator.as_ref().map_or(&b","[..], Str::bytes));
    let pieces = match *separator {
        [] => table_of(text.len(), text.chunks(1)),
        [byte] => {
            let count = text.iter().filter(|&&other| other == byte).count() + 1;
            table_of(count, pieces(text, separator))
        }
        _ => table_of(pieces(text, separator).count(), pieces(text, separator)),
    };
    pieces.map(Return::from)
}

fn pieces<'a>(text: &'a [u8], separator: &[u8]) -> impl Iterator<Item = &'a [u8]> {
    let mut unread = Some(text);
    std::iter::from_fn(move || {
        let rest = unread?;
        let end = plain::find(rest, separator);
        unread = end.map(|end| &rest[end + separator.len()..]);
        Some(&rest[..end.unwrap_or(rest.len())])
    })
}

fn table_of<'a>(count: usize, pieces: impl Iterator<Item = &'a [u8]>) -> Result<Table> {
    let table = Table::with_array(count)?;
    let fill = |places: &mut [Value]| {
        places.iter_mut().zip(pieces).try_for_each(|(place, piece)| Str::new(piece).map(|piece| *place = piece.into()))
    };
    table.with_elements_mut(fill)?.map(|()| table)
}
