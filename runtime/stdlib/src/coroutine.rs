//! The `coroutine` library.

use luauc_core::{Call, Error, Function, Result, Return, Status, Str, Table, Thread, Value};

use crate::environment;
use crate::library::{Functions, add_library, with_position};

const FUNCTIONS: &Functions = &[
    ("close", close),
    ("create", |call| new_thread(call).map(Return::from)),
    ("isyieldable", |_| Ok(Thread::can_yield().into())),
    ("resume", resume),
    ("running", |_| Ok(Thread::current().into())),
    ("status", |call| Ok(Str::new(call.thread(1)?.status().name())?.into())),
    ("yield", |call| Ok(Return::Yield(call.count()))),
];

pub fn open(globals: Table) -> Result<()> {
    let wrap = Function::native("wrap", wrap)?.with_captures(&[Function::native("", resume_wrapped)?.into()])?;
    add_library(globals, "coroutine", FUNCTIONS)?.set_named("wrap", wrap)
}

fn new_thread(call: &Call) -> Result<Thread> {
    let thread = Thread::new(call.callback(1)?.into())?;
    environment::inherit(thread).map(|()| thread)
}

/// Resumes with the last `count` arguments, and gives the number of values that it has pushed.
#[inline(always)]
fn resume_with(call: &mut Call, thread: Thread, count: usize) -> Result<usize> {
    match thread.status() {
        Status::Suspended => call.resume(thread, count),
        status => Err(refusal(status)),
    }
}

#[cold]
fn refusal(status: Status) -> Error {
    Str::new(format!("cannot resume {} coroutine", status.name())).map_or_else(|error| error, Error::with_value)
}

fn resume(call: &mut Call) -> Result<Return> {
    match resume_with(call, call.thread(1)?, call.count() - 1) {
        Ok(count) => {
            // The last argument is no longer needed, and lies just before the results.
            call.last(count + 1)[0] = Value::TRUE;
            Ok(Return::Pushed(count + 1))
        }
        Err(error) => call.results([Value::FALSE, error.into_value()]),
    }
}

/// It captures the function that its results are closures of.
fn wrap(call: &mut Call) -> Result<Return> {
    let wrapper = call.function().capture(0).as_function().expect("`wrap` captures a function");
    Ok(wrapper.with_captures(&[new_thread(call)?.into()])?.into())
}

fn resume_wrapped(call: &mut Call) -> Result<Return> {
    let thread = call.function().capture(0).as_thread().expect("`wrap` sets the capture");
    match resume_with(call, thread, call.count()) {
        Ok(count) => Ok(Return::Pushed(count)),
        Err(error) => Err(Error::with_value(with_position(call, 1, error.into_value())?)),
    }
}

fn close(call: &mut Call) -> Result<Return> {
    let thread = call.thread(1)?;
    if let status @ (Status::Running | Status::Normal) = thread.status() {
        return Err(call.error(format!("cannot close {} coroutine", status.name())));
    }
    match thread.close() {
        Some(error) => call.results([Value::FALSE, error]),
        None => Ok(true.into()),
    }
}
