//! When to collect, how much, and the steps of one collection.

use std::cell::Cell;

use luauc_abi::frame::Frame;

use super::{METER, block, large, mark, reserve, storage, verify};
use crate::control::{coroutine, sharing, stacks};
use crate::global::Global;
use crate::table::class;
use crate::{Value, loans, resource, string};

/// The nursery stays within the processor's cache for as long as little of it survives.
const MIN_NURSERY: usize = 1 << 20;
const ROOMY_NURSERY: usize = 8 << 20;
const MIN_OLD_LIMIT: usize = 4 << 20;
/// Under stress, one collection in this many is full.
const STRESS_FULL_PERIOD: usize = 8;
/// Under stress, the first collections come at every safe point, and later ones ever further apart so that programs end.
const STRESS_EAGER_COLLECTIONS: usize = 3000;

struct Pace {
    /// The size of the old generation that calls for a full collection.
    old_limit: Cell<usize>,
    collections: Cell<usize>,
    /// Memory has run out since the last collection.
    is_short: Cell<bool>,
    wants_full: Cell<bool>,
}

static PACE: Global<Pace> = Global::new(Pace {
    old_limit: Cell::new(MIN_OLD_LIMIT),
    collections: Cell::new(0),
    is_short: Cell::new(false),
    wants_full: Cell::new(false),
});

pub(crate) fn start() {
    METER.is_stressed.set(std::env::var_os("LUAUC_GC_STRESS").is_some_and(|value| value == "1"));
    METER.budget.set(if METER.is_stressed.get() { 0 } else { MIN_NURSERY });
    #[cfg(target_env = "musl")]
    super::malloc::keep_freed_blocks();
    reserve::replenish();
}

/// Makes the next safe point give back all that it can.
#[cold]
pub(crate) fn note_shortage() {
    PACE.is_short.set(true);
    request_full_collection();
}

/// Makes the next safe point collect fully.
#[cold]
pub(crate) fn request_full_collection() {
    PACE.wants_full.set(true);
    METER.budget.set(0);
    METER.young.update(|count| count + 1);
}

#[cold]
pub(super) fn collect_as_due(frame: *mut Frame, kept: Value) {
    let is_full = METER.old.get() > PACE.old_limit.get()
        || (METER.is_stressed.get() && PACE.collections.get().is_multiple_of(STRESS_FULL_PERIOD));
    collect(frame, kept, is_full || PACE.wants_full.get());
}

pub(crate) fn collect_fully(frame: *mut Frame) {
    collect(frame, Value::NIL, true);
}

/// Finalisers may need much stack. Without the memory for that, the collection is needed all the more.
fn collect(frame: *mut Frame, kept: Value, is_full: bool) {
    let with_room = || {
        collect_here(frame, kept, is_full);
        Ok(())
    };
    if stacks::with_stack_room(stacks::LIBRARY_ROOM, with_room).is_err() {
        collect_here(frame, kept, true);
    }
}

fn collect_here(frame: *mut Frame, kept: Value, is_full: bool) {
    loans::check_none_during_collection();
    coroutine::current().note_newest_frame(frame);
    storage::forget_freed();
    let fixed_work = mark::mark_reachable(is_full, kept);
    if METER.is_stressed.get() {
        verify::all_reachable_is_marked();
    }
    string::sweep(is_full);
    class::sweep(is_full);
    sharing::sweep(is_full);
    let (dead_resources, promoted_outside) = resource::sweep(is_full);
    let promoted = block::sweep(is_full) + large::sweep(is_full);

    METER.old.set(promoted + promoted_outside + if is_full { 0 } else { METER.old.get() });
    METER.young.set(0);
    PACE.collections.update(|count| count + 1);
    let budget = if METER.is_stressed.get() {
        let rounds = PACE.collections.get() / STRESS_EAGER_COLLECTIONS;
        let work = METER.old.get() + fixed_work * size_of::<Value>();
        (work / 64).saturating_mul(rounds * rounds).max(work.saturating_sub(128 << 10) / 8).min(MIN_NURSERY + work)
    } else {
        // A nursery in proportion to the work of this collection keeps the total cost linear.
        let for_survivors =
            promoted.saturating_mul(8).max(METER.budget.get() / 4 * 3).min(ROOMY_NURSERY.max(METER.old.get() / 4));
        MIN_NURSERY.max(for_survivors).max(fixed_work.saturating_mul(4 * size_of::<Value>()))
    };
    METER.budget.set(budget);
    if is_full {
        PACE.wants_full.set(false);
        if PACE.is_short.take() {
            block::unmap_empty();
            #[cfg(target_env = "musl")]
            super::malloc::trim(0);
            reserve::replenish();
        }
        PACE.old_limit.set(MIN_OLD_LIMIT.max(METER.old.get().saturating_mul(2)));
        block::release_empty(PACE.old_limit.get() - METER.old.get() + METER.budget.get() + 2 * ROOMY_NURSERY);
        #[cfg(target_env = "musl")]
        super::malloc::trim(PACE.old_limit.get().saturating_add(METER.budget.get() + 2 * ROOMY_NURSERY));
    }
    resource::finalise(dead_resources);
}
