//! Gives a tight loop a second, unchecked version, in which accesses to tables check neither bounds nor shapes.
//!
//! The unchecked version is entered if the arrays hold every index that the loop can reach. It checks the shape of each
//! record once, before the iteration has changed anything. When either fails, the ordinary version runs from the start
//! of that iteration, so a wrong guess costs no exit.

mod copy;
mod keys;
mod lanes;
mod plan;

use rustc_hash::FxHashSet;

use self::lanes::Lanes;
use self::plan::Plan;
use crate::ssa::{BlockId, Body, Graph, Loop, Value};
use crate::{OptLevel, Program};

/// The most nodes in a loop that is copied, and in all such loops of a function.
const MAX_LOOP_SIZE: usize = 160;
const MAX_GROWTH: usize = 640;

/// An innermost loop that neither calls nor allocates, and has at most one edge to the code after it.
struct TightLoop {
    original: Loop,
    /// Each comes after its dominators.
    blocks: Vec<BlockId>,
    /// The blocks outside the loop that it leads to, and that end the fast body.
    dead_ends: Vec<BlockId>,
    /// The edge to the code after the loop.
    outgoing_edge: Option<(BlockId, BlockId)>,
    values: FxHashSet<Value>,
}

pub fn run(body: &mut Body, program: &Program) {
    if program.options.level < OptLevel::O2 || body.loops.is_empty() {
        return;
    }
    let graph = Graph::of(body);
    let (mut chosen, mut growth) = (Vec::new(), 0);
    for tight in tight_loops(body, &graph) {
        let fits = tight.values.len() <= MAX_LOOP_SIZE.min(MAX_GROWTH - growth);
        if let Some(plan) = fits.then(|| Plan::new(body, &graph, &tight, program)).flatten() {
            growth += tight.values.len();
            let lanes = Lanes::of(body, &tight, &plan, program);
            chosen.push((tight, plan, lanes));
        }
    }
    chosen.iter().for_each(|(tight, plan, lanes)| copy::apply(body, &graph, tight, plan, lanes.as_ref()));
    body.find_reachable();
}

fn tight_loops(body: &Body, graph: &Graph) -> Vec<TightLoop> {
    let (mut members, mut is_innermost) = (vec![Vec::new(); body.loops.len()], vec![true; body.loops.len()]);
    for &block in &body.order {
        let mut around = graph.loops_around(block);
        around.next().inspect(|&index| members[index].push(block));
        around.for_each(|index| is_innermost[index] = false);
    }
    let innermost = members.into_iter().enumerate().filter(|&(index, _)| is_innermost[index]);
    innermost.filter_map(|(index, blocks)| TightLoop::new(body, graph, index, blocks)).collect()
}

impl TightLoop {
    fn new(body: &Body, graph: &Graph, index: usize, blocks: Vec<BlockId>) -> Option<TightLoop> {
        let nodes_of = |&block: &BlockId| body[block].nodes.iter().copied();
        if blocks.iter().flat_map(nodes_of).any(|value| body[value].site.is_some()) {
            return None;
        }
        let edges = blocks.iter().flat_map(|&from| body[from].end.successors().into_iter().map(move |to| (from, to)));
        let leaving: Vec<_> = edges.filter(|&(_, to)| !graph.is_in_loop(to, index)).collect();
        let is_dead_end = |to: BlockId| leaving.len() > 1 && body[to].end.successors().is_empty();
        let (dead_ends, outgoing): (Vec<_>, Vec<_>) = leaving.iter().partition(|&&(_, to)| is_dead_end(to));
        let dead_ends: Vec<BlockId> = dead_ends.into_iter().map(|(_, to)| to).collect();
        let values = blocks.iter().chain(&dead_ends).flat_map(nodes_of).collect();
        let outgoing_edge = outgoing.first().copied();
        (outgoing.len() <= 1).then_some(TightLoop {
            original: body.loops[index],
            blocks,
            dead_ends,
            outgoing_edge,
            values,
        })
    }

    fn is_invariant(&self, value: Value) -> bool {
        !self.values.contains(&value)
    }

    fn latch(&self, body: &Body) -> BlockId {
        body[self.original.header].predecessors[1]
    }
}
