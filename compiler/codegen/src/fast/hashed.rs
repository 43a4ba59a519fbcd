//! The inline paths into hash parts.

use std::mem::offset_of;

use luauc_abi::entry::Entry;
use luauc_abi::object::{HashNode, HashPart, Table};
use luauc_abi::rows::shape;
use luauc_ir::ssa::Node;

use super::Fast;
use crate::builder::{Label, V};
use crate::memory::AliasClass;

impl<'c> Fast<'_, 'c> {
    fn is_dictionary(&self, table: V<'c>) -> V<'c> {
        self.b.eq(self.table_u32(table, offset_of!(Table, shape)), self.b.i64(shape::DICTIONARY))
    }

    /// A field of the node at `index` in a table's hash part.
    fn node_field(&self, part: V<'c>, index: V<'c>, offset: usize) -> V<'c> {
        let b = self.b;
        let start = b.binary(inkwell::values::InstructionOpcode::Mul, index, b.bits(size_of::<HashNode>() as u64));
        b.element(b.types.i8, b.offset(part, size_of::<HashPart>() + offset), start)
    }

    /// As [`Entry::NextEntry`], which it calls for the array part and for records.
    pub(super) fn next_entry(&self, node: &Node) -> V<'c> {
        let (b, [table, position]) = (self.b, self.inputs(node));
        let (mut join, other, search) = (b.join(), b.label(), b.label());
        let size = self.table_u32(table, offset_of!(Table, array_size));
        b.unless(b.not(b.below(position, size)), other);
        b.give_if(&mut join, b.eq(self.table_u32(table, offset_of!(Table, shape)), b.i64(shape::EMPTY)), b.i64(0));
        b.unless(self.is_dictionary(table), other);
        let (part, first, before) = (self.slots(table), b.sub(position, size), b.here());
        let end = b.load_u32(part, offset_of!(HashPart, end), AliasClass::Nodes);
        b.jump(search);

        b.enter(search);
        let index = b.phi(b.types.i64);
        let at = index.as_basic_value();
        b.give_if(&mut join, b.not(b.below(at, end)), b.i64(0));
        let value = b.load_value(self.node_field(part, at, offset_of!(HashNode, value)), AliasClass::Nodes);
        let next = b.add(at, b.i64(1));
        index.add_incoming(&[(&first, before), (&next, b.here())]);
        b.unless(b.not(b.is_nil(value)), search);
        b.put(0, b.load_value(self.node_field(part, at, offset_of!(HashNode, key)), AliasClass::Nodes));
        b.put(1, value);
        b.give(&mut join, b.add(next, size));

        b.enter(other);
        let next = b.rare_runtime(Entry::NextEntry, &[table, b.resize(position, b.types.i32)]);
        b.meet(join, b.widen(next))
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
