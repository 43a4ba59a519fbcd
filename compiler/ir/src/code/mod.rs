//! Register code: a function as a flat list of instructions with exactly the language's meaning.
//!
//! Register 0 holds the running closure and the parameters follow it. A jump goes backwards only to a `LoopHead`.
//! A call whose results are all wanted leaves them pending, and the instructions up to the one that takes them as its
//! tail leave them alone.

mod liveness;
mod lower;
mod print;

use std::fmt;

use fixedbitset::FixedBitSet;
pub(crate) use lower::lower;
use luauc_abi::entry::Entry;
use luauc_abi::frame::REGISTER_ARGUMENTS;
pub(crate) use print::print;

use crate::Kinds;
use crate::constants::{Constant, ShapeId, StaticId, StringId, TemplateId};
use crate::facts::Hint;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

impl FunctionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for FunctionId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "f{}", self.0)
    }
}

pub type Register = u32;
/// The index of an instruction.
pub type Point = u32;

pub const CLOSURE: Register = 0;

/// A function this long is compiled only in compact form, since LLVM's time grows faster than its input.
const MAX_OPTIMISED_LENGTH: usize = 12_000;

#[derive(Default)]
pub struct Function {
    pub name: Option<StringId>,
    pub module: u32,
    pub line: u32,
    pub is_main: bool,
    /// The kind that each parameter is expected to have.
    pub parameters: Vec<Kinds>,
    pub is_vararg: bool,
    /// It uses `...`.
    pub reads_varargs: bool,
    /// All its closures are one static object.
    pub is_shared: bool,
    /// What is outside its loops runs too seldom to be worth more than compact code.
    pub is_setup: bool,
    /// The number of instructions that do work.
    pub size: usize,
    /// How many calls in the program are guessed to be of this function.
    pub caller_count: usize,
    pub register_count: u32,
    pub code: Vec<Instruction>,
    /// For each instruction, the registers whose values are needed from there on.
    pub live: Vec<FixedBitSet>,
}

impl Function {
    pub fn has_loop(&self) -> bool {
        self.code.iter().any(|instruction| matches!(instruction.op, Op::LoopHead { .. }))
    }

    fn measure(&mut self) {
        const MANY_DEFINITIONS: usize = 12;
        const LONG_LISTING: usize = 2000;
        let defines = |instruction: &&Instruction| match instruction.op {
            Op::SetIndex { value, .. } | Op::SetStatic { value, .. } => {
                matches!(value.source, Source::Constant(Constant::Closure(_)))
            }
            Op::NewClosure { .. } => true,
            _ => false,
        };
        let loop_length = |(head, instruction): (usize, &Instruction)| {
            if let Op::LoopHead { end, is_outermost: true, .. } = instruction.op { end as usize - head } else { 0 }
        };
        let outside_loops = self.code.len() - self.code.iter().enumerate().map(loop_length).sum::<usize>();
        let branches = self.code.iter().filter(|instruction| matches!(instruction.op, Op::Branch { .. })).count();
        // Long code that decides nothing mostly builds data.
        let is_listing = outside_loops > LONG_LISTING && branches * 100 < outside_loops;
        self.is_setup = self.is_main || is_listing || self.code.iter().filter(defines).count() > MANY_DEFINITIONS;
        let is_free = |op: &Op| {
            matches!(
                op,
                Op::Move { .. }
                    | Op::Jump(_)
                    | Op::Branch { .. }
                    | Op::Return(_)
                    | Op::GetStatic { .. }
                    | Op::GetCapture { .. }
            )
        };
        self.size = 1 + self.code.iter().filter(|instruction| !is_free(&instruction.op)).count();
    }

    pub fn is_worth_optimising(&self) -> bool {
        self.code.len() <= MAX_OPTIMISED_LENGTH && (self.has_loop() || !self.is_setup)
    }

    /// Whether its fast body can take arguments in a better way than the uniform convention does.
    pub fn may_have_direct_entry(&self) -> bool {
        let is_better =
            self.parameters.len() > REGISTER_ARGUMENTS || self.parameters.iter().any(|&kinds| kinds != Kinds::ANY);
        is_better && !self.reads_varargs && self.is_worth_optimising()
    }

    /// The number of results, if every `return` gives the same.
    pub fn result_count(&self) -> Option<usize> {
        let mut counts = self.code.iter().filter_map(|instruction| match &instruction.op {
            Op::Return(List { fixed, tail }) => Some(tail.is_none().then_some(fixed.len())),
            _ => None,
        });
        let first = counts.next()?;
        first.filter(|_| counts.all(|count| count == first))
    }
}

pub struct Instruction {
    pub op: Op,
    pub line: u32,
    /// The registers below this hold the locals in scope.
    pub scope: Register,
}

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
    Kinds(Kinds),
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
    /// `guess` is the library function that the callee likely is.
    Call {
        callee: Operand,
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
        expected: Vec<(Register, Kinds)>,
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
        key: Kinds,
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

    fn reads_varargs(&self) -> bool {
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
