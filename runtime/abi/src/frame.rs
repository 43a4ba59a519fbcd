//! Frames, the static tables that describe them, and the calling convention.
//!
//! Every closure has a uniform entry, `fn(parent frame, closure, argument count, a0, a1, a2) -> first result`. Missing
//! register arguments are `nil`; argument `i` beyond them is in `transfer[i]`. On return the count is in
//! `RuntimeState::result_count`, result `i` after the first is in `transfer[i]`, and the first is `nil` if there is none.

use crate::Ptr;

pub const REGISTER_ARGUMENTS: usize = 3;

/// The most native stack that a function may take before it has compared its frame with the limit, or without doing so.
pub const MAX_PLAIN_FRAME: usize = 4 << 10;

/// Passed as the argument count to a generic body, to continue a fast body; `a0` then goes to `Entry::Restore`.
pub const RESUME: u32 = u32::MAX;
/// Set in the result of `Entry::Restore` when the generic body should return to the fast one at a loop head.
pub const MAY_REENTER: u32 = 1 << 31;

/// The record that a function keeps on the native stack. Its slots follow.
#[repr(C)]
pub struct Frame {
    /// Null in the first frame of a coroutine.
    pub parent: Ptr<Frame>,
    pub site: Ptr<Site>,
}

/// Slots at the start of a frame with [`Site::VARARGS`]: the address of the extra arguments, and their number.
pub const VARARG_SLOTS: u32 = 2;

/// A point where a function calls or collects. Followed by `live_words` words with a bit for each slot to trace.
#[repr(C)]
pub struct Site {
    pub function: u32,
    pub line: u32,
    /// In inlined code, how many bytes before this site is that of the call it replaced; otherwise zero.
    pub caller: u32,
    /// The slot that holds the running closure, or [`Site::NO_CLOSURE`] when the program cannot ask for it.
    pub closure_slot: u32,
    pub flags: u16,
    pub live_words: u16,
}

impl Site {
    pub const NO_CLOSURE: u32 = u32::MAX;
    pub const VARARGS: u16 = 1;
}

/// An exit tells how a failed guard continues in generic bodies. After its objects it has, for each function that is
/// running there, outermost first, an [`ExitFrame`] and its [`ExitValue`]s.
#[repr(C)]
pub struct ExitFrame {
    pub function: u32,
    /// Where the generic body continues.
    pub point: u32,
    pub line: u32,
    /// The value of `RuntimeState::result_count` to set up, or [`ExitFrame::KEEP_RESULTS`].
    pub result_count: u32,
    pub value_count: u32,
}

impl ExitFrame {
    pub const KEEP_RESULTS: u32 = u32::MAX;
}

/// A table or a closure that the fast body did without. An exit starts with their number as a `u32`, and then has each,
/// followed by its [`ExitValue`]s. Their targets count the slots, then the elements, and then the metatable.
#[repr(C)]
pub struct ExitObject {
    /// The slot of the fast frame that gets it.
    pub target: u32,
    /// A table's shape, or the function of a closure.
    pub source: u32,
    /// [`ExitObject::CLOSURE`] for a closure.
    pub slot_count: u32,
    pub array_size: u32,
    pub value_count: u32,
}

impl ExitObject {
    pub const CLOSURE: u32 = u32::MAX;
}

#[repr(C)]
pub struct ExitValue {
    /// A slot of the generic frame, or with [`ExitValue::TO_TRANSFER`] an index in the transfer area.
    pub target: u32,
    pub source: ExitSource,
    /// A slot of the fast frame or an offset in the constants; for `Bits`, the low and the high half.
    pub operand: [u32; 2],
}

impl ExitValue {
    pub const TO_TRANSFER: u32 = 1 << 31;
}

#[derive(Clone, Copy)]
#[repr(u32)]
pub enum ExitSource {
    Bits,
    ConstantString,
    Slot,
    /// A slot that holds a number as an `i64`.
    IntSlot,
    /// A slot that holds an `integer`.
    IntegerSlot,
    /// Two slots that hold the components of a vector.
    VectorSlots,
}
