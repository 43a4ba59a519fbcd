//! The events that end a process.

/// A write to a closed pipe is always an error here.
pub fn survive_closed_pipes() {}
