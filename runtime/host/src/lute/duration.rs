//! Lengths of time as objects, and `time.duration`, which makes them.

use std::time::Duration;

use luauc_core::{Call, Result, Return, Root, Table, Value};

use super::buffer;
use crate::library::{Class, Functions, module, returned};

const NANOSECONDS: f64 = 1e9;
const MINUTE: f64 = 60.0;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;
const WEEK: f64 = 7.0 * DAY;
const MAX_SECONDS: f64 = i64::MAX as f64;

static DURATION: Class = Class {
    name: "duration",
    metatable: Root::new(),
    methods: &[
        ("subsecmicros", |call| measure(call, |time| time.subsec_micros().into())),
        ("subsecmillis", |call| measure(call, |time| time.subsec_millis().into())),
        ("subsecnanos", |call| measure(call, |time| time.subsec_nanos().into())),
        ("toDays", |call| measure(call, |time| (time.as_secs_f64() / DAY).trunc())),
        ("toHours", |call| measure(call, |time| time.as_secs_f64() / HOUR)),
        ("toMicroseconds", |call| measure(call, |time| time.as_micros() as f64)),
        ("toMilliseconds", |call| measure(call, |time| time.as_millis() as f64)),
        ("toMinutes", |call| measure(call, |time| time.as_secs_f64() / MINUTE)),
        ("toNanoseconds", |call| measure(call, |time| time.as_nanos() as f64)),
        ("toSeconds", |call| measure(call, |time| time.as_secs_f64())),
        ("toWeeks", |call| measure(call, |time| (time.as_secs_f64() / WEEK).trunc())),
    ],
    metamethods: &[
        ("__add", |call| new_result(argument(call, 1)?.saturating_add(argument(call, 2)?))),
        ("__div", divide),
        ("__eq", |call| Ok((argument(call, 1)? == argument(call, 2)?).into())),
        ("__le", |call| Ok((argument(call, 1)? <= argument(call, 2)?).into())),
        ("__lt", |call| Ok((argument(call, 1)? < argument(call, 2)?).into())),
        ("__mul", multiply),
        ("__sub", |call| new_result(argument(call, 1)?.saturating_sub(argument(call, 2)?))),
        ("__tostring", |call| {
            argument(call, 1).and_then(|it| returned(format!("{}.{:09}", it.as_secs(), it.subsec_nanos())))
        }),
    ],
    field: |_, _| Ok(Value::NIL),
};

const CONSTRUCTORS: &Functions = &[
    ("create", create),
    ("days", |call| from_seconds(call, DAY)),
    ("hours", |call| from_seconds(call, HOUR)),
    ("microseconds", |call| from_nanoseconds(call, amount(call)? * 1e3)),
    ("milliseconds", |call| from_nanoseconds(call, amount(call)? * 1e6)),
    ("minutes", |call| from_seconds(call, MINUTE)),
    ("nanoseconds", |call| from_nanoseconds(call, amount(call)?)),
    ("seconds", |call| from_seconds(call, 1.0)),
    ("weeks", |call| from_seconds(call, WEEK)),
];

/// Any module that makes durations calls it.
pub fn open_class() -> Result<()> {
    if DURATION.metatable.get().is_nil() { DURATION.open(|call| DURATION.index(call)) } else { Ok(()) }
}

pub fn open() -> Result<Table> {
    open_class().and_then(|()| module(CONSTRUCTORS, &[]))
}

pub fn new(time: Duration) -> Result<Value> {
    DURATION.instance(to_payload(time)?)
}

pub fn argument(call: &Call, position: usize) -> Result<Duration> {
    DURATION.payload(call, position).map(from_payload)
}

pub fn to_payload(time: Duration) -> Result<Value> {
    buffer(&time.as_nanos().to_le_bytes())
}

pub fn from_payload(payload: Value) -> Duration {
    let bytes = payload.as_buffer().and_then(|buffer| buffer.with_bytes(|bytes| (&*bytes).try_into().ok()));
    whole_nanoseconds(u128::from_le_bytes(bytes.expect("`to_payload` made it")))
}

fn whole_nanoseconds(count: u128) -> Duration {
    Duration::new((count / NANOSECONDS as u128) as u64, (count % NANOSECONDS as u128) as u32)
}

fn new_result(time: Duration) -> Result<Return> {
    new(time).map(Return::from)
}

fn measure(call: &Call, read: fn(Duration) -> f64) -> Result<Return> {
    Ok(read(argument(call, 1)?).into())
}

fn amount(call: &Call) -> Result<f64> {
    let amount = call.number(1)?;
    if amount >= 0.0 { Ok(amount) } else { Err(call.error("duration cannot be negative")) }
}

fn check_size(call: &Call, seconds: f64) -> Result<()> {
    if seconds <= MAX_SECONDS { Ok(()) } else { Err(call.error("duration is too large")) }
}

/// Parts of a nanosecond are dropped, and not rounded.
fn from_seconds(call: &Call, unit: f64) -> Result<Return> {
    let seconds = amount(call)? * unit;
    check_size(call, seconds)?;
    new_result(Duration::new(seconds as u64, (seconds.fract() * NANOSECONDS) as u32))
}

fn from_nanoseconds(call: &Call, count: f64) -> Result<Return> {
    check_size(call, count / NANOSECONDS)?;
    new_result(whole_nanoseconds(count as u128))
}

fn create(call: &mut Call) -> Result<Return> {
    let (seconds, nanoseconds) = (call.number(1)?.trunc(), call.number(2)?.trunc());
    if seconds < 0.0 || nanoseconds < 0.0 {
        return Err(call.error("duration components cannot be negative"));
    }
    check_size(call, seconds + nanoseconds / NANOSECONDS)?;
    new_result(Duration::from_secs(seconds as u64) + whole_nanoseconds(nanoseconds as u128))
}

fn multiply(call: &mut Call) -> Result<Return> {
    let (time, factor) = (argument(call, 1)?, call.number(2)?);
    if !factor.is_finite() || factor < 0.0 {
        return Err(call.error("factor must be a finite non-negative number"));
    }
    from_nanoseconds(call, time.as_nanos() as f64 * factor)
}

fn divide(call: &mut Call) -> Result<Return> {
    let (time, factor) = (argument(call, 1)?, call.number(2)?);
    if !factor.is_finite() || factor <= 0.0 {
        return Err(call.error("factor must be a finite positive number"));
    }
    from_nanoseconds(call, time.as_nanos() as f64 / factor)
}
