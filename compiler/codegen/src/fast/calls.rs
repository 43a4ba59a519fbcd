//! Calls of closures and of entry points.

use std::mem::offset_of;

use luauc_abi::entry::{self, Entry};
use luauc_abi::object::Closure;
use luauc_ir::Kinds;
use luauc_ir::ssa::{Callee, Node, Op};

use super::Fast;
use crate::builder::{V, address_of};
use crate::convention::{CLOSURE, COUNT};
use crate::memory::Region;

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
        let (closure, mut code, other) = (self.input(node, 0), b.join(), b.label());
        b.require(b.has_kinds(closure, Kinds::FUNCTION, self.input_type(node, 0).kinds()), other);
        b.give(&mut code, b.load_pointer(b.address(closure), offset_of!(Closure, code), Region::Fixed));
        b.enter(other);
        let code = b.meet(code, address_of(symbols.entry_point(Entry::Call)));
        b.call_pointer(b.types.uniform, code, &arguments)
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
