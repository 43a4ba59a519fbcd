//! A gradual type checker for Luau, and the resolution of annotations that it shares with the optimiser.
//!
//! A false alarm is worse than a miss, so whatever is not modelled is `any`. That includes code nested more than
//! [`MAX_NESTING`] deep and types that take too many steps, which bounds both the stack and the time for any source.

mod annotations;
mod check;
mod library;
mod messages;
mod model;
mod program;
mod resolve;

use std::collections::BTreeMap;

use luauc_syntax::{Chunk, Mode, Span};

pub use annotations::{Annotations, Declared};
pub use model::BasicTypes;
pub use program::check;

/// How deep blocks, expressions and types may nest, counted together, and still be checked.
pub const MAX_NESTING: u32 = 250;

/// Enough stack to check any program.
pub const STACK_BYTES: usize = if cfg!(debug_assertions) { 4 << 20 } else { 1 << 20 };

#[derive(Clone, Copy)]
pub struct Module<'a> {
    pub chunk: &'a Chunk,
    /// The index of the module that each constant path given to `require` leads to. A host's modules need no entry.
    pub requires: &'a BTreeMap<Vec<u8>, usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub mode: Mode,
    /// Names beyond the standard library's. They are `any`.
    pub globals: Vec<Vec<u8>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError {
    pub span: Span,
    pub message: String,
}
