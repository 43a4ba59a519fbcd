//! Reading tables: their headers, elements and lengths.

use std::mem::offset_of;

use inkwell::FloatPredicate;
use inkwell::values::{BasicValue, InstructionOpcode as Opcode};
use luauc_abi::entry::Entry;
use luauc_abi::object::Table;
use luauc_abi::rows::shape;
use luauc_abi::value::{MISS, ROUNDER};
use luauc_ir::ValueKinds;
use luauc_ir::code::Arithmetic;
use luauc_ir::ssa::{BlockId, Node, Op, Type};

use super::Fast;
use crate::builder::{Join, Label, V};
use crate::memory::AliasClass;

impl<'c> Fast<'_, 'c> {
    /// Tells LLVM that it may load the table's fields anywhere from here on, and so move those loads out of loops.
    pub(super) fn note_table(&mut self, table: V<'c>, block: BlockId) {
        let address = self.b.address(table);
        address.as_instruction_value().inspect(|&cast| self.b.symbols.mark_readable(cast, size_of::<Table>()));
        self.addresses.entry(table).or_default().push((block, address));
    }

    pub(super) fn table_field(&self, table: V<'c>, offset: usize) -> V<'c> {
        let noted = self
            .addresses
            .get(&table)
            .and_then(|all| all.iter().rev().find(|&&(block, _)| self.graph.dominates(block, self.place.0)));
        self.b.offset(noted.map_or_else(|| self.b.address(table), |&(_, address)| address), offset)
    }

    pub(super) fn table_u32(&self, table: V<'c>, offset: usize) -> V<'c> {
        self.b.load_u32(
            self.table_field(table, offset),
            0,
            if offset == offset_of!(Table, border) { AliasClass::Border } else { AliasClass::Header },
        )
    }

    pub(super) fn slots(&self, table: V<'c>) -> V<'c> {
        self.b.load_pointer(self.table_field(table, offset_of!(Table, slots)), 0, AliasClass::Header)
    }

    pub(super) fn array(&self, table: V<'c>) -> V<'c> {
        self.b.load_pointer(self.table_field(table, offset_of!(Table, array)), 0, AliasClass::Header)
    }

    pub(super) fn has_no_metatable(&self, table: V<'c>) -> V<'c> {
        self.b.eq(self.table_u32(table, offset_of!(Table, class)), self.b.i64(0))
    }

    /// The node's first input. Control goes to `slow` unless it is a table.
    pub(super) fn table_or(&self, node: &Node, slow: Label<'c>) -> V<'c> {
        let object = self.input(node, 0);
        if !self.input_type(node, 0).is_within(Type::TABLE) {
            self.b.require(self.b.has_kind(object, ValueKinds::TABLE), slow);
        }
        object
    }

    pub(super) fn known_element(&self, node: &Node) -> V<'c> {
        let (b, [table, index]) = (self.b, self.inputs(node));
        b.value_at(self.array(table), b.exact(Opcode::Add, index, b.i64(-1)))
    }

    /// The address of an element, by its position from zero. Control goes to `outside` if the array does not have it.
    pub(super) fn element_or(&self, table: V<'c>, position: V<'c>, outside: Label<'c>) -> V<'c> {
        self.b.require(self.b.below(position, self.table_u32(table, offset_of!(Table, array_size))), outside);
        self.b.value_at(self.array(table), position)
    }

    /// As [`Fast::element_or`] for the node's key. Where keys seem to count from 0, it also finds that index.
    pub(super) fn indexed_place_or(&self, node: &Node, table: V<'c>, position: V<'c>, slow: Label<'c>) -> V<'c> {
        let (b, key) = (self.b, &self.body[node.inputs[1]]);
        let starts_at_zero =
            key.ty.range().is_some_and(|range| range.min == 0) && !matches!(key.op, Op::Length | Op::RawLength);
        if !starts_at_zero && key.op != Op::Arithmetic(Arithmetic::Mod) {
            return self.element_or(table, position, slow);
        }
        let (mut join, outside) = (b.join(), b.label());
        b.give(&mut join, self.element_or(table, position, outside));
        b.enter(outside);
        b.meet(join, self.index_zero_or(table, position, slow))
    }

    /// The position of the node's key, which is beyond any array if the key is huge or no number. Control goes to `slow`
    /// if it has a fraction.
    pub(super) fn position_or(&self, node: &Node, slow: Label<'c>) -> V<'c> {
        let (b, key) = (self.b, self.input(node, 1));
        if self.input_type(node, 1).range().is_some() {
            return b.sub(key, b.i64(1));
        }
        // This is quicker than converting there and back.
        let number = if key.is_float_value() { key } else { b.unbox_number(key) };
        let rounded = b.fadd(number, b.f64(ROUNDER));
        b.require(b.fcompare(FloatPredicate::UEQ, b.fsub(rounded, b.f64(ROUNDER)), number), slow);
        b.sub(b.box_number(rounded), b.bits(ROUNDER.to_bits() + 1))
    }

    pub(super) fn boxed_key(&self, node: &Node) -> V<'c> {
        self.boxed_scalar(self.input(node, 1), self.input_type(node, 1))
    }

    pub(super) fn may_give_nil(node: &Node) -> bool {
        node.ty.kinds().contains(ValueKinds::NIL)
    }

    /// A number is loaded as one, which keeps it and its check out of the integer registers.
    pub(super) fn load_result(&self, node: &Node, address: V<'c>, alias_class: AliasClass) -> V<'c> {
        let types = self.b.types;
        self.b.load(
            if node.ty == Type::Boxed(ValueKinds::NUMBER) { types.f64 } else { types.i64 },
            address,
            alias_class,
        )
    }

    /// Whether a value from a table or a cache, which may be `nil` or `MISS`, is a result of the node's type.
    pub(super) fn is_result(&self, node: &Node, value: V<'c>, may_be_nil: bool, may_be_miss: bool) -> V<'c> {
        let b = self.b;
        if value.is_float_value() {
            // A true NaN fails too, and the slow path then gives it.
            return b.fcompare(FloatPredicate::ORD, value, value);
        }
        let is_known = if may_be_miss { b.ne(value, b.bits(MISS)) } else { b.bool(true) };
        match node.ty {
            // A test for many kinds is one against the others, which `MISS` would pass.
            Type::Boxed(kinds) if kinds.bits().count_ones() > 1 => b.and(
                is_known,
                b.has_kinds(value, if may_be_nil { kinds } else { kinds - ValueKinds::NIL }, ValueKinds::ANY),
            ),
            Type::Boxed(ValueKinds::NIL) if !may_be_nil => b.bool(false),
            ty => self.has_type(value, ty, ValueKinds::ANY),
        }
    }

    /// Ends a read with its slow path, which calls the first entry point if the node has an exit and else the second.
    pub(super) fn finish_read(
        &mut self,
        node: &Node,
        join: Join<'c>,
        [partial, whole]: [Entry; 2],
        key: V<'c>,
    ) -> V<'c> {
        let operands = [self.input(node, 0), key];
        if node.site.is_some() {
            let value = self.call_with_frame(node, whole, &operands);
            return self.b.meet(join, value);
        }
        let value = self.call_partial(node, partial, &operands);
        self.or_exit(node, self.is_result(node, value, true, true));
        self.b.meet_as_bits(join, value)
    }

    pub(super) fn get_index(&mut self, node: &Node) -> V<'c> {
        let b = self.b;
        let (mut join, slow) = (b.join(), b.label());
        let table = self.table_or(node, slow);
        let element = match node.op {
            Op::GetWithin => self.known_element(node),
            _ => self.indexed_place_or(node, table, self.position_or(node, slow), slow),
        };
        let value = self.load_result(node, element, AliasClass::Elements);
        self.give_own(node, &mut join, table, value, slow);
        b.enter(slow);
        self.finish_read(node, join, [Entry::TryIndex, Entry::Index], self.boxed_key(node))
    }

    /// Gives what the table itself has for a key, unless that is not the result of the read.
    pub(super) fn give_own(&self, node: &Node, join: &mut Join<'c>, table: V<'c>, value: V<'c>, slow: Label<'c>) {
        let b = self.b;
        if Self::may_give_nil(node) {
            // Whether there is a metatable is easier to predict than whether the value is `nil`.
            let with_metatable = b.label();
            b.require(self.has_no_metatable(table), with_metatable);
            b.require(self.is_result(node, value, true, false), slow);
            b.give(join, value);
            b.enter(with_metatable);
        }
        b.require(self.is_result(node, value, false, false), slow);
        b.give(join, value);
    }

    pub(super) fn get_element(&self, node: &Node) -> V<'c> {
        let (b, [table, key]) = (self.b, self.inputs(node));
        let (mut join, outside) = (b.join(), b.label());
        let position = if node.op == Op::GetRaw { b.sub(key, b.i64(1)) } else { key };
        b.give(&mut join, b.load_value(self.element_or(table, position, outside), AliasClass::Elements));
        b.enter(outside);
        if node.op == Op::GetElement {
            return b.meet(join, b.nil());
        }
        b.give_if(&mut join, b.ne(self.table_u32(table, offset_of!(Table, shape)), b.i64(shape::DICTIONARY)), b.nil());
        b.meet(join, b.rare_runtime(Entry::RawGet, &[table, self.boxed_key(node)]))
    }

    /// Gives the length if the array is full or the table's guess is right.
    fn give_length(&self, join: &mut Join<'c>, table: V<'c>, slow: Label<'c>) {
        let b = self.b;
        let is_nil_at =
            |position| b.is_nil(b.load_value(b.value_at(self.array(table), position), AliasClass::Elements));
        let size = self.table_u32(table, offset_of!(Table, array_size));
        b.give_if(join, b.eq(size, b.i64(0)), size);
        b.give_if(join, b.not(is_nil_at(b.sub(size, b.i64(1)))), size);
        let guess = self.table_u32(table, offset_of!(Table, border));
        b.require(b.below(guess, size), slow);
        b.require(is_nil_at(guess), slow);
        b.give_if(join, b.eq(guess, b.i64(0)), guess);
        b.require(b.not(is_nil_at(b.sub(guess, b.i64(1)))), slow);
        b.give(join, guess);
        b.enter(slow);
    }

    pub(super) fn raw_length(&self, table: V<'c>) -> V<'c> {
        let mut join = self.b.join();
        self.give_length(&mut join, table, self.b.label());
        let length = self.b.rare_runtime(Entry::RawLength, &[table]);
        self.set_border(table, length);
        self.b.meet(join, length)
    }

    pub(super) fn length(&mut self, node: &Node) -> V<'c> {
        let (b, object, kinds) = (self.b, self.input(node, 0), self.input_type(node, 0).kinds());
        let (mut join, slow) = (b.join(), b.label());
        if kinds != ValueKinds::TABLE {
            let other = b.label();
            b.unless(b.has_kinds(object, ValueKinds::STRING, kinds), other);
            b.give(&mut join, self.byte_count(object));
            b.enter(other);
            self.or_exit(node, b.has_kind(object, ValueKinds::TABLE));
        }
        b.require(self.has_no_metatable(object), slow);
        self.give_length(&mut join, object, slow);
        let length = b.rare_runtime(Entry::TryLength, &[object]);
        self.or_exit(node, b.less(b.i64(-1), length));
        self.set_border(object, length);
        b.meet(join, length)
    }

    pub(super) fn is_plainly_iterable(&self, node: &Node) -> V<'c> {
        let (b, table) = (self.b, self.input(node, 0));
        let mut join = b.join();
        b.give_if(&mut join, self.has_no_metatable(table), b.bool(true));
        b.meet(join, b.ne(b.runtime(Entry::IteratesPlainly, &[table]), b.i32(0)))
    }
}
