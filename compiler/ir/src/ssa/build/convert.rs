//! Guards, and changes between the ways that a value can be held.

use super::Builder;
use super::state::Binding;
use crate::ValueKinds;
use crate::constants::Constant;
use crate::ssa::{Op, Range, Type, Value};

/// How far back a guard looks for the read that it can become part of.
const MAX_FUSION_DISTANCE: usize = 32;

impl Builder<'_> {
    fn input_of(&self, value: Value, op: Op) -> Option<Value> {
        (self.body[value].op == op).then(|| self.body[value].inputs[0])
    }

    /// For a value that is `nil` unless a condition holds, the condition and what the value is then.
    pub(super) fn optional(&self, value: Value) -> Option<(Value, Value)> {
        let (Op::Select, &[condition, present, absent]) = (self.body[value].op, &self.body[value].inputs[..]) else {
            return None;
        };
        // Past the results, the transfer area holds stale references, which must never be live where the collector
        // runs.
        let may_be_stale = matches!(self.body[present].op, Op::Get(_));
        (self.constant_of(absent) == Some(Constant::Nil) && !may_be_stale).then_some((condition, present))
    }

    pub(super) fn or_nil(&mut self, condition: Value, value: Value) -> Value {
        let inputs = [condition, self.boxed(value), self.nil()];
        self.emit(Op::Select, &inputs, Type::Boxed(self.kinds(value) | ValueKinds::NIL))
    }

    pub(super) fn check(&mut self, condition: Value) {
        if self.constant_of(condition) != Some(Constant::Boolean(true)) {
            self.emit_or_exit(Op::Check, &[condition], Type::None);
            self.learn(condition, true);
        }
    }

    pub(super) fn narrow(&mut self, value: Value, ty: Type) -> Value {
        if self.ty(value).is_within(ty) {
            return value;
        }
        let narrowed = self.emit(Op::Narrow, &[value], ty);
        self.refine(value, narrowed)
    }

    /// The value as a boxed one of this type, or else an exit.
    pub(super) fn guard(&mut self, value: Value, ty: Type) -> Value {
        let value = self.boxed(value);
        if self.ty(value).is_within(ty) {
            return value;
        }
        if let Some((condition, present)) = self.optional(value).filter(|_| !ty.kinds().contains(ValueKinds::NIL)) {
            self.check(condition);
            self.refine(value, present);
            return self.guard(present, ty);
        }
        let node = &self.body[value];
        let is_read = node.op.is_checked_read();
        let is_near =
            || self.body[self.path.block].nodes.iter().rev().take(MAX_FUSION_DISTANCE).any(|&near| near == value);
        if is_read && node.exit.is_some() && node.exit == self.path.checkpoint && ty.is_within(node.ty) && is_near() {
            self.body[value].ty = ty;
            return value;
        }
        let guarded = self.emit_or_exit(Op::Guard, &[value], ty);
        if self.constant_of(value).is_some() { guarded } else { self.refine(value, guarded) }
    }

    pub(super) fn table(&mut self, value: Value) -> Value {
        self.guard(value, Type::TABLE)
    }

    pub(super) fn boxed(&mut self, value: Value) -> Value {
        let ty = self.ty(value);
        if ty.is_boxed() {
            return value;
        }
        if let Some(constant) = self.constant_of(value) {
            return self.held_constant(constant, ty.boxed());
        }
        if let Some(boxed) = self.input_of(value, Op::Unbox) {
            return boxed;
        }
        if !ty.allocates_when_boxed() {
            let held = if ty == Type::Bool { value } else { self.float(value) };
            return self.emit(Op::Box, &[held], ty.boxed());
        }
        let holds = |binding: &Binding| binding.refined == value;
        let earlier = self
            .path
            .registers
            .iter()
            .flatten()
            .filter(|binding| holds(binding))
            .find(|binding| self.ty(binding.value).is_boxed());
        if let Some(binding) = earlier {
            return binding.value;
        }
        let boxed = self.emit_with_site(Op::Box, &[value], ty.boxed());
        self.path
            .registers
            .iter_mut()
            .flatten()
            .filter(|binding| holds(binding))
            .for_each(|binding| binding.value = boxed);
        boxed
    }

    /// The value unboxed as this type, or else an exit. A number may come as an integer.
    pub(super) fn unboxed(&mut self, value: Value, ty: Type) -> Value {
        if !self.ty(value).is_boxed() && self.kinds(value) == ty.kinds() {
            return value;
        }
        let boxed = self.guard(value, ty.boxed());
        if let Some(constant) = self.constant_of(boxed).filter(|constant| !matches!(constant, Constant::Import(_))) {
            return self.constant(constant);
        }
        let held = match self.input_of(boxed, Op::Box) {
            Some(held) => self.input_of(held, Op::ToNumber).unwrap_or(held),
            None => self.emit(Op::Unbox, &[boxed], ty),
        };
        self.refine(boxed, held)
    }

    pub(super) fn number(&mut self, value: Value) -> Value {
        self.unboxed(value, Type::Number)
    }

    pub(super) fn float(&mut self, value: Value) -> Value {
        let number = self.number(value);
        match (self.ty(number), self.constant_of(number)) {
            (Type::Number, _) => number,
            (_, Some(constant)) => self.held_constant(constant, Type::Number),
            _ => self.emit(Op::ToNumber, &[number], Type::Number),
        }
    }

    /// The value as an integer in this range, or else an exit.
    pub(super) fn int_within(&mut self, value: Value, range: Range) -> Value {
        let number = self.number(value);
        match self.ty(number).range() {
            Some(own) if own.is_within(range) => number,
            Some(own) => self.emit_or_exit(Op::Guard, &[number], Type::Int(own.overlap(range).unwrap_or(range))),
            None => self.emit_or_exit(Op::ToInt, &[number], Type::Int(range)),
        }
    }

    /// A number without its fraction. Nothing but its bits may be used until it has been checked.
    pub(super) fn truncated(&mut self, value: Value) -> Value {
        let number = self.number(value);
        if self.ty(number) == Type::Number { self.emit(Op::Truncate, &[number], Type::Int(Range::I64)) } else { number }
    }

    /// Gives a value the type, with a guard if it may not have it.
    pub(super) fn convert(&mut self, value: Value, ty: Type) -> Value {
        match ty {
            Type::Int(range) => self.int_within(value, range),
            Type::Number => self.float(value),
            Type::Bool | Type::Vector | Type::Integer => self.unboxed(value, ty),
            _ => self.guard(value, ty),
        }
    }
}
