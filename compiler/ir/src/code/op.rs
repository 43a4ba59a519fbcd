//! The instructions of register code, and their operands.

use luauc_abi::entry::Entry;

use super::{CLOSURE, FunctionId, Point, Register};
use crate::ValueKinds;
use crate::constants::{Constant, ShapeId, StaticId, StringId, TemplateId};
use crate::facts::Hint;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Register(Register),
    Constant(Constant),
}

#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub source: Source,
    pub(crate) hint: Hint,
}

impl Operand {
    pub fn constant(self) -> Option<Constant> {
        if let Source::Constant(constant) = self.source { Some(constant) } else { None }
    }
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand { source: Source::Register(register), hint: Hint::NONE }
    }
}

impl From<Constant> for Operand {
    fn from(constant: Constant) -> Operand {
        Operand { source: Source::Constant(constant), hint: Hint::NONE }
    }
}

/// Values of a number known only at run time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tail {
    /// The pending results, whose first is in this register.
    Results(Register),
    Varargs,
}

#[derive(Clone, Debug, Default)]
pub struct List {
    pub fixed: Vec<Operand>,
    pub tail: Option<Tail>,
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
    Kinds(ValueKinds),
    Closure(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Mod,
    Pow,
}

impl Arithmetic {
    /// The entry point that does the whole operation.
    pub fn entry(self) -> Entry {
        [Entry::Add, Entry::Sub, Entry::Mul, Entry::Div, Entry::FloorDiv, Entry::Mod, Entry::Pow][self as usize]
    }

    pub fn metamethod(self) -> &'static str {
        ["__add", "__sub", "__mul", "__div", "__idiv", "__mod", "__pow"][self as usize]
    }

    pub fn fold(self, a: f64, b: f64) -> f64 {
        match self {
            Arithmetic::Add => a + b,
            Arithmetic::Sub => a - b,
            Arithmetic::Mul => a * b,
            Arithmetic::Div => a / b,
            Arithmetic::FloorDiv => (a / b).floor(),
            Arithmetic::Mod => a - (a / b).floor() * b,
            Arithmetic::Pow => a.powf(b),
        }
    }
}

/// The constant exponents for which the official VM does not call `pow`, and so may round differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exponent {
    Half,
    Two,
    Three,
}

impl Exponent {
    pub fn of(operator: Arithmetic, right: Operand) -> Option<Exponent> {
        match right.constant()?.as_number().filter(|_| operator == Arithmetic::Pow)? {
            0.5 => Some(Exponent::Half),
            2.0 => Some(Exponent::Two),
            3.0 => Some(Exponent::Three),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Less,
    LessEqual,
}

impl Comparison {
    /// The entry point that does the whole operation.
    pub fn entry(self) -> Entry {
        [Entry::Equal, Entry::Less, Entry::LessEqual][self as usize]
    }
}

#[derive(Clone, Debug)]
pub enum Op {
    Move {
        to: Register,
        value: Operand,
    },
    /// `known` is given for a static that is set only once, before anything reads it.
    GetStatic {
        to: Register,
        slot: StaticId,
        known: Option<Known>,
    },
    SetStatic {
        slot: StaticId,
        value: Operand,
    },
    /// `known` is given unless the capture is the environment, which can be replaced.
    GetCapture {
        to: Register,
        index: u32,
        known: Option<Known>,
    },
    NewCell {
        to: Register,
        value: Operand,
    },
    GetCell {
        to: Register,
        cell: Register,
    },
    SetCell {
        cell: Register,
        value: Operand,
    },
    NewClosure {
        to: Register,
        function: FunctionId,
        captures: Vec<Operand>,
    },
    /// `fields` and `elements` are the first values of the slots and the array; the rest are `nil`.
    NewTable {
        to: Register,
        shape: ShapeId,
        slot_count: u32,
        array_size: u32,
        fields: Vec<Operand>,
        elements: Vec<Operand>,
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
        left: Operand,
        right: Operand,
    },
    Negate {
        to: Register,
        value: Operand,
    },
    Not {
        to: Register,
        value: Operand,
    },
    Length {
        to: Register,
        value: Operand,
    },
    Compare {
        to: Register,
        comparison: Comparison,
        left: Operand,
        right: Operand,
    },
    Concat {
        to: Register,
        parts: Vec<Operand>,
    },
    Interpolate {
        to: Register,
        parts: Vec<Operand>,
    },
    Index {
        to: Register,
        object: Operand,
        key: Operand,
    },
    SetIndex {
        object: Operand,
        key: Operand,
        value: Operand,
    },
    /// `string_method` is what a string has under this name. `pending` holds the first of any pending results.
    Method {
        to: Register,
        object: Operand,
        name: StringId,
        string_method: Option<Constant>,
        pending: Option<Register>,
    },
    /// `certain` is the function that the callee always is, and `guess` the library function that it likely is.
    Call {
        callee: Operand,
        certain: Option<FunctionId>,
        guess: Option<Constant>,
        arguments: List,
        results: Results,
    },
    Varargs {
        first: Register,
        count: u32,
    },
    Return(List),
    Jump(Point),
    /// Jumps if the value's truthiness is `when`.
    Branch {
        value: Operand,
        when: bool,
        target: Point,
    },
    /// The loop runs up to, and not including, `end`. `expected` has the kinds that some registers should keep in it.
    LoopHead {
        end: Point,
        is_outermost: bool,
        expected: Vec<(Register, ValueKinds)>,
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
        generator: Hint,
    },
    /// Puts the next values in the `count` registers after those three, or jumps to `exit`.
    /// `key` has the kinds that the first should have.
    IterNext {
        base: Register,
        count: u32,
        exit: Point,
        key: ValueKinds,
    },
}

impl Op {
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

    pub(super) fn reads_varargs(&self) -> bool {
        match self {
            Op::Call { arguments: list, .. } | Op::Return(list) => list.tail == Some(Tail::Varargs),
            Op::SetList { tail, .. } => *tail == Tail::Varargs,
            _ => matches!(self, Op::Varargs { .. }),
        }
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self, Op::Jump(_) | Op::Return(_))
    }

    pub fn operands(&self) -> Vec<Operand> {
        let tail = |tail: Option<Tail>| if let Some(Tail::Results(first)) = tail { Some(first.into()) } else { None };
        match self {
            Op::Move { value, .. }
            | Op::SetStatic { value, .. }
            | Op::NewCell { value, .. }
            | Op::Negate { value, .. }
            | Op::Not { value, .. }
            | Op::Length { value, .. }
            | Op::Branch { value, .. } => vec![*value],
            Op::GetCapture { .. } => vec![CLOSURE.into()],
            Op::GetCell { cell, .. } => vec![(*cell).into()],
            Op::SetCell { cell, value } => vec![(*cell).into(), *value],
            Op::NewClosure { captures: all, .. }
            | Op::Concat { parts: all, .. }
            | Op::Interpolate { parts: all, .. } => all.clone(),
            Op::NewTable { fields, elements, .. } => [&fields[..], elements].concat(),
            Op::SetList { table, tail: rest, .. } => [(*table).into()].into_iter().chain(tail(Some(*rest))).collect(),
            Op::Arithmetic { left, right, .. } | Op::Compare { left, right, .. } => vec![*left, *right],
            Op::Index { object, key, .. } => vec![*object, *key],
            Op::SetIndex { object, key, value } => vec![*object, *key, *value],
            Op::Method { object, name, pending, .. } => {
                [*object, Constant::String(*name).into()].into_iter().chain(pending.map(Operand::from)).collect()
            }
            Op::Call { callee, arguments, .. } => {
                [callee].into_iter().chain(&arguments.fixed).copied().chain(tail(arguments.tail)).collect()
            }
            Op::Return(values) => values.fixed.iter().copied().chain(tail(values.tail)).collect(),
            Op::ForStart { base, .. }
            | Op::ForNext { base, .. }
            | Op::IterStart { base, .. }
            | Op::IterNext { base, .. } => (*base..base + 3).map(Operand::from).collect(),
            Op::GetStatic { .. } | Op::CopyTemplate { .. } | Op::Varargs { .. } | Op::Jump(_) | Op::LoopHead { .. } => {
                Vec::new()
            }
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
