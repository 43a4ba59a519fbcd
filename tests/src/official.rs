//! Runs a program on the official VM: our `oracle` binary, or a real `luau` command.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use crate::process::{self, Outcome};
use crate::program::Program;

#[derive(Clone, Debug)]
pub struct Official {
    pub command: PathBuf,
    limit: Duration,
}

/// How the official VM runs a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    Unoptimised,
    /// What plain `luau FILE` does, and so what a compiled program must match.
    Default,
    Optimised,
    Native,
}

impl Official {
    /// Uses `command`, or else the oracle.
    pub fn find(command: Option<&OsStr>, limit: Duration) -> Result<Self> {
        let command = command.map_or_else(|| process::find_workspace_binary("oracle"), process::find_command)?;
        Ok(Self { command, limit })
    }

    pub fn run(&self, program: &Program, tier: Tier, arguments: &[String]) -> Result<Outcome> {
        let flags: &[&str] = match tier {
            Tier::Unoptimised => &["-O0"],
            Tier::Default => &[],
            Tier::Optimised => &["-O2"],
            Tier::Native => &["-O2", "--codegen"],
        };
        let mut command = program.command(&self.command);
        command.args(flags).arg(program.file_name());
        if !arguments.is_empty() {
            command.arg("-a").args(arguments);
        }
        process::run(&mut command, self.limit)
    }
}
