//! Has neighbouring accesses to a buffer share one bounds check, by widening the first to cover the others.
//!
//! A check that fails too early is harmless: the generic body then makes the accesses one by one.

use rustc_hash::FxHashMap;

use crate::Program;
use crate::ssa::{Body, Op, Value};

pub fn run(body: &mut Body, _: &Program) {
    for block in body.order.clone() {
        // The first test in this block of each base and length.
        let mut tests: FxHashMap<[Value; 2], Value> = FxHashMap::default();
        let mut nodes = std::mem::take(&mut body[block].nodes);
        let mut previous = None;
        nodes.retain(|&value| {
            let Some(test) = previous.replace(value).filter(|&test| is_check_of(body, value, test)) else {
                return true;
            };
            let (Op::Fits { first, end }, &[base, length]) = (body[test].op, &body[test].inputs[..]) else {
                return true;
            };
            let earlier = *tests.entry([base, length]).or_insert(test);
            if let Op::Fits { first: lowest, end: highest } = &mut body[earlier].op {
                (*lowest, *highest) = (first.min(*lowest), end.max(*highest));
            }
            earlier == test
        });
        body[block].nodes = nodes;
    }
}

fn is_check_of(body: &Body, check: Value, test: Value) -> bool {
    body[check].op == Op::Check && body[check].inputs[0] == test
}
