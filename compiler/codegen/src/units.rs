//! Sharing out a program among units, which are compiled on their own.

use luauc_ir::Program;
use luauc_ir::code::FunctionId;

/// The split does not depend on the machine, so that every build gives the same bytes.
const UNIT_COST: usize = 1500;
/// How many instructions of a generic body cost as much as one node of a fast one.
const GENERIC_DISCOUNT: usize = 6;

#[derive(Clone, Copy)]
pub(crate) enum Part {
    /// The data of the program, and `main`.
    Description,
    Generic(FunctionId),
    Fast(FunctionId),
}

impl Part {
    pub fn function(self) -> Option<FunctionId> {
        if let Part::Generic(function) | Part::Fast(function) = self { Some(function) } else { None }
    }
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

    pub(crate) fn has_fast_bodies(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::Fast(_)))
    }
}

/// Gives the costliest unit first. Fast bodies get units of their own, since nothing else is optimised.
pub fn partition(program: &Program) -> Vec<Unit> {
    let (mut full, mut fast, mut plain) = (Vec::new(), Unit::default(), Unit::default());
    for part in Unit::whole(program).parts {
        let (unit, cost) = match part {
            Part::Description => (&mut plain, 1),
            Part::Generic(function) => (&mut plain, 1 + program.function(function).code.len() / GENERIC_DISCOUNT),
            Part::Fast(function) => {
                (&mut fast, 10 + program.fast_body(function).map_or(0, |body| body.placed_nodes().count()))
            }
        };
        unit.parts.push(part);
        unit.cost += cost;
        if unit.cost >= UNIT_COST {
            full.push(std::mem::take(unit));
        }
    }
    full.extend([fast, plain].into_iter().filter(|unit| unit.cost > 0));
    full.sort_by_key(|unit| std::cmp::Reverse(unit.cost));
    full
}
