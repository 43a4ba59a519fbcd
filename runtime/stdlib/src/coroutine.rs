//! The `coroutine` library.

use luauc_core::{
    Call, Error, Function, Result, Return, Status, Str, Table, Thread, Value, resume_function, wrapper_function,
    yield_function,
};

use crate::environment;
use crate::library::{Functions, add_library, with_position};

const FUNCTIONS: &Functions = &[
    ("close", close),
    ("create", |call| new_thread(call).map(Return::from)),
    ("isyieldable", |_| Ok(Thread::can_yield().into())),
    ("running", |_| Ok(Thread::current().into())),
    ("status", |call| Ok(Str::new(call.thread(1)?.status().name())?.into())),
];

pub(crate) fn open(globals: Table) -> Result<()> {
    let parts = [wrapper_function(refuse_wrapped)?, Function::native("", |call| fail_wrapped(call, call.argument(1)))?];
    let library = add_library(globals, "coroutine", FUNCTIONS)?;
    library.set_named("wrap", Function::native("wrap", wrap)?.with_captures(&parts.map(Value::from))?)?;
    library.set_named("resume", resume_function(resume)?)?;
    library.set_named("yield", yield_function()?)
}

fn new_thread(call: &Call) -> Result<Thread> {
    let thread = Thread::new(call.callback(1)?.into())?;
    environment::inherit(thread).map(|()| thread)
}

#[cold]
fn refusal(status: Status) -> Error {
    Error::with_text(format!("cannot resume {} coroutine", status.name()))
}

pub fn resume(call: &mut Call) -> Result<Return> {
    let thread = call.thread(1)?;
    let outcome = match thread.status() {
        Status::Suspended => call.resume(thread, call.count() - 1),
        status => Err(refusal(status)),
    };
    match outcome {
        Ok(count) => {
            // The last argument is no longer needed, and lies just before the results.
            call.last(count + 1)[0] = Value::TRUE;
            Ok(Return::Pushed(count + 1))
        }
        Err(error) => call.results([Value::FALSE, error.into_value()]),
    }
}

/// It captures the function that its results are closures of, and the one that raises their errors.
fn wrap(call: &mut Call) -> Result<Return> {
    let wrapper = call.function().capture(0).as_function().expect("`wrap` captures a function");
    Ok(wrapper.with_captures(&[new_thread(call)?.into(), call.function().capture(1)])?.into())
}

fn refuse_wrapped(call: &mut Call) -> Result<Return> {
    let thread = call.function().capture(0).as_thread().expect("`wrap` sets the capture");
    fail_wrapped(call, refusal(thread.status()).into_value())
}

fn fail_wrapped(call: &Call, error: Value) -> Result<Return> {
    Err(Error::with_value(with_position(call, 1, error)?))
}

pub fn close(call: &mut Call) -> Result<Return> {
    let thread = call.thread(1)?;
    if let status @ (Status::Running | Status::Normal) = thread.status() {
        return Err(call.error(format!("cannot close {} coroutine", status.name())));
    }
    match thread.close() {
        Some(error) => call.results([Value::FALSE, error]),
        None => Ok(true.into()),
    }
}
