//! Arithmetic, `#`, and the bounds of numeric loops.

use luauc_abi::frame::Frame;
use luauc_abi::operator::Arithmetic;
use luauc_abi::value::Tag;

use super::{binary_metamethod, call_metamethod};
use crate::control::protect::{call_nested, or_throw};
use crate::{Error, Metamethod, Result, Value, Vector, heap};

#[inline(always)]
fn on_vectors(operator: Arithmetic, a: Value, b: Value) -> Option<Vector> {
    let scales = matches!(operator, Arithmetic::Mul | Arithmetic::Div | Arithmetic::FloorDiv);
    let spread = |scalar: Value| scalar.to_number().filter(|_| scales).map(|number| Vector([number as f32; 4]));
    let (a, b) = match (a.as_vector(), b.as_vector()) {
        (None, None) => return None,
        (left, right) => (left.or_else(|| spread(a))?, right.or_else(|| spread(b))?),
    };
    Some(match operator {
        Arithmetic::Add => a.zip(b, |a, b| a + b),
        Arithmetic::Sub => a.zip(b, |a, b| a - b),
        Arithmetic::Mul => a.zip(b, |a, b| a * b),
        Arithmetic::Div => a.zip(b, |a, b| a / b),
        Arithmetic::FloorDiv => a.zip(b, |a, b| Arithmetic::FloorDiv.apply(a.into(), b.into()) as f32),
        Arithmetic::Mod | Arithmetic::Pow => return None,
    })
}

#[inline(always)]
fn boxed(frame: *mut Frame, vector: Vector) -> Result<Value> {
    vector.boxed().inspect(|&vector| heap::safe_point(frame, vector))
}

#[inline(always)]
pub(crate) fn arithmetic(frame: *mut Frame, operator: Arithmetic, a: Value, b: Value) -> Result<Value> {
    // The operator is applied only here, where it is a constant, so that `pow` is linked only with `^`.
    let has_string = || a.as_string().is_some() || b.as_string().is_some();
    match a.as_number().zip(b.as_number()).or_else(|| has_string().then(|| coerced(a, b))?) {
        Some((a, b)) => Ok(Value::from_bits(operator.apply(a, b).to_bits())),
        None => beyond_numbers(frame, operator, a, b),
    }
}

/// The result for vectors, and for a table with the metamethod. It may throw, so it is only for compiled code.
#[inline(always)]
pub(crate) fn quick_arithmetic(frame: *mut Frame, operator: Arithmetic, a: Value, b: Value) -> Option<Value> {
    if let Some(table) = a.as_table() {
        let method = table.metamethod(Metamethod::of(operator));
        return method.as_function().map(|_| call_nested(frame, method, &[a, b]));
    }
    if !a.has_tag(Tag::Vector) {
        return None;
    }
    Some(or_throw(frame, boxed(frame, on_vectors(operator, a, b)?)))
}

#[cold]
fn coerced(a: Value, b: Value) -> Option<(f64, f64)> {
    a.to_number().zip(b.to_number())
}

#[inline(never)]
fn beyond_numbers(frame: *mut Frame, operator: Arithmetic, a: Value, b: Value) -> Result<Value> {
    if let Some(vector) = on_vectors(operator, a, b) {
        return boxed(frame, vector);
    }
    through_metamethod(frame, Metamethod::of(operator), a, b)
}

pub(crate) fn negate(frame: *mut Frame, value: Value) -> Result<Value> {
    match (value.to_number(), value.as_vector()) {
        (Some(number), _) => Ok((-number).into()),
        (_, Some(vector)) => boxed(frame, vector.map(|component| -component)),
        _ => through_metamethod(frame, Metamethod::Negate, value, value),
    }
}

#[inline(always)]
fn through_metamethod(frame: *mut Frame, metamethod: Metamethod, a: Value, b: Value) -> Result<Value> {
    if let Some(method) = binary_metamethod(a, b, metamethod) {
        return call_metamethod(frame, method, &[a, b]);
    }
    let (name, a, b) = (&metamethod.name()[2..], a.type_name(), b.type_name());
    let operands = if a == b { a.into() } else { format!("{a} and {b}") };
    Err(Error::runtime(format!("attempt to perform arithmetic ({name}) on {operands}")))
}

/// It may throw, so it is only for compiled and loaded code.
#[inline(always)]
pub(crate) fn length(frame: *mut Frame, value: Value) -> Result<Value> {
    match (value.as_table(), value.as_string()) {
        (Some(table), _) if table.class_number() == 0 => Ok((table.len() as u32).into()),
        (_, Some(string)) => Ok((string.len() as u32).into()),
        _ => length_of_other(frame, value),
    }
}

#[inline(never)]
fn length_of_other(frame: *mut Frame, value: Value) -> Result<Value> {
    let method = value.metamethod(Metamethod::Len);
    if method.is_nil() {
        let error = || Error::runtime(format!("attempt to get length of a {} value", value.type_name()));
        return value.as_table().map(|table| table.len().into()).ok_or_else(error);
    }
    let length = call_nested(frame, method, &[value, Value::NIL]);
    length.as_number().map(Value::from).ok_or_else(|| Error::runtime("'__len' must return a number"))
}

/// The start (0), limit (1) or step (2) of a numeric loop, as a number.
pub(crate) fn loop_number(value: Value, which: usize) -> Result<Value> {
    value.to_number().map(Value::from).ok_or_else(|| {
        let what = ["initial value", "limit", "step"][which];
        Error::runtime(format!("invalid 'for' {what} (number expected, got {})", value.type_name()))
    })
}
