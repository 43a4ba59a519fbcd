//! Which registers hold values that are still needed. That tells the collector its roots, and a failed guard what to
//! hand over.

use fixedbitset::FixedBitSet;

use super::{CLOSURE, Function, Op, Point, Source};
use crate::facts::Traits;

impl Function {
    pub(super) fn compute_liveness(&mut self, traits: Traits) {
        let empty = FixedBitSet::with_capacity(self.register_count as usize);
        self.live = vec![empty; self.code.len()];
        let has_loop = self.has_loop();
        loop {
            let mut has_changed = false;
            for point in (0..self.code.len()).rev() {
                let instruction = &self.code[point];
                let mut live = self.live_across(point as Point);
                for operand in instruction.op.operands() {
                    if let Source::Register(register) = operand.source {
                        live.insert(register as usize);
                    }
                }
                if traits.may_be_weak {
                    live.insert_range(..instruction.scope as usize);
                }
                if traits.inspects_frames {
                    live.insert(CLOSURE as usize);
                }
                has_changed |= live != self.live[point];
                self.live[point] = live;
            }
            if !has_changed || !has_loop {
                return;
            }
        }
    }

    /// The registers that keep a needed value while the instruction at `point` runs.
    pub fn live_across(&self, point: Point) -> FixedBitSet {
        let op = &self.code[point as usize].op;
        let mut live = FixedBitSet::with_capacity(self.register_count as usize);
        for next in op.falls_through().then_some(point + 1).into_iter().chain(op.jump_target()) {
            live.union_with(&self.live[next as usize]);
        }
        op.written().for_each(|register| live.remove(register as usize));
        live
    }

    /// The registers that must be roots if the instruction at `point` collects.
    pub fn roots(&self, point: Point) -> FixedBitSet {
        match self.code[point as usize].op {
            // These use their operands after they have allocated, or leave them in place meanwhile.
            Op::NewClosure { .. } | Op::NewTable { .. } | Op::IterNext { .. } => self.live[point as usize].clone(),
            _ => self.live_across(point),
        }
    }
}
