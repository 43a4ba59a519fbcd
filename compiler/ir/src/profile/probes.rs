//! Where a function records what it sees. Every probe runs just before the instruction at its point.

use std::collections::BTreeSet;

use luauc_abi::profile::CALLEES;

use crate::code::{Function, Op, Operand, Point, Register, Results, Source};
use crate::constants::Constant;

/// Each list is in the order of the points.
#[derive(Default)]
pub struct Probes {
    /// The starts of the basic blocks, which are counted.
    pub blocks: Vec<Point>,
    /// The points after calls that keep all their results. They count how often there was not just one.
    pub result_counts: Vec<Point>,
    pub values: Vec<ValueProbe>,
    /// With the register that holds the callee.
    pub calls: Vec<(Point, Register)>,
}

#[derive(Clone, Copy)]
pub struct ValueProbe {
    pub point: Point,
    pub register: Register,
    /// What the value is indexed with, if it is.
    pub key: Option<Source>,
}

impl Probes {
    pub(super) fn of(function: &Function) -> Probes {
        let (mut probes, mut blocks) = (Probes::default(), BTreeSet::from([0]));
        for (point, instruction) in (0..).zip(&function.code) {
            let op = &instruction.op;
            blocks.extend(op.jump_target());
            blocks.extend((op.jump_target().is_some() || !op.falls_through()).then_some(point + 1));
            if let Op::Call { callee, certain, results, .. } = *op {
                probes.result_counts.extend(matches!(results, Results::All(_)).then_some(point + 1));
                probes.calls.extend(register_of(callee).filter(|_| certain.is_none()).map(|callee| (point, callee)));
            }
            let indexed = match *op {
                Op::Index { object, key, .. } | Op::SetIndex { object, key, .. } => Some((object, key.source)),
                Op::Method { object, name, .. } => Some((object, Source::Constant(Constant::String(name)))),
                _ => None,
            };
            probes.values.extend(watched(function, point).into_iter().map(|register| {
                let key = indexed.filter(|&(object, _)| register_of(object) == Some(register)).map(|(_, key)| key);
                ValueProbe { point, register, key }
            }));
        }
        probes.blocks = blocks.into_iter().filter(|&point| (point as usize) < function.code.len()).collect();
        probes
    }

    pub fn count_words(&self) -> usize {
        self.blocks.len() + self.result_counts.len()
    }

    pub fn word_count(&self) -> usize {
        self.count_words() + self.values.len() + self.calls.len() * CALLEES
    }
}

pub(super) fn register_of(operand: Operand) -> Option<Register> {
    if let Source::Register(register) = operand.source { Some(register) } else { None }
}

/// The registers whose values choose how the fast body is built. Only a live one is sure to hold a value.
fn watched(function: &Function, point: Point) -> BTreeSet<Register> {
    let op_at = |point: Point| &function.code[point as usize].op;
    let registers = |op: &Op| op.operands().into_iter().filter_map(register_of);
    let mut watched: BTreeSet<Register> = match *op_at(point) {
        Op::Arithmetic { .. }
        | Op::Negate { .. }
        | Op::Length { .. }
        | Op::Compare { .. }
        | Op::Index { .. }
        | Op::Method { .. }
        | Op::Call { .. }
        | Op::Return(_) => registers(op_at(point)).collect(),
        Op::SetIndex { object, key, .. } => [object, key].into_iter().filter_map(register_of).collect(),
        Op::IterStart { base, .. } => [base].into(),
        Op::LoopHead { end, .. } => (point..end).flat_map(|inside| registers(op_at(inside))).collect(),
        _ => BTreeSet::new(),
    };
    match point.checked_sub(1).map(op_at) {
        None => watched.extend(1..=function.parameters.len() as Register),
        Some(&Op::IterNext { base, .. }) => _ = watched.insert(base + 3),
        Some(_) => {}
    }
    watched.retain(|&register| function.live[point as usize].contains(register as usize));
    watched
}
