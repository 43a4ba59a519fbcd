//! The globals in which Lune differs from the `luau` command.

use luauc_core::{Call, Function, Result, Return, Root, Str, Table};
use luauc_stdlib::output;

use crate::lune::format::{Formatter, Style};

pub const VERSION: &str = "Lune 0.11.1+735";

/// `_G`, which here is an ordinary table and holds no globals.
static SHARED_TABLE: Root = Root::new();
/// The globals that all modules share.
static ENVIRONMENT: Root = Root::new();

pub fn open(globals: Table) -> Result<()> {
    SHARED_TABLE.set(Table::new()?);
    globals.set_named("_G", SHARED_TABLE.get())?;
    globals.set_named("_VERSION", Str::new(VERSION)?)?;
    globals.set_named("print", Function::native("print", print)?)?;
    globals.set_named("warn", Function::native("warn", warn)?)
}

/// Comes just before the main chunk, when every table among the globals has been frozen.
pub fn unfreeze() {
    if let Some(table) = SHARED_TABLE.get().as_table() {
        table.thaw();
        ENVIRONMENT.set(luauc_stdlib::thread_environment());
    }
}

pub fn module_environment() -> Result<Table> {
    ENVIRONMENT.get().as_table().map_or_else(luauc_stdlib::new_environment, Ok)
}

fn print(call: &mut Call) -> Result<Return> {
    write_line(call, Formatter::for_output())
}

fn warn(call: &mut Call) -> Result<Return> {
    let mut formatter = Formatter::for_output();
    for (style, text) in [(Style::Dim, "["), (Style::Yellow, "WARN"), (Style::Dim, "]")] {
        formatter.styled(style, text);
    }
    formatter.add("\n");
    write_line(call, formatter)
}

fn write_line(call: &mut Call, formatter: Formatter) -> Result<Return> {
    let arguments = call.arguments().to_vec();
    let mut line = formatter.values(call, &arguments)?;
    line.push(b'\n');
    output::write(&line);
    Ok(Return::NONE)
}
