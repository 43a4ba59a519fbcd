//! Coroutines.
//!
//! Each runs on a [`Lane`], always from its top. The one that ran there last is its occupant, and is copied out to the
//! heap only when another needs the lane.

use luauc_abi::frame::Frame;
use luauc_abi::object::{Header, Kind};

use super::context::{self, luauc_context_switch};
use super::frames::{Chain, StackLevel};
use super::lanes::Lane;
use super::protect::{self, CONTROL, Catch, Catcher};
use super::stacks::{self, Stack};
use crate::global::{Global, results, transfer};
use crate::heap::{self, Tracer, storage};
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
    base_nesting: u32,
    /// Its function until it starts, and its error once it has failed.
    value: Value,
    /// Where it runs, once it has started.
    lane: Option<&'static Lane>,
    resumer: Option<Thread>,
    /// The levels at which it failed.
    failure: Option<Table>,
    /// These three are what it left when it last ran. A null context has not started.
    context: *mut u8,
    catch: *mut Catch,
    newest_frame: *mut Frame,
    /// Storage that holds, at its start, the used part of its lane while another coroutine occupies that.
    saved: *mut Value,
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

static CURRENT: Global<Option<Thread>> = Global::new(None);

/// More than a switch pushes below the frame that prepares it.
const SWITCH_DEPTH: usize = 384;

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
            lane: None,
            is_in_handler: false,
            has_failed: false,
            base_nesting: 0,
            value: function,
            resumer: None,
            failure: None,
            context: std::ptr::null_mut(),
            catch: std::ptr::null_mut(),
            newest_frame: std::ptr::null_mut(),
            saved: std::ptr::null_mut(),
        };
        // SAFETY: the object was just allocated with this layout.
        unsafe { object.write(thread) };
        Ok(Thread::at(object))
    }

    /// A coroutine with a stack of its own that is never freed, for the main chunk.
    pub fn main(function: Value) -> Result<Thread> {
        let stack = Stack::map()?;
        Thread::new(function).inspect(|thread| thread.raw().lane = Some(Lane::private(stack)))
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
        thread.resumer.is_some() && !thread.is_in_handler && CONTROL.get().nesting <= thread.base_nesting
    }

    /// Ends a suspended or dead coroutine, and gives the error that it died of, if any.
    pub fn close(self) -> Option<Value> {
        assert!(matches!(self.status(), Status::Suspended | Status::Dead));
        self.release();
        self.raw().failure = None;
        let value = std::mem::replace(&mut self.raw().value, Value::NIL);
        std::mem::take(&mut self.raw().has_failed).then_some(value)
    }

    fn release(self) {
        let thread = self.raw();
        (thread.status, thread.newest_frame) = (Status::Dead, std::ptr::null_mut());
        if !thread.saved.is_null() {
            storage::free(std::mem::replace(&mut thread.saved, std::ptr::null_mut()));
        }
        thread.lane.inspect(|lane| lane.vacate_if(|occupant| occupant == self));
    }

    /// The active calls of a coroutine that is not running, newest first; for one that failed, those at the error.
    pub fn levels(self) -> impl Iterator<Item = StackLevel> {
        let stored = self.raw().failure.into_iter().flat_map(|table| {
            let level = move |start: i64| StackLevel::from_values([1, 2, 3].map(|field| table.get_at(start + field)));
            (0..table.with_elements(<[Value]>::len) as i64).step_by(3).map(level)
        });
        self.chain().levels().chain(stored)
    }

    fn chain(self) -> Chain {
        let thread = self.raw();
        if thread.newest_frame.is_null() || self.lane().occupant.get() == Some(self) {
            return Chain::in_place(thread.newest_frame);
        }
        Chain::copied(thread.newest_frame, self.stack(), thread.saved.wrapping_byte_add(self.used_bytes()).cast())
    }

    fn used_bytes(self) -> usize {
        self.stack().top() as usize - self.raw().context as usize
    }

    #[inline(always)]
    fn lane(self) -> &'static Lane {
        self.raw().lane.expect("the coroutine has started")
    }

    #[inline(always)]
    pub(super) fn stack(self) -> Stack {
        self.lane().stack
    }

    #[inline(always)]
    pub(super) fn enforce_limit(self) {
        self.stack().enforce_limit(self.raw().is_in_handler);
    }

    pub(crate) fn is_in_handler(self) -> bool {
        self.raw().is_in_handler
    }

    /// Gives what it was before.
    pub(crate) fn set_in_handler(self, is_in_handler: bool) -> bool {
        self.stack().enforce_limit(is_in_handler);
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
        if !thread.saved.is_null() {
            tracer.storage(thread.saved);
        }
        self.chain().trace(tracer);
    }

    /// Runs it until it yields or ends, with the pending results as its arguments, and gives the first of its own.
    #[inline(always)]
    pub(crate) fn resume(self, frame: *mut Frame, first: Value) -> Result<Value> {
        assert!(self.status() == Status::Suspended);
        if CONTROL.get().nesting >= protect::MAX_NESTING {
            return Err(Error::runtime("C stack overflow"));
        }
        if self.raw().lane.is_none() {
            self.raw().lane = Some(Lane::choose()?);
        }
        protect::nested(|| {
            let resumer = current();
            self.make_room()?;
            (self.raw().resumer, self.raw().base_nesting) = (Some(resumer), CONTROL.get().nesting);
            resumer.raw().status = Status::Normal;
            let first = self.switch_to(frame, first);
            if self.raw().has_failed { Err(Error::with_value(self.raw().value)) } else { Ok(first) }
        })
    }

    /// Makes sure that the occupant can be copied out, if a switch to this coroutine needs that.
    #[inline(always)]
    fn make_room(self) -> Result<()> {
        match self.lane().occupant.get() {
            Some(occupant) if occupant != self => occupant.reserve_saved(),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn reserve_saved(self) -> Result<()> {
        let thread = self.raw();
        if thread.status == Status::Running {
            let here = 0u8;
            thread.context = (&raw const here).cast_mut().wrapping_sub(SWITCH_DEPTH);
        }
        let words = self.used_bytes().div_ceil(size_of::<Value>());
        if thread.saved.is_null() || !(words..words * 4).contains(&storage::words(thread.saved)) {
            let old = std::mem::replace(&mut thread.saved, storage::allocate(words)?);
            if !old.is_null() {
                storage::free(old);
            }
            heap::barrier(self.pointer().cast());
        }
        Ok(())
    }

    /// Leaves the running coroutine for this one, and comes back with the first of the values then passed.
    #[inline(always)]
    fn switch_to(self, frame: *mut Frame, first: Value) -> Value {
        let from = current();
        from.note_newest_frame(frame);
        from.raw().catch = std::mem::replace(&mut CONTROL.get().catch, self.raw().catch);
        (self.raw().status, *CURRENT.get(), transfer()[0]) = (Status::Running, Some(self), first);
        self.enforce_limit();
        // SAFETY: `enter_current` gives a context whose stack it has put back in place.
        unsafe { luauc_context_switch(&raw mut (*from.pointer()).context, enter_current, stacks::spare_top()) };
        transfer()[0]
    }
}

/// Runs on the spare stack, in the middle of a switch. Puts the current coroutine's stack in place.
unsafe extern "C" fn enter_current() -> *mut u8 {
    let next = current();
    let context = next.raw().context;
    // SAFETY: nothing runs on the lane now. `make_room` has sized the occupant's storage, and a coroutine that
    // has started and is not the occupant was copied out here.
    unsafe {
        if next.lane().occupant.get() != Some(next) {
            if let Some(occupant) = next.lane().occupant.replace(Some(next)) {
                assert!(occupant.used_bytes() <= storage::words(occupant.raw().saved) * size_of::<Value>());
                occupant.raw().context.copy_to_nonoverlapping(occupant.raw().saved.cast(), occupant.used_bytes());
            }
            if !context.is_null() {
                context.copy_from_nonoverlapping(next.raw().saved.cast(), next.used_bytes());
            }
        }
        if context.is_null() { context::fresh(next.stack().top(), run_current) } else { context }
    }
}

/// The bottom of every coroutine's stack.
extern "C" fn run_current() -> ! {
    let thread = current();
    let outcome = protect::protect(Catcher::Coroutine, || {
        let function = std::mem::replace(&mut thread.raw().value, Value::NIL);
        let arguments = results(transfer()[0]);
        let registers = std::array::from_fn(|index| arguments.get(index).copied().unwrap_or(Value::NIL));
        protect::call_uniform(std::ptr::null_mut(), function, arguments.len() as u32, registers)
    });
    let first = outcome.unwrap_or_else(|error| {
        (thread.raw().has_failed, thread.raw().value) = (true, error.into_value());
        Value::NIL
    });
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

/// Makes the process's own stack the first coroutine, which resumes the others.
pub(crate) fn start() -> Result<()> {
    let thread = Thread::new(Value::NIL)?;
    (thread.raw().status, thread.raw().lane) = (Status::Running, Some(Lane::private(Stack::of_process())));
    thread.lane().occupant.set(Some(thread));
    *CURRENT.get() = Some(thread);
    Ok(())
}

/// Forgets the occupants that the collector has just left unmarked.
pub(crate) fn sweep() {
    Lane::all_shared().for_each(|lane| lane.vacate_if(|occupant| !heap::is_marked(occupant.pointer().cast())));
}
