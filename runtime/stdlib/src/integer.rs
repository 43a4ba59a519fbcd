//! The `integer` library.

use std::ops::{BitAnd, BitOr, BitXor};

use luauc_core::{Call, Result, Return, Table, Value};

use crate::library::{Functions, add_library, int_or};
use crate::radix::{Numeral, has_hexadecimal_prefix};

const FUNCTIONS: &Functions = &[
    ("add", |call| binary(call, i64::wrapping_add)),
    ("arshift", |call| binary(call, shift_right_signed)),
    ("band", |call| boxed(combine(call, -1, i64::bitand)?)),
    ("bnot", |call| boxed(!call.integer(1)?)),
    ("bor", |call| boxed(combine(call, 0, i64::bitor)?)),
    ("bswap", |call| boxed(call.integer(1)?.swap_bytes())),
    ("btest", |call| Ok((combine(call, -1, i64::bitand)? != 0).into())),
    ("bxor", |call| boxed(combine(call, 0, i64::bitxor)?)),
    ("clamp", clamp),
    ("countlz", |call| boxed(call.integer(1)?.leading_zeros().into())),
    ("countrz", |call| boxed(call.integer(1)?.trailing_zeros().into())),
    ("create", create),
    ("div", |call| divide(call, i64::checked_div)),
    ("extract", extract),
    ("fromstring", fromstring),
    ("ge", |call| compare(call, |a, b| a >= b)),
    ("gt", |call| compare(call, |a, b| a > b)),
    ("idiv", |call| divide(call, floor_divide)),
    ("le", |call| compare(call, |a, b| a <= b)),
    ("lrotate", |call| binary(call, |bits, distance| bits.rotate_left(distance as u32))),
    ("lshift", |call| binary(call, shift_left)),
    ("lt", |call| compare(call, |a, b| a < b)),
    ("max", |call| boxed(combine(call, call.integer(1)?, i64::max)?)),
    ("min", |call| boxed(combine(call, call.integer(1)?, i64::min)?)),
    ("mod", |call| divide(call, |a, b| Some(modulo(a, b)))),
    ("mul", |call| binary(call, i64::wrapping_mul)),
    ("neg", |call| boxed(call.integer(1)?.wrapping_neg())),
    ("rem", |call| divide(call, |a, b| Some(a.wrapping_rem(b)))),
    ("replace", replace),
    ("rrotate", |call| binary(call, |bits, distance| bits.rotate_right(distance as u32))),
    ("rshift", |call| binary(call, |bits, distance| shift_left(bits, distance.saturating_neg()))),
    ("sub", |call| binary(call, i64::wrapping_sub)),
    ("tonumber", |call| Ok((call.integer(1)? as f64).into())),
    ("udiv", |call| divide(call, |a, b| Some((a as u64 / b as u64) as i64))),
    ("uge", |call| compare(call, |a, b| a as u64 >= b as u64)),
    ("ugt", |call| compare(call, |a, b| a as u64 > b as u64)),
    ("ule", |call| compare(call, |a, b| a as u64 <= b as u64)),
    ("ult", |call| compare(call, |a, b| (a as u64) < b as u64)),
    ("urem", |call| divide(call, |a, b| Some((a as u64 % b as u64) as i64))),
];

pub fn open(globals: Table) -> Result<()> {
    let library = add_library(globals, "integer", FUNCTIONS)?;
    library.set_named("maxsigned", Value::integer(i64::MAX)?)?;
    library.set_named("minsigned", Value::integer(i64::MIN)?)
}

fn boxed(value: i64) -> Result<Return> {
    Value::integer(value).map(Return::One)
}

fn operands(call: &Call) -> Result<(i64, i64)> {
    Ok((call.integer(1)?, call.integer(2)?))
}

fn binary(call: &Call, operation: impl FnOnce(i64, i64) -> i64) -> Result<Return> {
    operands(call).and_then(|(a, b)| boxed(operation(a, b)))
}

fn compare(call: &Call, holds: impl FnOnce(i64, i64) -> bool) -> Result<Return> {
    operands(call).map(|(a, b)| holds(a, b).into())
}

fn combine(call: &Call, start: i64, operation: impl Fn(i64, i64) -> i64) -> Result<i64> {
    (1..=call.count()).try_fold(start, |result, position| Ok(operation(result, call.integer(position)?)))
}

/// `operation` gets a divisor that is not zero, and gives none on overflow.
fn divide(call: &Call, operation: impl FnOnce(i64, i64) -> Option<i64>) -> Result<Return> {
    match operands(call)? {
        (_, 0) => Err(call.error("division by zero")),
        (a, b) => boxed(operation(a, b).ok_or_else(|| call.error("integer overflow"))?),
    }
}

/// As on the official VM, a quotient between -1 and 0 gives 0.
fn floor_divide(a: i64, b: i64) -> Option<i64> {
    a.checked_div(b).map(|quotient| quotient - i64::from(quotient < 0 && a % b != 0))
}

fn modulo(a: i64, b: i64) -> i64 {
    let remainder = a.wrapping_rem(b);
    if remainder != 0 && (a < 0) != (b < 0) { remainder + b } else { remainder }
}

/// A negative distance shifts right, without the sign.
fn shift_left(bits: i64, distance: i64) -> i64 {
    match distance {
        0..64 => bits << distance,
        -63..0 => (bits as u64 >> -distance) as i64,
        _ => 0,
    }
}

fn shift_right_signed(bits: i64, distance: i64) -> i64 {
    if distance < 0 { shift_left(bits, distance.saturating_neg()) } else { bits >> distance.min(63) }
}

fn clamp(call: &mut Call) -> Result<Return> {
    let (value, low, high) = (call.integer(1)?, call.integer(2)?, call.integer(3)?);
    call.check(low <= high, 3, "max must be greater than or equal to min")?;
    boxed(value.clamp(low, high))
}

fn create(call: &mut Call) -> Result<Return> {
    let number = call.number(1)?;
    let whole = luauc_core::number::to_i64(number);
    if whole as f64 == number { boxed(whole) } else { Ok(Value::NIL.into()) }
}

fn fromstring(call: &mut Call) -> Result<Return> {
    let (text, base) = (call.string(1)?, int_or(call, 2, 10)?);
    call.check((2..=36).contains(&base), 2, "base out of range")?;
    let base = if base == 10 && has_hexadecimal_prefix(text.bytes()) { 16 } else { base as u32 };
    match Numeral::parse(text.bytes(), base) {
        Some(numeral) => boxed(if base == 10 { numeral.signed() } else { numeral.unsigned() as i64 }),
        None => Ok(Value::NIL.into()),
    }
}

/// The lowest bit of the field that the arguments from `position` name, and a mask as wide as it.
fn field(call: &Call, position: usize) -> Result<(i64, i64)> {
    let (start, width) = (call.integer(position)?, call.optional(position + 1, Call::integer)?.unwrap_or(1));
    call.check((0..64).contains(&start), position, "field cannot be negative")?;
    call.check(width > 0, position + 1, "width must be positive")?;
    if width > 64 - start {
        return Err(call.error("trying to access non-existent bits"));
    }
    Ok((start, (u64::MAX >> (64 - width)) as i64))
}

fn extract(call: &mut Call) -> Result<Return> {
    let (bits, (start, mask)) = (call.integer(1)?, field(call, 2)?);
    boxed(bits >> start & mask)
}

fn replace(call: &mut Call) -> Result<Return> {
    let ((bits, new), (start, mask)) = (operands(call)?, field(call, 3)?);
    boxed(bits & !(mask << start) | (new & mask) << start)
}
