//! Which registers hold numbers that are going to be used as whole ones: as bits, offsets or indices, or in sums that are.

use fixedbitset::FixedBitSet;

use super::{Arithmetic, Function, Op, Operand, Point, Source};
use crate::constants::{Constant, Constants};

impl Function {
    pub(super) fn find_whole_uses(&mut self, constants: &Constants) {
        self.used_as_whole = vec![FixedBitSet::with_capacity(self.register_count as usize); self.code.len() + 1];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (point, instruction) in self.code.iter().enumerate().rev() {
                let (op, mut used) = (&instruction.op, FixedBitSet::with_capacity(self.register_count as usize));
                for next in op.falls_through().then_some(point as Point + 1).into_iter().chain(op.jump_target()) {
                    used.union_with(&self.used_as_whole[next as usize]);
                }
                let gives_whole = used.contains(op.written().start as usize);
                op.written().for_each(|register| used.remove(register as usize));
                for operand in whole_operands(op, gives_whole, constants) {
                    if let Source::Register(register) = operand.source {
                        used.insert(register as usize);
                    }
                }
                has_changed |= used != self.used_as_whole[point];
                self.used_as_whole[point] = used;
            }
        }
    }

    /// Whether that is so for the result of the instruction at `point`.
    pub fn gives_whole(&self, point: Point) -> bool {
        let result = self.code[point as usize].op.written().start;
        self.used_as_whole.get(point as usize + 1).is_some_and(|used| used.contains(result as usize))
    }
}

fn whole_operands(op: &Op, gives_whole: bool, constants: &Constants) -> Vec<Operand> {
    match *op {
        Op::Move { value, .. } if gives_whole => vec![value],
        Op::Arithmetic { operator: Arithmetic::Add | Arithmetic::Sub, left, right, .. } if gives_whole => {
            vec![left, right]
        }
        Op::Arithmetic { operator: Arithmetic::Mod, left, .. } if gives_whole => vec![left],
        Op::Index { key, .. } | Op::SetIndex { key, .. } => vec![key],
        Op::Call { callee, guess, ref arguments, .. } => {
            let Some(Constant::Import(slot)) = callee.constant().or(guess) else { return Vec::new() };
            // A program may well leave it to the narrower writes to drop a fraction.
            let positions = match constants.builtin(slot).map_or("", |builtin| builtin.name) {
                name if name.starts_with("bit32.") => 0..usize::MAX,
                "buffer.writeu32" | "buffer.writei32" | "string.byte" | "string.sub" => 1..3,
                name if name.starts_with("buffer.read") || name.starts_with("buffer.write") => 1..2,
                _ => 0..0,
            };
            arguments.fixed.iter().copied().take(positions.end).skip(positions.start).collect()
        }
        _ => Vec::new(),
    }
}
