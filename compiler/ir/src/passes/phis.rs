//! Removes phis that can only have one value. The builder makes them at loop heads, before it has seen the loop.

use super::Replacements;
use crate::Program;
use crate::ssa::{Body, Op};

pub fn run(body: &mut Body, _: &Program) {
    let mut replacements = Replacements::new(body);
    let mut phis: Vec<_> = body.placed_nodes().filter(|&value| body[value].op == Op::Phi).collect();
    loop {
        let count = phis.len();
        phis.retain(|&phi| {
            let mut inputs =
                body[phi].inputs.iter().map(|&input| replacements.get(input)).filter(|&input| input != phi);
            let only = inputs.next().filter(|&first| inputs.all(|input| input == first));
            only.map(|only| replacements.set(phi, only)).is_none()
        });
        if phis.len() == count {
            return replacements.apply(body);
        }
    }
}
