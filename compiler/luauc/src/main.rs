//! The `luauc` command: from source files to an executable.

mod cache;
mod cli;
mod commands;
mod compile;
mod cpu;
mod diagnostic;
mod folders;
mod launch;
mod link;
mod modules;
mod output;
mod progress;
mod remarks;
mod runtime;
mod scratch;
mod source;
mod threads;
mod toolchain;

use std::panic::PanicHookInfo;
use std::process::ExitCode;

use clap::Parser;

use crate::diagnostic::Diagnostic;

/// `EX_SOFTWARE`.
const INTERNAL_ERROR_EXIT: i32 = 70;

fn main() -> ExitCode {
    let command = cli::Cli::parse().command;
    std::panic::set_hook(Box::new(report_panic));
    match threads::with_deep_stack(|| commands::execute(command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            error.print();
            ExitCode::FAILURE
        }
    }
}

fn report_panic(panic: &PanicHookInfo) {
    let cause = panic.payload().downcast_ref::<String>().map(String::as_str);
    let cause = cause.or(panic.payload().downcast_ref::<&str>().copied()).unwrap_or("a check failed");
    let mut report = Diagnostic::internal(cause);
    if let Some(location) = panic.location() {
        report = report.note(format!("at {location}"));
    }
    let backtrace = std::backtrace::Backtrace::capture();
    if backtrace.status() == std::backtrace::BacktraceStatus::Captured {
        report = report.note(backtrace.to_string());
    }
    report.print();
    scratch::remove_all();
    // The usual exit would destroy LLVM's globals under the other threads.
    signal_hook::low_level::exit(INTERNAL_ERROR_EXIT)
}
