//! The generic `for` loop. Its generator, state and control are three values that the caller keeps alive.

use luauc_abi::frame::Frame;

use super::call_metamethod;
use crate::control::protect;
use crate::global::{results, set_results};
use crate::heap::Root;
use crate::{Error, Function, Metamethod, Result, Table, Value};

/// Generators that stand for `next` and for that of `ipairs`. The control is then a position in the state.
const ALL_ENTRIES: Value = Value::NIL;
const SEQUENCE: Value = Value::FALSE;

static NEXT: Root = Root::new();
static PAIRS_STEP: Root = Root::new();
static IPAIRS_STEP: Root = Root::new();

/// Names `next` and the functions that `pairs` and `ipairs` return, so that loops need not call them.
pub fn set_builtin_iterators(next: Function, pairs_step: Function, ipairs_step: Function) {
    NEXT.set(next);
    PAIRS_STEP.set(pairs_step);
    IPAIRS_STEP.set(ipairs_step);
}

pub(crate) fn iterates_plainly(table: Table) -> bool {
    table.metamethod(Metamethod::Iter).is_nil() && table.metamethod(Metamethod::Call).is_nil()
}

#[inline(always)]
pub(crate) fn start_iteration(frame: *mut Frame, triple: [Value; 3]) -> Result<[Value; 3]> {
    match triple[0].as_table() {
        Some(table) if table.class_number() == 0 => Ok([ALL_ENTRIES, table.into(), 0.into()]),
        _ => start_other(frame, triple),
    }
}

#[inline(never)]
fn start_other(frame: *mut Frame, [generator, state, control]: [Value; 3]) -> Result<[Value; 3]> {
    if generator.as_function().is_some() {
        return Ok(skip_builtin([generator, state, control]));
    }
    let method = generator.metamethod(Metamethod::Iter);
    if !method.is_nil() {
        let values = results(call_metamethod(frame, method, &[generator])?);
        return match std::array::from_fn::<_, 3, _>(|index| values.get(index).copied().unwrap_or(Value::NIL)) {
            [generator, ..] if !generator.is_truthy() => {
                Err(Error::runtime(format!("attempt to call a {} value", generator.type_name())))
            }
            triple => Ok(skip_builtin(triple)),
        };
    }
    if !generator.metamethod(Metamethod::Call).is_nil() {
        Ok([generator, state, control])
    } else if generator.as_table().is_some() {
        Ok([ALL_ENTRIES, generator, 0.into()])
    } else {
        Err(Error::runtime(format!("attempt to iterate over a {} value", generator.type_name())))
    }
}

fn skip_builtin([generator, state, control]: [Value; 3]) -> [Value; 3] {
    match state.as_table() {
        Some(_) if control.is_nil() && (generator.is(NEXT.get()) || generator.is(PAIRS_STEP.get())) => {
            [ALL_ENTRIES, state, 0.into()]
        }
        Some(_) if control.is(0.into()) && generator.is(IPAIRS_STEP.get()) => [SEQUENCE, state, control],
        _ => [generator, state, control],
    }
}

/// Makes the loop's next values the pending results, and gives the first of them and the new control. The generator
/// may yield or throw, so the caller owns nothing that needs dropping.
#[inline]
pub(crate) fn next_iteration(frame: *mut Frame, [generator, state, control]: [Value; 3]) -> (Value, Value) {
    let (false, Some(table), Some(position)) = (generator.is_truthy(), state.as_table(), control.as_number()) else {
        let first = protect::call(frame, generator, &[state, control]);
        return (first, first);
    };
    let entry = if generator.is(SEQUENCE) {
        let next = position as usize + 1;
        Some((next, next.into(), table.get_at(next as i64))).filter(|entry| !entry.2.is_nil())
    } else {
        table.entry_from(position as usize)
    };
    entry.map_or((Value::NIL, control), |(next, key, value)| (set_results(&[key, value]), next.into()))
}
