//! The computer that the program runs on.

pub use super::os::machine::{host_name, memory, processors, system_and_architecture, uptime};

/// In bytes.
#[derive(Default)]
pub struct Memory {
    pub total: u64,
    /// What programs could take without swapping.
    pub available: u64,
}

#[derive(Default)]
pub struct Processor {
    pub model: String,
    pub megahertz: f64,
    pub times: Times,
}

/// Milliseconds since the system started.
#[derive(Default)]
pub struct Times {
    pub user: f64,
    pub low_priority: f64,
    pub system: f64,
    pub idle: f64,
    pub interrupts: f64,
}

/// How many this process may use.
pub fn processor_count() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
