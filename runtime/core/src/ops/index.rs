//! Indexing, assignment to an index, and finding methods.

use luauc_abi::frame::Frame;
use luauc_abi::object::flag;

use super::call_metamethod;
use crate::control::protect::call_nested;
use crate::table::inherit::{self, MAX_CHAIN};
use crate::table::shape::KeyForm;
use crate::{Error, Metamethod, Result, Str, Table, Value, bytes, program};

/// A longer key is named by its type in messages.
const MAX_QUOTED_KEY: usize = 64;

#[cold]
fn index_error(object: Value, key: Value) -> Error {
    let key = match key.as_string().filter(|name| name.len() <= MAX_QUOTED_KEY) {
        Some(name) => [b"'", bytes::before_zero(name.bytes()), b"'"].concat(),
        None => key.type_name().into(),
    };
    Error::runtime([format!("attempt to index {} with ", object.type_name()).into_bytes(), key].concat())
}

/// `table[key]`, or `MISS` if it would run code or fail.
#[inline(always)]
pub(crate) fn try_index(table: Table, key: Value) -> Value {
    let own = table.get(key);
    if !own.is_nil() || table.class_number() == 0 {
        return own;
    }
    match key.as_string() {
        Some(name) => inherit::lookup_field(table, name),
        None => inherit::lookup(table, |parent| parent.get(key)),
    }
}

#[inline(always)]
pub(crate) fn try_field(table: Table, field: u32) -> Value {
    let name = program::field_name(field);
    let own = table.get_string(name);
    if own.is_nil() { inherit::lookup_field(table, name) } else { own }
}

/// `object[name]`, for an entry point. An error in a metamethod may be thrown, and not returned.
#[inline(always)]
pub(crate) fn field(frame: *mut Frame, object: Value, name: Str) -> Result<Value> {
    let Some(table) = object.as_table() else { return index_through_metamethods(frame, object, name.into()) };
    let own = table.get_string(name);
    if let Some(known) = if own.is_nil() { inherit::cached(table, name.field()) } else { Some(own) } {
        return Ok(known);
    }
    if let Some((holder, handler)) = inherit::handler(table, name) {
        return Ok(call_nested(frame, handler, &[holder.into(), name.into()]));
    }
    let value = inherit::lookup_field(table, name);
    if value.is(Value::MISS) { index_through_metamethods(frame, object, name.into()) } else { Ok(value) }
}

#[inline(always)]
pub(crate) fn try_set_field(table: Table, field: u32, value: Value) -> bool {
    table.try_set_slot(field, value) || try_set_index(table, program::field_name(field).into(), value, KeyForm::Name)
}

#[inline(always)]
pub(crate) fn index(frame: *mut Frame, object: Value, key: Value) -> Result<Value> {
    let value = object.as_table().map_or(Value::MISS, |table| try_index(table, key));
    if value.is(Value::MISS) { index_through_metamethods(frame, object, key) } else { Ok(value) }
}

#[inline(never)]
fn index_through_metamethods(frame: *mut Frame, mut object: Value, key: Value) -> Result<Value> {
    if let Some(component) =
        object.as_vector().zip(key.as_string()).and_then(|(vector, name)| vector.component_named(name.bytes()))
    {
        return Ok(component.into());
    }
    for _ in 0..MAX_CHAIN {
        let method = object.metamethod(Metamethod::Index);
        match object.as_table().map(|table| table.get(key)) {
            Some(own) if !own.is_nil() || method.is_nil() => return Ok(own),
            None if method.is_nil() => return Err(index_error(object, key)),
            _ if method.as_function().is_some() => return call_metamethod(frame, method, &[object, key]),
            _ => object = method,
        }
    }
    Err(Error::runtime("'__index' chain too long; possible loop"))
}

/// What a method call calls, given how to read `object[name]`.
#[inline]
pub(crate) fn method(object: Value, name: Value, read: impl FnOnce() -> Result<Value>) -> Result<Value> {
    if object.as_userdata().is_some() && !object.metamethod(Metamethod::NameCall).is_nil() {
        return Ok(object.metamethod(Metamethod::NameCall));
    }
    let type_name = if object.as_table().is_some() { "table" } else { object.type_name() };
    let found = read()?;
    match name.as_string().filter(|_| found.is_nil()) {
        None => Ok(found),
        Some(name) => Err(Error::runtime(
            [b"attempt to call missing method '", name.bytes(), b"' of ", type_name.as_bytes()].concat(),
        )),
    }
}

#[inline(always)]
pub(crate) fn stores_directly(table: Table, key: Value) -> bool {
    !table.has_flag(flag::GUARDED) || table.metamethod(Metamethod::NewIndex).is_nil() || !table.get(key).is_nil()
}

/// `table[key] = value`, or false, with nothing changed, if it would run code or fail.
#[inline(always)]
pub(crate) fn try_set_index(table: Table, key: Value, value: Value, form: KeyForm) -> bool {
    stores_directly(table, key) && table.store(key, value, form).is_ok()
}

pub(crate) fn set_index(frame: *mut Frame, mut object: Value, key: Value, value: Value) -> Result<()> {
    for _ in 0..MAX_CHAIN {
        if let Some(table) = object.as_table().filter(|&table| stores_directly(table, key)) {
            return table.store(key, value, KeyForm::Computed);
        }
        let method = object.metamethod(Metamethod::NewIndex);
        if method.is_nil() {
            return Err(index_error(object, key));
        }
        if method.as_function().is_some() {
            return call_metamethod(frame, method, &[object, key, value]).map(drop);
        }
        object = method;
    }
    Err(Error::runtime("'__newindex' chain too long; possible loop"))
}
