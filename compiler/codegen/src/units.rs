//! Sharing out a program among units, which are compiled on their own.

use std::collections::BTreeMap;

use luauc_ir::Program;
use luauc_ir::code::FunctionId;
use luauc_ir::profile::Worth;
use luauc_ir::ssa::{Body, Graph};

use crate::machine::Effort;

/// The split does not depend on the machine, so that every build gives the same bytes.
const UNIT_COST: usize = 1500;
/// How many instructions of a generic body cost as much as one node of a fast one.
const GENERIC_DISCOUNT: usize = 6;
const MAX_FULL_EFFORT_COST: usize = 900;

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
        let Part::Fast(function) = self else { return Effort::None };
        if program.function(function).worth() == Worth::QuickBody {
            return Effort::None;
        }
        let body = program.fast_body(function).expect("a unit lists only bodies that exist");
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

fn all_parts(program: &Program) -> impl Iterator<Item = Part> {
    let bodies = program.function_ids().flat_map(|function| {
        let fast = program.fast_body(function).map(|_| Part::Fast(function));
        fast.into_iter().chain(program.has_generic_body(function).then_some(Part::Generic(function)))
    });
    [Part::Description].into_iter().chain(bodies)
}

pub struct Unit {
    pub(crate) parts: Vec<Part>,
    pub(crate) effort: Effort,
    cost: usize,
}

impl Unit {
    /// Names its costliest functions, for a crash while LLVM works on them all.
    pub(crate) fn describe(&self, program: &Program) -> String {
        const NAMED: usize = 3;
        let mut parts = self.parts.clone();
        parts.sort_by_cached_key(|part| std::cmp::Reverse(part.cost(program)));
        let name = |part: &Part| part.function().map_or("the program's data".into(), |own| program.describe(own));
        let others = (parts.len() > NAMED).then(|| format!("{} more", parts.len() - NAMED));
        parts.iter().take(NAMED).map(name).chain(others).collect::<Vec<_>>().join(", ")
    }

    pub fn whole(program: &Program) -> Unit {
        let effort = all_parts(program).map(|part| part.effort(program)).fold(Effort::None, Effort::max);
        Unit { parts: all_parts(program).collect(), effort, cost: 0 }
    }
}

/// Gives the costliest unit first. The parts of a unit all deserve the same effort.
pub fn partition(program: &Program) -> Vec<Unit> {
    let (mut full, mut open) = (Vec::new(), BTreeMap::new());
    for part in all_parts(program) {
        let effort = part.effort(program);
        let unit = open.entry(effort).or_insert_with(|| Unit { parts: Vec::new(), effort, cost: 0 });
        unit.parts.push(part);
        unit.cost += part.cost(program);
        if unit.cost >= UNIT_COST {
            full.extend(open.remove(&effort));
        }
    }
    full.extend(open.into_values());
    full.sort_by_key(|unit| std::cmp::Reverse(unit.cost));
    full
}
