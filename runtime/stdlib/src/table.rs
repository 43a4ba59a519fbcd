//! The `table` library. Sorting and moving have files of their own.

mod moving;
mod sort;

use luauc_core::shortcut::{Results, size};
use luauc_core::{
    Call, Error, MAX_BYTES, Metamethod, Result, Return, Str, Table, Value, add_shortcuts, bytes, pack_function,
    unpack_function,
};

use crate::builder::Builder;
use crate::library::{Functions, add_library, has_room, int_or};

/// A longer array may not find memory without a collection.
const SHORT_ARRAY: usize = 256;

const FUNCTIONS: &Functions = &[
    ("clear", |call| call.table(1)?.clear().map(|()| Return::NONE)),
    ("clone", |call| Ok(unprotected(call, call.table(1)?)?.duplicate()?.into())),
    ("concat", concat),
    ("create", create),
    ("find", find),
    ("foreach", foreach),
    ("foreachi", foreachi),
    ("freeze", freeze),
    ("getn", |call| Ok(call.table(1)?.len().into())),
    ("insert", insert),
    ("isfrozen", |call| Ok(call.table(1)?.is_frozen().into())),
    ("maxn", maxn),
    ("move", moving::move_),
    ("remove", remove),
    ("sort", sort::sort),
];

pub fn open(globals: Table) -> Result<()> {
    let library = add_library(globals, "table", FUNCTIONS)?;
    library.set_named("pack", pack_function(pack)?)?;
    library.set_named("unpack", unpack_function(unpack)?)?;
    globals.set_named("unpack", unpack_function(unpack)?)?;
    add_shortcuts! {
        library;
        "clear", 1 => |_, [table, ..]| writable(table)?.clear().ok().map(|()| Results::Nothing)?;
        "clone", 1, ALLOCATES => |_, [table, ..]| {
            table.as_table().filter(|table| table.metamethod(Metamethod::Metatable).is_nil())?.duplicate().ok()?
        };
        "create", 1..=2, ALLOCATES => |_, [count, value, ..]| {
            Table::filled(size(count).filter(|&count| count <= SHORT_ARRAY)?, value).ok()?
        };
        "find", 2 => |_, [table, wanted, ..]| find_plainly(table.as_table()?, wanted)?;
        "insert", 2..=3 => |count, [table, second, third, _]| {
            let table = writable(table)?;
            let is_inserted = if count == 2 { table.push(second).is_ok() } else { table.insert_in_place(size(second)?, third) };
            is_inserted.then_some(Results::Nothing)?
        };
        "remove", 1..=2 => |count, [table, index, ..]| {
            if count == 1 { writable(table)?.pop().ok()?? } else { writable(table)?.remove(size(index)?).ok()?? }
        };
    }
}

#[inline(always)]
fn writable(table: Value) -> Option<Table> {
    table.as_table().filter(|table| !table.is_frozen())
}

/// The result of `table.find`, unless a metamethod or the hash part may have a say.
#[inline(always)]
fn find_plainly(table: Table, wanted: Value) -> Option<Value> {
    let position =
        table.with_elements(|elements| wanted.position_before_nil(elements)).filter(|_| !wanted.may_call_eq())?;
    Some(if table.element(position).is_nil() { Value::NIL } else { (position as u32 + 1).into() })
}

/// The `count` elements from index `first`, if the array part has them all.
#[inline(always)]
fn span(elements: &[Value], first: i32, count: usize) -> Option<&[Value]> {
    elements.get(usize::try_from(first).ok()?.checked_sub(1)?..)?.get(..count)
}

/// The first index, from the argument at `position`, and how many there are up to the last, from the one after it.
#[inline(always)]
fn index_range(call: &Call, table: Table, position: usize) -> Result<(i32, usize)> {
    let first = int_or(call, position, 1)?;
    let last = call.optional(position + 1, Call::int)?.unwrap_or_else(|| table.len() as i32);
    Ok((first, if last < first { 0 } else { (last.abs_diff(first) as usize).saturating_add(1) }))
}

fn unprotected(call: &Call, table: Table) -> Result<Table> {
    call.check(table.metamethod(Metamethod::Metatable).is_nil(), 1, "table has a protected metatable").map(|()| table)
}

fn concat(call: &mut Call) -> Result<Return> {
    let separator = call.optional(2, Call::string)?;
    let (table, separator) = (call.table(1)?, separator.as_ref().map_or(&[][..], Str::bytes));
    let (first, count) = index_range(call, table, 3)?;
    if let Some(text) = table.with_elements(|elements| join_strings(span(elements, first, count)?, separator)) {
        return text.map(Return::from);
    }
    let mut text = Builder::new();
    for index in (i64::from(first)..).take(count) {
        if index > first.into() {
            text.push(separator)?;
        }
        let value = table.get_at(index);
        if !text.push_plain(value)? {
            let kind = value.type_name();
            return Err(call.error(format!("invalid value ({kind}) at index {index} in table for 'concat'")));
        }
    }
    Ok(text.finish()?.into())
}

/// Writes the result in place, since its length is known. None unless there are values and all are strings.
fn join_strings(values: &[Value], separator: &[u8]) -> Option<Result<Str>> {
    let separators = values.len().checked_sub(1)? as u64 * separator.len() as u64;
    let len = values.iter().try_fold(separators, |len, value| Some(len + value.as_string()?.len() as u64))?;
    if len > MAX_BYTES as u64 {
        return Some(Err(Error::too_big()));
    }
    let fill = |target: &mut [u8]| {
        let mut at = 0;
        for string in values.iter().filter_map(|value| value.as_string()) {
            at += bytes::copy(&mut target[at..], string.bytes());
            if !separator.is_empty() && at < target.len() {
                at += bytes::copy(&mut target[at..], separator);
            }
        }
    };
    Some(Str::build(len as usize, fill))
}

fn create(call: &mut Call) -> Result<Return> {
    let size = usize::try_from(call.int(1)?).map_err(|_| call.argument_error(1, "size out of range"))?;
    Ok(Table::filled(size, call.argument(2))?.into())
}

fn find(call: &mut Call) -> Result<Return> {
    let (table, wanted, first) = (call.table(1)?, call.any(2)?, int_or(call, 3, 1)?);
    call.check(first >= 1, 3, "index out of range")?;
    let mut index = i64::from(first);
    if !wanted.may_call_eq() {
        index += table.with_elements(|elements| {
            let rest = elements.get(first as usize - 1..).unwrap_or_default();
            wanted.position_before_nil(rest).unwrap_or(rest.len()) as i64
        });
    }
    loop {
        let element = table.get_at(index);
        if element.is_nil() {
            return Ok(Value::NIL.into());
        }
        if call.equal(wanted, element)? {
            return Ok((index as f64).into());
        }
        index += 1;
    }
}

fn foreach(call: &mut Call) -> Result<Return> {
    let (table, action) = (call.table(1)?, call.callback(2)?);
    let mut previous = Value::NIL;
    while let Some((key, value)) = table.next(previous)? {
        call.push(key)?;
        let result = call.call(action, &[key, value])?;
        if !result.is_nil() {
            return Ok(result.into());
        }
        previous = call.pop();
    }
    Ok(Return::NONE)
}

fn foreachi(call: &mut Call) -> Result<Return> {
    let (table, action) = (call.table(1)?, call.callback(2)?);
    for index in 1..=table.len() {
        let result = call.call(action, &[index.into(), table.get(index)])?;
        if !result.is_nil() {
            return Ok(result.into());
        }
    }
    Ok(Return::NONE)
}

fn freeze(call: &mut Call) -> Result<Return> {
    let table = call.table(1)?;
    call.check(!table.is_frozen(), 1, "table is already frozen")?;
    unprotected(call, table)?.freeze();
    Ok(table.into())
}

fn insert(call: &mut Call) -> Result<Return> {
    let table = call.table(1)?;
    match *call.arguments() {
        [_, value] => table.push(value)?,
        [_, _, value] => {
            let (index, len) = (call.int(2)?, table.len());
            match usize::try_from(index) {
                Ok(index @ 1..) if index <= len => insert_within(table, index, len, value)?,
                _ => table.set(index, value)?,
            }
        }
        _ => return Err(call.error("wrong number of arguments to 'insert'")),
    }
    Ok(Return::NONE)
}

fn insert_within(table: Table, index: usize, len: usize, value: Value) -> Result<()> {
    table.push(table.get(len))?;
    let shift =
        |elements: &mut [Value]| elements.get_mut(index - 1..len).map(|moved| moved.copy_within(..len - index, 1));
    // In a table with many holes, the new last element may have moved the others out of the array.
    if table.with_elements_changing(index..len, shift)?.is_none() {
        (index..len).rev().try_for_each(|from| table.set(from + 1, table.get(from)))?;
    }
    table.set(index, value)
}

fn remove(call: &mut Call) -> Result<Return> {
    let table = call.table(1)?;
    let Some(index) = call.optional(2, Call::int)? else { return Ok(table.pop()?.map_or(Return::NONE, Return::One)) };
    Ok(table.remove(index.max(0) as usize)?.map_or(Return::NONE, Return::One))
}

fn maxn(call: &mut Call) -> Result<Return> {
    Ok(call.table(1)?.entries().filter_map(|(key, _)| key.as_number()).fold(0.0, f64::max).into())
}

fn pack(call: &mut Call) -> Result<Return> {
    Ok(Table::with_field_and_values("n", call.count().into(), call.arguments())?.into())
}

fn unpack(call: &mut Call) -> Result<Return> {
    let table = call.table(1)?;
    let (first, count) = index_range(call, table, 2)?;
    if !has_room(call, count) {
        return Err(call.error("too many results to unpack"));
    }
    table.with_elements(|elements| match span(elements, first, count) {
        Some(values) => call.push_all(values),
        None => call.push_each((0..count).map(|offset| table.get_at(i64::from(first) + offset as i64))),
    })?;
    Ok(Return::Pushed(count))
}
