//! Sparse tables indexed by field number, stored by row displacement.
//!
//! The compiler numbers the program's field names from 1. A row maps some of those numbers to something: a shape maps
//! them to slots, and a class to inherited values. All the rows of one sort overlap in one array. A row's entry for
//! field `f` is at `start + f`, and is labelled `f`. No two rows have the same start, so an entry with any other label
//! belongs to another row, or to none.
//!
//! So a lookup is one load and one comparison however many names there are, and a row takes room only for its fields.

use crate::Ptr;

/// The first start in `starts` at which the places of all `fields` are free.
pub fn find_start(starts: core::ops::Range<u32>, fields: &[u32], is_free: impl Fn(usize) -> bool) -> Option<u32> {
    { starts }.find(|&start| is_free(start as usize) && fields.iter().all(|&field| is_free((start + field) as usize)))
}

/// Shapes. One is named by the start of its row, whose entries are 32 bits: the label, and below it the slot.
pub mod shape {
    /// The shape with no fields.
    pub const EMPTY: u32 = 0;
    /// The shape of every table that has a hash part. Its row has every field, with the slot [`HASHED`].
    pub const DICTIONARY: u32 = 1;
    pub const HASHED: u32 = 0xFF;
    pub const MAX_SLOTS: usize = 127;
    /// Labels stay below the top bit of an entry, which marks the runtime's own entry at the start of each row.
    pub const MAX_FIELDS: usize = (1 << 23) - 1;

    /// An entry less this is the field's slot if it is at most [`HASHED`]. Otherwise the shape lacks the field.
    pub const fn label(field: u32) -> u32 {
        field << 8
    }

    /// The first start after the dictionary's row.
    pub const fn first_start(field_count: u32) -> u32 {
        DICTIONARY + field_count + 1
    }

    /// The number of entries that leaves room for the shapes made at run time, given the last start of the others.
    pub const fn entry_count(last_start: u32, field_count: u32) -> u32 {
        const ROOM: u32 = 1 << 20;
        last_start + field_count + ROOM
    }
}

/// An entry of the direct-mapped cache of how shapes take new fields.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Addition {
    /// The shape, plus [`Addition::key`] of the field.
    pub key: u64,
    pub to: u32,
    pub slot: u8,
    /// The entry holds only while this slot is not `nil`, unless it is `slot` itself.
    pub condition: u8,
}

impl Addition {
    pub const COUNT: usize = 1024;
    /// Marks the key of an entry that holds only while no slot is `nil` and there is no array. Compiled code skips it.
    pub const REBUILDS: u64 = 1 << 63;

    pub const fn key(field: u32) -> u64 {
        (field as u64) << 32
    }

    /// The entry for a shape and a field is at the sum of the shape and this, modulo [`Addition::COUNT`].
    pub const fn scatter(field: u32) -> u32 {
        field.wrapping_mul(0x9E37_79B9) >> (u32::BITS - Addition::COUNT.ilog2())
    }
}

/// An entry of the direct-mapped cache of the orders in which `next` visits the fields of shapes.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Order {
    pub shape: u32,
    pub count: u32,
    pub fields: Ptr<OrderedField>,
}

impl Order {
    /// The entry for a shape is at its number modulo this.
    pub const COUNT: usize = 256;
    pub const OF_EMPTY: Order = Order { shape: shape::EMPTY, count: 0, fields: Ptr::NULL };
}

#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct OrderedField {
    /// The name, as a value.
    pub key: u64,
    pub slot: u32,
}

/// An entry in the row of a class.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Inherited {
    pub value: u64,
    /// The label.
    pub field: u32,
}
