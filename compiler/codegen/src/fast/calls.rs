//! Calls of closures and of entry points.

use std::mem::offset_of;

use luauc_abi::entry::{self, Entry};
use luauc_abi::frame::REGISTER_ARGUMENTS;
use luauc_abi::state::{RuntimeState, SPARE};
use luauc_abi::value::{TAG_SHIFT, Tag};
use luauc_ir::ValueKinds;
use luauc_ir::ssa::{Callee, Node, Op};

use super::Fast;
use crate::builder::V;
use crate::convention::{CLOSURE, COUNT, Varargs};
use crate::memory::AliasClass;

impl<'c> Fast<'_, 'c> {
    pub(super) fn call(&mut self, node: &Node, callee: Callee) -> V<'c> {
        let (b, symbols) = (self.b, self.b.symbols);
        let mut arguments = vec![self.frame_for_call(node)];
        arguments.extend(node.inputs.iter().map(|&input| self.value(input)));
        if let Callee::Direct(function) = callee {
            if symbols.program.function(function).is_shared {
                arguments[CLOSURE] = b.bits(0);
            }
            return b.bit_cast(b.call(symbols.direct_entry(function), &arguments), b.types.i64);
        }
        arguments[COUNT] = b.resize(arguments[COUNT], b.types.i32);
        if let Callee::Uniform(function) = callee {
            return b.call(symbols.uniform_entry(function), &arguments);
        }
        b.call_pointer(b.types.uniform, b.code_of(arguments[CLOSURE], self.input_type(node, 0).kinds()), &arguments)
    }

    /// As [`Entry::IterNext`], which it calls unless the generator is a function.
    pub(super) fn next_iteration(&mut self, node: &Node) -> V<'c> {
        let (b, frame, [generator, state, control]) = (self.b, self.frame_for_call(node), self.inputs(node));
        let (mut join, other) = (b.join(), b.label());
        b.require(b.has_kind(generator, ValueKinds::FUNCTION), other);
        let arguments = [frame, generator, b.i32(2), state, control, b.nil()];
        let first = b.call_pointer(b.types.uniform, b.code_of(generator, ValueKinds::FUNCTION), &arguments);
        b.put(SPARE, first);
        b.give(&mut join, first);
        b.enter(other);
        b.meet(join, b.runtime(Entry::IterNext, &[frame, generator, state, control]))
    }

    /// Makes the extra arguments the pending results, and gives the first.
    pub(super) fn load_varargs(&self, varargs: Varargs<'c>) -> V<'c> {
        let (b, mut join, long) = (self.b, self.b.join(), self.b.label());
        b.require(b.below(varargs.count, b.bits(REGISTER_ARGUMENTS as u64 + 1)), long);
        let values: [V; REGISTER_ARGUMENTS] = std::array::from_fn(|index| {
            b.load_volatile(b.types.i64, b.offset(varargs.values, 8 * index), AliasClass::Frame)
        });
        values.iter().enumerate().for_each(|(index, &value)| b.put(index, value));
        b.set_result_count(b.resize(varargs.count, b.types.i32));
        b.give(&mut join, values[0]);
        b.enter(long);
        b.meet(join, b.load_varargs(varargs))
    }

    /// As [`Entry::Spread`], which it calls for a long list.
    pub(super) fn spread(&mut self, node: &Node) -> V<'c> {
        let (b, frame, [before, first]) = (self.b, self.frame_for_call(node), self.inputs(node));
        let (mut join, long, count) = (b.join(), b.label(), b.result_count());
        b.require(b.below(count, b.i32(REGISTER_ARGUMENTS as u32 + 1)), long);
        let values: [V; REGISTER_ARGUMENTS] = std::array::from_fn(|index| match index {
            0 => b.select(b.eq(count, b.i32(0)), b.nil(), first),
            _ => b.get_or_nil(index, count),
        });
        for (index, value) in values.into_iter().enumerate() {
            b.store(b.value_at(b.transfer(index), before), value, AliasClass::Transfer);
        }
        let before = b.resize(before, b.types.i32);
        let total = b.add(before, count);
        b.set_result_count(total);
        b.give(&mut join, total);
        b.enter(long);
        b.widen(b.meet(join, b.runtime(Entry::Spread, &[frame, before, first])))
    }

    /// As [`Entry::TypeName`], which it calls where the tag does not tell.
    pub(super) fn type_name(&self, node: &Node) -> V<'c> {
        let (b, [value, is_typeof]) = (self.b, self.inputs(node));
        let (mut join, other) = (b.join(), b.label());
        let tag = b.apply("llvm.usub.sat", &[b.shr(value, b.i64(TAG_SHIFT)), b.i64(Tag::Other as u16 - 1)]);
        b.require(b.ne(tag, b.i64(1)), other);
        let name = b.value_at(b.state(offset_of!(RuntimeState, type_names)), b.add(tag, b.widen(b.is_nil(value))));
        b.give(&mut join, b.load_value(name, AliasClass::Fixed));
        b.enter(other);
        b.meet(join, b.rare_runtime(Entry::TypeName, &[value, b.resize(is_typeof, b.types.i32)]))
    }

    /// Calls the entry point behind an operation on a table, which is a slow path unless the node has no other.
    pub(super) fn call_partial(&self, node: &Node, entry: Entry, arguments: &[V<'c>]) -> V<'c> {
        if matches!(node.op, Op::GetKey(_) | Op::SetKey) {
            self.b.runtime(entry, arguments)
        } else {
            self.b.rare_runtime(entry, arguments)
        }
    }

    pub(super) fn runtime(&mut self, node: &Node, entry: Entry) -> V<'c> {
        let (b, signature) = (self.b, entry.signature());
        let mut arguments: Vec<V> = node.site.map(|_| self.frame_for_call(node)).into_iter().collect();
        let parameters = node.inputs.iter().zip(&signature.parameters[arguments.len()..]);
        arguments.extend(parameters.map(|(&input, &ty)| {
            if ty == entry::Type::U32 { b.resize(self.value(input), b.types.i32) } else { self.value(input) }
        }));
        let result = b.runtime(entry, &arguments);
        if signature.result == entry::Type::U32 { b.widen(result) } else { result }
    }
}
