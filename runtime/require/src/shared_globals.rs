//! Lets loaded modules share globals with compiled ones, which keep theirs in static slots and not in a table.

use luauc_core::{Call, Function, Result, Return, Root, Table, program};

/// The index of each compiled global, by its name.
static INDICES: Root = Root::new();

/// Makes the table of globals that all loaded modules share pass those names on to the slots.
pub fn connect(environment: Table) -> Result<()> {
    if !INDICES.get().is_nil() || program::global_names().next().is_none() {
        return Ok(());
    }
    let (indices, library) = (Table::new()?, Table::new()?);
    program::global_names().enumerate().try_for_each(|(index, name)| indices.set(name, index))?;
    // The rest of the library is found without a call.
    let mut unshadowed = luauc_stdlib::globals().entries().filter(|&(name, _)| indices.get(name).is_nil());
    unshadowed.try_for_each(|(name, value)| library.set(name, value))?;
    let (first, second) = (Table::new()?, Table::new()?);
    first.set_named("__index", library)?;
    first.set_named("__newindex", Function::native("", write)?)?;
    second.set_named("__index", Function::native("", read)?)?;
    library.set_metatable(Some(second))?;
    environment.set_metatable(Some(first))?;
    INDICES.set(indices);
    Ok(())
}

fn index_of_key(call: &Call) -> Option<usize> {
    Some(INDICES.get().as_table()?.get(call.argument(2)).as_number()? as usize)
}

fn read(call: &mut Call) -> Result<Return> {
    let value = index_of_key(call).map(program::global).filter(|value| !value.is_nil());
    Ok(value.unwrap_or_else(|| luauc_stdlib::globals().get(call.argument(2))).into())
}

fn write(call: &mut Call) -> Result<Return> {
    match index_of_key(call) {
        Some(index) => program::set_global(index, call.argument(3)),
        None => call.table(1)?.set(call.argument(2), call.argument(3))?,
    }
    Ok(Return::NONE)
}
