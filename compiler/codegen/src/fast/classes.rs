//! Finding the metatables of tables.

use std::mem::offset_of;

use luauc_abi::entry::Entry;
use luauc_abi::object::{Class, Table};
use luauc_abi::state::RuntimeState;
use luauc_abi::value::Tag;
use luauc_ir::constants::StringId;
use luauc_ir::ssa::Node;

use super::Fast;
use crate::builder::V;
use crate::memory::AliasClass;

impl<'c> Fast<'_, 'c> {
    fn class_of(&self, table: V<'c>) -> V<'c> {
        let b = self.b;
        let classes = b.load_volatile(b.types.pointer, b.state(offset_of!(RuntimeState, classes)), AliasClass::Runtime);
        b.item::<Class>(classes, self.table_u32(table, offset_of!(Table, class)))
    }

    fn metatable_in(&self, class: V<'c>) -> V<'c> {
        let b = self.b;
        let place = b.offset(class, offset_of!(Class, metatable));
        b.tagged(b.load_volatile(b.types.pointer, place, AliasClass::Runtime), Tag::Table)
    }

    /// As [`Entry::TryGetMetatable`], which it calls for other values than tables and for protected metatables.
    pub(super) fn get_metatable(&self, node: &Node) -> V<'c> {
        let (b, mut join, other) = (self.b, self.b.join(), self.b.label());
        let table = self.table_or(node, other);
        b.give_if(&mut join, self.has_no_metatable(table), b.nil());
        let class = self.class_of(table);
        let present = b.load_volatile(b.types.i32, b.offset(class, offset_of!(Class, present)), AliasClass::Runtime);
        b.require(b.eq(b.and(present, b.i32(Class::PROTECTED)), b.i32(0)), other);
        b.give(&mut join, self.metatable_in(class));
        b.enter(other);
        b.meet(join, b.rare_runtime(Entry::TryGetMetatable, &[table]))
    }

    pub(super) fn get_metamethod(&mut self, node: &Node, name: StringId) -> V<'c> {
        let (b, table) = (self.b, self.input(node, 0));
        self.or_exit(node, b.not(self.has_no_metatable(table)));
        self.get_own(node, self.metatable_in(self.class_of(table)), name)
    }
}
