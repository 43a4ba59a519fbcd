//! When to collect, how much, and the steps of one collection.

use luauc_abi::frame::Frame;

use super::{METER, block, large, mark, reserve, storage, verify};
use crate::control::{coroutine, sharing, stacks};
use crate::global::Global;
use crate::table::class;
use crate::{Value, resource, string};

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
    old_limit: usize,
    collections: usize,
    /// Memory has run out since the last collection.
    is_short: bool,
    wants_full: bool,
}

static PACE: Global<Pace> =
    Global::new(Pace { old_limit: MIN_OLD_LIMIT, collections: 0, is_short: false, wants_full: false });

pub(crate) fn start() {
    let meter = METER.get();
    meter.is_stressed = std::env::var_os("LUAUC_GC_STRESS").is_some_and(|value| value == "1");
    meter.budget = if meter.is_stressed { 0 } else { MIN_NURSERY };
    #[cfg(target_env = "musl")]
    super::malloc::keep_freed_blocks();
    reserve::replenish();
}

/// Makes the next safe point give back all that it can.
#[cold]
pub(crate) fn note_shortage() {
    PACE.get().is_short = true;
    request_full_collection();
}

/// Makes the next safe point collect fully.
#[cold]
pub(crate) fn request_full_collection() {
    PACE.get().wants_full = true;
    METER.get().budget = 0;
    METER.get().young += 1;
}

#[cold]
pub(super) fn collect_as_due(frame: *mut Frame, kept: Value) {
    let (meter, pace) = (METER.get(), PACE.get());
    let is_full = meter.old > pace.old_limit || (meter.is_stressed && pace.collections % STRESS_FULL_PERIOD == 0);
    collect(frame, kept, is_full || pace.wants_full);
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
    coroutine::current().note_newest_frame(frame);
    storage::forget_freed();
    let fixed_work = mark::mark_reachable(is_full, kept);
    if METER.get().is_stressed {
        verify::all_reachable_is_marked();
    }
    string::sweep(is_full);
    class::sweep(is_full);
    sharing::sweep(is_full);
    let (dead_resources, promoted_outside) = resource::sweep(is_full);
    let promoted = block::sweep(is_full) + large::sweep(is_full);

    let (meter, pace) = (METER.get(), PACE.get());
    meter.old = promoted + promoted_outside + if is_full { 0 } else { meter.old };
    meter.young = 0;
    pace.collections += 1;
    meter.budget = if meter.is_stressed {
        let rounds = pace.collections / STRESS_EAGER_COLLECTIONS;
        let work = meter.old + fixed_work * size_of::<Value>();
        (work / 64).saturating_mul(rounds * rounds).max(work.saturating_sub(128 << 10) / 8).min(MIN_NURSERY + work)
    } else {
        // A nursery in proportion to the work of this collection keeps the total cost linear.
        let for_survivors = promoted.saturating_mul(8).max(meter.budget / 4 * 3).min(ROOMY_NURSERY.max(meter.old / 4));
        MIN_NURSERY.max(for_survivors).max(fixed_work.saturating_mul(4 * size_of::<Value>()))
    };
    if is_full {
        pace.wants_full = false;
        if std::mem::take(&mut pace.is_short) {
            block::unmap_empty();
            #[cfg(target_env = "musl")]
            super::malloc::trim(0);
            reserve::replenish();
        }
        pace.old_limit = MIN_OLD_LIMIT.max(meter.old.saturating_mul(2));
        block::release_empty(pace.old_limit - meter.old + meter.budget + 2 * ROOMY_NURSERY);
        #[cfg(target_env = "musl")]
        super::malloc::trim(pace.old_limit.saturating_add(meter.budget + 2 * ROOMY_NURSERY));
    }
    resource::finalise(dead_resources);
}
