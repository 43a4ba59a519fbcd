//! Allocating objects, by moving the cursor of their size class.

use std::mem::offset_of;

use luauc_abi::entry::Entry;
use luauc_abi::object::{Cell, Closure, Header, Kind, MAX_SMALL_OBJECT, Table, class_size, size_class};
use luauc_abi::state::{Cursor, RuntimeState};
use luauc_abi::value::Tag;
use luauc_ir::code::FunctionId;
use luauc_ir::constants::{ShapeId, TemplateId};
use luauc_ir::ssa::{Node, Value};

use super::Fast;
use crate::builder::{V, address_of};
use crate::memory::AliasClass;

impl<'c> Fast<'_, 'c> {
    /// Gives an object of which only the first eight bytes are set.
    pub(super) fn allocate(&mut self, node: &Node, size: usize, first_word: u64) -> V<'c> {
        let (b, class) = (self.b, size_class(size));
        let cursor = b.state(offset_of!(RuntimeState, cursors) + class * size_of::<Cursor>());
        let [next, end] = [offset_of!(Cursor, next), offset_of!(Cursor, end)]
            .map(|field| b.load_pointer(cursor, field, AliasClass::Runtime));
        let (mut join, refill) = (b.join(), b.label());
        b.require(b.ne(b.pointer_bits(next), b.pointer_bits(end)), refill);
        b.store(b.offset(cursor, offset_of!(Cursor, next)), b.offset(next, class_size(class)), AliasClass::Runtime);
        b.give(&mut join, next);
        b.enter(refill);
        let refilled = self.call_with_frame(node, Entry::Refill, &[b.i32(class as u32)]);
        let object = b.meet(join, refilled);
        b.store(object, b.bits(first_word), AliasClass::New);
        object
    }

    /// Stores the values, and then `nil` up to `count`.
    fn fill(&self, base: V<'c>, values: &[Value], count: usize, alias_class: AliasClass) {
        for index in 0..count {
            self.b.store(
                self.b.offset(base, 8 * index),
                values.get(index).map_or(self.b.nil(), |&value| self.value(value)),
                alias_class,
            );
        }
    }

    pub(super) fn new_cell(&mut self, node: &Node) -> V<'c> {
        let (b, object) = (self.b, self.allocate(node, size_of::<Cell>(), Header::new(Kind::Cell, 0).word(0)));
        b.store(b.offset(object, offset_of!(Cell, value)), self.input(node, 0), AliasClass::Cell);
        b.tagged(object, Tag::Other)
    }

    pub(super) fn new_closure(&mut self, node: &Node, function: FunctionId) -> V<'c> {
        let (b, count) = (self.b, node.inputs.len());
        let size = size_of::<Closure>() + 8 * count;
        let closure = if size > MAX_SMALL_OBJECT {
            self.call_with_frame(node, Entry::NewClosure, &[b.i32(function.0), b.i32(count as u32)])
        } else {
            let object = self.allocate(node, size, Header::new(Kind::Closure, count as u16).word(function.0));
            b.store(
                b.offset(object, offset_of!(Closure, code)),
                address_of(b.symbols.uniform_entry(function)),
                AliasClass::Fixed,
            );
            b.tagged(object, Tag::Function)
        };
        self.fill(b.capture(closure, 0), &node.inputs, count, AliasClass::Fixed);
        closure
    }

    pub(super) fn new_table(
        &mut self,
        node: &Node,
        shape: ShapeId,
        slot_count: u32,
        field_count: u32,
        array_size: u32,
    ) -> V<'c> {
        let (b, shape, (fields, elements)) =
            (self.b, self.b.symbols.data.shape(shape), node.inputs.split_at(field_count as usize));
        if array_size > Table::MAX_INLINE_ARRAY {
            let table = self.call_with_frame(
                node,
                Entry::NewTable,
                &[shape, slot_count, array_size].map(|number| b.i32(number)),
            );
            self.fill(self.slots(table), fields, fields.len(), AliasClass::Slots);
            self.fill(self.array(table), elements, elements.len(), AliasClass::Elements);
            return table;
        }
        let header = Header::new(Kind::Table, Table::extra(slot_count, array_size > 0));
        let object =
            self.allocate(node, size_of::<Table>() + 8 * (slot_count + array_size) as usize, header.word(shape));
        let slots = b.offset(object, size_of::<Table>());
        let array = b.offset(slots, 8 * slot_count as usize);
        const _: () = assert!(
            offset_of!(Table, border) == offset_of!(Table, array_size) + 4
                && offset_of!(Table, instance_class) == offset_of!(Table, class) + 4
        );
        let header = [
            (offset_of!(Table, array_size), b.bits(u64::from(array_size) | u64::from(Table::UNKNOWN_BORDER) << 32)),
            (offset_of!(Table, class), b.bits(0)),
            (offset_of!(Table, slots), slots),
            (offset_of!(Table, array), array),
        ];
        header.into_iter().for_each(|(offset, value)| b.store(b.offset(object, offset), value, AliasClass::New));
        self.fill(slots, fields, slot_count as usize, AliasClass::Slots);
        self.fill(array, elements, array_size as usize, AliasClass::Elements);
        b.tagged(object, Tag::Table)
    }

    pub(super) fn copy_template(&mut self, node: &Node, template: TemplateId) -> V<'c> {
        self.call_with_frame(node, Entry::CopyTemplate, &[self.b.i32(self.b.symbols.data.template(template))])
    }
}
