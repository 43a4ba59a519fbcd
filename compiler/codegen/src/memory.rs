//! Loads and stores, each labelled with the sort of memory it touches so that LLVM knows which cannot overlap.

use std::mem::offset_of;

use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, InstructionValue};
use luauc_abi::state::{RuntimeState, STATE_SYMBOL, TRANSFER_SYMBOL};
use luauc_ir::constants::StaticId;

use crate::builder::{Builder, V};
use crate::symbols::STATICS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AliasClass {
    /// The first stores to a new object, each of which covers fields of several sorts. They overlap anything.
    New,
    Frame,
    Transfer,
    /// The runtime's own state.
    Runtime,
    Statics,
    /// The flags in the header of any object.
    Flags,
    /// The rest of a header, and the other fields of a table.
    Header,
    /// A table's guess at its length.
    Border,
    Slots,
    Elements,
    /// The cache of inherited fields.
    Inherited,
    Cell,
    /// The contents of the boxes of vectors and integers.
    Box,
    /// Hash parts. They too overlap anything, since a field or an element may be stored there.
    Nodes,
    /// The contents of buffers, which have no alignment.
    Bytes,
    /// What never changes once its object is made: captures, strings, and the rows of shapes.
    Fixed,
}

impl<'c> Builder<'_, 'c> {
    pub fn offset(&self, base: V<'c>, bytes: usize) -> V<'c> {
        if bytes == 0 { base } else { self.element(self.types.i8, base, self.bits(bytes as u64)) }
    }

    /// The address of value `index` from `base`.
    pub fn value_at(&self, base: V<'c>, index: V<'c>) -> V<'c> {
        self.element(self.types.i64, base, index)
    }

    /// The address of item `index` in an array of the runtime's.
    pub fn item<T>(&self, array: V<'c>, index: V<'c>) -> V<'c> {
        const { assert!(size_of::<T>().is_power_of_two()) };
        self.element(self.types.i8, array, self.shl(index, self.i64(size_of::<T>().ilog2())))
    }

    fn label_access(&self, access: InstructionValue<'c>, ty: BasicTypeEnum<'c>, alias_class: AliasClass) {
        // LLVM moves a load only if it can prove the alignment stated, and it can prove none of a table.
        let alignment = if matches!(alias_class, AliasClass::Bytes | AliasClass::Header) {
            Some(1)
        } else {
            ty.is_vector_type().then_some(8)
        };
        alignment.inspect(|&alignment| access.set_alignment(alignment).expect("it is a load or a store"));
        self.symbols.mark_alias_class(access, alias_class);
    }

    pub fn load(&self, ty: BasicTypeEnum<'c>, address: V<'c>, alias_class: AliasClass) -> V<'c> {
        let value = self.raw_load(ty, address);
        self.label_access(value.as_instruction_value().expect("a load is not folded"), ty, alias_class);
        value
    }

    /// A load that LLVM leaves as it is. One use is for what the runtime may change even in a call that is declared not
    /// to write the program's memory.
    pub fn load_volatile(&self, ty: BasicTypeEnum<'c>, address: V<'c>, alias_class: AliasClass) -> V<'c> {
        self.keep_apart(self.load(ty, address, alias_class))
    }

    /// Makes a load volatile.
    pub fn keep_apart(&self, load: V<'c>) -> V<'c> {
        load.as_instruction_value().expect("a load is not folded").set_volatile(true).expect("it is a load");
        load
    }

    pub fn store(&self, address: V<'c>, value: V<'c>, alias_class: AliasClass) {
        self.label_access(self.raw_store(address, value), value.get_type(), alias_class);
    }

    pub fn load_value(&self, address: V<'c>, alias_class: AliasClass) -> V<'c> {
        self.load(self.types.i64, address, alias_class)
    }

    /// A `u32` field, widened.
    pub fn load_u32(&self, base: V<'c>, offset: usize, alias_class: AliasClass) -> V<'c> {
        self.widen(self.load(self.types.i32, self.offset(base, offset), alias_class))
    }

    pub fn load_pointer(&self, base: V<'c>, offset: usize, alias_class: AliasClass) -> V<'c> {
        self.load(self.types.pointer, self.offset(base, offset), alias_class)
    }

    /// A field of the runtime's [`RuntimeState`].
    pub fn state(&self, offset: usize) -> V<'c> {
        self.offset(self.symbols.variable(STATE_SYMBOL), offset)
    }

    pub fn static_slot(&self, slot: StaticId) -> V<'c> {
        self.offset(self.symbols.variable(STATICS), 8 * slot.0 as usize)
    }

    pub fn transfer(&self, index: usize) -> V<'c> {
        self.offset(self.symbols.variable(TRANSFER_SYMBOL), 8 * index)
    }

    pub fn get(&self, index: usize) -> V<'c> {
        self.load_value(self.transfer(index), AliasClass::Transfer)
    }

    pub fn put(&self, index: usize, value: V<'c>) {
        self.store(self.transfer(index), value, AliasClass::Transfer);
    }

    pub fn result_count(&self) -> V<'c> {
        self.load(self.types.i32, self.state(offset_of!(RuntimeState, result_count)), AliasClass::Transfer)
    }

    pub fn set_result_count(&self, count: V<'c>) {
        self.store(self.state(offset_of!(RuntimeState, result_count)), count, AliasClass::Transfer);
    }
}
