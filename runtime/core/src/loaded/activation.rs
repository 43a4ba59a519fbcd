//! The operations of the language, as an evaluator performs them.

use std::cell::Cell;

use luauc_abi::frame::{Frame, REGISTER_ARGUMENTS};

use super::LoadedFunction;
use super::entry::Record;
use crate::control::protect::call_uniform;
use crate::entries::{luauc_method_before_results, luauc_set_list, luauc_spread};
use crate::global::{set_results, state, transfer};
use crate::{Arithmetic, Result, Table, Value, heap, ops};

/// A running call of a [`LoadedFunction`].
///
/// Its operations may run Luau code, collect, yield and throw. Of the registers, only those that were last said to be
/// live then keep their values alive. Lists of values travel as the pending results, which last until the next call.
pub struct Activation<'a, Instruction> {
    pub(super) record: *mut Record,
    pub function: LoadedFunction,
    pub registers: &'a [Cell<Value>],
    pub constants: &'a [Value],
    pub code: &'a [Instruction],
}

impl<Instruction> Activation<'_, Instruction> {
    #[inline(always)]
    fn frame(&self) -> *mut Frame {
        self.record.cast()
    }

    /// Says which line is running, and that the first `live` registers hold values that have not died.
    #[inline(always)]
    pub fn set_position(&self, line: u32, live: usize) {
        // SAFETY: the record outlasts the activation.
        unsafe { ((*self.record).site.line, (*self.record).live) = (line, live.min(self.registers.len()) as u64) };
    }

    /// Gives back a new object, having collected if it is time to.
    #[inline]
    pub fn allocated(&self, object: impl Into<Value>) -> Value {
        let object = object.into();
        heap::safe_point(self.frame(), object);
        object
    }

    #[inline(always)]
    pub fn arithmetic(&self, operator: Arithmetic, a: Value, b: Value) -> Result<Value> {
        ops::arithmetic(self.frame(), operator, a, b)
    }

    #[inline]
    pub fn length(&self, value: Value) -> Result<Value> {
        ops::length(self.frame(), value)
    }

    #[inline]
    pub fn equal(&self, a: Value, b: Value) -> Result<bool> {
        ops::equal(self.frame(), a, b)
    }

    #[inline]
    pub fn less(&self, a: Value, b: Value) -> Result<bool> {
        ops::less(self.frame(), a, b)
    }

    #[inline]
    pub fn less_equal(&self, a: Value, b: Value) -> Result<bool> {
        ops::less_equal(self.frame(), a, b)
    }

    #[inline]
    pub fn concat(&self, parts: &[Cell<Value>]) -> Result<Value> {
        self.set_results(parts);
        ops::concat(self.frame(), parts.len()).map(|text| self.allocated(text))
    }

    #[inline(always)]
    pub fn index(&self, object: Value, key: Value) -> Result<Value> {
        ops::index(self.frame(), object, key)
    }

    #[inline]
    pub fn set_index(&self, object: Value, key: Value, value: Value) -> Result<()> {
        ops::set_index(self.frame(), object, key, value)
    }

    #[inline]
    pub fn method(&self, object: Value, name: Value) -> Result<Value> {
        ops::method(self.frame(), object, name)
    }

    /// As [`Activation::method`], but the pending results stay.
    #[inline]
    pub fn method_before_results(&self, object: Value, name: Value) -> Value {
        luauc_method_before_results(self.frame(), object, name, transfer()[0])
    }

    /// The start (0), limit (1) or step (2) of a numeric loop, as a number.
    #[inline]
    pub fn loop_number(&self, value: Value, which: usize) -> Result<Value> {
        ops::loop_number(value, which)
    }

    /// Prepares the generator, state and control of a generic loop.
    #[inline]
    pub fn start_iteration(&self, slots: &[Cell<Value>; 3]) -> Result<()> {
        let started = ops::start_iteration(self.frame(), slots.each_ref().map(Cell::get))?;
        slots.iter().zip(started).for_each(|(slot, value)| slot.set(value));
        Ok(())
    }

    /// Makes the loop's next values the pending results, or gives false at its end.
    #[inline]
    pub fn next_iteration(&self, slots: &[Cell<Value>; 3]) -> bool {
        let (first, control) = ops::next_iteration(self.frame(), slots.each_ref().map(Cell::get));
        slots[2].set(control);
        transfer()[0] = first;
        !first.is_nil()
    }

    /// Calls a value. Its results become pending, and the first is given.
    #[inline(always)]
    pub fn call(&self, callee: Value, arguments: &[Cell<Value>]) -> Value {
        for (index, argument) in arguments.iter().enumerate().skip(REGISTER_ARGUMENTS) {
            transfer()[index] = argument.get();
        }
        let in_registers = std::array::from_fn(|index| arguments.get(index).map_or(Value::NIL, Cell::get));
        transfer()[0] = call_uniform(self.frame(), callee, arguments.len() as u32, in_registers);
        transfer()[0]
    }

    /// As [`Activation::call`], with the pending results as further arguments.
    #[inline]
    pub fn call_with_results(&self, callee: Value, arguments: &[Cell<Value>]) -> Value {
        self.prepend_results(arguments);
        let in_registers = std::array::from_fn(|index| transfer()[index]);
        transfer()[0] = call_uniform(self.frame(), callee, state().result_count, in_registers);
        transfer()[0]
    }

    /// Makes `values` the pending results, and gives the first.
    #[inline]
    pub fn set_results(&self, values: &[Cell<Value>]) -> Value {
        transfer()[0] = Value::NIL;
        transfer().iter_mut().zip(values).for_each(|(result, value)| *result = value.get());
        state().result_count = values.len() as u32;
        transfer()[0]
    }

    /// What to return from [`Evaluator::run`](super::Evaluator::run) for exactly one result.
    #[inline]
    pub fn only_result(&self, value: Value) -> Value {
        state().result_count = 1;
        value
    }

    /// Puts `values` before the pending results, and gives the first of them all.
    #[inline]
    pub fn prepend_results(&self, values: &[Cell<Value>]) -> Value {
        luauc_spread(self.frame(), values.len() as u32, transfer()[0]);
        transfer().iter_mut().zip(values).for_each(|(result, value)| *result = value.get());
        transfer()[0]
    }

    /// Makes the extra arguments the pending results.
    #[inline]
    pub fn load_varargs(&self) {
        // SAFETY: the record outlasts the activation.
        let varargs = unsafe { (*self.record).varargs }.as_table();
        transfer()[0] = varargs.map_or_else(|| set_results(&[]), |table| table.with_elements(set_results));
    }

    /// Fills registers with the pending results, and then with `nil`.
    #[inline]
    pub fn take_results(&self, registers: &[Cell<Value>]) {
        let pending = &transfer()[..state().result_count as usize];
        for (index, register) in registers.iter().enumerate() {
            register.set(pending.get(index).copied().unwrap_or(Value::NIL));
        }
    }

    /// Stores the pending results in a table's array, after `before` elements.
    #[inline]
    pub fn store_results(&self, table: Table, before: u32) {
        luauc_set_list(self.frame(), table.into(), before, transfer()[0]);
    }
}
