//! `@lute/time`. An instant is the time since the first that was taken.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use luauc_core::{Call, Result, Return, Root, Table, Value};

use super::duration;
use crate::library::{Class, module};

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

static INSTANT: Class = Class {
    name: "instant",
    metatable: Root::new(),
    methods: &[("elapsed", since)],
    metamethods: &[
        ("__eq", |call| Ok((instant(call, 1)? == instant(call, 2)?).into())),
        ("__le", |call| Ok((instant(call, 1)? <= instant(call, 2)?).into())),
        ("__lt", |call| Ok((instant(call, 1)? < instant(call, 2)?).into())),
        ("__sub", |call| duration::new(instant(call, 1)?.saturating_sub(instant(call, 2)?)).map(Return::from)),
    ],
    field: |_, _| Ok(Value::NIL),
};

pub fn open() -> Result<Table> {
    INSTANT.open(|call| INSTANT.index(call))?;
    module(&[("now", now), ("since", since)], &[("duration", duration::open()?.into())])
}

fn instant(call: &Call, position: usize) -> Result<Duration> {
    INSTANT.payload(call, position).map(duration::from_payload)
}

fn now(_: &mut Call) -> Result<Return> {
    INSTANT.instance(duration::to_payload(START.elapsed())?).map(Return::from)
}

fn since(call: &mut Call) -> Result<Return> {
    Ok(START.elapsed().saturating_sub(instant(call, 1)?).as_secs_f64().into())
}
