//! Marking: of young objects at once, and of old ones in steps.

use std::cell::{Cell, RefCell};

use luauc_abi::object::{Header, Kind, flag};
use luauc_abi::value::Tag;

use super::barrier::{self, CHANGES};
use super::pace::FixedWork;
use super::roots::{Tracer, trace_object, trace_roots};
use super::{Work, block, is_stressed, large, prefetch, storage};
use crate::global::Global;
use crate::{Table, Value};

/// Under stress the lists of pending objects stop growing here, as if memory had run out.
const STRESS_MAX_PENDING: usize = 1024;
/// The places of a large table that are traced before the objects found there.
const PIECE: usize = 128;
const PIECE_UNDER_STRESS: usize = 3;
/// The references from which a stack is deep.
const DEEP_STACK: usize = 256;
/// The changes that are brought into the cache together.
const BATCH: usize = 64;
/// The [`Work`] of tracing an object, besides that of its references.
const OBJECT_WORK: usize = 4;
/// A weak table is cleared as a whole if more than one in this many of its places is doubtful.
const PLACES_PER_DOUBT: usize = 8;

/// The mark bit in force.
static MARK: Global<Cell<u8>> = Global::new(Cell::new(flag::MARK_EVEN));
static SCAN: Global<Cell<Option<Scan>>> = Global::new(Cell::new(None));
static BACKLOG: Global<RefCell<Backlog>> = Global::new(RefCell::new(Backlog::EMPTY));
/// Some metatable has stopped making references weak since marking began.
static HAS_LOST_WEAKNESS: Global<Cell<bool>> = Global::new(Cell::new(false));

#[inline(always)]
fn mark_bits(object: *mut Header) -> u8 {
    // SAFETY: the object is live, or has died and not yet been swept.
    unsafe { (*object).flags & flag::PERMANENT }
}

#[inline(always)]
pub(crate) fn is_marked(object: *mut Header) -> bool {
    mark_bits(object) & MARK.get() != 0
}

/// Whether it has survived a collection of the young, though the marking of the old may not have come to it.
#[inline(always)]
pub(crate) fn is_old(object: *mut Header) -> bool {
    mark_bits(object) != 0
}

/// Keeps a small object without references that was found by other means than a reference, and may be awaiting a sweep.
#[inline(always)]
pub(crate) fn revive(object: *mut Header) {
    if mark_bits(object) ^ MARK.get() == flag::PERMANENT {
        // SAFETY: the object has not been swept, and is not permanent.
        unsafe { (*object).flags ^= flag::PERMANENT };
        block::set_mark(object);
    }
}

/// The one large table that is partly traced.
#[derive(Clone, Copy)]
struct Scan {
    table: Table,
    next: usize,
    doubts: usize,
}

/// Whether an entry that moves inside this table could escape the marking.
#[inline(always)]
pub(crate) fn is_partly_traced(table: Table) -> bool {
    SCAN.get().is_some_and(|scan| scan.table == table)
}

pub(super) fn restart_scan(table: Table) {
    if is_partly_traced(table) {
        SCAN.set(Some(Scan { table, next: 0, doubts: 0 }));
    }
}

pub(crate) fn note_lost_weakness() {
    HAS_LOST_WEAKNESS.set(true);
}

/// What the marking of the old carries from step to step.
struct Backlog {
    /// Marked, and not yet traced.
    grey: Vec<*mut Header>,
    /// Large tables that wait for their scan. Weak ones come last, when most of what they refer to is marked.
    large: Vec<Table>,
    large_weak: Vec<Table>,
    /// Where a weak reference to an unmarked object was seen. These are cleared when marking ends.
    doubtful_tables: Vec<Table>,
    doubtful_entries: Vec<(Table, Value)>,
    /// Some marked object found no room in a list.
    has_dropped: bool,
}

impl Backlog {
    const EMPTY: Backlog = Backlog {
        grey: Vec::new(),
        large: Vec::new(),
        large_weak: Vec::new(),
        doubtful_tables: Vec::new(),
        doubtful_entries: Vec::new(),
        has_dropped: false,
    };
}

/// False if there is no memory.
#[inline(always)]
fn try_push<T>(list: &mut Vec<T>, item: T) -> bool {
    #[cold]
    fn grow<T>(list: &mut Vec<T>) -> bool {
        !(is_stressed() && list.len() >= STRESS_MAX_PENDING) && list.try_reserve(64).is_ok()
    }
    let has_room = list.len() < list.capacity() || grow(list);
    if has_room {
        list.push(item);
    }
    has_room
}

#[inline(always)]
fn as_table(object: *mut Header) -> Option<Table> {
    // SAFETY: the object is old, and has not been swept.
    (unsafe { (*object).kind } == Kind::Table as u8).then(|| Table::at(object.cast()))
}

#[inline(always)]
pub(super) fn is_unmarked(value: Value) -> bool {
    value.is_object() && !is_marked(value.address())
}

fn is_young(value: Value) -> bool {
    value.is_object() && !is_old(value.address())
}

struct Marker {
    mark: u8,
    /// An object that had this mark bit is left for later steps. None has when all is marked at once.
    deferred: u8,
    /// Marked, and to be traced in this step.
    pending: Vec<*mut Header>,
    /// Those that were traced as a whole in this step.
    weak_tables: Vec<Table>,
    /// Some weak table found no room among them.
    has_dropped_weak: bool,
    visited: usize,
    backlog: Backlog,
}

impl Marker {
    fn with<R>(deferred: u8, action: impl FnOnce(&mut Marker) -> R) -> R {
        let mut marker = Marker {
            mark: MARK.get(),
            deferred,
            pending: Vec::new(),
            weak_tables: Vec::new(),
            has_dropped_weak: false,
            visited: 0,
            backlog: BACKLOG.replace(Backlog::EMPTY),
        };
        let result = action(&mut marker);
        BACKLOG.replace(marker.backlog);
        result
    }

    /// Marks an object, and gives the flags that it had if it was unmarked.
    #[inline(always)]
    fn mark(&mut self, object: *mut Header) -> Option<u8> {
        // SAFETY: the object is reachable. A permanent one is always marked, and so never written.
        unsafe {
            let flags = (*object).flags;
            if flags & self.mark != 0 {
                return None;
            }
            (*object).flags = flags & !flag::PERMANENT | self.mark | flag::BARRIER;
            if flags & flag::LARGE == 0 {
                block::set_mark(object);
            }
            Some(flags)
        }
    }

    #[inline(never)]
    fn trace(&mut self, object: *mut Header) {
        trace_object(object, self);
    }

    #[inline(never)]
    fn trace_pending(&mut self) {
        while let Some(object) = self.pending.pop() {
            trace_object(object, &mut Inline(self));
        }
    }

    /// Also finds, the slow way, the objects that there was no memory to list. That leaves nothing grey.
    fn trace_pending_and_dropped(&mut self) {
        self.trace_pending();
        while std::mem::take(&mut self.backlog.has_dropped) {
            for_each_marked(&mut |object| {
                self.trace(object);
                while let Some(found) = self.pending.pop().or_else(|| self.backlog.grey.pop()) {
                    self.trace(found);
                }
            });
        }
    }

    /// Keeps all that a weak table refers to, when there is no memory to come back to it.
    #[cold]
    fn hold_strongly(&mut self, table: Table) {
        table.entries().for_each(|(key, value)| self.values(&[key, value]));
    }

    fn doubt_table(&mut self, table: Table) {
        if !try_push(&mut self.backlog.doubtful_tables, table) {
            self.hold_strongly(table);
        }
    }

    fn doubt_entry(&mut self, table: Table, key: Value, value: Value) {
        if !try_push(&mut self.backlog.doubtful_entries, (table, key)) {
            self.values(&[key, value]);
        }
    }

    /// Lists those of this step's weak tables that may lose an entry when marking ends.
    fn review_weak_tables(&mut self) {
        while let Some(table) = self.weak_tables.pop() {
            if table.entries().any(|(key, value)| is_unmarked(key) || is_unmarked(value)) {
                self.doubt_table(table);
            }
        }
    }

    /// Traces grey objects for as long as there is work left.
    #[inline(never)]
    fn trace_grey(&mut self, limit: usize) {
        while self.visited < limit
            && let Some(object) = self.backlog.grey.pop()
        {
            self.visited += OBJECT_WORK;
            let is_queued = as_table(object).filter(|&table| barrier::is_large(table)).is_some_and(|table| {
                try_push(if table.is_weak() { &mut self.backlog.large_weak } else { &mut self.backlog.large }, table)
            });
            if !is_queued {
                trace_object(object, &mut Inline(self));
            }
        }
    }

    /// Traces the next piece of a large table. False if none is left.
    fn scan_piece(&mut self) -> bool {
        let Backlog { large, large_weak, .. } = &mut self.backlog;
        let begin = || large.pop().or_else(|| large_weak.pop()).map(|table| Scan { table, next: 0, doubts: 0 });
        let Some(mut scan) = SCAN.get().or_else(begin) else { return false };
        let (table, piece) = (scan.table, if is_stressed() { PIECE_UNDER_STRESS } else { PIECE });
        let (places, max_doubts) = (scan.next..scan.next + piece, table.place_count() / PLACES_PER_DOUBT);
        let was_whole = scan.doubts > max_doubts;
        self.visited += piece / 2;
        table.trace_places(places.clone(), self, |marker, key, value| {
            if scan.doubts <= max_doubts && (is_unmarked(key) || is_unmarked(value)) {
                scan.doubts += 1;
                marker.doubt_entry(table, key, value);
            }
        });
        if scan.doubts > max_doubts && !was_whole {
            while self.backlog.doubtful_entries.pop_if(|(own, _)| *own == table).is_some() {}
            self.doubt_table(table);
        }
        SCAN.set((places.end < table.place_count()).then_some(Scan { next: places.end, ..scan }));
        true
    }

    /// Traces again what was taken to be weak, and may no longer be.
    #[cold]
    fn retrace_doubtful(&mut self) {
        for table in std::mem::take(&mut self.backlog.doubtful_tables) {
            self.trace(table.pointer().cast());
        }
        let entries = std::mem::take(&mut self.backlog.doubtful_entries);
        entries.iter().for_each(|&(table, key)| table.trace_entry(key, self));
        self.backlog.doubtful_entries = entries;
    }
}

/// A marker with all its work inline, for the loops that take most of a collection's time.
struct Inline<'a>(&'a mut Marker);

impl Tracer for Inline<'_> {
    #[inline(always)]
    fn value(&mut self, value: Value) {
        let marker = &mut *self.0;
        if value.is_object()
            && let Some(flags) = marker.mark(value.address())
            && !value.has_tag(Tag::String)
        {
            let list = if flags & marker.deferred == 0 { &mut marker.pending } else { &mut marker.backlog.grey };
            if !try_push(list, value.address()) {
                marker.backlog.has_dropped = true;
            }
        }
    }

    #[inline(always)]
    fn values(&mut self, values: &[Value]) {
        self.0.visited += values.len();
        for &value in values {
            self.value(value);
        }
    }

    #[inline(always)]
    fn storage(&mut self, contents: *mut Value) {
        self.0.mark(storage::header_of(contents));
    }

    fn weak_table(&mut self, table: Table) {
        self.0.weak_table(table);
    }
}

impl Tracer for Marker {
    #[inline(never)]
    fn value(&mut self, value: Value) {
        Inline(self).value(value);
    }

    #[inline(never)]
    fn values(&mut self, values: &[Value]) {
        Inline(self).values(values);
    }

    #[inline(never)]
    fn storage(&mut self, contents: *mut Value) {
        Inline(self).storage(contents);
    }

    #[inline(never)]
    fn weak_table(&mut self, table: Table) {
        if self.weak_tables.try_reserve(1).is_ok() {
            self.weak_tables.push(table);
        } else if self.deferred == 0 {
            self.has_dropped_weak = true;
        } else {
            self.hold_strongly(table);
        }
    }
}

/// Clears the weak tables that it is shown.
struct Clearer;

impl Tracer for Clearer {
    fn value(&mut self, _: Value) {}

    fn storage(&mut self, _: *mut Value) {}

    #[inline(never)]
    fn weak_table(&mut self, table: Table) {
        table.clear_dead(is_unmarked);
    }
}

#[cold]
fn for_each_marked(visit: &mut dyn FnMut(*mut Header)) {
    block::for_each_marked(&mut *visit);
    large::for_each_marked(visit);
}

/// Makes every old object unmarked. The bitmaps of the blocks must be clear.
pub(super) fn begin() {
    MARK.update(|mark| mark ^ flag::PERMANENT);
    HAS_LOST_WEAKNESS.set(false);
}

/// Marks all that is reachable, straight after [`begin`], and clears weak references to the rest.
pub(super) fn mark_all(kept: Value) -> FixedWork {
    CHANGES.borrow_mut().clear();
    Marker::with(0, |marker| {
        marker.value(kept);
        trace_roots(marker);
        let fixed_work = FixedWork { steady: marker.visited, scattered: 0 };
        marker.trace_pending_and_dropped();
        if marker.has_dropped_weak {
            for_each_marked(&mut |object| trace_object(object, &mut Clearer));
        }
        marker.weak_tables.iter().for_each(|&table| Clearer.weak_table(table));
        fixed_work
    })
}

/// Marks the young objects that are reachable, and clears weak references to the others. While the old are being marked,
/// those that it meets become grey.
pub(super) fn mark_young(kept: Value, is_marking_old: bool) -> FixedWork {
    barrier::flush_stores();
    let changes = &mut *CHANGES.borrow_mut();
    Marker::with(MARK.get() ^ flag::PERMANENT, |marker| {
        marker.value(kept);
        trace_roots(marker);
        let mut fixed_work = FixedWork { steady: marker.visited, scattered: 0 };
        // A dead coroutine is remembered when its frames are moved out of another's way.
        let fetch = |batch: &&[_]| batch.iter().for_each(|&object: &*mut Header| prefetch(object));
        let objects = changes.objects.chunks(BATCH).inspect(fetch).flatten();
        for &object in objects.filter(|&&object| is_marking_old || is_marked(object)) {
            // SAFETY: a remembered object is old, and nothing has been swept since it was remembered.
            unsafe { (*object).flags |= flag::BARRIER };
            marker.visited = 0;
            marker.trace(object);
            let is_deep_stack = marker.visited >= DEEP_STACK && as_table(object).is_none();
            *(if is_deep_stack { &mut fixed_work.steady } else { &mut fixed_work.scattered }) += marker.visited;
        }
        for batch in changes.entries.chunks(BATCH) {
            batch.iter().for_each(|&(table, key)| table.prefetch_element(key));
            batch.iter().for_each(|&(table, key)| table.trace_entry(key, marker));
        }
        for (table, indices) in &changes.ranges {
            table.trace_indices(indices.clone(), marker);
            // The objects have just been made, in order, so they are traced while they are in the cache.
            marker.trace_pending();
        }
        marker.trace_pending_and_dropped();

        marker.weak_tables.iter().for_each(|table| table.clear_dead(is_young));
        for &(table, key) in changes.entries.iter().filter(|(table, _)| table.is_weak()) {
            if let Some((key, value)) = table.clear_entry_if_dead(key, is_young)
                && (is_unmarked(key) || is_unmarked(value))
            {
                marker.doubt_entry(table, key, value);
            }
        }
        if is_marking_old {
            marker.review_weak_tables();
        }
        changes.clear();
        fixed_work
    })
}

/// One step of marking the old, straight after [`mark_young`]. True if it was the last, and weak tables are cleared.
pub(super) fn mark_old(work: &mut Work) -> bool {
    Marker::with(MARK.get() ^ flag::PERMANENT, |marker| {
        let is_done = loop {
            marker.trace_grey(work.left());
            marker.trace_pending_and_dropped();
            marker.review_weak_tables();
            if marker.visited >= work.left() {
                break false;
            }
            if !marker.backlog.grey.is_empty() || marker.backlog.has_dropped || marker.scan_piece() {
                continue;
            }
            if !HAS_LOST_WEAKNESS.take() {
                break true;
            }
            marker.retrace_doubtful();
        };
        work.spend(marker.visited);
        if is_done {
            // The program reads weak tables with no barrier, so all must lose their dead in one step.
            let Backlog { mut doubtful_tables, doubtful_entries, .. } =
                std::mem::replace(&mut marker.backlog, Backlog::EMPTY);
            super::sort_by_address(&mut doubtful_tables, |table| table.pointer() as usize);
            doubtful_tables.dedup();
            doubtful_tables.into_iter().for_each(|table| Clearer.weak_table(table));
            doubtful_entries.into_iter().for_each(|(table, key)| _ = table.clear_entry_if_dead(key, is_unmarked));
        }
        is_done
    })
}

/// Goes back to before [`begin`], when all old objects had the same mark, however far marking or sweeping has come.
#[cold]
pub(super) fn undo() {
    BACKLOG.replace(Backlog::EMPTY);
    SCAN.set(None);
    // SAFETY: a marked object has not been freed, and one in the heap is not permanent.
    for_each_marked(&mut |object| unsafe { (*object).flags ^= flag::PERMANENT });
    MARK.update(|mark| mark ^ flag::PERMANENT);
}

/// For the verifier: the marked objects whose references need not be marked yet, or none if that may be any.
pub(super) fn untraced() -> Option<Vec<*mut Header>> {
    let backlog = BACKLOG.borrow();
    let tables = backlog.large.iter().chain(&backlog.large_weak).copied().chain(SCAN.get().map(|scan| scan.table));
    let objects = tables.map(|table| table.pointer().cast()).chain(backlog.grey.iter().copied());
    // A table that was traced when it was weak is traced again only at the end.
    (!backlog.has_dropped && !HAS_LOST_WEAKNESS.get()).then(|| objects.collect())
}
