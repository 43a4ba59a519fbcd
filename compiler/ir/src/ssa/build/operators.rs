//! The language's operators: specialised where the guesses agree on one type, and with every case and
//! metamethod where they do not.

use luauc_abi::entry::Entry;
use luauc_abi::object::MAX_SHORT_STRING;

use super::Builder;
use super::state::Argument;
use crate::ValueKinds;
use crate::code::{Arithmetic, Comparison, Exponent};
use crate::constants::Constant;
use crate::kinds::Metamethods;
use crate::ssa::{MathFn, Op, Range, Type, Value};

const NUMBER: Type = Type::Boxed(ValueKinds::NUMBER);

impl Builder<'_> {
    pub(super) fn is(&mut self, value: Value, kinds: ValueKinds) -> Value {
        let own = self.kinds(value);
        if own.is_within(kinds) || !own.intersects(kinds) {
            return self.bool(own.is_within(kinds));
        }
        self.emit(Op::Is(Type::Boxed(kinds)), &[value], Type::Bool)
    }

    pub(super) fn is_truthy(&mut self, value: Value) -> Value {
        match self.kinds(value) {
            ValueKinds::BOOLEAN => self.unboxed(value, Type::Bool),
            kinds if kinds == ValueKinds::NIL || !kinds.intersects(ValueKinds::FALSY) => {
                self.bool(kinds != ValueKinds::NIL)
            }
            _ => self.emit(Op::IsTruthy, &[value], Type::Bool),
        }
    }

    /// Which of number and vector an operand of arithmetic may be. Neither, if it may have a metamethod.
    fn arithmetic_kinds(&self, operand: Argument) -> ValueKinds {
        let vector = if self.program.traits.names_vector { ValueKinds::VECTOR } else { ValueKinds::empty() };
        match self.may_have_metamethod(operand, Metamethods::ARITHMETIC) {
            true => ValueKinds::empty(),
            false => self.likely_kinds(operand) & (ValueKinds::NUMBER | vector),
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        exponent: Option<Exponent>,
        left: Argument,
        right: Argument,
    ) -> Value {
        let (a, b) = (self.arithmetic_kinds(left), self.arithmetic_kinds(right));
        // What the operator cannot take would be an error.
        let possible = match operator {
            Arithmetic::Add | Arithmetic::Sub => a & b,
            Arithmetic::Mod | Arithmetic::Pow => ValueKinds::NUMBER,
            _ => ValueKinds::ANY,
        };
        let is_one = |kinds: ValueKinds| kinds.bits().is_power_of_two();
        match (a & possible, b & possible, exponent) {
            (ValueKinds::NUMBER, _, Some(exponent)) => self.raise(left.value, exponent),
            (ValueKinds::NUMBER, ValueKinds::NUMBER, _) => {
                let [left, right] = self.whole_operands(operator, [left, right]);
                self.calculate(operator, left, right)
            }
            (a, b, _) if is_one(a) && is_one(b) && operator != Arithmetic::FloorDiv => {
                let inputs = [(left, a), (right, b)].map(|(operand, kind)| self.as_vector(operand.value, kind));
                self.emit(Op::Arithmetic(operator), &inputs, Type::Vector)
            }
            _ => {
                let inputs = [self.boxed(left.value), self.boxed(right.value)];
                self.emit_with_site(exponent.map_or(Op::Arithmetic(operator), Op::Raise), &inputs, Type::ANY)
            }
        }
    }

    fn as_vector(&mut self, value: Value, kind: ValueKinds) -> Value {
        if kind == ValueKinds::VECTOR {
            return self.unboxed(value, Type::Vector);
        }
        let number = self.float(value);
        self.emit(Op::MakeVector, &[number; 4], Type::Vector)
    }

    fn raise(&mut self, base: Value, exponent: Exponent) -> Value {
        if exponent == Exponent::Half {
            return self.math(MathFn::Sqrt, base);
        }
        let base = self.number(base);
        let square = self.calculate(Arithmetic::Mul, base, base);
        if exponent == Exponent::Two { square } else { self.calculate(Arithmetic::Mul, square, base) }
    }

    pub(super) fn negate(&mut self, operand: Argument) -> Value {
        let kind = self.arithmetic_kinds(operand);
        if !kind.bits().is_power_of_two() {
            return self.runtime(Entry::Negate, &[operand.value], Type::ANY);
        }
        let (ty, zero) = (Type::expecting(kind), self.int(0));
        let value = self.unboxed(operand.value, ty);
        if self.ty(value).range().is_some_and(|range| !range.contains(0)) {
            return self.calculate(Arithmetic::Sub, zero, value);
        }
        let value = self.convert(value, ty);
        self.emit(Op::Negate, &[value], ty)
    }

    pub(super) fn length(&mut self, operand: Argument) -> Value {
        let value = match self.likely_kinds(operand) & (ValueKinds::STRING | ValueKinds::TABLE) {
            ValueKinds::STRING => return self.byte_count(operand.value, ValueKinds::STRING).1,
            kinds if kinds.is_empty() || self.may_have_metamethod(operand, Metamethods::LEN) => {
                return self.runtime(Entry::Length, &[operand.value], NUMBER);
            }
            ValueKinds::TABLE => self.table(operand.value),
            _ => operand.value,
        };
        self.emit_or_exit(Op::Length, &[value], Type::Int(Range::LENGTH))
    }

    /// The value as a string or a buffer, and its length.
    pub(super) fn byte_count(&mut self, value: Value, kind: ValueKinds) -> (Value, Value) {
        let object = self.guard(value, Type::Boxed(kind));
        match self.constant_of(object) {
            Some(Constant::String(text)) => (object, self.int(self.program.constants.string(text).len() as u32)),
            _ => (object, self.emit(Op::ByteCount, &[object], Type::Int(Range::LENGTH))),
        }
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: Argument, right: Argument) -> Value {
        if comparison == Comparison::Equal {
            return self.equal(left, right);
        }
        let shared = self.likely_kinds(left) & self.likely_kinds(right);
        let is_overloaded =
            self.may_have_metamethod(left, Metamethods::ORDER) && self.may_have_metamethod(right, Metamethods::ORDER);
        match shared & (ValueKinds::NUMBER | ValueKinds::STRING) {
            ValueKinds::NUMBER if !is_overloaded => self.compare_numbers(comparison, left.value, right.value),
            ValueKinds::STRING if !is_overloaded => {
                let strings = [left, right].map(|operand| self.guard(operand.value, Type::STRING));
                let (order, zero) =
                    (self.emit(Op::OrderOfStrings, &strings, Type::Int(Range::around_zero(255))), self.int(0));
                self.compare_numbers(comparison, order, zero)
            }
            _ => {
                let inputs = [self.boxed(left.value), self.boxed(right.value)];
                self.emit_with_site(Op::Compare(comparison), &inputs, Type::Bool)
            }
        }
    }

    fn equal(&mut self, left: Argument, right: Argument) -> Value {
        let (a, b) =
            if self.constant_of(left.value).is_some() { (right.value, left.value) } else { (left.value, right.value) };
        let (shared, fixed) = (self.kinds(a) & self.kinds(b), self.constant_of(b));
        let text =
            if let Some(Constant::String(text)) = fixed { Some(self.program.constants.string(text)) } else { None };
        if let (Op::Runtime(Entry::TypeName), Some(kinds)) = (self.body[a].op, text.and_then(ValueKinds::named)) {
            return self.is(self.body[a].inputs[0], kinds);
        }
        match shared {
            _ if shared.is_empty() => self.bool(false),
            ValueKinds::NIL if self.kinds(b) == ValueKinds::NIL => self.is(a, ValueKinds::NIL),
            ValueKinds::NUMBER if self.kinds(a) == self.kinds(b) => self.compare_numbers(Comparison::Equal, a, b),
            ValueKinds::NUMBER => {
                let inputs = [a, b].map(|value| {
                    if self.ty(value).is_boxed() {
                        self.emit(Op::NumberOrNan, &[value], Type::Number)
                    } else {
                        self.float(value)
                    }
                });
                self.emit(Op::Compare(Comparison::Equal), &inputs, Type::Bool)
            }
            // An integer is seldom compared with anything else.
            _ if [a, b].iter().any(|&value| self.ty(value) == Type::Integer)
                && self.may_be(left, ValueKinds::OTHER)
                && self.may_be(right, ValueKinds::OTHER) =>
            {
                let inputs = [a, b].map(|value| self.unboxed(value, Type::Integer));
                self.emit(Op::Compare(Comparison::Equal), &inputs, Type::Bool)
            }
            ValueKinds::VECTOR if self.kinds(a) == self.kinds(b) => {
                let inputs = [a, b].map(|value| self.unboxed(value, Type::Vector));
                self.emit(Op::Compare(Comparison::Equal), &inputs, Type::Bool)
            }
            _ => {
                let inputs = [self.boxed(a), self.boxed(b)];
                let is_interned = |value: Value| self.body[value].op == Op::Character;
                let has_identity = shared.is_within(ValueKinds::FALSY | ValueKinds::FUNCTION | ValueKinds::BUFFER)
                    || text.is_some_and(|text| text.len() <= MAX_SHORT_STRING)
                    || inputs.into_iter().any(is_interned);
                if has_identity {
                    self.emit(Op::IsSame, &inputs, Type::Bool)
                } else if self.may_have_metamethod(left, Metamethods::EQ)
                    && self.may_have_metamethod(right, Metamethods::EQ)
                {
                    self.emit_with_site(Op::Compare(Comparison::Equal), &inputs, Type::Bool)
                } else {
                    self.emit_or_exit(Op::Compare(Comparison::Equal), &inputs, Type::Bool)
                }
            }
        }
    }

    pub(super) fn join_strings(&mut self, parts: &[Argument], is_concat: bool) -> Value {
        let values: Vec<Value> = parts.iter().map(|part| part.value).collect();
        let is_plain = values.iter().all(|&part| self.kinds(part).is_within(ValueKinds::STRING | ValueKinds::NUMBER));
        self.put_all(0, &values);
        let count = self.int(parts.len() as u32);
        self.runtime(
            if is_concat { Entry::Concat } else { Entry::Interpolate },
            &[count],
            if is_plain || !is_concat { Type::STRING } else { Type::ANY },
        )
    }
}
