//! Wakers, and the queue of those that have been called.

use std::collections::BTreeSet;
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::task::{Context, Wake, Waker};
use std::time::Duration;

use super::loop_state;

/// What a waker points to.
struct Flag {
    slot: usize,
    is_queued: AtomicBool,
}

struct Queue {
    woken: Vec<Arc<Flag>>,
    /// The loop's thread is asleep, or about to be, and nobody has interrupted it yet.
    is_asleep: bool,
}

static QUEUE: Mutex<Queue> = Mutex::new(Queue { woken: Vec::new(), is_asleep: false });
/// These end a sleep: the first before there is a poller, and the second after.
static ARRIVAL: Condvar = Condvar::new();
pub(super) static INTERRUPTER: OnceLock<mio::Waker> = OnceLock::new();

/// A function and its argument.
type Action = (fn(u64), u64);

struct Slots {
    actions: Vec<Option<Action>>,
    /// The slots and wakers of dropped listeners. Reuse bounds how many stale wakers a silent source can gather.
    free: Vec<(usize, Waker)>,
}

loop_state! {
    static SLOTS: Slots = Slots { actions: Vec::new(), free: Vec::new() };
}

fn queue() -> MutexGuard<'static, Queue> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Wake for Flag {
    fn wake(self: Arc<Flag>) {
        if self.is_queued.swap(true, Ordering::AcqRel) {
            return;
        }
        let mut queue = queue();
        queue.woken.push(self);
        if mem::take(&mut queue.is_asleep) {
            match INTERRUPTER.get() {
                // This fails only if the poller is broken, which its own thread reports.
                Some(interrupter) => _ = interrupter.wake(),
                None => ARRIVAL.notify_one(),
            }
        }
    }
}

/// A waker, and what [`dispatch`] does once it has been called. Dropping it cancels that.
pub struct Listener {
    slot: usize,
    waker: Waker,
}

impl Listener {
    pub fn new(action: fn(u64), argument: u64) -> Listener {
        SLOTS.with_borrow_mut(|slots| {
            let (slot, waker) = slots.free.pop().unwrap_or_else(|| {
                let slot = slots.actions.len();
                slots.actions.push(None);
                (slot, Arc::new(Flag { slot, is_queued: AtomicBool::new(false) }).into())
            });
            slots.actions[slot] = Some((action, argument));
            Listener { slot, waker }
        })
    }

    pub fn context(&self) -> Context<'_> {
        Context::from_waker(&self.waker)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        SLOTS.with_borrow_mut(|slots| {
            slots.actions[self.slot] = None;
            slots.free.push((self.slot, mem::replace(&mut self.waker, Waker::noop().clone())));
        });
    }
}

/// Runs the action of each listener that has been woken so far, in that order.
pub fn dispatch() {
    let mut woken = mem::take(&mut queue().woken);
    for flag in woken.drain(..) {
        flag.is_queued.swap(false, Ordering::AcqRel);
        if let Some((action, argument)) = SLOTS.with_borrow(|slots| slots.actions[flag.slot]) {
            action(argument);
        }
    }
    let mut queue = queue();
    if queue.woken.is_empty() {
        queue.woken = woken;
    }
}

pub(super) fn is_any_woken() -> bool {
    !queue().woken.is_empty()
}

/// Sleeps without a poller, until the time is up or a waker is called.
pub(super) fn sleep(timeout: Duration) {
    let mut queue = queue();
    if !timeout.is_zero() && queue.woken.is_empty() {
        queue.is_asleep = true;
        ARRIVAL.wait_timeout(queue, timeout).unwrap_or_else(PoisonError::into_inner).0.is_asleep = false;
    }
}

/// Lets a waker on another thread interrupt `sleep`, which is given no time if one has been called already.
pub(super) fn interruptibly<T>(timeout: Duration, sleep: impl FnOnce(Duration) -> T) -> T {
    let may_sleep = !timeout.is_zero() && {
        let mut queue = queue();
        queue.is_asleep = queue.woken.is_empty();
        queue.is_asleep
    };
    if !may_sleep {
        return sleep(Duration::ZERO);
    }
    let outcome = sleep(timeout);
    queue().is_asleep = false;
    outcome
}

/// All who wait for one thing, in the order in which they came.
#[derive(Default)]
pub struct Wakers(Vec<Waker>);

impl Wakers {
    pub fn add(&mut self, context: &Context) {
        let waker = context.waker();
        if self.0.last().is_some_and(|last| last.will_wake(waker)) {
            return;
        }
        // Dropping repeats only when the list is full keeps the cost of adding constant on average.
        if self.0.len() == self.0.capacity() {
            let mut seen = BTreeSet::new();
            self.0.retain(|waker| seen.insert(waker.data()));
            self.0.reserve(self.0.len());
        }
        self.0.push(waker.clone());
    }

    pub fn wake_all(&mut self) {
        self.0.drain(..).for_each(Waker::wake);
    }
}
