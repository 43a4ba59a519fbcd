//! Collections for the sake of sockets that may have become garbage, which an idle program would otherwise keep open.

use std::time::Instant;

use crate::events::{Listener, Timer, loop_state};
use crate::scheduler;

/// The time between such collections, as a multiple of the time that the last took.
const SPACING: u32 = 20;

struct Plan {
    earliest: Option<Instant>,
    /// Unlike a task, it does not keep the program running.
    planned: Option<(Listener, Timer)>,
    is_posted: bool,
}

loop_state! {
    static PLAN: Plan = Plan { earliest: None, planned: None, is_posted: false };
}

/// Collects as soon as that keeps such collections to a small part of the program's time.
pub fn soon() {
    PLAN.with_borrow_mut(|plan| {
        if plan.planned.is_none() {
            let listener = Listener::new(|_| next_turn(), 0);
            let mut timer = Timer::at(plan.earliest.unwrap_or_else(Instant::now));
            timer.set(&listener.context());
            plan.planned = Some((listener, timer));
        }
    });
}

/// Collects once the running task has yielded. Any number of calls before that make one collection.
pub fn next_turn() {
    if PLAN.with_borrow_mut(|plan| std::mem::replace(&mut plan.is_posted, true)) {
        return;
    }
    scheduler::post(|call| {
        PLAN.with_borrow_mut(|plan| (plan.is_posted, plan.planned) = (false, None));
        let start = Instant::now();
        call.collect_garbage();
        PLAN.with_borrow_mut(|plan| plan.earliest = Some(start + start.elapsed() * SPACING));
        Ok(())
    });
}
