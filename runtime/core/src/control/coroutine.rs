//! Coroutines: their states, and switching between them. [`sharing`](super::sharing) has their stacks.

use std::cell::Cell;

use luauc_abi::frame::Frame;
use luauc_abi::object::{Header, Kind};

use super::context;
use super::frames::{Chain, StackLevel};
use super::protect::{self, CONTROL, Catch};
use super::sharing::Stack;
use crate::global::{Global, results, transfer};
use crate::heap::{self, Tracer};
use crate::value::handle;
use crate::{Error, Result, Table, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Running,
    Suspended,
    /// It has resumed another.
    Normal,
    Dead,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Running => "running",
            Status::Suspended => "suspended",
            Status::Normal => "normal",
            Status::Dead => "dead",
        }
    }
}

#[repr(C)]
pub(crate) struct ThreadObject {
    header: Header,
    status: Status,
    is_in_handler: bool,
    has_failed: bool,
    /// The nesting at which it may yield.
    base_nesting: u8,
    /// Its function until it starts, and its error once it has failed.
    value: Value,
    resumer: Option<Thread>,
    /// The levels at which it failed.
    failure: Option<Table>,
    /// These two are what it left when it last ran.
    catch: *mut Catch,
    pub(super) newest_frame: *mut Frame,
    pub(super) stack: Stack,
}

handle!(
    /// A coroutine.
    Thread, ThreadObject, Other
);

impl PartialEq for Thread {
    fn eq(&self, other: &Thread) -> bool {
        self.0 == other.0
    }
}

static CURRENT: Global<Cell<Option<Thread>>> = Global::new(Cell::new(None));

#[inline(always)]
pub(crate) fn current() -> Thread {
    CURRENT.get().expect("the runtime has started")
}

impl Thread {
    pub fn new(function: Value) -> Result<Thread> {
        let header = Header::new(Kind::Thread, 0);
        let object: *mut ThreadObject = heap::allocate(header, size_of::<ThreadObject>())?;
        let thread = ThreadObject {
            header,
            status: Status::Suspended,
            is_in_handler: false,
            has_failed: false,
            base_nesting: 0,
            value: function,
            resumer: None,
            failure: None,
            catch: std::ptr::null_mut(),
            newest_frame: std::ptr::null_mut(),
            stack: Stack::NONE,
        };
        // SAFETY: the object was just allocated with this layout.
        unsafe { object.write(thread) };
        Ok(Thread::at(object))
    }

    /// A coroutine with a large stack that it never shares, for the main chunk.
    pub fn main(function: Value) -> Result<Thread> {
        let thread = Thread::new(function)?;
        thread.take_own_stack(true).map(|()| thread)
    }

    pub fn current() -> Thread {
        current()
    }

    pub fn status(self) -> Status {
        self.raw().status
    }

    /// Whether the running coroutine may yield here.
    pub fn can_yield() -> bool {
        let thread = current().raw();
        thread.resumer.is_some() && !thread.is_in_handler && CONTROL.nesting.get() <= thread.base_nesting.into()
    }

    /// Ends a suspended or dead coroutine, and gives the error that it died of, if any.
    pub fn close(self) -> Option<Value> {
        assert!(matches!(self.status(), Status::Suspended | Status::Dead));
        self.release();
        self.raw().failure = None;
        let value = std::mem::replace(&mut self.raw().value, Value::NIL);
        std::mem::take(&mut self.raw().has_failed).then_some(value)
    }

    #[inline]
    fn release(self) {
        (self.raw().status, self.raw().newest_frame) = (Status::Dead, std::ptr::null_mut());
        self.release_stack();
    }

    /// The active calls of a coroutine that is not running, newest first; for one that failed, those at the error.
    pub fn levels(self) -> impl Iterator<Item = StackLevel> {
        let stored = self.raw().failure.into_iter().flat_map(|table| {
            let level = move |start: i64| StackLevel::from_values([1, 2, 3].map(|field| table.get_at(start + field)));
            (0..table.array_size() as i64).step_by(3).map(level)
        });
        self.chain().levels().chain(stored)
    }

    #[inline(always)]
    pub(super) fn base_nesting(self) -> u32 {
        self.raw().base_nesting.into()
    }

    pub(crate) fn is_in_handler(self) -> bool {
        self.raw().is_in_handler
    }

    /// Gives what it was before.
    pub(crate) fn set_in_handler(self, is_in_handler: bool) -> bool {
        std::mem::replace(&mut self.raw().is_in_handler, is_in_handler)
    }

    /// Keeps the levels from `frame` down, for tracebacks of the dead coroutine. Without the memory, it has none.
    pub(crate) fn record_failure(self, frame: *mut Frame) {
        let record = || {
            let table = Table::with_array(3 * Chain::in_place(frame).levels().count())?;
            let values = Chain::in_place(frame).levels().flat_map(StackLevel::to_values);
            table.with_elements_mut(|elements| elements.iter_mut().zip(values).for_each(|(to, from)| *to = from))?;
            Ok::<_, Error>(table)
        };
        self.raw().failure = record().ok();
    }

    /// Says where the running coroutine's frames start, before it is traced or left.
    #[inline]
    pub(crate) fn note_newest_frame(self, frame: *mut Frame) {
        self.raw().newest_frame = frame;
        heap::barrier(self.pointer().cast());
    }

    pub(crate) fn trace(self, tracer: &mut impl Tracer) {
        let thread = self.raw();
        tracer.values(&[thread.value, thread.resumer.into(), thread.failure.into()]);
        self.trace_stack(tracer);
    }

    /// Runs it until it yields or ends, with the pending results as its arguments, and gives the first of its own.
    #[inline(always)]
    pub(crate) fn resume(self, frame: *mut Frame, first: Value) -> Result<Value> {
        assert!(self.status() == Status::Suspended);
        if CONTROL.nesting.get() >= protect::MAX_NESTING {
            return Err(Error::runtime("C stack overflow"));
        }
        if !self.raw().stack.exists() {
            self.take_stack()?;
        }
        self.make_room()?;
        let resumer = current();
        CONTROL.nesting.update(|count| count + 1);
        (self.raw().resumer, self.raw().base_nesting) = (Some(resumer), CONTROL.nesting.get() as u8);
        resumer.raw().status = Status::Normal;
        let first = self.switch_to(frame, first);
        CONTROL.nesting.set(self.base_nesting() - 1);
        if self.raw().has_failed { Err(Error::with_value(self.raw().value)) } else { Ok(first) }
    }

    /// Leaves the running coroutine for this one, and comes back with the first of the values then passed.
    #[inline(always)]
    fn switch_to(self, frame: *mut Frame, first: Value) -> Value {
        let from = current();
        from.note_newest_frame(frame);
        from.raw().catch = CONTROL.catch.replace(self.raw().catch);
        CURRENT.set(Some(self));
        (self.raw().status, transfer()[0]) = (Status::Running, first);
        // SAFETY: the context is ready, and the coroutine that is left is a live object.
        unsafe { context::switch(&raw mut (*from.pointer()).stack.context, self.ready_context()) };
        transfer()[0]
    }
}

/// The bottom of every coroutine's stack. It has no catch, which would be the larger part of a suspended coroutine.
pub(super) extern "C" fn run_current() -> ! {
    let function = std::mem::replace(&mut current().raw().value, Value::NIL);
    let arguments = results(transfer()[0]);
    let registers = std::array::from_fn(|index| arguments.get(index).copied().unwrap_or(Value::NIL));
    finish(protect::call_uniform(std::ptr::null_mut(), function, arguments.len() as u32, registers))
}

/// Ends the running coroutine with an error that nothing in it catches.
pub(super) fn fail(error: Error) -> ! {
    (current().raw().has_failed, current().raw().value) = (true, error.into_value());
    finish(Value::NIL)
}

#[inline(never)]
fn finish(first: Value) -> ! {
    let thread = current();
    thread.release();
    let resumer = thread.raw().resumer.take().expect("a running coroutine was resumed");
    if resumer.make_room().is_err() {
        crate::program::abort("not enough memory");
    }
    resumer.switch_to(std::ptr::null_mut(), first);
    unreachable!("a dead coroutine is never resumed")
}

/// Yields the pending results from `frame`, and gives the first of those that the coroutine is resumed with.
#[inline(always)]
pub(crate) fn yield_results(frame: *mut Frame, first: Value) -> Result<Value> {
    let thread = current();
    let Some(resumer) = thread.raw().resumer.filter(|_| Thread::can_yield()) else {
        return Err(Error::runtime("attempt to yield across metamethod/C-call boundary"));
    };
    resumer.make_room()?;
    (thread.raw().status, thread.raw().resumer) = (Status::Suspended, None);
    Ok(resumer.switch_to(frame, first))
}

/// Makes the first coroutine, which resumes the others.
pub(crate) fn start() -> Result<()> {
    let thread = Thread::new(Value::NIL)?;
    thread.take_own_stack(false)?;
    thread.raw().status = Status::Running;
    CURRENT.set(Some(thread));
    Ok(())
}
