//! Lune's API.
//!
//! Each public module has an `open` that only an extension calls, so it is linked only when a program requires it.

pub mod datetime;
mod format;
pub mod fs;
mod globals;
pub mod luau;
pub mod net;
pub mod process;
pub mod regex;
mod require;
pub mod serde;
pub mod stdio;
pub mod task;

use format::Formatter;
pub use globals::open as open_globals;
use luauc_core::{Call, Function, Result, Return, Table, Thread, Value};

use crate::scheduler;

/// Runs the program as a task, with a `require` that knows `@lune`.
pub fn open(globals: Table) -> Result<()> {
    scheduler::open(globals)?;
    luauc_stdlib::set_runner(run);
    scheduler::coroutine_library(globals)?.set_named("resume", Function::native("resume", resume)?)?;
    require::open(globals)
}

fn run(call: &mut Call, main: Thread) -> Result<bool> {
    globals::unfreeze();
    scheduler::run(call, main, &[], |call, error| Formatter::plain().values(call, &[error]))
}

/// In Lune, `coroutine.resume` gets one `nil` from a task that starts to wait, although `coroutine.wrap` gets nothing.
fn resume(call: &mut Call) -> Result<Return> {
    match scheduler::watch_pause(call.thread(1)?, || scheduler::resume(call)) {
        (Ok(_), true) => call.results([Value::TRUE, Value::NIL]),
        (outcome, _) => outcome,
    }
}
