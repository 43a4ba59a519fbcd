//! The table that stands for a module's exports while that module is still running.
//!
//! A cyclic `require` gets it. Its fields are refused until the module ends, and then it takes the exports' place.

use luauc_core::bytes::before_zero;
use luauc_core::{Call, Function, Result, Return, Root, Str, Table, Value};

static METATABLE: Root = Root::new();
/// The unsettled placeholders that some module has been given, as keys.
static IN_USE: Root = Root::new();

pub fn new() -> Result<Table> {
    if METATABLE.get().is_nil() {
        let metatable = Table::new()?;
        let read = Function::native("CyclicDependencyIndexError", |call| refuse(call, b"access"))?;
        let write = Function::native("CyclicDependencyNewIndexError", |call| refuse(call, b"set"))?;
        metatable.set_named("__index", read)?;
        metatable.set_named("__newindex", write)?;
        metatable.set_named("__metatable", Str::new("The metatable is locked")?)?;
        IN_USE.set(Table::new()?);
        METATABLE.set(metatable);
    }
    let placeholder = Table::new()?;
    placeholder.set_metatable(METATABLE.get().as_table())?;
    placeholder.freeze();
    Ok(placeholder)
}

/// Hears of each value that `require` gives again.
pub fn note_use(value: Value) -> Result<()> {
    let metatable = value.as_table().and_then(Table::metatable);
    match IN_USE.get().as_table() {
        Some(in_use) if metatable.is_some_and(|own| METATABLE.get().raw_equals(own.into())) => in_use.set(value, true),
        _ => Ok(()),
    }
}

/// Gives what the module's value is from now on.
pub fn settle(placeholder: Table, result: Value) -> Result<Value> {
    let in_use = IN_USE.get().as_table().filter(|in_use| in_use.get(placeholder).is_truthy());
    let Some((in_use, exports)) = in_use.zip(result.as_table()) else { return Ok(result) };
    in_use.set(placeholder, Value::NIL)?;
    placeholder.thaw();
    placeholder.set_metatable(exports.metatable())?;
    exports.entries().try_for_each(|(key, value)| placeholder.set(key, value))?;
    placeholder.freeze();
    Ok(placeholder.into())
}

fn refuse(call: &mut Call, action: &[u8]) -> Result<Return> {
    let key = call.argument(2).to_str()?;
    let key = key.as_ref().map_or(&b"unknown"[..], |key| before_zero(key.bytes()));
    let reason = b"' because it has a cyclic dependency on its requiring module";
    Err(call.formatted_error(&[b"Cannot ", action, b" the exported field '", key, reason]))
}
