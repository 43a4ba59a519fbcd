//! The heap objects of loaded code: closures, their prototypes, and the cells that they capture.

use luauc_abi::object::{self, Kind};

use super::Evaluator;
use super::entry::entry;
use crate::function::{Code, LOADED};
use crate::{Buffer, Function, FunctionDescription, Result, Str, Table, Value, boxed, heap};

/// The captures before the function's own.
const ENVIRONMENT: usize = 0;
const PROTOTYPE: usize = 1;
const HIDDEN_CAPTURES: usize = 2;

/// The elements of a prototype before its constants. The code is a buffer: a [`Signature`], then the instructions.
const CODE: usize = 0;
const NAME: usize = 1;
const SOURCE: usize = 2;
const FIRST_CONSTANT: usize = 3;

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
pub struct LoadedFunction(pub(super) Function);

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
    pub(super) fn signature(self) -> Signature {
        // SAFETY: `new` wrote it there.
        unsafe { *signature_in(self.code()) }
    }

    /// The borrow must end before the closure dies.
    #[inline]
    pub(super) fn constants<'a>(self) -> &'a [Value] {
        &self.prototype()[FIRST_CONSTANT..]
    }

    /// # Safety
    ///
    /// It was made for `E`, and the borrow ends before it dies.
    #[inline]
    pub(super) unsafe fn instructions<'a, E: Evaluator>(self) -> &'a [E::Instruction] {
        let len = (self.code().len() - size_of::<Signature>()) / size_of::<E::Instruction>();
        // SAFETY: `new` put instructions of this type after the signature.
        unsafe { std::slice::from_raw_parts(signature_in(self.code()).add(1).cast(), len) }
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
