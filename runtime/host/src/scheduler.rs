//! Runs tasks until none is left: those that were deferred, then those whose timer or stream is ready, and so on.
//!
//! An operation that may block is an attempt, which is repeated until it is done. So a waiting task can be resumed by
//! anyone at any time, and merely waits again.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::mem::ManuallyDrop;
use std::time::{Duration, Instant};

use luauc_core::{Call, Error, Function, Result, Return, Root, Status, Table, Thread, Value};
use luauc_stdlib::output;

use crate::format::Formatter;
use crate::held::{self, Held};
use crate::library::string;
use crate::system::events::{self, Interest};

pub enum Step {
    Done(Return),
    Blocked(Interest),
}

type Attempt = Box<dyn FnMut(&Call) -> Result<Step>>;
/// Counts waits in the order in which they began.
type Ticket = u64;

struct Waiter {
    thread: Held,
    attempt: Attempt,
    ticket: Ticket,
    interest: Interest,
}

/// Tasks are known by their [`Value::identity`].
struct State {
    /// Each is a list of a coroutine and its arguments.
    deferred: VecDeque<(Held, usize)>,
    waiters: BTreeMap<u64, Waiter>,
    timers: BTreeMap<(Instant, Ticket), u64>,
    /// The waiters that watch streams or children.
    watchers: BTreeMap<Ticket, u64>,
    tickets: Ticket,
    has_failed: bool,
}

thread_local! {
    // A destructor would run inside `process.exit`.
    static STATE: RefCell<ManuallyDrop<State>> = const {
        RefCell::new(ManuallyDrop::new(State {
            deferred: VecDeque::new(),
            waiters: BTreeMap::new(),
            timers: BTreeMap::new(),
            watchers: BTreeMap::new(),
            tickets: 0,
            has_failed: false,
        }))
    };
}

static PAUSE: Root = Root::new();
static RETRY: Root = Root::new();

pub fn open() -> Result<()> {
    // One `nil` is what `coroutine.resume` gets from a waiting task in Lune.
    PAUSE.set(Function::native("", |call| call.push(Value::NIL).map(|()| Return::Yield(1)))?);
    RETRY.set(Function::native("", retry)?);
    luauc_stdlib::set_runner(run);
    events::start();
    held::open()
}

/// Runs Luau code: resumes a task if it is suspended. Its error is reported, and fails the program in the end.
pub fn spawn(call: &mut Call, thread: Thread, arguments: &[Value]) -> Result<()> {
    if thread.status() != Status::Suspended {
        return Ok(());
    }
    call.push(thread)?;
    call.push_all(arguments)?;
    let results = match call.resume(thread, arguments.len()) {
        Ok(count) => count,
        Err(error) => report(call, thread, error).map(|()| 1)?,
    };
    (0..=results + arguments.len()).for_each(|_| _ = call.pop());
    Ok(())
}

pub fn defer(thread: Thread, arguments: &[Value]) -> Result<()> {
    let entry = Held::new(Table::from_values(&[&[thread.into()], arguments].concat())?)?;
    STATE.with_borrow_mut(|state| state.deferred.push_back((entry, arguments.len())));
    Ok(())
}

/// Gives the outcome of an operation, and lets other tasks run whenever it is blocked.
pub fn complete(call: &mut Call, attempt: impl FnMut(&Call) -> Result<Step> + 'static) -> Result<Return> {
    pursue(call, Box::new(attempt))
}

/// Yields, and goes on with the library function `next` once something resumes the task.
pub fn pause(call: &mut Call, next: Function) -> Result<Return> {
    call.continue_after(PAUSE.get().as_function().expect("the scheduler was opened"), next)
}

/// Abandons whatever a task is waiting for.
pub fn forget(thread: Thread) {
    STATE.with_borrow_mut(|state| state.remove(Value::from(thread).identity()));
}

fn pursue(call: &mut Call, mut attempt: Attempt) -> Result<Return> {
    loop {
        match attempt(call)? {
            Step::Done(outcome) => return Ok(outcome),
            Step::Blocked(interest) if Thread::can_yield() => {
                let thread = Held::new(Thread::current())?;
                STATE.with_borrow_mut(|state| state.add(thread, attempt, interest));
                return pause(call, RETRY.get().as_function().expect("the scheduler was opened"));
            }
            Step::Blocked(interest) => {
                output::flush();
                events::wait(&[&interest], interest.deadline.map(time_until))
                    .map_err(|error| call.error(error.to_string()))?;
            }
        }
    }
}

fn retry(call: &mut Call) -> Result<Return> {
    let waiter = STATE.with_borrow_mut(|state| state.remove(Value::from(Thread::current()).identity()));
    if !call.argument(1).is_truthy() {
        return Err(Error::with_value(call.argument(2)));
    }
    pursue(call, waiter.expect("only its end makes a task lose its wait").attempt)
}

fn run(call: &mut Call, main: Thread) -> Result<bool> {
    crate::globals::unfreeze();
    spawn(call, main, &[])?;
    loop {
        for _ in 0..STATE.with_borrow(|state| state.deferred.len()) {
            let (entry, count) = STATE.with_borrow_mut(|state| state.deferred.pop_front()).expect("it was counted");
            let entry = entry.get().as_table().expect("`defer` made it");
            let arguments: Vec<_> = (0..count).map(|index| entry.get_at(index as i64 + 2)).collect();
            spawn(call, entry.get_at(1).as_thread().expect("`defer` put it first"), &arguments)?;
        }
        let ready = STATE.with_borrow_mut(|state| state.wait()).map_err(|error| call.error(error.to_string()))?;
        let Some(ready) = ready else { return Ok(!STATE.with_borrow(|state| state.has_failed)) };
        for task in ready {
            if let Some(thread) = STATE.with_borrow(|state| state.waiters.get(&task).map(Waiter::thread)) {
                spawn(call, thread, &[])?;
            }
        }
    }
}

/// Leaves the error pushed.
fn report(call: &mut Call, thread: Thread, error: Error) -> Result<()> {
    STATE.with_borrow_mut(|state| state.has_failed = true);
    let error = call.keep(error.into_value())?;
    let text = Formatter::plain().values(call, &[error])?;
    luauc_stdlib::report_uncaught(thread, string(text)?)
}

fn time_until(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now())
}

impl Waiter {
    fn thread(&self) -> Thread {
        self.thread.get().as_thread().expect("a waiter holds its coroutine")
    }
}

impl State {
    fn add(&mut self, thread: Held, attempt: Attempt, interest: Interest) {
        self.tickets += 1;
        let (task, ticket) = (thread.get().identity(), self.tickets);
        if let Some(deadline) = interest.deadline {
            self.timers.insert((deadline, ticket), task);
        }
        if interest.has_sources() {
            self.watchers.insert(ticket, task);
        }
        self.waiters.insert(task, Waiter { thread, attempt, ticket, interest });
    }

    fn remove(&mut self, task: u64) -> Option<Waiter> {
        let waiter = self.waiters.remove(&task)?;
        waiter.interest.deadline.map(|deadline| self.timers.remove(&(deadline, waiter.ticket)));
        self.watchers.remove(&waiter.ticket);
        Some(waiter)
    }

    /// `coroutine.close` ends a task without a word to the scheduler, and nothing must be waited for on its behalf.
    fn remove_closed(&mut self) {
        loop {
            let tasks = self.timers.values().take(1).chain(self.watchers.values()).copied();
            let closed: Vec<_> = tasks.filter(|task| self.waiters[task].thread().status() == Status::Dead).collect();
            if closed.is_empty() {
                return;
            }
            closed.into_iter().for_each(|task| _ = self.remove(task));
        }
    }

    /// Sleeps until there is something to do, and gives the waiters that are ready. None if there never will be.
    fn wait(&mut self) -> std::io::Result<Option<Vec<u64>>> {
        self.remove_closed();
        if self.deferred.is_empty() && self.waiters.is_empty() {
            return Ok(None);
        }
        let first_timer = self.timers.keys().next().map(|&(deadline, _)| time_until(deadline));
        let timeout = if self.deferred.is_empty() { first_timer } else { Some(Duration::ZERO) };
        if timeout != Some(Duration::ZERO) {
            output::flush();
        }
        let interests: Vec<_> = self.watchers.values().map(|task| &self.waiters[task].interest).collect();
        let are_ready = events::wait(&interests, timeout)?;
        let watchers = self.watchers.values().zip(are_ready).filter_map(|(task, is_ready)| is_ready.then_some(task));
        let timers = self.timers.range(..=(Instant::now(), Ticket::MAX)).map(|(_, task)| task);
        Ok(Some(watchers.chain(timers).copied().collect()))
    }
}
