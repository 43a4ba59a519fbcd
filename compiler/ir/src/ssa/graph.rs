//! The shape of a body's control flow: the order of its blocks, dominators and loops.

use super::{BlockId, Body, ENTRY, Op};

impl Body {
    /// Sets `order`, and drops what only unreachable blocks contribute.
    pub(crate) fn find_reachable(&mut self) {
        let mut is_reached = vec![false; self.blocks.len()];
        let (mut stack, mut order) = (vec![(ENTRY, self[ENTRY].end.successors())], Vec::new());
        is_reached[ENTRY.index()] = true;
        while let Some((block, successors)) = stack.last_mut() {
            match successors.pop() {
                Some(next) if std::mem::replace(&mut is_reached[next.index()], true) => {}
                Some(next) => stack.push((next, self[next].end.successors())),
                None => {
                    order.push(*block);
                    stack.pop();
                }
            }
        }
        order.reverse();
        for &block in &order {
            let arrives = |from: &BlockId| is_reached[from.index()] && self[*from].end.successors().contains(&block);
            let kept: Vec<bool> = self[block].predecessors.iter().map(arrives).collect();
            let mut keeps = kept.iter();
            self[block].predecessors.retain(|_| keeps.next() == Some(&true));
            for &value in &self.blocks[block.index()].nodes {
                let (node, mut keeps) = (&mut self.nodes[value.index()], kept.iter());
                if node.op == Op::Phi {
                    node.inputs.retain(|_| keeps.next() == Some(&true));
                }
            }
        }
        self.order = order;
        self.loops
            .retain(|each| is_reached[each.header.index()] && self.blocks[each.header.index()].predecessors.len() > 1);
    }
}

pub struct Graph {
    /// For each block, its nearest dominator. The entry has itself.
    dominators: Vec<BlockId>,
    /// For each block, the span of numbers that it and the blocks it dominates have in a walk of the dominator tree.
    spans: Vec<(u32, u32)>,
    /// For each block, its innermost loop.
    block_loops: Vec<Option<usize>>,
    outer_loops: Vec<Option<usize>>,
}

impl Graph {
    pub fn of(body: &Body) -> Graph {
        let dominators = dominators(body);
        let mut sizes = vec![1; body.blocks.len()];
        body.order[1..].iter().rev().for_each(|block| sizes[dominators[block.index()].index()] += sizes[block.index()]);
        let mut spans = vec![(0, 1); body.blocks.len()];
        for block in &body.order[1..] {
            let free = &mut spans[dominators[block.index()].index()].1;
            let start = std::mem::replace(free, *free + sizes[block.index()]);
            spans[block.index()] = (start, start + 1);
        }
        let (mut block_loops, mut outer_loops) = (vec![None; body.blocks.len()], Vec::new());
        for (index, each) in body.loops.iter().enumerate() {
            outer_loops.push(block_loops[each.header.index()].replace(index));
            let mut pending = body[each.header].predecessors[1..].to_vec();
            while let Some(block) = pending.pop() {
                if block_loops[block.index()].replace(index) != Some(index) {
                    pending.extend(&body[block].predecessors);
                }
            }
        }
        Graph { dominators, spans, block_loops, outer_loops }
    }

    pub fn dominator(&self, block: BlockId) -> BlockId {
        self.dominators[block.index()]
    }

    pub fn dominates(&self, above: BlockId, block: BlockId) -> bool {
        let (start, end) = self.spans[above.index()];
        (start..end).contains(&self.spans[block.index()].0)
    }

    /// The positions in `Body::loops` of the loops that hold a block, innermost first.
    pub fn loops_around(&self, block: BlockId) -> impl Iterator<Item = usize> {
        std::iter::successors(self.block_loops[block.index()], |&inner| self.outer_loops[inner])
    }

    pub fn is_in_loop(&self, block: BlockId, index: usize) -> bool {
        self.loops_around(block).any(|around| around == index)
    }
}

/// One pass is enough, since the only edges that go backwards in the order lead to a dominator.
fn dominators(body: &Body) -> Vec<BlockId> {
    let mut positions = vec![0; body.blocks.len()];
    body.order.iter().enumerate().for_each(|(position, block)| positions[block.index()] = position);
    let mut dominators = vec![ENTRY; body.blocks.len()];
    for &block in &body.order[1..] {
        let earlier =
            body[block].predecessors.iter().copied().filter(|from| positions[from.index()] < positions[block.index()]);
        let common = earlier.reduce(|mut a, mut b| {
            while a != b {
                let later = if positions[a.index()] > positions[b.index()] { &mut a } else { &mut b };
                *later = dominators[later.index()];
            }
            a
        });
        dominators[block.index()] = common.expect("a reachable block has an earlier predecessor");
    }
    dominators
}
