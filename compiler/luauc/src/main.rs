//! The `luauc` command: from source files to an executable.

mod cache;
mod check;
mod cli;
mod commands;
mod compile;
mod cpu;
mod diagnostic;
mod failure;
mod folders;
mod launch;
mod link;
mod memory;
mod modules;
mod output;
mod profile;
mod progress;
mod remarks;
mod runtime;
mod scratch;
mod source;
mod threads;
mod toolchain;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let command = cli::Cli::parse().command;
    // The runtime wants the process's own stack, and an address space that no other thread has taken from.
    if matches!(command, cli::Command::EvaluateConfig) {
        return modules::config_script::evaluate();
    }
    failure::report_from_now_on();
    match threads::with_deep_stack(|| commands::execute(command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            error.print();
            ExitCode::FAILURE
        }
    }
}
