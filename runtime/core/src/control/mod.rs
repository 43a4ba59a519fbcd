//! Control flow beyond plain calls: walking frames, throwing and catching, and coroutines.

pub(crate) mod context;
pub(crate) mod continuation;
pub(crate) mod coroutine;
pub(crate) mod frames;
mod lanes;
pub(crate) mod protect;
pub(crate) mod stacks;
pub(crate) mod switching;
