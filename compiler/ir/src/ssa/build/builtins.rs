//! Calls of library functions as instructions. Anything that would be an error or a rare case takes an exit.

use luauc_abi::entry::Entry;

use super::Builder;
use super::calls::{Arguments, Pack};
use super::state::Argument;
use crate::ValueKinds;
use crate::builtins::{Builtin, Lowering};
use crate::code::{self, Arithmetic, Comparison, Results, Tail};
use crate::constants::Constant;
use crate::ssa::{BitOp, Element, IntegerOp, MathFn, NumberOp, Op, Range, Type, Value, VectorFn};

/// The most bytes that fit in the 53 bits that a number holds exactly.
const MAX_PACKED_BYTES: usize = 6;
/// The kinds whose text runs no code.
pub(super) const PLAIN: ValueKinds = ValueKinds::FALSY.union(ValueKinds::NUMBER).union(ValueKinds::STRING);
const LENGTH: Type = Type::Int(Range::LENGTH);

impl Builder<'_> {
    pub(super) fn builtin_of(&self, value: Value) -> Option<&'static Builtin> {
        if let Some(Constant::Import(slot)) = self.constant_of(value) {
            self.program.constants.builtin(slot)
        } else {
            None
        }
    }

    /// False, with nothing emitted, if the call has to be a real one.
    pub(super) fn call_builtin(&mut self, builtin: &Builtin, arguments: &Arguments, results: Results) -> bool {
        let values = match (builtin.lowering, &arguments.fixed[..], arguments.tail) {
            (Lowering::Error, ..) if !self.is_skipping => {
                self.leave();
                return true;
            }
            (Lowering::Pairs | Lowering::Ipairs, &[table], None) => {
                return self.start_loop_over(table, builtin.lowering == Lowering::Ipairs, results);
            }
            (Lowering::Select, &[selector], Some(Tail::Varargs)) => {
                self.select_vararg(selector, results).map(|value| vec![value])
            }
            (lowering, fixed, None) => self.builtin_results(lowering, fixed, results),
            _ => None,
        };
        values.map(|values| self.deliver(Pack::Known(values), results)).is_some()
    }

    /// Does the work of the `IterStart` that follows a call of `pairs` or `ipairs`, if one does.
    fn start_loop_over(&mut self, table: Argument, is_sequence: bool, results: Results) -> bool {
        let (function, next) = (self.scope().function, self.scope().point as usize + 1);
        let code::Op::IterStart { base, .. } = function.code[next].op else { return false };
        let fits =
            results == Results::Fixed { first: base, count: 3 } && self.kinds(table.value).contains(ValueKinds::TABLE);
        if fits {
            self.start_over_table(base, table.value, is_sequence);
            self.path.results = None;
            self.scope_mut().point += 1;
        }
        fits
    }

    fn select_vararg(&mut self, selector: Argument, results: Results) -> Option<Value> {
        if matches!(self.constant_of(selector.value), Some(Constant::String(text)) if self.program.constants.string(text) == b"#")
        {
            return Some(self.emit(Op::VarargCount, &[], LENGTH));
        }
        (self.is_likely(selector, ValueKinds::NUMBER) && matches!(results, Results::Fixed { count: 1, .. })).then(
            || {
                // `select(-1, ...)` is common, so a negative index takes no exit.
                let (index, count) = (self.whole(selector.value), self.emit(Op::VarargCount, &[], LENGTH));
                let position = self.position(index, count);
                let position = self.int_within(position, Range::LENGTH);
                self.emit(Op::Vararg, &[position], Type::ANY)
            },
        )
    }

    fn builtin_results(&mut self, lowering: Lowering, arguments: &[Argument], results: Results) -> Option<Vec<Value>> {
        let values: Vec<Value> = arguments.iter().map(|argument| argument.value).collect();
        let all_are = |from: usize, kind| arguments.iter().skip(from).all(|&argument| self.may_be(argument, kind));
        let first_is = |kind| arguments.first().is_some_and(|&first| self.may_be(first, kind));
        // An optional argument that may be `nil` is not guessed to be a number.
        let are_given = |from: usize| {
            arguments
                .iter()
                .skip(from)
                .all(|&argument| !self.may_be(argument, ValueKinds::NIL) || argument.hint.kinds == ValueKinds::ANY)
        };
        let (numbers, then_numbers) = (all_are(0, ValueKinds::NUMBER), all_are(1, ValueKinds::NUMBER) && are_given(1));
        let (is_table, is_string, is_buffer) =
            (first_is(ValueKinds::TABLE), first_is(ValueKinds::STRING), first_is(ValueKinds::BUFFER));
        let vectors = all_are(0, ValueKinds::VECTOR);
        let result = match (lowering, &values[..]) {
            (Lowering::Assert, &[condition, ..]) => {
                let is_truthy = self.is_truthy(condition);
                self.check(is_truthy);
                return Some(values);
            }
            (Lowering::Write(element), &[buffer, offset, value]) if is_buffer && then_numbers => {
                let value = if element.ty() == Type::Number { self.float(value) } else { self.truncated(value) };
                let [buffer, offset] = self.place_in_buffer(buffer, offset, element.size());
                self.emit(Op::Write(element), &[buffer, offset, value], Type::None);
                return Some(Vec::new());
            }
            (Lowering::CopyBytes, &[target, to, source, ref rest @ ..])
                if is_buffer
                    && self.may_be(arguments[2], ValueKinds::BUFFER)
                    && all_are(3, ValueKinds::NUMBER)
                    && are_given(1) =>
            {
                self.copy_bytes([target, to, source], rest);
                return Some(Vec::new());
            }
            (Lowering::Insert, &[table, value]) if is_table => {
                let (value, table) = (self.boxed(value), self.table(table));
                let length = self.emit(Op::RawLength, &[table], LENGTH);
                self.emit_or_exit(Op::Append, &[table, length, value], Type::None);
                return Some(Vec::new());
            }
            (Lowering::Byte, &[text, ref bounds @ ..]) if is_string && then_numbers => {
                return self.bytes(text, bounds, results);
            }
            (Lowering::Next, &[table]) if is_table && matches!(results, Results::Fixed { .. }) => {
                let inputs = [self.table(table), self.int(0)];
                let next = self.runtime(Entry::NextEntry, &inputs, LENGTH);
                let has_any = self.compare_numbers(Comparison::Less, inputs[1], next);
                let part = |index| {
                    let value = self.emit(Op::Get(index), &[], Type::ANY);
                    self.or_nil(has_any, value)
                };
                return Some([0, 1].map(part).into());
            }
            (Lowering::Remove, &[table]) if is_table && matches!(results, Results::Fixed { .. }) => {
                let table = self.table(table);
                let length = self.emit(Op::RawLength, &[table], LENGTH);
                self.emit_or_exit(Op::Pop, &[table, length], Type::ANY)
            }
            (Lowering::Read(element), &[buffer, offset]) if is_buffer && then_numbers => {
                let inputs = self.place_in_buffer(buffer, offset, element.size());
                self.emit(Op::Read(element), &inputs, element.ty())
            }
            (Lowering::BufferLength, &[buffer]) if is_buffer => self.byte_count(buffer, ValueKinds::BUFFER).1,
            (Lowering::StringLength, &[text]) if is_string => self.byte_count(text, ValueKinds::STRING).1,
            (Lowering::Sub, &[text, first, ref last @ ..]) if is_string && then_numbers => {
                self.substring(text, first, last.first().copied())
            }
            (Lowering::Integer(op), _)
                if all_are(0, if op == IntegerOp::Create { ValueKinds::NUMBER } else { ValueKinds::OTHER }) =>
            {
                self.integer_function(op, &values)?
            }
            (Lowering::Vector(VectorFn::Lerp), &[from, to, fraction])
                if first_is(ValueKinds::VECTOR)
                    && self.may_be(arguments[1], ValueKinds::VECTOR)
                    && all_are(2, ValueKinds::NUMBER) =>
            {
                let inputs = [self.unboxed(from, Type::Vector), self.unboxed(to, Type::Vector), self.float(fraction)];
                self.emit(Op::Vector(VectorFn::Lerp), &inputs, Type::Vector)
            }
            (Lowering::Vector(function), _) if vectors => self.vector_function(function, &values)?,
            (Lowering::Type | Lowering::TypeOf, &[value]) => {
                let is_typeof = self.int(lowering == Lowering::TypeOf);
                self.runtime(Entry::TypeName, &[value, is_typeof], Type::STRING)
            }
            (Lowering::ToString, &[value]) if self.is_likely(arguments[0], PLAIN) => {
                let plain = self.guard(value, Type::Boxed(PLAIN));
                self.runtime(Entry::PlainText, &[plain], Type::STRING)
            }
            (Lowering::ToNumber, &[value]) => {
                self.runtime(Entry::ToNumber, &[value], Type::Boxed(ValueKinds::NUMBER | ValueKinds::NIL))
            }
            (Lowering::RawGet, &[table, key]) if is_table => {
                let table = self.table(table);
                self.runtime(Entry::RawGet, &[table, key], Type::ANY)
            }
            (Lowering::RawLength, &[table]) if is_table && !is_string => {
                let table = self.table(table);
                self.emit(Op::RawLength, &[table], LENGTH)
            }
            (Lowering::SetMetatable, &[table, metatable])
                if is_table && all_are(1, ValueKinds::TABLE) && are_given(1) =>
            {
                let inputs = [self.table(table), self.table(metatable)];
                self.emit_or_exit(Op::SetMetatable, &inputs, Type::None);
                inputs[0]
            }
            (Lowering::GetMetatable, &[value]) => self.runtime(Entry::TryGetMetatable, &[value], Type::ANY),
            _ if numbers && then_numbers => self.number_function(lowering, &values)?,
            _ => return None,
        };
        Some(vec![result])
    }

    fn number_function(&mut self, lowering: Lowering, values: &[Value]) -> Option<Value> {
        Some(match (lowering, values) {
            (Lowering::Math(function), &[value]) => self.math(function, value),
            (Lowering::Math(MathFn::Log), &[value, base]) => match self.constant_of(base)?.as_number()? {
                2.0 => self.math(MathFn::Log2, value),
                10.0 => self.math(MathFn::Log10, value),
                _ => return None,
            },
            (Lowering::Math2(function), &[a, b]) => self.math2(function, a, b),
            (Lowering::Extreme(function), &[first, ref rest @ ..]) => {
                rest.iter().fold(self.number(first), |best, &other| self.math2(function, best, other))
            }
            (Lowering::Clamp, &[value, low, high]) => {
                let is_ordered = self.compare_numbers(Comparison::LessEqual, low, high);
                self.check(is_ordered);
                let raised = self.math2(NumberOp::Max, value, low);
                self.math2(NumberOp::Min, raised, high)
            }
            (Lowering::Lerp, &[from, to, fraction]) => {
                let [from, to, fraction] = [from, to, fraction].map(|value| self.float(value));
                let (span, one) = (self.calculate(Arithmetic::Sub, to, from), self.int(1));
                let part = self.calculate(Arithmetic::Mul, span, fraction);
                let between = self.calculate(Arithmetic::Add, from, part);
                let is_at_end = self.compare_numbers(Comparison::Equal, fraction, one);
                self.select(is_at_end, to, between)
            }
            (Lowering::Map, &[value, from_low, from_high, to_low, to_high]) => {
                let [value, from_low, from_high, to_low, to_high] =
                    [value, from_low, from_high, to_low, to_high].map(|value| self.float(value));
                let [offset, to, from] = [(value, from_low), (to_high, to_low), (from_high, from_low)]
                    .map(|(high, low)| self.calculate(Arithmetic::Sub, high, low));
                let scaled = self.calculate(Arithmetic::Mul, offset, to);
                let part = self.calculate(Arithmetic::Div, scaled, from);
                self.calculate(Arithmetic::Add, to_low, part)
            }
            (Lowering::IsNan, &[value]) => {
                let is_itself = self.compare_numbers(Comparison::Equal, value, value);
                self.not(is_itself)
            }
            (Lowering::IsInfinite | Lowering::IsFinite, &[value]) => {
                let (size, infinity) = (self.math(MathFn::Abs, value), self.constant(Constant::number(f64::INFINITY)));
                let comparison = if lowering == Lowering::IsFinite { Comparison::Less } else { Comparison::Equal };
                self.compare_numbers(comparison, size, infinity)
            }
            (Lowering::Random, []) => self.runtime(Entry::Random, &[], Type::Number),
            (Lowering::Random, &[high]) => {
                let one = self.int(1);
                self.random_between(one, high)
            }
            (Lowering::Random, &[low, high]) => self.random_between(low, high),
            (Lowering::BitFold(op), [_, ..]) => self.fold_bits(op, values),
            (Lowering::BitTest, [_, ..]) => {
                let (zero, common) = (self.int(0), self.fold_bits(BitOp::And, values));
                self.compare_numbers(Comparison::Less, zero, common)
            }
            (Lowering::BitNot, &[value]) => {
                let ones = self.int(u32::MAX);
                self.fold_bits(BitOp::Xor, &[value, ones])
            }
            (Lowering::Bit1(op), &[value]) => {
                let bits = self.bits(value);
                self.bit(op, &[bits])
            }
            (Lowering::Shift(op), &[value, distance]) => self.shift(op, value, distance),
            (Lowering::Extract, &[value, start, ref width @ ..]) if width.len() < 2 => {
                let [start, mask] = self.bit_field(start, width.first().copied());
                let bits = self.bits(value);
                let shifted = self.bit(BitOp::ShiftRight, &[bits, start]);
                self.bit(BitOp::And, &[shifted, mask])
            }
            (Lowering::Replace, &[value, new, start, ref width @ ..]) if width.len() < 2 => {
                let [start, mask] = self.bit_field(start, width.first().copied());
                let [bits, new] = [value, new].map(|number| self.bits(number));
                let [new, mask] = [new, mask].map(|low| self.bit(BitOp::ShiftLeft, &[low, start]));
                let differing = self.bit(BitOp::Xor, &[bits, new]);
                let changed = self.bit(BitOp::And, &[differing, mask]);
                self.bit(BitOp::Xor, &[bits, changed])
            }
            (Lowering::Char, [_, ..]) if values.len() <= MAX_PACKED_BYTES => self.string_of(values),
            (Lowering::VectorCreate, [_, _, ..]) if values.len() <= self.program.options.vector_size.into() => {
                let zero = self.int(0);
                let components: [Value; 4] =
                    std::array::from_fn(|component| self.float(values.get(component).copied().unwrap_or(zero)));
                self.emit(Op::MakeVector, &components, Type::Vector)
            }
            _ => return None,
        })
    }

    /// An argument that the library takes as an `int`.
    pub(super) fn whole(&mut self, value: Value) -> Value {
        let truncated = self.truncated(value);
        self.int_within(truncated, Range::around_zero(Range::I32.max))
    }

    fn random_between(&mut self, low: Value, high: Value) -> Value {
        let (low, high) = (self.whole(low), self.whole(high));
        let is_ordered = self.compare_numbers(Comparison::LessEqual, low, high);
        self.check(is_ordered);
        self.runtime(Entry::RandomBetween, &[low, high], self.ty(low).join(self.ty(high)))
    }

    fn fold_bits(&mut self, op: BitOp, values: &[Value]) -> Value {
        values[1..].iter().fold(self.bits(values[0]), |bits, &other| {
            let other = self.bits(other);
            self.bit(op, &[bits, other])
        })
    }

    fn shift(&mut self, op: BitOp, value: Value, distance: Value) -> Value {
        let (bits, distance, mask) = (self.bits(value), self.whole(distance), self.int(31));
        let is_short = self.ty(distance).is_within(Type::Int(Range::new(0, 31)));
        let short = if is_short { distance } else { self.fold_bits(BitOp::And, &[distance, mask]) };
        if is_short || matches!(op, BitOp::RotateLeft | BitOp::RotateRight) {
            return self.bit(op, &[bits, short]);
        }
        let distance = self.int_within(distance, Range { min: 0, ..Range::I32 });
        let capped = self.math2(NumberOp::Min, distance, mask);
        let (shifted, zero) = (self.bit(op, &[bits, capped]), self.int(0));
        let keeps_bits = self.compare_numbers(Comparison::LessEqual, distance, mask);
        if op == BitOp::ShiftRightSigned { shifted } else { self.select(keeps_bits, shifted, zero) }
    }

    /// Where a field of bits starts, and as many low bits as it is wide.
    fn bit_field(&mut self, start: Value, width: Option<Value>) -> [Value; 2] {
        let width = width.unwrap_or_else(|| self.int(1));
        let [start, width] = [(start, Range::new(0, 31)), (width, Range::new(1, 32))].map(|(number, range)| {
            let whole = self.truncated(number);
            self.int_within(whole, range)
        });
        let (all, ones) = (self.int(32), self.int(u32::MAX));
        let unused = self.calculate(Arithmetic::Sub, all, width);
        let fits = self.compare_numbers(Comparison::LessEqual, start, unused);
        self.check(fits);
        [start, self.bit(BitOp::ShiftRight, &[ones, unused])]
    }

    /// An index that counts from 1, or from the end if it is negative, as a position counted from zero.
    fn position(&mut self, index: Value, length: Value) -> Value {
        self.note_position(index);
        let (zero, minus_one) = (self.int(0), self.int(-1));
        let is_from_end = self.compare_numbers(Comparison::Less, index, zero);
        let shift = self.select(is_from_end, length, minus_one);
        self.calculate(Arithmetic::Add, index, shift)
    }

    /// Whether a position is in the string, and the byte there if it is.
    fn byte_at(&mut self, text: Value, position: Value, end: Value) -> (Value, Value) {
        let (is_inside, zero) = (self.is_below(position, end), self.int(0));
        // Even an empty string has room for one byte.
        let offset = self.select(is_inside, position, zero);
        (is_inside, self.emit(Op::Read(Element::U8), &[text, offset], Element::U8.ty()))
    }

    fn bytes(&mut self, text: Value, bounds: &[Value], results: Results) -> Option<Vec<Value>> {
        let wanted = match (bounds, results) {
            ([] | [_], _) => 1,
            (&[first, last], _) if first == last => 1,
            ([_, _], Results::Fixed { count, .. }) => count,
            _ => return None,
        };
        let (text, mut end) = self.byte_count(text, ValueKinds::STRING);
        let first = match bounds.first() {
            Some(&first) => self.whole(first),
            None => self.int(1),
        };
        let mut position = self.position(first, end);
        if let Some(&last) = bounds.get(1).filter(|&&last| last != bounds[0]) {
            let (last, zero) = (self.whole(last), self.int(0));
            let last = self.position(last, end);
            let after = self.offset_by(last, 1);
            let after = self.math2(NumberOp::Max, after, zero);
            (position, end) = (self.math2(NumberOp::Max, position, zero), self.math2(NumberOp::Min, after, end));
        }
        let byte = |index: u32| {
            let position = self.offset_by(position, index.into());
            let (is_inside, byte) = self.byte_at(text, position, end);
            if matches!(results, Results::All(_)) {
                self.check(is_inside);
                return byte;
            }
            self.or_nil(is_inside, byte)
        };
        Some((0..wanted).map(byte).collect())
    }

    fn string_of(&mut self, codes: &[Value]) -> Value {
        let (base, count) = (self.int(256), self.int(codes.len() as u32));
        let packed = codes.iter().rfold(self.int(0), |later, &code| {
            let (code, shifted) = (self.truncated(code), self.calculate(Arithmetic::Mul, later, base));
            let code = self.int_within(code, Range::new(0, 255));
            self.calculate(Arithmetic::Add, shifted, code)
        });
        if codes.len() == 1 {
            self.emit(Op::Character, &[packed], Type::STRING)
        } else {
            self.runtime(Entry::PackedString, &[packed, count], Type::STRING)
        }
    }

    fn substring(&mut self, text: Value, first: Value, last: Option<Value>) -> Value {
        let (is_one_byte, (text, length), first) =
            (last == Some(first), self.byte_count(text, ValueKinds::STRING), self.whole(first));
        if is_one_byte {
            let position = self.position(first, length);
            let (is_inside, byte) = self.byte_at(text, position, length);
            let (character, empty) = (
                self.emit(Op::Character, &[byte], Type::STRING),
                self.constant(Constant::String(crate::constants::EMPTY_STRING)),
            );
            return self.select(is_inside, character, empty);
        }
        let last = last.map_or(length, |last| self.whole(last));
        self.runtime(Entry::Substring, &[text, first, last], Type::STRING)
    }

    fn vector_function(&mut self, function: VectorFn, values: &[Value]) -> Option<Value> {
        let count = match function {
            VectorFn::Lerp => return None,
            VectorFn::Clamp => 3,
            VectorFn::Cross | VectorFn::Dot | VectorFn::Min | VectorFn::Max => 2,
            _ => 1,
        };
        (values.len() == count).then(|| {
            let inputs: Vec<Value> = values.iter().map(|&value| self.unboxed(value, Type::Vector)).collect();
            match function {
                VectorFn::Clamp => self.emit_or_exit(Op::Vector(function), &inputs, Type::Vector),
                VectorFn::Dot | VectorFn::Magnitude => self.emit(Op::Vector(function), &inputs, Type::Number),
                _ => self.emit(Op::Vector(function), &inputs, Type::Vector),
            }
        })
    }
}
