//! The operations of the language in full, with their coercions, metamethods and errors.
//!
//! Each takes the newest frame, under which it may run Luau code. None needs its operands after that.

mod arithmetic;
mod compare;
mod index;
mod iterate;
mod text;

use luauc_abi::frame::Frame;

pub(crate) use arithmetic::{arithmetic, length, loop_number, negate, quick_arithmetic};
pub(crate) use compare::{equal, less, less_equal, try_equal};
pub(crate) use index::{
    field, index, method, set_index, stores_directly, try_field, try_index, try_set_field, try_set_index,
};
pub use iterate::set_builtin_iterators;
pub(crate) use iterate::{iterates_plainly, next_iteration, start_iteration};
pub(crate) use text::{concat, interpolate, to_text};

use crate::control::protect::{Catcher, call_from_library};
use crate::{Metamethod, Result, Value};

#[inline]
fn call_metamethod(frame: *mut Frame, method: Value, arguments: &[Value]) -> Result<Value> {
    call_from_library(frame, Catcher::Relay, method, arguments)
}

/// The metamethod of the first operand, or else of the second.
fn binary_metamethod(a: Value, b: Value, method: Metamethod) -> Option<Value> {
    [a, b].into_iter().map(|operand| operand.metamethod(method)).find(|found| !found.is_nil())
}
