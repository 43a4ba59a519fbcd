//! Memory set aside for the runtime's own lists and messages, whose growth has no way to fail.

use std::alloc::{GlobalAlloc, Layout, System};

use super::{collect, storage};
use crate::global::Global;

const SIZE: usize = 16 << 20;

static RESERVE: Global<Option<*mut u8>> = Global::new(None);

/// It is never touched, so it takes up only addresses.
pub(super) fn replenish() {
    if RESERVE.get().is_none() {
        *RESERVE.get() = storage::map(SIZE);
    }
}

fn with_reserve(size: usize, attempt: impl Fn() -> *mut u8) -> *mut u8 {
    let block = attempt();
    if !block.is_null() {
        return block;
    }
    let Some(reserve) = RESERVE.get().take_if(|_| size <= SIZE / 2) else { return block };
    // SAFETY: nothing refers to the reserve.
    unsafe { libc::munmap(reserve.cast(), SIZE) };
    collect::note_shortage();
    attempt()
}

/// The system's allocator, which gives up the reserve before it fails.
pub struct Allocator;

// SAFETY: each call goes to the system's allocator as it is, and again only if that has failed and so changed nothing.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        with_reserve(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        with_reserve(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        with_reserve(size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
