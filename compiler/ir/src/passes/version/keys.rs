//! Keys of elements that move in one direction with a loop's counter, and so lie between their first and last values.

use super::TightLoop;
use crate::code::{Arithmetic, Comparison};
use crate::constants::Constant;
use crate::ssa::{Body, End, Op, Range, Type, Value};

/// In a key such as `base + i * stride`, the ranges that `base` and `stride` are guessed to lie in.
const OFFSET: Range = Range::I32;
const STRIDE: Range = Range::new(1, 1 << 15);
const MAX_DEPTH: u32 = 5;

/// A phi that runs from its first value towards a limit, and never passes that.
#[derive(Clone, Copy)]
pub struct Counter {
    pub phi: Value,
    pub limit: Value,
    pub step: Range,
}

impl Counter {
    pub fn of(body: &Body, tight: &TightLoop) -> Option<Counter> {
        let latch = tight.latch(body);
        let &[test] = &body[latch].predecessors[..] else { return None };
        let End::Branch(condition, then, _) = body[test].end else { return None };
        let (Op::Compare(Comparison::LessEqual), &[low, high]) = (body[condition].op, &body[condition].inputs[..])
        else {
            return None;
        };
        let is_upward = tight.is_invariant(high);
        let (next, limit) = if is_upward { (low, high) } else { (high, low) };
        let (Op::Arithmetic(Arithmetic::Add), &[phi, step]) = (body[next].op, &body[next].inputs[..]) else {
            return None;
        };
        let step = body[step].ty.range()?;
        let is_counter = then == latch
            && tight.is_invariant(limit)
            && body[limit].ty.range().is_some()
            && if is_upward { step.min > 0 } else { step.max < 0 }
            && body[phi].op == Op::Phi
            && body[tight.original.header].nodes.contains(&phi)
            && body.original(body[phi].inputs[1]) == next;
        is_counter.then_some(Counter { phi, limit, step })
    }
}

/// A key as arithmetic on integers, in which the counter stands at most once.
#[derive(Clone, PartialEq)]
pub enum Key {
    Counter(Range),
    Constant(i64),
    /// It has to be checked, unless its type is within the range.
    Invariant(Value, Range),
    Binary(Arithmetic, Box<[Key; 2]>, Range),
}

impl Key {
    pub fn of(body: &Body, tight: &TightLoop, counter: Option<Counter>, value: Value) -> Option<Key> {
        Reader { body, tight, counter }.read(value, OFFSET, MAX_DEPTH)
    }

    pub fn range(&self) -> Range {
        match *self {
            Key::Constant(value) => Range::new(value, value),
            Key::Counter(range) | Key::Invariant(_, range) | Key::Binary(.., range) => range,
        }
    }

    /// Whether it moves exactly as the counter does.
    pub fn keeps_pace(&self) -> bool {
        match self {
            Key::Counter(_) => true,
            Key::Binary(Arithmetic::Add, operands, _) => operands.iter().any(Key::keeps_pace),
            Key::Binary(Arithmetic::Sub, operands, _) => operands[0].keeps_pace(),
            _ => false,
        }
    }

    pub fn moves(&self) -> bool {
        match self {
            Key::Counter(_) => true,
            Key::Constant(_) | Key::Invariant(..) => false,
            Key::Binary(_, operands, _) => operands.iter().any(Key::moves),
        }
    }
}

struct Reader<'a> {
    body: &'a Body,
    tight: &'a TightLoop,
    counter: Option<Counter>,
}

impl Reader<'_> {
    fn read(&self, value: Value, guess: Range, depth: u32) -> Option<Key> {
        let (body, node) = (self.body, &self.body[value]);
        if let Some(Counter { phi, limit, .. }) = self.counter.filter(|counter| counter.phi == value) {
            return Some(Key::Counter(body[phi].ty.range()?.hull(body[limit].ty.range()?)));
        }
        match (node.op, node.ty) {
            (_, ty) if ty != Type::Number && ty.range().is_none() => None,
            (Op::Constant(constant @ Constant::Number(_)), _) => {
                let number = constant.as_number()?;
                (number.fract() == 0.0 && OFFSET.contains(number as i64)).then_some(Key::Constant(number as i64))
            }
            (Op::ToNumber, _) => self.read(node.inputs[0], guess, depth),
            (_, ty) if self.tight.is_invariant(value) => {
                Some(Key::Invariant(value, ty.range().map_or(Some(guess), |own| own.overlap(guess))?))
            }
            (Op::Guard | Op::Narrow | Op::ToInt, _) => self.read(node.inputs[0], guess, depth),
            (Op::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Sub | Arithmetic::Mul)), _) => {
                let guess = if operator == Arithmetic::Mul { STRIDE } else { OFFSET };
                let operand = |index: usize| self.read(node.inputs[index], guess, depth.checked_sub(1)?);
                let (left, right) = (operand(0)?, operand(1)?);
                let range = left.range().apply(operator, right.range())?;
                (!(left.moves() && right.moves())).then(|| Key::Binary(operator, Box::new([left, right]), range))
            }
            _ => None,
        }
    }
}
