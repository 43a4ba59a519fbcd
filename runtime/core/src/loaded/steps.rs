//! The parts of instructions that the evaluator's loop does not do itself.
//!
//! Only the loop calls these, with the frame of the running function. It has set the site for those that can throw.

use luauc_abi::frame::{Frame, REGISTER_ARGUMENTS};
use luauc_abi::operator::{Arithmetic, Comparison};
use luauc_abi::value::Tag;

use super::LoadedFunction;
use super::code::{Operand, Register};
use super::entry::Record;
use crate::control::protect::{call_uniform, or_throw};
use crate::entries::{luauc_concat, luauc_index, luauc_interpolate, luauc_new_cell, luauc_spread};
use crate::global::{copy_values, set_results, state, transfer};
use crate::table::shape::KeyForm;
use crate::{Function, Result, Str, Table, Value, heap, ops};

#[inline(always)]
fn slots(frame: *mut Frame) -> *mut Value {
    frame.wrapping_add(1).cast()
}

#[inline(always)]
fn values(frame: *mut Frame, list: &[Operand]) -> impl ExactSizeIterator<Item = Value> + Clone {
    // SAFETY: the list and the frame belong to the running function.
    list.iter().map(move |operand| unsafe { operand.read(slots(frame)) })
}

/// Gives back a new object, having collected if it is time to.
#[inline(always)]
fn allocated(frame: *mut Frame, object: Result<impl Into<Value>>) -> Value {
    let object = or_throw(frame, object).into();
    heap::safe_point(frame, object);
    object
}

/// `spare` is the part of the frame that can hold extra arguments, if they are to be kept.
#[inline(never)]
pub(super) fn start(frame: *mut Frame, parameters: usize, spare: Option<(*mut Value, usize)>) {
    // SAFETY: the frame is in a record, and has slots for the parameters and for at least three. With `spare`, its
    // sites say that its first two slots give the place and the number of the extra arguments.
    unsafe {
        let count = (*Record::of(frame)).argument_count as usize;
        let first = slots(frame).add(Register::CLOSURE.plus(1).0.into());
        for index in REGISTER_ARGUMENTS..parameters {
            *first.add(index) = if index < count { transfer()[index] } else { Value::NIL };
        }
        if let Some((spare, room)) = spare {
            transfer()[..REGISTER_ARGUMENTS].copy_from_slice(std::slice::from_raw_parts(first, REGISTER_ARGUMENTS));
            let extra = &transfer()[parameters.min(count)..count];
            let (place, table) = if extra.len() <= room {
                copy_values(std::slice::from_raw_parts_mut(spare, extra.len()), extra);
                (spare.cast_const(), Value::NIL)
            } else {
                let table = or_throw((*frame).parent.0, Table::from_values(extra));
                (table.with_elements(<[Value]>::as_ptr), table.into())
            };
            slots(frame).cast::<[u64; 3]>().write([place as usize as u64, extra.len() as u64, table.bits()]);
        }
    }
    heap::safe_point(frame, Value::NIL);
}

#[inline(never)]
pub(super) fn load_varargs(frame: *mut Frame) -> Value {
    // SAFETY: `start` has put their place and their number in the first two slots.
    set_results(unsafe {
        let [place, count] = *slots(frame).cast::<[u64; 2]>();
        std::slice::from_raw_parts(place as usize as *const Value, count as usize)
    })
}

#[inline(always)]
pub(super) fn take_results(first: *mut Value, count: usize) {
    for index in 1..count {
        let result = if index < state().result_count as usize { transfer()[index] } else { Value::NIL };
        // SAFETY: the instruction names that many registers.
        unsafe { *first.add(index) = result };
    }
}

/// Puts a list in the transfer area. Gives its length, and its first values as the uniform convention has them.
#[inline(always)]
pub(super) fn pass_list(frame: *mut Frame, list: &[Operand]) -> (u32, [Value; 3]) {
    transfer()[0] = Value::NIL;
    transfer().iter_mut().zip(values(frame, list)).for_each(|(place, value)| *place = value);
    (list.len() as u32, std::array::from_fn(|index| transfer()[index]))
}

/// Puts a list before the pending results, and gives the first of them all.
#[inline(never)]
pub(super) fn prepend(frame: *mut Frame, list: &[Operand], first: Value) -> Value {
    luauc_spread(frame, list.len() as u32, first);
    transfer().iter_mut().zip(values(frame, list)).for_each(|(place, value)| *place = value);
    transfer()[0]
}

/// As [`pass_list`], with the pending results after the list.
#[inline(always)]
pub(super) fn pass_with_results(frame: *mut Frame, list: &[Operand], first: Value) -> (u32, [Value; 3]) {
    // SAFETY: as in `values`.
    let read = |operand: &Operand| unsafe { operand.read(slots(frame)) };
    match (list, state().result_count) {
        ([], 1) => (1, [first, Value::NIL, Value::NIL]),
        ([a], 1) => (2, [read(a), first, Value::NIL]),
        ([a, b], 1) => (3, [read(a), read(b), first]),
        _ => {
            prepend(frame, list, first);
            (state().result_count, std::array::from_fn(|index| transfer()[index]))
        }
    }
}

#[cold]
#[inline(never)]
pub(super) fn call(frame: *mut Frame, callee: Value, count: u32, a: Value, b: Value, c: Value) -> Value {
    call_uniform(frame, callee, count, [a, b, c])
}

#[inline(never)]
pub(super) fn new_cell(frame: *mut Frame, value: Value) -> Value {
    luauc_new_cell(frame, value)
}

#[inline(never)]
pub(super) fn field(frame: *mut Frame, object: Value, name: Str) -> Value {
    let value = object.as_table().map_or(Value::MISS, |table| table.get_string_or_inherited(name));
    if value.is(Value::MISS) { luauc_index(frame, object, name.into()) } else { value }
}

#[inline(never)]
pub(super) fn set_index(frame: *mut Frame, object: Value, key: Value, value: Value) {
    if !object.as_table().is_some_and(|table| table.try_extend(key, value)) {
        or_throw(frame, ops::set_index(frame, object, key, value));
    }
}

#[inline(never)]
pub(super) fn set_field(frame: *mut Frame, object: Value, name: Value, value: Value) {
    if !object.as_table().is_some_and(|table| ops::try_set_index(table, name, value, KeyForm::Name)) {
        set_index(frame, object, name, value);
    }
}

#[inline(never)]
pub(super) fn arithmetic(frame: *mut Frame, operator: Arithmetic, a: Value, b: Value) -> Value {
    or_throw(frame, ops::arithmetic(frame, operator, a, b))
}

#[inline(never)]
pub(super) fn length(frame: *mut Frame, value: Value) -> Value {
    or_throw(frame, ops::length(frame, value))
}

/// None if the contents of objects, or `__eq`, may decide.
#[inline(always)]
pub(super) fn plainly_equal(a: Value, b: Value) -> Option<bool> {
    if let Some(number) = a.as_number() {
        return Some(number == f64::from_bits(b.bits()));
    }
    let is_by_identity = match a.as_string() {
        Some(string) => string.is_short(),
        None => a.bits() >= Tag::Buffer.bits() && (state().has_eq == 0 || a.as_table().is_none()),
    };
    is_by_identity.then(|| a.is(b))
}

#[inline(never)]
pub(super) fn compare(frame: *mut Frame, comparison: Comparison, a: Value, b: Value) -> bool {
    let outcome = match comparison {
        Comparison::Equal => ops::equal(frame, a, b),
        Comparison::Less => ops::less(frame, a, b),
        Comparison::LessEqual => ops::less_equal(frame, a, b),
    };
    or_throw(frame, outcome)
}

#[inline(never)]
pub(super) fn concat(frame: *mut Frame, parts: &[Operand]) -> Value {
    luauc_concat(frame, pass_list(frame, parts).0)
}

#[inline(never)]
pub(super) fn interpolate(frame: *mut Frame, parts: &[Operand]) -> Value {
    luauc_interpolate(frame, pass_list(frame, parts).0)
}

#[inline(never)]
pub(super) fn new_table(
    frame: *mut Frame,
    pattern: Table,
    array_size: u32,
    field_count: u8,
    list: &[Operand],
) -> Value {
    let (fields, elements) = list.split_at(field_count.into());
    // SAFETY: as in `values`.
    let field = |index: usize| unsafe { fields[index].read(slots(frame)) };
    allocated(frame, pattern.construct(array_size as usize, fields.len(), field, values(frame, elements)))
}

#[inline(never)]
pub(super) fn copy_template(frame: *mut Frame, template: Table) -> Value {
    /// The lowering bounds the depth of templates.
    fn copy(template: Table) -> Result<Table> {
        let table = template.duplicate()?;
        for (key, value) in template.entries() {
            value.as_table().map(|inner| table.set(key, copy(inner)?)).transpose()?;
        }
        Ok(table)
    }
    allocated(frame, copy(template))
}

#[inline(never)]
pub(super) fn new_closure(frame: *mut Frame, template: Value, is_shared: bool, captures: &[Operand]) -> Value {
    // SAFETY: every frame has this slot.
    let running = unsafe { *slots(frame).add(Register::CLOSURE.0.into()) };
    let [template, running] = [template, running].map(|function| LoadedFunction(Function::at(function.address())));
    allocated(frame, template.instantiate(running, is_shared, values(frame, captures)))
}

#[cold]
pub(super) fn loop_numbers(frame: *mut Frame, bounds: [Value; 3]) -> [Value; 3] {
    std::array::from_fn(|which| or_throw(frame, ops::loop_number(bounds[which], which)))
}

#[inline(never)]
pub(super) fn start_iteration(frame: *mut Frame, triple: *mut [Value; 3]) {
    // SAFETY: the instruction names these three registers.
    unsafe { *triple = or_throw(frame, ops::start_iteration(frame, *triple)) };
}

/// Fills the loop's `count` variables, unless it has ended.
#[inline(never)]
pub(super) fn next_iteration(frame: *mut Frame, base: *mut Value, count: usize) -> bool {
    // SAFETY: the instruction names three registers and then the variables.
    unsafe {
        let (first, control) = ops::next_iteration(frame, *base.cast());
        (*base.add(2), *base.add(3)) = (control, first);
        take_results(base.add(3), count);
        !first.is_nil()
    }
}
