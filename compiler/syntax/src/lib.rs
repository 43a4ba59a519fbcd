//! Luau source bytes to a syntax tree with resolved scopes.
//!
//! Executables that use `loadstring` link this crate, so it depends on little and does no I/O.

pub mod ast;
pub mod visit;

mod confusables;
mod constants;
mod decode;
mod error;
mod lexer;
mod literal;
mod mode;
mod parser;
mod skipped_locals;
mod token;

pub use ast::{Chunk, Span};
pub use decode::{DecodeError, decode_source};
pub use error::SyntaxError;
pub use lexer::count_tokens;
pub use mode::Mode;

/// The official limit on nested blocks, expressions and types. The links of one operator, call,
/// index or `elseif` chain count as levels too.
pub const MAX_NESTING: u32 = 1000;

/// The limit on [`Chunk::depth`]. Only chains that start with a parenthesised chain, over and over,
/// come near it. The official VM has no such limit, but overflows its 8 MiB stack near 25,000.
pub const MAX_TREE_DEPTH: u32 = 30_000;

/// Enough stack to parse any text and to free its tree. Ordinary programs need a small part of it.
pub const STACK_BYTES: usize = if cfg!(debug_assertions) { 6 << 20 } else { 2 << 20 };

/// Parses a text as `loadstring` does, up to the first error. Pass a file through
/// [`decode_source`] first.
pub fn parse(source: &[u8]) -> Result<Chunk, SyntaxError> {
    if source.len() >= u32::MAX as usize {
        let start = Span { start: 0, end: 0, first_line: 1, last_line: 1 };
        return Err(SyntaxError::new(start, b"Exceeded allowed source size of 4 GiB"));
    }
    parser::parse_chunk(source).map_err(|error| *error)
}
