//! Removes nodes that nothing depends on. One with an exit stays, since it may stand for an error.

use crate::Program;
use crate::ssa::{Body, Op, Value};

pub fn run(body: &mut Body, program: &Program) {
    let is_needed = |&value: &Value| {
        let only_allocates = body.makes_object(value) || body[value].op == Op::Box;
        body[value].exit.is_some() || (!only_allocates && !body.effects(value, program).writes.is_empty())
    };
    let mut pending: Vec<Value> = body
        .placed_nodes()
        .filter(is_needed)
        .chain(body.order.iter().flat_map(|&block| body.end_uses(block)))
        .collect();
    let mut is_live = vec![false; body.nodes.len()];
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut is_live[value.index()], true) {
            pending.extend(body.uses(value).filter(|used| !is_live[used.index()]));
        }
    }
    body.blocks.iter_mut().for_each(|block| block.nodes.retain(|value| is_live[value.index()]));
}
