//! A differential tester: seeded programs that stress the optimiser, compared with the official VM.

mod compare;
mod generate;
mod grammar;
mod loader;
mod mislead;
mod shrink;

pub use compare::{Difference, Mode, Tools, Verdict};
pub use generate::{Program, generate};
pub use loader::loader_of;
pub use shrink::shrink;

/// Enough cases in a program that starting the tools costs little.
pub const CASE_COUNT: usize = 20;
