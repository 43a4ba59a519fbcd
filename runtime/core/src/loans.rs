//! The checks that stress mode makes of the rules for what core lends to library code; see the crate's documentation.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};

use luauc_abi::object::{Header, flag};

use crate::global::Global;
use crate::{heap, program};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
}

struct Record {
    object: *mut Header,
    access: Access,
    was_frozen: bool,
}

/// The loans in progress, the newest last.
static LOANS: Global<RefCell<Vec<Record>>> = Global::new(RefCell::new(Vec::new()));

/// Runs `action`, to which the contents of a live table or buffer are lent.
#[inline(always)]
pub(crate) fn lend<R>(object: *mut Header, access: Access, action: impl FnOnce() -> R) -> R {
    let is_checked = heap::is_stressed();
    if is_checked {
        begin(object, access);
    }
    let result = action();
    if is_checked {
        end();
    }
    result
}

/// The object is frozen for the time, so that a store to it takes the slow path, where it is noticed.
#[cold]
fn begin(object: *mut Header, access: Access) {
    let clashes = |loan: &Record| loan.object == object && (access == Access::Write || loan.access == Access::Write);
    if LOANS.borrow().iter().any(clashes) {
        program::abort("stress check: contents that are lent for writing are lent twice");
    }
    // SAFETY: the object is live, and its header is no part of what is lent.
    let flags = unsafe { &mut (*object).flags };
    LOANS.borrow_mut().push(Record { object, access, was_frozen: *flags & flag::FROZEN != 0 });
    *flags |= flag::FROZEN;
}

#[cold]
fn end() {
    if let Some(Record { object, was_frozen: false, .. }) = LOANS.borrow_mut().pop() {
        // SAFETY: as in `begin`, since nothing is collected during a loan.
        unsafe { (*object).flags &= !flag::FROZEN };
    }
}

/// Goes with a change to a table that has the `FROZEN` flag.
#[cold]
pub(crate) fn check_not_lent(object: *mut Header) {
    if LOANS.borrow().iter().any(|loan| loan.object == object) {
        program::abort("stress check: a table is changed while its elements are lent");
    }
}

pub(crate) fn check_none_during_collection() {
    if !LOANS.borrow().is_empty() {
        program::abort("stress check: the collector runs while contents are lent");
    }
}

/// Whether the work of `Call::call_repeatedly` is running under stress. Every thread that allocates reads this.
static COUNTS_BLOCKS: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// The blocks of memory that this thread has allocated while they were counted, less those that it has freed.
    static HELD_BLOCKS: Cell<isize> = const { Cell::new(0) };
}

#[inline(always)]
pub(crate) fn count_blocks(change: isize) {
    if COUNTS_BLOCKS.load(Ordering::Relaxed) && heap::is_luau_thread() {
        HELD_BLOCKS.set(HELD_BLOCKS.get() + change);
    }
}

/// Starts or stops the count, and gives what it had come to.
#[cold]
pub(crate) fn set_counting(is_on: bool) -> isize {
    COUNTS_BLOCKS.store(is_on, Ordering::Relaxed);
    HELD_BLOCKS.replace(0)
}

#[cold]
pub(crate) fn check_nothing_is_owned() {
    if set_counting(false) > 0 {
        program::abort("stress check: memory is owned across a call whose error would skip its destructor");
    }
}
