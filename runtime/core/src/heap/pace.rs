//! When to collect, and how much of a major collection each step does.

use std::cell::Cell;

use super::{METER, is_stressed};
use crate::Value;
use crate::global::Global;

/// The nursery stays within the processor's cache for as long as little of it survives.
const MIN_NURSERY: usize = 1 << 20;
const ROOMY_NURSERY: usize = 8 << 20;
/// All of it may survive, so this bounds a minor pause.
const MAX_NURSERY: usize = 16 << 20;
/// While a major collection is under way, the nursery is sized so that about the first survives, and stays within these.
const MIN_STEP_NURSERY: usize = 512 << 10;
const MAX_STEP_NURSERY: usize = 4 << 20;
/// The length at which a list that a minor collection must go through calls for one.
const MAX_YOUNG_LIST: usize = 1 << 16;
/// With this many remembered objects, the nursery is cut to the second. Without allocation they cost nothing.
const MANY_REMEMBERED: usize = 1 << 17;
const CUT_NURSERY: usize = 4 << 20;
const MIN_OLD_LIMIT: usize = 4 << 20;
/// Up to this many old bytes, a major collection is done in one step.
const MAX_SMALL_HEAP: usize = 48 << 20;
const MIN_STEP: usize = 16 << 10;
const MAX_STEP: usize = 256 << 10;
/// A unit of work is owed for this many bytes that survive, so that a heap grows by a tenth or so while it is collected.
const PROMOTED_PER_WORK: usize = 2;
/// Likewise for bytes that are allocated, so that a major collection ends even if nothing survives.
const ALLOCATED_PER_WORK: usize = 32;
/// Under stress, a major collection starts this many collections after the last, and every other one is done in steps.
const STRESS_MAJOR_PERIOD: usize = 4;
const STRESS_BYTES_PER_WORK: usize = 256;
/// Under stress, the first collections come at every safe point, and later ones ever further apart so that programs end.
const STRESS_EAGER_COLLECTIONS: usize = 3000;

/// What a step may still do, in units of about the time that following one reference takes.
pub(crate) struct Work(usize);

impl Work {
    pub(super) const UNLIMITED: Work = Work(usize::MAX);

    #[inline(always)]
    pub fn left(&self) -> usize {
        self.0
    }

    #[inline(always)]
    pub fn spend(&mut self, units: usize) {
        self.0 = self.0.saturating_sub(units);
    }
}

/// The references that a collection traced, and that even an empty nursery would have cost.
#[derive(Clone, Copy, Default)]
pub(super) struct FixedWork {
    /// Those of the roots and of deep stacks, which cost as much however soon the next collection comes.
    pub steady: usize,
    /// Those of the other remembered objects, of which a larger nursery may bring more.
    pub scattered: usize,
}

/// What a collection found.
pub(super) struct Outcome {
    pub is_full: bool,
    pub fixed_work: FixedWork,
    /// The bytes of young objects that survived.
    pub promoted: usize,
    /// What all the old objects that hold something outside the heap count for.
    pub outside: usize,
}

struct Pace {
    nursery: Cell<usize>,
    step_nursery: Cell<usize>,
    max_young_list: Cell<usize>,
    /// The size of the old generation that calls for a major collection.
    old_limit: Cell<usize>,
    wants_major: Cell<bool>,
    /// The work that the major collection is behind with.
    debt: Cell<usize>,
    /// The size of the old generation when the major collection began, and the bytes promoted since.
    old_before: Cell<usize>,
    promoted_since: Cell<usize>,
    outside: Cell<usize>,
    collections: Cell<usize>,
    majors: Cell<usize>,
    /// The value of `collections` when the last major collection ended.
    idle_since: Cell<usize>,
}

static PACE: Global<Pace> = Global::new(Pace {
    nursery: Cell::new(MIN_NURSERY),
    step_nursery: Cell::new(MIN_STEP_NURSERY),
    max_young_list: Cell::new(MAX_YOUNG_LIST),
    old_limit: Cell::new(MIN_OLD_LIMIT),
    wants_major: Cell::new(false),
    debt: Cell::new(0),
    old_before: Cell::new(0),
    promoted_since: Cell::new(0),
    outside: Cell::new(0),
    collections: Cell::new(0),
    majors: Cell::new(0),
    idle_since: Cell::new(0),
});

pub(super) fn start() {
    METER.is_stressed.set(std::env::var_os("LUAUC_GC_STRESS").is_some_and(|value| value == "1"));
    METER.budget.set(if is_stressed() { 0 } else { MIN_NURSERY });
}

/// Makes the next safe point collect.
#[cold]
pub(super) fn collect_soon() {
    METER.budget.set(0);
    METER.young.update(|count| count.max(1));
}

/// Goes with an addition to a list that the next minor collection must go through.
#[inline(always)]
pub(crate) fn bound_young_list(len: usize) {
    if len > PACE.max_young_list.get() {
        collect_soon();
    }
}

/// Goes with an addition to the remembered objects.
#[inline(always)]
pub(super) fn bound_remembered(len: usize) {
    if len == MANY_REMEMBERED {
        METER.budget.update(|budget| budget.min(CUT_NURSERY));
    }
}

/// Makes the next safe point start a major collection, or do a full step of the one that is under way.
#[cold]
pub(crate) fn request_major_collection() {
    PACE.wants_major.set(true);
    PACE.debt.update(|debt| debt.max(MAX_STEP));
    collect_soon();
}

pub(super) fn is_major_due() -> bool {
    METER.old.get() > PACE.old_limit.get()
        || PACE.wants_major.get()
        || is_stressed() && PACE.collections.get() - PACE.idle_since.get() >= STRESS_MAJOR_PERIOD
}

pub(super) fn is_heap_small() -> bool {
    if is_stressed() { PACE.majors.get() % 2 == 1 } else { METER.old.get() <= MAX_SMALL_HEAP }
}

pub(super) fn begin_major() {
    PACE.old_before.set(METER.old.get());
    PACE.promoted_since.set(0);
    PACE.debt.set(0);
}

/// Follows the sweep. What was promoted in the meantime has not been put to the test, so it earns no room.
pub(super) fn end_major() {
    let live = METER.old.get().saturating_sub(PACE.promoted_since.get());
    PACE.old_limit.set(MIN_OLD_LIMIT.max(live.saturating_mul(2)).max(METER.old.get().saturating_add(live / 2)));
    PACE.wants_major.set(false);
    PACE.majors.update(|count| count + 1);
    PACE.idle_since.set(PACE.collections.get());
}

/// The bytes that the heap is likely to grow by before the next major collection.
pub(super) fn headroom() -> usize {
    // A heap that was collected in steps may have been at a low point, and is likely to grow as large again.
    let before = if PACE.promoted_since.get() > 0 { PACE.old_before.get() + PACE.promoted_since.get() } else { 0 };
    PACE.old_limit.get().max(before).saturating_sub(METER.old.get()) + PACE.nursery.get() + 2 * ROOMY_NURSERY
}

pub(super) fn work_of_step() -> Work {
    if is_stressed() {
        return Work(1 + (METER.old.get() + METER.young.get()) / STRESS_BYTES_PER_WORK);
    }
    let mut units = PACE.debt.get().clamp(MIN_STEP, MAX_STEP);
    // Memory comes before pauses once large allocations have outrun the collection.
    if METER.old.get().saturating_sub(PACE.old_before.get()) > PACE.old_before.get() / 4 {
        units = units.max(METER.young.get() / PROMOTED_PER_WORK);
    }
    PACE.debt.update(|debt| debt.saturating_sub(units));
    Work(units)
}

/// Follows the sweep of the young.
pub(super) fn count_survivors(outcome: &Outcome) {
    METER.old.update(|old| old + outcome.promoted + outcome.outside - PACE.outside.replace(outcome.outside));
    let owed = outcome.promoted / PROMOTED_PER_WORK + METER.young.take() / ALLOCATED_PER_WORK;
    if !outcome.is_full {
        PACE.debt.update(|debt| debt.saturating_add(owed));
        PACE.promoted_since.update(|bytes| bytes.saturating_add(outcome.promoted));
    }
    PACE.collections.update(|count| count + 1);
}

/// Sets when the next collection comes.
pub(super) fn plan_next(outcome: &Outcome, is_major_under_way: bool) {
    let (old, FixedWork { steady, scattered }) = (METER.old.get(), outcome.fixed_work);
    // A nursery in proportion to the work of this collection keeps the total cost linear.
    let survivors = if outcome.is_full { old } else { outcome.promoted };
    let for_survivors = survivors.saturating_mul(8).max(PACE.nursery.get() / 4 * 3);
    PACE.nursery.set(for_survivors.clamp(MIN_NURSERY, (old / 4).clamp(ROOMY_NURSERY, MAX_NURSERY)));
    PACE.step_nursery.update(|size| match outcome.promoted {
        bytes if bytes < MIN_STEP_NURSERY / 4 => (size * 2).min(MAX_STEP_NURSERY),
        bytes if bytes > MIN_STEP_NURSERY => (size / 2).max(MIN_STEP_NURSERY),
        _ => size,
    });
    PACE.max_young_list.set(MAX_YOUNG_LIST.max(steady / 16));
    METER.budget.set(if is_stressed() {
        let rounds = PACE.collections.get() / STRESS_EAGER_COLLECTIONS;
        let work = old + (steady + scattered) * size_of::<Value>();
        (work / 64).saturating_mul(rounds * rounds).max(work.saturating_sub(128 << 10) / 8).min(MIN_NURSERY + work)
    } else {
        let [for_steady, for_all] =
            [steady, steady + scattered].map(|count| count.saturating_mul(4 * size_of::<Value>()));
        let nursery =
            if is_major_under_way { PACE.step_nursery.get() } else { PACE.nursery.get().max(for_all.min(MAX_NURSERY)) };
        nursery.max(for_steady).max(scattered)
    });
}
