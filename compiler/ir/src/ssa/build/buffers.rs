//! Places in buffers, with their bounds checks, and copies between them.

use super::Builder;
use crate::ValueKinds;
use crate::code::{Arithmetic, Comparison};
use crate::ssa::{Op, Range, Type, Value};

/// The most that is added to a base, and the longest copy whose size is part of its check.
const MAX_DISTANCE: i64 = 1 << 16;

impl Builder<'_> {
    /// A buffer, and an offset at which it has `size` bytes.
    pub(super) fn place_in_buffer(&mut self, buffer: Value, offset: Value, size: u32) -> [Value; 2] {
        let ((buffer, length), offset) = (self.byte_count(buffer, ValueKinds::BUFFER), self.number(offset));
        self.note_position(offset);
        let (base, first) = self.base_and_distance(offset);
        let fits = self.emit(Op::Fits { first, end: first + size as i32 }, &[base, length], Type::Bool);
        self.check(fits);
        // The access must not move above the check.
        let base = self.emit(Op::Narrow, &[base], Type::Int(Range::I32));
        let offset = if first == 0 { base } else { self.offset_by(base, first.into()) };
        [buffer, self.emit(Op::Narrow, &[offset], Type::Int(Range::LENGTH))]
    }

    /// An offset as an integer and a constant, so that those with one base can share a check.
    fn base_and_distance(&mut self, offset: Value) -> (Value, i32) {
        let distance = |value| self.whole_constant(value).filter(|distance| distance.abs() <= MAX_DISTANCE);
        let (base, distance) = match (distance(offset), self.body[offset].op, &self.body[offset].inputs[..]) {
            (Some(distance), ..) => return (self.int(0), distance as i32),
            (_, Op::Arithmetic(Arithmetic::Add), &[base, other]) => (base, distance(other)),
            (_, Op::Arithmetic(Arithmetic::Sub), &[base, other]) => (base, distance(other).map(|distance| -distance)),
            _ => (offset, None),
        };
        let may_have_fraction = self.ty(base) == Type::Number
            && matches!(self.body[base].op, Op::Arithmetic(Arithmetic::Div | Arithmetic::Mul));
        let Some(distance) = distance.filter(|_| !may_have_fraction) else { return (self.truncated(offset), 0) };
        let whole = self.truncated(base);
        if whole != base {
            let inputs = [self.emit(Op::ToNumber, &[whole], Type::Number), base];
            let is_whole = self.emit(Op::Compare(Comparison::Equal), &inputs, Type::Bool);
            self.check(is_whole);
        }
        (whole, distance as i32)
    }

    /// `buffer.copy`, whose last two arguments may be missing.
    pub(super) fn copy_bytes(&mut self, [target, to, source]: [Value; 3], rest: &[Value]) {
        let from = rest.first().copied().unwrap_or_else(|| self.int(0));
        let count = rest.get(1).copied().unwrap_or_else(|| {
            let (length, from) = (self.byte_count(source, ValueKinds::BUFFER).1, self.whole(from));
            self.calculate(Arithmetic::Sub, length, from)
        });
        let count = self.truncated(count);
        let count = self.int_within(count, Range::LENGTH);
        let fixed = self.whole_constant(count).filter(|&count| count <= MAX_DISTANCE);
        let places = [(target, to), (source, from)].map(|(buffer, offset)| match fixed {
            Some(count) => self.place_in_buffer(buffer, offset, count as u32),
            None => self.range_in_buffer(buffer, offset, count),
        });
        self.emit(Op::CopyBytes, &[places.as_flattened(), &[count]].concat(), Type::None);
    }

    fn range_in_buffer(&mut self, buffer: Value, offset: Value, count: Value) -> [Value; 2] {
        let ((buffer, length), offset) = (self.byte_count(buffer, ValueKinds::BUFFER), self.truncated(offset));
        let offset = self.int_within(offset, Range::LENGTH);
        let end = self.calculate(Arithmetic::Add, offset, count);
        let fits = self.compare_numbers(Comparison::LessEqual, end, length);
        self.check(fits);
        [buffer, offset]
    }
}
