//! Guessing that a number is whole, so that the arithmetic on it stays in machine integers.

use super::Builder;
use super::state::Argument;
use crate::code::Arithmetic;
use crate::facts::Numbers;
use crate::ssa::{MathFn, Op, Range, Type, Value};

/// What such a number is guessed to lie within. Sixteen of them add up to one that can still be divided exactly.
pub(super) const GUESSED: Range = Range::around_zero(1 << 48);
/// The same for a sum. A program whose sums go much further has lost their low bits.
pub(super) const LARGE_SUM: Range = Range::around_zero(1 << 50);
/// How many sums are followed back for a sign that a number is not whole, or is huge.
const MAX_DEPTH: u32 = 6;
/// Random generators and hashes multiply by more, and often overflow on purpose.
const MAX_FACTOR: i64 = 1 << 16;

impl Builder<'_> {
    /// The operands of the current instruction as numbers. They become integers if they are likely whole, and if that
    /// saves more than the checks cost.
    pub(super) fn whole_operands(&mut self, operator: Arithmetic, operands: [Argument; 2]) -> [Value; 2] {
        let numbers = operands.map(|operand| self.number(operand.value));
        let ranges = numbers.map(|number| self.ty(number).range());
        let is_used_as_whole = self.scope().function.gives_whole(self.scope().point);
        let is_likely_whole = |side: usize| match operands[side].hint.numbers {
            _ if ranges[side].is_some() => true,
            Numbers::Integers => true,
            Numbers::Unknown => is_used_as_whole && self.may_be_whole(numbers[side], MAX_DEPTH),
            Numbers::Others => false,
        };
        let is_varying_integer = |side: usize| ranges[side].is_some_and(|range| range.min < range.max);
        let is_worthwhile = match operator {
            Arithmetic::Add | Arithmetic::Sub if is_used_as_whole => {
                (0..2).any(|side| is_varying_integer(side) || self.is_loop_variable(numbers[side]))
            }
            Arithmetic::Mod | Arithmetic::FloorDiv => {
                operands[0].hint.numbers == Numbers::Integers && ranges[1].is_some_and(|divisor| divisor.min > 0)
            }
            _ => false,
        };
        let is_exact = ranges[0].zip(ranges[1]).is_some_and(|(left, right)| left.apply(operator, right).is_some());
        let is_huge = |range: &Range| range.min > LARGE_SUM.max || range.max < LARGE_SUM.min;
        if !is_worthwhile || is_exact || !(0..2).all(is_likely_whole) || ranges.iter().flatten().any(is_huge) {
            return numbers;
        }
        [0, 1].map(|side| self.int_within(numbers[side], if ranges[side].is_some() { LARGE_SUM } else { GUESSED }))
    }

    /// Whether nothing in how a number was made suggests a fraction or a huge value.
    pub(super) fn may_be_whole(&self, number: Value, depth: u32) -> bool {
        let node = &self.body[number];
        let inputs_may_be = || depth == 0 || node.inputs.iter().all(|&input| self.may_be_whole(input, depth - 1));
        match node.op {
            Op::Constant(_) => self.whole_constant(number).is_some_and(|whole| GUESSED.contains(whole)),
            Op::ToNumber | Op::Parameter(_) | Op::Unbox => true,
            Op::Math(MathFn::Floor) | Op::Arithmetic(Arithmetic::FloorDiv) => true,
            Op::Arithmetic(Arithmetic::Add | Arithmetic::Sub) => inputs_may_be(),
            Op::Arithmetic(Arithmetic::Mul) => {
                let is_small = |&factor: &Value| {
                    self.whole_constant(factor).is_some_and(|whole| (1..=MAX_FACTOR).contains(&whole))
                };
                node.inputs.iter().any(is_small) && inputs_may_be()
            }
            Op::Phi => depth == 0 || node.inputs.iter().take(2).all(|&input| self.may_be_whole(input, depth / 2)),
            _ => matches!(node.ty, Type::Int(_)),
        }
    }
}
