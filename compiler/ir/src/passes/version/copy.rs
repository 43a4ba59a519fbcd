//! Replaces a loop with its two versions, and the checks that choose between them.
//!
//! Both are copies. Each value of the original becomes the phi that joins its two copies, so the code after the loop
//! needs no change.

use rustc_hash::FxHashMap;

use super::TightLoop;
use super::keys::Key;
use super::lanes::Lanes;
use super::plan::{Access, Plan, Requirements};
use crate::code::{Arithmetic, Comparison};
use crate::constants::Constant;
use crate::ssa::{BlockId, Body, End, ExitId, Graph, LocationId, Loop, Node, Op, Range, SiteId, Type, Value};

pub fn apply(body: &mut Body, graph: &Graph, tight: &TightLoop, plan: &Plan, lanes: Option<&Lanes>) {
    let Loop { preheader, header, .. } = tight.original;
    let phis: Vec<Value> = body[header].nodes.iter().copied().take_while(|&value| body[value].op == Op::Phi).collect();
    let firsts: Vec<Value> = phis.iter().map(|&phi| body[phi].inputs[0]).collect();
    let fallback = body.new_block(Vec::new());
    let merged: Vec<Value> = phis.iter().map(|&phi| body.add(Op::Phi, &[], body[phi].ty)).collect();
    body[fallback].nodes.clone_from(&merged);

    let location = body[header].nodes.iter().find_map(|&value| body[value].location);
    let mut copier = Copier {
        body,
        tight,
        phis,
        block: preheader,
        location,
        fallback,
        phi_values: firsts,
        integers: FxHashMap::default(),
        version: Version::default(),
    };
    plan.on_entry.iter().for_each(|(&table, required)| copier.check_on_entry(table, required, plan));
    let wide = lanes.map(|lanes| copier.add_wide_loop(lanes, plan));
    let unchecked = copier.copy_loop(Some(plan));
    (copier.block, copier.phi_values) = (fallback, merged);
    let ordinary = copier.copy_loop(None);

    let index = body.loops.iter().position(|each| each.header == header).expect("the loop is listed");
    let loops = [&unchecked, &ordinary].map(|version| {
        let header = version.starts[&header];
        Loop { header, preheader: body[header].predecessors[0], ..tight.original }
    });
    body.loops.splice(index..=index, wide.into_iter().chain(loops));
    join(body, graph, tight, [unchecked, ordinary]);
}

/// Leads both versions to the code after the loop.
fn join(body: &mut Body, graph: &Graph, tight: &TightLoop, versions: [Version; 2]) {
    let Some((last, after)) = tight.outgoing_edge else { return };
    body[after].predecessors = versions.iter().map(|version| version.starts[&after]).collect();
    let mut phis = Vec::new();
    for &block in tight.blocks.iter().filter(|&&block| graph.dominates(block, last)) {
        for value in std::mem::take(&mut body[block].nodes) {
            let ty = body[value].ty;
            if ty != Type::None {
                let inputs = versions.iter().map(|version| version.values[&value]).collect();
                body[value] = Node { op: Op::Phi, inputs, ty, exit: None, site: None, location: None };
                phis.push(value);
            }
        }
    }
    body[after].nodes.splice(0..0, phis);
}

/// What stands for each part of the original in one copy.
#[derive(Default)]
struct Version {
    values: FxHashMap<Value, Value>,
    exits: FxHashMap<ExitId, ExitId>,
    /// A check splits a block, so that its copy ends in another than it starts in.
    starts: FxHashMap<BlockId, BlockId>,
    ends: FxHashMap<BlockId, BlockId>,
}

impl Version {
    fn value(&self, value: Value) -> Value {
        self.values.get(&value).copied().unwrap_or(value)
    }
}

pub struct Copier<'a> {
    pub body: &'a mut Body,
    pub tight: &'a TightLoop,
    /// Those of the original header.
    phis: Vec<Value>,
    /// The block that new nodes go in, and the location that they are given.
    pub block: BlockId,
    location: Option<LocationId>,
    /// Where a failed test leads: the ordinary version's preheader, unless the wide loop is being made.
    pub fallback: BlockId,
    /// What the phis are at the start of the current iteration.
    pub phi_values: Vec<Value>,
    /// The numbers from outside the loop that have been checked to be integers in a range.
    integers: FxHashMap<(Value, Range), Value>,
    version: Version,
}

impl Copier<'_> {
    pub fn emit(&mut self, op: Op, inputs: &[Value], ty: Type) -> Value {
        let value = self.body.add(op, inputs, ty);
        self.body[value].location = self.location;
        self.body[self.block].nodes.push(value);
        value
    }

    pub fn int(&mut self, value: i64) -> Value {
        self.body.add(Op::Constant(Constant::number(value as f64)), &[], Type::Int(Range::new(value, value)))
    }

    /// Goes on if the test holds, and otherwise to the fallback.
    pub fn require(&mut self, test: Op, inputs: &[Value]) {
        let condition = self.emit(test, inputs, Type::Bool);
        let [holds, fails] = [(); 2].map(|()| self.body.new_block(vec![self.block]));
        self.body[self.block].end = End::Branch(condition, holds, fails);
        self.body[fails].end = End::Jump(self.fallback);
        self.body[self.fallback].predecessors.push(fails);
        for (phi, &value) in self.body[self.fallback].nodes.clone().into_iter().zip(&self.phi_values) {
            self.body[phi].inputs.push(value);
        }
        self.block = holds;
    }

    fn check_on_entry(&mut self, mut table: Value, required: &Requirements, plan: &Plan) {
        if !self.body[table].ty.is_within(Type::TABLE) {
            self.require(Op::Is(Type::TABLE), &[table]);
            table = self.emit(Op::Narrow, &[table], Type::TABLE);
        }
        self.check_table(table, required);
        for key in &required.keys {
            let counter = plan.counter.filter(|_| key.moves());
            let ends =
                counter.map_or(vec![None], |counter| vec![Some(self.body[counter.phi].inputs[0]), Some(counter.limit)]);
            for end in ends {
                let (index, one, range) = (self.key(key, end), self.int(1), key.range());
                let ty = Type::Int(Range::new(range.min - 1, range.max - 1));
                let position = self.emit(Op::Arithmetic(Arithmetic::Sub), &[index, one], ty);
                let size = self.emit(Op::ArraySize, &[table], Type::Int(Range::LENGTH));
                self.require(Op::IsBelow, &[position, size]);
            }
        }
    }

    fn check_table(&mut self, table: Value, required: &Requirements) {
        required.shape.inspect(|&shape| self.require(Op::HasShape(shape), &[table]));
        required.stores_objects.inspect(|&of_objects| self.require(Op::TakesStores { of_objects }, &[table]));
    }

    /// The first use of each key is before the loop, where its parts are checked.
    pub fn key(&mut self, key: &Key, counter: Option<Value>) -> Value {
        match *key {
            Key::Counter(_) => counter.expect("a key that moves has a counter"),
            Key::Constant(value) => self.int(value),
            Key::Invariant(value, range) => self.integer(value, range),
            Key::Binary(operator, ref operands, range) => {
                let inputs = [&operands[0], &operands[1]].map(|operand| self.key(operand, counter));
                self.emit(Op::Arithmetic(operator), &inputs, Type::Int(range))
            }
        }
    }

    fn integer(&mut self, number: Value, range: Range) -> Value {
        if self.body[number].ty.is_within(Type::Int(range)) {
            return number;
        }
        if let Some(&checked) = self.integers.get(&(number, range)) {
            return checked;
        }
        let mut whole = number;
        if self.body[number].ty == Type::Number {
            whole = self.emit(Op::Truncate, &[number], Type::Int(Range::I64));
            let again = self.emit(Op::ToNumber, &[whole], Type::Number);
            self.require(Op::Compare(Comparison::Equal), &[again, number]);
        }
        let [min, max] = [range.min, range.max].map(|bound| self.int(bound));
        self.require(Op::Compare(Comparison::LessEqual), &[min, whole]);
        self.require(Op::Compare(Comparison::LessEqual), &[whole, max]);
        let checked = self.emit(Op::Narrow, &[whole], Type::Int(range));
        self.integers.insert((number, range), checked);
        checked
    }

    /// Makes the current block the preheader of a new copy, which is unchecked if there is a plan.
    fn copy_loop(&mut self, plan: Option<&Plan>) -> Version {
        let (tight, preheader, firsts) = (self.tight, self.block, self.phi_values.clone());
        let originals = || tight.blocks.iter().chain(&tight.dead_ends).copied();
        for block in originals().chain(tight.outgoing_edge.map(|(_, after)| after)) {
            self.version.starts.insert(block, self.body.new_block(Vec::new()));
        }
        self.version.ends.insert(tight.original.preheader, preheader);
        self.body[preheader].end = End::Jump(self.version.starts[&tight.original.header]);
        originals().for_each(|block| self.copy_block(block, plan));

        let version = std::mem::take(&mut self.version);
        for (&phi, first) in self.phis.iter().zip(firsts) {
            let next = version.value(self.body[phi].inputs[1]);
            self.body[version.values[&phi]].inputs = [first, next].into_iter().collect();
        }
        for block in originals() {
            let predecessors = self.body[block].predecessors.iter().map(|from| version.ends[from]).collect();
            self.body[version.starts[&block]].predecessors = predecessors;
        }
        if let Some((last, after)) = tight.outgoing_edge {
            let edge = &mut self.body[version.starts[&after]];
            (edge.predecessors, edge.end) = (vec![version.ends[&last]], End::Jump(after));
        }
        version
    }

    fn copy_block(&mut self, block: BlockId, plan: Option<&Plan>) {
        self.block = self.version.starts[&block];
        for value in self.body[block].nodes.clone() {
            let mut node = self.body[value].clone();
            self.location = node.location;
            node.inputs.iter_mut().for_each(|input| *input = self.version.value(*input));
            node.exit = node.exit.map(|exit| self.copy_exit(exit));
            node.site = node.site.map(|site| self.copy_site(site));
            plan.inspect(|plan| self.make_unchecked(value, &mut node, plan));
            let copy = self.emit(node.op, &[], node.ty);
            self.body[copy] = node;
            self.version.values.insert(value, copy);
        }
        let start = |target| self.version.starts[&target];
        self.body[self.block].end = match self.body[block].end {
            End::Unreachable => End::Unreachable,
            End::Jump(target) => End::Jump(start(target)),
            End::Branch(condition, then, otherwise) => {
                End::Branch(self.version.value(condition), start(then), start(otherwise))
            }
            End::Return(value) => End::Return(self.version.value(value)),
            End::Leave(exit) => End::Leave(self.copy_exit(exit)),
        };
        self.version.ends.insert(block, self.block);
    }

    fn make_unchecked(&mut self, original: Value, node: &mut Node, plan: &Plan) {
        if let Some(required) = plan.before.get(&original) {
            self.phi_values = self.phis.iter().map(|phi| self.version.values[phi]).collect();
            self.check_table(node.inputs[0], required);
        }
        let Some(access) = plan.accesses.get(&original) else { return };
        if let Access::Element(key) = access {
            node.inputs[1] = self.key(key, plan.counter.map(|counter| self.version.value(counter.phi)));
        }
        (node.op, node.exit) = match (access, node.op) {
            (Access::Element(_), Op::GetIndex) => (Op::GetWithin, node.exit),
            (Access::Element(_), _) => (Op::SetWithin, None),
            (&Access::Slot(slot), Op::GetField(name)) => (Op::GetSlot(name, slot), node.exit),
            (&Access::Slot(slot), _) => (Op::SetSlot(slot), None),
        };
    }

    fn copy_exit(&mut self, exit: ExitId) -> ExitId {
        if let Some(&copy) = self.version.exits.get(&exit) {
            return copy;
        }
        let (mut copy, id) = (self.body[exit].clone(), ExitId(self.body.exits.len() as u32));
        copy.values_mut().for_each(|value| *value = self.version.value(*value));
        self.body.exits.push(copy);
        self.version.exits.insert(exit, id);
        id
    }

    fn copy_site(&mut self, site: SiteId) -> SiteId {
        let mut copy = self.body[site].clone();
        copy.values_mut().for_each(|value| *value = self.version.value(*value));
        self.body.sites.push(copy);
        SiteId(self.body.sites.len() as u32 - 1)
    }
}
