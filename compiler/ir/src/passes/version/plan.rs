//! Decides which accesses of a loop become unchecked, and what has to be checked in their place.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::TightLoop;
use super::keys::{Counter, Key};
use crate::Program;
use crate::code::FieldPlace;
use crate::constants::{FieldId, ShapeId, StringId};
use crate::ssa::{AliasSet, BlockId, Body, Border, Graph, Node, Op, Value};

/// What a loop needs of one table.
#[derive(Clone, Default)]
pub struct Requirements {
    pub shape: Option<ShapeId>,
    /// These are within the array part.
    pub keys: Vec<Key>,
    /// None if the loop never stores to it; otherwise whether a stored value may be an object.
    pub stores_objects: Option<bool>,
}

pub enum Access {
    Element(Key),
    Slot(u8),
}

pub struct Plan {
    pub counter: Option<Counter>,
    /// By the original of each table from outside the loop.
    pub on_entry: IndexMap<Value, Requirements, FxBuildHasher>,
    /// By the access that is first to use a table from inside the loop.
    pub before: FxHashMap<Value, Requirements>,
    pub accesses: FxHashMap<Value, Access>,
}

struct Planner<'a> {
    body: &'a Body,
    graph: &'a Graph,
    tight: &'a TightLoop,
    program: &'a Program,
    shapes: FxHashMap<Value, ShapeId>,
    /// For each table from inside the loop, the access before which it is checked, and its block.
    checks: FxHashMap<Value, (Value, BlockId)>,
    plan: Plan,
}

impl Plan {
    /// None if nothing would be gained, or if the loop may move the elements or the fields of some table.
    pub fn new(body: &Body, graph: &Graph, tight: &TightLoop, program: &Program) -> Option<Plan> {
        let plan = Plan {
            counter: Counter::of(body, tight),
            on_entry: Default::default(),
            before: Default::default(),
            accesses: Default::default(),
        };
        let shapes = guess_shapes(body, tight, program);
        let mut planner = Planner { body, graph, tight, program, shapes, checks: Default::default(), plan };
        let mut changing = FxHashSet::default();
        for &block in &tight.blocks {
            let mut has_changed = body[block].predecessors.iter().any(|from| changing.contains(from));
            for &value in &body[block].nodes {
                let writes = body.effects(value, program).writes;
                let keeps_layouts = matches!(body[value].op, Op::ReplaceField(_) | Op::ReplaceIndex);
                if !planner.consider(value, block, has_changed) && writes.overlaps(AliasSet::TABLES) && !keeps_layouts {
                    return None;
                }
                has_changed |= !writes.is_empty() && writes != AliasSet::RESULTS;
            }
            changing.extend(has_changed.then_some(block));
        }
        (!planner.plan.accesses.is_empty()).then_some(planner.plan)
    }
}

impl Planner<'_> {
    /// Tells whether the node becomes an unchecked access.
    fn consider(&mut self, value: Value, block: BlockId, has_changed: bool) -> bool {
        let node = &self.body[value];
        let access = match node.op {
            // A read that only some iterations make is often one that would be out of bounds in the others.
            Op::GetIndex if !self.graph.dominates(block, self.tight.latch(self.body)) => None,
            Op::GetIndex | Op::SetIndex(Border::Stays) | Op::ReplaceIndex => self.element(value),
            op => field_of(op).and_then(|name| self.slot(value, name, block, has_changed)),
        };
        access.map(|access| self.plan.accesses.insert(value, access)).is_some()
    }

    fn element(&mut self, value: Value) -> Option<Access> {
        let (body, node) = (self.body, &self.body[value]);
        let table = body.original(node.inputs[0]);
        if !self.tight.is_invariant(table) || matches!(node.op, Op::SetIndex(_)) && self.likely_fills(table) {
            return None;
        }
        let key = Key::of(body, self.tight, self.plan.counter, node.inputs[1])?;
        let required = self.plan.on_entry.entry(table).or_default();
        required.note_store(body, value);
        if !required.keys.contains(&key) {
            required.keys.push(key.clone());
        }
        Some(Access::Element(key))
    }

    /// Whether this body made the table empty, and no loop before this one stores to it.
    fn likely_fills(&self, table: Value) -> bool {
        let (body, header) = (self.body, self.tight.original.header);
        let is_in_other_loop =
            |block| self.graph.loops_around(block).next().is_some_and(|index| !self.graph.is_in_loop(header, index));
        let earlier = body.order.iter().take_while(|&&block| block != header);
        let mut in_loops = earlier.filter(|&&block| is_in_other_loop(block)).flat_map(|&block| &body[block].nodes);
        let is_store = |node: &Node| matches!(node.op, Op::SetIndex(_)) && body.original(node.inputs[0]) == table;
        matches!(body[table].op, Op::NewTable { array_size: 0, .. }) && !in_loops.any(|&value| is_store(&body[value]))
    }

    fn slot(&mut self, value: Value, name: StringId, block: BlockId, has_changed: bool) -> Option<Access> {
        let (table, constants) = (self.body.original(self.body[value].inputs[0]), &self.program.constants);
        let shape = *self.shapes.get(&table)?;
        let slot = constants.slot_in(shape, name)?;
        let required = if self.tight.is_invariant(table) {
            self.plan.on_entry.entry(table).or_default()
        } else {
            let earlier = self.checks.get(&table).filter(|&&(_, home)| self.graph.dominates(home, block));
            let check = earlier.copied().or((!has_changed).then_some((value, block)))?;
            self.checks.insert(table, check);
            self.plan.before.entry(check.0).or_default()
        };
        required.shape = Some(shape);
        required.note_store(self.body, value);
        Some(Access::Slot(slot))
    }
}

impl Requirements {
    fn note_store(&mut self, body: &Body, access: Value) {
        if let (false, Some(&stored)) =
            (matches!(body[access].op, Op::GetField(_) | Op::GetIndex), body[access].inputs.last())
        {
            *self.stores_objects.get_or_insert(false) |= body[stored].ty.may_be_object();
        }
    }
}

fn field_of(op: Op) -> Option<StringId> {
    if let Op::GetField(name) | Op::SetField(name) | Op::ReplaceField(name) = op { Some(name) } else { None }
}

/// For each table that the loop accesses more than once, the one shape that flows there, or else the only shape of a
/// constructor that has all those fields.
fn guess_shapes(body: &Body, tight: &TightLoop, program: &Program) -> FxHashMap<Value, ShapeId> {
    let mut accessed: FxHashMap<Value, (Vec<FieldId>, FieldPlace)> = FxHashMap::default();
    for node in tight.blocks.iter().flat_map(|&block| &body[block].nodes).map(|&value| &body[value]) {
        if let Some((name, field)) = field_of(node.op).and_then(|name| Some((name, program.constants.field(name)?))) {
            let place = node.location.map(|at| program.field_guess(body[at], name).place).unwrap_or_default();
            accessed.entry(body.original(node.inputs[0])).or_insert((Vec::new(), place)).0.push(field);
        }
    }
    let only_shape = |fields: &[FieldId]| {
        let shapes = program.constants.places_of(fields[0]).iter().map(|&(id, _)| (id, program.constants.shape(id)));
        let mut fitting = shapes.filter(|(_, shape)| fields.iter().all(|field| shape.fields.contains(field)));
        fitting.next().filter(|_| fitting.next().is_none()).map(|(id, _)| id)
    };
    let repeated = accessed.into_iter().filter(|(_, (fields, _))| fields.len() > 1);
    let guessed = repeated.filter_map(|(table, (fields, place))| match place {
        FieldPlace::Shape(shape) => Some((table, shape)),
        _ => Some((table, only_shape(&fields)?)),
    });
    guessed.collect()
}
