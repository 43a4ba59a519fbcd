//! Runs Luau programs compiled and on the official VM, and compares what they do.
//!
//! Both sides are separate processes, so this crate knows nothing of the compiler but its command line.

pub mod case;
pub mod compiler;
pub mod official;
pub mod process;
pub mod program;
pub mod reference;
pub mod stage;
