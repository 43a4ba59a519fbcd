//! The register code of a whole program, which `luauc_lower` defines, and what is known about each function.

mod context;
mod fields;
mod liveness;
mod print;
mod results;
mod statics;
mod whole;

pub(crate) use context::lower;
pub use fields::{FieldGuess, FieldPlace, Presence};
use fixedbitset::FixedBitSet;
use luauc_abi::frame::REGISTER_ARGUMENTS;
pub use luauc_abi::operator::{Arithmetic, Comparison, Exponent};
pub use luauc_lower::{CLOSURE, FunctionId, Known, Point, Register, Results, Source, Tail};
pub(crate) use print::print;

use crate::ValueKinds;
use crate::constants::{Constant, StringId};
use crate::facts::Hint;
use crate::profile::{Usage, Worth};

pub type Instruction = luauc_lower::Instruction<Hint>;
pub type List = luauc_lower::List<Hint>;
pub type Op = luauc_lower::Op<Hint>;
pub type Operand = luauc_lower::Operand<Hint>;

/// A function this long is compiled only in compact form, since LLVM's time grows faster than its input.
const MAX_OPTIMISED_LENGTH: usize = 12_000;

#[derive(Default)]
pub struct Function {
    pub name: Option<StringId>,
    pub module: u32,
    pub line: u32,
    pub is_main: bool,
    /// The kind that each parameter is expected to have.
    pub parameters: Vec<ValueKinds>,
    /// The kind that its first result is expected to have.
    pub expected_result: ValueKinds,
    /// The number of results, if every `return` gives the same.
    pub result_count: Option<usize>,
    pub is_vararg: bool,
    /// It uses `...`.
    pub reads_varargs: bool,
    /// All its closures are one static object.
    pub is_shared: bool,
    /// What is outside its loops runs too seldom to be worth more than compact code.
    pub is_setup: bool,
    /// Nothing in the program seems to call it.
    pub is_unreached: bool,
    /// The number of instructions that do work.
    pub size: usize,
    /// How many calls in the program are guessed to be of this function.
    pub caller_count: usize,
    pub register_count: u32,
    pub code: Vec<Instruction>,
    /// For each instruction, the registers whose values are needed from there on.
    pub live: Vec<FixedBitSet>,
    /// Likewise, those that are going to be used as whole numbers. Empty if it cannot have a fast body.
    pub used_as_whole: Vec<FixedBitSet>,
    /// Given if the build has a profile that knows this function.
    pub usage: Option<Usage>,
}

impl Function {
    pub fn has_loop(&self) -> bool {
        self.code.iter().any(|instruction| matches!(instruction.op, Op::LoopHead { .. }))
    }

    pub(crate) fn measure(&mut self) {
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
        self.size = 1 + (0..).zip(&self.code).filter(|&(point, each)| !is_free(&each.op) && self.keeps(point)).count();
    }

    /// By the profile, or else by the guesses.
    pub fn worth(&self) -> Worth {
        let guessed = if self.is_unreached { Worth::GenericBody } else { Worth::FastBody };
        self.usage.as_ref().map_or(guessed, |usage| usage.worth)
    }

    /// Whether its own bodies hardly run.
    pub fn is_cold(&self) -> bool {
        self.worth() == Worth::GenericBody
    }

    pub fn is_worth_optimising(&self) -> bool {
        !self.is_cold() && self.code.len() <= MAX_OPTIMISED_LENGTH && (self.has_loop() || !self.is_setup)
    }

    /// Whether its fast body can take arguments in a better way than the uniform convention does.
    pub fn may_have_direct_entry(&self) -> bool {
        let is_better =
            self.parameters.len() > REGISTER_ARGUMENTS || self.parameters.iter().any(|&kinds| kinds != ValueKinds::ANY);
        is_better && !self.reads_varargs && self.is_worth_optimising()
    }
}
