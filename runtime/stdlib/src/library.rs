//! What the libraries share: building their tables, and a few conventions for arguments and results.

pub use luauc_core::bytes::before_zero;
use luauc_core::{Call, Function, Native, Result, Str, Table, Type, Value, set_type_metatable};

pub type Functions = [(&'static str, Native)];

pub fn add_functions(table: Table, functions: &Functions) -> Result<()> {
    functions.iter().try_for_each(|&(name, body)| table.set_named(name, Function::native(name, body)?))
}

pub fn add_library(globals: Table, name: &str, functions: &Functions) -> Result<Table> {
    let library = Table::new()?;
    add_functions(library, functions)?;
    globals.set_named(name, library).map(|()| library)
}

/// A frozen metatable that has only `__index`.
pub fn indexing_metatable(index: impl Into<Value>) -> Result<Table> {
    let metatable = Table::new()?;
    metatable.set_named("__index", index.into())?;
    metatable.freeze();
    Ok(metatable)
}

pub fn set_type_index(of: Type, index: impl Into<Value>) -> Result<()> {
    indexing_metatable(index).map(|metatable| set_type_metatable(of, metatable))
}

/// C's `isspace`, which unlike Rust's includes the vertical tab.
pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// A position in a string of `len` bytes, counted from 1. Negative ones count from the end, and stop at zero.
#[inline]
pub fn from_start(position: i32, len: usize) -> usize {
    if position < 0 { (len + 1).saturating_sub(position.unsigned_abs() as usize) } else { position as usize }
}

/// An optional whole number.
#[inline(always)]
pub fn int_or(call: &Call, position: usize, default: i32) -> Result<i32> {
    if call.argument(position).is_nil() { Ok(default) } else { call.int(position) }
}

/// A string or a number after the position of a level, as `error` makes its message. Other values stay as they are.
pub fn with_position(call: &Call, level: usize, value: Value) -> Result<Value> {
    match value.to_str()? {
        Some(message) => {
            let position = call.position(level);
            let fill = |target: &mut [u8]| {
                let (head, tail) = target.split_at_mut(position.len());
                head.copy_from_slice(&position);
                tail.copy_from_slice(message.bytes());
            };
            Str::build(position.len() + message.len(), fill).map(Value::from)
        }
        None => Ok(value),
    }
}

/// Whether a function may return `count` values.
#[inline]
pub fn has_room(call: &Call, count: usize) -> bool {
    /// The official limit on the arguments and results of one call together, which programs can see.
    const MAX_VALUES: usize = 8000;
    count.saturating_add(call.count()) <= MAX_VALUES && call.stack_can_hold(count)
}

/// Fails unless a function may return a value for each of `len` bytes.
#[inline]
pub fn check_slice_fits(call: &Call, len: usize) -> Result<()> {
    if has_room(call, len) { Ok(()) } else { Err(call.error("stack overflow (string slice too long)")) }
}

/// Two arguments, of which the official VM checks the second first.
#[inline(always)]
pub fn last_first<A, B>(
    call: &Call,
    first: impl FnOnce(&Call, usize) -> Result<A>,
    second: impl FnOnce(&Call, usize) -> Result<B>,
) -> Result<(A, B)> {
    let second = second(call, 2)?;
    Ok((first(call, 1)?, second))
}
