//! The write barrier, and its records of where old objects have changed since the last collection.
//!
//! A small object is remembered as a whole, and so are large tables up to an allowance for each collection. Any other
//! keeps its `BARRIER` flag, so that every store of a reference comes here and its key is logged. Keys stay valid however
//! the table is resized. Once a table has had so many stores that tracing all of it costs little for each, it too is
//! remembered as a whole, and stores to it are inline again.
//!
//! For a huge array, compiled code makes no call. It adds the store to a buffer, which is gone through when it is full
//! and before each collection.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use luauc_abi::object::{Header, flag};
use luauc_abi::state::StoreBuffer;

use super::mark::is_unmarked;
use super::{bound_young_list, is_stressed, note_shortage, pace};
use crate::global::{Global, state};
use crate::{Table, Value};

/// The places in a table from which it is large.
const LARGE_TABLE: usize = 256;
const LARGE_TABLE_UNDER_STRESS: usize = 8;
/// A large table is remembered as a whole after one store for this many places.
const PLACES_PER_STORE: usize = 8;
/// The places of large tables that are remembered as a whole at their first store. They take a millisecond or so to trace.
const ALLOWANCE: usize = 128 << 10;
/// The buffered stores to consecutive indices that are logged as one.
const MIN_RANGE: usize = 16;
const COUNTERS: usize = 4096;

pub(super) struct Changes {
    pub objects: Vec<*mut Header>,
    /// A `nil` key stands for the table's storage, which has been replaced.
    pub entries: Vec<(Table, Value)>,
    /// Indices, from 1, that have been stored to one after another.
    pub ranges: Vec<(Table, Range<usize>)>,
}

pub(super) static CHANGES: Global<RefCell<Changes>> =
    Global::new(RefCell::new(Changes { objects: Vec::new(), entries: Vec::new(), ranges: Vec::new() }));
/// The stores to large tables since the last collection, by a hash of the table. Sharing a counter does no harm.
static STORES: Global<[Cell<u32>; COUNTERS]> = Global::new([const { Cell::new(0) }; COUNTERS]);
static ALLOWANCE_LEFT: Global<Cell<usize>> = Global::new(Cell::new(0));
static HAS_COUNTED: Global<Cell<bool>> = Global::new(Cell::new(false));

/// Whether a table is changed entry by entry, and marked piece by piece.
#[inline(always)]
pub(super) fn is_large(table: Table) -> bool {
    let places = table.place_count();
    places >= LARGE_TABLE_UNDER_STRESS && (places >= LARGE_TABLE || is_stressed())
}

/// Goes with every store of a reference into an object that may be old.
#[inline(always)]
pub(crate) fn barrier(object: *mut Header) {
    // SAFETY: the object is live.
    if unsafe { (*object).flags } & flag::BARRIER != 0 {
        remember(object);
    }
}

#[inline(never)]
fn remember(object: *mut Header) {
    // SAFETY: the object is live, and in the heap since permanent objects have no barrier flag.
    unsafe { (*object).flags &= !flag::BARRIER };
    add_remembered(object);
}

/// The half of the barrier that is left when the caller clears the flag.
#[inline]
pub(crate) fn add_remembered(object: *mut Header) {
    let objects = &mut CHANGES.borrow_mut().objects;
    push(objects, object);
    pace::bound_remembered(objects.len());
}

#[inline(always)]
fn push<T>(list: &mut Vec<T>, change: T) {
    match list.try_reserve(1) {
        Ok(()) => list.push(change),
        // A full collection needs no record of changes.
        Err(_) => note_shortage(),
    }
}

/// Notes a store to a table that has the `BARRIER` flag. False if the table must be remembered as a whole instead.
#[inline(always)]
pub(crate) fn log_store(table: Table, key: Value, value: Value) -> bool {
    if !is_large(table) {
        return false;
    }
    if state().stores.count == StoreBuffer::SIZE as u64 {
        flush_stores();
    }
    let places = table.place_count();
    if let Some(left) = ALLOWANCE_LEFT.get().checked_sub(places) {
        ALLOWANCE_LEFT.set(left);
        return false;
    }
    let needs_entry = is_unmarked(value) || is_unmarked(key);
    // Only the array has inline stores to gain from losing the flag.
    if (needs_entry || table.is_in_array(key)) && !count_stores(table, places, 1) {
        return false;
    }
    if needs_entry {
        log(table, key);
    }
    true
}

/// False once the table has had too many stores for so many places.
#[inline(always)]
fn count_stores(table: Table, places: usize, count: usize) -> bool {
    let hash = (table.pointer() as usize as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let stores = &STORES[(hash >> (u64::BITS - COUNTERS.ilog2())) as usize];
    stores.update(|before| before.saturating_add(count as u32));
    HAS_COUNTED.set(true);
    stores.get() as usize <= places / PLACES_PER_STORE
}

/// Runs the barrier for the stores that compiled code has only written down.
#[inline(never)]
pub(super) fn flush_stores() {
    let buffer = &mut state().stores;
    let count = std::mem::take(&mut buffer.count) as usize;
    let Changes { objects, entries, ranges } = &mut *CHANGES.borrow_mut();
    for run in buffer.entries[..count].chunk_by(|a, b| a.table == b.table) {
        let table = Table::at(Value::from_bits(run[0].table).address());
        if !table.has_flag(flag::BARRIER) {
            continue;
        }
        let first = run[0].index as usize;
        let is_range = run.len() >= if is_stressed() { 2 } else { MIN_RANGE }
            && (1..=table.place_count() as i64).contains(&run[0].index)
            && run.iter().zip(first..).all(|(store, index)| store.index as usize == index);
        // A range costs no more to trace than as much of the whole table would.
        let is_cheap = || count_stores(table, table.place_count(), run.len() / PLACES_PER_STORE);
        if is_range && !table.is_weak() && is_cheap() && ranges.try_reserve(1).is_ok() {
            ranges.push((table, first..first + run.len()));
        } else if count_stores(table, table.place_count(), run.len()) && entries.try_reserve(run.len()).is_ok() {
            let unmarked = run.iter().filter(|store| is_unmarked(table.peek_at(store.index)));
            entries.extend(unmarked.map(|store| (table, Value::from(store.index as f64))));
        } else {
            table.raw().header.flags &= !flag::BARRIER;
            push(objects, table.pointer().cast());
        }
    }
    bound_young_list(entries.len() + ranges.len());
}

/// Has the next collection look at one entry of a table that has the `BARRIER` flag.
#[inline]
pub(crate) fn log(table: Table, key: Value) {
    let entries = &mut CHANGES.borrow_mut().entries;
    push(entries, (table, key));
    bound_young_list(entries.len());
}

/// Goes with new storage for a table that has the `BARRIER` flag. Its entries may have moved, but none is new.
#[inline(never)]
pub(crate) fn storage_changed(table: Table) {
    if is_large(table) {
        super::mark::restart_scan(table);
        log(table, Value::NIL);
    } else {
        remember(table.pointer().cast());
    }
}

impl Changes {
    pub fn clear(&mut self) {
        self.objects.clear();
        self.entries.clear();
        self.ranges.clear();
        state().stores.count = 0;
        state().stores.min_array_size = if is_stressed() { 2 * LARGE_TABLE_UNDER_STRESS } else { ALLOWANCE } as u64;
        ALLOWANCE_LEFT.set(if is_stressed() { LARGE_TABLE_UNDER_STRESS } else { ALLOWANCE });
        if HAS_COUNTED.take() {
            STORES.iter().for_each(|stores| stores.set(0));
        }
    }
}
