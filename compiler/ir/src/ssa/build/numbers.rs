//! Operations on unboxed numbers and booleans, which stay on integers for as long as their ranges allow.

use super::Builder;
use crate::code::{Arithmetic, Comparison};
use crate::constants::Constant;
use crate::ssa::{BitOp, MathFn, NumberOp, Op, Range, Type, Value};

impl Builder<'_> {
    fn fixed_number(&self, value: Value) -> Option<f64> {
        self.constant_of(value)?.as_number()
    }

    pub(super) fn whole_constant(&self, value: Value) -> Option<i64> {
        self.fixed_number(value).filter(|number| number.fract() == 0.0).map(|number| number as i64)
    }

    /// If a number is another plus or minus a whole one, that other.
    pub(super) fn stepped_from(&self, value: Value) -> Option<Value> {
        let is_whole = |step: Value| self.whole_constant(step).is_some() || self.body[step].op == Op::ToNumber;
        match (self.body[value].op, &self.body[value].inputs[..]) {
            (Op::Arithmetic(Arithmetic::Add | Arithmetic::Sub), &[base, step]) if is_whole(step) => Some(base),
            (Op::Arithmetic(Arithmetic::Add), &[step, base]) if is_whole(step) => Some(base),
            _ => None,
        }
    }

    /// Notes that a number serves as an index or an offset, and with it those that it is a step away from.
    pub(super) fn note_position(&mut self, value: Value) {
        let value = self.body.original(value);
        let mut next = Some(if self.body[value].op == Op::Truncate { self.body[value].inputs[0] } else { value });
        while let Some(number) = next.filter(|&number| self.ty(number) == Type::Number && self.positions.insert(number))
        {
            next = self.stepped_from(number);
        }
    }

    fn ranges(&self, a: Value, b: Value) -> Option<(Range, Range)> {
        self.ty(a).range().zip(self.ty(b).range())
    }

    pub(super) fn calculate(&mut self, operator: Arithmetic, a: Value, b: Value) -> Value {
        let (a, b) = (self.number(a), self.number(b));
        if let Some((a, b)) = self.fixed_number(a).zip(self.fixed_number(b)) {
            return self.constant(Constant::number(operator.apply(a, b)));
        }
        if let Some(range) = self.ranges(a, b).and_then(|(a, b)| a.apply(operator, b)) {
            return self.emit(Op::Arithmetic(operator), &[a, b], Type::Int(range));
        }
        let inputs = [self.float(a), self.float(b)];
        self.emit(Op::Arithmetic(operator), &inputs, Type::Number)
    }

    pub(super) fn offset_by(&mut self, value: Value, amount: i64) -> Value {
        let amount = self.int(amount);
        self.calculate(Arithmetic::Add, value, amount)
    }

    pub(super) fn compare_numbers(&mut self, comparison: Comparison, a: Value, b: Value) -> Value {
        let (a, b) = (self.number(a), self.number(b));
        let Some((left, right)) = self.ranges(a, b) else {
            let inputs = [self.float(a), self.float(b)];
            return self.emit(Op::Compare(comparison), &inputs, Type::Bool);
        };
        let (is_always, is_never) = match comparison {
            Comparison::Equal => (left == right && left.min == left.max, left.overlap(right).is_none()),
            Comparison::Less => (left.max < right.min, left.min >= right.max),
            Comparison::LessEqual => (left.max <= right.min, left.min > right.max),
        };
        if is_always || is_never {
            self.bool(is_always)
        } else {
            self.emit(Op::Compare(comparison), &[a, b], Type::Bool)
        }
    }

    /// Whether an integer is at least zero and below `limit`, which is not negative.
    pub(super) fn is_below(&mut self, value: Value, limit: Value) -> Value {
        self.emit(Op::IsBelow, &[value, limit], Type::Bool)
    }

    pub(super) fn not(&mut self, condition: Value) -> Value {
        match self.body[condition].op {
            Op::Constant(constant) => self.bool(constant == Constant::Boolean(false)),
            Op::Not => self.body[condition].inputs[0],
            _ => self.emit(Op::Not, &[condition], Type::Bool),
        }
    }

    pub(super) fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        if let Some(constant) = self.constant_of(condition) {
            return if constant == Constant::Boolean(true) { then } else { otherwise };
        }
        let ty = self.ty(then).join(self.ty(otherwise));
        let inputs = [condition, self.convert(then, ty), self.convert(otherwise, ty)];
        self.emit(Op::Select, &inputs, ty)
    }

    pub(super) fn math(&mut self, function: MathFn, value: Value) -> Value {
        let number = self.number(value);
        match (function, self.ty(number).range(), self.fixed_number(number)) {
            (MathFn::Floor | MathFn::Ceil | MathFn::Round, Some(_), _) => return number,
            (MathFn::Floor, _, Some(fixed)) => return self.constant(Constant::number(fixed.floor())),
            (MathFn::Ceil, _, Some(fixed)) => return self.constant(Constant::number(fixed.ceil())),
            (MathFn::Abs, Some(range), _) => {
                return self.emit(Op::Math(function), &[number], Type::Int(Range::new(0, range.max.max(-range.min))));
            }
            _ => {}
        }
        if let Some([a, b]) = self.integer_division(number).filter(|_| function == MathFn::Floor) {
            return self.calculate(Arithmetic::FloorDiv, a, b);
        }
        let input = self.float(number);
        self.emit(Op::Math(function), &[input], Type::Number)
    }

    /// The operands of a quotient of integers.
    fn integer_division(&mut self, quotient: Value) -> Option<[Value; 2]> {
        let (Op::Arithmetic(Arithmetic::Div), &[a, b]) = (self.body[quotient].op, &self.body[quotient].inputs[..])
        else {
            return None;
        };
        let [a, b] = [a, b].map(|operand| match self.body[operand].op {
            Op::ToNumber => self.body[operand].inputs[0],
            Op::Constant(constant) => self.constant(constant),
            _ => operand,
        });
        self.ranges(a, b).and_then(|(a, b)| a.apply(Arithmetic::FloorDiv, b)).map(|_| [a, b])
    }

    pub(super) fn math2(&mut self, function: NumberOp, a: Value, b: Value) -> Value {
        let (a, b) = (self.number(a), self.number(b));
        let range = match (function, self.ranges(a, b)) {
            (NumberOp::Min, Some((a, b))) => Range::new(a.min.min(b.min), a.max.min(b.max)),
            (NumberOp::Max, Some((a, b))) => Range::new(a.min.max(b.min), a.max.max(b.max)),
            _ => {
                let inputs = [self.float(a), self.float(b)];
                return self.emit(Op::Math2(function), &inputs, Type::Number);
            }
        };
        self.emit(Op::Math2(function), &[a, b], Type::Int(range))
    }

    /// A number as `bit32` takes it.
    pub(super) fn bits(&mut self, value: Value) -> Value {
        let whole = self.truncated(value);
        match self.fixed_number(whole) {
            _ if self.ty(whole).is_within(Type::Int(Range::U32)) => whole,
            Some(fixed) => self.int(fixed as i64 as u32),
            None => self.emit(Op::Wrap, &[whole], Type::Int(Range::U32)),
        }
    }

    /// The inputs come from [`Builder::bits`].
    pub(super) fn bit(&mut self, op: BitOp, inputs: &[Value]) -> Value {
        let range = |index: usize| self.ty(inputs[index]).range().unwrap_or(Range::U32);
        let max = match op {
            BitOp::And => range(0).max.min(range(1).max),
            BitOp::Or | BitOp::Xor => (range(0).max.max(range(1).max) as u64 + 1).next_power_of_two() as i64 - 1,
            BitOp::ShiftRight => range(0).max >> range(1).min,
            BitOp::ShiftLeft => (range(0).max << range(1).max).min(Range::U32.max),
            BitOp::LeadingZeros | BitOp::TrailingZeros => 32,
            _ => Range::U32.max,
        };
        self.emit(Op::Bit(op), inputs, Type::Int(Range::new(0, max)))
    }
}
