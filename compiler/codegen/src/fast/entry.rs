//! The ways into a fast body: uniform calls, direct calls, and coming back from the generic body.

use inkwell::values::LLVMTailCallKind;
use luauc_abi::entry::Entry;
use luauc_abi::frame::REGISTER_ARGUMENTS;
use luauc_abi::value::MISS;
use luauc_ir::Program;
use luauc_ir::ValueKinds;
use luauc_ir::code::FunctionId;
use luauc_ir::constants::Constant;
use luauc_ir::ssa::{Body, ENTRY, End, Op, Type};

use super::Fast;
use crate::builder::{Builder, V, address_of};
use crate::convention::{CLOSURE, PARENT};
use crate::symbols::Symbols;

/// Defines the uniform entry of a function whose fast body is its direct entry.
pub fn define_adapter(symbols: &Symbols, id: FunctionId) {
    let b = Builder::for_body(symbols, symbols.uniform_entry(id), id);
    let mut arguments = vec![b.parameter(PARENT), b.parameter(CLOSURE)];
    require_expected_arguments(&b, id);
    let parameters = symbols.program.function(id).parameters.iter().enumerate();
    arguments.extend(parameters.map(|(index, &kinds)| b.unbox(b.argument(index), Type::expecting(kinds))));
    let first = b.call(symbols.direct_entry(id), &arguments);
    symbols.program.function(id).result_count.inspect(|&count| b.set_result_count(b.i32(count as u32)));
    b.ret(b.bit_cast(first, b.types.i64));
}

/// Passes a uniform call on to the generic body unless its arguments are as expected.
fn require_expected_arguments(b: &Builder, id: FunctionId) {
    let expected =
        b.symbols.program.function(id).parameters.iter().enumerate().filter(|&(_, &kinds)| kinds != ValueKinds::ANY);
    let Some(are_expected) =
        expected.map(|(index, &kind)| b.has_kind(b.argument(index), kind)).reduce(|a, c| b.and(a, c))
    else {
        return;
    };
    let unexpected = b.label();
    b.require(are_expected, unexpected);
    let next = b.here();
    b.enter(unexpected);
    b.ret(b.call(b.symbols.generic_body(id), &b.function.get_params()));
    b.enter(next);
}

fn calls_closure(op: Op) -> bool {
    matches!(op, Op::Call(_) | Op::Runtime(Entry::IterNext))
}

/// A function without loops checks the stack only on the paths that lead to a call, so its others need no frame. A
/// failed check starts it again, so the check comes before the first node there that could not be done twice.
pub fn stack_checks(body: &Body, program: &Program) -> Vec<Option<usize>> {
    let (mut checks, mut leads_to_call) = (vec![None; body.blocks.len()], vec![false; body.blocks.len()]);
    for &block in body.order.iter().rev().filter(|_| body.loops.is_empty()) {
        let nodes = &body[block].nodes;
        let before_call = match body[block].end.successors().iter().any(|next| leads_to_call[next.index()]) {
            true => Some(&nodes[..]),
            false => nodes.iter().rposition(|&value| calls_closure(body[value].op)).map(|last| &nodes[..=last]),
        };
        leads_to_call[block.index()] = before_call.is_some();
        checks[block.index()] =
            before_call.and_then(|nodes| nodes.iter().position(|&value| !body.is_repeatable(value, program)));
    }
    checks
}

impl<'c> Fast<'_, 'c> {
    pub(super) fn prologue(&mut self) {
        let (b, body, frame) = (self.b, self.body, self.frame.frame);
        if !self.is_direct {
            let start = b.label();
            if !body.reentries.is_empty() {
                b.unless(b.not(self.is_reentry()), start);
            }
            require_expected_arguments(b, self.id);
            b.jump(start);
            b.enter(start);
        }
        // Any recursion has a call or a metamethod in it, and the runtime checks the stack before it calls the latter.
        if self.function.reads_varargs {
            self.varargs = Some(b.take_varargs(frame, self.function.parameters.len(), self.restart));
        } else if !body.loops.is_empty() && body.placed_nodes().any(|value| calls_closure(body[value].op)) {
            b.check_stack(frame.0, None, self.restart);
        } else {
            return;
        }
        self.checked_stack.push(ENTRY);
    }

    pub(super) fn check_stack_late(&mut self) {
        let (block, position) = self.place;
        if self.stack_checks[block.index()] == Some(position)
            && !self.checked_stack.iter().rev().take(16).any(|&checked| self.graph.dominates(checked, block))
        {
            self.b.check_stack(self.frame.frame.0, None, self.restart);
            self.checked_stack.push(block);
        }
    }

    /// Whether the current node stores the count of the function's results, and its direct callers know that.
    pub(super) fn is_count_implied(&self) -> bool {
        let (block, position) = (&self.body[self.place.0], self.place.1);
        let is_last = matches!(block.end, End::Return(_)) && position + 1 == block.nodes.len();
        is_last && self.is_direct && self.function.result_count.is_some()
    }

    pub(super) fn give_result(&self, first: V<'c>) {
        let ty = self.b.function.get_type().get_return_type().expect("every entry gives a value");
        self.b.ret(self.b.bit_cast(first, ty));
    }

    pub(super) fn parameter(&self, register: u32) -> V<'c> {
        match (register as usize).checked_sub(1) {
            Some(index) if !self.is_direct => {
                self.b.unbox(self.b.argument(index), Type::expecting(self.function.parameters[index]))
            }
            None if self.function.is_shared => self.b.constant(Constant::Closure(self.id)),
            _ => self.b.parameter(CLOSURE + register as usize),
        }
    }

    pub(super) fn is_reentry(&self) -> V<'c> {
        self.b.eq(self.b.parameter(CLOSURE), self.b.bits(MISS))
    }

    /// Starts the function again in place of this call, with `MISS` for its closure.
    pub(super) fn reenter(&self) {
        let b = self.b;
        let mut arguments = vec![b.parameter(PARENT), b.bits(MISS)];
        if self.function.reads_varargs {
            arguments.extend([b.result_count()].into_iter().chain((0..REGISTER_ARGUMENTS).map(|index| b.get(index))));
        } else {
            arguments
                .extend(b.function.get_param_iter().skip(arguments.len()).map(|unused| unused.get_type().const_zero()));
        }
        let call = b.call_site(b.function.get_type(), address_of(b.function), &arguments);
        call.set_tail_call_kind(LLVMTailCallKind::LLVMTailCallKindMustTail);
        b.ret(call.try_as_basic_value().unwrap_basic());
    }
}
