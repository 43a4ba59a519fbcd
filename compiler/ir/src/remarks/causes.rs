//! Why a node may call or collect, from the guesses about its instruction's operands.

use luauc_abi::entry::Entry;

use crate::builtins::Lowering;
use crate::code::{self, Comparison, Operand};
use crate::constants::Constant;
use crate::kinds::Metamethods;
use crate::ssa::{Body, Callee, Node, Op};
use crate::{Program, ValueKinds};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// The subject may be of these kinds, and the operation is direct only for the wanted one.
    Untyped {
        kinds: ValueKinds,
        wanted: ValueKinds,
    },
    /// The subject may have this metamethod.
    Metamethod(&'static str),
    UnknownCallee,
    /// A loop calls a function for each step.
    Iterator,
    /// A library function that could be an instruction is given a list of unknown length.
    OpenArguments,
    Allocates(Allocation),
    /// The function has no fast body.
    TooLong,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Allocation {
    Table,
    Closure,
    Cell,
    String,
    /// A vector or an `integer`.
    Box(ValueKinds),
}

/// The cause, and the position of the operand that is its subject.
pub fn of(body: &Body, node: &Node, op: &code::Op, program: &Program) -> Option<(Cause, Option<usize>)> {
    let allocation = match node.op {
        Op::NewTable { .. } | Op::CopyTemplate(_) => Allocation::Table,
        Op::NewClosure(_) => Allocation::Closure,
        Op::NewCell => Allocation::Cell,
        Op::Runtime(Entry::Concat | Entry::Interpolate | Entry::Substring) => Allocation::String,
        Op::Box => Allocation::Box(body[node.inputs[0]].ty.kinds()),
        Op::ReboxField(_) | Op::ReboxElement => return None,
        _ => return dynamic(node, op, program),
    };
    Some((Cause::Allocates(allocation), None))
}

fn dynamic(node: &Node, op: &code::Op, program: &Program) -> Option<(Cause, Option<usize>)> {
    let operands = op.operands();
    let blame = |count: usize, wanted: ValueKinds, metamethod: Metamethods, name| {
        let is_guilty = |operand: &Operand| operand.constant().is_none() && !operand.hint.is_only(wanted);
        let has_metamethod = |operand: &Operand| {
            operand.hint.metamethods.intersects(metamethod) && operand.hint.is_only(ValueKinds::TABLE)
        };
        let suspects = &operands[..count.min(operands.len())];
        if let Some(position) = suspects.iter().position(has_metamethod) {
            return (Cause::Metamethod(name), Some(position));
        }
        let position = suspects.iter().position(is_guilty).unwrap_or(0);
        (Cause::Untyped { kinds: suspects[position].hint.kinds, wanted }, Some(position))
    };
    // An annotation says that a value is a table, but not which metatable it has.
    let blame_object = |metamethod: Metamethods, name| match operands[0].hint {
        hint if hint.metamethods.intersects(metamethod) && hint.kinds.contains(ValueKinds::TABLE) => {
            (Cause::Metamethod(name), Some(0))
        }
        _ => blame(1, ValueKinds::TABLE, metamethod, name),
    };
    Some(match (op, node.op) {
        (code::Op::Arithmetic { operator, .. }, _) => {
            blame(2, ValueKinds::NUMBER, Metamethods::ARITHMETIC, operator.metamethod())
        }
        (code::Op::Negate { .. }, _) => blame(1, ValueKinds::NUMBER, Metamethods::ARITHMETIC, "__unm"),
        (code::Op::Compare { comparison: Comparison::Equal, .. }, _) => (Cause::Metamethod("__eq"), Some(0)),
        (code::Op::Compare { comparison: Comparison::Less, .. }, _) => {
            blame(2, ValueKinds::NUMBER, Metamethods::ORDER, "__lt")
        }
        (code::Op::Compare { .. }, _) => blame(2, ValueKinds::NUMBER, Metamethods::ORDER, "__le"),
        (code::Op::Length { .. }, _) => blame_object(Metamethods::LEN, "__len"),
        (code::Op::Index { .. } | code::Op::Method { .. }, _) => blame_object(Metamethods::INDEX, "__index"),
        (code::Op::SetIndex { .. }, _) => blame_object(Metamethods::NEWINDEX, "__newindex"),
        (code::Op::IterNext { .. }, _) => (Cause::Iterator, None),
        (code::Op::Call { callee, guess, arguments, .. }, Op::Call(Callee::Unknown)) => {
            let Some(Constant::Import(slot)) = callee.constant().or(*guess) else {
                // A guessed callee is inlined, and this is the call of any other.
                return callee.hint.function.is_none().then_some((Cause::UnknownCallee, Some(0)));
            };
            let lowering = program.constants.builtin(slot)?.lowering;
            let takes_fixed_list = !matches!(lowering, Lowering::Call | Lowering::Select | Lowering::Error);
            return (takes_fixed_list && arguments.tail.is_some()).then_some((Cause::OpenArguments, None));
        }
        _ => return None,
    })
}
