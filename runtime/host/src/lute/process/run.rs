//! `process.run` and `process.system`: start a child, and gather its output until it ends.

use std::io;
use std::task::{Context, Poll};

use luauc_core::{Call, Result, Return, Table, Value};
use luauc_stdlib::output;

use crate::library::{option, string, with_descriptors};
use crate::lute::errors::{cause, failure};
use crate::lute::fields;
use crate::scheduler;
use crate::system::child::{Child, Connection, Ending, Launch};
use crate::system::environment;

pub fn run(call: &mut Call) -> Result<Return> {
    let words = call.argument(1).as_table();
    let words = words.ok_or_else(|| call.error("process.run expects a table of arguments as the first parameter"))?;
    let mut launch = Launch::default();
    launch.arguments = (1..=words.len() as i64).map(|index| text(call, words.get_at(index))).collect::<Result<_>>()?;
    match launch.arguments.first() {
        None => return Err(call.error("process.run requires a non-empty table of arguments")),
        Some(program) if program.is_empty() => {
            return Err(call.error("process.run requires a non-empty command as the first argument"));
        }
        Some(_) => launch.program = launch.arguments.remove(0),
    }
    let options = options(call)?;
    execute(call, launch, options)
}

pub fn system(call: &mut Call) -> Result<Return> {
    let mut launch = Launch::default();
    launch.program = call.string(1)?.bytes().into();
    if launch.program.is_empty() {
        return Err(call.error("process.system requires a non-empty string as the command"));
    }
    let options = options(call)?;
    launch.through_shell(Some(&text_option(call, options, "system")?.unwrap_or_else(environment::user_shell)));
    execute(call, launch, options)
}

/// A word of a command or an option. Lute's message for a wrong one has the position -1.
fn text(call: &Call, value: Value) -> Result<Vec<u8>> {
    let complain = || {
        let name = String::from_utf8_lossy(&call.function().describe().name).into_owned();
        call.error(format!("invalid argument #-1 to '{name}' (string expected, got {})", value.type_name()))
    };
    Ok(value.to_str()?.ok_or_else(complain)?.bytes().into())
}

fn options(call: &mut Call) -> Result<Table> {
    match call.argument(2) {
        options if options.is_nil() => call.keep(Table::new()?),
        options => options.as_table().ok_or_else(|| call.error("process options must be a table")),
    }
}

/// Runs Luau code. An empty one counts as none.
fn text_option(call: &mut Call, options: Table, name: &str) -> Result<Option<Vec<u8>>> {
    let value = option(call, options, name)?;
    if value.is_nil() { Ok(None) } else { text(call, value).map(|text| Some(text).filter(|text| !text.is_empty())) }
}

fn execute(call: &mut Call, mut launch: Launch, options: Table) -> Result<Return> {
    launch.folder = text_option(call, options, "cwd")?;
    let connection = match text_option(call, options, "stdio")?.as_deref() {
        None | Some(b"default") => Connection::Pipe,
        Some(b"inherit") => Connection::Shared,
        Some(b"none") => Connection::None,
        Some(other) => return Err(call.error([b"Invalid stdio kind: ", other].concat())),
    };
    let variables = option(call, options, "env")?;
    if !variables.is_nil() {
        let variables = variables.as_table().ok_or_else(|| call.error("process option 'env' must be a table"))?;
        let each = variables.entries().map(|(name, value)| Ok((text(call, name)?, text(call, value)?)));
        launch.variables = each.collect::<Result<_>>()?;
    }
    output::flush();
    let child = with_descriptors(call, || launch.start([connection; 3]));
    let mut child = child.map_err(|error| call.error(format!("Failed to spawn process: {}", cause(&error))))?;
    child.input.close();
    scheduler::complete(call, move |_, context| {
        let ending = gather(&mut child, context).map_err(|error| failure(&[b"Process failed because"], &error));
        ending.map(|ending| describe(&child, ending?))
    })
}

fn gather(child: &mut Child, context: &Context) -> Poll<io::Result<Ending>> {
    for reader in &mut child.outputs {
        while let Poll::Ready([_, ..]) = reader.fill(context)? {}
    }
    if child.outputs.iter().all(|reader| reader.has_ended()) { child.ending(context) } else { Poll::Pending }
}

fn describe(child: &Child, ending: Ending) -> Result<Return> {
    let (code, signal) = match ending {
        Ending::Code(code) => (code, None),
        Ending::Signal(signal) => (0, Some(string(signal.to_string())?)),
    };
    let described = [
        ("ok", (code == 0 && signal.is_none()).into()),
        ("exitcode", code.into()),
        ("stdout", string(child.outputs[0].buffered())?),
        ("stderr", string(child.outputs[1].buffered())?),
        ("signal", signal.into()),
    ];
    fields(&described).map(Return::from)
}
