//! The allocator for musl, whose own takes twenty times as long as glibc's and gives memory back so eagerly that a
//! loop over large strings spends its time in page faults.
//!
//! | Size | Comes from |
//! |---|---|
//! | Up to [`MAX_CACHED`] | The thread's few freed blocks of that size, without a lock; or else as below |
//! | Up to [`MAX_SHARED`] | `dlmalloc`, which has the design of glibc's |
//! | Larger | musl, which gives each a mapping that can grow without a copy |

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

use dlmalloc::Dlmalloc;

use crate::system::memory;

const STEP: usize = 32;
const MAX_CACHED: usize = 1024;
const CACHED_PER_SIZE: u8 = 8;
const MAX_SHARED: usize = if cfg!(target_pointer_width = "64") { 32 << 20 } else { 4 << 20 };
/// What every block has without asking.
const ALIGNMENT: usize = 2 * size_of::<usize>();

/// A multiple of every page size.
const SEGMENT_STEP: usize = 64 << 10;
const MIN_SEGMENT: usize = 256 << 10;

static SHARED: Mutex<Dlmalloc<Segments>> = Mutex::new(Dlmalloc::new_with_allocator(Segments::new()));

/// Freed blocks of one size, linked through their first words.
struct Cache {
    first: Cell<*mut u8>,
    /// How many more it takes.
    room: Cell<u8>,
}

thread_local! {
    /// They have no room until [`keep_freed_blocks`], since what a thread holds when it ends is lost.
    static CACHES: [Cache; MAX_CACHED / STEP] =
        const { [const { Cache { first: Cell::new(null_mut()), room: Cell::new(0) } }; MAX_CACHED / STEP] };
}

pub struct Malloc;

/// Called once, by the thread that lasts as long as the process.
pub fn keep_freed_blocks() {
    CACHES.with(|caches| caches.iter().for_each(|cache| cache.room.set(CACHED_PER_SIZE)));
}

/// Gives unused memory back to the system, as far as that leaves this many bytes, used or not.
pub fn trim(kept: usize) {
    let mut shared = shared();
    shared.allocator().floor.set(kept);
    // SAFETY: it frees only memory that holds no block.
    unsafe { shared.trim(0) };
    shared.allocator().floor.set(usize::MAX);
}

fn shared() -> MutexGuard<'static, Dlmalloc<Segments>> {
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

enum Source {
    /// With its index.
    Cache(usize),
    Shared,
    System,
}

#[inline]
fn source(size: usize, alignment: usize) -> Source {
    if size > MAX_SHARED || alignment > ALIGNMENT {
        Source::System
    } else if size > MAX_CACHED {
        Source::Shared
    } else {
        Source::Cache(size.saturating_sub(1) / STEP)
    }
}

/// Unused segments may be all that keeps the system from giving more.
#[inline]
fn or_after_trim(attempt: impl Fn() -> *mut u8) -> *mut u8 {
    let block = attempt();
    if !block.is_null() {
        return block;
    }
    trim(0);
    attempt()
}

#[inline(never)]
fn allocate_shared(size: usize) -> *mut u8 {
    // SAFETY: it takes any size.
    or_after_trim(|| unsafe { shared().c_malloc(size) })
}

/// # Safety
///
/// The block is from [`allocate_shared`], and unused.
#[inline(never)]
unsafe fn free_shared(block: *mut u8) {
    // SAFETY: as the caller says.
    unsafe { shared().c_free(block) }
}

// SAFETY: a block's layout alone decides its source, so it goes back to where it came from. Those of one cache all have
// the largest size that belongs to it, on whichever thread they were allocated.
unsafe impl GlobalAlloc for Malloc {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match source(layout.size(), layout.align()) {
            Source::Cache(index) => CACHES.with(|caches| {
                let Cache { first, room } = &caches[index];
                if first.get().is_null() {
                    return allocate_shared((index + 1) * STEP);
                }
                room.set(room.get() + 1);
                // SAFETY: `dealloc` left the link there.
                first.replace(unsafe { first.get().cast::<*mut u8>().read() })
            }),
            Source::Shared => allocate_shared(layout.size()),
            // SAFETY: as above.
            Source::System => or_after_trim(|| unsafe { System.alloc(layout) }),
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above, and the bytes that are cleared are the new block's.
        unsafe {
            if let Source::System = source(layout.size(), layout.align()) {
                return or_after_trim(|| System.alloc_zeroed(layout));
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above. Every block has room for a link.
        unsafe {
            match source(layout.size(), layout.align()) {
                Source::Cache(index) => CACHES.with(|caches| {
                    let Cache { first, room } = &caches[index];
                    if room.get() == 0 {
                        return free_shared(block);
                    }
                    room.set(room.get() - 1);
                    block.cast::<*mut u8>().write(first.replace(block));
                }),
                Source::Shared => free_shared(block),
                Source::System => System.dealloc(block, layout),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above. The caller makes sure that the new layout is valid.
        unsafe {
            match (source(layout.size(), layout.align()), source(size, layout.align())) {
                (Source::Cache(old), Source::Cache(new)) if old == new => block,
                (Source::Shared, Source::Shared) => or_after_trim(|| shared().c_realloc(block, size)),
                (Source::System, Source::System) => or_after_trim(|| System.realloc(block, layout, size)),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, layout.size().min(size));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

/// The mappings that `dlmalloc` divides into blocks.
struct Segments {
    made: Cell<u32>,
    bytes: Cell<usize>,
    /// No memory is given back below this many bytes.
    floor: Cell<usize>,
}

impl Segments {
    const fn new() -> Segments {
        Segments { made: Cell::new(0), bytes: Cell::new(0), floor: Cell::new(usize::MAX) }
    }
}

// SAFETY: each segment is a new mapping, and only what `dlmalloc` has done with is unmapped.
unsafe impl dlmalloc::Allocator for Segments {
    fn alloc(&self, size: usize) -> (*mut u8, usize, u32) {
        // They grow with the total, because `dlmalloc` searches a list of them.
        let roomy = (self.bytes.get() / 2).clamp(MIN_SEGMENT, 2 * MAX_SHARED).max(size);
        let sizes = [roomy, size].map(|size| size.next_multiple_of(SEGMENT_STEP));
        let Some((start, size)) = sizes.into_iter().find_map(|size| Some((memory::map(size)?, size))) else {
            return (null_mut(), 0, 0);
        };
        self.bytes.set(self.bytes.get() + size);
        // Neighbours with equal flags would be joined, and one block could then keep both. The lowest bit is not ours.
        self.made.set(self.made.get().wrapping_add(1));
        (start, size, self.made.get() << 1)
    }

    fn remap(&self, _start: *mut u8, _old_size: usize, _new_size: usize, _can_move: bool) -> *mut u8 {
        null_mut()
    }

    fn free_part(&self, start: *mut u8, old_size: usize, new_size: usize) -> bool {
        self.free(start.wrapping_add(new_size), old_size - new_size)
    }

    fn free(&self, start: *mut u8, size: usize) -> bool {
        let rest = self.bytes.get() - size;
        // SAFETY: as above. `dlmalloc` cuts segments only at multiples of 64 KB.
        let is_gone = rest >= self.floor.get() && unsafe { memory::unmap_part(start, size) };
        if is_gone {
            self.bytes.set(rest);
        }
        is_gone
    }

    fn can_release_part(&self, _flags: u32) -> bool {
        self.bytes.get() > self.floor.get()
    }

    fn allocates_zeros(&self) -> bool {
        true
    }

    fn page_size(&self) -> usize {
        memory::page_size()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZES: [usize; 9] = [1, STEP, STEP + 1, 500, MAX_CACHED, MAX_CACHED + 1, 300_000, MAX_SHARED, MAX_SHARED + 1];

    #[test]
    fn blocks_keep_their_contents_between_sources_and_threads() {
        keep_freed_blocks();
        for (old, new) in SIZES.into_iter().flat_map(|old| SIZES.map(|new| (old, new))) {
            for alignment in [1, ALIGNMENT, 4096] {
                let layout = |size| Layout::from_size_align(size, alignment).unwrap();
                let ends = [0, old.min(new) - 1];
                // SAFETY: each block is used within its size, and freed once with its layout.
                unsafe {
                    let block = Malloc.alloc_zeroed(layout(old));
                    assert_eq!(ends.map(|end| *block.add(end)), [0, 0]);
                    ends.iter().for_each(|&end| block.add(end).write(7));
                    let moved = Malloc.realloc(block, layout(old), new);
                    assert_eq!((ends.map(|end| *moved.add(end)), moved.addr() % alignment), ([7, 7], 0));
                    moved.add(new - 1).write(7);
                    let address = moved.expose_provenance();
                    let free = move || Malloc.dealloc(std::ptr::with_exposed_provenance_mut(address), layout(new));
                    if old < new { std::thread::scope(|scope| drop(scope.spawn(free))) } else { free() }
                }
            }
        }
        let layout = Layout::new::<[u8; 100_000]>();
        // SAFETY: as above.
        let blocks: Vec<_> = (0..1000).map(|_| unsafe { Malloc.alloc(layout) }).collect();
        // SAFETY: as above.
        blocks.into_iter().for_each(|block| unsafe { Malloc.dealloc(block, layout) });
        assert!(shared().allocator().bytes.get() >= 100_000_000);
        trim(0);
        assert!(shared().allocator().bytes.get() <= 1 << 20);
    }
}
