//! Comparisons, jumps and loops.

use luauc_abi::operator::Comparison;
use luauc_core::Result;
use luauc_core::loaded::{Label, Op};
use luauc_lower::{self as lower, Source};

use super::{Encoder, Operand};

impl Encoder<'_> {
    pub(super) fn compare(
        &mut self,
        to: lower::Register,
        comparison: Comparison,
        left: Operand,
        right: Operand,
    ) -> Result<()> {
        match self.sole_user(to) {
            Some(&lower::Op::Branch { value, when, target }) if value.source == Source::Register(to) => {
                self.point += 1;
                let op = self.jump_if(comparison, when, left, right)?;
                self.out.emit_jump(op, Label(target));
            }
            _ => {
                let (left, right) = (self.read(left)?, self.read(right)?);
                let to = self.destination(to);
                self.out.emit(Op::Compare { comparison, to, left, right });
            }
        }
        Ok(())
    }

    fn jump_if(&mut self, comparison: Comparison, when: bool, left: Operand, right: Operand) -> Result<Op> {
        let is_reversed = left.constant().is_some();
        let (other, constant) = if is_reversed { (right, left) } else { (left, right) };
        if let Some(right) = constant.number() {
            let left = self.read(other)?;
            return Ok(match (comparison, is_reversed) {
                (Comparison::Equal, _) => Op::JumpIfEqualNumber { when, left, right },
                (Comparison::Less, false) => Op::JumpIfLessNumber { when, left, right },
                (Comparison::Less, true) => Op::JumpIfGreaterNumber { when, left, right },
                (Comparison::LessEqual, false) => Op::JumpIfLessEqualNumber { when, left, right },
                (Comparison::LessEqual, true) => Op::JumpIfGreaterEqualNumber { when, left, right },
            });
        }
        if let Some(value) = constant.constant().map(|constant| self.constants.value(constant)).transpose()?
            && comparison == Comparison::Equal
            && value.has_one_encoding()
        {
            return Ok(Op::JumpIfIdentical { when, left: self.read(other)?, right: self.out.constant(value) });
        }
        let (left, right) = (self.read(left)?, self.read(right)?);
        Ok(match comparison {
            Comparison::Equal => Op::JumpIfEqual { when, left, right },
            Comparison::Less => Op::JumpIfLess { when, left, right },
            Comparison::LessEqual => Op::JumpIfLessEqual { when, left, right },
        })
    }

    /// A generic loop's `IterNext` moves from its top to its bottom, which saves a jump in each round.
    pub(super) fn control(&mut self, op: &lower::Op<()>) -> Result<()> {
        let (op, target) = match *op {
            lower::Op::Jump(head) => match self.code.get(head as usize + 1).map(|first| &first.op) {
                Some(&lower::Op::IterNext { base, count, .. }) => {
                    self.out.place(Label(head + 1));
                    self.set_position(head as usize + 1);
                    (Op::IterNext { base: self.out.registers(base, 3 + count.max(2)), count: count as u16 }, head + 2)
                }
                _ => (Op::Jump, head),
            },
            lower::Op::Branch { value, when: true, target } => (Op::JumpIfTruthy { value: self.read(value)? }, target),
            lower::Op::Branch { value, when: false, target } => (Op::JumpIfFalsy { value: self.read(value)? }, target),
            lower::Op::ForStart { base, exit } => {
                // The head and the move to the loop's variable follow, and the instructions of the loop do that move.
                self.point += 2;
                (Op::ForStart { base: self.out.registers(base, 4) }, exit)
            }
            lower::Op::ForNext { base, head } => {
                // The step is evaluated last before the loop's start.
                let start = head as usize - 1;
                let goes_up = matches!(self.code[start - 1].op, lower::Op::Move { to, value }
                    if to == base + 2 && !self.is_target[start] && value.number().is_some_and(|step| step > 0.0));
                let base = self.out.registers(base, 4);
                (if goes_up { Op::ForNextUp { base } } else { Op::ForNext { base } }, head + 2)
            }
            lower::Op::IterStart { base, .. } => {
                self.point += 2;
                (Op::IterStart { base: self.out.registers(base, 3) }, self.point as u32)
            }
            lower::Op::LoopHead { .. } => return Ok(()),
            _ => unreachable!("every other instruction has its own encoding"),
        };
        self.out.emit_jump(op, Label(target));
        Ok(())
    }
}
