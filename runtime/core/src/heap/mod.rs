//! Allocation, and the interface of the collector.
//!
//! The collector is precise, non-moving, generational and incremental. Every collection deals with all young objects. A
//! major collection of the old ones is spread over many of those, unless the heap is small. Its invariants:
//!
//! - Marks are sticky. An object that survives one collection is old, and has one of the two mark bits. It is *marked*
//!   if it has the one in force. A major collection starts by putting the other in force.
//! - An old object with the `BARRIER` flag refers only to old objects, except in the entries that are logged for it. A
//!   store of a reference clears the flag and remembers the object, or logs the key if it is a large table. So a minor
//!   collection traces only the roots, the remembered objects and the logged entries.
//! - Those same records serve the marking of the old. After each collection the roots are marked, and a marked object
//!   refers strongly only to marked ones unless it waits to be traced. So marking ends as soon as none waits.
//! - At most one large table is partly traced. An entry that moves inside it is logged, or else its scan starts again.
//! - A weak reference to a young object that dies is cleared at once. One to an unmarked old object is listed, and all
//!   that are still unmarked are cleared in the step that ends the marking.
//! - Nothing is allocated from a block between the clearing of its bitmap and its sweep. Until then the set of interned
//!   strings may give out a string that is unmarked, and so marks it.
//! - Allocation never collects. It counts bytes, and the next safe point collects once the count passes a budget. The
//!   safe points are the entry of a library function and those entry points that take a frame.
//! - Dead objects are not visited: free cells are the gaps in a block's mark bitmap. The few that need finalising are
//!   on a list of their own, in [`resource`](crate::resource).
//! - Storage has one owner, which marks it and may free it early. So growing and shrinking tables make no garbage.
//! - A collection succeeds however little memory is left, and a full one follows any shortage.

mod barrier;
mod block;
mod collect;
mod large;
#[cfg(any(target_env = "musl", all(test, unix)))]
mod malloc;
mod mark;
mod pace;
mod prefetch;
mod reserve;
mod roots;
pub(crate) mod storage;
mod verify;

#[cfg(not(target_env = "musl"))]
use std::alloc::System as Malloc;
use std::cell::Cell;

use luauc_abi::Ptr;
use luauc_abi::frame::Frame;
use luauc_abi::object::{Header, MAX_SMALL_OBJECT, class_size, size_class};

pub(crate) use barrier::{add_remembered, barrier, log, log_store, storage_changed};
pub(crate) use block::for_each_cell;
pub(crate) use collect::{collect_fully, note_shortage, start};
pub(crate) use mark::{is_marked, is_old, is_partly_traced, note_lost_weakness, revive};
pub(crate) use pace::{Work, bound_young_list, request_major_collection};
pub(crate) use prefetch::{prefetch, prefetch_marks};
pub use reserve::{Allocator, ensure_room};
pub(crate) use reserve::{is_luau_thread, room_for_one};
pub use roots::Root;
pub(crate) use roots::{Tracer, stack};

#[cfg(target_env = "musl")]
use self::malloc::Malloc;
use crate::global::{Global, state};
use crate::{Result, Value};

pub(crate) struct Meter {
    /// Bytes handed out since the last collection.
    young: Cell<usize>,
    /// The value of `young` at which the next safe point collects.
    budget: Cell<usize>,
    /// Bytes that have survived a collection, and have not been swept since.
    old: Cell<usize>,
    is_stressed: Cell<bool>,
}

static METER: Global<Meter> =
    Global::new(Meter { young: Cell::new(0), budget: Cell::new(0), old: Cell::new(0), is_stressed: Cell::new(false) });

/// A new object of `size` bytes with only its header set.
#[inline(always)]
pub(crate) fn allocate<T>(header: Header, size: usize) -> Result<*mut T> {
    if size > MAX_SMALL_OBJECT {
        return large::allocate(header, size).map(|object| object.cast());
    }
    let cell = take_cell(size_class(size))?.cast::<Header>();
    // SAFETY: the cell is free and at least `size` bytes.
    unsafe { cell.write(header) };
    Ok(cell.cast())
}

#[inline(always)]
pub(crate) fn take_cell(class: usize) -> Result<*mut u8> {
    if state().cursors[class].next.0 == state().cursors[class].end.0 {
        block::refill(class)?;
    }
    let cursor = &mut state().cursors[class];
    let cell = cursor.next.0;
    cursor.next = Ptr(cell.wrapping_add(class_size(class)));
    Ok(cell)
}

#[inline(always)]
pub(crate) fn is_collection_due() -> bool {
    METER.young.get() > METER.budget.get()
}

/// Collects if it is time to. `frame` is the newest, and `kept` is a root besides.
#[inline(always)]
pub(crate) fn safe_point(frame: *mut Frame, kept: Value) {
    if is_collection_due() {
        collect::collect_as_due(frame, kept);
    }
}

/// Brings the next collection nearer, for an object that holds something outside the heap.
pub(crate) fn count_outside(bytes: usize) {
    METER.young.update(|count| count + bytes);
}

/// Whether `LUAUC_GC_STRESS` is on.
#[inline]
pub(crate) fn is_stressed() -> bool {
    METER.is_stressed.get()
}

/// The bytes of objects not yet known to be dead.
pub fn allocated_bytes() -> usize {
    let unused: usize = state().cursors.iter().map(|cursor| cursor.end.0 as usize - cursor.next.0 as usize).sum();
    (METER.old.get() + METER.young.get()).saturating_sub(unused)
}

/// A heapsort, since the standard sort would add 3 KB to every executable for each type that it sorts.
fn sort_by_address<T>(items: &mut [T], address: fn(&T) -> usize) {
    let sift_down = |heap: &mut [T], mut parent: usize| {
        while let Some(child) = (2 * parent + 1..heap.len()).take(2).max_by_key(|&child| address(&heap[child]))
            && address(&heap[child]) > address(&heap[parent])
        {
            heap.swap(parent, child);
            parent = child;
        }
    };
    (0..items.len() / 2).rev().for_each(|parent| sift_down(items, parent));
    for end in (1..items.len()).rev() {
        items.swap(0, end);
        sift_down(&mut items[..end], 0);
    }
}

#[test]
fn addresses_are_sorted() {
    for len in 0..40 {
        let mut items: Vec<usize> = (0..len).map(|index| index * 7919 % 23).collect();
        let mut expected = items.clone();
        expected.sort_unstable();
        sort_by_address(&mut items, |&item| item);
        assert_eq!(items, expected);
    }
}
