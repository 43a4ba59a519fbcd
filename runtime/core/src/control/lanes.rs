//! Lanes: the native stacks that coroutines take turns on.
//!
//! A coroutine keeps the lane that it started on, since its frames hold addresses. While there are lanes to spare it
//! has one to itself, and a switch copies nothing.

use std::cell::Cell;

use super::coroutine::Thread;
use super::stacks::{Stack, address_limit};
use crate::Result;
use crate::global::Global;

/// Enough for the deepest nesting of resumes.
const MAX_LANES: usize = 256;
/// Keeps the tops of the stacks from competing for the same lines of the processor's cache.
const STAGGER: usize = 448;

pub(super) struct Lane {
    pub stack: Stack,
    /// The coroutine whose frames are on the stack.
    pub occupant: Cell<Option<Thread>>,
    /// It is in `Lanes::free`, or is never to be.
    is_listed: Cell<bool>,
}

struct Lanes {
    shared: Vec<&'static Lane>,
    /// These had no occupant when they were listed.
    free: Vec<&'static Lane>,
    turn: usize,
}

static LANES: Global<Lanes> = Global::new(Lanes { shared: Vec::new(), free: Vec::new(), turn: 0 });

/// Stacks take no memory until they are used, but they do take addresses.
fn are_addresses_plentiful() -> bool {
    cfg!(target_pointer_width = "64") && address_limit() == libc::RLIM_INFINITY
}

impl Lane {
    /// A lane that no other coroutine is given.
    pub fn private(stack: Stack) -> &'static Lane {
        Box::leak(Box::new(Lane { stack, occupant: Cell::new(None), is_listed: Cell::new(true) }))
    }

    /// The lane for a coroutine that is about to start.
    #[inline]
    pub fn choose() -> Result<&'static Lane> {
        let lanes = LANES.get();
        while let Some(lane) = lanes.free.pop() {
            lane.is_listed.set(false);
            if lane.occupant.get().is_none() {
                return Ok(lane);
            }
        }
        let count = lanes.shared.len();
        if count == 0 || (count < MAX_LANES && lanes.turn == 0 && are_addresses_plentiful()) {
            match Stack::map() {
                Ok(stack) => {
                    let lane = Lane::private(stack.lowered(count * STAGGER % 4096));
                    lane.is_listed.set(false);
                    lanes.shared.push(lane);
                    return Ok(lane);
                }
                Err(error) if count == 0 => return Err(error),
                Err(_) => {}
            }
        }
        lanes.turn = lanes.turn % count + 1;
        Ok(lanes.shared[lanes.turn - 1])
    }

    /// Frees the lane if its occupant `is_gone`.
    pub fn vacate_if(&'static self, is_gone: impl FnOnce(Thread) -> bool) {
        if self.occupant.get().is_some_and(is_gone) {
            self.occupant.set(None);
            if !self.is_listed.replace(true) {
                LANES.get().free.push(self);
            }
        }
    }

    pub fn all_shared() -> impl Iterator<Item = &'static Lane> {
        (0..LANES.get().shared.len()).map(|index| LANES.get().shared[index])
    }
}
