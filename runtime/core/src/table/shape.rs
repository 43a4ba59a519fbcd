//! Shapes: which slot holds which field. They last for the whole run, so their number is bounded.

use hashbrown::HashTable;
use luauc_abi::object::shape::{self, ABSENT, DYNAMIC_SHAPES, EMPTY_INDEX, HASHED, MAX_SLOTS, ROW_HEADER};

use super::hash::{self, Node};
use crate::global::Global;
use crate::{Str, program};

/// The offset of a row in the arena.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape(u32);

pub(super) enum Place {
    Slot(usize),
    Absent,
    Hashed,
}

/// How a key came to be stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// As `t.name`.
    Written,
    /// As `t[key]`. The table is more likely a map, so these get fewer shapes and smaller ones.
    Computed,
}

const MAX_COMPUTED_SLOTS: usize = 48;
const COMPUTED_SHAPES: u32 = DYNAMIC_SHAPES / 4;

#[repr(C)]
struct RowHeader {
    /// Where the shape's keys start in `Shapes::keys`.
    first_key: u32,
    slot_count: u16,
    /// The transition taken last: this field leads to that shape.
    last_field: u16,
    last_shape: Shape,
    /// The size that a hash part would have started with, which decides the order of the fields.
    room: u32,
    /// Where the order starts in `Shapes::orders`, counted from 1, or zero until it is needed.
    order: u32,
}

const _: () = assert!(size_of::<RowHeader>() == ROW_HEADER as usize);

struct Shapes {
    arena: *mut u8,
    row_size: u32,
    /// Bytes of the arena in use, and in all.
    used: u32,
    size: u32,
    computed: u32,
    keys: Vec<Str>,
    orders: Vec<u8>,
    transitions: HashTable<(Shape, u16, Shape)>,
}

static SHAPES: Global<Shapes> = Global::new(Shapes {
    arena: std::ptr::null_mut(),
    row_size: 0,
    used: 0,
    size: 0,
    computed: 0,
    keys: Vec::new(),
    orders: Vec::new(),
    transitions: HashTable::new(),
});

fn transition_hash(from: Shape, field: u16) -> u64 {
    (u64::from(from.0) << 16 | u64::from(field)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26)
}

impl Shape {
    pub const DICTIONARY: Shape = Shape(shape::DICTIONARY);

    #[inline(always)]
    pub fn empty() -> Shape {
        Shape(EMPTY_INDEX * SHAPES.get().row_size)
    }

    /// `offset` comes from a table or from the compiler.
    #[inline(always)]
    pub fn at(offset: u32) -> Shape {
        Shape(offset)
    }

    #[inline(always)]
    pub fn offset(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub fn is_dictionary(self) -> bool {
        self == Shape::DICTIONARY
    }

    #[inline(always)]
    fn header<'a>(self) -> &'a mut RowHeader {
        // SAFETY: a shape is the offset of a row inside the arena, and each borrow is short.
        unsafe { &mut *SHAPES.get().arena.add(self.0 as usize).cast() }
    }

    #[inline(always)]
    fn entry<'a>(self, field: u16) -> &'a mut i8 {
        // SAFETY: a row has an entry for zero and for every field number that a string can carry.
        unsafe { &mut *SHAPES.get().arena.add((self.0 + ROW_HEADER) as usize + usize::from(field)).cast() }
    }

    #[inline(always)]
    pub(super) fn place(self, field: u16) -> Place {
        match *self.entry(field) {
            ABSENT => Place::Absent,
            entry @ 1.. => Place::Slot(entry as usize - 1),
            _ => Place::Hashed,
        }
    }

    pub fn slot_count(self) -> usize {
        self.header().slot_count.into()
    }

    pub fn key(self, slot: usize) -> Str {
        SHAPES.get().keys[self.header().first_key as usize + slot]
    }

    pub fn room(self) -> usize {
        self.header().room as usize
    }

    /// The slots in the order that `next` visits them, which is that of a hash part with the same keys.
    #[inline]
    pub fn order<'a>(self) -> &'a [u8] {
        if self.header().order == 0 {
            self.find_order();
        }
        &SHAPES.get().orders[self.header().order as usize - 1..][..self.slot_count()]
    }

    #[cold]
    fn find_order(self) {
        let nodes = hash::arrange(
            self.room(),
            (0..self.slot_count()).map(|slot| Node::new(self.key(slot).into(), slot.into())),
        );
        let orders = &mut SHAPES.get().orders;
        self.header().order = orders.len() as u32 + 1;
        orders.extend(nodes.iter().filter_map(|node| node.value.as_number()).map(|slot| slot as u8));
    }

    /// This shape with one more slot for `field`, or none if the table should get a hash part instead.
    #[inline]
    pub fn with_field(self, field: u16, origin: Origin) -> Option<Shape> {
        if field == 0 || self.is_dictionary() {
            return None;
        }
        if self.header().last_field != field {
            let found = SHAPES.get().transitions.find(transition_hash(self, field), |t| (t.0, t.1) == (self, field));
            let next = found.map(|transition| transition.2).or_else(|| self.extend(field, origin))?;
            (self.header().last_field, self.header().last_shape) = (field, next);
        }
        Some(self.header().last_shape)
    }

    #[cold]
    fn extend(self, field: u16, origin: Origin) -> Option<Shape> {
        if origin == Origin::Computed {
            if self.slot_count() >= MAX_COMPUTED_SLOTS || SHAPES.get().computed >= COMPUTED_SHAPES {
                return None;
            }
            SHAPES.get().computed += 1;
        }
        if self.slot_count() >= MAX_SLOTS {
            return None;
        }
        let keys: Vec<Str> = (0..self.slot_count()).map(|slot| self.key(slot)).collect();
        let next = Shape::create(self.header().room, keys.into_iter().chain([program::field_name(field)]))?;
        let transitions = &mut SHAPES.get().transitions;
        transitions.insert_unique(transition_hash(self, field), (self, field, next), |t| transition_hash(t.0, t.1));
        Some(next)
    }

    fn create(room: u32, keys: impl Iterator<Item = Str>) -> Option<Shape> {
        let shapes = SHAPES.get();
        if shapes.size - shapes.used < shapes.row_size || shapes.keys.try_reserve(MAX_SLOTS).is_err() {
            return None;
        }
        let (shape, first_key) = (Shape(shapes.used), shapes.keys.len());
        shapes.used += shapes.row_size;
        shapes.keys.extend(keys);
        let keys = &SHAPES.get().keys[first_key..];
        (shape.header().first_key, shape.header().slot_count) = (first_key as u32, keys.len() as u16);
        shape.header().room = room;
        keys.iter().zip(1..=i8::MAX).for_each(|(key, entry)| *shape.entry(key.field()) = entry);
        Some(shape)
    }
}

/// Makes the two fixed shapes, and then those that the compiler `listed`.
pub(crate) fn start(arena: *mut u8, size: usize, mut listed: &[u32]) {
    let shapes = SHAPES.get();
    (shapes.arena, shapes.size) = (arena, size as u32);
    shapes.row_size = shape::row_size(program::field_count() as u32);
    shapes.used = (EMPTY_INDEX + 1) * shapes.row_size;
    (0..=program::field_count() as u16).for_each(|field| *Shape::DICTIONARY.entry(field) = HASHED);
    while let [room, count, ref rest @ ..] = *listed {
        let (fields, rest) = rest.split_at(count as usize);
        Shape::create(room, fields.iter().map(|&field| program::field_name(field as u16))).expect("the arena has room");
        listed = rest;
    }
}
