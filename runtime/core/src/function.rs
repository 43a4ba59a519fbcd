//! Closures, compiled and native, and what can be asked about them.

use std::borrow::Cow;
use std::cell::RefCell;

use luauc_abi::Ptr;
use luauc_abi::frame::Frame;
use luauc_abi::object::{Closure, Header, Kind};
use luauc_abi::program::NO_NAME;

use crate::global::Global;
use crate::loaded::LoadedFunction;
use crate::value::handle;
use crate::{Native, Result, Str, Table, Value, heap, native, program};

handle!(
    /// A Luau or library function with its captures.
    Function, Closure, Function
);

/// The uniform entry of a closure.
pub(crate) type Code = unsafe extern "C" fn(*mut Frame, Value, u32, Value, Value, Value) -> Value;

/// The function number of the first native function.
const FIRST_NATIVE: u32 = 1 << 30;
/// The function number of every [`LoadedFunction`].
pub(crate) const LOADED: u32 = FIRST_NATIVE - 1;

#[derive(Clone, Copy)]
pub(crate) struct NativeInfo {
    /// Empty for an anonymous one.
    pub name: &'static str,
    pub body: Native,
}

static NATIVES: Global<RefCell<Vec<NativeInfo>>> = Global::new(RefCell::new(Vec::new()));

/// The answers of `debug.info` about a function.
pub struct FunctionDescription {
    /// Empty for an anonymous function.
    pub name: Cow<'static, [u8]>,
    /// The chunk name, or `[C]`.
    pub source: Cow<'static, [u8]>,
    /// None for a library function.
    pub line: Option<u32>,
    pub parameters: u32,
    pub is_vararg: bool,
}

impl FunctionDescription {
    /// `closure` may be `nil` for a compiled function.
    pub(crate) fn of(function: u32, closure: Value) -> FunctionDescription {
        if let Some(loaded) = LoadedFunction::from_value(closure) {
            return loaded.describe();
        }
        if let Some(native) = function.checked_sub(FIRST_NATIVE) {
            let name = NATIVES.borrow()[native as usize].name.as_bytes().into();
            return FunctionDescription { name, source: b"[C]".into(), line: None, parameters: 0, is_vararg: true };
        }
        let info = program::function_info(function);
        FunctionDescription {
            name: if info.name == NO_NAME { &[] } else { program::constant_text(info.name) }.into(),
            source: program::module_text(info.module as usize).into(),
            line: Some(info.line),
            parameters: info.parameters.into(),
            is_vararg: info.is_vararg != 0,
        }
    }
}

impl Function {
    /// A new library function. Each call registers it for good, so make it once and use [`Function::with_captures`] for
    /// closures of it.
    pub fn native(name: &'static str, body: Native) -> Result<Function> {
        Function::native_with_entry(name, body, native::entry)
    }

    pub(crate) fn native_with_entry(name: &'static str, body: Native, entry: Code) -> Result<Function> {
        let natives = &mut *NATIVES.borrow_mut();
        natives.push(NativeInfo { name, body });
        Function::allocate(FIRST_NATIVE + natives.len() as u32 - 1, entry as *mut u8, 0)
    }

    /// Another closure of this library function, whose body reads `captures` with [`Function::capture`].
    pub fn with_captures(self, captures: &[Value]) -> Result<Function> {
        assert!(self.is_native());
        let closure = Function::allocate(self.number(), self.fields().code.0, captures.len())?;
        closure.captures().copy_from_slice(captures);
        Ok(closure)
    }

    pub(crate) fn compiled(function: u32, capture_count: usize) -> Result<Function> {
        Function::allocate(function, program::function_info(function).entry.0, capture_count)
    }

    pub(crate) fn allocate(function: u32, code: *mut u8, capture_count: usize) -> Result<Function> {
        let size = size_of::<Closure>() + capture_count * size_of::<Value>();
        let closure = Function::at(heap::allocate(Header::new(Kind::Closure, capture_count as u16), size)?);
        (closure.raw().function, closure.raw().code) = (function, Ptr(code));
        closure.captures().fill(Value::NIL);
        Ok(closure)
    }

    /// A closure without captures may be in read-only memory.
    #[inline(always)]
    fn fields(&self) -> &Closure {
        // SAFETY: the closure is live by the rule for handles.
        unsafe { &*self.pointer() }
    }

    #[inline(always)]
    pub(crate) fn captures<'a>(self) -> &'a mut [Value] {
        // SAFETY: the header counts the values that follow the fields. Callers keep the borrow short.
        unsafe { std::slice::from_raw_parts_mut(self.pointer().add(1).cast(), self.fields().header.extra.into()) }
    }

    /// A capture of a library function.
    #[inline]
    pub fn capture(self, index: usize) -> Value {
        assert!(self.is_native());
        self.captures()[index]
    }

    /// Changes a capture of a library function.
    #[inline]
    pub fn set_capture(self, index: usize, value: Value) {
        assert!(self.is_native());
        self.captures()[index] = value;
        heap::barrier(self.pointer().cast());
    }

    #[inline(always)]
    pub(crate) fn number(self) -> u32 {
        self.fields().function
    }

    #[inline(always)]
    pub(crate) fn code(self) -> Code {
        // SAFETY: the field is only ever set to a uniform entry.
        unsafe { std::mem::transmute::<*mut u8, Code>(self.fields().code.0) }
    }

    #[inline]
    pub fn is_native(self) -> bool {
        self.number() >= FIRST_NATIVE
    }

    #[inline]
    pub(crate) fn native_info(self) -> NativeInfo {
        debug_assert!(self.is_native());
        // SAFETY: a native function is listed under its number, and nothing changes the list during this read.
        unsafe { *(*NATIVES.as_ptr()).as_ptr().add((self.number() - FIRST_NATIVE) as usize) }
    }

    pub fn describe(self) -> FunctionDescription {
        FunctionDescription::of(self.number(), self.into())
    }

    /// The table of a Luau function's globals, if it was loaded or the program has such tables.
    pub fn environment(self) -> Option<Table> {
        let has_one = self.number() == LOADED || !self.is_native() && program::has_environments();
        if has_one { self.captures()[0].as_table() } else { None }
    }

    /// False if the function has no [`Function::environment`].
    pub fn set_environment(self, environment: Table) -> bool {
        let has_one = self.environment().is_some();
        if has_one {
            self.captures()[0] = environment.into();
            heap::barrier(self.pointer().cast());
        }
        has_one
    }
}

/// The chunk name of a function, unless it is native. `closure` may be `nil` for a compiled one.
pub(crate) fn source_of(function: u32, closure: Value) -> Option<Str> {
    if let Some(loaded) = LoadedFunction::from_value(closure) {
        return Some(loaded.source());
    }
    (function < FIRST_NATIVE).then(|| program::module_name(program::function_info(function).module as usize))
}
