//! Lays out the frame: which values the collector must find where.
//!
//! An object that is live across a call has a home slot, and is stored there once, as late as possible but outside
//! loops. Slow paths and exits store whatever else they need in the scratch slots after the homes.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Program;
use crate::ssa::{BlockId, Body, Graph, Op, Value};

#[derive(Default)]
pub struct Frame {
    pub home_count: u32,
    pub homes: FxHashMap<Value, u32>,
    /// For each node with a site, the objects that must survive it, as their originals.
    pub roots: FxHashMap<Value, Vec<Value>>,
    /// For each block, the objects to store in their homes before the node at some position, or before its end.
    pub spills: FxHashMap<(BlockId, usize), Vec<Value>>,
    /// If one of these reads gives an [owned box](super::boxes), it must make that shared.
    pub sharing_reads: FxHashSet<Value>,
    /// Where each object is stored.
    places: FxHashMap<Value, Vec<(BlockId, usize)>>,
}

impl Frame {
    /// The home of an object, if it is certain to be there at this position of a block.
    pub fn stored_home(&self, graph: &Graph, value: Value, block: BlockId, position: usize) -> Option<u32> {
        let is_before =
            |&(home, at): &(BlockId, usize)| if home == block { at <= position } else { graph.dominates(home, block) };
        self.places.get(&value)?.iter().rev().any(is_before).then(|| self.homes[&value])
    }
}

pub fn run(body: &mut Body, _: &Program) {
    let mut frame = Frame { roots: find_roots(body), ..Frame::default() };
    assign_homes(body, &mut frame);
    place_spills(body, &mut frame);
    body.frame = frame;
    body.frame.sharing_reads = super::boxes::find_sharing_reads(body);
}

/// Numbers the values that the collector has to know of.
struct Objects {
    values: Vec<Value>,
    numbers: Vec<Option<usize>>,
}

impl Objects {
    fn of(body: &Body) -> Objects {
        let values: Vec<Value> = body
            .placed_nodes()
            .filter(|&value| body[value].ty.may_be_object() && body.original(value) == value)
            .collect();
        let mut numbers = vec![None; body.nodes.len()];
        values.iter().enumerate().for_each(|(number, value)| numbers[value.index()] = Some(number));
        Objects { values, numbers }
    }

    fn add(&self, body: &Body, live: &mut FixedBitSet, used: impl Iterator<Item = Value>) {
        live.extend(
            used.filter(|&value| body[value].ty.may_be_object())
                .filter_map(|value| self.numbers[body.original(value).index()]),
        );
    }
}

fn find_roots(body: &Body) -> FxHashMap<Value, Vec<Value>> {
    let objects = Objects::of(body);
    let mut at_starts = vec![FixedBitSet::new(); body.blocks.len()];
    let mut roots = FxHashMap::default();
    loop {
        let mut has_changed = false;
        for &block in body.order.iter().rev() {
            let mut live = FixedBitSet::with_capacity(objects.values.len());
            for next in body[block].end.successors() {
                live.union_with(&at_starts[next.index()]);
                let edge = body.edge(block, next);
                let phis = body[next].nodes.iter().take_while(|&&value| body[value].op == Op::Phi);
                objects.add(body, &mut live, phis.map(|&phi| body[phi].inputs[edge]));
            }
            objects.add(body, &mut live, body.end_uses(block).into_iter());
            for &value in body[block].nodes.iter().rev() {
                objects.numbers[value.index()].inspect(|&number| live.remove(number));
                let node = &body[value];
                if let Some(site) = node.site {
                    // A new object is filled after it has been allocated. Any other operation keeps its operands
                    // itself.
                    let contents = node.inputs.iter().copied().filter(|_| body.makes_object(value));
                    objects.add(body, &mut live, body[site].values().chain(contents));
                    roots.insert(value, live.ones().map(|number| objects.values[number]).collect());
                }
                if node.op != Op::Phi {
                    objects.add(body, &mut live, body.uses(value));
                }
            }
            has_changed |= live != at_starts[block.index()];
            at_starts[block.index()] = live;
        }
        if !has_changed || body.loops.is_empty() {
            return roots;
        }
    }
}

/// Two objects can share a home unless some call has both as roots.
fn assign_homes(body: &Body, frame: &mut Frame) {
    let calls: Vec<Value> = body.placed_nodes().filter(|&value| body.always_calls(value)).collect();
    let mut crossed: indexmap::IndexMap<Value, Vec<usize>, rustc_hash::FxBuildHasher> = Default::default();
    for (index, call) in calls.iter().enumerate() {
        frame.roots[call].iter().for_each(|&root| crossed.entry(root).or_default().push(index));
    }
    let mut taken = vec![FixedBitSet::new(); calls.len()];
    for (value, calls) in crossed {
        let mut unusable = FixedBitSet::new();
        calls.iter().for_each(|&call| unusable.union_with(&taken[call]));
        let home = unusable.zeroes().next().unwrap_or(unusable.len());
        calls.iter().for_each(|&call| taken[call].grow_and_insert(home));
        frame.homes.insert(value, home as u32);
        frame.home_count = frame.home_count.max(home as u32 + 1);
    }
}

fn place_spills(body: &Body, frame: &mut Frame) {
    let graph = Graph::of(body);
    let definitions: FxHashMap<Value, BlockId> =
        body.order.iter().flat_map(|&block| body[block].nodes.iter().map(move |&value| (value, block))).collect();
    for &block in &body.order {
        for (position, call) in body[block].nodes.iter().enumerate().filter(|&(_, &value)| body.always_calls(value)) {
            for &root in &frame.roots[call] {
                if frame.stored_home(&graph, root, block, position).is_some() {
                    continue;
                }
                let outermost =
                    graph.loops_around(block).take_while(|&index| !graph.is_in_loop(definitions[&root], index)).last();
                let place = outermost
                    .map(|index| body.loops[index].preheader)
                    .map_or((block, position), |preheader| (preheader, body[preheader].nodes.len()));
                frame.spills.entry(place).or_default().push(root);
                frame.places.entry(root).or_default().push(place);
            }
        }
    }
}
