//! How much each part of a profiled program ran, and what that is worth.

use rustc_hash::FxHashMap;

use crate::code::{Function, FunctionId, Op, Point};

/// What was seen fewer times than this says too little to replace a guess.
pub(super) const MIN_SAMPLES: u64 = 16;
/// A branch must have been passed this often before the side that it never took is left to the generic body.
const MIN_SAMPLES_TO_PRUNE: u64 = 200;
/// A shorter side costs too little to risk an exit for, unless it calls.
const MIN_PRUNED_LENGTH: usize = 6;
/// The cold functions together ran at most one in this many of all instructions.
const COLD_SHARE: u64 = 4000;
/// A call is hot if it ran once in the first number of instructions, and cold if less than once in the second.
const CALL_SHARES: [u64; 2] = [3000, 100_000];

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Heat {
    Cold,
    #[default]
    Warm,
    Hot,
}

/// What a profile says of one function, beyond the hints of its operands.
#[derive(Default)]
pub struct Usage {
    /// How often each instruction ran.
    pub(super) counts: Vec<u64>,
    /// The functions that each call mostly reached, the commonest first.
    pub(super) callees: FxHashMap<Point, Vec<FunctionId>>,
    /// For an access to a field, the slot in which it was always found.
    pub slots: FxHashMap<Point, u8>,
    /// The instructions that the whole program ran.
    program_total: u64,
    pub is_cold: bool,
}

impl Usage {
    fn total(&self) -> u64 {
        self.counts.iter().fold(0, |total, &count| total.saturating_add(count))
    }

    pub fn callees(&self, point: Point) -> &[FunctionId] {
        self.callees.get(&point).map_or(&[], Vec::as_slice)
    }

    pub fn heat_of_call(&self, point: Point) -> Heat {
        match CALL_SHARES.map(|share| self.counts[point as usize].saturating_mul(share) >= self.program_total) {
            [true, _] => Heat::Hot,
            [_, true] => Heat::Warm,
            _ => Heat::Cold,
        }
    }

    /// How often a conditional jump was taken, and how often not.
    pub fn outcomes(&self, point: Point) -> Option<[u64; 2]> {
        let reached = self.counts[point as usize];
        let passed = reached.min(*self.counts.get(point as usize + 1)?);
        (reached >= MIN_SAMPLES).then_some([reached - passed, passed])
    }
}

impl Function {
    /// Whether the fast body leaves out the side of the branch at `point` that starts at `side`.
    pub fn prunes(&self, point: Point, side: Point) -> bool {
        let Some(Usage { counts, .. }) = &self.usage else { return false };
        let unused = self.code.iter().zip(counts).skip(side as usize).take_while(|&(_, &count)| count == 0);
        let mut unused = unused.map(|(instruction, _)| &instruction.op).enumerate();
        counts[point as usize] >= MIN_SAMPLES_TO_PRUNE
            && unused.any(|(index, op)| index + 1 >= MIN_PRUNED_LENGTH || matches!(op, Op::Call { .. }))
    }

    /// Whether an instruction is likely to be in the fast body.
    pub(crate) fn keeps(&self, point: Point) -> bool {
        self.usage
            .as_ref()
            .is_none_or(|usage| usage.counts[0] < MIN_SAMPLES_TO_PRUNE || usage.counts[point as usize] > 0)
    }
}

/// Finds the cold functions, among those that the profile knows.
pub(super) fn rank(functions: &mut [Function]) {
    let mut usages: Vec<&mut Usage> = functions.iter_mut().filter_map(|function| function.usage.as_mut()).collect();
    usages.sort_by_cached_key(|usage| usage.total());
    let total = usages.iter().fold(0u64, |total, usage| total.saturating_add(usage.total()));
    let mut below = 0u64;
    for usage in usages {
        below = below.saturating_add(usage.total());
        (usage.program_total, usage.is_cold) = (total, below <= total / COLD_SHARE);
    }
}
