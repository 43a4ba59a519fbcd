//! Where the fields of a shape would lie in a hash part, which decides the order of `pairs`.

use super::hash::{self, END, Node, UNUSED};
use crate::{Value, program};

/// A node of a hash part, with a slot in place of its key and value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    slot: Option<u8>,
    next: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    /// The field of each slot. A field that has lost its node, as one can while it is `nil`, is not in the shape.
    pub fields: Vec<u32>,
    links: Vec<Link>,
    used_from: u32,
}

/// A bit for each of the first 64 slots that holds `nil`. A hash part reuses or drops the nodes of such keys.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct NilSlots(pub u64);

impl NilSlots {
    #[inline(always)]
    pub fn of(slots: &[Value]) -> NilSlots {
        NilSlots(slots.iter().take(64).rfold(0, |bits, value| bits << 1 | u64::from(value.is_nil())))
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    fn contains(self, slot: usize) -> bool {
        slot < 64 && self.0 >> slot & 1 != 0
    }
}

/// A hash part outside the heap.
struct Model {
    nodes: Vec<Node>,
    used_from: u32,
}

impl Model {
    fn with_room(count: usize) -> Model {
        let size = if count == 0 { 0 } else { count.next_power_of_two() };
        Model { nodes: vec![UNUSED; size], used_from: size as u32 }
    }

    fn try_insert(&mut self, entry: Node) -> bool {
        !self.nodes.is_empty() && hash::insert(&mut self.nodes, &mut self.used_from, entry)
    }

    /// Tells whether the part had to be rebuilt.
    fn insert(&mut self, field: u32) -> bool {
        let entry = Node::new(program::field_name(field).into(), Value::TRUE);
        let is_full = !self.try_insert(entry);
        if is_full {
            self.rebuild(self.count() + 1);
            self.try_insert(entry);
        }
        is_full
    }

    fn count(&self) -> usize {
        self.nodes.iter().filter(|node| node.is_present()).count()
    }

    fn rebuild(&mut self, room: usize) {
        let old = std::mem::replace(self, Model::with_room(room));
        old.nodes.into_iter().rev().filter(Node::is_present).for_each(|node| _ = self.try_insert(node));
    }

    fn into_layout(self, fields: Vec<u32>) -> Layout {
        let slot_of = |node: &Node| {
            let field = node.key.as_string()?.field();
            fields.iter().position(|&own| own == field).map(|slot| slot as u8)
        };
        let links = self.nodes.iter().map(|node| Link { slot: slot_of(node), next: node.next }).collect();
        Layout { fields, links, used_from: self.used_from }
    }
}

impl Layout {
    /// That of a hash part which started with room for `room` keys, and was given these fields in turn.
    pub fn new(room: usize, fields: &[u32]) -> Layout {
        let mut model = Model::with_room(room);
        fields.iter().for_each(|&field| _ = model.insert(field));
        model.into_layout(fields.into())
    }

    pub fn node_count(&self) -> usize {
        self.links.len()
    }

    /// The slots of the shape's fields, in the order that `next` visits them.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        self.links.iter().filter_map(|link| link.slot.map(usize::from))
    }

    /// Fills [`Layout::node_count`] nodes, and gives the position from which none is unused.
    pub fn unpack(&self, nodes: &mut [Node], value_of: impl Fn(usize) -> Value) -> u32 {
        for (node, link) in nodes.iter_mut().zip(&self.links) {
            let entry = |slot: usize| Node::new(program::field_name(self.fields[slot]).into(), value_of(slot));
            *node = link.slot.map_or(UNUSED, |slot| entry(slot.into()));
            node.next = link.slot.map_or(END, |_| link.next);
        }
        self.used_from
    }

    fn model(&self, nils: NilSlots) -> Model {
        let mut nodes = vec![UNUSED; self.node_count()];
        let used_from = self.unpack(&mut nodes, |slot| if nils.contains(slot) { Value::NIL } else { Value::TRUE });
        Model { nodes, used_from }
    }

    /// The slot of the field that has the node where `field` belongs.
    pub fn slot_at_home_of(&self, field: u32) -> Option<u8> {
        self.links.get(program::field_name(field).hash() as usize & self.links.len().wrapping_sub(1))?.slot
    }

    pub fn has_room_for(&self, entry: Node, nils: NilSlots) -> bool {
        self.model(nils).try_insert(entry)
    }

    /// Also tells whether the hash part was full.
    pub fn with_field(&self, field: u32, nils: NilSlots) -> (Layout, bool) {
        let (mut model, mut fields) = (self.model(nils), self.fields.clone());
        let was_full = model.insert(field);
        if !fields.contains(&field) {
            fields.push(field);
        }
        (model.into_layout(fields), was_full)
    }

    /// After the keys are inserted anew, into a part of the same size or else the least that holds them.
    pub fn rebuilt(&self, keeps_size: bool, nils: NilSlots) -> Layout {
        let mut model = self.model(nils);
        model.rebuild(if keeps_size { self.node_count() } else { model.count() });
        model.into_layout(self.fields.clone())
    }
}
