//! All that core asks of the operating system. Each system has a folder with these same modules and items:
//!
//! | Module | Gives |
//! |---|---|
//! | `memory` | Zeroed pages, and ways to give them back |
//! | `stacks` | Memory for stacks, and what the system must hear when the running one changes |
//! | `time` | The local time zone |
//! | `streams` | The standard streams, without a buffer |
//! | `signals` | What ends the process from outside, and how |
//! | `diversion` | Signals that a program handles by itself |
//! | `terminal` | Reading keys one by one |

pub mod ending;
#[cfg_attr(target_os = "linux", path = "linux/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;
pub mod output;

#[cfg(windows)]
pub use os::machine;
pub use os::{diversion, signals, terminal, time};
pub(crate) use os::{memory, stacks, streams};

/// The rule of a time zone that is in force at one moment.
pub struct Zone {
    /// Seconds ahead of UTC.
    pub offset: i64,
    pub is_daylight_saving: bool,
    pub abbreviation: Vec<u8>,
}
