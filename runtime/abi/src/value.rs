//! The NaN-boxed encoding of a value.
//!
//! A number is its own bits. Arithmetic only makes the NaNs `0x7FF8…` and `0xFFF8…`, so the patterns above those are
//! free: the top 16 bits are a tag and the low 48 an address. A NaN from outside must be made canonical first.

pub const TAG_SHIFT: u32 = 48;
pub const ADDRESS_MASK: u64 = (1 << TAG_SHIFT) - 1;

/// The top 16 bits of a value that is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u16)]
pub enum Tag {
    /// A thread, userdata, integer or cell; the object's header tells which.
    Other = 0xFFF9,
    Vector = 0xFFFA,
    String = 0xFFFB,
    Buffer = 0xFFFC,
    Function = 0xFFFD,
    Table = 0xFFFE,
    /// `nil`, the booleans and [`MISS`].
    Constant = 0xFFFF,
}

impl Tag {
    pub const fn bits(self) -> u64 {
        (self as u64) << TAG_SHIFT
    }
}

/// Bits below this are a number.
pub const NUMBER_LIMIT: u64 = Tag::Other.bits();
pub const CANONICAL_NAN: u64 = 0x7FF8 << TAG_SHIFT;

/// All ones, so that memory is cleared to `nil` bytewise and a test for it needs no wide constant.
pub const NIL: u64 = u64::MAX;
/// Bits at or above this are falsy.
pub const FALSE: u64 = u64::MAX - 1;
pub const TRUE: u64 = u64::MAX - 2;
/// Never seen by a program: an empty cache entry, or the answer of a pure entry point that would have to run code.
pub const MISS: u64 = u64::MAX - 3;

/// Adding this to a number below 2^51 rounds it to a whole one, by which the bits of the sum exceed those of this.
pub const ROUNDER: f64 = (3u64 << 51) as f64;
