//! Segments: the pieces of memory that native stacks are made of, and the pool of unused ones.

use std::cell::{Cell, RefCell};
use std::ptr::null_mut;

use luauc_abi::Ptr;

use super::coroutine::Thread;
use crate::global::{Global, state};
use crate::system::{self, memory};
use crate::{Error, Result, heap};

/// Room under the limit for what does not check it: the runtime's entry points, the system's signal frames, and up to
/// three frames of Luau functions (the one that checked, a leaf, and a leaf that handles its error).
pub(super) const RED_ZONE: usize = 3 * luauc_abi::frame::MAX_PLAIN_FRAME + (8 << 10);
/// Sizes are powers of two from this one up.
pub(super) const SMALLEST: usize = 32 << 10;
/// Smaller segments can be too many for the system to give each a guard.
const SMALLEST_GUARDED: usize = 256 << 10;
const GUARD: usize = 64 << 10;
/// Tops lie at different places in a page, so that they do not compete for the same lines of the processor's cache.
const STAGGER_STEP: usize = 448;
const STAGGER_RANGE: usize = 4096;
/// The bytes of unused segments of each size that a full collection leaves in the pool.
const KEPT_BYTES: usize = 4 << 20;
/// Segments may be held by garbage, so a full collection follows when they have grown by this much.
const MIN_GROWTH: usize = 96 << 20;

/// It lies just above the stack that it describes. A reference to it is good until it is released.
#[repr(align(16))]
pub(super) struct Segment {
    /// The address under which a frame needs another segment.
    pub limit: Cell<*mut u8>,
    /// The segment before it in its stack, or the next in the pool.
    pub older: Cell<Option<&'static Segment>>,
    /// The bytes in use in the older segments.
    pub depth: Cell<usize>,
    /// The lowest address in use, while a newer segment runs.
    pub left_at: Cell<*mut u8>,
    /// These three are for the first segment of a coroutine; see [`sharing`](super::sharing).
    pub occupant: Cell<Option<Thread>>,
    pub tenants: Cell<u32>,
    pub place: Cell<Option<u16>>,
    size_log: u8,
    bottom: *mut u8,
}

struct Pool {
    /// By the logarithm of their size.
    unused: [Option<&'static Segment>; usize::BITS as usize],
    mapped_bytes: usize,
    /// The value of `mapped_bytes` that calls for a major collection.
    collect_at: usize,
    next_stagger: usize,
}

static POOL: Global<RefCell<Pool>> = Global::new(RefCell::new(Pool {
    unused: [None; usize::BITS as usize],
    mapped_bytes: 0,
    collect_at: MIN_GROWTH,
    next_stagger: 0,
}));

impl Segment {
    /// An empty one of at least `size` bytes, the red zone among them.
    #[inline]
    pub fn take(size: usize) -> Result<&'static Segment> {
        let size_log = size.max(SMALLEST).next_power_of_two().trailing_zeros() as u8;
        let unused = POOL.borrow().unused[usize::from(size_log)];
        let Some(segment) = unused else { return Segment::map(size_log) };
        POOL.borrow_mut().unused[usize::from(size_log)] = segment.older.take();
        segment.depth.set(0);
        segment.limit.set(segment.lowest_limit());
        Ok(segment)
    }

    /// The memory stays as it is until the next [`Segment::take`] or collection.
    #[inline]
    pub fn release(&'static self) {
        self.older.set(POOL.borrow_mut().unused[usize::from(self.size_log)].replace(self));
    }

    #[inline(always)]
    pub fn top(&self) -> *mut u8 {
        self.bottom.with_addr(&raw const *self as usize)
    }

    #[inline(always)]
    pub fn lowest_limit(&self) -> *mut u8 {
        self.bottom.wrapping_add(RED_ZONE)
    }

    #[inline(always)]
    pub fn contains(&self, address: *mut u8) -> bool {
        (self.bottom..self.top()).contains(&address)
    }

    /// The bytes in use in the whole stack, when `lowest` is the lowest address in use in this segment.
    #[inline]
    pub fn depth_at(&self, lowest: *mut u8) -> usize {
        self.depth.get() + (self.top() as usize - lowest as usize)
    }

    /// Goes with every move of the stack pointer to this segment.
    #[inline(always)]
    pub fn enter(&self) {
        state().stack_limit = Ptr(self.limit.get());
        system::stacks::announce(self.bottom, self.top());
    }

    #[cold]
    fn map(size_log: u8) -> Result<&'static Segment> {
        let (guard, bytes) = layout(size_log);
        let start = system::stacks::map(guard + bytes, guard).ok_or_else(Error::out_of_memory)?;
        let pool = &mut *POOL.borrow_mut();
        let (bottom, stagger) = (start.wrapping_add(guard), pool.next_stagger);
        pool.next_stagger = (stagger + STAGGER_STEP) % (STAGGER_RANGE - size_of::<Segment>().next_multiple_of(64));
        pool.mapped_bytes += bytes;
        if pool.mapped_bytes > pool.collect_at {
            heap::request_major_collection();
        }
        let header = bottom.wrapping_add(bytes - stagger).cast::<Segment>().wrapping_sub(1);
        // SAFETY: the header is aligned, and lies in the new mapping.
        unsafe {
            header.write(Segment {
                limit: Cell::new(bottom.add(RED_ZONE)),
                older: Cell::new(None),
                depth: Cell::new(0),
                left_at: Cell::new(null_mut()),
                occupant: Cell::new(None),
                tenants: Cell::new(0),
                place: Cell::new(None),
                size_log,
                bottom,
            });
            Ok(&*header)
        }
    }
}

/// The sizes of a segment's guard and of the rest. Under stress all have a guard, which tests the red zone.
fn layout(size_log: u8) -> (usize, usize) {
    let is_guarded = 1 << size_log >= SMALLEST_GUARDED || heap::is_stressed();
    (if is_guarded { GUARD } else { 0 }, (1 << size_log) + STAGGER_RANGE)
}

/// Gives most unused segments back to the system, after a major collection that left `heap_bytes`.
pub(super) fn trim_pool(heap_bytes: usize) {
    let pool = &mut *POOL.borrow_mut();
    for (size_log, list) in (0..).zip(&mut pool.unused) {
        let (mut rest, mut kept) = (list.take(), 0);
        while let Some(segment) = rest {
            let (bottom, (guard, bytes)) = (segment.bottom, layout(size_log));
            rest = segment.older.get();
            // SAFETY: nothing refers to an unused segment, and this is how it was mapped.
            if kept >= KEPT_BYTES >> size_log && unsafe { memory::unmap(bottom.sub(guard), guard + bytes) } {
                pool.mapped_bytes -= bytes;
            } else {
                segment.older.set(list.replace(segment));
                kept += 1;
            }
        }
    }
    pool.collect_at = pool.mapped_bytes.saturating_add(pool.mapped_bytes.max(heap_bytes).max(MIN_GROWTH));
}
