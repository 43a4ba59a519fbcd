//! Sharing out a program among units, which are compiled on their own.

use std::collections::BTreeMap;

use luauc_ir::Program;
use luauc_ir::code::FunctionId;
use luauc_ir::ssa::{Body, Graph};

use crate::machine::Effort;

/// The split does not depend on the machine, so that every build gives the same bytes.
const UNIT_COST: usize = 1500;
/// How many instructions of a generic body cost as much as one node of a fast one.
const GENERIC_DISCOUNT: usize = 6;
const MAX_FULL_EFFORT_COST: usize = 600;

#[derive(Clone, Copy)]
pub(crate) enum Part {
    /// The data of the program, and `main`.
    Description,
    Generic(FunctionId),
    Fast(FunctionId),
}

impl Part {
    fn cost(self, program: &Program) -> usize {
        match self {
            Part::Description => 1,
            Part::Generic(function) => 1 + program.function(function).code.len() / GENERIC_DISCOUNT,
            Part::Fast(function) => 10 + program.fast_body(function).map_or(0, |body| body.placed_nodes().count()),
        }
    }

    fn effort(self, program: &Program) -> Effort {
        let Some(body) =
            self.function().filter(|_| matches!(self, Part::Fast(_))).and_then(|function| program.fast_body(function))
        else {
            return Effort::None;
        };
        if self.cost(program) <= MAX_FULL_EFFORT_COST && has_tight_loop(body) { Effort::Full } else { Effort::Light }
    }

    pub fn function(self) -> Option<FunctionId> {
        if let Part::Generic(function) | Part::Fast(function) = self { Some(function) } else { None }
    }
}

/// Whether some loop neither calls nor allocates.
fn has_tight_loop(body: &Body) -> bool {
    let (graph, mut is_tight) = (Graph::of(body), vec![true; body.loops.len()]);
    for &block in body.order.iter().filter(|&&block| body[block].nodes.iter().any(|&value| body[value].site.is_some()))
    {
        graph.loops_around(block).for_each(|index| is_tight[index] = false);
    }
    is_tight.contains(&true)
}

#[derive(Default)]
pub struct Unit {
    parts: Vec<Part>,
    cost: usize,
}

impl Unit {
    pub fn whole(program: &Program) -> Unit {
        let parts = program.function_ids().flat_map(|function| {
            let fast = program.fast_body(function).map(|_| Part::Fast(function));
            fast.into_iter().chain(program.has_generic_body(function).then_some(Part::Generic(function)))
        });
        Unit { parts: [Part::Description].into_iter().chain(parts).collect(), cost: 0 }
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub(crate) fn effort(&self, program: &Program) -> Effort {
        self.parts.iter().map(|part| part.effort(program)).max().unwrap_or(Effort::None)
    }
}

/// Gives the costliest unit first. The parts of a unit all deserve the same effort.
pub fn partition(program: &Program) -> Vec<Unit> {
    let (mut full, mut open) = (Vec::new(), BTreeMap::<Effort, Unit>::new());
    for part in Unit::whole(program).parts {
        let unit = open.entry(part.effort(program)).or_default();
        unit.parts.push(part);
        unit.cost += part.cost(program);
        if unit.cost >= UNIT_COST {
            full.push(std::mem::take(unit));
        }
    }
    full.extend(open.into_values().filter(|unit| unit.cost > 0));
    full.sort_by_key(|unit| std::cmp::Reverse(unit.cost));
    full
}
