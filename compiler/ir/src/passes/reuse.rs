//! Replaces a node with an earlier one that computes, checks or stores the same value.
//!
//! LLVM cannot do this for table accesses, whose slow paths it must take to write anything.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Replacements;
use super::fold::fold;
use crate::ssa::{AliasSet, BlockId, Body, Graph, Op, Value};
use crate::{Program, ValueKinds};

/// The most loads that are remembered along one path, which keeps the pass linear.
const MAX_LOADS: usize = 96;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key(Op, SmallVec<[Value; 4]>);

/// What a load would give, until something that it `reads` is written.
#[derive(Clone, PartialEq)]
struct Load {
    key: Key,
    value: Value,
    reads: AliasSet,
}

pub fn run(body: &mut Body, program: &Program) {
    let graph = Graph::of(body);
    let loop_writes = body.loop_writes(&graph, program);
    let mut pass = Reuse {
        program,
        graph,
        replacements: Replacements::new(body),
        pure: FxHashMap::default(),
        reads: FxHashMap::default(),
    };
    let mut at_ends: Vec<Option<Vec<Load>>> = vec![None; body.blocks.len()];
    for block in body.order.clone() {
        let mut earlier = body[block].predecessors.iter().filter_map(|from| at_ends[from.index()].as_ref());
        let mut loads = earlier.next().cloned().unwrap_or_default();
        earlier.for_each(|others| loads.retain(|load| others.contains(load)));
        if let Some(index) = pass.graph.loops_around(block).next().filter(|&index| body.loops[index].header == block) {
            loads.retain(|load| !load.reads.overlaps(loop_writes[index]));
        }
        for value in body[block].nodes.clone() {
            if let Some(same) = pass.visit(body, value, block, &mut loads) {
                pass.replacements.set(value, same);
            }
        }
        at_ends[block.index()] = Some(loads);
    }
    pass.replacements.apply(body);
}

struct Reuse<'p> {
    program: &'p Program,
    graph: Graph,
    replacements: Replacements,
    pure: FxHashMap<Key, Vec<(Value, BlockId)>>,
    /// The block of each read that can check its result.
    reads: FxHashMap<Value, BlockId>,
}

impl Reuse<'_> {
    fn visit(&mut self, body: &mut Body, value: Value, block: BlockId, loads: &mut Vec<Load>) -> Option<Value> {
        body[value].inputs.iter_mut().for_each(|input| *input = self.replacements.get(*input));
        if let Some(same) = fold(body, value) {
            return Some(same);
        }
        if let Some(read) = self.join_read(body, value, block) {
            return Some(read);
        }
        let (effects, node) = (body.effects(value, self.program), &body[value]);
        if !effects.writes.is_empty() {
            if let Some(op) = replacement(body, value, loads, self.program) {
                body[value].op = op;
            }
            loads.retain(|load| !load.reads.overlaps(effects.writes));
            loads.extend(stored(body, value, self.program));
            return None;
        }
        if node.op == Op::Phi || body.makes_object(value) {
            return None;
        }
        let key = key_of(body, node.op, &node.inputs);
        if effects.reads.is_empty() {
            let same = self.pure.entry(key).or_default();
            // Old entries mostly come from branches that have ended, and so dominate nothing here. Trying only the
            // first and the latest few keeps the pass linear.
            let fits = |&&(earlier, home): &&(Value, BlockId)| {
                self.graph.dominates(home, block) && body[earlier].ty.is_within(node.ty)
            };
            let found = same.iter().rev().take(8).chain(same.first()).find(fits).map(|&(earlier, _)| earlier);
            same.extend(found.is_none().then_some((value, block)));
            return found;
        }
        let Some(load) = loads.iter_mut().find(|load| load.key == key) else {
            loads.drain(..loads.len().saturating_sub(MAX_LOADS));
            loads.push(Load { key, value, reads: effects.reads });
            return None;
        };
        if body[load.value].ty.is_within(node.ty) {
            return Some(load.value);
        }
        if node.exit.is_some() {
            (body[value].op, body[value].inputs) = (Op::Guard, [load.value].into_iter().collect());
            return self.visit(body, value, block, loads);
        }
        None
    }

    /// Leaves a guard to the read that it checks, if that is in the same block. The check then costs nothing more, and
    /// to fail early is harmless.
    fn join_read(&mut self, body: &mut Body, value: Value, block: BlockId) -> Option<Value> {
        let node = &body[value];
        if node.op.is_checked_read() && node.exit.is_some() {
            self.reads.insert(value, block);
        }
        let (ty, &read) = (node.ty, node.inputs.first().filter(|_| node.op == Op::Guard)?);
        (self.reads.get(&read) == Some(&block) && ty.is_within(body[read].ty)).then(|| {
            body[read].ty = ty;
            read
        })
    }
}

fn key_of(body: &Body, op: Op, inputs: &[Value]) -> Key {
    // An unboxed input keeps its `Narrow`, which is all that stops an unchecked access from moving above its bounds
    // check.
    Key(op, inputs.iter().map(|&input| if body[input].ty.is_boxed() { body.original(input) } else { input }).collect())
}

/// The simpler operation for a store to a key whose value has just been seen to be present.
fn replacement(body: &Body, store: Value, loads: &[Load], program: &Program) -> Option<Op> {
    let node = &body[store];
    let (read, replacement) = match node.op {
        Op::SetField(name) if !program.constants.string(name).starts_with(b"__") => {
            (Op::GetField(name), Op::ReplaceField(name))
        }
        Op::SetIndex(_) if !body[node.inputs[1]].ty.is_boxed() => (Op::GetIndex, Op::ReplaceIndex),
        _ => return None,
    };
    let key = key_of(body, read, node.inputs.split_last()?.1);
    let is_present = |load: &Load| load.key == key && !body[load.value].ty.kinds().contains(ValueKinds::NIL);
    (node.exit.is_some() && loads.iter().any(is_present)).then_some(replacement)
}

/// The load that would give what a node has stored.
fn stored(body: &Body, store: Value, program: &Program) -> Option<Load> {
    let node = &body[store];
    let (&value, place) = node.inputs.split_last()?;
    // A table gives what it inherits in place of `nil`, and `__newindex` may store anything.
    let is_kept = node.exit.is_some() && !body[value].ty.kinds().contains(ValueKinds::NIL);
    let op = match node.op {
        Op::SetStatic(slot) => Op::GetStatic(slot),
        Op::SetCell => Op::GetCell,
        Op::SetField(name) | Op::ReplaceField(name) if is_kept => Op::GetField(name),
        Op::SetIndex(_) | Op::ReplaceIndex if is_kept => Op::GetIndex,
        _ => return None,
    };
    Some(Load { key: key_of(body, op, place), value, reads: body.direct_effects(op, place, program).reads })
}
