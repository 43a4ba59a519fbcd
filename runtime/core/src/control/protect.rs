//! Calling, throwing and catching.
//!
//! A throw restores the nearest saved context, skipping the frames between. Those never own anything: compiled code
//! does not, and Rust code calls Luau code only through [`call_from_library`], which catches, or from an entry point
//! that holds nothing to drop.

use std::cell::Cell;
use std::marker::PhantomData;

use luauc_abi::frame::{Frame, REGISTER_ARGUMENTS};
use luauc_abi::state::{MAX_VALUES, TRANSFER_SIZE};

use super::context::{call_with_context, luauc_context_jump};
use super::coroutine;
use super::frames::{Chain, NativeFrame};
use super::stacks::{self, with_frame_room};
use crate::error::{PENDING, Stage};
use crate::global::{Global, results, state, transfer};
use crate::{Error, Function, Metamethod, Result, Str, Value, native};

/// The most library callbacks, metamethods and resumes that may be active at once.
pub(super) const MAX_NESTING: u32 = 200;
/// The limit for an `xpcall` handler that runs because the first was reached.
const MAX_HANDLER_NESTING: u32 = MAX_NESTING + 25;
const HANDLER_FAILED: &str = "error in error handling";

#[derive(Clone, Copy)]
pub(crate) enum Catcher {
    /// A library function, which will pass the error on.
    Relay,
    Pcall,
    /// An `xpcall`, whose frame keeps the handler alive.
    Handler(Value),
}

pub(crate) struct Catch {
    context: *mut u8,
    outer: *mut Catch,
    catcher: Catcher,
}

pub(crate) struct Control {
    /// The newest catch of the running coroutine, or null.
    pub catch: Cell<*mut Catch>,
    pub nesting: Cell<u32>,
}

pub(crate) static CONTROL: Global<Control> =
    Global::new(Control { catch: Cell::new(std::ptr::null_mut()), nesting: Cell::new(0) });

/// Runs `body`, which owns nothing that needs dropping, and catches what it throws.
#[inline(always)]
pub(crate) fn protect<F: FnOnce() -> Value + Copy>(catcher: Catcher, body: F) -> Result<Value> {
    let mut result = Value::NIL;
    // A coroutine may be resumed from another depth of nesting meanwhile.
    let nesting = CONTROL.nesting.get() - coroutine::current().base_nesting();
    let mut catch = Catch { context: std::ptr::null_mut(), outer: CONTROL.catch.get(), catcher };
    let catch = &raw mut catch;
    CONTROL.catch.set(catch);
    // SAFETY: the catch is unlinked before this function returns, so a jump only comes while the context is valid.
    let has_returned = unsafe {
        let result = &raw mut result;
        let has_returned = call_with_context(&raw mut (*catch).context, move || *result = body());
        CONTROL.catch.set((*catch).outer);
        has_returned
    };
    if has_returned {
        return Ok(result);
    }
    stacks::release_abandoned();
    CONTROL.nesting.set(coroutine::current().base_nesting() + nesting);
    Err(Error::pending())
}

/// Runs `body` as a callback, across which the coroutine cannot yield.
#[inline(always)]
pub(crate) fn nested<R>(body: impl FnOnce() -> Result<R>) -> Result<R> {
    if CONTROL.nesting.get() >= MAX_NESTING {
        check_deep_nesting()?;
    }
    CONTROL.nesting.update(|count| count + 1);
    let result = with_frame_room(body);
    CONTROL.nesting.update(|count| count - 1);
    result?
}

/// Calls a metamethod for compiled code, and gives the first result. It may throw, so the caller owns nothing that needs
/// dropping.
#[inline(always)]
pub(crate) fn call_nested(frame: *mut Frame, method: Value, arguments: &[Value]) -> Value {
    or_throw(frame, nested(|| Ok(call(frame, method, arguments))))
}

/// Only a handler can have got past the first limit.
#[cold]
fn check_deep_nesting() -> Result<()> {
    match CONTROL.nesting.get() {
        MAX_NESTING => Err(Error::runtime("C stack overflow")),
        MAX_HANDLER_NESTING.. => Err(Error::with_text(HANDLER_FAILED)),
        _ => Ok(()),
    }
}

/// Throws the pending error from `frame`, the newest. The caller owns nothing that needs dropping.
#[cold]
pub(crate) fn throw(frame: *mut Frame, error: Error) -> ! {
    if PENDING.stage.get() != Stage::Unwinding {
        raise(frame);
    }
    // SAFETY: a linked catch is in a live frame of the running stack.
    match unsafe { CONTROL.catch.get().as_ref() } {
        // SAFETY: as above.
        Some(catch) => unsafe { luauc_context_jump(catch.context) },
        None => coroutine::fail(error),
    }
}

/// Does what must be done with a new error while its stack still stands.
fn raise(frame: *mut Frame) {
    let mut value = PENDING.value.get();
    if let (Stage::NeedsPosition, Some(message)) = (PENDING.stage.get(), value.as_string()) {
        let position = Chain::in_place(frame).levels().next().map(|level| level.position()).unwrap_or_default();
        value = Str::new([&position, message.bytes()].concat()).map_or(value, Value::from);
    }
    // SAFETY: as in `throw`.
    let linked = |catch: *mut Catch| unsafe { catch.as_ref() };
    let catches = std::iter::successors(linked(CONTROL.catch.get()), |catch| linked(catch.outer));
    match catches.map(|catch| catch.catcher).find(|catcher| !matches!(catcher, Catcher::Relay)) {
        Some(Catcher::Handler(handler)) => value = run_handler(frame, handler, value),
        Some(_) => {}
        None => coroutine::current().record_failure(frame),
    }
    PENDING.value.set(value);
    PENDING.stage.set(Stage::Unwinding);
}

fn run_handler(frame: *mut Frame, handler: Value, error: Value) -> Value {
    // The handler runs even when nesting or the stack has just overflowed, and cannot yield.
    let (thread, nesting) = (coroutine::current(), CONTROL.nesting.get());
    let was_in_handler = thread.set_in_handler(true);
    CONTROL.nesting.set(nesting + 1);
    let result = protect(Catcher::Pcall, || or_throw(frame, with_frame_room(|| call(frame, handler, &[error]))));
    CONTROL.nesting.set(nesting);
    thread.set_in_handler(was_in_handler);
    result.unwrap_or_else(|failure| {
        let out_of_memory = PENDING.out_of_memory.get();
        if failure.into_value().is(out_of_memory) && error.is(out_of_memory) {
            return error;
        }
        Str::new(HANDLER_FAILED).map_or(out_of_memory, Value::from)
    })
}

/// Gives the value of an entry point's work, or throws its error.
#[inline(always)]
pub(crate) fn or_throw<T>(frame: *mut Frame, result: Result<T>) -> T {
    result.unwrap_or_else(|error| throw(frame, error))
}

/// Calls any value by the uniform convention. It may throw, so the caller owns nothing that needs dropping.
#[inline(always)]
pub(crate) fn call_uniform(frame: *mut Frame, callee: Value, count: u32, [a, b, c]: [Value; 3]) -> Value {
    match callee.as_function() {
        // SAFETY: the frame is the newest, and the arguments follow the convention.
        Some(function) => unsafe { function.code()(frame, callee, count, a, b, c) },
        None => call_metamethod(frame, callee, count as usize, [a, b, c]),
    }
}

#[inline(never)]
fn call_metamethod(frame: *mut Frame, callee: Value, count: usize, [a, b, c]: [Value; 3]) -> Value {
    let method = callee.metamethod(Metamethod::Call);
    if method.as_function().is_none() {
        let error = Error::runtime(format!("attempt to call a {} value", callee.type_name()));
        throw(frame, error);
    }
    if count >= TRANSFER_SIZE - 1 {
        throw(frame, Error::runtime("stack overflow"));
    }
    transfer()[2] = c;
    if count > 2 {
        transfer().copy_within(2..count, 3);
    }
    call_uniform(frame, method, count as u32 + 1, [callee, a, b])
}

/// As [`call_uniform`], with at most [`MAX_VALUES`] arguments that are not in the transfer area.
#[inline(always)]
pub(crate) fn call(frame: *mut Frame, callee: Value, arguments: &[Value]) -> Value {
    if let Some(rest @ [_, ..]) = arguments.get(REGISTER_ARGUMENTS..) {
        transfer()[REGISTER_ARGUMENTS..arguments.len()].copy_from_slice(rest);
    }
    let registers = std::array::from_fn(|index| arguments.get(index).copied().unwrap_or(Value::NIL));
    call_uniform(frame, callee, arguments.len() as u32, registers)
}

/// Calls Luau code on behalf of Rust code, and gives the first result.
#[inline(always)]
pub(crate) fn call_from_library(
    frame: *mut Frame,
    catcher: Catcher,
    callee: Value,
    arguments: &[Value],
) -> Result<Value> {
    if arguments.len() > MAX_VALUES {
        return Err(Error::runtime("stack overflow"));
    }
    nested(|| protect(catcher, || call(frame, callee, arguments)))
}

/// A function that a library function calls many times under one catch. See [`Call::call_repeatedly`].
///
/// [`Call::call_repeatedly`]: crate::Call::call_repeatedly
#[derive(Clone, Copy)]
pub struct Repeated<'a> {
    frame: *mut Frame,
    function: Function,
    catch: PhantomData<&'a Catch>,
}

impl Repeated<'_> {
    /// Runs Luau code, and gives the first result. After an error it does not return.
    #[inline(always)]
    pub fn call(self, arguments: &[Value]) -> Value {
        let is_checked = crate::heap::is_stressed();
        if is_checked {
            crate::loans::check_nothing_is_owned();
        }
        let first = call(self.frame, self.function.into(), arguments);
        if is_checked {
            crate::loans::set_counting(true);
        }
        first
    }
}

#[inline(always)]
pub(crate) fn call_repeatedly(
    frame: *mut Frame,
    function: Function,
    work: impl FnOnce(Repeated) -> Result<()> + Copy,
) -> Result<()> {
    let repeated = Repeated { frame, function, catch: PhantomData };
    let set_counting = |is_on| _ = crate::heap::is_stressed().then(|| crate::loans::set_counting(is_on));
    let counted_work = move || {
        set_counting(true);
        let outcome = work(repeated);
        set_counting(false);
        outcome.is_ok().into()
    };
    let succeeded = nested(|| protect(Catcher::Relay, counted_work))?;
    if succeeded.is_truthy() { Ok(()) } else { Err(Error::pending()) }
}

/// Calls `callee` with the arguments after the first `skipped`, and makes the results those of `pcall`.
#[inline(always)]
fn protected_call(frame: *mut Frame, catcher: Catcher, callee: Value, skipped: usize, count: usize) -> Value {
    let count = count - skipped;
    let registers = std::array::from_fn(|index| if index < count { transfer()[skipped + index] } else { Value::NIL });
    if count > REGISTER_ARGUMENTS {
        transfer().copy_within(skipped..skipped + count, 0);
    }
    let call = move || call_uniform(frame, callee, count as u32, registers);
    prepend_status(protect(catcher, move || or_throw(frame, with_frame_room(call))))
}

/// Makes the pending results `true` and those of a call, or `false` and its error. It gives the first.
#[inline(always)]
pub(super) fn prepend_status(outcome: Result<Value>) -> Value {
    match outcome {
        Ok(first) => {
            let count = results(first).len();
            if count > 1 {
                transfer().copy_within(1..count, 2);
            }
            (transfer()[1], state().result_count) = (first, count as u32 + 1);
            Value::TRUE
        }
        Err(error) => {
            (transfer()[1], state().result_count) = (error.into_value(), 2);
            Value::FALSE
        }
    }
}

// These two hold nothing on the value stack, unlike other library functions, so a coroutine can yield across them.
// Bad arguments take the usual way, which reports them.

unsafe extern "C" fn pcall(parent: *mut Frame, this: Value, count: u32, callee: Value, b: Value, c: Value) -> Value {
    if count == 0 {
        // SAFETY: the arguments are passed on as they came.
        return unsafe { native::entry(parent, this, count, callee, b, c) };
    }
    (transfer()[1], transfer()[2]) = (b, c);
    protected_call(NativeFrame::new(parent, this).pointer(), Catcher::Pcall, callee, 1, count as usize)
}

unsafe extern "C" fn xpcall(
    parent: *mut Frame,
    this: Value,
    count: u32,
    callee: Value,
    handler: Value,
    c: Value,
) -> Value {
    if handler.as_function().is_none() {
        // SAFETY: the arguments are passed on as they came.
        return unsafe { native::entry(parent, this, count, callee, handler, c) };
    }
    transfer()[2] = c;
    let mut frame = NativeFrame::new(parent, this);
    frame.held = handler;
    protected_call(frame.pointer(), Catcher::Handler(handler), callee, 2, count as usize)
}

pub fn pcall_function() -> Result<Function> {
    Function::native_with_entry("pcall", |call| call.any(1).map(Into::into), pcall)
}

pub fn xpcall_function() -> Result<Function> {
    Function::native_with_entry("xpcall", |call| Err(call.type_error(2, "function")), xpcall)
}
