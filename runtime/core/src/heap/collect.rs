//! The steps of one collection, and the phases that a major collection goes through from one to the next.

use std::cell::Cell;

use luauc_abi::frame::Frame;

use super::pace::{self, FixedWork, Outcome, Work};
use super::{METER, block, large, mark, reserve, storage, verify};
use crate::control::{coroutine, sharing, stacks};
use crate::global::Global;
use crate::table::class;
use crate::{Value, loans, resource, string};

/// How far the major collection has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Idle,
    /// Blocks are taken out of use, and their bitmaps cleared.
    Clearing,
    Marking,
    /// At the item `next` of the list that `SWEEPS[stage]` goes through.
    Sweeping {
        stage: usize,
        next: usize,
    },
}

/// Each sweeps old objects from a position on while there is work left, and tells whether it has come to the end. No
/// young object exists at the time. The first three read dead objects, so those are freed only after them.
const SWEEPS: [fn(&mut usize, &mut Work) -> bool; 6] =
    [string::sweep_old, class::sweep_old, sharing::sweep_old, large::sweep_old, block::sweep_old, release_memory];

static PHASE: Global<Cell<Phase>> = Global::new(Cell::new(Phase::Idle));
/// Memory has run out since the last collection.
static IS_SHORT: Global<Cell<bool>> = Global::new(Cell::new(false));
/// How many more safe points collect fully if this one frees little. A program that has caught the error often calls a
/// few functions before it lets go of its memory.
static RETRIES: Global<Cell<u8>> = Global::new(Cell::new(0));
const RETRIES_AFTER_SHORTAGE: u8 = 3;

pub(crate) fn start() {
    pace::start();
    #[cfg(target_env = "musl")]
    super::malloc::keep_freed_blocks();
    reserve::replenish();
}

/// Makes the next safe point give back all that it can.
#[cold]
pub(crate) fn note_shortage() {
    IS_SHORT.set(true);
    RETRIES.set(RETRIES_AFTER_SHORTAGE);
    pace::collect_soon();
}

#[cold]
pub(super) fn collect_as_due(frame: *mut Frame, kept: Value) {
    collect(frame, kept, PHASE.get() == Phase::Idle && pace::is_major_due() && pace::is_heap_small());
}

pub(crate) fn collect_fully(frame: *mut Frame) {
    collect(frame, Value::NIL, true);
}

/// Finalisers may need much stack. Without the memory for that, the collection is needed all the more.
fn collect(frame: *mut Frame, kept: Value, is_full: bool) {
    let with_room = || {
        collect_here(frame, kept, is_full || IS_SHORT.get());
        Ok(())
    };
    if stacks::with_stack_room(stacks::LIBRARY_ROOM, with_room).is_err() {
        collect_here(frame, kept, true);
    }
}

/// A minor collection with a step of any major one that is under way, or else a whole major one.
fn collect_here(frame: *mut Frame, kept: Value, is_full: bool) {
    loans::check_none_during_collection();
    coroutine::current().note_newest_frame(frame);
    storage::forget_freed();
    let was_short = is_full && IS_SHORT.take();
    let bytes_before = METER.old.get() + METER.young.get();
    let mut work = if is_full { Work::UNLIMITED } else { pace::work_of_step() };
    let is_marking = PHASE.get() == Phase::Marking;
    let fixed_work = if is_full { mark_all(kept) } else { mark::mark_young(kept, is_marking) };
    let has_marked_all = is_full || is_marking && mark::mark_old(&mut work);
    if has_marked_all {
        PHASE.set(Phase::Sweeping { stage: 0, next: 0 });
    }
    if METER.is_stressed.get() {
        verify::check_heap(PHASE.get());
    }

    string::sweep_young();
    class::sweep_young();
    sharing::sweep_young();
    let (dead_resources, outside) = resource::sweep(has_marked_all);
    let promoted = block::sweep_young() + large::sweep_young();
    let outcome = Outcome { is_full, fixed_work, promoted, outside };
    pace::count_survivors(&outcome);

    PHASE.set(advance(PHASE.get(), &mut work));
    pace::plan_next(&outcome, PHASE.get() != Phase::Idle);
    if was_short {
        block::unmap_empty();
        #[cfg(target_env = "musl")]
        super::malloc::trim(0);
        reserve::replenish();
        if RETRIES.get() > 0 && METER.old.get() > bytes_before / 8 * 7 {
            RETRIES.update(|left| left - 1);
            IS_SHORT.set(true);
            pace::collect_soon();
        }
    }
    resource::finalise(dead_resources);
}

/// Marks from scratch, whatever the phase, and so needs no record of changes.
fn mark_all(kept: Value) -> FixedWork {
    if matches!(PHASE.get(), Phase::Marking | Phase::Sweeping { .. }) {
        mark::undo();
    }
    pace::begin_major();
    block::condemn_all();
    mark::begin();
    mark::mark_all(kept)
}

/// The parts of a step that follow the sweep of the young.
fn advance(mut phase: Phase, work: &mut Work) -> Phase {
    loop {
        phase = match phase {
            Phase::Idle if pace::is_major_due() && !pace::is_heap_small() => {
                pace::begin_major();
                Phase::Clearing
            }
            Phase::Clearing if block::condemn(work) => {
                mark::begin();
                Phase::Marking
            }
            Phase::Sweeping { stage, .. } if stage == SWEEPS.len() => return Phase::Idle,
            Phase::Sweeping { stage, mut next } => match SWEEPS[stage](&mut next, work) {
                true => Phase::Sweeping { stage: stage + 1, next: 0 },
                false => return Phase::Sweeping { stage, next },
            },
            _ => return phase,
        };
    }
}

/// Gives back the memory that will not be needed before the next major collection.
#[cold]
fn release_memory(steps: &mut usize, work: &mut Work) -> bool {
    if *steps == 0 {
        pace::end_major();
    }
    *steps += 1;
    let is_done = block::release_empty(pace::headroom(), work);
    #[cfg(target_env = "musl")]
    if is_done {
        super::malloc::trim(pace::headroom().saturating_add(METER.old.get()));
    }
    is_done
}
