//! The `integer` library, on unboxed 64-bit values.

use super::Builder;
use crate::code::Comparison;
use crate::ssa::{IntegerOp, Op, Type, Value};

impl Builder<'_> {
    pub(super) fn integer_function(&mut self, op: IntegerOp, values: &[Value]) -> Option<Value> {
        let is_unary = matches!(op, IntegerOp::Create | IntegerOp::ToNumber | IntegerOp::Not | IntegerOp::Negate);
        let takes_many = matches!(op, IntegerOp::And | IntegerOp::Or | IntegerOp::Xor);
        let (&first, rest) = values
            .split_first()
            .filter(|(_, rest)| rest.len() == usize::from(!is_unary) || (takes_many && !rest.is_empty()))?;
        if op == IntegerOp::Create {
            let whole = self.truncated(first);
            let integer = self.emit(Op::Integer(op), &[whole], Type::Integer);
            if self.body[whole].op == Op::Truncate {
                let back = self.emit(Op::Integer(IntegerOp::ToNumber), &[integer], Type::Number);
                let is_exact = self.compare_numbers(Comparison::Equal, back, self.body[whole].inputs[0]);
                self.check(is_exact);
            }
            return Some(integer);
        }
        let ty = match op {
            IntegerOp::ToNumber => Type::Number,
            IntegerOp::Compare { .. } => Type::Bool,
            _ => Type::Integer,
        };
        let first = self.unboxed(first, Type::Integer);
        if is_unary {
            return Some(self.emit(Op::Integer(op), &[first], ty));
        }
        Some(rest.iter().fold(first, |result, &other| {
            let other = self.unboxed(other, Type::Integer);
            self.emit(Op::Integer(op), &[result, other], ty)
        }))
    }
}
