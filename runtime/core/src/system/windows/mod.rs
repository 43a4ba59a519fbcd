//! Windows, through its own DLLs.

pub(crate) mod memory;
pub mod signals;
pub(crate) mod stacks;
pub mod terminal;
pub mod time;
