//! Moves checks and loads that every iteration would repeat to before their loop.
//!
//! A check that fails there leaves for the loop's head, so it is harmless even if the loop would not have reached it.

use crate::Program;
use crate::ssa::{Body, Graph, Op, Value};

pub fn run(body: &mut Body, program: &Program) {
    let graph = Graph::of(body);
    let loop_writes = body.loop_writes(&graph, program);
    let mut homes = vec![None; body.nodes.len()];
    for &block in &body.order {
        body[block].nodes.iter().for_each(|value| homes[value.index()] = Some(block));
    }
    for (index, each) in body.loops.clone().into_iter().enumerate().rev() {
        let latch = body[each.header].predecessors[1];
        let mut blocks: Vec<_> =
            std::iter::successors(Some(latch), |&block| (block != each.header).then(|| graph.dominator(block)))
                .collect();
        blocks.reverse();
        for block in blocks {
            for value in std::mem::take(&mut body[block].nodes) {
                let is_outside = |input: &Value| homes[input.index()].is_none_or(|home| !graph.is_in_loop(home, index));
                let (effects, node) = (body.effects(value, program), &body[value]);
                let is_invariant = !matches!(node.op, Op::Phi | Op::Narrow)
                    && node.site.is_none()
                    && effects.writes.is_empty()
                    && !effects.reads.overlaps(loop_writes[index])
                    && node.inputs.iter().all(is_outside);
                let home = if is_invariant { each.preheader } else { block };
                if is_invariant && node.exit.is_some() {
                    body[value].exit = Some(each.exit);
                }
                homes[value.index()] = Some(home);
                body[home].nodes.push(value);
            }
        }
    }
}
