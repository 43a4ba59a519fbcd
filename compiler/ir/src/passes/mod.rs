//! The passes over a fast body, in their order.

mod dead;
mod fold;
pub(crate) mod frame;
mod hoist;
mod phis;
mod reuse;
mod version;

use crate::Program;
use crate::ssa::{self, Body, Value};

type Pass = fn(&mut Body, &Program);

const PASSES: [(&str, Pass); 9] = [
    ("build", |_, _| {}),
    ("phis", phis::run),
    ("reuse", reuse::run),
    ("hoist", hoist::run),
    ("reuse", reuse::run),
    ("dead", dead::run),
    ("version", version::run),
    ("dead", dead::run),
    ("frame", frame::run),
];

pub(crate) fn optimise(body: &mut Body, program: &Program) {
    for (name, pass) in PASSES {
        pass(body, program);
        if crate::verifies() {
            ssa::verify(body).unwrap_or_else(|fault| panic!("after the pass `{name}`, {fault}"));
        }
    }
}

/// Values that a pass has found to be the same as others.
struct Replacements(Vec<Value>);

impl Replacements {
    fn new(body: &Body) -> Self {
        Replacements((0..body.nodes.len() as u32).map(Value).collect())
    }

    fn set(&mut self, old: Value, new: Value) {
        self.0[old.index()] = new;
    }

    fn get(&self, mut value: Value) -> Value {
        while let Some(&next) = self.0.get(value.index()).filter(|&&next| next != value) {
            value = next;
        }
        value
    }

    /// Removes the replaced nodes, and redirects their uses.
    fn apply(self, body: &mut Body) {
        body.blocks.iter_mut().for_each(|block| block.nodes.retain(|&value| self.get(value) == value));
        body.map_values(|value| self.get(value));
    }
}
