//! Calls of closures and of entry points.

use luauc_abi::entry::{self, Entry};
use luauc_abi::state::SPARE;
use luauc_ir::ValueKinds;
use luauc_ir::ssa::{Callee, Node, Op};

use super::Fast;
use crate::builder::V;
use crate::convention::{CLOSURE, COUNT};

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

    /// Calls the entry point behind an operation on a table, which is a slow path unless the node has no other.
    pub(super) fn call_partial(&self, node: &Node, entry: Entry, arguments: &[V<'c>]) -> V<'c> {
        if matches!(node.op, Op::GetKey | Op::SetKey) {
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
