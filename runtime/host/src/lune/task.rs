//! `@lune/task`.

use luauc_core::{Call, Result, Return, Status, Table, Thread};

use crate::library::{Functions, module};
use crate::{scheduler, tasks};

/// In seconds.
const SHORTEST_WAIT: f64 = 0.001;

const FUNCTIONS: &Functions =
    &[("cancel", cancel), ("defer", defer), ("delay", delay), ("spawn", spawn), ("wait", wait)];

pub fn open() -> Result<Table> {
    module(FUNCTIONS, &[])
}

fn task_argument(call: &Call, position: usize) -> Result<Thread> {
    tasks::task_of(call.argument(position))?.ok_or_else(|| call.type_error(position, "function or thread"))
}

fn spawn(call: &mut Call) -> Result<Return> {
    let thread = call.keep(task_argument(call, 1)?)?;
    let arguments = call.arguments()[1..].to_vec();
    scheduler::spawn(call, thread, &arguments).map(|()| thread.into())
}

fn defer(call: &mut Call) -> Result<Return> {
    let thread = task_argument(call, 1)?;
    if thread.status() == Status::Suspended {
        scheduler::defer(thread, &call.arguments()[1..])?;
    }
    Ok(thread.into())
}

fn cancel(call: &mut Call) -> Result<Return> {
    let thread = call.thread(1)?;
    if let status @ (Status::Running | Status::Normal) = thread.status() {
        return Err(call.error(format!("cannot close {} coroutine", status.name())));
    }
    scheduler::forget(thread);
    thread.close();
    Ok(Return::NONE)
}

fn seconds_argument(call: &Call) -> Result<f64> {
    // What no clock can count to is no wait at all.
    let seconds = call.optional(1, Call::number)?.filter(|&seconds| seconds < u64::MAX as f64);
    Ok(seconds.unwrap_or(0.0).max(SHORTEST_WAIT))
}

fn wait(call: &mut Call) -> Result<Return> {
    tasks::sleep(call, seconds_argument(call)?)
}

/// As in Lune, the result is a task of its own, which waits and then spawns the one given.
fn delay(call: &mut Call) -> Result<Return> {
    let timer = tasks::new_timer(seconds_argument(call)?, task_argument(call, 2)?, &call.arguments()[2..])?;
    scheduler::defer(timer, &[]).map(|()| timer.into())
}
