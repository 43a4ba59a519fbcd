//! The computer, as the kernel and the environment describe it.

use std::env;

use luauc_core::system::machine;
pub use luauc_core::system::machine::uptime;

use crate::system::machine::{Memory, Processor, processor_count};

/// As libuv names them.
pub fn system_and_architecture() -> [Vec<u8>; 2] {
    ["Windows_NT".into(), env::consts::ARCH.into()]
}

pub fn host_name() -> Vec<u8> {
    env::var_os("COMPUTERNAME").unwrap_or_default().into_encoded_bytes()
}

pub fn memory() -> Memory {
    let (total, available) = machine::total_and_available_memory();
    Memory { total, available }
}

/// Their speeds and times are zero.
pub fn processors() -> Vec<Processor> {
    let model = env::var("PROCESSOR_IDENTIFIER").unwrap_or_else(|_| "unknown".into());
    (0..processor_count()).map(|_| Processor { model: model.clone(), ..Processor::default() }).collect()
}
