//! Files, children, streams, signals, the terminal and the machine. Paths, arguments and contents are bytes.
//!
//! These files are portable. What the standard library cannot do portably is in `os`, one folder for each kind of system.

pub mod child;
pub mod entries;
pub mod environment;
pub mod files;
pub mod machine;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;
pub mod signals;
pub mod streams;
pub mod terminal;
pub mod watch;

pub use os::{is_out_of_descriptors, raise_descriptor_limit, share_port};
