//! How much each part of a profiled program ran, and what that is worth.

use rustc_hash::FxHashMap;

use crate::Program;
use crate::code::{Function, FunctionId, Op, Point};
use crate::ssa::{Body, Location, LocationId};

/// What was seen fewer times than this says too little to replace a guess.
pub(super) const MIN_SAMPLES: u64 = 16;
/// A branch must have been passed this often before the side that it never took is left to the generic body.
const MIN_SAMPLES_TO_PRUNE: u64 = 200;
/// A shorter side costs too little to risk an exit for, unless it calls.
const MIN_PRUNED_LENGTH: usize = 6;
/// The cold functions together ran at most one in this many of all instructions.
const COLD_SHARE: u64 = 4000;
/// Likewise for those that are worth no more than quick code generation.
const MINOR_SHARE: u64 = 100;
/// A call is hot if it ran once in the first number of instructions, and cold if less than once in the second.
const CALL_SHARES: [u64; 2] = [3000, 100_000];
/// Beside this many instructions, the cost of the call that runs them does not count.
const LONG_CALL: u64 = 150;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Heat {
    Cold,
    #[default]
    Warm,
    Hot,
}

/// What the compiler should spend on a function.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Worth {
    GenericBody,
    /// A fast body, on which the back end does its least.
    QuickBody,
    #[default]
    FastBody,
}

/// What a profile says of one function, beyond the hints of its operands.
#[derive(Default)]
pub struct Usage {
    /// How often each instruction ran.
    pub(super) counts: Vec<u64>,
    /// The functions that each call mostly reached, the commonest first, and how often.
    pub(super) callees: FxHashMap<Point, Vec<(FunctionId, u64)>>,
    /// For an access to a field, the slot in which it was always found.
    pub slots: FxHashMap<Point, u8>,
    /// The instructions that the whole program ran.
    program_total: u64,
    pub worth: Worth,
}

impl Usage {
    pub(super) fn entries(&self) -> u64 {
        self.counts[0]
    }

    pub(super) fn total(&self) -> u64 {
        self.counts.iter().fold(0, |total, &count| total.saturating_add(count))
    }

    /// Whether inlining the function would gain nothing.
    pub fn has_long_calls(&self) -> bool {
        self.total() / LONG_CALL > self.entries()
    }

    pub fn callees(&self, point: Point) -> impl Iterator<Item = FunctionId> {
        self.callees.get(&point).into_iter().flatten().map(|&(callee, _)| callee)
    }

    /// How often an instruction called a function. One whose callee is not recorded is taken always to call it.
    pub(super) fn calls_of(&self, point: Point, callee: FunctionId) -> u64 {
        let Some(seen) = self.callees.get(&point) else { return self.counts[point as usize] };
        seen.iter().find(|&&(each, _)| each == callee).map_or(0, |&(_, count)| count)
    }

    /// In a copy of the function's code that gets this part of its calls.
    pub fn heat_of_call(&self, point: Point, part: f64) -> Heat {
        let count = (self.counts[point as usize] as f64 * part) as u64;
        match CALL_SHARES.map(|share| count.saturating_mul(share) >= self.program_total) {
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

impl Program {
    /// The part of an inlined function's calls that its copy gets, given the call. It is all, if the profile cannot say.
    pub(crate) fn part_of_calls(&self, body: &Body, call: Option<LocationId>, callee: FunctionId) -> f64 {
        let Some(Location { function, point, caller }) = call.map(|call| body[call]) else { return 1.0 };
        let Some((outer, inner)) = self.function(function).usage.as_ref().zip(self.function(callee).usage.as_ref())
        else {
            return 1.0;
        };
        let own = outer.calls_of(point, callee) as f64 / inner.entries().max(1) as f64;
        own.min(1.0) * self.part_of_calls(body, caller, function)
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

/// What functions are worth, given how many instructions each runs.
pub(super) fn by_share(mut loads: Vec<(u64, FunctionId)>, functions: &[Function]) -> Vec<(FunctionId, Worth)> {
    let total = functions.iter().find_map(|function| function.usage.as_ref()).map_or(0, |usage| usage.program_total);
    let mut below = 0u64;
    loads.sort_unstable();
    let rate = |(load, id): (u64, FunctionId)| {
        below = below.saturating_add(load);
        match [COLD_SHARE, MINOR_SHARE].map(|share| below <= total / share) {
            [true, _] => (id, Worth::GenericBody),
            [_, true] => (id, Worth::QuickBody),
            _ => (id, Worth::FastBody),
        }
    };
    loads.into_iter().map(rate).collect()
}

/// Finds the cold functions, among those that the profile knows.
pub(super) fn rank(functions: &mut [Function]) {
    let known = (0..).map(FunctionId).zip(&*functions);
    let loads = Vec::from_iter(known.filter_map(|(id, function)| Some((function.usage.as_ref()?.total(), id))));
    let total = loads.iter().fold(0u64, |total, &(load, _)| total.saturating_add(load));
    functions.iter_mut().flat_map(|function| &mut function.usage).for_each(|usage| usage.program_total = total);
    for (id, worth) in by_share(loads, functions).into_iter().filter(|&(_, worth)| worth == Worth::GenericBody) {
        functions[id.index()].usage.iter_mut().for_each(|usage| usage.worth = worth);
    }
}
