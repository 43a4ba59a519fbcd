//! Which registers hold values that are still needed. A local counts as needed for as long as it is in scope, since a
//! weak table could tell.

use luauc_lower::{Instruction, Op, Register, Source};

const WORD: usize = u32::BITS as usize;

/// For each instruction, the registers that are needed from there on.
pub struct Liveness {
    bits: Vec<u32>,
    /// The words of one set.
    width: usize,
}

fn insert(set: &mut [u32], register: Register) {
    set[register as usize / WORD] |= 1 << (register as usize % WORD);
}

fn insert_below(set: &mut [u32], end: Register) {
    let (whole, rest) = (end as usize / WORD, end as usize % WORD);
    set[..whole].fill(u32::MAX);
    set[whole] |= (1 << rest) - 1;
}

fn members(set: &[u32]) -> impl Iterator<Item = Register> {
    set.iter().zip((0..).step_by(WORD)).flat_map(|(&word, first)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| first + rest.trailing_zeros())
    })
}

impl Liveness {
    pub fn of(code: &[Instruction<()>], register_count: u32) -> Liveness {
        let width = register_count as usize / WORD + 1;
        // The set after the last instruction is empty, and one more is room to work in.
        let mut liveness = Liveness { bits: vec![0; (code.len() + 2) * width], width };
        let has_loop = code.iter().any(|instruction| matches!(instruction.op, Op::LoopHead { .. }));
        loop {
            let mut has_changed = false;
            for (point, instruction) in code.iter().enumerate().rev() {
                let set = liveness.across(point, instruction);
                instruction.op.for_each_operand(&mut |operand| {
                    if let Source::Register(register) = operand.source {
                        insert(set, register);
                    }
                });
                let last = liveness.bits.len() - width;
                has_changed |= liveness.bits[last..] != *liveness.at(point);
                liveness.bits.copy_within(last.., point * width);
            }
            if !has_changed || !has_loop {
                return liveness;
            }
        }
    }

    fn at(&self, point: usize) -> &[u32] {
        &self.bits[point * self.width..][..self.width]
    }

    fn across(&mut self, point: usize, Instruction { op, scope, .. }: &Instruction<()>) -> &mut [u32] {
        let last = self.bits.len() - self.width;
        let (sets, set) = self.bits.split_at_mut(last);
        set.fill(0);
        for next in op.falls_through().then_some(point + 1).into_iter().chain(op.jump_target().map(|to| to as usize)) {
            set.iter_mut().zip(&sets[next * self.width..]).for_each(|(word, later)| *word |= later);
        }
        op.written().for_each(|register| set[register as usize / WORD] &= !(1 << (register as usize % WORD)));
        insert_below(set, *scope);
        set
    }

    pub fn is_live(&self, point: usize, register: Register) -> bool {
        self.at(point)[register as usize / WORD] >> (register as usize % WORD) & 1 != 0
    }

    pub fn on_entry(&self) -> impl Iterator<Item = Register> {
        members(self.at(0))
    }

    /// The registers that keep a needed value while an instruction runs.
    pub fn roots(&mut self, point: usize, instruction: &Instruction<()>) -> impl Iterator<Item = Register> {
        members(self.across(point, instruction))
    }
}
