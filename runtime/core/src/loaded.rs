//! Functions that are made at run time, and the frames in which an [`Evaluator`] runs them.
//!
//! Such a function is a closure like any other. Its first captures are its environment and its prototype, a table that
//! holds its instructions and constants, so the collector frees loaded code as it does everything else. Its frame has
//! a site of its own, which says the current line and how many registers are live.

use std::cell::Cell;

use luauc_abi::Ptr;
use luauc_abi::frame::{Frame, REGISTER_ARGUMENTS, Site, VARARG_SLOTS};
use luauc_abi::object::{self, Kind};

use crate::control::context::luauc_context_switch;
use crate::control::coroutine;
use crate::control::protect::{call_uniform, or_throw};
use crate::control::stacks::{self, Stack, check_depth};
use crate::entries::{luauc_method_before_results, luauc_set_list, luauc_spread};
use crate::function::{Code, LOADED};
use crate::global::{Global, copy_values, results, set_results, state, transfer};
use crate::{Arithmetic, Buffer, Error, Function, FunctionDescription, Result, Str, Table, Value, boxed, heap, ops};

/// A function that needs more registers has them in the heap, so that all frames have one small size.
const INLINE_REGISTERS: usize = 24;
/// The official limit on nested calls, and how far an `xpcall` handler may go past it.
const MAX_DEPTH: u32 = 20_000;
const HANDLER_DEPTH: u32 = MAX_DEPTH / 8;

/// The captures before the function's own.
const ENVIRONMENT: usize = 0;
const PROTOTYPE: usize = 1;
const HIDDEN_CAPTURES: usize = 2;

/// The elements of a prototype before its constants. The code is a buffer: a [`Signature`], then the instructions.
const CODE: usize = 0;
const NAME: usize = 1;
const SOURCE: usize = 2;
const FIRST_CONSTANT: usize = 3;

/// A set of instructions, and the way to run them.
pub trait Evaluator {
    type Instruction: Copy + 'static;

    /// Runs a function whose first registers hold its parameters, and gives the first of the results that it has made
    /// pending. Errors and yields pass through it, so it must own nothing that needs dropping.
    fn run(activation: Activation<'_, Self::Instruction>) -> Result<Value>;
}

#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Signature {
    pub line: u32,
    pub parameters: u16,
    /// At least as many as the parameters.
    pub registers: u16,
    pub is_vararg: bool,
    /// Whether its extra arguments need keeping.
    pub reads_varargs: bool,
}

/// All that the closures of one function have in common.
pub struct Prototype<'a, Instruction> {
    pub name: Option<Str>,
    pub source: Str,
    pub signature: Signature,
    pub capture_count: usize,
    pub code: &'a [Instruction],
    pub constants: &'a [Value],
}

/// A closure of a [`Prototype`].
#[derive(Clone, Copy)]
pub struct LoadedFunction(Function);

impl From<LoadedFunction> for Value {
    #[inline]
    fn from(function: LoadedFunction) -> Value {
        function.0.into()
    }
}

impl LoadedFunction {
    /// A first closure, whose captures are `nil`.
    pub fn new<E: Evaluator>(prototype: Prototype<E::Instruction>, environment: Table) -> Result<LoadedFunction> {
        const { assert!(align_of::<E::Instruction>() <= align_of::<Signature>()) };
        let Prototype { name, source, signature, capture_count, code, constants } = prototype;
        assert!(signature.parameters <= signature.registers);
        let buffer = Buffer::new(size_of::<Signature>() + size_of_val(code))?;
        // SAFETY: the buffer has room for both, and its bytes are aligned as a signature is.
        unsafe {
            signature_in(buffer).write(signature);
            signature_in(buffer).add(1).cast::<E::Instruction>().copy_from_nonoverlapping(code.as_ptr(), code.len());
        }
        let table = Table::from_values(&[&[buffer.into(), name.into(), source.into()], constants].concat())?;
        LoadedFunction::allocate(entry::<E>, environment, table.into(), HIDDEN_CAPTURES + capture_count)
    }

    #[inline]
    fn allocate(entry: Code, environment: Table, prototype: Value, capture_count: usize) -> Result<LoadedFunction> {
        let function = Function::allocate(LOADED, entry as *mut u8, capture_count)?;
        (function.captures()[ENVIRONMENT], function.captures()[PROTOTYPE]) = (environment.into(), prototype);
        Ok(LoadedFunction(function))
    }

    #[inline]
    pub fn from_value(value: Value) -> Option<LoadedFunction> {
        value.as_function().filter(|function| function.number() == LOADED).map(LoadedFunction)
    }

    /// Another closure of the same prototype, whose captures are `nil`.
    #[inline]
    pub fn sibling(self, environment: Table) -> Result<LoadedFunction> {
        LoadedFunction::allocate(self.0.code(), environment, self.0.captures()[PROTOTYPE], self.0.captures().len())
    }

    #[inline]
    pub fn environment(self) -> Table {
        Table::at(self.0.captures()[ENVIRONMENT].address())
    }

    #[inline]
    pub fn capture(self, index: usize) -> Value {
        self.0.captures()[HIDDEN_CAPTURES..][index]
    }

    #[inline]
    pub fn set_capture(self, index: usize, value: Value) {
        self.0.captures()[HIDDEN_CAPTURES..][index] = value;
        heap::barrier(self.0.pointer().cast());
    }

    /// The borrow must end before the closure dies.
    #[inline]
    fn prototype<'a>(self) -> &'a [Value] {
        let table = Table::at(self.0.captures()[PROTOTYPE].address());
        // SAFETY: nothing else can reach the table, so its elements never change or move.
        unsafe { &*table.with_elements(std::ptr::from_ref) }
    }

    #[inline]
    fn code(self) -> Buffer {
        Buffer::at(self.prototype()[CODE].address())
    }

    #[inline]
    fn signature(self) -> Signature {
        // SAFETY: `new` wrote it there.
        unsafe { *signature_in(self.code()) }
    }

    pub(crate) fn source(self) -> Str {
        Str::at(self.prototype()[SOURCE].address())
    }

    pub(crate) fn describe(self) -> FunctionDescription {
        let Signature { line, parameters, is_vararg, .. } = self.signature();
        let name = self.prototype()[NAME].as_string().map_or_else(Vec::new, |name| name.bytes().into());
        let source = self.source().bytes().into();
        FunctionDescription { name, source, line: Some(line), parameters: parameters.into(), is_vararg }
    }
}

#[inline]
fn signature_in(code: Buffer) -> *mut Signature {
    code.pointer().wrapping_add(1).cast()
}

/// The heap cell of a local that is both captured and reassigned.
#[derive(Clone, Copy)]
pub struct Variable(*mut object::Cell);

impl Variable {
    /// A cell, as a value that only registers and captures may hold.
    pub fn boxed(value: Value) -> Result<Value> {
        boxed::new_cell(value)
    }

    #[inline]
    pub fn from_value(value: Value) -> Option<Variable> {
        value.other(Kind::Cell).map(Variable)
    }

    #[inline]
    pub fn get(self) -> Value {
        // SAFETY: the cell is live by the rule for handles.
        Value::from_bits(unsafe { (*self.0).value })
    }

    #[inline]
    pub fn set(self, value: Value) {
        // SAFETY: the cell is live by the rule for handles.
        unsafe { (*self.0).value = value.bits() };
        heap::barrier(self.0.cast());
    }
}

/// A frame with its slots and its site. The collector sees the live registers as it does extra arguments.
#[repr(C)]
struct Record {
    frame: Frame,
    registers: Ptr<Value>,
    live: u64,
    closure: Value,
    /// A table, or `nil` if there are none.
    varargs: Value,
    /// The buffer that holds the registers, unless they are inline.
    spill: Value,
    site: Site,
    live_slots: u32,
    /// No more than the number of calls that are active in this coroutine.
    depth: u32,
}

/// The depth of a call from `parent`. Frames are small, so the stack alone would let a runaway recursion go on far
/// longer than it officially can, and hold that much more memory.
#[inline(always)]
fn checked_depth(mut parent: *mut Frame) -> Result<u32> {
    /// Past this many frames of other kinds, the count starts again.
    const MAX_GAP: u32 = 8;
    check_depth()?;
    for gap in 1..=MAX_GAP {
        // SAFETY: each frame of the chain is live and has its site set, and one with this function is a record.
        let depth = unsafe {
            let Some(frame) = parent.as_ref() else { break };
            if (*frame.site.0).function != LOADED {
                parent = frame.parent.0;
                continue;
            }
            (*parent.cast::<Record>()).depth + gap
        };
        let fits = depth <= MAX_DEPTH || (depth <= MAX_DEPTH + HANDLER_DEPTH && coroutine::current().is_in_handler());
        return if fits { Ok(depth) } else { Err(Error::runtime("stack overflow")) };
    }
    Ok(1)
}

/// The uniform entry of the functions that were made for `E`.
unsafe extern "C" fn entry<E: Evaluator>(
    parent: *mut Frame,
    this: Value,
    count: u32,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    let depth = or_throw(parent, checked_depth(parent));
    let function = LoadedFunction(Function::at(this.address()));
    let signature = function.signature();
    let (parameters, count) = (usize::from(signature.parameters), count as usize);

    let mut inline = [Value::NIL; INLINE_REGISTERS];
    let (registers, spill) = match usize::from(signature.registers) {
        ..=INLINE_REGISTERS => (&mut inline[..], Value::NIL),
        needed => {
            let spill = or_throw(parent, Buffer::new(needed * size_of::<Value>()));
            // SAFETY: the bytes of a buffer are aligned for values, and the record keeps it alive.
            let registers = unsafe { std::slice::from_raw_parts_mut(spill.pointer().add(1).cast(), needed) };
            registers.fill(Value::NIL);
            (registers, spill.into())
        }
    };
    (registers[0], registers[1], registers[2]) = (a, b, c);
    if let Some(further @ [_, ..]) = transfer().get(REGISTER_ARGUMENTS..parameters.min(count)) {
        copy_values(&mut registers[REGISTER_ARGUMENTS..][..further.len()], further);
    }
    let mut varargs = Value::NIL;
    if signature.reads_varargs && count > parameters {
        (transfer()[0], transfer()[1], transfer()[2]) = (a, b, c);
        varargs = or_throw(parent, Table::from_values(&transfer()[parameters..count])).into();
    }

    let registers = Cell::from_mut(registers).as_slice_of_cells();
    let (line, closure_slot) = (signature.line, VARARG_SLOTS);
    let mut record = Record {
        frame: Frame { parent: Ptr(parent), site: Ptr::NULL },
        registers: Ptr(registers.as_ptr().cast_mut().cast()),
        live: parameters as u64,
        closure: this,
        varargs,
        spill,
        site: Site { function: LOADED, line, caller: 0, closure_slot, flags: Site::VARARGS, live_words: 1 },
        live_slots: 0b111 << VARARG_SLOTS,
        depth,
    };
    let record = &raw mut record;
    // SAFETY: the record is the local above. `new` put instructions of this type after the signature, and the record
    // keeps them alive through the closure.
    let code = unsafe {
        (*record).frame.site = Ptr(&raw mut (*record).site);
        let len = (function.code().len() - size_of::<Signature>()) / size_of::<E::Instruction>();
        std::slice::from_raw_parts(signature_in(function.code()).add(1).cast(), len)
    };
    if !varargs.is_nil() || !spill.is_nil() {
        heap::safe_point(record.cast(), Value::NIL);
    }
    let constants = &function.prototype()[FIRST_CONSTANT..];
    or_throw(record.cast(), E::run(Activation { record, function, registers, constants, code }))
}

/// A running call of a [`LoadedFunction`].
///
/// Its operations may run Luau code, collect, yield and throw. Of the registers, only those that were last said to be
/// live then keep their values alive. Lists of values travel as the pending results, which last until the next call.
pub struct Activation<'a, Instruction> {
    record: *mut Record,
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
        ops::concat(self.frame(), results(self.set_results(parts))).map(|text| self.allocated(text))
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

    /// What to return from [`Evaluator::run`] for exactly one result.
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

/// Makes the stacks of coroutines, which must not exist yet, deep enough for the official number of nested calls.
pub fn reserve_stack() {
    /// A record, its inline registers and the evaluator's own variables, with some to spare.
    const FRAME_BYTES: usize = if cfg!(debug_assertions) { 8 << 10 } else { 768 };
    stacks::reserve((MAX_DEPTH + HANDLER_DEPTH) as usize * FRAME_BYTES);
}

/// Runs `work` on a very deep stack of its own, however little is left of the current one. Having no
/// [`Call`](crate::Call), it cannot run Luau code or collect.
pub fn on_empty_stack<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    const SIZE: usize = if cfg!(debug_assertions) { 256 << 20 } else { 48 << 20 };
    struct Detour {
        stack: Option<Stack>,
        job: Option<*mut dyn FnMut()>,
        context: *mut u8,
    }
    static DETOUR: Global<Detour> = Global::new(Detour { stack: None, job: None, context: std::ptr::null_mut() });

    unsafe extern "C" fn run_job() -> *mut u8 {
        if let Some(job) = DETOUR.get().job {
            // SAFETY: the job is a local of the call below, which is waiting for this.
            unsafe { (*job)() };
        }
        DETOUR.get().context
    }

    assert!(DETOUR.get().job.is_none(), "the stack is in use");
    let stack = DETOUR.get().stack.map_or_else(|| Stack::with_room(SIZE), Ok)?;
    let (mut work, mut outcome) = (Some(work), None);
    let mut job = || outcome = work.take().map(|work| work());
    // SAFETY: the job is forgotten before it goes out of scope. Nothing else uses the stack, and `run_job` gives back
    // the context that was saved.
    unsafe {
        let job = std::mem::transmute::<*mut (dyn FnMut() + '_), *mut dyn FnMut()>(&raw mut job);
        (DETOUR.get().stack, DETOUR.get().job) = (Some(stack), Some(job));
        luauc_context_switch(&raw mut DETOUR.get().context, run_job, stack.top());
        DETOUR.get().job = None;
    }
    outcome.expect("the job has run")
}
