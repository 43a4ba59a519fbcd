//! Vectorises a loop that only does arithmetic on elements at its counter, such as `y[i] += a * x[i]`.
//!
//! Any value but a number is a NaN, and arithmetic passes a NaN on. So the elements need no check of their types: it is
//! enough that no result is a NaN. The wide loop runs ahead of the unchecked one, which takes over at the first group of
//! iterations that has such a result, and always does the last iteration.

use rustc_hash::{FxHashMap, FxHashSet};

use super::TightLoop;
use super::copy::Copier;
use super::keys::{Counter, Key};
use super::plan::{Access, Plan};
use crate::code::{Arithmetic, Comparison};
use crate::ssa::{AliasSet, Body, End, LANES, Loop, MathFn, Op, Range, Type, Value};
use crate::{Program, ValueKinds};

/// The most pairs of tables that are checked to be different.
const MAX_PAIRS: usize = 8;

/// What the wide loop does of each iteration.
pub struct Lanes {
    counter: Counter,
    /// The reads and the arithmetic, in order.
    work: Vec<Value>,
    stores: Vec<Value>,
    /// Tables that must not be the same, or one iteration could depend on another.
    distinct: Vec<[Value; 2]>,
}

impl Lanes {
    pub fn of(body: &Body, tight: &TightLoop, plan: &Plan, program: &Program) -> Option<Lanes> {
        let counter = plan.counter.filter(|counter| counter.step == Range::new(1, 1))?;
        body[counter.phi].ty.range().filter(|range| range.max - range.min >= LANES)?;
        let &[header, latch] = &tight.blocks[..] else { return None };
        let nodes = || body[header].nodes.iter().chain(&body[latch].nodes).copied();
        let is_access = |value| matches!(plan.accesses.get(&value), Some(Access::Element(key)) if key.keeps_pace());
        let is_store = |value: Value| is_access(value) && body[value].op != Op::GetIndex;
        let stores: Vec<Value> = nodes().filter(|&value| is_store(value)).collect();

        let (mut needed, mut pending) =
            (FxHashSet::default(), Vec::from_iter(stores.iter().map(|&store| body[store].inputs[2])));
        while let Some(value) = pending.pop() {
            if tight.is_invariant(value) || is_access(value) {
                body[value].ty.kinds().contains(ValueKinds::NUMBER).then_some(())?;
                needed.insert(value);
            } else if needed.insert(value) {
                (keeps_number(body, value) || passes_nan_on(body, value)).then_some(())?;
                pending.extend(&body[value].inputs);
            }
        }
        // Whatever is left out must be the loop's own counting, which neither fails nor is carried to another iteration.
        let is_left_out = |&value: &Value| !needed.contains(&value) && !is_store(value) && value != counter.phi;
        let is_idle = |value: Value| {
            let node = &body[value];
            node.exit.is_none() && node.op != Op::Phi && body.effects(value, program).writes == AliasSet::NONE
        };
        let reads_after_store =
            nodes().skip_while(|&value| !is_store(value)).any(|value| body[value].op == Op::GetIndex);
        if stores.is_empty() || reads_after_store || !nodes().filter(is_left_out).all(is_idle) {
            return None;
        }

        let mut distinct = Vec::new();
        for (store, other) in
            stores.iter().flat_map(|&store| nodes().filter(|&it| is_access(it)).map(move |it| (store, it)))
        {
            let tables = [store, other].map(|access| body.original(body[access].inputs[0]));
            if key_of(plan, store) != key_of(plan, other) && !distinct.contains(&tables) {
                (tables[0] != tables[1] && distinct.len() < MAX_PAIRS).then_some(())?;
                distinct.push(tables);
            }
        }
        Some(Lanes { counter, work: nodes().filter(|value| needed.contains(value)).collect(), stores, distinct })
    }
}

fn key_of(plan: &Plan, access: Value) -> &Key {
    let Access::Element(key) = &plan.accesses[&access] else { unreachable!("the wide loop has only elements") };
    key
}

/// Whether the node only changes how a number is held or typed.
fn keeps_number(body: &Body, value: Value) -> bool {
    let (node, is_number) = (&body[value], |ty: Type| ty == Type::Number || ty == Type::Boxed(ValueKinds::NUMBER));
    matches!(node.op, Op::Guard | Op::Box | Op::Unbox) && is_number(node.ty)
}

fn passes_nan_on(body: &Body, value: Value) -> bool {
    let is_plain = match body[value].op {
        Op::Arithmetic(operator) => !matches!(operator, Arithmetic::Pow | Arithmetic::Mod | Arithmetic::FloorDiv),
        op => matches!(op, Op::Negate | Op::Math(MathFn::Abs | MathFn::Sqrt)),
    };
    is_plain && body[value].ty == Type::Number
}

impl Copier<'_> {
    /// Adds the wide loop after the current block, and moves the counter on to where it has stopped.
    pub(super) fn add_wide_loop(&mut self, lanes: &Lanes, plan: &Plan) -> Loop {
        let (Counter { phi, limit, .. }, first) = (lanes.counter, self.phi_values[0]);
        let ty = self.body[phi].ty;
        let (done, reached) = (self.body.new_block(Vec::new()), self.body.add(Op::Phi, &[], ty));
        self.body[done].nodes.push(reached);
        let fallback = std::mem::replace(&mut self.fallback, done);
        for tables in &lanes.distinct {
            let is_same = self.emit(Op::IsSame, tables, Type::Bool);
            self.require(Op::Not, &[is_same]);
        }
        let mut wide = FxHashMap::default();
        let operands = lanes.work.iter().filter(|&&value| self.body[value].op != Op::GetIndex);
        let operands = operands.flat_map(|&value| self.body[value].inputs.clone());
        for value in Vec::from_iter(operands.chain(lanes.stores.iter().map(|&store| self.body[store].inputs[2]))) {
            if self.tight.is_invariant(value) {
                wide.insert(value, self.emit(Op::Splat, &[value], Type::Lanes));
            }
        }

        let (preheader, header) = (self.block, self.body.new_block(vec![self.block]));
        (self.body[preheader].end, self.block) = (End::Jump(header), header);
        let (counter, width) = (self.emit(Op::Phi, &[first], ty), self.int(LANES));
        let range = ty.range().expect("a counter is an integer");
        let beyond = Type::Int(Range::new(range.min + LANES, range.max + LANES));
        let next = self.emit(Op::Arithmetic(Arithmetic::Add), &[counter, width], beyond);
        self.phi_values = vec![counter];
        self.require(Op::Compare(Comparison::LessEqual), &[next, limit]);
        for &value in &lanes.work {
            let node = self.body[value].clone();
            let result = if node.op == Op::GetIndex {
                let index = self.key(key_of(plan, value), Some(counter));
                self.emit(Op::GetLanes, &[node.inputs[0], index], Type::Lanes)
            } else if keeps_number(self.body, value) {
                wide[&node.inputs[0]]
            } else {
                self.emit(node.op, &Vec::from_iter(node.inputs.iter().map(|input| wide[input])), Type::Lanes)
            };
            wide.insert(value, result);
        }
        let results: Vec<Value> = lanes.stores.iter().map(|&store| wide[&self.body[store].inputs[2]]).collect();
        results.iter().for_each(|&result| self.require(Op::HasNoNan, &[result]));
        for (&store, result) in lanes.stores.iter().zip(results) {
            let index = self.key(key_of(plan, store), Some(counter));
            self.emit(Op::SetLanes, &[self.body[store].inputs[0], index, result], Type::None);
        }
        let next = self.emit(Op::Narrow, &[next], ty);
        self.body[counter].inputs.push(next);
        self.body[header].predecessors.push(self.block);
        self.body[self.block].end = End::Jump(header);

        (self.block, self.fallback, self.phi_values) = (done, fallback, vec![reached]);
        Loop { preheader, header, ..self.tight.original }
    }
}
