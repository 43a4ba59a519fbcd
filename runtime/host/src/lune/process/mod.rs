//! `@lune/process`.

mod create;
mod exec;
mod options;

use luauc_core::{Call, Result, Return, Table};
use luauc_stdlib::output;

use crate::library::{Functions, list, module, string};
use crate::system::environment;

const FUNCTIONS: &Functions = &[("create", create::create), ("exec", exec::exec), ("exit", exit)];

pub fn open() -> Result<Table> {
    create::open()?;
    let arguments = list(environment::arguments().map(string))?;
    arguments.freeze();
    let variables = Table::new()?;
    environment::variables().try_for_each(|(name, value)| variables.set(string(name)?, string(value)?))?;
    let fields = [
        ("arch", string(environment::ARCH)?),
        ("args", arguments.into()),
        // A program can do without the name of a folder that has been removed.
        ("cwd", string(environment::working_folder().unwrap_or_else(|_| "./".into()))?),
        ("endianness", string(if cfg!(target_endian = "big") { "big" } else { "little" })?),
        ("env", variables.into()),
        ("os", string(environment::OS)?),
    ];
    module(FUNCTIONS, &fields)
}

fn exit(call: &mut Call) -> Result<Return> {
    let code = call.optional(1, Call::number)?.unwrap_or(0.0).trunc();
    call.check((0.0..=255.0).contains(&code), 1, "exit code must be from 0 to 255")?;
    output::exit(code as i32)
}
