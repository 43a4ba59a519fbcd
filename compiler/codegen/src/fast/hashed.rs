//! The inline paths into hash parts.

use std::mem::offset_of;

use inkwell::values::InstructionOpcode as Opcode;
use luauc_abi::entry::Entry;
use luauc_abi::object::{self, HashNode, HashPart, Header, MAX_SHORT_STRING, Table};
use luauc_abi::rows::shape;
use luauc_abi::state::RuntimeState;
use luauc_ir::ValueKinds;
use luauc_ir::ssa::{LikelyKey, Node};

use super::Fast;
use crate::builder::{Label, V};
use crate::memory::AliasClass;

impl<'c> Fast<'_, 'c> {
    pub(super) fn is_dictionary(&self, table: V<'c>) -> V<'c> {
        self.b.eq(self.table_u32(table, offset_of!(Table, shape)), self.b.i64(shape::DICTIONARY))
    }

    /// A field of the node at `index` in a table's hash part.
    fn node_field(&self, part: V<'c>, index: V<'c>, offset: usize) -> V<'c> {
        let b = self.b;
        let start = b.binary(Opcode::Mul, index, b.bits(size_of::<HashNode>() as u64));
        b.element(b.types.i8, b.offset(part, size_of::<HashPart>() + offset), start)
    }

    pub(super) fn node_value(&self, part: V<'c>, index: V<'c>, offset: usize) -> V<'c> {
        self.b.load_value(self.node_field(part, index, offset), AliasClass::Nodes)
    }

    /// The value in the node at `index`. Control goes to `other` unless that holds an entry with this key.
    fn value_or(&self, part: V<'c>, index: V<'c>, key: V<'c>, other: Label<'c>) -> V<'c> {
        let b = self.b;
        b.unless(b.eq(self.node_value(part, index, offset_of!(HashNode, key)), key), other);
        let value = self.node_value(part, index, offset_of!(HashNode, value));
        b.unless(b.not(b.is_nil(value)), other);
        value
    }

    /// The value of a key in the chain that starts at the index `first`. Control goes to `absent` if it has none.
    fn search_chain(&self, part: V<'c>, first: V<'c>, key: V<'c>, absent: Label<'c>) -> V<'c> {
        let (b, before, [search, further]) = (self.b, self.b.here(), [(); 2].map(|()| self.b.label()));
        b.jump(search);
        b.enter(search);
        let index = b.phi(b.types.i64);
        let at = index.as_basic_value();
        b.unless(b.ne(at, b.i64(HashNode::END)), absent);
        let (value, found) = (self.value_or(part, at, key, further), b.here());

        b.enter(further);
        let next = b.load_u32(self.node_field(part, at, offset_of!(HashNode, next)), 0, AliasClass::Nodes);
        index.add_incoming(&[(&first, before), (&next, further)]);
        b.jump(search);

        b.enter(found);
        b.store(b.state(offset_of!(RuntimeState, last_found)), at, AliasClass::Runtime);
        value
    }

    /// Zero unless the part is dense.
    fn bucket_shift(&self, part: V<'c>) -> V<'c> {
        let b = self.b;
        b.widen(b.load(b.types.i16, b.offset(part, offset_of!(HashPart, bucket_shift)), AliasClass::Nodes))
    }

    /// What a table itself has for a table or a function. Control goes to `slow` if only the runtime can tell.
    fn own_by_object(&self, table: V<'c>, key: V<'c>, slow: Label<'c>) -> V<'c> {
        let (b, mut join, absent) = (self.b, self.b.join(), self.b.label());
        b.unless(self.is_dictionary(table), absent);
        let part = self.slots(table);
        let shift = self.bucket_shift(part);
        b.require(b.ne(shift, b.i64(0)), slow);
        let hash = b.binary(Opcode::Mul, b.xor(key, b.shr(key, b.i64(32))), b.bits(HashPart::DENSE_MULTIPLIER));
        let last = b.load_u32(part, offset_of!(HashPart, mask), AliasClass::Nodes);
        let bucket = b.element(b.types.i32, self.node_field(part, last, size_of::<HashNode>()), b.shr(hash, shift));
        b.give(&mut join, self.search_chain(part, b.load_u32(bucket, 0, AliasClass::Nodes), key, absent));
        b.enter(absent);
        b.meet(join, b.nil())
    }

    /// Likewise for a string.
    fn own_by_string(&self, table: V<'c>, key: V<'c>, slow: Label<'c>) -> V<'c> {
        let (b, mut join, [shaped, absent]) = (self.b, self.b.join(), [(); 2].map(|()| self.b.label()));
        // The runtime gives a string its hash, and may give it a field number, when it is first used as a key.
        let load = |ty, offset| b.widen(b.load_volatile(ty, b.offset(b.address(key), offset), AliasClass::Header));
        b.unless(self.is_dictionary(table), shaped);
        let part = self.slots(table);
        b.require(b.eq(self.bucket_shift(part), b.i64(0)), slow);
        let hash = load(b.types.i32, offset_of!(object::String, hash));
        let home = b.and(hash, b.load_u32(part, offset_of!(HashPart, mask), AliasClass::Nodes));
        b.give(&mut join, self.search_chain(part, home, key, absent));

        b.enter(shaped);
        let field = load(b.types.i16, offset_of!(Header, extra));
        b.require(b.ne(field, b.i64(object::String::LARGE_FIELD)), slow);
        let slot = self.slot_of_field(table, field);
        b.unless(self.is_slot(slot), absent);
        let value = b.load_value(self.slot_of(table, slot), AliasClass::Slots);
        b.require(b.not(self.may_be_box(value)), slow);
        b.give(&mut join, value);

        b.enter(absent);
        b.require(b.below(self.byte_count(key), b.bits(MAX_SHORT_STRING as u64 + 1)), slow);
        b.meet(join, b.nil())
    }

    pub(super) fn get_key(&mut self, node: &Node, likely: LikelyKey) -> V<'c> {
        let (b, mut join, key) = (self.b, self.b.join(), self.boxed_key(node));
        self.keys_read.insert(self.body.original(node.inputs[1]));
        if likely != LikelyKey::Any {
            let (slow, kinds) = (b.label(), self.input_type(node, 1).kinds());
            let table = self.table_or(node, slow);
            let value = if likely == LikelyKey::String {
                b.require(b.has_kinds(key, ValueKinds::STRING, kinds), slow);
                self.own_by_string(table, key, slow)
            } else {
                b.require(b.has_kinds(key, ValueKinds::TABLE | ValueKinds::FUNCTION, kinds), slow);
                self.own_by_object(table, key, slow)
            };
            self.give_own(node, &mut join, table, value, slow);
            b.enter(slow);
        }
        self.finish_read(node, join, [Entry::TryIndex, Entry::Index], key)
    }

    /// A store that is inline if its key has just been read from a hash part.
    pub(super) fn set_found_key(&mut self, node: &Node) {
        let (b, key) = (self.b, self.body.original(node.inputs[1]));
        if !self.keys_read.contains(&key) || node.exit.is_none() {
            return self.set_key(node);
        }
        let (table, other) = (self.input(node, 0), b.label());
        b.unless(self.is_dictionary(table), other);
        let part = self.slots(table);
        let index = b.load_volatile(b.types.i64, b.state(offset_of!(RuntimeState, last_found)), AliasClass::Runtime);
        b.unless(b.below(index, b.load_u32(part, offset_of!(HashPart, end), AliasClass::Nodes)), other);
        self.value_or(part, index, self.boxed_key(node), other);
        let value = self.storable_or(node, table, other);
        b.store(self.node_field(part, index, offset_of!(HashNode, value)), value, AliasClass::Nodes);
        self.with_slow_path(other, |this| this.set_key(node));
    }

    /// The place of index 0, which is in the first node of a hash part unless another key has taken that. Control goes
    /// to `other` unless the position is that of this index, and it has a value there.
    pub(super) fn index_zero_or(&self, table: V<'c>, position: V<'c>, other: Label<'c>) -> V<'c> {
        let b = self.b;
        b.unless(b.and(b.eq(position, b.i64(-1)), self.is_dictionary(table)), other);
        let field = |offset| self.node_field(self.slots(table), b.i64(0), offset);
        b.unless(b.eq(b.load_value(field(offset_of!(HashNode, key)), AliasClass::Nodes), b.i64(0)), other);
        let place = field(offset_of!(HashNode, value));
        b.unless(b.not(b.is_nil(b.load_value(place, AliasClass::Nodes))), other);
        place
    }
}
