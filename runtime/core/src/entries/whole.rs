//! Entry points for whole operations and calls.

use luauc_abi::frame::{Frame, REGISTER_ARGUMENTS};
use luauc_abi::operator::Arithmetic;
use luauc_abi::state::{MAX_VALUES, SPARE};

use super::luauc_try_set_index;
use crate::control::protect::{call_nested, call_uniform, or_throw, throw};
use crate::control::stacks;
use crate::global::{results, set_results, shift_up, state, transfer};
use crate::heap::{self, stack};
use crate::{Error, Metamethod, Str, Table, Value, ops, program};

macro_rules! arithmetic_entries {
    ($($symbol:ident: $operator:ident),*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $symbol(frame: *mut Frame, a: Value, b: Value) -> Value {
            match ops::quick_arithmetic(frame, Arithmetic::$operator, a, b) {
                Some(result) => result,
                None => or_throw(frame, ops::arithmetic(frame, Arithmetic::$operator, a, b)),
            }
        }
    )*};
}

arithmetic_entries! {
    luauc_add: Add, luauc_sub: Sub, luauc_mul: Mul, luauc_div: Div, luauc_floor_div: FloorDiv, luauc_mod: Mod,
    luauc_pow: Pow
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_negate(frame: *mut Frame, a: Value) -> Value {
    or_throw(frame, ops::negate(frame, a))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_length(frame: *mut Frame, value: Value) -> Value {
    or_throw(frame, ops::length(frame, value))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_equal(frame: *mut Frame, a: Value, b: Value) -> u32 {
    or_throw(frame, ops::equal(frame, a, b)).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_less(frame: *mut Frame, a: Value, b: Value) -> u32 {
    or_throw(frame, ops::less(frame, a, b)).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_less_equal(frame: *mut Frame, a: Value, b: Value) -> u32 {
    or_throw(frame, ops::less_equal(frame, a, b)).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_index(frame: *mut Frame, object: Value, key: Value) -> Value {
    #[inline(never)]
    extern "C" fn in_full(frame: *mut Frame, object: Value, key: Value) -> Value {
        match object.as_table().and_then(|table| handler(table, Metamethod::Index, || table.get(key))) {
            Some(method) => call_nested(frame, method, &[object, key]),
            None => or_throw(frame, ops::index(frame, object, key)),
        }
    }
    object.as_table().and_then(|table| table.quick_get(key)).unwrap_or_else(|| in_full(frame, object, key))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_set_index(frame: *mut Frame, object: Value, key: Value, value: Value) {
    match object.as_table().and_then(|table| handler(table, Metamethod::NewIndex, || table.get(key))) {
        Some(method) => _ = call_nested(frame, method, &[object, key, value]),
        None if object.as_table().is_some() && luauc_try_set_index(object, key, value) != 0 => {}
        None => or_throw(frame, ops::set_index(frame, object, key, value)),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_get_field(frame: *mut Frame, object: Value, field: u32) -> Value {
    let name = program::field_name(field);
    if let Some(method) = field_handler(object, Metamethod::Index, name) {
        return call_nested(frame, method, &[object, name.into()]);
    }
    or_throw(frame, ops::field(frame, object, name))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_set_field(frame: *mut Frame, object: Value, field: u32, value: Value) {
    let name = program::field_name(field);
    if let Some(method) = field_handler(object, Metamethod::NewIndex, name) {
        call_nested(frame, method, &[object, name.into(), value]);
    } else if !object.as_table().is_some_and(|table| ops::try_set_field(table, field, value)) {
        luauc_set_index(frame, object, name.into(), value);
    }
}

/// The function that handles an access to a table, if it has one as this metamethod and no `own` value for the key.
#[inline(always)]
fn handler(table: Table, metamethod: Metamethod, own: impl FnOnce() -> Value) -> Option<Value> {
    let method = if table.class_number() == 0 { Value::NIL } else { table.metamethod(metamethod) };
    (method.as_function().is_some() && own().is_nil()).then_some(method)
}

#[inline(always)]
fn field_handler(object: Value, metamethod: Metamethod, name: Str) -> Option<Value> {
    object.as_table().and_then(|table| handler(table, metamethod, || table.get_string(name)))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_method(frame: *mut Frame, object: Value, name: Value) -> Value {
    let read =
        || name.as_string().map_or_else(|| ops::index(frame, object, name), |name| ops::field(frame, object, name));
    or_throw(frame, ops::method(object, name, read))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_method_before_results(frame: *mut Frame, object: Value, name: Value, first: Value) -> Value {
    let (base, pending) = (stack().len, results(first));
    let kept = or_throw(frame, stack().extend(pending.len()));
    kept.copy_from_slice(pending);
    let method = ops::method(object, name, || ops::index(frame, object, name));
    set_results(kept);
    stack().len = base;
    or_throw(frame, method)
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_concat(frame: *mut Frame, count: u32) -> Value {
    let text = or_throw(frame, ops::concat(frame, count as usize));
    heap::safe_point(frame, text);
    text
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_interpolate(frame: *mut Frame, count: u32) -> Value {
    let text = or_throw(frame, ops::interpolate(frame, count as usize));
    heap::safe_point(frame, text);
    text
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_loop_number(frame: *mut Frame, value: Value, which: u32) -> Value {
    or_throw(frame, ops::loop_number(value, which as usize))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_iter_start(frame: *mut Frame, generator: Value, state: Value, control: Value) -> Value {
    set_results(&or_throw(frame, ops::start_iteration(frame, [generator, state, control])))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_iter_next(frame: *mut Frame, generator: Value, state: Value, control: Value) -> Value {
    let (first, control) = ops::next_iteration(frame, [generator, state, control]);
    transfer()[SPARE] = control;
    first
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_call(frame: *mut Frame, callee: Value, count: u32, a: Value, b: Value, c: Value) -> Value {
    call_uniform(frame, callee, count, [a, b, c])
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_spread(frame: *mut Frame, before: u32, first: Value) -> u32 {
    let (before, count) = (before as usize, results(first).len());
    let total = before + count;
    if total > MAX_VALUES {
        throw(frame, Error::runtime("stack overflow"));
    }
    stacks::allow_list(total);
    if before > 0 {
        shift_up(&mut transfer()[1..total.max(before + 1)], before);
    }
    transfer()[before] = first;
    // The register arguments are read from here, and must be `nil` when missing.
    transfer()[total..total + REGISTER_ARGUMENTS].fill(Value::NIL);
    state().result_count = total as u32;
    total as u32
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn luauc_load_results(values: *mut u8, count: u32) -> Value {
    // SAFETY: the pointer is to that many values on the native stack.
    set_results(unsafe { std::slice::from_raw_parts(values.cast(), count as usize) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn luauc_grow_stack(parent: *mut Frame, restart: *mut u8, arguments: *mut u8) {
    let room = std::mem::take(&mut state().restart_room) as usize;
    // SAFETY: compiled code passes a function of this type, and what that expects.
    let restart = move || unsafe { std::mem::transmute::<*mut u8, unsafe extern "C" fn(*mut u8)>(restart)(arguments) };
    or_throw(parent, stacks::grow(room, restart));
}
