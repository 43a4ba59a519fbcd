//! The roots, and the references that each kind of object holds. Marking and verifying both trace through here.

use std::cell::{Cell, RefCell, UnsafeCell};

use luauc_abi::object::{self, Header, Kind};
use luauc_abi::state::TRANSFER_SIZE;

use crate::control::coroutine;
use crate::error::PENDING;
use crate::global::{Global, state};
use crate::{Error, Function, Result, Table, Thread, Userdata, Value, program};

/// What is done with each reference found.
pub(crate) trait Tracer {
    fn value(&mut self, value: Value);

    fn storage(&mut self, contents: *mut Value);

    /// A table with weak keys or values, whose strong references are reported as usual.
    fn weak_table(&mut self, table: Table);

    #[inline(always)]
    fn values(&mut self, values: &[Value]) {
        values.iter().for_each(|&value| self.value(value));
    }
}

/// The arguments, results and kept values of the library functions that are running. One serves all coroutines, since
/// none can yield while a library function has values here.
pub(crate) struct Stack {
    pub len: usize,
    pub values: [Value; TRANSFER_SIZE],
}

static STACK: Global<UnsafeCell<Stack>> =
    Global::new(UnsafeCell::new(Stack { len: 0, values: [Value::number(0.0); TRANSFER_SIZE] }));
static HELD: Global<RefCell<Vec<Value>>> = Global::new(RefCell::new(Vec::new()));

#[inline(always)]
pub(crate) fn stack() -> &'static mut Stack {
    // SAFETY: there is one thread, and callers keep their borrows short, as `Global` says.
    unsafe { &mut *STACK.get() }
}

impl Stack {
    /// Adds `count` places, which the caller fills before anything collects.
    #[inline(always)]
    pub fn extend(&mut self, count: usize) -> Result<&mut [Value]> {
        let start = self.len;
        let places = self.values.get_mut(start..start + count).ok_or_else(|| Error::runtime("stack overflow"))?;
        self.len = start + count;
        Ok(places)
    }
}

/// A variable that keeps its value alive for the rest of the program. It starts as `nil`.
pub struct Root(Global<Cell<Option<usize>>>);

impl Root {
    #[allow(clippy::new_without_default)]
    pub const fn new() -> Root {
        Root(Global::new(Cell::new(None)))
    }

    #[inline]
    pub fn get(&self) -> Value {
        self.0.get().map_or(Value::NIL, |index| HELD.borrow()[index])
    }

    pub fn set(&self, value: impl Into<Value>) {
        let held = &mut *HELD.borrow_mut();
        let index = self.0.get().unwrap_or(held.len());
        self.0.set(Some(index));
        held.resize(held.len().max(index + 1), Value::NIL);
        held[index] = value.into();
    }
}

pub(super) fn trace_roots(tracer: &mut impl Tracer) {
    tracer.values(program::statics());
    program::LOADED_FIELDS.borrow().iter().for_each(|&name| tracer.value(name.into()));
    tracer.values(&stack().values[..stack().len]);
    tracer.values(&HELD.borrow());
    tracer.values(&[PENDING.value.get(), PENDING.out_of_memory.get(), coroutine::current().into()]);
    state().characters.iter().for_each(|&bits| tracer.value(Value::from_bits(bits)));
}

#[inline(always)]
pub(super) fn trace_object(object: *mut Header, tracer: &mut impl Tracer) {
    // SAFETY: the object is live, and its kind tells its layout.
    match unsafe { (*object).kind } {
        kind if kind == Kind::Table as u8 => Table::at(object.cast()).trace(tracer),
        kind if kind == Kind::Closure as u8 => tracer.values(Function::at(object.cast()).captures()),
        kind if kind == Kind::Cell as u8 => {
            // SAFETY: as above.
            tracer.value(Value::from_bits(unsafe { (*object.cast::<object::Cell>()).value }));
        }
        kind if kind == Kind::Thread as u8 => Thread::at(object.cast()).trace(tracer),
        kind if kind == Kind::Userdata as u8 => {
            let userdata = Userdata::at(object.cast());
            tracer.values(&[userdata.metatable().into(), userdata.payload(), userdata.type_string().into()]);
        }
        _ => {}
    }
}
