//! The official Luau VM behind the options of the `luau` command: the tests' oracle and the benchmarks' peer.
//!
//! This uses mlua's raw bindings. Its safe layer turns errors into userdata, wraps `require` in a Luau function that
//! shows in tracebacks, and cannot load cyclic modules; a program would see each of these.

#[allow(unsafe_code)]
mod globals;
mod module_path;
#[allow(unsafe_code)]
mod require;
#[allow(unsafe_code)]
mod vm;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

/// Runs a program as the official `luau` command does.
#[derive(Parser)]
struct Options {
    /// The optimisation level of the bytecode
    #[arg(short = 'O', default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=2))]
    level: u8,
    /// Run native code
    #[arg(long)]
    codegen: bool,
    file: PathBuf,
    /// Pass the rest of the line to the program
    #[arg(short = 'a', long, num_args = 0.., allow_hyphen_values = true)]
    program_args: Vec<OsString>,
}

fn main() -> ExitCode {
    let options = Options::parse();
    let settings = vm::Settings { level: options.level, native: options.codegen };
    match vm::run(settings, &options.file, &options.program_args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            // With standard error closed there is nowhere left to complain, and the exit code still tells.
            let _ = io::stderr().write_all(&message);
            ExitCode::FAILURE
        }
    }
}
