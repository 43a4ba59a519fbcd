//! Windows, through its own DLLs.

pub mod diversion;
pub mod machine;
pub(crate) mod memory;
pub mod signals;
pub(crate) mod stacks;
pub(crate) mod streams;
pub mod terminal;
pub mod time;
