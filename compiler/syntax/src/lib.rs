//! Luau source bytes to a syntax tree with resolved scopes.

pub mod ast;
