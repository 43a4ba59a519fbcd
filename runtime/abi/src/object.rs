//! Layouts of heap objects, and the size classes they are allocated in.

use crate::Ptr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    String = 1,
    Table,
    Closure,
    Cell,
    Vector,
    Integer,
    Buffer,
    Thread,
    Userdata,
    /// Raw memory that belongs to one other object, which traces it.
    Storage,
}

/// Bits of [`Header::flags`]. A new object has none.
pub mod flag {
    /// The two mark bits take turns, so that a full collection need not clear them.
    pub const MARK_EVEN: u8 = 1;
    pub const MARK_ODD: u8 = 2;
    /// An object in the executable's read-only data is marked for good.
    pub const PERMANENT: u8 = MARK_EVEN | MARK_ODD;
    /// Old and not yet remembered: storing a reference in it must tell the collector.
    pub const BARRIER: u8 = 4;
    pub const FROZEN: u8 = 8;
    /// The table's metatable may have `__newindex`.
    pub const GUARDED: u8 = 16;
    /// The table serves as a metatable.
    pub const METATABLE: u8 = 32;
    /// The table is, or has been, the `__index` of a metatable, so cached fields may come from it.
    pub const INHERITED: u8 = 64;
    /// Allocated on its own, outside the blocks.
    pub const LARGE: u8 = 128;
    /// With any of these, a store to a table goes through the runtime.
    pub const SLOW_STORE: u8 = FROZEN | GUARDED | METATABLE | INHERITED;
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Header {
    pub kind: u8,
    pub flags: u8,
    /// A string's field number, a closure's capture count, a table's [`Table::extra`], or [`OWNED_BOX`].
    pub extra: u16,
}

impl Header {
    pub const fn new(kind: Kind, extra: u16) -> Self {
        Header { kind: kind as u8, flags: 0, extra }
    }

    /// The first eight bytes of an object whose header is followed by `next`.
    pub const fn word(self, next: u32) -> u64 {
        self.kind as u64 | (self.flags as u64) << 8 | (self.extra as u64) << 16 | (next as u64) << 32
    }
}

/// The [`Header::extra`] of a vector or an integer to which only one slot or array element refers, so that a store to
/// that place may write into it. In any other object with the tag of either, it is zero.
pub const OWNED_BOX: u16 = 1;

/// Followed by its bytes.
#[repr(C)]
pub struct String {
    pub header: Header,
    pub len: u32,
    /// [`key_hash`] of the contents, or zero until it is needed.
    pub hash: u32,
}

impl String {
    /// In [`Header::extra`], it says that the field number is too large for it, and follows the bytes as a `u32`.
    pub const LARGE_FIELD: u16 = u16::MAX;
}

/// Strings up to this length are interned, and so are equal only if identical.
pub const MAX_SHORT_STRING: usize = 40;
/// The limit on strings and buffers.
pub const MAX_BYTES: usize = 1 << 30;

/// Where a string goes in a hash part. It is never zero, and otherwise equals the official VM's hash, so that `pairs`
/// has the same order: Jenkins's lookup3 mixing for all but the last 31 bytes at most, and Lua 5.1's hash for those.
pub fn key_hash(bytes: &[u8]) -> u32 {
    let (blocks, tail) = bytes.split_at(bytes.len().saturating_sub(20) / 12 * 12);
    let mut state = [0, 0, bytes.len() as u32];
    for block in blocks.as_chunks::<12>().0 {
        state
            .iter_mut()
            .zip(block.as_chunks().0)
            .for_each(|(sum, &word)| *sum = sum.wrapping_add(u32::from_le_bytes(word)));
        for (index, distance) in [14, 11, 25].into_iter().enumerate() {
            let other = state[(index + 2) % 3];
            state[index] = (state[index] ^ other).wrapping_sub(other.rotate_right(distance));
        }
    }
    tail.iter()
        .rfold(state[2], |hash, &byte| hash ^ (hash << 5).wrapping_add(hash >> 2).wrapping_add(byte.into()))
        .max(1)
}

/// Followed by its inline slots, then its inline array.
#[repr(C)]
pub struct Table {
    pub header: Header,
    /// See [`shape`](crate::rows::shape).
    pub shape: u32,
    /// Elements of `array`. Any of them may be `nil`.
    pub array_size: u32,
    /// A guess at the length. Any value is safe, since it is checked before use.
    pub border: u32,
    /// The class of this table's metatable, or zero for none.
    pub class: u32,
    /// The class of tables that have this one as their metatable, or zero; negative when they are `GUARDED`.
    pub instance_class: i32,
    /// Field values by slot, or the hash part under [`DICTIONARY`](crate::rows::shape::DICTIONARY).
    pub slots: Ptr<u64>,
    pub array: Ptr<u64>,
}

impl Table {
    pub const UNKNOWN_BORDER: u32 = u32::MAX;
    pub const SLOT_CAPACITY_MASK: u16 = 0xFF;
    pub const INLINE_ARRAY: u16 = 0x100;
    /// Some element may be an [owned box](OWNED_BOX).
    pub const OWNS_ELEMENTS: u16 = 0x200;
    /// The runtime has had to search the array for owned boxes. It gets no more, so that this happens only once.
    pub const LENDS_ELEMENTS: u16 = 0x400;
    /// The most array elements that a constructor places inside the table itself.
    pub const MAX_INLINE_ARRAY: u32 = 16;

    pub const fn extra(slot_capacity: u32, inline_array: bool) -> u16 {
        slot_capacity as u16 | if inline_array { Self::INLINE_ARRAY } else { 0 }
    }
}

/// What is known about a metatable that is in use.
#[repr(C, align(8))]
pub struct Class {
    /// A bit for each metamethod that may be present.
    pub present: u32,
    /// The runtime's own.
    pub unused: u32,
    /// Null in class zero.
    pub metatable: Ptr<Table>,
}

impl Class {
    /// The bit of `__metatable`.
    pub const PROTECTED: u32 = 1 << 19;
}

/// Followed by its nodes, and in a dense part then by its buckets, each the `u32` index of a node. None of their values
/// is an [owned box](OWNED_BOX).
#[repr(C, align(8))]
pub struct HashPart {
    /// One less than the number of nodes, which is a power of two.
    pub mask: u32,
    /// No node from this one on has a value.
    pub end: u32,
    /// In a scattered part, no node from this one on is unused.
    pub used_from: u32,
    /// How often it has been rebuilt in a row without growing.
    pub rebuilds: u16,
    /// Zero in a scattered part. In a dense one, how far a 64-bit hash is shifted down to give its bucket.
    pub bucket_shift: u16,
}

impl HashPart {
    /// In a dense part, the hash of a key is this times its bits, with their high half folded into the low one.
    pub const DENSE_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
}

#[repr(C)]
pub struct HashNode {
    pub key: u64,
    /// `nil` if the node holds no entry.
    pub value: u64,
    /// That of the key, in a scattered part.
    pub hash: u32,
    /// The index of the next node in the chain.
    pub next: u32,
}

impl HashNode {
    /// In place of an index, it ends a chain.
    pub const END: u32 = u32::MAX;
}

/// Followed by its captures.
#[repr(C)]
pub struct Closure {
    pub header: Header,
    /// Index of its [`FunctionInfo`](crate::program::FunctionInfo), or a number of the runtime's own above those.
    pub function: u32,
    /// The uniform entry; see [`frame`](crate::frame).
    pub code: Ptr<u8>,
}

/// A local that is both captured and reassigned.
#[repr(C, align(8))]
pub struct Cell {
    pub header: Header,
    pub unused: u32,
    pub value: u64,
}

/// The fourth component means nothing unless the program has 4-wide vectors.
#[repr(C, align(8))]
pub struct Vector {
    pub header: Header,
    pub unused: u32,
    pub components: [f32; 4],
}

#[repr(C, align(8))]
pub struct Integer {
    pub header: Header,
    pub unused: u32,
    pub value: i64,
}

/// Followed by its bytes.
#[repr(C, align(8))]
pub struct Buffer {
    pub header: Header,
    pub len: u32,
}

/// Cell sizes: every multiple of 8 up to 128, then four steps to each doubling.
pub const SIZE_CLASSES: usize = 15 + 4 * 5;
pub const MAX_SMALL_OBJECT: usize = class_size(SIZE_CLASSES - 1);

pub const fn class_size(class: usize) -> usize {
    if class < 15 { (class + 2) * 8 } else { (5 + (class - 15) % 4) << (5 + (class - 15) / 4) }
}

/// The smallest class that holds `size` bytes, which is at most [`MAX_SMALL_OBJECT`].
pub const fn size_class(size: usize) -> usize {
    if size <= 128 {
        return size.div_ceil(8).saturating_sub(2);
    }
    let step = (size - 1).ilog2() as usize - 2;
    15 + (step - 5) * 4 + ((size - 1) >> step) - 4
}

const _: () = assert!(size_of::<Table>() == 40 && size_of::<Closure>() == 16 && size_of::<Vector>() == 24);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_gets_the_smallest_class_that_holds_it() {
        for size in 1..=MAX_SMALL_OBJECT {
            let class = size_class(size);
            assert!(class_size(class) >= size);
            assert!(class == 0 || class_size(class - 1) < size);
        }
    }
}
