//! `@lune/task`.

use std::task::Poll;
use std::time::{Duration, Instant};

use luauc_core::{Call, Function, Result, Return, Status, Table, Thread, Value};

use crate::events::Timer;
use crate::library::{Functions, module};
use crate::scheduler;

const SHORTEST_WAIT: Duration = Duration::from_millis(1);
/// A century, which any clock can count to.
const LONGEST_WAIT: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

const FUNCTIONS: &Functions =
    &[("cancel", cancel), ("defer", defer), ("delay", delay), ("spawn", spawn), ("wait", wait)];

pub fn open() -> Result<Table> {
    module(FUNCTIONS, &[])
}

fn task_argument(call: &Call, position: usize) -> Result<Thread> {
    let value = call.argument(position);
    if value.as_function().is_none() {
        return value.as_thread().ok_or_else(|| call.type_error(position, "function or thread"));
    }
    scheduler::new_task(value)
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

fn wait(call: &mut Call) -> Result<Return> {
    sleep(call, call.optional(1, Call::number)?)
}

fn sleep(call: &mut Call, seconds: Option<f64>) -> Result<Return> {
    let length = Duration::try_from_secs_f64(seconds.unwrap_or(0.0)).unwrap_or_default();
    let start = Instant::now();
    let mut timer = Timer::at(start + length.clamp(SHORTEST_WAIT, LONGEST_WAIT));
    // Other tasks get their turn even if this process was held up for the whole time.
    let mut has_waited = false;
    scheduler::complete(call, move |_, context| {
        if !std::mem::replace(&mut has_waited, true) {
            timer.set(context);
            return Poll::Pending;
        }
        timer.poll_due(context).map(|()| Ok(start.elapsed().as_secs_f64().into()))
    })
}

/// As in Lune, the result is a task of its own, which waits and then spawns the one given.
fn delay(call: &mut Call) -> Result<Return> {
    let seconds = call.optional(1, Call::number)?;
    let thread = task_argument(call, 2)?;
    let pause = Function::native("", |call| sleep(call, call.function().capture(0).as_number()))?;
    let start = Function::native("", start_delayed)?;
    let arguments = &call.arguments()[2..];
    let start = start.with_captures(&[thread.into(), Table::from_values(arguments)?.into(), arguments.len().into()])?;
    let timer =
        Thread::new(Function::native("", |call| call.continue_after(call.callback(1)?, call.callback(2)?))?.into())?;
    scheduler::defer(timer, &[pause.with_captures(&[seconds.into()])?.into(), start.into()])?;
    Ok(timer.into())
}

/// It captures the task, its arguments and their number.
fn start_delayed(call: &mut Call) -> Result<Return> {
    let this = call.function();
    let (Some(thread), Some(list), Some(count)) =
        (this.capture(0).as_thread(), this.capture(1).as_table(), this.capture(2).as_number())
    else {
        unreachable!("`delay` set the captures")
    };
    let arguments: Vec<Value> = (1..=count as i64).map(|index| list.get_at(index)).collect();
    scheduler::spawn(call, thread, &arguments).map(|()| Return::NONE)
}
