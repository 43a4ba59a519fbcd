//! `@lute/task`.

use luauc_core::{Call, Result, Return, Status, Table, Thread};

use super::duration;
use crate::library::{Functions, module};
use crate::{scheduler, tasks};

const FUNCTIONS: &Functions = &[
    ("defer", defer),
    ("deferSelf", |_| scheduler::defer(Thread::current(), &[]).map(|()| Return::Yield(0))),
    ("delay", delay),
    ("resume", resume),
    ("spawn", spawn),
    ("wait", |call| tasks::sleep(call, seconds(call)?.unwrap_or(0.0))),
];

pub fn open() -> Result<Table> {
    module(FUNCTIONS, &[])
}

fn task_argument(call: &Call, name: &str) -> Result<Thread> {
    let complain = || call.error(format!("task.{name}: Expected a thread or function as the first argument."));
    tasks::task_of(call.argument(1))?.ok_or_else(complain)
}

/// From a number or a duration.
fn seconds(call: &Call) -> Result<Option<f64>> {
    match call.argument(1).as_userdata() {
        Some(_) => Ok(Some(duration::argument(call, 1)?.as_secs_f64())),
        None => Ok(call.argument(1).as_number()),
    }
}

fn spawn(call: &mut Call) -> Result<Return> {
    let thread = call.keep(task_argument(call, "spawn")?)?;
    if thread.status() != Status::Suspended {
        return Err(call.error(format!("cannot resume thread with status {}", thread.status().name())));
    }
    let arguments = call.arguments()[1..].to_vec();
    // As in Lute, an error before the task's first wait is reported, and leaves the exit code alone.
    scheduler::overlook_failures(|| scheduler::spawn(call, thread, &arguments)).map(|()| thread.into())
}

fn resume(call: &mut Call) -> Result<Return> {
    call.argument(1).as_thread().ok_or_else(|| call.error("Expected a thread as the first argument."))?;
    spawn(call)
}

fn defer(call: &mut Call) -> Result<Return> {
    let thread = task_argument(call, "defer")?;
    scheduler::defer(thread, &call.arguments()[1..]).map(|()| thread.into())
}

fn delay(call: &mut Call) -> Result<Return> {
    let complain = || call.error(format!("invalid type {} passed into task.delay", call.argument(1).type_name()));
    let seconds = seconds(call)?.ok_or_else(complain)?;
    let thread = tasks::task_of(call.argument(2))?.ok_or_else(|| call.type_error(2, "function or thread"))?;
    let timer = tasks::new_timer(seconds, call.keep(thread)?, &call.arguments()[2..])?;
    scheduler::spawn(call, timer, &[]).map(|()| thread.into())
}
