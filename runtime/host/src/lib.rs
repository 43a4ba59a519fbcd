//! Lune's API: files, processes, standard streams, tasks, data formats, dates and regular expressions.
//!
//! Each public module has an `open` that only an extension calls, so it is linked only when a program requires it.
//! Only [`system`] talks to the operating system, and it knows nothing of Lune or Luau.

#![cfg(feature = "api")]

pub mod datetime;
mod format;
pub mod fs;
mod globals;
mod held;
mod library;
pub mod process;
pub mod regex;
mod require;
mod scheduler;
pub mod serde;
pub mod stdio;
mod system;
pub mod task;

pub use globals::open as open_globals;
use luauc_core::{Result, Table};
pub use require::provide;

/// Runs the program as a task, with a `require` that knows `@lune`.
pub fn open(globals: Table) -> Result<()> {
    scheduler::open()?;
    require::open(globals)
}
