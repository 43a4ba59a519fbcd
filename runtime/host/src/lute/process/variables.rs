//! `process.env`: an empty table whose metamethods read and change the environment.

use luauc_core::{Call, Function, Result, Return, Table, Value};

use crate::library::{module, string};
use crate::system::environment;

pub fn open() -> Result<Table> {
    let table = Table::new()?;
    table.set_metatable(Some(module(&[("__index", get), ("__iter", iterate), ("__newindex", set)], &[])?))?;
    Ok(table)
}

fn get(call: &mut Call) -> Result<Return> {
    Ok(environment::variable(call.string(2)?).map(string).transpose()?.into())
}

fn set(call: &mut Call) -> Result<Return> {
    let (name, value) = (call.string(2)?, call.optional(3, Call::string)?);
    let outcome = environment::set_variable(name.bytes(), value.as_ref().map(|value| value.bytes()));
    outcome.map(|()| Return::NONE).map_err(|_| call.error("Failed to set environment variable: invalid argument"))
}

/// Over the variables as they are now.
fn iterate(call: &mut Call) -> Result<Return> {
    let variables = Table::new()?;
    environment::variables().try_for_each(|(name, value)| variables.set(string(name)?, string(value)?))?;
    let next = Function::native("next", |call| match call.table(1)?.next(call.argument(2))? {
        Some((name, value)) => call.results([name, value]),
        None => Ok(Value::NIL.into()),
    })?;
    call.results([next.into(), variables.into()])
}
