//! Timers. Those that are due at the same moment fire in the order in which they were set.

use std::collections::BTreeMap;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use super::loop_state;

struct Timers {
    /// By deadline and serial number.
    pending: BTreeMap<(Instant, u64), Waker>,
    count: u64,
}

loop_state! {
    static TIMERS: Timers = Timers { pending: BTreeMap::new(), count: 0 };
}

/// A future that is ready from its deadline on.
pub struct Timer {
    deadline: Instant,
    /// Its serial number, while it is set.
    serial: Option<u64>,
}

impl Timer {
    pub fn at(deadline: Instant) -> Timer {
        Timer { deadline, serial: None }
    }

    pub fn after(time: Duration) -> Timer {
        Timer::at(Instant::now() + time)
    }

    pub fn deadline(&self) -> Instant {
        self.deadline
    }

    /// Wakes the caller at the deadline, or on the loop's next turn if that has passed.
    pub fn set(&mut self, context: &Context) {
        self.cancel();
        self.serial = Some(insert(self.deadline, context));
    }

    pub fn poll_due(&mut self, context: &Context) -> Poll<()> {
        if Instant::now() >= self.deadline {
            return Poll::Ready(());
        }
        self.set(context);
        Poll::Pending
    }

    fn cancel(&mut self) {
        if let Some(serial) = self.serial.take() {
            TIMERS.with_borrow_mut(|timers| timers.pending.remove(&(self.deadline, serial)));
        }
    }
}

impl Future for Timer {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<()> {
        self.poll_due(context)
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// A timer that cannot be cancelled, for short times.
pub fn wake_at(deadline: Instant, context: &Context) {
    insert(deadline, context);
}

fn insert(deadline: Instant, context: &Context) -> u64 {
    TIMERS.with_borrow_mut(|timers| {
        let serial = timers.count;
        timers.count += 1;
        timers.pending.insert((deadline, serial), context.waker().clone());
        serial
    })
}

pub(super) fn time_to_first() -> Option<Duration> {
    let first = TIMERS.with_borrow(|timers| timers.pending.first_key_value().map(|(&(deadline, _), _)| deadline));
    first.map(|deadline| deadline.saturating_duration_since(Instant::now()))
}

pub(super) fn wake_due() {
    TIMERS.with_borrow_mut(|timers| {
        if timers.pending.is_empty() {
            return;
        }
        let now = Instant::now();
        while let Some(first) = timers.pending.first_entry().filter(|first| first.key().0 <= now) {
            first.remove().wake();
        }
    });
}
