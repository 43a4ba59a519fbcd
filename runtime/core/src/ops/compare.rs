//! Equality and order.

use luauc_abi::frame::Frame;

use super::call_metamethod;
use crate::global::state;
use crate::{Error, Metamethod, Result, Value};

/// The metamethod that both operands have.
fn shared_metamethod(a: Value, b: Value, method: Metamethod) -> Option<Value> {
    let have_one_class = a.as_table().zip(b.as_table()).is_some_and(|(a, b)| a.class_number() == b.class_number());
    Some(a.metamethod(method)).filter(|found| {
        !found.is_nil() && (have_one_class && found.has_identity() || found.raw_equals(b.metamethod(method)))
    })
}

#[inline]
fn equality_metamethod(a: Value, b: Value) -> Option<Value> {
    let are_tables = a.as_table().is_some() && b.as_table().is_some() && state().has_eq != 0;
    let may_have_one = are_tables || (a.as_userdata().is_some() && b.as_userdata().is_some());
    if may_have_one { shared_metamethod(a, b, Metamethod::Eq) } else { None }
}

impl Value {
    /// Whether comparing it with some other value would call its `__eq`.
    #[inline]
    pub fn may_call_eq(self) -> bool {
        (state().has_eq != 0 || self.as_userdata().is_some()) && !self.metamethod(Metamethod::Eq).is_nil()
    }
}

/// None if `__eq` decides.
#[inline]
pub(crate) fn try_equal(a: Value, b: Value) -> Option<bool> {
    equality_metamethod(a, b).is_none().then(|| a.raw_equals(b))
}

#[inline]
pub(crate) fn equal(frame: *mut Frame, a: Value, b: Value) -> Result<bool> {
    match equality_metamethod(a, b) {
        Some(method) => call_metamethod(frame, method, &[a, b]).map(Value::is_truthy),
        None => Ok(a.raw_equals(b)),
    }
}

#[inline]
pub(crate) fn less(frame: *mut Frame, a: Value, b: Value) -> Result<bool> {
    match (a.as_number(), b.as_number()) {
        (Some(a), Some(b)) => Ok(a < b),
        _ => order_beyond_numbers(frame, a, b, false),
    }
}

#[inline]
pub(crate) fn less_equal(frame: *mut Frame, a: Value, b: Value) -> Result<bool> {
    match (a.as_number(), b.as_number()) {
        (Some(a), Some(b)) => Ok(a <= b),
        _ => order_beyond_numbers(frame, a, b, true),
    }
}

fn order_beyond_numbers(frame: *mut Frame, a: Value, b: Value, or_equal: bool) -> Result<bool> {
    if let (Some(a), Some(b)) = (a.as_string(), b.as_string()) {
        let order = crate::bytes::compare(a.bytes(), b.bytes());
        return Ok(if or_equal { order.is_le() } else { order.is_lt() });
    }
    if a.type_of() == b.type_of() {
        if let Some(method) = shared_metamethod(a, b, if or_equal { Metamethod::Le } else { Metamethod::Lt }) {
            return call_metamethod(frame, method, &[a, b]).map(Value::is_truthy);
        }
        if or_equal && let Some(method) = shared_metamethod(b, a, Metamethod::Lt) {
            return call_metamethod(frame, method, &[b, a]).map(|is_greater| !is_greater.is_truthy());
        }
    }
    let operator = if or_equal { "<=" } else { "<" };
    Err(Error::runtime(format!("attempt to compare {} {operator} {}", a.type_name(), b.type_name())))
}
