//! The closures of loaded code.

use super::code::Instruction;
use crate::function::{Code, LOADED};
use crate::{Buffer, Function, FunctionDescription, Result, Str, Table, Value, heap};

/// The captures before the function's own. `KEPT` is a table of its name, its chunk's name, and then its constants.
pub(super) const ENVIRONMENT: usize = 0;
const CODE: usize = 1;
const KEPT: usize = 2;
pub(super) const HIDDEN_CAPTURES: usize = 3;

/// The start of a function's buffer. Its instructions follow.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Signature {
    pub line: u32,
    pub parameters: u16,
    pub slot_count: u16,
    pub is_vararg: bool,
}

/// A closure of what an [`Assembler`](super::Assembler) has made.
#[derive(Clone, Copy)]
pub struct LoadedFunction(pub(super) Function);

impl From<LoadedFunction> for Value {
    #[inline]
    fn from(function: LoadedFunction) -> Value {
        function.0.into()
    }
}

impl LoadedFunction {
    pub(super) fn new(
        entry: Code,
        environment: Table,
        code: Buffer,
        kept: Table,
        capture_count: usize,
    ) -> Result<Self> {
        let function = Function::allocate(LOADED, entry as *mut u8, HIDDEN_CAPTURES + capture_count)?;
        function.captures()[..HIDDEN_CAPTURES].copy_from_slice(&[environment.into(), code.into(), kept.into()]);
        Ok(LoadedFunction(function))
    }

    #[inline]
    pub(crate) fn from_value(value: Value) -> Option<LoadedFunction> {
        value.as_function().filter(|function| function.number() == LOADED).map(LoadedFunction)
    }

    /// The hidden captures, and then the function's own.
    #[inline(always)]
    pub(super) fn all_captures(self) -> *mut Value {
        self.0.pointer().wrapping_add(1).cast()
    }

    #[inline(always)]
    fn hidden(self, index: usize) -> Value {
        // SAFETY: every loaded function has the hidden captures.
        unsafe { *self.all_captures().add(index) }
    }

    #[inline(always)]
    fn environment(self) -> Table {
        Table::at(self.hidden(ENVIRONMENT).address())
    }

    /// A closure of the same function as this one, in the environment of `running`. See
    /// [`Op::NewClosure`](super::Op::NewClosure).
    #[inline(always)]
    pub(super) fn instantiate(
        self,
        running: LoadedFunction,
        is_shared: bool,
        captures: impl ExactSizeIterator<Item = Value> + Clone,
    ) -> Result<LoadedFunction> {
        let own = |closure: LoadedFunction| &mut closure.0.captures()[HIDDEN_CAPTURES..];
        let fill = |closure| own(closure).iter_mut().zip(captures.clone()).for_each(|(place, value)| *place = value);
        if is_shared && self.environment() == running.environment() {
            if own(self)[captures.len()].is_nil() {
                own(self)[captures.len()] = Value::TRUE;
                fill(self);
                heap::barrier(self.0.pointer().cast());
            }
            if own(self).iter().zip(captures.clone()).all(|(first, value)| value.raw_equals(*first)) {
                return Ok(self);
            }
        }
        let (code, kept) = (Buffer::at(self.hidden(CODE).address()), Table::at(self.hidden(KEPT).address()));
        LoadedFunction::new(self.0.code(), running.environment(), code, kept, captures.len()).inspect(|&new| fill(new))
    }

    #[inline(always)]
    fn signature_address(self) -> *const Signature {
        Buffer::at(self.hidden(CODE).address()).pointer().wrapping_add(1).cast()
    }

    #[inline]
    pub(super) fn signature(self) -> Signature {
        // SAFETY: the assembler wrote it there.
        unsafe { *self.signature_address() }
    }

    #[inline(always)]
    pub(super) fn first_instruction(self) -> *const Instruction {
        self.signature_address().wrapping_add(1).cast()
    }

    fn kept(self, index: i64) -> Value {
        Table::at(self.hidden(KEPT).address()).get_at(index)
    }

    pub(crate) fn source(self) -> Str {
        Str::at(self.kept(2).address())
    }

    pub(crate) fn describe(self) -> FunctionDescription {
        let Signature { line, parameters, is_vararg, .. } = self.signature();
        let name = self.kept(1).as_string().map_or_else(Vec::new, |name| name.bytes().into()).into();
        let source = self.source().bytes().to_vec().into();
        FunctionDescription { name, source, line: Some(line), parameters: parameters.into(), is_vararg }
    }
}
