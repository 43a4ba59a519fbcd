//! `@lute/process`.

mod run;
mod signals;
mod variables;

use std::io::{self, ErrorKind};

use luauc_core::{Call, Result, Return, Table};
use luauc_stdlib::output;

use super::errors::cause;
use crate::library::{Functions, list, module, returned, string};
use crate::system::environment;

const FUNCTIONS: &Functions = &[
    ("cwd", |call| path(call, "current working directory", environment::working_folder().map(environment::trimmed))),
    ("execPath", |call| path(call, "executable path", environment::executable())),
    ("exit", |call| output::exit(call.optional(1, Call::int)?.unwrap_or(0))),
    ("homedir", |call| path(call, "home directory", environment::home_folder().ok_or(ErrorKind::NotFound.into()))),
    ("onSignal", signals::on_signal),
    ("pid", |_| Ok(f64::from(std::process::id()).into())),
    ("run", run::run),
    ("system", run::system),
];

pub fn open() -> Result<Table> {
    signals::open()?;
    let arguments = list(environment::command_line().map(string))?;
    arguments.freeze();
    module(FUNCTIONS, &[("env", variables::open()?.into()), ("args", arguments.into())])
}

fn path(call: &Call, what: &str, outcome: io::Result<Vec<u8>>) -> Result<Return> {
    returned(outcome.map_err(|error| call.error(format!("failed to get {what}: {}", cause(&error))))?)
}
