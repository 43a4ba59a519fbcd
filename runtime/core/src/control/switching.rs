//! `coroutine.yield`, `coroutine.resume` and the functions that `coroutine.wrap` makes.
//!
//! They pass their arguments on as they are. So they skip the usual entry of a library function, whose frames would each
//! cost a mispredicted return after every switch.

use luauc_abi::frame::{Frame, REGISTER_ARGUMENTS};

use super::context::switching_entry;
use super::coroutine::{self, Status};
use super::frames::NativeFrame;
use super::protect::{self, or_throw, prepend_status};
use crate::global::{state, transfer};
use crate::{Function, Native, Result, Return, Value, native};

/// Makes the arguments of a uniform call the pending results.
#[inline(always)]
fn make_pending(count: u32, b: Value, c: Value) {
    (transfer()[1], transfer()[2], state().result_count) = (b, c, count);
}

unsafe extern "C" fn yield_entry(parent: *mut Frame, this: Value, count: u32, a: Value, b: Value, c: Value) -> Value {
    let mut frame = NativeFrame::new(parent, this);
    make_pending(count, b, c);
    or_throw(frame.pointer(), coroutine::yield_results(frame.pointer(), a))
}

unsafe extern "C" fn wrapper_entry(parent: *mut Frame, this: Value, count: u32, a: Value, b: Value, c: Value) -> Value {
    let captures = Function::at(this.address()).captures();
    let Some(thread) = captures[0].as_thread().filter(|thread| thread.status() == Status::Suspended) else {
        // SAFETY: the arguments are passed on as they came.
        return unsafe { native::entry(parent, this, count, a, b, c) };
    };
    let mut frame = NativeFrame::new(parent, this);
    make_pending(count, b, c);
    thread.resume(frame.pointer(), a).unwrap_or_else(|error| protect::call(parent, captures[1], &[error.into_value()]))
}

unsafe extern "C" fn resume_entry(parent: *mut Frame, this: Value, count: u32, a: Value, b: Value, c: Value) -> Value {
    let Some(thread) = a.as_thread().filter(|thread| thread.status() == Status::Suspended) else {
        // SAFETY: the arguments are passed on as they came.
        return unsafe { native::entry(parent, this, count, a, b, c) };
    };
    (transfer()[1], state().result_count) = (c, count - 1);
    if count as usize > REGISTER_ARGUMENTS {
        transfer().copy_within(REGISTER_ARGUMENTS..count as usize, REGISTER_ARGUMENTS - 1);
    }
    prepend_status(thread.resume(NativeFrame::new(parent, this).pointer(), b))
}

/// `otherwise` runs instead unless the first argument is a suspended coroutine.
pub fn resume_function(otherwise: Native) -> Result<Function> {
    Function::native_with_entry("resume", otherwise, switching_entry!(resume_entry))
}

pub fn yield_function() -> Result<Function> {
    Function::native_with_entry("yield", |call| Ok(Return::Yield(call.count())), switching_entry!(yield_entry))
}

/// A function whose closures resume the coroutine that is their first capture, and pass any error of it to their second.
/// `refuse` runs instead if it is not suspended.
pub fn wrapper_function(refuse: Native) -> Result<Function> {
    Function::native_with_entry("", refuse, switching_entry!(wrapper_entry))
}
