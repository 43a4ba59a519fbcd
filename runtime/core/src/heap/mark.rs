//! Marking.

use luauc_abi::object::{Header, flag};
use luauc_abi::value::Tag;

use super::roots::{Tracer, trace_object, trace_roots};
use super::{REMEMBERED, block, storage};
use crate::global::Global;
use crate::{Table, Value};

/// The mark bit in force.
static MARK: Global<u8> = Global::new(flag::MARK_EVEN);

#[inline(always)]
pub(crate) fn is_marked(object: *mut Header) -> bool {
    // SAFETY: the object is live, or died in this collection and has not yet been reused.
    unsafe { (*object).flags & *MARK.get() != 0 }
}

struct Marker {
    mark: u8,
    pending: Vec<*mut Header>,
    weak_tables: Vec<Table>,
    visited: usize,
}

impl Marker {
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
            self.pending.push(value.address());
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
        self.weak_tables.push(table);
    }
}

/// Marks what is reachable and clears weak references to the rest. Gives the number of references in the roots and the
/// remembered set, which is the work that even an empty nursery would have cost.
pub(super) fn mark_reachable(is_full: bool, kept: Value) -> usize {
    if is_full {
        *MARK.get() ^= flag::PERMANENT;
        block::clear_marks();
        REMEMBERED.get().clear();
    }
    let mut marker = Marker { mark: *MARK.get(), pending: Vec::new(), weak_tables: Vec::new(), visited: 0 };
    marker.value(kept);
    trace_roots(&mut marker);
    for object in REMEMBERED.get().drain(..) {
        // SAFETY: a remembered object is old, so no collection has freed it since.
        unsafe { (*object).flags |= flag::BARRIER };
        trace_object(object, &mut marker);
    }
    let fixed_work = marker.visited;
    while let Some(object) = marker.pending.pop() {
        trace_object(object, &mut marker);
    }
    for table in marker.weak_tables {
        table.clear_dead(|value| value.is_object() && !is_marked(value.address()));
    }
    fixed_work
}
