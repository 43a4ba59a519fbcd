//! Entry points for the fast body: the slow halves of its operations, and pieces of library functions.

use luauc_abi::frame::Frame;

use crate::bytes::Packed;
use crate::control::protect::or_throw;
use crate::global::{state, transfer};
use crate::heap::{self, Root};
use crate::table::shape::KeyForm;
use crate::{Metamethod, Result, Str, Table, Type, Value, bytes, ops, program, random};

static TYPE_NAMES: [Root; Type::NAMES.len()] = [const { Root::new() }; Type::NAMES.len()];

pub(super) fn start() -> Result<()> {
    TYPE_NAMES.iter().zip(Type::NAMES).try_for_each(|(root, name)| Str::new(name).map(|name| root.set(name)))?;
    state().type_names = Type::BY_TAG.map(|ty| Value::from(ty.name_string()).bits());
    Ok(())
}

impl Type {
    /// What `type` gives.
    #[inline]
    pub fn name_string(self) -> Str {
        string(TYPE_NAMES[self as usize].get())
    }
}

#[inline(always)]
fn table(value: Value) -> Table {
    Table::at(value.address())
}

#[inline(always)]
fn string(value: Value) -> Str {
    Str::at(value.address())
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_field(object: Value, field: u32) -> Value {
    ops::try_field(table(object), field)
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_index(object: Value, key: Value) -> Value {
    // Apart, as in those that follow, so that the usual case saves no registers.
    #[inline(never)]
    extern "C" fn in_full(object: Value, key: Value) -> Value {
        ops::try_index(table(object), key)
    }
    table(object).quick_get(key).unwrap_or_else(|| in_full(object, key))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_set_field(object: Value, field: u32, value: Value) -> u32 {
    #[inline(never)]
    extern "C" fn otherwise(object: Value, field: u32, value: Value) -> u32 {
        ops::try_set_field(table(object), field, value).into()
    }
    if table(object).try_add_cached(field, value) { 1 } else { otherwise(object, field, value) }
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_set_index(object: Value, key: Value, value: Value) -> u32 {
    #[inline(never)]
    extern "C" fn otherwise(object: Value, key: Value, value: Value) -> u32 {
        let table = table(object);
        let is_set = table.try_extend(key, value)
            || table.quick_set_scattered(key, value)
            || table.try_grow_dense(key, value)
            || ops::try_set_index(table, key, value, KeyForm::Computed);
        is_set.into()
    }
    if table(object).quick_set(key, value) { 1 } else { otherwise(object, key, value) }
}

/// The name is not that of a metamethod.
#[unsafe(no_mangle)]
pub extern "C" fn luauc_place_of_field(object: Value, field: u32, value: Value) -> *mut u8 {
    table(object).place_to_replace(program::field_name(field).into(), value)
}

/// The key is a number.
#[unsafe(no_mangle)]
pub extern "C" fn luauc_place_of_index(object: Value, key: Value, value: Value) -> *mut u8 {
    table(object).place_to_replace(key, value)
}

/// The metatable is a table or `nil`.
#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_set_metatable(object: Value, metatable: Value) -> u32 {
    let is_protected = !table(object).metamethod(Metamethod::Metatable).is_nil();
    (!is_protected && table(object).set_metatable(metatable.as_table()).is_ok()).into()
}

/// Takes any value.
#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_get_metatable(value: Value) -> Value {
    let shown = value.metamethod(Metamethod::Metatable);
    if shown.is_nil() { value.metatable().into() } else { shown }
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_length(object: Value) -> i64 {
    if table(object).metamethod(Metamethod::Len).is_nil() { table(object).find_border() as i64 } else { -1 }
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_equal(a: Value, b: Value) -> Value {
    ops::try_equal(a, b).map_or(Value::MISS, Value::from)
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_try_append(object: Value, value: Value) -> u32 {
    table(object).push(value).is_ok().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_iterates_plainly(object: Value) -> u32 {
    ops::iterates_plainly(table(object)).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_raw_get(object: Value, key: Value) -> Value {
    table(object).get(key)
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_raw_length(object: Value) -> i64 {
    table(object).find_border() as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_next_entry(object: Value, position: u32) -> u32 {
    let (next, key, value) = table(object).find_entry(position as usize).unwrap_or((0, Value::NIL, Value::NIL));
    (transfer()[0], transfer()[1]) = (key, value);
    next as u32
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_compare_strings(a: Value, b: Value) -> i64 {
    bytes::compare(string(a).bytes(), string(b).bytes()) as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_type_name(value: Value, is_typeof: u32) -> Value {
    if is_typeof != 0 { value.type_string() } else { value.type_of().name_string() }.into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_substring(frame: *mut Frame, text: Value, first: i64, last: i64) -> Value {
    let part = or_throw(frame, string(text).sub(first, last)).into();
    heap::safe_point(frame, part);
    part
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_packed_string(frame: *mut Frame, bytes: i64, count: u32) -> Value {
    heap::safe_point(frame, Value::NIL);
    or_throw(frame, Str::unpack(Packed { bits: (bytes as u64).into(), len: count as usize })).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_plain_text(frame: *mut Frame, value: Value) -> Value {
    let text = or_throw(frame, ops::to_text(frame, value)).into();
    heap::safe_point(frame, text);
    text
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_to_number(value: Value) -> Value {
    value.to_number().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_random() -> f64 {
    random::fraction()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_random_between(low: i64, high: i64) -> i64 {
    random::between(low, high)
}
