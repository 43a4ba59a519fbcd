//! The native stack that running and compiling loaded code need.

use super::entry::{HANDLER_DEPTH, MAX_DEPTH};
use crate::Result;
use crate::control::stacks;

/// Makes the stacks of coroutines deep enough for the official number of nested calls.
pub fn reserve_stack() {
    /// The larger record and the evaluator's own variables, with some to spare.
    const FRAME_BYTES: usize = if cfg!(debug_assertions) { 8 << 10 } else { 1024 };
    stacks::reserve((MAX_DEPTH + HANDLER_DEPTH) as usize * FRAME_BYTES);
}

/// Runs `work` with enough stack to parse and compile any text.
pub fn on_empty_stack<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    stacks::with_stack_room(if cfg!(debug_assertions) { 250 << 20 } else { 48 << 20 }, work)
}
