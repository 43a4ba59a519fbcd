//! Control flow beyond plain calls: walking frames, throwing and catching, stacks and coroutines.

mod context;
pub(crate) mod continuation;
pub(crate) mod coroutine;
pub(crate) mod frames;
pub(crate) mod protect;
mod segment;
pub(crate) mod sharing;
pub(crate) mod stacks;
pub(crate) mod switching;
