//! Cancels the checks and conversions that meet once loads have been replaced by the values stored.

use crate::ssa::{Body, Op, Range, Type, Value};

/// Gives a value that the node is equal to, or else may make the node simpler.
pub fn fold(body: &mut Body, value: Value) -> Option<Value> {
    let &input = body[value].inputs.first()?;
    let (ty, inner) = (body[value].ty, body[input].inputs.first().copied());
    match (body[value].op, body[input].op) {
        (Op::Guard | Op::Narrow, _) => body[input].ty.is_within(ty).then_some(input),
        (Op::Unbox | Op::NumberOrNan, Op::Box) => inner.filter(|&inner| body[inner].ty == ty),
        (Op::Box, Op::Unbox) | (Op::Not, Op::Not) | (Op::Truncate, Op::ToNumber) => inner,
        (Op::IsTruthy, Op::Box) => inner.filter(|&inner| body[inner].ty == Type::Bool),
        (Op::Wrap, _) => body[input].ty.is_within(Type::Int(Range::U32)).then_some(input),
        (Op::ToInt, Op::ToNumber) => {
            (body[value].op, body[value].inputs[0]) = (Op::Guard, inner?);
            fold(body, value)
        }
        (Op::GetIndex | Op::SetIndex(_) | Op::ReplaceIndex, _) => {
            let key = &body[body[value].inputs[1]];
            if matches!(key.op, Op::ToNumber | Op::Box) && body[key.inputs[0]].ty.kinds() == crate::ValueKinds::NUMBER {
                body[value].inputs[1] = key.inputs[0];
                return fold(body, value);
            }
            None
        }
        _ => None,
    }
}
