//! The passes over a fast body, in their order.

mod bounds;
pub(crate) mod boxes;
mod dead;
mod escape;
mod fold;
pub(crate) mod frame;
mod hoist;
mod phis;
mod reuse;
mod slots;
mod version;

use crate::Program;
use crate::ssa::{self, Body, Value};

pub struct Pass {
    /// Unique: the second run of a pass has a name of its own.
    pub name: &'static str,
    run: fn(&mut Body, &Program),
}

pub const PASSES: &[Pass] = &[
    // It changes nothing, so that the builder's own output is verified and can be printed.
    Pass { name: "build", run: |_, _| {} },
    Pass { name: "phis", run: phis::run },
    Pass { name: "escape", run: escape::run },
    Pass { name: "reuse", run: reuse::run },
    Pass { name: "hoist", run: hoist::run },
    Pass { name: "reuse2", run: reuse::run },
    Pass { name: "bounds", run: bounds::run },
    Pass { name: "dead", run: dead::run },
    Pass { name: "version", run: version::run },
    Pass { name: "boxes", run: boxes::run },
    Pass { name: "dead2", run: dead::run },
    Pass { name: "slots", run: slots::run },
    Pass { name: "frame", run: frame::run },
];

impl Pass {
    pub fn named(name: &str) -> Option<&'static Pass> {
        PASSES.iter().find(|pass| pass.name == name)
    }

    pub(crate) fn apply(&self, body: &mut Body, program: &Program) {
        (self.run)(body, program);
        if crate::verifies() {
            ssa::verify(body).unwrap_or_else(|fault| panic!("after the pass `{}`, {fault}", self.name));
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
