//! `@lute/system`.

use luauc_core::{Result, Return, Table, Value};

use super::fields;
use crate::library::{Functions, list, module, returned, string};
use crate::system::environment;
use crate::system::machine::{self, Processor};

const MEGABYTE: f64 = (1 << 20) as f64;

const FUNCTIONS: &Functions = &[
    ("cpus", |_| list(machine::processors().into_iter().map(describe)).map(Return::from)),
    ("freeMemory", |_| Ok((machine::memory().available as f64 / MEGABYTE).into())),
    ("hostName", |_| returned(machine::host_name())),
    ("threadCount", |_| Ok(machine::processor_count().into())),
    ("tmpdir", |_| returned(environment::temporary_folder())),
    ("totalMemory", |_| Ok((machine::memory().total as f64 / MEGABYTE).into())),
    ("uptime", |_| Ok(machine::uptime().into())),
];

pub fn open() -> Result<Table> {
    let [system, architecture] = machine::system_and_architecture();
    module(FUNCTIONS, &[("os", string(system)?), ("arch", string(architecture)?)])
}

fn describe(Processor { model, megahertz, times }: Processor) -> Result<Value> {
    let times = [
        ("sys", times.system),
        ("idle", times.idle),
        ("irq", times.interrupts),
        ("nice", times.low_priority),
        ("user", times.user),
    ];
    let times = fields(&times.map(|(name, time)| (name, time.into())))?;
    fields(&[("model", string(model)?), ("speed", megahertz.trunc().into()), ("times", times)])
}
