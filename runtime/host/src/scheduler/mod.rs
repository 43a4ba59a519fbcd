//! Runs tasks until none is left: those that were deferred, then those that the event loop has woken, and so on.
//!
//! An operation that may block is an attempt, which is repeated until it is done. So a waiting task can be resumed by
//! anyone at any time, and merely waits again. A task that ends while it waits drops its attempt, and all that this owns.

mod endings;

use std::cell::Cell;
use std::collections::{BTreeMap, VecDeque};
use std::task::{Context, Poll};

pub use endings::{EndWatch, spawn_watched};
use luauc_core::system::signals;
use luauc_core::{Call, Error, Function, Result, Return, Root, Status, Table, Thread, Value, program};

use crate::events::{self, Listener, background, loop_state};
use crate::held::{self, Held};
use crate::library::string;

type Attempt = Box<dyn FnMut(&Call, &mut Context) -> Poll<Result<Return>>>;
type Posted = Box<dyn FnOnce(&mut Call) -> Result<()>>;
/// Runs Luau code: gives the text of an uncaught error.
pub type Describe = fn(&mut Call, Value) -> Result<Vec<u8>>;
/// The [`Value::identity`] of a coroutine.
type TaskId = u64;

struct Waiter {
    thread: Held,
    attempt: Attempt,
    listener: Listener,
}

enum Work {
    /// Lets a task try again, if it still waits.
    Retry(TaskId),
    Posted(Posted),
}

struct Tasks {
    /// Each is a list of a coroutine and its arguments, with their number.
    deferred: VecDeque<(Held, usize)>,
    waiters: BTreeMap<TaskId, Waiter>,
    ready: VecDeque<Work>,
}

loop_state! {
    static TASKS: Tasks = Tasks { deferred: VecDeque::new(), waiters: BTreeMap::new(), ready: VecDeque::new() };
}

thread_local! {
    static DESCRIBE: Cell<Describe> = const { Cell::new(|_, _| Ok(Vec::new())) };
    static HAS_FAILED: Cell<bool> = const { Cell::new(false) };
    /// The task that paused last.
    static PAUSED: Cell<Option<TaskId>> = const { Cell::new(None) };
}

static PAUSE: Root = Root::new();
static RETRY: Root = Root::new();

/// A host calls this as it is installed, and then [`run`] as the program's runner.
pub fn open(globals: Table) -> Result<()> {
    PAUSE.set(Function::native("", |_| {
        PAUSED.set(Some(id_of(Thread::current())));
        Ok(Return::Yield(0))
    })?);
    RETRY.set(Function::native("", retry)?);
    coroutine_library(globals)?.set_named("close", Function::native("close", close)?)?;
    coroutine_library(globals)?.set_named("resume", Function::native("resume", resume)?)?;
    // A child that has closed its input, or a peer that has gone, must not end this process.
    signals::survive_closed_pipes();
    signals::tidy_up_on_interruption();
    held::open()
}

pub fn coroutine_library(globals: Table) -> Result<Table> {
    Ok(globals.get_named("coroutine")?.as_table().expect("the standard library is opened first"))
}

/// Runs Luau code: the main chunk and every other task. Tells whether none of them failed.
pub fn run(call: &mut Call, main: Thread, arguments: &[Value], describe: Describe) -> Result<bool> {
    DESCRIBE.set(describe);
    spawn(call, main, arguments)?;
    loop {
        for _ in 0..TASKS.with_borrow(|tasks| tasks.deferred.len()) {
            let (entry, count) = TASKS.with_borrow_mut(|tasks| tasks.deferred.pop_front()).expect("it was counted");
            let entry = entry.get().as_table().expect("`defer` made it");
            let arguments: Vec<_> = (0..count).map(|index| entry.get_at(index as i64 + 2)).collect();
            spawn(call, entry.get_at(1).as_thread().expect("`defer` put it first"), &arguments)?;
        }
        // What the tasks have woken, such as a connection with a reply to send, goes before the system is asked for more.
        events::dispatch();
        let is_idle = TASKS.with_borrow(|tasks| tasks.deferred.is_empty() && tasks.ready.is_empty());
        if is_idle && TASKS.with_borrow(|tasks| tasks.waiters.is_empty()) && background::is_idle() {
            return Ok(!HAS_FAILED.get());
        }
        turn(call, is_idle)?;
        for _ in 0..TASKS.with_borrow(|tasks| tasks.ready.len()) {
            match TASKS.with_borrow_mut(|tasks| tasks.ready.pop_front()).expect("it was counted") {
                Work::Posted(work) => work(call)?,
                Work::Retry(task) => {
                    let thread = TASKS.with_borrow(|tasks| tasks.waiters.get(&task)?.thread.get().as_thread());
                    thread.map_or(Ok(()), |thread| spawn(call, thread, &[]))?;
                }
            }
        }
    }
}

/// Runs Luau code: resumes a task if it is suspended. Its error is reported, and fails the program in the end.
pub fn spawn(call: &mut Call, thread: Thread, arguments: &[Value]) -> Result<()> {
    if thread.status() != Status::Suspended {
        return Ok(());
    }
    resume_then(call, thread, arguments, |call, result| {
        endings::note_resumed(call, thread, result);
        Ok(())
    })
}

/// The errors of the tasks that `work` runs are reported, and do not fail the program.
pub fn overlook_failures<T>(work: impl FnOnce() -> T) -> T {
    let had_failed = HAS_FAILED.get();
    let outcome = work();
    HAS_FAILED.set(had_failed);
    outcome
}

/// A coroutine for a function, with the environment of the running one.
pub fn new_task(function: Value) -> Result<Thread> {
    let thread = Thread::new(function)?;
    if program::has_environments() {
        luauc_stdlib::set_thread_environment(thread, luauc_stdlib::thread_environment())?;
    }
    Ok(thread)
}

pub fn defer(thread: Thread, arguments: &[Value]) -> Result<()> {
    let entry = Held::new(Table::from_values(&[&[thread.into()], arguments].concat())?)?;
    TASKS.with_borrow_mut(|tasks| tasks.deferred.push_back((entry, arguments.len())));
    Ok(())
}

/// Has the scheduler do some work between tasks. That is how a future in the background gets to run Luau code. The
/// work leaves nothing pushed, and its error ends the program.
pub fn post(work: impl FnOnce(&mut Call) -> Result<()> + 'static) {
    TASKS.with_borrow_mut(|tasks| tasks.ready.push_back(Work::Posted(Box::new(work))));
}

/// Gives the outcome of an operation, and lets other tasks run whenever it is pending.
pub fn complete(
    call: &mut Call,
    attempt: impl FnMut(&Call, &mut Context) -> Poll<Result<Return>> + 'static,
) -> Result<Return> {
    if !Thread::can_yield() {
        return block(call, Box::new(attempt));
    }
    let wake = |task| TASKS.with_borrow_mut(|tasks| tasks.ready.push_back(Work::Retry(task)));
    pursue(call, Box::new(attempt), Listener::new(wake, id_of(Thread::current())))
}

/// Yields, and goes on with the library function `next` once something resumes the task.
pub fn pause(call: &mut Call, next: Function) -> Result<Return> {
    call.continue_after(PAUSE.get().as_function().expect("the scheduler was opened"), next)
}

/// Gives the outcome of `resume`, and whether the task came back through [`pause`], and not by its own yield or end.
pub fn watch_pause<T>(thread: Thread, resume: impl FnOnce() -> T) -> (T, bool) {
    PAUSED.set(None);
    (resume(), PAUSED.get() == Some(id_of(thread)))
}

/// Abandons whatever a task is waiting for.
pub fn forget(thread: Thread) {
    drop(take_waiter(thread));
    endings::note_cancelled(thread);
}

/// Runs Luau code. `then` gets the first value that the task yields or returns, or none if it has failed.
fn resume_then<T>(
    call: &mut Call,
    thread: Thread,
    arguments: &[Value],
    then: impl FnOnce(&mut Call, Option<Value>) -> Result<T>,
) -> Result<T> {
    call.push(thread)?;
    call.push_all(arguments)?;
    let (count, first) = match call.resume(thread, arguments.len()) {
        Ok(count) => (count, Some(call.last(count).first().copied().unwrap_or(Value::NIL))),
        Err(error) => report(call, thread, error).map(|()| (1, None))?,
    };
    let outcome = then(call, first);
    (0..=count + arguments.len()).for_each(|_| _ = call.pop());
    outcome
}

fn id_of(thread: Thread) -> TaskId {
    Value::from(thread).identity()
}

fn take_waiter(thread: Thread) -> Option<Waiter> {
    TASKS.with_borrow_mut(|tasks| tasks.waiters.remove(&id_of(thread)))
}

fn turn(call: &Call, may_sleep: bool) -> Result<()> {
    events::collect(may_sleep).map_err(|error| call.error(format!("cannot wait for events: {error}")))?;
    events::dispatch();
    Ok(())
}

fn pursue(call: &mut Call, mut attempt: Attempt, listener: Listener) -> Result<Return> {
    if let Poll::Ready(outcome) = attempt(call, &mut listener.context()) {
        return outcome;
    }
    let waiter = Waiter { thread: Held::new(Thread::current())?, attempt, listener };
    TASKS.with_borrow_mut(|tasks| tasks.waiters.insert(id_of(Thread::current()), waiter));
    pause(call, RETRY.get().as_function().expect("the scheduler was opened"))
}

/// Where a task cannot yield, the event loop goes on, and other tasks stay in its queue.
fn block(call: &Call, mut attempt: Attempt) -> Result<Return> {
    let listener = Listener::new(|_| {}, 0);
    loop {
        if let Poll::Ready(outcome) = attempt(call, &mut listener.context()) {
            return outcome;
        }
        turn(call, true)?;
    }
}

fn retry(call: &mut Call) -> Result<Return> {
    let waiter = take_waiter(Thread::current());
    if !call.argument(1).is_truthy() {
        return Err(Error::with_value(call.argument(2)));
    }
    let waiter = waiter.expect("only its end makes a task lose its wait");
    pursue(call, waiter.attempt, waiter.listener)
}

/// `coroutine.resume`, which may be what brings a watched task to its end.
pub fn resume(call: &mut Call) -> Result<Return> {
    let (thread, outcome) = (call.thread(1)?, luauc_stdlib::coroutine::resume(call)?);
    if let Return::Pushed(count) = outcome {
        let results = call.last(count);
        let result = results[0].is_truthy().then(|| results.get(1).copied().unwrap_or(Value::NIL));
        endings::note_resumed(call, thread, result);
    }
    Ok(outcome)
}

/// `coroutine.close`, after which nothing is waited for on the task's behalf.
fn close(call: &mut Call) -> Result<Return> {
    let thread = call.thread(1)?;
    luauc_stdlib::coroutine::close(call).inspect(|_| forget(thread))
}

/// Leaves the error pushed.
fn report(call: &mut Call, thread: Thread, error: Error) -> Result<()> {
    HAS_FAILED.set(true);
    let error = call.keep(error.into_value())?;
    let text = DESCRIBE.get()(call, error)?;
    luauc_stdlib::report_uncaught(thread, string(text)?)
}
