//! Functions that are made at run time, and the frames in which an [`Evaluator`] runs them.
//!
//! Such a function is a closure like any other. Its first captures are its environment and its prototype, a table that
//! holds its instructions and constants, so the collector frees loaded code as it does everything else. Its frame has
//! a site of its own, which says the current line and how many registers are live.

mod activation;
mod closure;
mod entry;
mod stacks;

pub use activation::Activation;
pub use closure::{LoadedFunction, Prototype, Signature, Variable};
pub use stacks::{on_empty_stack, reserve_stack};

use crate::{Result, Value};

/// A set of instructions, and the way to run them.
pub trait Evaluator {
    type Instruction: Copy + 'static;

    /// Runs a function whose first registers hold its parameters, and gives the first of the results that it has made
    /// pending. Errors and yields pass through it, so it must own nothing that needs dropping.
    fn run(activation: Activation<'_, Self::Instruction>) -> Result<Value>;
}
