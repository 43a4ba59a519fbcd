//! Memory set aside for the runtime's own lists and messages, whose growth has no way to fail.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

use super::{Malloc, collect};
use crate::global::Global;
use crate::system::memory;
use crate::{Error, Result, loans};

const SIZE: usize = 16 << 20;
/// Where there is less than the whole size to set aside, it is halved up to this many times.
const MAX_HALVINGS: u32 = 6;

/// Its start and its size. It is never touched, so it takes up only addresses.
static RESERVE: Global<Cell<Option<(*mut u8, usize)>>> = Global::new(Cell::new(None));

thread_local! {
    /// Other threads allocate too, but only the one that runs Luau code may touch the reserve and the collector.
    static IS_LUAU_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn is_luau_thread() -> bool {
    IS_LUAU_THREAD.get()
}

fn release() {
    if let Some((start, size)) = RESERVE.take() {
        // SAFETY: nothing refers to the reserve.
        unsafe { memory::unmap(start, size) };
    }
}

/// Sets aside as much as there is.
#[cold]
pub(super) fn replenish() {
    IS_LUAU_THREAD.set(true);
    release();
    RESERVE.set((0..=MAX_HALVINGS).map(|halvings| SIZE >> halvings).find_map(|size| Some((memory::map(size)?, size))));
}

/// Keeps a heap that is about to grow out of what is left of a spent reserve.
#[inline]
pub(super) fn before_growth() {
    if RESERVE.get().is_none() {
        replenish();
    }
}

fn reserved_bytes() -> usize {
    RESERVE.get().map_or(0, |(_, size)| size)
}

fn with_reserve(size: usize, attempt: impl Fn() -> *mut u8) -> *mut u8 {
    let block = attempt();
    if !block.is_null() || !IS_LUAU_THREAD.get() || size > reserved_bytes() / 2 {
        return block;
    }
    release();
    collect::note_shortage();
    attempt()
}

/// Makes room for one more item in a list that grows with the heap.
#[inline]
pub(crate) fn room_for_one<T>(list: &mut Vec<T>) -> Result<()> {
    list.try_reserve(1).map_err(|_| Error::out_of_memory())
}

/// Fails unless code that cannot report a lack of memory could now allocate this many bytes.
pub fn ensure_room(bytes: usize) -> Result<()> {
    if bytes <= reserved_bytes() / 4 {
        return Ok(());
    }
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes);
    // The optimiser would otherwise take an unused allocation to succeed.
    std::hint::black_box(&trial);
    outcome.map_err(|_| Error::out_of_memory())
}

/// The system's allocator, which gives up the reserve before it fails.
pub struct Allocator;

// SAFETY: each call goes to the system's allocator as it is, and again only if that has failed and so changed nothing.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        loans::count_blocks(1);
        // SAFETY: as above.
        with_reserve(layout.size(), || unsafe { Malloc.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        loans::count_blocks(1);
        // SAFETY: as above.
        with_reserve(layout.size(), || unsafe { Malloc.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        with_reserve(size, || unsafe { Malloc.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        loans::count_blocks(-1);
        // SAFETY: as above.
        unsafe { Malloc.dealloc(block, layout) }
    }
}
