//! Where the stacks of coroutines start.
//!
//! Even the smallest segment takes a page of memory, and most suspended coroutines use a few hundred bytes of it. So
//! once there are many, several become *tenants* of one first segment. The tenant that ran last is its *occupant*, and
//! the frames of the others wait in the heap. Frames hold addresses, so they are always copied back to the same place.
//!
//! A switch must not cost more with depth. A segment with several tenants therefore has its limit near its top, and
//! deeper frames go to segments of their own, which are never copied. A coroutine that is already deeper than that when
//! its segment is wanted keeps the segment to itself.

use std::cell::{RefCell, UnsafeCell};
use std::ptr::null_mut;

use super::context;
use super::coroutine::{self, Status, Thread};
use super::frames::{Chain, Moved};
use super::segment::{self, Segment};
use super::stacks::LIBRARY_ROOM;
use crate::global::Global;
use crate::heap::{self, Tracer, storage};
use crate::{Result, Value};

/// Up to this many coroutines have a first segment each.
const MAX_SHAREABLE: usize = 256;
const MAX_SHAREABLE_UNDER_STRESS: usize = 3;
/// The first few have room to call library functions in place.
const MAX_LARGE: usize = 16;
const LARGE: usize = 2 * LIBRARY_ROOM;
/// Enough that the main chunk hardly ever crosses from one segment to another.
const MAIN: usize = 8 << 20;
/// What a tenant may use of a segment that has others.
const SHARED_ROOM: usize = 2 << 10;
/// More than a switch pushes below the frame that prepares it.
const SWITCH_DEPTH: usize = 384;
const SPARE_SIZE: usize = 32 << 10;

/// The native stack of a coroutine. It has segments from when the coroutine starts until it ends.
pub(super) struct Stack {
    first: Option<&'static Segment>,
    pub newest: Option<&'static Segment>,
    /// Where it last switched away. It is null in a tenant that has not yet been the occupant.
    pub context: *mut u8,
    /// Storage whose first `saved_bytes` are the used part of the first segment, while another occupies that.
    saved: *mut Value,
    saved_bytes: usize,
}

struct Tenancy {
    /// First segments that may get further tenants. Each knows its `place` here.
    shareable: Vec<&'static Segment>,
    turn: usize,
    /// Every coroutine that may have segments, for the collector.
    started: Vec<Thread>,
    /// How many of those were there at the last collection.
    old_count: usize,
}

#[repr(align(16))]
struct Spare {
    _bytes: [u8; SPARE_SIZE],
}

static TENANCY: Global<RefCell<Tenancy>> =
    Global::new(RefCell::new(Tenancy { shareable: Vec::new(), turn: 0, started: Vec::new(), old_count: 0 }));
/// A stack to stand on while the running one is overwritten.
static SPARE: Global<UnsafeCell<Spare>> = Global::new(UnsafeCell::new(Spare { _bytes: [0; SPARE_SIZE] }));

impl Stack {
    pub const NONE: Stack = Stack { first: None, newest: None, context: null_mut(), saved: null_mut(), saved_bytes: 0 };

    #[inline(always)]
    pub fn exists(&self) -> bool {
        self.first.is_some()
    }

    #[inline(always)]
    fn first(&self) -> &'static Segment {
        self.first.expect("the coroutine has started")
    }

    #[inline(always)]
    pub fn newest(&self) -> &'static Segment {
        self.newest.expect("the coroutine has started")
    }

    #[inline]
    pub fn pop_segment(&mut self) {
        let segment = self.newest();
        self.newest = segment.older.get();
        segment.release();
    }

    #[inline]
    fn has_one_segment(&self) -> bool {
        self.newest().older.get().is_none()
    }

    /// The bytes in use in the first segment, which it occupies.
    fn used_bytes(&self) -> usize {
        self.first().depth_at(if self.has_one_segment() { self.context } else { self.first().left_at.get() })
    }
}

impl Tenancy {
    /// The first segment for a coroutine that is about to start.
    #[inline]
    fn choose(&mut self) -> Result<&'static Segment> {
        let is_stressed = heap::is_stressed();
        if self.shareable.len() == if is_stressed { MAX_SHAREABLE_UNDER_STRESS } else { MAX_SHAREABLE } {
            self.turn = (self.turn + 1) % self.shareable.len();
            let segment = self.shareable[self.turn];
            let is_shallow = |thread: Thread| {
                let stack = &thread.raw().stack;
                thread.status() == Status::Suspended && stack.has_one_segment() && stack.used_bytes() <= SHARED_ROOM
            };
            if segment.tenants.get() > 1 || segment.occupant.get().is_none_or(is_shallow) {
                segment.limit.set(segment.top().wrapping_sub(SHARED_ROOM));
                return Ok(segment);
            }
            self.unlist(segment);
        }
        heap::room_for_one(&mut self.shareable)?;
        let is_large = self.shareable.len() < MAX_LARGE && !is_stressed;
        let segment = Segment::take(if is_large { LARGE } else { segment::SMALLEST })?;
        segment.place.set(Some(self.shareable.len() as u16));
        self.shareable.push(segment);
        Ok(segment)
    }

    #[inline]
    fn unlist(&mut self, segment: &Segment) {
        if let Some(place) = segment.place.take() {
            self.shareable.swap_remove(place.into());
            self.shareable.get(usize::from(place)).inspect(|moved| moved.place.set(Some(place)));
        }
    }
}

impl Thread {
    /// Gives a stack to a coroutine that is about to start.
    #[inline]
    pub(super) fn take_stack(self) -> Result<()> {
        heap::room_for_one(&mut TENANCY.borrow_mut().started)?;
        let segment = TENANCY.borrow_mut().choose()?;
        TENANCY.borrow_mut().started.push(self);
        self.become_tenant(segment);
        Ok(())
    }

    /// Gives it a first segment that is never shared, for a coroutine that lasts as long as the program.
    pub(super) fn take_own_stack(self, is_main: bool) -> Result<()> {
        let size = if is_main { MAIN } else { LARGE };
        Segment::take(if heap::is_stressed() { segment::SMALLEST } else { size }).map(|own| self.become_tenant(own))
    }

    #[inline]
    fn become_tenant(self, segment: &'static Segment) {
        let stack = &mut self.raw().stack;
        (stack.first, stack.newest) = (Some(segment), Some(segment));
        if segment.tenants.replace(segment.tenants.get() + 1) == 0 {
            segment.occupant.set(Some(self));
            // SAFETY: the segment had no tenant.
            stack.context = unsafe { context::fresh(segment.top(), coroutine::run_current) };
        }
    }

    /// Gives up the stack of a coroutine that has ended. It may go on using that memory until it has switched.
    #[inline]
    pub(super) fn release_stack(self) {
        let saved = std::mem::replace(&mut self.raw().stack.saved, null_mut());
        if !saved.is_null() {
            storage::free(saved);
        }
        self.release_segments();
        let tenancy = &mut *TENANCY.borrow_mut();
        if tenancy.started.len() > tenancy.old_count && tenancy.started.last() == Some(&self) {
            tenancy.started.pop();
        }
    }

    #[inline]
    fn release_segments(self) {
        let stack = &mut self.raw().stack;
        let Some(first) = stack.first.take() else { return };
        while !stack.has_one_segment() {
            stack.pop_segment();
        }
        stack.newest = None;
        first.occupant.set(first.occupant.get().filter(|&occupant| occupant != self));
        first.tenants.set(first.tenants.get() - 1);
        match first.tenants.get() {
            0 => {
                TENANCY.borrow_mut().unlist(first);
                first.release();
            }
            1 => first.limit.set(first.lowest_limit()),
            _ => {}
        }
    }

    #[inline(always)]
    fn is_occupant(self) -> bool {
        self.raw().stack.first().occupant.get() == Some(self)
    }

    /// Makes sure that [`Thread::ready_context`] can copy out the occupant, if it has to.
    #[inline(always)]
    pub(super) fn make_room(self) -> Result<()> {
        match self.raw().stack.first().occupant.get() {
            Some(occupant) if occupant != self => occupant.reserve_saved(),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn reserve_saved(self) -> Result<()> {
        let is_running = self.status() == Status::Running;
        let stack = &mut self.raw().stack;
        if is_running {
            stack.context = context::stack_pointer().wrapping_sub(SWITCH_DEPTH);
        }
        let words = stack.used_bytes().div_ceil(size_of::<Value>());
        if stack.saved.is_null() || !(words..words * 4).contains(&storage::words(stack.saved)) {
            let old = std::mem::replace(&mut stack.saved, storage::allocate(words)?);
            if !old.is_null() {
                storage::free(old);
            }
            heap::barrier(self.pointer().cast());
        }
        Ok(())
    }

    /// The context to switch to for this coroutine, which has just become the current one.
    #[inline(always)]
    pub(super) fn ready_context(self) -> *mut u8 {
        self.raw().stack.newest().enter();
        if self.is_occupant() { self.raw().stack.context } else { self.displace_occupant() }
    }

    #[inline(never)]
    fn displace_occupant(self) -> *mut u8 {
        extern "C" fn occupy_from_spare() -> ! {
            // SAFETY: the context is that of the coroutine whose frames were just put back.
            unsafe { context::switch(&mut null_mut(), coroutine::current().occupy()) };
            unreachable!("nothing switches back to the spare stack")
        }
        if !self.raw().stack.first().contains(context::stack_pointer()) {
            return self.occupy();
        }
        // SAFETY: nothing else uses the spare stack.
        unsafe { context::fresh(SPARE.get().add(1).cast(), occupy_from_spare) }
    }

    /// Copies the occupant of its first segment out and its own frames in, and gives its context.
    #[inline]
    fn occupy(self) -> *mut u8 {
        let segment = self.raw().stack.first();
        // SAFETY: nothing runs on the segment now. `make_room` has sized the occupant's storage, and a tenant with a
        // context that is not the occupant was copied out here.
        unsafe {
            if let Some(occupant) = segment.occupant.replace(Some(self)) {
                let stack = &mut occupant.raw().stack;
                stack.saved_bytes = stack.used_bytes();
                assert!(stack.saved_bytes <= storage::words(stack.saved) * size_of::<Value>());
                segment.top().sub(stack.saved_bytes).copy_to_nonoverlapping(stack.saved.cast(), stack.saved_bytes);
            }
            let stack = &mut self.raw().stack;
            if stack.context.is_null() {
                stack.context = context::fresh(segment.top(), coroutine::run_current);
            } else {
                segment.left_at.set(segment.top().sub(stack.saved_bytes));
                segment.left_at.get().copy_from_nonoverlapping(stack.saved.cast(), stack.saved_bytes);
            }
            stack.context
        }
    }

    /// Its frames, wherever they now lie.
    pub(super) fn chain(self) -> Chain {
        let newest_frame = self.raw().newest_frame;
        if newest_frame.is_null() || self.is_occupant() {
            return Chain::in_place(newest_frame);
        }
        let stack = &self.raw().stack;
        let from = stack.first().top().wrapping_sub(stack.saved_bytes);
        Chain::copied(newest_frame, Moved { from, to: stack.saved.cast(), bytes: stack.saved_bytes })
    }

    pub(super) fn trace_stack(self, tracer: &mut impl Tracer) {
        let saved = self.raw().stack.saved;
        if !saved.is_null() {
            tracer.storage(saved);
        }
        self.chain().trace(tracer);
    }
}

/// Takes back the segments of the coroutines that have just died young.
pub(crate) fn sweep_young() {
    let mut started = std::mem::take(&mut TENANCY.borrow_mut().started);
    let first = TENANCY.borrow().old_count;
    let mut kept = first;
    for index in first..started.len() {
        let thread = started[index];
        if !heap::is_old(thread.pointer().cast()) {
            thread.release_segments();
        } else if thread.raw().stack.exists() {
            started[kept] = thread;
            kept += 1;
        }
    }
    started.truncate(kept);
    keep_as_old(started);
}

/// Takes back the segments of the old coroutines that are unmarked.
pub(crate) fn sweep_old(next: &mut usize, work: &mut heap::Work) -> bool {
    let mut started = std::mem::take(&mut TENANCY.borrow_mut().started);
    while work.left() > 0
        && let Some(&thread) = started.get(*next)
    {
        work.spend(4);
        if heap::is_marked(thread.pointer().cast()) && thread.raw().stack.exists() {
            *next += 1;
        } else {
            started.swap_remove(*next).release_segments();
        }
    }
    let is_done = *next == started.len();
    keep_as_old(started);
    if is_done {
        segment::trim_pool(heap::allocated_bytes());
    }
    is_done
}

fn keep_as_old(started: Vec<Thread>) {
    let tenancy = &mut *TENANCY.borrow_mut();
    (tenancy.old_count, tenancy.started) = (started.len(), started);
}
