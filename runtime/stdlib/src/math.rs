//! The `math` library.

mod noise;

use std::f64::consts::{E, PI, SQRT_2, TAU};
use std::hash::{BuildHasher, RandomState};

use luauc_core::shortcut::{Results, int};
use luauc_core::{Call, Result, Return, Table, Value, add_shortcuts, random};

use crate::library::{Functions, add_library, last_first};

const RADIANS_PER_DEGREE: f64 = PI / 180.0;
const GOLDEN_RATIO: f64 = 1.618033988749895;

const CONSTANTS: [(&str, f64); 7] = [
    ("e", E),
    ("huge", f64::INFINITY),
    ("nan", f64::NAN),
    ("phi", GOLDEN_RATIO),
    ("pi", PI),
    ("sqrt2", SQRT_2),
    ("tau", TAU),
];

const FUNCTIONS: &Functions = &[
    ("abs", |call| unary(call, f64::abs)),
    ("acos", |call| unary(call, luauc_math::acos)),
    ("asin", |call| unary(call, luauc_math::asin)),
    ("atan", |call| unary(call, luauc_math::atan)),
    ("atan2", |call| binary(call, luauc_math::atan2)),
    ("ceil", |call| unary(call, f64::ceil)),
    ("clamp", clamp),
    ("cos", |call| unary(call, luauc_math::cos)),
    ("cosh", |call| unary(call, luauc_math::cosh)),
    ("deg", |call| unary(call, |radians| radians / RADIANS_PER_DEGREE)),
    ("exp", |call| unary(call, luauc_math::exp)),
    ("floor", |call| unary(call, f64::floor)),
    ("fmod", |call| binary(call, luauc_math::fmod)),
    ("frexp", frexp),
    ("isfinite", |call| Ok(call.number(1)?.is_finite().into())),
    ("isinf", |call| Ok(call.number(1)?.is_infinite().into())),
    ("isnan", |call| Ok(call.number(1)?.is_nan().into())),
    ("ldexp", |call| {
        last_first(call, Call::number, Call::int).map(|(value, power)| luauc_math::ldexp(value, power).into())
    }),
    ("lerp", lerp),
    ("log", log),
    ("log10", |call| unary(call, luauc_math::log10)),
    ("map", map),
    ("max", |call| extreme(call, |candidate, best| candidate > best)),
    ("min", |call| extreme(call, |candidate, best| candidate < best)),
    ("modf", modf),
    ("noise", noise),
    ("pow", |call| binary(call, luauc_math::pow)),
    ("rad", |call| unary(call, |degrees| degrees * RADIANS_PER_DEGREE)),
    ("random", random),
    ("randomseed", randomseed),
    ("round", |call| unary(call, f64::round)),
    ("sign", |call| unary(call, sign)),
    ("sin", |call| unary(call, luauc_math::sin)),
    ("sinh", |call| unary(call, luauc_math::sinh)),
    ("sqrt", |call| unary(call, f64::sqrt)),
    ("tan", |call| unary(call, luauc_math::tan)),
    ("tanh", |call| unary(call, luauc_math::tanh)),
];

pub fn open(globals: Table) -> Result<()> {
    random::seed(RandomState::new().hash_one(()));
    let library = add_library(globals, "math", FUNCTIONS)?;
    add_shortcuts! {
        library;
        "frexp", 1 => |_, [a, ..]| pair(luauc_math::frexp(a.as_number()?));
        "ldexp", 2 => |_, [a, power, ..]| luauc_math::ldexp(a.as_number()?, int(power)?);
        "modf", 1 => |_, [a, ..]| pair(whole_and_fraction(a.as_number()?));
    }?;
    CONSTANTS.iter().try_for_each(|&(name, value)| library.set_named(name, value))
}

/// Zero for either zero and for NaN.
pub fn sign(number: f64) -> f64 {
    f64::from(i8::from(number > 0.0) - i8::from(number < 0.0))
}

/// Unlike `f64::clamp`, it takes any bounds.
pub fn clamped<T: PartialOrd>(value: T, low: T, high: T) -> T {
    let raised = if value < low { low } else { value };
    if raised > high { high } else { raised }
}

#[inline(always)]
fn unary(call: &Call, operation: impl FnOnce(f64) -> f64) -> Result<Return> {
    Ok(operation(call.number(1)?).into())
}

#[inline(always)]
fn binary(call: &Call, operation: impl FnOnce(f64, f64) -> f64) -> Result<Return> {
    last_first(call, Call::number, Call::number).map(|(a, b)| operation(a, b).into())
}

#[inline(always)]
fn extreme(call: &Call, beats: impl Fn(f64, f64) -> bool) -> Result<Return> {
    let keep_better = |best, position| call.number(position).map(|other| if beats(other, best) { other } else { best });
    (2..=call.count()).try_fold(call.number(1)?, keep_better).map(Return::from)
}

fn clamp(call: &mut Call) -> Result<Return> {
    let (value, low, high) = (call.number(1)?, call.number(2)?, call.number(3)?);
    call.check(low <= high, 3, "max must be greater than or equal to min")?;
    Ok(clamped(value, low, high).into())
}

fn frexp(call: &mut Call) -> Result<Return> {
    let (fraction, power) = luauc_math::frexp(call.number(1)?);
    call.results([fraction.into(), power.into()])
}

fn modf(call: &mut Call) -> Result<Return> {
    let (whole, fraction) = whole_and_fraction(call.number(1)?);
    call.results([whole.into(), fraction.into()])
}

#[inline(always)]
fn whole_and_fraction(number: f64) -> (f64, f64) {
    let (fraction, whole) = luauc_math::modf(number);
    (whole, fraction)
}

#[inline(always)]
fn pair((first, second): (f64, impl Into<Value>)) -> Results {
    Results::Two(first.into(), second.into())
}

fn lerp(call: &mut Call) -> Result<Return> {
    let (from, to, fraction) = (call.number(1)?, call.number(2)?, call.number(3)?);
    Ok(if fraction == 1.0 { to } else { from + (to - from) * fraction }.into())
}

fn log(call: &mut Call) -> Result<Return> {
    let number = call.number(1)?;
    Ok(match call.optional(2, Call::number)? {
        None => luauc_math::log(number),
        Some(2.0) => luauc_math::log2(number),
        Some(10.0) => luauc_math::log10(number),
        Some(base) => luauc_math::log(number) / luauc_math::log(base),
    }
    .into())
}

fn map(call: &mut Call) -> Result<Return> {
    let (value, from_low, from_high) = (call.number(1)?, call.number(2)?, call.number(3)?);
    let (to_low, to_high) = (call.number(4)?, call.number(5)?);
    Ok((to_low + (value - from_low) * (to_high - to_low) / (from_high - from_low)).into())
}

fn noise(call: &mut Call) -> Result<Return> {
    let coordinate = |position| call.optional(position, Call::number).map(|number| number.unwrap_or(0.0) as f32);
    Ok(f64::from(noise::perlin([call.number(1)? as f32, coordinate(2)?, coordinate(3)?])).into())
}

fn random(call: &mut Call) -> Result<Return> {
    let (low, high) = match call.count() {
        0 => return Ok(random::fraction().into()),
        1 => (1, call.int(1)?),
        2 => (call.int(1)?, call.int(2)?),
        _ => return Err(call.error("wrong number of arguments")),
    };
    call.check(low <= high, call.count(), "interval is empty")?;
    call.check(high.abs_diff(low) < u32::MAX, 2, "interval is too large")?;
    Ok((random::between(low.into(), high.into()) as i32).into())
}

fn randomseed(call: &mut Call) -> Result<Return> {
    random::seed(i64::from(call.int(1)?) as u64);
    Ok(Return::NONE)
}
