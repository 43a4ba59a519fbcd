//! What the hosts' task libraries share: waiting for a time, and starting a task after one.

use std::task::Poll;
use std::time::{Duration, Instant};

use luauc_core::{Call, Function, Result, Return, Table, Thread, Value};

use crate::events::Timer;
use crate::scheduler;

/// A century, which any clock can count to.
const LONGEST_WAIT: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

/// A coroutine as it is, or a new one for a function.
pub fn task_of(value: Value) -> Result<Option<Thread>> {
    if value.as_function().is_some() { scheduler::new_task(value).map(Some) } else { Ok(value.as_thread()) }
}

/// Gives the seconds that have passed. What is not a length of time counts as zero.
pub fn sleep(call: &mut Call, seconds: f64) -> Result<Return> {
    let length = Duration::from_secs_f64(seconds.max(0.0).min(LONGEST_WAIT.as_secs_f64()));
    let start = Instant::now();
    let mut timer = Timer::at(start + length);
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

/// A new task that, once it is started, waits and then resumes `thread`.
pub fn new_timer(seconds: f64, thread: Thread, arguments: &[Value]) -> Result<Thread> {
    let start = Function::native("", start_delayed)?;
    let start = start.with_captures(&[thread.into(), Table::from_values(arguments)?.into(), arguments.len().into()])?;
    let timer = Function::native("", |call| {
        let pause = Function::native("", |call| sleep(call, call.number(1)?))?;
        let start = call.function().capture(1).as_function().expect("`new_timer` set the captures");
        call.continue_after_call(pause, &[call.function().capture(0)], start)
    })?;
    Thread::new(timer.with_captures(&[seconds.into(), start.into()])?.into())
}

/// It captures the task, its arguments and their number.
fn start_delayed(call: &mut Call) -> Result<Return> {
    let this = call.function();
    let (Some(thread), Some(list), Some(count)) =
        (this.capture(0).as_thread(), this.capture(1).as_table(), this.capture(2).as_number())
    else {
        unreachable!("`new_timer` set the captures")
    };
    let arguments: Vec<Value> = (1..=count as i64).map(|index| list.get_at(index)).collect();
    scheduler::spawn(call, thread, &arguments).map(|()| Return::NONE)
}
