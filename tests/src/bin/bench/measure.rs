//! Measures one program on every engine.

use std::num::NonZeroU32;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use luauc_tests::compiler::{Collector, Compiler, Level};
use luauc_tests::official::{Official, Tier};
use luauc_tests::process::{self, Outcome};
use luauc_tests::program::Program;
use luauc_tests::reference::Reference;
use luauc_tests::stage;
use tempfile::{NamedTempFile, TempPath};

/// LuaJIT takes `bench_support` by its bare name, from however far up it lies.
const LUAJIT_PATH: &str = "./?.lua;../?.lua;../../?.lua;../../../?.lua";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Peer {
    /// The official interpreter at -O2
    Interpreter,
    /// The official code generator at -O2
    Native,
    /// LuaJIT, for programs that are plain Lua
    Luajit,
    /// `cc -O2`, for programs that have a `.c` file of the same name
    C,
    /// The luauc that `--baseline` names
    #[value(skip)]
    Baseline,
}

pub struct Bench {
    pub compiler: Compiler,
    pub baseline: Option<Compiler>,
    pub official: Official,
    pub peers: Vec<Peer>,
    pub runs: NonZeroU32,
    pub limit: Duration,
}

/// The best time and the highest memory use over the runs on one engine.
#[derive(Clone, Copy)]
pub struct Cost {
    pub time: Duration,
    pub peak_bytes: u64,
}

pub struct Measured {
    pub build_time: Duration,
    pub compiled: Cost,
    /// In the order of `Bench::peers`; `None` where the peer cannot run the program.
    pub peers: Vec<Option<Cost>>,
    pub notes: Vec<String>,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Interpreter => "interpreter",
            Self::Native => "native",
            Self::Luajit => "luajit",
            Self::C => "c",
            Self::Baseline => "baseline",
        }
    }

    fn tier(self) -> Option<Tier> {
        match self {
            Self::Interpreter => Some(Tier::Optimised),
            Self::Native => Some(Tier::Native),
            Self::Luajit | Self::C | Self::Baseline => None,
        }
    }
}

impl Bench {
    /// Gives `None` for a program that the official VM cannot run either.
    pub fn measure(&self, program: &Program) -> Result<Option<Measured>> {
        let first_tier = self.peers.iter().find_map(|peer| peer.tier()).unwrap_or(Tier::Native);
        let first = self.official.run(program, first_tier, &[]).context("official VM")?;
        if !first.status.success() {
            return Ok(None);
        }
        let mut reference = Reference::new(&self.official, program, &first);
        let mut first = Some(first);
        let executable = self.compiler.build(program, Level::O2, &[])?;

        let baseline = self.baseline.as_ref().map(|other| other.build(program, Level::O2, &[])).transpose()?;
        let mut compiled = Vec::new();
        let twin = self.build_twin(program)?;
        let mut peers: Vec<_> =
            self.peers.iter().map(|&peer| (peer != Peer::C || twin.is_some()).then(Vec::new)).collect();
        let mut notes = Vec::new();
        // The engines take turns, so that a busy spell of the machine does not fall on one of them alone.
        for _ in 0..self.runs.get() {
            for (peer, slot) in self.peers.iter().zip(&mut peers) {
                let Some(costs) = slot else { continue };
                let outcome = match (peer.tier(), &twin, &baseline) {
                    (.., Some(other)) if *peer == Peer::Baseline => other.run(Collector::Normal, &[], self.limit),
                    (_, Some(twin), _) if *peer == Peer::C => process::run(&mut program.command(twin), self.limit),
                    (Some(tier), ..) => first.take().map_or_else(|| self.official.run(program, tier, &[]), Ok),
                    (None, ..) => process::run(
                        program.command("luajit").arg(program.file_name()).env("LUA_PATH", LUAJIT_PATH),
                        self.limit,
                    ),
                };
                match outcome {
                    Ok(outcome) if outcome.status.success() && reference.check(&outcome).is_ok() => {
                        if peer.tier().is_some() {
                            reference.observe(&outcome);
                        }
                        costs.push(Cost::of(&outcome));
                    }
                    Ok(outcome) if !outcome.status.success() && *peer == Peer::Luajit => *slot = None,
                    _ => {
                        notes.push(format!("{} is left out: it fails or prints something else", peer.name()));
                        *slot = None;
                    }
                }
            }
            let outcome = executable.run(Collector::Normal, &[], self.limit)?;
            reference.check(&outcome)?;
            compiled.push(Cost::of(&outcome));
        }
        notes.extend(reference.caveat());
        let compiled = Cost::over(compiled).context("no runs were made")?;
        let peers = peers.into_iter().map(|costs| costs.and_then(Cost::over)).collect();
        Ok(Some(Measured { build_time: executable.build_time, compiled, peers, notes }))
    }

    /// Compiles the program's twin in C, if it has one and that peer is wanted.
    fn build_twin(&self, program: &Program) -> Result<Option<TempPath>> {
        let source = program.entry.with_extension("c");
        if !self.peers.contains(&Peer::C) || !source.exists() {
            return Ok(None);
        }
        let executable = NamedTempFile::new()?.into_temp_path();
        let outcome =
            process::run(Command::new("cc").arg("-O2").arg(&source).args(["-lm", "-o"]).arg(&executable), self.limit)?;
        ensure!(outcome.status.success(), "cc cannot compile {}", source.display());
        Ok(Some(executable))
    }
}

impl Cost {
    fn of(outcome: &Outcome) -> Self {
        Self { time: stage::reported_time(&outcome.stdout).unwrap_or(outcome.elapsed), peak_bytes: outcome.peak_bytes }
    }

    fn over(runs: Vec<Self>) -> Option<Self> {
        runs.into_iter().reduce(|a, b| Self { time: a.time.min(b.time), peak_bytes: a.peak_bytes.max(b.peak_bytes) })
    }
}
