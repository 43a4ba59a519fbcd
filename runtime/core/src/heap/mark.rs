//! Marking.

use std::cell::Cell;

use luauc_abi::object::{Header, flag};
use luauc_abi::value::Tag;

use super::roots::{Tracer, trace_object, trace_roots};
use super::{METER, REMEMBERED, block, large, storage};
use crate::global::Global;
use crate::{Table, Value};

/// Under stress the list of pending objects stops growing here, as if memory had run out.
const STRESS_MAX_PENDING: usize = 1024;

/// The mark bit in force.
static MARK: Global<Cell<u8>> = Global::new(Cell::new(flag::MARK_EVEN));

#[inline(always)]
pub(crate) fn is_marked(object: *mut Header) -> bool {
    // SAFETY: the object is live, or died in this collection and has not yet been reused.
    unsafe { (*object).flags & MARK.get() != 0 }
}

struct Marker {
    mark: u8,
    pending: Vec<*mut Header>,
    weak_tables: Vec<Table>,
    visited: usize,
    /// Some marked object found no room among the pending ones.
    has_dropped: bool,
    /// Likewise among the weak tables.
    has_dropped_weak: bool,
}

impl Marker {
    #[inline(always)]
    fn add_pending(&mut self, object: *mut Header) {
        if self.pending.len() < self.pending.capacity() || self.grow() {
            self.pending.push(object);
        }
    }

    #[cold]
    fn grow(&mut self) -> bool {
        let is_capped = METER.is_stressed.get() && self.pending.len() >= STRESS_MAX_PENDING;
        self.has_dropped = self.has_dropped || is_capped || self.pending.try_reserve(64).is_err();
        !self.has_dropped
    }

    fn trace_pending(&mut self) {
        while let Some(object) = self.pending.pop() {
            trace_object(object, self);
        }
    }

    /// Marks an object, and tells whether it was unmarked.
    #[inline(always)]
    fn mark(&mut self, object: *mut Header) -> bool {
        // SAFETY: the object is reachable. A permanent one is always marked, and so never written.
        unsafe {
            let flags = (*object).flags;
            if flags & self.mark != 0 {
                return false;
            }
            (*object).flags = flags & !flag::PERMANENT | self.mark | flag::BARRIER;
            if flags & flag::LARGE == 0 {
                block::set_mark(object);
            }
        }
        true
    }
}

impl Tracer for Marker {
    #[inline(always)]
    fn value(&mut self, value: Value) {
        if value.is_object() && self.mark(value.address()) && !value.has_tag(Tag::String) {
            self.add_pending(value.address());
        }
    }

    #[inline(always)]
    fn values(&mut self, values: &[Value]) {
        self.visited += values.len();
        values.iter().for_each(|&value| self.value(value));
    }

    #[inline(always)]
    fn storage(&mut self, contents: *mut Value) {
        self.mark(storage::header_of(contents));
    }

    fn weak_table(&mut self, table: Table) {
        self.has_dropped_weak = self.has_dropped_weak || self.weak_tables.try_reserve(1).is_err();
        if !self.has_dropped_weak {
            self.weak_tables.push(table);
        }
    }
}

/// Clears the weak tables that it is shown.
struct Clearer;

impl Tracer for Clearer {
    fn value(&mut self, _: Value) {}

    fn storage(&mut self, _: *mut Value) {}

    fn weak_table(&mut self, table: Table) {
        table.clear_dead(|value| value.is_object() && !is_marked(value.address()));
    }
}

/// The slow way to find the objects that there was no memory to list.
#[cold]
fn for_each_marked(visit: &mut dyn FnMut(*mut Header)) {
    block::for_each_marked(&mut *visit);
    large::for_each_marked(visit);
}

/// Marks what is reachable and clears weak references to the rest. Gives the number of references in the roots and the
/// remembered set, which is the work that even an empty nursery would have cost.
pub(super) fn mark_reachable(is_full: bool, kept: Value) -> usize {
    if is_full {
        MARK.update(|mark| mark ^ flag::PERMANENT);
        block::clear_marks();
        REMEMBERED.borrow_mut().clear();
    }
    let mut marker = Marker {
        mark: MARK.get(),
        pending: Vec::new(),
        weak_tables: Vec::new(),
        visited: 0,
        has_dropped: false,
        has_dropped_weak: false,
    };
    marker.value(kept);
    trace_roots(&mut marker);
    for object in REMEMBERED.borrow_mut().drain(..) {
        // SAFETY: a remembered object is old, so no collection has freed it since.
        unsafe { (*object).flags |= flag::BARRIER };
        trace_object(object, &mut marker);
    }
    let fixed_work = marker.visited;
    marker.trace_pending();
    while std::mem::take(&mut marker.has_dropped) {
        for_each_marked(&mut |object| {
            trace_object(object, &mut marker);
            marker.trace_pending();
        });
    }
    if marker.has_dropped_weak {
        for_each_marked(&mut |object| trace_object(object, &mut Clearer));
    }
    marker.weak_tables.into_iter().for_each(|table| Clearer.weak_table(table));
    fixed_work
}
