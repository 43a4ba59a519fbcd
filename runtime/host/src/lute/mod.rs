//! Lute's API.
//!
//! Each public module has an `open` that only an extension calls, so it is linked only when a program requires it.

mod absent;
mod callbacks;
pub mod crypto;
mod duration;
mod errors;
pub mod fs;
pub mod io;
pub mod luau;
pub mod net;
pub mod process;
pub mod system;
pub mod task;
pub mod time;

use luauc_core::{Call, Function, Result, Return, Table, Thread, Value};

use crate::library::string;
use crate::system::environment;
use crate::{built_ins, scheduler};

/// Those of the `luau` command that Lute does not define.
const ABSENT_GLOBALS: [&str; 4] = ["collectgarbage", "getfenv", "loadstring", "setfenv"];

/// Runs the program as a task, with a `require` that knows `@lute`.
pub fn open(globals: Table) -> Result<()> {
    scheduler::open(globals)?;
    luauc_stdlib::set_runner(run);
    absent::open()?;
    luauc_require::open(globals)?;
    globals.set_named("require", Function::native("require", require)?)
}

pub fn open_globals(globals: Table) -> Result<()> {
    ABSENT_GLOBALS.iter().try_for_each(|name| globals.set_named(name, Value::NIL))
}

fn run(call: &mut Call, main: Thread) -> Result<bool> {
    let arguments = environment::command_line().map(string).collect::<Result<Vec<_>>>()?;
    scheduler::run(call, main, &arguments, |_, error| {
        Ok(error.to_str()?.map_or(Vec::new(), |text| text.bytes().into()))
    })
}

fn require(call: &mut Call) -> Result<Return> {
    match built_ins::find(call.argument(1))? {
        Some(module) => Ok(module.into()),
        None => luauc_require::require(call),
    }
}

/// A table that the program may change, as it may most of Lute's results.
fn fields(fields: &[(&str, Value)]) -> Result<Value> {
    let table = Table::new()?;
    fields.iter().try_for_each(|&(name, value)| table.set_named(name, value)).map(|()| table.into())
}

fn buffer(bytes: &[u8]) -> Result<Value> {
    let buffer = luauc_core::Buffer::new(bytes.len())?;
    buffer.with_bytes(|own| own.copy_from_slice(bytes));
    Ok(buffer.into())
}
