//! The bytes of strings and buffers.

use std::mem::offset_of;

use inkwell::FloatPredicate;
use inkwell::types::BasicTypeEnum;
use inkwell::values::InstructionOpcode as Opcode;
use luauc_abi::object::{self, Buffer};
use luauc_abi::state::RuntimeState;
use luauc_abi::value::CANONICAL_NAN;
use luauc_ir::ValueKinds;
use luauc_ir::ssa::{Element, Node};

use super::Fast;
use crate::builder::V;
use crate::memory::AliasClass;

const _: () = assert!(offset_of!(object::String, len) == offset_of!(Buffer, len));

impl<'c> Fast<'_, 'c> {
    pub(super) fn byte_count(&self, object: V<'c>) -> V<'c> {
        self.b.load_u32(self.b.address(object), offset_of!(Buffer, len), AliasClass::Fixed)
    }

    fn element_type(&self, element: Element) -> BasicTypeEnum<'c> {
        let types = self.b.types;
        match element {
            Element::I8 | Element::U8 => types.i8,
            Element::I16 | Element::U16 => types.i16,
            Element::I32 | Element::U32 => types.i32,
            Element::F32 => types.f32,
            Element::F64 => types.f64,
        }
    }

    pub(super) fn fits(&self, node: &Node, first: i32, end: i32) -> V<'c> {
        let (b, [base, length]) = (self.b, self.inputs(node));
        let places = b.add(length, b.i64(1 + first - end));
        match base.into_int_value().get_sign_extended_constant() {
            Some(base) if base + i64::from(first) >= 0 => b.less(b.i64(base + i64::from(first)), places),
            _ => b.below(b.add(base, b.i64(first)), b.apply("llvm.smax", &[places, b.i64(0)])),
        }
    }

    pub(super) fn copy_bytes(&self, node: &Node) {
        let [(to, _), (from, _)] = [0, 2].map(|first| self.byte_place(node, first));
        self.b.move_bytes(to, from, self.input(node, 4));
    }

    /// From the inputs at `first` and after it: a string or a buffer, and an offset.
    fn byte_place(&self, node: &Node, first: usize) -> (V<'c>, AliasClass) {
        let (b, is_string) = (self.b, self.input_type(node, first).kinds() == ValueKinds::STRING);
        let (start, alias_class) = if is_string {
            (size_of::<object::String>(), AliasClass::Fixed)
        } else {
            (size_of::<Buffer>(), AliasClass::Bytes)
        };
        (
            b.element(b.types.i8, b.offset(b.address(self.input(node, first)), start), self.input(node, first + 1)),
            alias_class,
        )
    }

    pub(super) fn read_bytes(&self, node: &Node, element: Element) -> V<'c> {
        let (b, (address, alias_class)) = (self.b, self.byte_place(node, 0));
        let raw = b.load(self.element_type(element), address, alias_class);
        let number = match element {
            Element::F64 => raw,
            Element::F32 => b.cast(Opcode::FPExt, raw, b.types.f64),
            _ => return b.cast(if element.is_signed() { Opcode::SExt } else { Opcode::ZExt }, raw, b.types.i64),
        };
        let (mut join, is_nan) = (b.join(), b.label());
        b.require(b.fcompare(FloatPredicate::ORD, number, number), is_nan);
        b.give(&mut join, number);
        b.enter(is_nan);
        b.meet(join, b.unbox_number(b.or(b.and(b.box_number(number), b.i64(i64::MIN)), b.bits(CANONICAL_NAN))))
    }

    pub(super) fn write_bytes(&self, node: &Node, element: Element) {
        let (b, (address, alias_class), value) = (self.b, self.byte_place(node, 0), self.input(node, 2));
        let raw = match element {
            Element::F64 => value,
            Element::F32 => b.cast(Opcode::FPTrunc, value, b.types.f32),
            _ => b.resize(value, self.element_type(element)),
        };
        b.store(address, raw, alias_class);
    }

    pub(super) fn character(&self, node: &Node) -> V<'c> {
        self.b.load_value(
            self.b.value_at(self.b.state(offset_of!(RuntimeState, characters)), self.input(node, 0)),
            AliasClass::Fixed,
        )
    }
}
