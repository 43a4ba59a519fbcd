//! Traversing the hash parts and the fields of tables.

use std::mem::offset_of;

use luauc_abi::entry::Entry;
use luauc_abi::object::{HashNode, HashPart, Table};
use luauc_abi::rows::{Order, OrderedField};
use luauc_abi::state::RuntimeState;
use luauc_ir::ssa::Node;

use super::Fast;
use crate::builder::{Join, V};
use crate::memory::AliasClass;

impl<'c> Fast<'_, 'c> {
    /// As [`Entry::NextEntry`], which it calls for the array part, for boxes and for shapes that are not in the cache.
    pub(super) fn next_entry(&self, node: &Node) -> V<'c> {
        let (b, [table, position]) = (self.b, self.inputs(node));
        let (mut join, [shaped, other]) = (b.join(), [(); 2].map(|()| b.label()));
        let size = self.table_u32(table, offset_of!(Table, array_size));
        b.unless(b.not(b.below(position, size)), other);
        let first = b.sub(position, size);
        b.unless(self.is_dictionary(table), shaped);
        let part = self.slots(table);
        let end = b.load_u32(part, offset_of!(HashPart, end), AliasClass::Nodes);
        let value_at = |index| self.node_value(part, index, offset_of!(HashNode, value));
        let (index, value) = self.first_present(&mut join, first, end, value_at);
        self.give_entry(&mut join, b.add(size, index), self.node_value(part, index, offset_of!(HashNode, key)), value);

        b.enter(shaped);
        let shape = self.table_u32(table, offset_of!(Table, shape));
        let orders = b.state(offset_of!(RuntimeState, orders));
        let order = b.item::<Order>(orders, b.and(shape, b.i64(Order::COUNT as i64 - 1)));
        // The runtime fills the cache even in functions that LLVM takes only to read.
        let part = |ty, offset| b.load_volatile(ty, b.offset(order, offset), AliasClass::Runtime);
        b.require(b.eq(b.widen(part(b.types.i32, offset_of!(Order, shape))), shape), other);
        let end = b.widen(part(b.types.i32, offset_of!(Order, count)));
        let fields = part(b.types.pointer, offset_of!(Order, fields));
        let field = |index| b.item::<OrderedField>(fields, index);
        let (index, value) = self.first_present(&mut join, first, end, |index| {
            let slot = b.load_u32(field(index), offset_of!(OrderedField, slot), AliasClass::Runtime);
            b.load_value(self.slot_of(table, slot), AliasClass::Slots)
        });
        b.require(b.not(self.may_be_box(value)), other);
        let key = b.load_value(b.offset(field(index), offset_of!(OrderedField, key)), AliasClass::Runtime);
        self.give_entry(&mut join, b.add(size, index), key, value);

        b.enter(other);
        let next = b.rare_runtime(Entry::NextEntry, &[table, b.resize(position, b.types.i32)]);
        b.meet(join, b.widen(next))
    }

    /// The first index before `end` whose value is not `nil`, and that value. If there is none, it gives zero.
    fn first_present(
        &self,
        join: &mut Join<'c>,
        first: V<'c>,
        end: V<'c>,
        value_at: impl FnOnce(V<'c>) -> V<'c>,
    ) -> (V<'c>, V<'c>) {
        let (b, before, search) = (self.b, self.b.here(), self.b.label());
        b.jump(search);
        b.enter(search);
        let index = b.phi(b.types.i64);
        let at = index.as_basic_value();
        b.give_if(join, b.not(b.below(at, end)), b.i64(0));
        let value = value_at(at);
        index.add_incoming(&[(&first, before), (&b.add(at, b.i64(1)), b.here())]);
        b.unless(b.not(b.is_nil(value)), search);
        (at, value)
    }

    fn give_entry(&self, join: &mut Join<'c>, position: V<'c>, key: V<'c>, value: V<'c>) {
        self.b.put(0, key);
        self.b.put(1, value);
        self.b.give(join, self.b.add(position, self.b.i64(1)));
    }
}
