//! What the builder knows along one path: the values of registers, and how to describe them to exits and sites.

use super::Builder;
use crate::ValueKinds;
use crate::code::{self, Operand, Register, Source};
use crate::facts::Hint;
use crate::kinds::Metamethods;
use crate::ssa::{BlockId, Exit, ExitFrame, ExitId, Level, Location, LocationId, Site, SiteId, Value};

/// The value of a register.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Binding {
    /// As it was assigned. Paths that agree on this need no phi.
    pub value: Value,
    /// The same value after the guards and unboxing that this path has done on it.
    pub refined: Value,
}

#[derive(Clone)]
pub(super) struct Path {
    pub block: BlockId,
    /// The registers of every scope. One that was never set is `nil`.
    pub registers: Vec<Option<Binding>>,
    /// The pending results, if their number is known. They are then not in the transfer area.
    pub results: Option<Vec<Value>>,
    /// An earlier exit that later checks can share: nothing since has had an effect, so the generic body may repeat it.
    pub checkpoint: Option<ExitId>,
}

impl Path {
    pub fn at(block: BlockId) -> Path {
        Path { block, registers: Vec::new(), results: None, checkpoint: None }
    }
}

/// A value with the guess about it.
#[derive(Clone, Copy)]
pub(super) struct Argument {
    pub value: Value,
    pub hint: Hint,
}

impl From<Value> for Argument {
    fn from(value: Value) -> Argument {
        Argument { value, hint: Hint::NONE }
    }
}

impl Builder<'_> {
    pub(super) fn binding_at(&mut self, index: usize) -> Binding {
        self.path.registers[index].unwrap_or_else(|| {
            let nil = self.nil();
            Binding { value: nil, refined: nil }
        })
    }

    pub(super) fn get(&mut self, register: Register) -> Value {
        self.binding_at(self.scope().base + register as usize).refined
    }

    pub(super) fn set(&mut self, register: Register, value: Value) {
        let index = self.scope().base + register as usize;
        self.path.registers[index] = Some(Binding { value, refined: value });
    }

    pub(super) fn copy(&mut self, to: Register, from: Operand) {
        let base = self.scope().base;
        match from.source {
            Source::Register(register) => {
                self.path.registers[base + to as usize] = self.path.registers[base + register as usize]
            }
            Source::Constant(constant) => {
                let value = self.constant(constant);
                self.set(to, value);
            }
        }
    }

    pub(super) fn read(&mut self, operand: Operand) -> Argument {
        let value = match operand.source {
            Source::Register(register) => self.get(register),
            Source::Constant(constant) => self.constant(constant),
        };
        Argument { value, hint: operand.hint }
    }

    pub(super) fn read_boxed(&mut self, operand: Operand) -> Value {
        let value = self.read(operand).value;
        self.boxed(value)
    }

    /// Makes the registers that hold `old` use `new`, a better form of it.
    pub(super) fn refine(&mut self, old: Value, new: Value) -> Value {
        for binding in self.path.registers.iter_mut().flatten().filter(|binding| binding.refined == old) {
            binding.refined = new;
        }
        new
    }

    /// The kinds that a value is thought to have. A guess that its type rules out counts for nothing.
    pub(super) fn likely_kinds(&self, argument: Argument) -> ValueKinds {
        let kinds = self.kinds(argument.value);
        if kinds.intersects(argument.hint.kinds - ValueKinds::NIL) { kinds & argument.hint.kinds } else { kinds }
    }

    pub(super) fn may_be(&self, argument: Argument, kinds: ValueKinds) -> bool {
        self.likely_kinds(argument).intersects(kinds)
    }

    /// Whether it is thought to be of these kinds whenever it is not `nil`.
    pub(super) fn is_likely(&self, argument: Argument, kinds: ValueKinds) -> bool {
        self.may_be(argument, kinds) && self.likely_kinds(argument).is_within(kinds | ValueKinds::NIL)
    }

    pub(super) fn may_have_metamethod(&self, argument: Argument, metamethods: Metamethods) -> bool {
        argument.hint.metamethods.intersects(metamethods)
            && self.may_be(argument, ValueKinds::TABLE | ValueKinds::OTHER)
    }

    /// An exit to the start of the current instruction, or to an earlier point from which it would get there again.
    pub(super) fn exit(&mut self) -> ExitId {
        if let Some(exit) = self.path.checkpoint {
            return exit;
        }
        let mut frames = Vec::new();
        for depth in 0..self.scopes.len() {
            let super::Scope { id, function, base, point, .. } = self.scopes[depth];
            let live = if depth + 1 == self.scopes.len() {
                function.live[point as usize].clone()
            } else {
                function.live_across(point)
            };
            let registers =
                live.ones().map(|register| (register as Register, self.binding_at(base + register).refined));
            frames.push(ExitFrame { function: id, point, registers: registers.collect() });
        }
        self.body.exits.push(Exit { frames, results: self.path.results.clone(), objects: Vec::new() });
        *self.path.checkpoint.insert(ExitId(self.body.exits.len() as u32 - 1))
    }

    pub(super) fn location(&mut self) -> LocationId {
        let &super::Scope { id, point, caller, .. } = self.scope();
        let (location, locations) = (Location { function: id, point, caller }, &mut self.body.locations);
        if locations.last() != Some(&location) {
            locations.push(location);
        }
        LocationId(locations.len() as u32 - 1)
    }

    pub(super) fn site(&mut self) -> SiteId {
        let (traits, registers) = (self.program.traits, &self.path.registers);
        let (mut levels, mut kept) = (Vec::new(), Vec::new());
        for scope in &self.scopes {
            let instruction = &scope.function.code[scope.point as usize];
            let closure = registers[scope.base + code::CLOSURE as usize].filter(|_| traits.inspects_frames);
            levels.push(Level {
                function: scope.id,
                line: instruction.line,
                closure: closure.map(|binding| binding.refined),
            });
            if traits.may_be_weak {
                let live = scope.function.live_across(scope.point);
                let values =
                    live.ones().filter_map(|register| registers[scope.base + register]).map(|binding| binding.refined);
                kept.extend(values.filter(|&value| self.body[value].ty.may_be_object()));
            }
        }
        self.body.sites.push(Site { levels, kept });
        SiteId(self.body.sites.len() as u32 - 1)
    }
}
