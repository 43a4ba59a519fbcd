//! Inlining the metamethods of arithmetic.

use super::Builder;
use super::calls::Arguments;
use super::state::Argument;
use crate::ValueKinds;
use crate::code::{self, Results};
use crate::kinds::Metamethods;
use crate::ssa::{Op, Type, Value};

impl Builder<'_> {
    /// Does the whole of the current instruction, if that is arithmetic whose metamethod is guessed and can be inlined.
    pub(super) fn inline_metamethod(&mut self, op: &code::Op) -> bool {
        let (name, to, operands) = match *op {
            code::Op::Arithmetic { operator, to, left, right } => (operator.metamethod(), to, [left, right]),
            code::Op::Negate { to, value } => ("__unm", to, [value; 2]),
            _ => return false,
        };
        let (Some(function), Some(name)) = (operands[0].hint.metamethod, self.program.constants.find_field(name))
        else {
            return false;
        };
        let mut operands = operands.map(|operand| self.read(operand));
        // A number has no metamethod, so that of the right operand then counts.
        let owner = usize::from(self.is_likely(operands[0], ValueKinds::NUMBER));
        let place = (self.scope().id, self.scope().point);
        if !self.is_likely(operands[owner], ValueKinds::TABLE)
            || !self.may_have_metamethod(operands[owner], Metamethods::ARITHMETIC)
            || self.assumptions.calling_metamethods.contains(&place)
            || !self.may_inline(function, &Arguments { fixed: operands.into(), tail: None })
        {
            return false;
        }
        if owner == 1 {
            operands[0] = Argument { value: self.number(operands[0].value), ..operands[0] };
        }
        operands[owner].value = self.table(operands[owner].value);
        let closure = self.emit_or_exit(Op::GetMetamethod(name), &[operands[owner].value], Type::Closure(function));
        let (first_node, results) = (self.body.nodes.len() as u32, Results::Fixed { first: to, count: 1 });
        let returns = self.inline(function, closure, &Arguments { fixed: operands.into(), tail: None }, results);
        // Code that a metamethod calls must find that it cannot yield, and only the runtime's call sees to that.
        if (first_node..self.body.nodes.len() as u32).any(|node| self.body.may_run_code(Value(node))) {
            self.assumptions.give_up_metamethod(place);
        }
        self.merge_returns(returns, results);
        true
    }
}
