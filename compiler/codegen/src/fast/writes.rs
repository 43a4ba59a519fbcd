//! Changing tables.

use std::mem::offset_of;

use luauc_abi::entry::{CLEARS_BARRIER, Entry};
use luauc_abi::object::{Header, Table, flag};
use luauc_abi::rows::Addition;
use luauc_abi::state::{BufferedStore, RuntimeState, StoreBuffer};
use luauc_ir::ValueKinds;
use luauc_ir::constants::StringId;
use luauc_ir::ssa::{Border, Node, Op};

use super::Fast;
use crate::builder::{Label, V};
use crate::memory::AliasClass;

impl<'c> Fast<'_, 'c> {
    pub(super) fn lacks_flags(&self, table: V<'c>, flags: V<'c>) -> V<'c> {
        self.b.eq(self.b.and(self.b.flags(self.table_field(table, 0)), flags), self.b.i8(0))
    }

    pub(super) fn takes_store(&self, table: V<'c>, of_objects: bool) -> V<'c> {
        self.lacks_flags(table, self.b.i8(flag::SLOW_STORE | if of_objects { flag::BARRIER } else { 0 }))
    }

    /// The node's last input. Control goes to `slow` unless the table takes it without the runtime knowing.
    pub(super) fn storable_or(&self, node: &Node, table: V<'c>, slow: Label<'c>) -> V<'c> {
        self.storable_without(node, table, self.b.i8(flag::SLOW_STORE), slow)
    }

    /// The flags that keep a store to a place from being inline. `__newindex` does not matter where there is a value.
    fn obstacles(&self, node: &Node, place: V<'c>, alias_class: AliasClass) -> V<'c> {
        let (b, all) = (self.b, self.b.i8(flag::SLOW_STORE));
        if !node.location.is_some_and(|location| b.symbols.program.may_store_to_guarded(self.body[location])) {
            return all;
        }
        b.select(b.is_nil(b.load_value(place, alias_class)), all, b.i8(flag::SLOW_STORE & !flag::GUARDED))
    }

    fn storable_without(&self, node: &Node, table: V<'c>, obstacles: V<'c>, slow: Label<'c>) -> V<'c> {
        let (b, last) = (self.b, node.inputs.len() - 1);
        let (value, kinds) = (self.input(node, last), self.input_type(node, last).kinds());
        let takes =
            |of_objects| self.lacks_flags(table, b.or(obstacles, b.i8(if of_objects { flag::BARRIER } else { 0 })));
        if kinds.is_within(ValueKinds::HEAP) || !kinds.intersects(ValueKinds::HEAP) {
            b.require(takes(kinds.intersects(ValueKinds::HEAP)), slow);
            return value;
        }
        // Most tables take any value, so what this one is seldom matters.
        let (flagged, done) = (b.label(), b.label());
        b.branch(takes(true), done, flagged);
        b.enter(flagged);
        b.require(b.and(takes(false), b.not(b.is_object(value))), slow);
        b.jump(done);
        b.enter(done);
        value
    }

    /// As [`Fast::storable_or`] for a place that was found by its position. A store to a huge array that needs only the
    /// write barrier goes into the store buffer.
    fn storable_at_or(&self, node: &Node, table: V<'c>, [position, place]: [V<'c>; 2], slow: Label<'c>) -> V<'c> {
        let obstacles = self.obstacles(node, place, AliasClass::Elements);
        if !self.input_type(node, node.inputs.len() - 1).kinds().intersects(ValueKinds::HEAP) {
            return self.storable_without(node, table, obstacles, slow);
        }
        let (b, flagged, done) = (self.b, self.b.label(), self.b.label());
        let value = self.storable_without(node, table, obstacles, flagged);
        b.jump(done);
        b.enter(flagged);
        let buffer = b.state(offset_of!(RuntimeState, stores));
        let [count_at, min_size_at] = [offset_of!(StoreBuffer, count), offset_of!(StoreBuffer, min_array_size)]
            .map(|field| b.offset(buffer, field));
        // The runtime empties the buffer even in functions that LLVM takes only to read.
        let [count, min_size] = [count_at, min_size_at].map(|at| b.load_volatile(b.types.i64, at, AliasClass::Runtime));
        b.unless(b.below(min_size, self.table_u32(table, offset_of!(Table, array_size))), slow);
        b.require(self.lacks_flags(table, b.i8(flag::SLOW_STORE)), slow);
        b.require(b.below(count, b.bits(StoreBuffer::SIZE as u64)), slow);
        let entries = b.offset(buffer, offset_of!(StoreBuffer, entries));
        let entry = b.item::<BufferedStore>(entries, count);
        b.store(b.offset(entry, offset_of!(BufferedStore, table)), table, AliasClass::Runtime);
        b.store(b.offset(entry, offset_of!(BufferedStore, index)), b.add(position, b.i64(1)), AliasClass::Runtime);
        b.store(count_at, b.add(count, b.i64(1)), AliasClass::Runtime);
        b.jump(done);
        b.enter(done);
        value
    }

    pub(super) fn set_border(&self, table: V<'c>, border: V<'c>) {
        let b = self.b;
        b.store(self.table_field(table, offset_of!(Table, border)), b.resize(border, b.types.i32), AliasClass::Border);
    }

    /// Ends the inline path, and adds the slow one that `write` fills.
    pub(super) fn with_slow_path(&mut self, slow: Label<'c>, write: impl FnOnce(&mut Self)) {
        let (b, done) = (self.b, self.b.label());
        b.jump(done);
        b.enter(slow);
        write(self);
        b.jump(done);
        b.enter(done);
    }

    /// Calls the first entry point if the node has an exit, and otherwise the second.
    fn store_slowly(&mut self, node: &Node, [partial, whole]: [Entry; 2], operands: &[V<'c>]) {
        if node.site.is_some() {
            self.call_with_frame(node, whole, operands);
        } else {
            self.try_or_exit(node, partial, operands);
        }
    }

    fn try_or_exit(&mut self, node: &Node, partial: Entry, operands: &[V<'c>]) {
        self.or_exit(node, self.b.ne(self.call_partial(node, partial, operands), self.b.i32(0)));
    }

    /// Whether this body made the table without the field, but with slots to spare.
    fn likely_adds(&self, node: &Node, name: StringId) -> bool {
        let Op::NewTable { shape, slot_count, .. } = self.body[self.body.original(node.inputs[0])].op else {
            return false;
        };
        let constants = &self.b.symbols.program.constants;
        let fields = &constants.shape(shape).fields;
        slot_count as usize > fields.len() && fields.iter().all(|&field| constants.field_name(field) != name)
    }

    /// The slot for a store that most likely adds the field, which is then done through the cache of additions.
    fn add_field(&self, node: &Node, name: StringId, slow: Label<'c>) -> V<'c> {
        let (b, table, field) = (self.b, self.input(node, 0), self.field_number(name));
        let (mut join, present) = (b.join(), b.label());
        self.storable_or(node, table, slow);
        let shape = self.table_u32(table, offset_of!(Table, shape));
        let index = b.and(b.add(shape, b.i64(Addition::scatter(field))), b.i64(Addition::COUNT as i64 - 1));
        let entry = b.item::<Addition>(b.state(offset_of!(RuntimeState, additions)), index);
        let part = |ty, offset| b.load(ty, b.offset(entry, offset), AliasClass::Runtime);
        b.unless(
            b.eq(part(b.types.i64, offset_of!(Addition, key)), b.add(shape, b.bits(Addition::key(field)))),
            present,
        );
        let [slot, condition] = [offset_of!(Addition, slot), offset_of!(Addition, condition)]
            .map(|offset| b.widen(part(b.types.i8, offset)));
        const _: () = assert!(Table::SLOT_CAPACITY_MASK == 0xFF);
        let capacity = b.load(b.types.i8, self.table_field(table, offset_of!(Header, extra)), AliasClass::Header);
        b.require(b.below(slot, b.widen(capacity)), slow);
        let is_held = b.not(b.is_nil(b.load_value(self.slot_of(table, condition), AliasClass::Slots)));
        b.require(b.or(is_held, b.eq(condition, slot)), slow);
        b.store(
            self.table_field(table, offset_of!(Table, shape)),
            part(b.types.i32, offset_of!(Addition, to)),
            AliasClass::Header,
        );
        b.give(&mut join, slot);
        b.enter(present);
        let slot = self.slot_number(table, name);
        b.require(self.is_slot(slot), slow);
        b.meet(join, slot)
    }

    /// The address of a field's slot. Control goes to `slow` unless that takes the node's value as it is.
    fn storable_slot_or(&self, node: &Node, table: V<'c>, name: StringId, slow: Label<'c>) -> V<'c> {
        let place = self.slot_or(table, name, slow);
        self.storable_without(node, table, self.obstacles(node, place, AliasClass::Slots), slow);
        place
    }

    pub(super) fn set_field(&mut self, node: &Node, name: StringId) {
        let (b, slow) = (self.b, self.b.label());
        let table = self.table_or(node, slow);
        let place = if self.likely_adds(node, name) {
            self.slot_of(table, self.add_field(node, name, slow))
        } else {
            self.storable_slot_or(node, table, name, slow)
        };
        b.store(place, self.input(node, 1), AliasClass::Slots);
        self.with_slow_path(slow, |this| {
            this.store_slowly(
                node,
                [Entry::TrySetField, Entry::SetField],
                &[table, b.i32(this.field_number(name)), this.input(node, 1)],
            )
        });
    }

    pub(super) fn set_index(&mut self, node: &Node, border: Border) {
        let (b, slow) = (self.b, self.b.label());
        let table = self.table_or(node, slow);
        let position = self.position_or(node, slow);
        let element = self.indexed_place_or(node, table, position, slow);
        b.store(element, self.storable_at_or(node, table, [position, element], slow), AliasClass::Elements);
        if border != Border::Stays {
            self.set_border(table, b.add(position, b.i64(border == Border::Grows)));
        }
        self.with_slow_path(slow, |this| {
            this.set_key(node);
            if border == Border::Grows && node.site.is_none() && this.input_type(node, 1).range().is_some() {
                this.set_border(table, this.input(node, 1));
            }
        });
    }

    pub(super) fn set_key(&mut self, node: &Node) {
        self.store_slowly(
            node,
            [Entry::TrySetIndex, Entry::SetIndex],
            &[self.input(node, 0), self.boxed_key(node), self.input(node, 2)],
        );
    }

    pub(super) fn replace_field(&mut self, node: &Node, name: StringId) {
        let (b, table, slow) = (self.b, self.input(node, 0), self.b.label());
        let place = self.storable_slot_or(node, table, name, slow);
        self.replace(node, place, slow, AliasClass::Slots, |this, value| {
            b.rare_runtime(Entry::PlaceOfField, &[table, b.i32(this.field_number(name)), value])
        });
    }

    pub(super) fn replace_index(&mut self, node: &Node) {
        let (b, table, slow) = (self.b, self.input(node, 0), self.b.label());
        let position = self.position_or(node, slow);
        let element = self.indexed_place_or(node, table, position, slow);
        self.storable_at_or(node, table, [position, element], slow);
        self.replace(node, element, slow, AliasClass::Elements, |this, value| {
            b.rare_runtime(Entry::PlaceOfIndex, &[table, this.boxed_key(node), value])
        });
    }

    /// The slow path only finds the place, so LLVM sees that no path changes the table's layout.
    fn replace(
        &mut self,
        node: &Node,
        place: V<'c>,
        slow: Label<'c>,
        alias_class: AliasClass,
        find: impl FnOnce(&Self, V<'c>) -> V<'c>,
    ) {
        let (b, mut join) = (self.b, self.b.join());
        // A constant may be loaded where it is asked for, so each path asks by itself.
        let value = |this: &Self| this.input(node, node.inputs.len() - 1);
        b.give(&mut join, place);
        b.enter(slow);
        let found = find(self, b.bit_cast(value(self), b.types.i64));
        self.or_exit(node, b.ne(b.pointer_bits(found), b.i64(0)));
        let added = b.and(b.pointer_bits(found), b.bits(CLEARS_BARRIER as u64));
        let cleared = b.select(b.ne(added, b.i64(0)), b.i8(flag::BARRIER), b.i8(0));
        b.clear_flags(self.table_field(self.input(node, 0), 0), cleared);
        b.store(b.meet(join, b.element(b.types.i8, found, b.sub(b.i64(0), added))), value(self), alias_class);
    }

    pub(super) fn append(&mut self, node: &Node) {
        let (b, [table, length, value], slow) = (self.b, self.inputs(node), self.b.label());
        let element = self.element_or(table, length, slow);
        b.store(element, self.storable_at_or(node, table, [length, element], slow), AliasClass::Elements);
        self.set_border(table, b.add(length, b.i64(1)));
        self.with_slow_path(slow, |this| this.try_or_exit(node, Entry::TryAppend, &[table, value]));
    }

    pub(super) fn pop(&mut self, node: &Node) -> V<'c> {
        let (b, [table, length]) = (self.b, self.inputs(node));
        let mut join = b.join();
        b.give_if(&mut join, b.eq(length, b.i64(0)), b.nil());
        self.or_exit(node, self.lacks_flags(table, b.i8(flag::FROZEN)));
        let last = b.sub(length, b.i64(1));
        // A new field can shrink an array with holes after its length was taken.
        let exit = self.exit_label(node.exit.expect("a node that can fail has an exit"));
        let element = self.element_or(table, last, exit);
        let value = b.load_value(element, AliasClass::Elements);
        b.store(element, b.nil(), AliasClass::Elements);
        self.set_border(table, last);
        b.meet(join, value)
    }

    pub(super) fn set_metatable(&mut self, node: &Node) {
        let (b, [table, metatable], slow) = (self.b, self.inputs(node), self.b.label());
        let class =
            b.load(b.types.i32, self.table_field(metatable, offset_of!(Table, instance_class)), AliasClass::Header);
        b.require(b.less(b.i32(0), class), slow);
        if !matches!(self.body[self.place.0].nodes[..self.place.1].last(), Some(&last) if last == node.inputs[0] && self.body.makes_object(last))
        {
            b.require(
                b.and(self.has_no_metatable(table), self.lacks_flags(table, b.i8(flag::SLOW_STORE | flag::BARRIER))),
                slow,
            );
        }
        b.store(self.table_field(table, offset_of!(Table, class)), class, AliasClass::Header);
        self.with_slow_path(slow, |this| this.try_or_exit(node, Entry::TrySetMetatable, &[table, metatable]));
    }
}
