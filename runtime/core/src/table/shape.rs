//! Shapes: which slot holds which field. They last for the whole run, so their number is bounded.
//!
//! A table with a shape stands for one with a hash part. The shape has the [`Layout`] of that part, and whatever would
//! change the layout leads the table to another shape.

use std::cell::{Cell, RefCell, RefMut};
use std::hash::BuildHasher;

use hashbrown::HashTable;
use luauc_abi::Ptr;
use luauc_abi::rows::shape::{self, HASHED, MAX_SLOTS, label};
use luauc_abi::rows::{Addition, Order, OrderedField, find_start};

use super::layout::{Layout, NilSlots};
use crate::global::{Global, state};
use crate::{Value, program};

/// The start of a row; see [`luauc_abi::rows`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape(u32);

pub(super) enum Place {
    Slot(usize),
    Absent,
    Hashed,
}

/// How the key of a store is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyForm {
    /// As `t.name`.
    Name,
    /// As `t[key]`. The table is more likely a map, so these get fewer shapes and smaller ones.
    Computed,
}

/// How many shapes may be made at run time, besides two for each field name. A table that needs another gets a hash part.
const MAX_NEW_SHAPES: usize = 8192;
const MAX_COMPUTED_SHAPES: usize = 2048;
const MAX_COMPUTED_SLOTS: usize = 48;
/// A table that asks for a larger hash part will outgrow any shape.
const MAX_ROOM: usize = 1024;
/// How many transitions may depend on which slots are `nil`. Later ones take all to be present.
const MAX_NIL_TRANSITIONS: usize = 4096;
/// Marks the entry at the start of a row, whose other bits are the index of the shape's [`Description`].
const DESCRIPTION_MARK: u32 = 1 << 31;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Add(u32),
    Rebuild {
        keeps_size: bool,
    },
    /// To a shape with no fields, and this many nodes.
    Reserve(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Cause {
    from: Shape,
    change: Change,
    nils: NilSlots,
}

#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub to: Shape,
    /// The slot of the field that is added.
    pub slot: u8,
    /// A hash part would have had no node for the field.
    pub was_full: bool,
    /// Unless it was full, only this slot could change the outcome by being `nil`. It is `slot` if none could.
    rival: u8,
}

#[derive(Clone, Copy)]
struct Description {
    /// The field of each slot.
    fields: &'static [u32],
    /// The number of nodes that a hash part would have had before it was given those fields.
    room: u32,
    /// It was made for a computed key.
    is_computed: bool,
    /// It is known to keep its layout when its hash part is rebuilt, while no slot is `nil`.
    is_settled: bool,
    /// These two are worked out when first needed.
    layout: Option<&'static Layout>,
    order: Option<&'static [OrderedField]>,
}

/// What is left of each limit.
struct Budget {
    shapes: usize,
    computed_shapes: usize,
    nil_transitions: usize,
}

struct Shapes {
    last_start: u32,
    /// The start of the last shape that the compiler listed.
    last_listed: u32,
    descriptions: Vec<Description>,
    transitions: HashTable<(Cause, Transition)>,
    /// The shapes made at run time. Changes that come back to a layout come back to its shape.
    by_layout: HashTable<(&'static Layout, Shape)>,
    budget: Budget,
}

/// The array that all rows share.
static ENTRIES: Global<Cell<&[Cell<u32>]>> = Global::new(Cell::new(&[]));

static SHAPES: Global<RefCell<Shapes>> = Global::new(RefCell::new(Shapes {
    last_start: 0,
    last_listed: 0,
    descriptions: Vec::new(),
    transitions: HashTable::new(),
    by_layout: HashTable::new(),
    budget: Budget {
        shapes: MAX_NEW_SHAPES,
        computed_shapes: MAX_COMPUTED_SHAPES,
        nil_transitions: MAX_NIL_TRANSITIONS,
    },
}));

impl Cause {
    #[inline(always)]
    fn hash(self) -> u64 {
        let field = if let Change::Add(field) = self.change { field } else { 0 };
        let bits = (u64::from(self.from.0) << 32 | u64::from(field)) ^ self.nils.0.rotate_left(16);
        bits.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26)
    }

    #[inline]
    fn transition(self, form: KeyForm) -> Option<Transition> {
        let known = SHAPES.borrow().transitions.find(self.hash(), |(cause, _)| *cause == self).map(|known| known.1);
        known.or_else(|| self.add_transition(form))
    }

    #[cold]
    fn add_transition(self, form: KeyForm) -> Option<Transition> {
        if !self.nils.is_empty() && !spend(&mut SHAPES.borrow_mut().budget.nil_transitions) {
            return Cause { nils: NilSlots::default(), ..self }.transition(form);
        }
        let is_too_large = match (self.change, form) {
            (Change::Add(_), KeyForm::Name) => self.from.slot_count() >= MAX_SLOTS,
            (Change::Add(_), KeyForm::Computed) => {
                self.from.slot_count() >= MAX_COMPUTED_SLOTS || !spend(&mut SHAPES.borrow_mut().budget.computed_shapes)
            }
            _ => false,
        };
        if is_too_large || self.from.description().room as usize > MAX_ROOM || SHAPES.borrow().budget.shapes == 0 {
            return None;
        }
        let before = self.from.layout();
        let (layout, was_full) = match self.change {
            Change::Add(field) => before.with_field(field, self.nils),
            Change::Rebuild { keeps_size } => (before.rebuilt(keeps_size, self.nils), false),
            Change::Reserve(room) => (Layout::new(room as usize, &[]), false),
        };
        let slot = layout.fields.iter().position(|&field| self.change == Change::Add(field)).unwrap_or(0) as u8;
        let to = if layout == *before { self.from } else { Shape::with_layout(layout, form)? };
        let rival = if let Change::Add(field) = self.change { before.slot_at_home_of(field) } else { None };
        let transition = Transition { to, slot, was_full, rival: rival.unwrap_or(slot) };
        SHAPES.borrow_mut().transitions.insert_unique(self.hash(), (self, transition), |known| known.0.hash());
        Some(transition)
    }
}

impl Transition {
    /// Whether one that was worked out for slots without `nil` holds for these.
    #[inline(always)]
    fn ignores_nils(self, slots: &[Value]) -> bool {
        if self.was_full {
            slots.iter().take(self.slot.into()).all(|value| !value.is_nil())
        } else {
            self.rival == self.slot || slots.get(usize::from(self.rival)).is_some_and(|value| !value.is_nil())
        }
    }
}

fn spend(left: &mut usize) -> bool {
    left.checked_sub(1).map(|rest| *left = rest).is_some()
}

impl Shape {
    pub const EMPTY: Shape = Shape(shape::EMPTY);
    pub const DICTIONARY: Shape = Shape(shape::DICTIONARY);

    /// `start` comes from a table or from the compiler.
    #[inline(always)]
    pub fn at(start: u32) -> Shape {
        Shape(start)
    }

    #[inline(always)]
    pub fn start(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub fn is_dictionary(self) -> bool {
        self == Shape::DICTIONARY
    }

    #[inline(always)]
    fn entry(self, field: u32) -> u32 {
        // SAFETY: after every start there is an entry for zero and for each field number that a string can carry.
        unsafe { ENTRIES.get().get_unchecked(self.0 as usize + field as usize).get() }
    }

    #[inline(always)]
    fn description_index(self) -> usize {
        (self.entry(0) ^ DESCRIPTION_MARK) as usize
    }

    /// The dictionary has none.
    #[inline(always)]
    fn description(self) -> Description {
        SHAPES.borrow().descriptions[self.description_index()]
    }

    fn description_mut(self) -> RefMut<'static, Description> {
        RefMut::map(SHAPES.borrow_mut(), |shapes| &mut shapes.descriptions[self.description_index()])
    }

    /// The field's slot if that is below [`HASHED`]. Anything above means that the field is absent.
    #[inline(always)]
    pub(super) fn slot(self, field: u32) -> u32 {
        self.entry(field).wrapping_sub(label(field))
    }

    #[inline(always)]
    pub(super) fn place(self, field: u32) -> Place {
        match self.slot(field) {
            slot @ ..HASHED => Place::Slot(slot as usize),
            HASHED => Place::Hashed,
            _ => Place::Absent,
        }
    }

    #[inline(always)]
    pub(super) fn slot_count(self) -> usize {
        self.description().fields.len()
    }

    /// Whether it stands for a table with no hash part at all.
    #[inline(always)]
    pub(super) fn has_no_nodes(self) -> bool {
        self == Shape::EMPTY || self.slot_count() == 0 && self.description().room == 0
    }

    /// The size of the hash part that it stands for, if that is still empty.
    pub(super) fn unused_room(self) -> Option<usize> {
        (self.slot_count() == 0).then(|| self.description().room as usize)
    }

    pub(super) fn layout(self) -> &'static Layout {
        let Description { fields, room, layout, .. } = self.description();
        layout.unwrap_or_else(|| {
            *self.description_mut().layout.insert(Box::leak(Layout::new(room as usize, fields).into()))
        })
    }

    /// The keys and their slots, in the order that `next` visits them, from a position on.
    #[inline(always)]
    pub(super) fn order(self, first: usize) -> impl Iterator<Item = (Value, usize)> {
        let fields = match state().orders[self.0 as usize % Order::COUNT] {
            Order { shape, .. } if shape != self.0 => self.find_order(),
            Order { count: 0, .. } => &[],
            // SAFETY: the entry was made from a slice that is never freed.
            Order { count, fields, .. } => unsafe { std::slice::from_raw_parts(fields.0, count as usize) },
        };
        fields.iter().skip(first).map(|field| (Value::from_bits(field.key), field.slot as usize))
    }

    /// Puts it in the cache too.
    #[inline(never)]
    fn find_order(self) -> &'static [OrderedField] {
        let order = self.description().order.unwrap_or_else(|| {
            let layout = self.layout();
            let key = |slot: usize| Value::from(program::field_name(layout.fields[slot])).bits();
            let order = Vec::from_iter(layout.order().map(|slot| OrderedField { key: key(slot), slot: slot as u32 }));
            self.description_mut().order.insert(order.leak())
        });
        state().orders[self.0 as usize % Order::COUNT] =
            Order { shape: self.0, count: order.len() as u32, fields: Ptr(order.as_ptr().cast_mut()) };
        order
    }

    #[inline(always)]
    fn addition<'a>(self, field: u32) -> &'a mut Addition {
        &mut state().additions[self.0.wrapping_add(Addition::scatter(field)) as usize % Addition::COUNT]
    }

    /// As [`Shape::with_field`], if the cache has the answer.
    #[inline(always)]
    pub(super) fn cached_with_field(self, field: u32, slots: &[Value]) -> Option<Transition> {
        let Addition { key, to, slot, condition: rival } = *self.addition(field);
        let transition = Transition { to: Shape(to), slot, was_full: key & Addition::REBUILDS != 0, rival };
        let is_hit = key & !Addition::REBUILDS == Addition::key(field) + u64::from(self.0);
        (is_hit && transition.ignores_nils(slots)).then_some(transition)
    }

    /// How a table with these slots takes a field that it lacks. None if it should get a hash part instead.
    #[inline(always)]
    pub(super) fn with_field(self, field: u32, slots: &[Value], form: KeyForm) -> Option<Transition> {
        if field == 0 || self.is_dictionary() {
            return None;
        }
        self.cached_with_field(field, slots).or_else(|| self.find_with_field(field, slots, form))
    }

    #[inline(never)]
    fn find_with_field(self, field: u32, slots: &[Value], form: KeyForm) -> Option<Transition> {
        let cause = Cause { from: self, change: Change::Add(field), nils: NilSlots::default() };
        let plain = cause.transition(form)?;
        // An entry that rebuilds is checked against the slots before its own, which must then be all of them.
        if !plain.was_full || usize::from(plain.slot) == self.slot_count() {
            let key = Addition::key(field) + u64::from(self.0) + if plain.was_full { Addition::REBUILDS } else { 0 };
            *self.addition(field) = Addition { key, to: plain.to.0, slot: plain.slot, condition: plain.rival };
            if plain.ignores_nils(slots) {
                return Some(plain);
            }
        }
        // Computed keys that also get removed are those of a map.
        if form == KeyForm::Computed && self.is_map() {
            return None;
        }
        Cause { nils: NilSlots::of(&slots[..self.slot_count()]), ..cause }.transition(form)
    }

    /// See [`Layout::rebuilt`].
    #[inline]
    pub(super) fn rebuilt(self, keeps_size: bool, nils: NilSlots) -> Shape {
        if self.description().is_settled && nils.is_empty() {
            return self;
        }
        let cause = Cause { from: self, change: Change::Rebuild { keeps_size }, nils };
        let to = cause.transition(KeyForm::Name).map_or(self, |transition| transition.to);
        self.description_mut().is_settled |= to == self && nils.is_empty() && !keeps_size;
        to
    }

    /// The shape after `table.clear`. A record keeps its slots, since it is likely to get the same fields again.
    pub(super) fn cleared(self) -> Shape {
        self.is_map().then(|| Shape::empty_with_room(self.layout().node_count())).flatten().unwrap_or(self)
    }

    /// Whether it is that of a constructor with fields.
    pub(super) fn is_of_constructor(self) -> bool {
        !self.is_dictionary() && self.0 <= SHAPES.borrow().last_listed && self.slot_count() > 0
    }

    /// Whether it was made for a computed key.
    pub(super) fn is_map(self) -> bool {
        self.description().is_computed
    }

    /// The shape of a table that has a hash part with room for so many keys, but no keys. None if shapes have run out.
    pub fn empty_with_room(room: usize) -> Option<Shape> {
        let room = (room <= MAX_ROOM).then(|| if room == 0 { 0 } else { room.next_power_of_two() as u32 })?;
        let cause = Cause { from: Shape::EMPTY, change: Change::Reserve(room), nils: NilSlots::default() };
        cause.transition(KeyForm::Name).map(|transition| transition.to)
    }

    fn with_layout(layout: Layout, form: KeyForm) -> Option<Shape> {
        if layout.fields.is_empty() && layout.node_count() == 0 {
            return Some(Shape::EMPTY);
        }
        let (shapes, hash) =
            (&mut *SHAPES.borrow_mut(), |layout: &Layout| foldhash::fast::FixedState::default().hash_one(layout));
        if let Some(&(_, known)) = shapes.by_layout.find(hash(&layout), |known| *known.0 == layout) {
            return Some(known);
        }
        let starts = shapes.last_start + 1..(ENTRIES.get().len() - program::field_count()) as u32;
        let start = find_start(starts, &layout.fields, |at| ENTRIES.get()[at].get() == 0);
        let Some(start) = start.filter(|_| shapes.descriptions.try_reserve(1).is_ok()) else {
            shapes.budget.shapes = 0;
            return None;
        };
        shapes.budget.shapes -= 1;
        let layout: &Layout = Box::leak(layout.into());
        shapes.add(start, &layout.fields, layout.node_count() as u32, layout.order());
        shapes.by_layout.insert_unique(hash(layout), (layout, Shape(start)), |known| hash(known.0));
        let description = shapes.descriptions.last_mut()?;
        (description.layout, description.is_computed) = (Some(layout), form == KeyForm::Computed);
        Some(Shape(start))
    }
}

impl Shapes {
    fn add(&mut self, start: u32, fields: &'static [u32], room: u32, slots: impl Iterator<Item = usize>) {
        let row = &ENTRIES.get()[start as usize..];
        row[0].set(DESCRIPTION_MARK | self.descriptions.len() as u32);
        slots.for_each(|slot| row[fields[slot] as usize].set(label(fields[slot]) | slot as u32));
        self.last_start = start;
        self.descriptions.push(Description {
            fields,
            room,
            is_computed: false,
            is_settled: false,
            layout: None,
            order: None,
        });
    }
}

/// Makes the two fixed shapes, and then those that the compiler `listed`. The `entries` are zeros.
pub(crate) fn start(entries: &'static mut [u32], mut listed: &'static [u32]) {
    let (shapes, field_count) = (&mut *SHAPES.borrow_mut(), program::field_count() as u32);
    (0..=field_count).for_each(|field| entries[(shape::DICTIONARY + field) as usize] = label(field) | HASHED);
    ENTRIES.set(Cell::from_mut(entries).as_slice_of_cells());
    shapes.budget.shapes += 2 * field_count as usize;
    shapes.add(shape::EMPTY, &[], 0, 0..0);
    shapes.last_start = shape::first_start(field_count) - 1;
    while let [start, room, count, ref rest @ ..] = *listed {
        let (fields, rest) = rest.split_at(count as usize);
        shapes.add(start, fields, room, 0..fields.len());
        (shapes.last_listed, listed) = (start, rest);
    }
}
