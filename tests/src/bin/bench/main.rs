//! Times programs side by side: compiled, on the official interpreter, as official native code, on LuaJIT and in C.

// Its means and charts need not have the same bits on every machine.
#![allow(clippy::disallowed_methods)]

mod chart;
mod measure;
mod report;

use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::{self, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Parser;
use luauc_tests::compiler::Compiler;
use luauc_tests::official::Official;
use luauc_tests::{process, program, stage};

use crate::measure::{Bench, Peer};
use crate::report::Report;

/// Times programs compiled at -O2 and on other engines, and checks that the outputs agree.
#[derive(Parser)]
struct Options {
    /// Programs, or folders to search for them
    #[arg(default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/bench"))]
    paths: Vec<PathBuf>,
    /// The engines to compare with
    #[arg(long, value_delimiter = ',', default_value = "interpreter,native,luajit,c")]
    peers: Vec<Peer>,
    /// Another luauc to compare with, such as an earlier release
    #[arg(long, value_name = "PATH")]
    baseline: Option<PathBuf>,
    /// Run each program this many times on each engine, and keep the best
    #[arg(long, short = 'n', default_value = "3")]
    runs: NonZeroU32,
    /// A `luau` command to use instead of the oracle
    #[arg(long, value_name = "PATH")]
    luau: Option<OsString>,
    /// How often `bench_support` calls a benchmark within one run
    #[arg(long, default_value = "3")]
    repeats: NonZeroU32,
    /// Only copy the programs that need `bench_support` into this folder, ready to run
    #[arg(long, value_name = "FOLDER")]
    stage: Option<PathBuf>,
    /// Draw the ratios against official native code in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// The time limit of one run
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    timeout: u64,
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("bench: {error:#}");
        ExitCode::FAILURE
    })
}

fn run() -> Result<ExitCode> {
    let mut options = Options::parse();
    let mut programs = program::find_all(&options.paths)?;
    if let Some(folder) = &options.stage {
        stage::stage(&mut programs, &path::absolute(folder)?, options.repeats)?;
        programs.iter().for_each(|program| println!("{}", program.entry.display()));
        return Ok(ExitCode::SUCCESS);
    }
    let staging = tempfile::tempdir()?;
    stage::stage(&mut programs, staging.path(), options.repeats)?;

    if options.luau.is_none() && !option_env!("LUAU_CXXFLAGS").is_some_and(|flags| flags.contains("-DNDEBUG")) {
        eprintln!("this oracle has the VM's assertions on, which flatters luauc; scripts/bench builds one without");
    }
    options.peers.extend(options.baseline.as_ref().map(|_| Peer::Baseline));
    options.peers.sort();
    options.peers.dedup();
    if options.peers.contains(&Peer::Luajit) && which::which("luajit").is_err() {
        eprintln!("luajit is not installed, so it is left out; `scripts/setup --bench` installs it");
        options.peers.retain(|&peer| peer != Peer::Luajit);
    }
    let limit = Duration::from_secs(options.timeout);
    let compiler = Compiler { verifies: false, ..Compiler::from_environment()? };
    let baseline = options.baseline.map(|command| process::find_command(command.as_ref())).transpose()?;
    let bench = Bench {
        baseline: baseline.map(|luauc| Compiler { luauc, ..compiler.clone() }),
        compiler,
        official: Official::find(options.luau.as_deref(), limit)?,
        peers: options.peers,
        runs: options.runs,
        limit,
    };

    let mut report = Report::start(&programs, &bench.peers);
    for program in &programs {
        report.add(program, bench.measure(program));
    }
    if let Some(file) = &options.chart {
        let svg = chart::draw("Speed against official native code", report.ratios(Peer::Native));
        std::fs::write(file, svg).with_context(|| format!("cannot write {}", file.display()))?;
    }
    Ok(report.finish())
}
