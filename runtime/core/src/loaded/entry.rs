//! The call of a loaded function: its frame, and the limit on depth.

use std::mem::{MaybeUninit, offset_of};

use luauc_abi::Ptr;
use luauc_abi::frame::Frame;

use super::LoadedFunction;
use super::code::Register;
use super::run::run;
use crate::control::coroutine;
use crate::control::protect::{call_uniform, or_throw, throw};
use crate::control::stacks;
use crate::function::{Code, LOADED};
use crate::{Buffer, Error, Function, Value};

/// The two sizes of frames on the native stack, in slots. A larger frame is in the heap.
const SMALL_FRAME: usize = 22;
const LARGE_FRAME: usize = 62;
/// The official limit on nested calls, and how far an `xpcall` handler may go past it.
pub(super) const MAX_DEPTH: u32 = 20_000;
pub(super) const HANDLER_DEPTH: u32 = MAX_DEPTH / 8;

#[repr(C)]
pub(super) struct Record<const SLOTS: usize = 0> {
    /// No more than the number of calls that are active in this coroutine.
    depth: u32,
    pub argument_count: u32,
    frame: Frame,
    slots: [Value; SLOTS],
}

impl Record {
    #[inline(always)]
    pub fn of(frame: *mut Frame) -> *mut Record {
        frame.wrapping_byte_sub(offset_of!(Record, frame)).cast()
    }
}

/// The uniform entry for a function that needs this many slots, and how many it has if they are on the native stack.
pub(super) fn entry_for(slot_count: u16) -> (Code, Option<u16>) {
    match usize::from(slot_count) {
        ..=SMALL_FRAME => (entry::<SMALL_FRAME>, Some(SMALL_FRAME as u16)),
        count if count <= LARGE_FRAME => (entry::<LARGE_FRAME>, Some(LARGE_FRAME as u16)),
        _ => (entry_with_frame_in_heap, None),
    }
}

unsafe extern "C" fn entry<const SLOTS: usize>(
    parent: *mut Frame,
    this: Value,
    count: u32,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    if !stacks::has_room(0) {
        return call_on_new_segment(parent, this, count, a, b, c);
    }
    let mut record = MaybeUninit::<Record<SLOTS>>::uninit();
    // SAFETY: the assembler chose this entry for having enough slots.
    unsafe { start(record.as_mut_ptr().cast(), parent, this, count, [a, b, c]) }
}

unsafe extern "C" fn entry_with_frame_in_heap(
    parent: *mut Frame,
    this: Value,
    count: u32,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    if !stacks::has_room(0) {
        return call_on_new_segment(parent, this, count, a, b, c);
    }
    let slot_count = usize::from(LoadedFunction(Function::at(this.address())).signature().slot_count);
    let buffer = or_throw(parent, Buffer::new(size_of::<Record>() + slot_count * size_of::<Value>()));
    let record = buffer.pointer().wrapping_add(1).cast::<Record>();
    // SAFETY: the bytes of a buffer are aligned for values. Every site of the function lists the slot that holds it.
    unsafe {
        record.add(1).cast::<Value>().add(Register::FRAME_BUFFER.0.into()).write(buffer.into());
        start(record, parent, this, count, [a, b, c])
    }
}

#[cold]
#[inline(never)]
extern "C" fn call_on_new_segment(parent: *mut Frame, this: Value, count: u32, a: Value, b: Value, c: Value) -> Value {
    or_throw(parent, stacks::grow(0, move || call_uniform(parent, this, count, [a, b, c])))
}

/// # Safety
///
/// `record` has room for the slots of `this`, a loaded function, and the rest follows the uniform convention.
#[inline(always)]
unsafe fn start(record: *mut Record, parent: *mut Frame, this: Value, count: u32, [a, b, c]: [Value; 3]) -> Value {
    let depth = depth_under(parent);
    if depth > MAX_DEPTH && !fits_in_handler(depth) {
        overflow(parent);
    }
    // SAFETY: by the caller's promise. Every frame has slots for three parameters.
    unsafe {
        ((*record).depth, (*record).argument_count, (*record).frame.parent) = (depth, count, Ptr(parent));
        let slots = record.add(1).cast::<Value>();
        slots.add(Register::NIL.0.into()).cast::<[Value; 5]>().write([Value::NIL, this, a, b, c]);
        run(&raw mut (*record).frame, LoadedFunction(Function::at(this.address())))
    }
}

/// The depth of a call from `parent`. Frames are small, so the stack alone would let a runaway recursion go on far
/// longer than it officially can, and hold that much more memory.
#[inline(always)]
fn depth_under(mut parent: *mut Frame) -> u32 {
    /// Past this many frames of other kinds, the count starts again.
    const MAX_GAP: u32 = 4;
    for gap in 1..=MAX_GAP {
        // SAFETY: each frame of the chain is live and has its site set, and one with this function is in a record.
        unsafe {
            let Some(frame) = parent.as_ref() else { break };
            if (*frame.site.0).function == LOADED {
                return (*Record::of(parent)).depth + gap;
            }
            parent = frame.parent.0;
        }
    }
    1
}

#[inline(always)]
fn fits_in_handler(depth: u32) -> bool {
    depth <= MAX_DEPTH + HANDLER_DEPTH && coroutine::current().is_in_handler()
}

#[cold]
fn overflow(parent: *mut Frame) -> ! {
    throw(parent, Error::runtime("stack overflow"))
}
