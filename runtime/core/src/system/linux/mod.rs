//! Linux, through the C library.

pub mod diversion;
pub(crate) mod memory;
pub mod signals;
pub(crate) mod stacks;
pub(crate) mod streams;
pub mod terminal;
pub mod time;
