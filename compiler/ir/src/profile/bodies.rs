//! How much each fast body of a profiled program will run, once calls have been inlined.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::heat;
use crate::Program;
use crate::code::{FunctionId, Point};
use crate::ssa::{Body, Location, LocationId};

/// An instruction of a function, wherever that is inlined.
type Place = (FunctionId, Point);

/// Each call that a body has inlined, with the callee.
fn inlined_calls(body: &Body) -> FxHashSet<(Location, FunctionId)> {
    body.locations.iter().filter_map(|inner| Some((body[inner.caller?], inner.function))).collect()
}

/// For each function, how many of its calls are inlined in every body that makes them.
fn absorbed_calls(program: &Program) -> Vec<u64> {
    let mut inlined: FxHashMap<Place, FxHashSet<FunctionId>> = FxHashMap::default();
    let bodies = program.fast_bodies.iter().flatten().map(|body| (body, inlined_calls(body))).collect::<Vec<_>>();
    for &(call, callee) in bodies.iter().flat_map(|(_, calls)| calls) {
        inlined.entry((call.function, call.point)).or_default().insert(callee);
    }
    for (body, calls) in &bodies {
        let made = body.placed_nodes().filter(|&value| body.may_run_code(value));
        for call in made.filter_map(|value| body[value].location).map(|location| body[location]) {
            if let Some(callees) = inlined.get_mut(&(call.function, call.point)) {
                callees.retain(|&callee| calls.contains(&(call, callee)));
            }
        }
    }
    let mut absorbed = vec![0u64; program.functions.len()];
    for ((caller, point), callees) in inlined {
        let Some(usage) = &program.function(caller).usage else { continue };
        for callee in callees {
            absorbed[callee.index()] = absorbed[callee.index()].saturating_add(usage.calls_of(point, callee));
        }
    }
    absorbed
}

/// How many instructions a function's own body will run, those of inlined code included. None if the profile cannot say.
fn load(program: &Program, id: FunctionId, absorbed: u64) -> Option<u64> {
    let (body, own) = (program.fast_body(id)?, program.function(id).usage.as_ref()?);
    let copies: BTreeSet<_> = body.locations.iter().filter_map(|at| Some((at.caller?.index(), at.function))).collect();
    let mut total = own.total() as f64;
    for (call, callee) in copies {
        let part = program.part_of_calls(body, Some(LocationId(call as u32)), callee);
        total += part * program.function(callee).usage.as_ref()?.total() as f64;
    }
    Some((total * (1.0 - absorbed as f64 / own.entries().max(1) as f64)) as u64)
}

/// Decides anew what each function that has a fast body is worth.
pub(crate) fn rank(program: &mut Program) {
    let absorbed = absorbed_calls(program);
    let loads = program.function_ids().filter_map(|id| Some((load(program, id, absorbed[id.index()])?, id)));
    for (id, worth) in heat::by_share(loads.collect(), &program.functions) {
        program.functions[id.index()].usage.iter_mut().for_each(|usage| usage.worth = worth);
    }
}
