//! The running native stack: how it grows, and where it overflows.
//!
//! A stack is a chain of [`Segment`]s, and frames never move between them. A function that finds its frame under the
//! limit starts again on a new segment, which goes back to the pool when that call returns or throws. The limit never
//! rises above a frame that has passed the check, so a function may check more than once.
//!
//! Overflow is a matter of the bytes in use in all the segments of one coroutine.

use std::cell::Cell;

use luauc_abi::frame::MAX_PLAIN_FRAME;

use super::context::{call_on_stack, stack_pointer};
use super::coroutine;
use super::segment::{RED_ZONE, Segment};
use crate::global::{Global, state};
use crate::{Error, Result, Value, program, system};

/// What every library function and every collection may use without a check.
pub(crate) const LIBRARY_ROOM: usize = 512 << 10;
/// A new segment has this much more than was asked for: room for the frame that asked, and for the way to it.
const SLACK: usize = 2 * MAX_PLAIN_FRAME;
/// Segments double with the depth, up to about this size.
const MAX_STEP: usize = 2 << 20;
/// Further depth that an `xpcall` handler may use, so that it can run after an overflow.
const HANDLER_ROOM: usize = 256 << 10;
/// The most room for long lists of varargs, beyond that for frames: as many values as the official VM's stack holds.
const MAX_LIST_ROOM: usize = if cfg!(target_pointer_width = "64") { 512 << 20 } else { 128 << 20 };
/// The room for a frame covers a list of up to this many values.
const SHORT_LIST: usize = 32;

/// Depth that the evaluator's frames need, if that is more than the program's own do.
static RESERVED: Global<Cell<usize>> = Global::new(Cell::new(0));
/// Further depth for long lists. It is given out as they are passed, so that other endless recursion ends before it
/// has touched that much memory.
static LIST_ALLOWANCE: Global<Cell<usize>> = Global::new(Cell::new(0));

/// Whether the running segment has `room` bytes left, and enough for an ordinary frame after those.
#[inline(always)]
pub(crate) fn has_room(room: usize) -> bool {
    stack_pointer() as usize > state().stack_limit.0 as usize + room
}

/// Runs `work`, which may call Luau code, where it has room for an ordinary frame.
#[inline(always)]
pub(crate) fn with_frame_room<R>(work: impl FnOnce() -> R) -> Result<R> {
    if has_room(0) { Ok(work()) } else { grow(0, work) }
}

/// Runs `work` with at least `room` bytes of native stack, however deep the caller is. A library function always has
/// 512 KB.
#[inline(always)]
pub fn with_stack_room<R>(room: usize, work: impl FnOnce() -> Result<R>) -> Result<R> {
    if has_room(room) { work() } else { on_new_segment(room, work)? }
}

/// Runs `work` on a new segment with `room` bytes and an ordinary frame, unless the stack has overflowed.
#[inline(always)]
pub(crate) fn grow<R>(room: usize, work: impl FnOnce() -> R) -> Result<R> {
    check_depth()?;
    on_new_segment(room, work)
}

#[cold]
#[inline(never)]
fn check_depth() -> Result<()> {
    if depth() >= max_depth() { Err(Error::runtime("stack overflow")) } else { Ok(()) }
}

#[cold]
#[inline(never)]
fn on_new_segment<R>(room: usize, work: impl FnOnce() -> R) -> Result<R> {
    let (older, segment) = (running(), push_segment(room)?);
    // SAFETY: the segment is new to this stack.
    let result = unsafe { run_on(segment, older.left_at.as_ptr(), work) };
    pop_segment();
    Ok(result)
}

/// # Safety
///
/// The segment is empty, and `left_at` can be written.
#[inline(always)]
unsafe fn run_on<R>(segment: &Segment, left_at: *mut *mut u8, work: impl FnOnce() -> R) -> R {
    let (mut work, mut result) = (Some(work), None);
    // SAFETY: as the caller says.
    unsafe { call_on_stack(segment.top(), left_at, || result = work.take().map(|work| work())) };
    result.expect("the work has run")
}

#[inline(never)]
fn push_segment(room: usize) -> Result<&'static Segment> {
    let depth = depth();
    let segment = Segment::take((room + SLACK).max(depth.min(MAX_STEP)) + RED_ZONE)?;
    let allowed = max_depth().saturating_sub(depth) + room + SLACK;
    let overflow = segment.top().map_addr(|top| top.saturating_sub(allowed));
    segment.limit.set(overflow.max(segment.lowest_limit()));
    segment.depth.set(depth);
    segment.older.set(coroutine::current().raw().stack.newest.replace(segment));
    segment.enter();
    Ok(segment)
}

#[inline(never)]
fn pop_segment() {
    coroutine::current().raw().stack.pop_segment();
    running().enter();
}

/// Comes after a throw, which may have left the newer segments.
#[inline]
pub(super) fn release_abandoned() {
    while !running().contains(stack_pointer()) {
        pop_segment();
    }
}

#[inline(always)]
fn running() -> &'static Segment {
    coroutine::current().raw().stack.newest()
}

#[inline(always)]
fn depth() -> usize {
    running().depth_at(stack_pointer())
}

#[inline]
fn max_depth() -> usize {
    let for_handler = if coroutine::current().is_in_handler() { HANDLER_ROOM } else { 0 };
    program::stack_size().max(RESERVED.get()) + LIST_ALLOWANCE.get() + for_handler
}

/// Runs `work` on the first coroutine's stack. That of the process may be very small, and its limit is not known.
pub(crate) fn leave_process_stack<R>(work: impl FnOnce() -> R) -> R {
    system::stacks::visit_others(|| {
        running().enter();
        // SAFETY: nothing has run on the segment yet.
        unsafe { run_on(running(), &mut std::ptr::null_mut(), work) }
    })
}

/// Lets every stack hold at least `size` bytes of frames.
pub(crate) fn reserve(size: usize) {
    RESERVED.set(size);
}

/// Notes that `count` values are being passed to a function, which may keep them on its stack.
#[inline(always)]
pub(crate) fn allow_list(count: usize) {
    if count > SHORT_LIST {
        allow_long_list(count * size_of::<Value>());
    }
}

#[inline(never)]
fn allow_long_list(bytes: usize) {
    let allowance = LIST_ALLOWANCE.get();
    // The lists that are held now take no more than the part of the stack that is in use.
    LIST_ALLOWANCE.set(allowance.max(depth().min(allowance) + bytes).min(MAX_LIST_ROOM));
}

/// Whether a function called from here could keep `count` values.
#[inline]
pub(crate) fn can_hold_list(count: usize) -> bool {
    count <= SHORT_LIST || count <= max_depth().saturating_sub(depth() + SLACK) / size_of::<Value>()
}
