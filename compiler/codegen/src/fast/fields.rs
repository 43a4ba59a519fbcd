//! Finding the slots of fields, and reading them.

use std::mem::offset_of;

use inkwell::values::InstructionOpcode as Opcode;
use luauc_abi::entry::Entry;
use luauc_abi::object::Table;
use luauc_abi::rows::{Inherited, shape};
use luauc_abi::state::RuntimeState;
use luauc_ir::ValueKinds;
use luauc_ir::code::{FieldGuess, FieldPlace, Presence};
use luauc_ir::constants::{Constant, ShapeId, StringId};
use luauc_ir::ssa::{Node, Op};

use super::Fast;
use crate::builder::{Join, Label, V};
use crate::memory::AliasClass;
use crate::symbols::SHAPES;

impl<'c> Fast<'_, 'c> {
    pub(super) fn field_number(&self, name: StringId) -> u32 {
        self.b.symbols.program.constants.field(name).expect("only numbered names are accessed as fields").0
    }

    /// The slot that the table's shape has for a field, or `HASHED`, or else a greater number.
    pub(super) fn slot_number(&self, table: V<'c>, name: StringId) -> V<'c> {
        let (b, field) = (self.b, self.field_number(name));
        let column = b.offset(b.symbols.variable(SHAPES), size_of::<u32>() * field as usize);
        let entry = b.element(b.types.i32, column, self.table_u32(table, offset_of!(Table, shape)));
        b.sub(b.load_u32(entry, 0, AliasClass::Fixed), b.i64(shape::label(field)))
    }

    /// Likewise for the number of a field that is known only at run time.
    pub(super) fn slot_of_field(&self, table: V<'c>, field: V<'c>) -> V<'c> {
        let (b, index) = (self.b, self.b.add(self.table_u32(table, offset_of!(Table, shape)), field));
        let entry = b.load_u32(b.element(b.types.i32, b.symbols.variable(SHAPES), index), 0, AliasClass::Fixed);
        b.sub(entry, b.binary(Opcode::Mul, field, b.i64(shape::label(1))))
    }

    pub(super) fn is_slot(&self, slot_number: V<'c>) -> V<'c> {
        self.b.below(slot_number, self.b.i64(shape::MAX_SLOTS as i64))
    }

    pub(super) fn slot_of(&self, table: V<'c>, slot_number: V<'c>) -> V<'c> {
        self.b.value_at(self.slots(table), slot_number)
    }

    /// A slot of a table that has the shape of a constructor. Such a table holds its slots itself.
    pub(super) fn inline_slot(&self, table: V<'c>, slot: u8) -> V<'c> {
        self.table_field(table, size_of::<Table>() + size_of::<u64>() * usize::from(slot))
    }

    pub(super) fn has_shape(&self, table: V<'c>, shape: ShapeId) -> V<'c> {
        self.b.eq(self.table_u32(table, offset_of!(Table, shape)), self.b.i64(self.b.symbols.data.shape(shape)))
    }

    fn field_guess(&self) -> FieldGuess {
        let (block, position) = self.place;
        let is_before_store = matches!(self.body[self.current()].op, Op::ReboxField(_));
        let access = self.body[block].nodes[position + usize::from(is_before_store)];
        self.body.field_guesses.get(&access).copied().unwrap_or_default()
    }

    /// The one shape that is expected, if it lacks the field.
    fn shape_without(&self, name: StringId) -> Option<ShapeId> {
        let FieldPlace::Shape(shape) = self.field_guess().place else { return None };
        self.b.symbols.program.constants.slot_in(shape, name).is_none().then_some(shape)
    }

    /// The address of the slot, if only one is expected. Control then goes to `slow` unless that is the field's.
    fn expected_slot_or(&self, table: V<'c>, name: StringId, slow: Label<'c>) -> Option<V<'c>> {
        let b = self.b;
        match (self.body[self.current()].op, self.field_guess().place) {
            (Op::GetSlot(_, slot), _) => Some(self.inline_slot(table, slot)),
            (_, FieldPlace::Shape(shape)) => {
                let slot = b.symbols.program.constants.slot_in(shape, name)?;
                b.require(self.has_shape(table, shape), slow);
                Some(self.inline_slot(table, slot))
            }
            (_, FieldPlace::Slot(slot)) => {
                b.require(b.eq(self.slot_number(table, name), b.i64(slot)), slow);
                Some(self.slot_of(table, b.i64(slot)))
            }
            _ => None,
        }
    }

    /// The address of a field's slot. Control goes to `slow` if it has none, or one that was not expected.
    pub(super) fn slot_or(&self, table: V<'c>, name: StringId, slow: Label<'c>) -> V<'c> {
        self.expected_slot_or(table, name, slow).unwrap_or_else(|| {
            let slot = self.slot_number(table, name);
            self.b.require(self.is_slot(slot), slow);
            self.slot_of(table, slot)
        })
    }

    fn give_inherited(&self, node: &Node, join: &mut Join<'c>, table: V<'c>, name: StringId, slow: Label<'c>) {
        let b = self.b;
        let rows = b.load_pointer(b.state(0), offset_of!(RuntimeState, inherited), AliasClass::Runtime);
        let row = b.load_volatile(
            b.types.pointer,
            b.value_at(rows, self.table_u32(table, offset_of!(Table, class))),
            AliasClass::Inherited,
        );
        let field = self.field_number(name);
        let part = |offset| b.offset(row, size_of::<Inherited>() * field as usize + offset);
        b.require(
            b.eq(b.load_volatile(b.types.i32, part(offset_of!(Inherited, field)), AliasClass::Inherited), b.i32(field)),
            slow,
        );
        let value = b.load_volatile(b.types.i64, part(offset_of!(Inherited, value)), AliasClass::Inherited);
        b.require(self.is_result(node, value, true, false), slow);
        b.give(join, value);
    }

    /// What is in a slot. `test` leaves unless the number is that of one.
    fn load_slot(&self, node: &Node, table: V<'c>, slot: V<'c>, test: impl FnOnce(V<'c>)) -> V<'c> {
        let (b, load) = (self.b, |slot| self.load_result(node, self.slot_of(table, slot), AliasClass::Slots));
        let FieldPlace::Likely(guess) = self.field_guess().place else {
            test(self.is_slot(slot));
            return load(slot);
        };
        let (mut join, elsewhere) = (b.join(), b.label());
        b.require(b.eq(slot, b.i64(guess)), elsewhere);
        b.give(&mut join, load(b.i64(guess)));
        b.enter(elsewhere);
        test(self.is_slot(slot));
        // LLVM would otherwise make one load of the two, which waits for the slot's number again.
        b.meet(join, b.keep_apart(load(slot)))
    }

    /// What is in the field's slot. If `may_lack`, a table that has no slot for it gives `nil`.
    fn own_value_or(&self, node: &Node, table: V<'c>, name: StringId, may_lack: bool, slow: Label<'c>) -> V<'c> {
        let b = self.b;
        if let Some(place) = self.expected_slot_or(table, name, slow) {
            return self.load_result(node, place, AliasClass::Slots);
        }
        if let Some(shape) = self.shape_without(name).filter(|_| may_lack) {
            b.require(self.has_shape(table, shape), slow);
            return b.nil();
        }
        let slot = self.slot_number(table, name);
        if !may_lack {
            return self.load_slot(node, table, slot, |is_slot| b.require(is_slot, slow));
        }
        let (mut join, absent) = (b.join(), b.label());
        b.give(&mut join, self.load_slot(node, table, slot, |is_slot| b.unless(is_slot, absent)));
        b.enter(absent);
        b.require(b.ne(slot, b.i64(shape::HASHED)), slow);
        b.meet(join, b.nil())
    }

    pub(super) fn get_field(&mut self, node: &Node, name: StringId) -> V<'c> {
        let (b, key) = (self.b, self.b.i32(self.field_number(name)));
        let (mut join, slow) = (b.join(), b.label());
        let table = self.table_or(node, slow);
        let (presence, kinds) = (self.field_guess().presence, node.ty.kinds());
        // Where `nil` or a function will do, the table often lacks the field.
        let inherits = presence == Presence::MayBeInherited && kinds.intersects(ValueKinds::NIL | ValueKinds::FUNCTION);
        let takes_nil = presence == Presence::OwnOrNil && Self::may_give_nil(node);
        let value = self.own_value_or(node, table, name, inherits || takes_nil, slow);
        let absent = inherits.then(|| b.label());
        absent.inspect(|&absent| b.unless(b.not(b.is_nil(value)), absent));
        if takes_nil {
            b.require(self.has_no_metatable(table), slow);
        }
        b.require(self.is_result(node, value, inherits || takes_nil, false), slow);
        b.give(&mut join, value);
        if let Some(absent) = absent {
            b.enter(absent);
            self.give_inherited(node, &mut join, table, name, slow);
        }
        b.enter(slow);
        self.finish_read(node, join, [Entry::TryField, Entry::GetField], key)
    }

    pub(super) fn get_method(&mut self, node: &Node, name: StringId) -> V<'c> {
        let b = self.b;
        let key = if node.site.is_some() { b.constant(Constant::String(name)) } else { b.i32(self.field_number(name)) };
        let (mut join, slow) = (b.join(), b.label());
        let (table, guess) = (self.table_or(node, slow), self.field_guess());
        let own = match self.shape_without(name) {
            Some(shape) => {
                b.require(self.has_shape(table, shape), slow);
                self.give_inherited(node, &mut join, table, name, slow);
                None
            }
            _ if guess.presence != Presence::MayBeInherited => Some(self.slot_or(table, name, slow)),
            _ => {
                let (slot, own) = (self.slot_number(table, name), b.label());
                b.unless(b.below(b.i64(shape::HASHED), slot), own);
                self.give_inherited(node, &mut join, table, name, slow);
                b.enter(own);
                b.require(self.is_slot(slot), slow);
                Some(self.slot_of(table, slot))
            }
        };
        if let Some(place) = own {
            let value = b.load_value(place, AliasClass::Slots);
            b.require(self.is_result(node, value, false, false), slow);
            b.give(&mut join, value);
        }
        b.enter(slow);
        self.finish_read(node, join, [Entry::TryField, Entry::Method], key)
    }

    pub(super) fn get_own(&mut self, node: &Node, table: V<'c>, name: StringId) -> V<'c> {
        let b = self.b;
        let (mut join, other, slot) = (b.join(), b.label(), self.slot_number(table, name));
        b.unless(self.is_slot(slot), other);
        b.give(&mut join, b.load_value(self.slot_of(table, slot), AliasClass::Slots));
        b.enter(other);
        b.give_if(&mut join, b.ne(slot, b.i64(shape::HASHED)), b.nil());
        let value = b.meet(join, b.rare_runtime(Entry::RawGet, &[table, b.constant(Constant::String(name))]));
        self.or_exit(node, self.has_type(value, node.ty, ValueKinds::ANY));
        value
    }
}
