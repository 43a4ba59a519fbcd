//! Threads for calls that can only block, such as looking up a name.
//!
//! They start on demand, and end when they have long been idle. Work must be `Send`, and no Luau value is.

use std::collections::VecDeque;
use std::pin::Pin;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};
use std::time::Duration;
use std::{io, thread};

use super::Wakers;

const MAX_THREADS: usize = 8;
const IDLE_LIMIT: Duration = Duration::from_secs(10);
/// Enough for the C library's resolver. The usual 2 MB would count against a limit on address space.
const STACK_SIZE: usize = 512 << 10;

struct Pool {
    queue: VecDeque<Box<dyn FnOnce() + Send>>,
    threads: usize,
    idle: usize,
}

static POOL: Mutex<Pool> = Mutex::new(Pool { queue: VecDeque::new(), threads: 0, idle: 0 });
static ARRIVAL: Condvar = Condvar::new();

struct Outcome<T> {
    value: Option<T>,
    wakers: Wakers,
}

/// A future of what some work gives. If it is dropped before the work has started, that never does.
pub struct Pending<T>(Arc<Mutex<Outcome<T>>>);

/// For work that ends by itself soon: it waits its turn if all threads are busy.
pub fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<Pending<T>> {
    let (pending, work) = prepare(work);
    let mut pool = lock(&POOL);
    if pool.idle <= pool.queue.len() && pool.threads < MAX_THREADS {
        match start_thread(serve) {
            Ok(()) => pool.threads += 1,
            Err(error) if pool.threads == 0 => return Err(error),
            Err(_) => {}
        }
    }
    pool.queue.push_back(Box::new(work));
    ARRIVAL.notify_one();
    Ok(pending)
}

/// For work that may block for good, such as a read of a pipe that cannot be polled: it gets a thread of its own.
pub fn run_apart<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<Pending<T>> {
    let (pending, work) = prepare(work);
    start_thread(work).map(|()| pending)
}

fn prepare<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> (Pending<T>, impl FnOnce() + Send) {
    let outcome = Arc::new(Mutex::new(Outcome { value: None, wakers: Wakers::default() }));
    let wanted = Arc::downgrade(&outcome);
    let work = move || {
        let Some(outcome) = wanted.upgrade() else { return };
        let value = work();
        let mut outcome = lock(&outcome);
        outcome.value = Some(value);
        outcome.wakers.wake_all();
    };
    (Pending(outcome), work)
}

fn start_thread(body: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK_SIZE).spawn(body).map(drop)
}

fn serve() {
    let mut pool = lock(&POOL);
    loop {
        while let Some(work) = pool.queue.pop_front() {
            drop(pool);
            work();
            pool = lock(&POOL);
        }
        pool.idle += 1;
        let waited = ARRIVAL.wait_timeout_while(pool, IDLE_LIMIT, |pool| pool.queue.is_empty());
        pool = waited.unwrap_or_else(PoisonError::into_inner).0;
        pool.idle -= 1;
        if pool.queue.is_empty() {
            pool.threads -= 1;
            return;
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T> Pending<T> {
    /// Gives the value once. Any number of tasks may wait for it, and all are woken.
    pub fn poll_value(&self, context: &Context) -> Poll<T> {
        let mut outcome = lock(&self.0);
        outcome.value.take().map(Poll::Ready).unwrap_or_else(|| {
            outcome.wakers.add(context);
            Poll::Pending
        })
    }
}

impl<T> Future for Pending<T> {
    type Output = T;

    fn poll(self: Pin<&mut Self>, context: &mut Context) -> Poll<T> {
        self.poll_value(context)
    }
}
