//! The instructions of register code, and their operands.

use luauc_abi::operator::{Arithmetic, Comparison};
use luauc_syntax::Span;

use crate::{Constant, FunctionId, Hint, ShapeId, StaticId, StringId, TemplateId};

pub type Register = u32;
/// The index of an instruction.
pub type Point = u32;

pub const CLOSURE: Register = 0;

pub struct Instruction<H: Hint> {
    pub op: Op<H>,
    pub line: u32,
    /// The innermost expression or statement that it is part of.
    pub span: Span,
    /// The registers below this hold the locals in scope.
    pub scope: Register,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Register(Register),
    Constant(Constant),
}

#[derive(Clone, Copy, Debug)]
pub struct Operand<H> {
    pub source: Source,
    pub hint: H,
}

impl<H> Operand<H> {
    pub fn constant(self) -> Option<Constant> {
        if let Source::Constant(constant) = self.source { Some(constant) } else { None }
    }

    /// Its value, if it is a constant number.
    pub fn number(self) -> Option<f64> {
        self.constant()?.as_number()
    }
}

impl<H: Hint> From<Register> for Operand<H> {
    fn from(register: Register) -> Operand<H> {
        Operand { source: Source::Register(register), hint: H::NONE }
    }
}

impl<H: Hint> From<Constant> for Operand<H> {
    fn from(constant: Constant) -> Operand<H> {
        Operand { source: Source::Constant(constant), hint: H::NONE }
    }
}

/// Values of a number known only at run time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tail {
    /// The pending results, whose first is in this register.
    Results(Register),
    Varargs,
}

#[derive(Clone, Debug)]
pub struct List<H> {
    pub fixed: Vec<Operand<H>>,
    pub tail: Option<Tail>,
}

impl<H> List<H> {
    pub fn of(fixed: Vec<Operand<H>>) -> List<H> {
        List { fixed, tail: None }
    }
}

/// Where results go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Results {
    /// To `count` registers, with `nil` for those missing.
    Fixed { first: Register, count: u32 },
    /// They are left pending, with the first in this register.
    All(Register),
}

impl Results {
    pub fn registers(self) -> std::ops::Range<Register> {
        match self {
            Results::Fixed { first, count } => first..first + count,
            Results::All(first) => first..first + 1,
        }
    }
}

/// What is certain about a variable that is never assigned again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Known {
    /// Only that it keeps its value.
    Value,
    Table,
    Cell,
    Closure(FunctionId),
}

#[derive(Clone, Debug)]
pub enum Op<H: Hint> {
    Move {
        to: Register,
        value: Operand<H>,
    },
    /// `known` is given for a static that is set only once, before anything reads it.
    GetStatic {
        to: Register,
        slot: StaticId,
        known: Option<Known>,
    },
    SetStatic {
        slot: StaticId,
        value: Operand<H>,
    },
    /// `known` is given unless the capture is the environment, which can be replaced.
    GetCapture {
        to: Register,
        index: u32,
        known: Option<Known>,
    },
    NewCell {
        to: Register,
        value: Operand<H>,
    },
    GetCell {
        to: Register,
        cell: Register,
    },
    SetCell {
        cell: Register,
        value: Operand<H>,
    },
    NewClosure {
        to: Register,
        function: FunctionId,
        captures: Vec<Operand<H>>,
    },
    /// `fields` and `elements` are the first values of the slots and the array; the rest are `nil`.
    NewTable {
        to: Register,
        shape: ShapeId,
        slot_count: u32,
        array_size: u32,
        fields: Vec<Operand<H>>,
        elements: Vec<Operand<H>>,
    },
    CopyTemplate {
        to: Register,
        template: TemplateId,
    },
    /// Stores the values after the first `before` elements of a table under construction.
    SetList {
        table: Register,
        before: u32,
        tail: Tail,
    },
    Arithmetic {
        to: Register,
        operator: Arithmetic,
        left: Operand<H>,
        right: Operand<H>,
    },
    Negate {
        to: Register,
        value: Operand<H>,
    },
    Not {
        to: Register,
        value: Operand<H>,
    },
    Length {
        to: Register,
        value: Operand<H>,
    },
    Compare {
        to: Register,
        comparison: Comparison,
        left: Operand<H>,
        right: Operand<H>,
    },
    Concat {
        to: Register,
        parts: Vec<Operand<H>>,
    },
    Interpolate {
        to: Register,
        parts: Vec<Operand<H>>,
    },
    Index {
        to: Register,
        object: Operand<H>,
        key: Operand<H>,
    },
    SetIndex {
        object: Operand<H>,
        key: Operand<H>,
        value: Operand<H>,
    },
    /// `string_method` is what a string has under this name. `pending` holds the first of any pending results.
    Method {
        to: Register,
        object: Operand<H>,
        name: StringId,
        string_method: Option<Constant>,
        pending: Option<Register>,
    },
    /// `certain` is the function that the callee always is, and `guess` the library function that it likely is.
    Call {
        callee: Operand<H>,
        certain: Option<FunctionId>,
        guess: Option<Constant>,
        arguments: List<H>,
        results: Results,
    },
    Varargs {
        first: Register,
        count: u32,
    },
    Return(List<H>),
    Jump(Point),
    /// Jumps if the value's truthiness is `when`.
    Branch {
        value: Operand<H>,
        when: bool,
        target: Point,
    },
    /// The loop runs up to, and not including, `end`. `expected` has the kinds that some registers should keep in it.
    LoopHead {
        end: Point,
        is_outermost: bool,
        expected: Vec<(Register, H::Kinds)>,
    },
    /// Makes numbers of the index, limit and step at `base`, and jumps to `exit` unless the loop runs.
    ForStart {
        base: Register,
        exit: Point,
    },
    /// Steps the index, and jumps to `head` if the loop goes on.
    ForNext {
        base: Register,
        head: Point,
    },
    /// Prepares the generator, state and control at `base`.
    IterStart {
        base: Register,
        generator: H,
    },
    /// Puts the next values in the `count` registers after those three, or jumps to `exit`.
    /// `key` has the kinds that the first should have.
    IterNext {
        base: Register,
        count: u32,
        exit: Point,
        key: H::Kinds,
    },
}

impl<H: Hint> Op<H> {
    pub fn jump_target(&self) -> Option<Point> {
        match *self {
            Op::Jump(target)
            | Op::Branch { target, .. }
            | Op::ForStart { exit: target, .. }
            | Op::ForNext { head: target, .. }
            | Op::IterNext { exit: target, .. } => Some(target),
            _ => None,
        }
    }

    pub fn tail(&self) -> Option<Tail> {
        match self {
            Op::Call { arguments: list, .. } | Op::Return(list) => list.tail,
            Op::SetList { tail, .. } => Some(*tail),
            _ => None,
        }
    }

    pub fn reads_varargs(&self) -> bool {
        matches!(self, Op::Varargs { .. }) || self.tail() == Some(Tail::Varargs)
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self, Op::Jump(_) | Op::Return(_))
    }

    pub fn operands(&self) -> Vec<Operand<H>> {
        let mut operands = Vec::new();
        self.for_each_operand(&mut |operand| operands.push(operand));
        operands
    }

    pub fn for_each_operand(&self, visit: &mut dyn FnMut(Operand<H>)) {
        let mut all = |operands: &[Operand<H>]| operands.iter().for_each(|&operand| visit(operand));
        match self {
            Op::Move { value, .. }
            | Op::SetStatic { value, .. }
            | Op::NewCell { value, .. }
            | Op::Negate { value, .. }
            | Op::Not { value, .. }
            | Op::Length { value, .. }
            | Op::Branch { value, .. } => all(&[*value]),
            Op::GetCapture { .. } => all(&[CLOSURE.into()]),
            Op::GetCell { cell, .. } | Op::SetList { table: cell, .. } => all(&[(*cell).into()]),
            Op::SetCell { cell, value } => all(&[(*cell).into(), *value]),
            Op::NewClosure { captures: parts, .. } | Op::Concat { parts, .. } | Op::Interpolate { parts, .. } => {
                all(parts)
            }
            Op::NewTable { fields, elements, .. } => [fields, elements].into_iter().for_each(|values| all(values)),
            Op::Arithmetic { left, right, .. } | Op::Compare { left, right, .. } => all(&[*left, *right]),
            Op::Index { object, key, .. } => all(&[*object, *key]),
            Op::SetIndex { object, key, value } => all(&[*object, *key, *value]),
            Op::Method { object, name, pending, .. } => {
                all(&[*object, Constant::String(*name).into()]);
                all(pending.map(Operand::from).as_slice());
            }
            Op::Call { callee, arguments, .. } => {
                all(&[*callee]);
                all(&arguments.fixed);
            }
            Op::Return(values) => all(&values.fixed),
            Op::ForStart { base, .. }
            | Op::ForNext { base, .. }
            | Op::IterStart { base, .. }
            | Op::IterNext { base, .. } => all(&[*base, base + 1, base + 2].map(Operand::from)),
            Op::GetStatic { .. } | Op::CopyTemplate { .. } | Op::Varargs { .. } | Op::Jump(_) | Op::LoopHead { .. } => {
            }
        }
        if let Some(Tail::Results(first)) = self.tail() {
            all(&[first.into()]);
        }
    }

    /// The registers that it writes.
    pub fn written(&self) -> std::ops::Range<Register> {
        match *self {
            Op::Move { to, .. }
            | Op::GetStatic { to, .. }
            | Op::GetCapture { to, .. }
            | Op::NewCell { to, .. }
            | Op::GetCell { to, .. }
            | Op::NewClosure { to, .. }
            | Op::NewTable { to, .. }
            | Op::CopyTemplate { to, .. }
            | Op::Arithmetic { to, .. }
            | Op::Negate { to, .. }
            | Op::Not { to, .. }
            | Op::Length { to, .. }
            | Op::Compare { to, .. }
            | Op::Concat { to, .. }
            | Op::Interpolate { to, .. }
            | Op::Index { to, .. }
            | Op::Method { to, .. }
            | Op::ForNext { base: to, .. } => to..to + 1,
            Op::Call { results, .. } => results.registers(),
            Op::Varargs { first, count } => first..first + count,
            Op::ForStart { base, .. } | Op::IterStart { base, .. } => base..base + 3,
            Op::IterNext { base, count, .. } => base + 2..base + 3 + count,
            _ => 0..0,
        }
    }
}
