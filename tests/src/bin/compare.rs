//! Compares any programs, compiled in every mode, with the official VM: standard output and exit code.

use std::ffi::OsString;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Parser;
use luauc_tests::compiler::{Collector, Compiler, LOADED, Level};
use luauc_tests::official::{Official, Tier};
use luauc_tests::program::{self, Program};
use luauc_tests::reference::Reference;
use luauc_tests::stage;

/// Runs programs on the official VM and compiled, and compares standard output and exit code.
#[derive(Parser)]
struct Options {
    /// Programs, or folders to search for them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// A `luau` command to use instead of the oracle
    #[arg(long, value_name = "PATH")]
    luau: Option<OsString>,
    /// The modes to try
    #[arg(long, value_delimiter = ',', value_parser = MODES, default_values = MODES)]
    modes: Vec<String>,
    /// Leave out programs that fail on the official VM, instead of expecting the same failure
    #[arg(long)]
    skip_failing: bool,
    /// The time limit of one run
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    timeout: u64,
    /// How many programs to work on at once [default: one for each core]
    #[arg(long, short)]
    jobs: Option<NonZeroUsize>,
}

const MODES: [&str; 6] = ["O0", "O2", "loaded", "stress-O0", "stress-O2", "stress-loaded"];

#[derive(Clone, Copy)]
enum Verdict {
    Same,
    Differs,
    Skipped,
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("compare: {error:#}");
        ExitCode::FAILURE
    })
}

fn run() -> Result<ExitCode> {
    let options = Options::parse();
    let official = Official::find(options.luau.as_deref(), Duration::from_secs(options.timeout))?;
    let compiler = Compiler::from_environment()?;
    let mut programs = program::find_all(&options.paths)?;
    let staging = tempfile::tempdir()?;
    stage::stage(&mut programs, staging.path(), NonZeroU32::MIN)?;

    let next = AtomicUsize::new(0);
    let counts: [AtomicUsize; 3] = Default::default();
    let work = || {
        while let Some(program) = programs.get(next.fetch_add(1, Ordering::Relaxed)) {
            let (verdict, notes) = compare(program, &official, &compiler, &options)
                .unwrap_or_else(|error| (Verdict::Differs, vec![format!("{error:#}")]));
            let label = ["same", "DIFFERS", "skipped"][verdict as usize];
            let notes: String =
                notes.iter().flat_map(|note| note.lines()).map(|line| format!("\n    {line}")).collect();
            println!("{label:7} {}{notes}", program.name);
            counts[verdict as usize].fetch_add(1, Ordering::Relaxed);
        }
    };
    let jobs = options.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    thread::scope(|scope| {
        for _ in 0..jobs {
            scope.spawn(work);
        }
    });

    let [same, different, skipped] = counts.map(AtomicUsize::into_inner);
    println!("\n{same} same, {different} different, {skipped} skipped");
    Ok(if different == 0 && same > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn compare(
    program: &Program,
    official: &Official,
    compiler: &Compiler,
    options: &Options,
) -> Result<(Verdict, Vec<String>)> {
    let first = official.run(program, Tier::Default, &[]).context("official VM")?;
    if options.skip_failing && !first.status.success() {
        return Ok((Verdict::Skipped, Vec::new()));
    }
    let mut reference = Reference::new(official, program, &first);
    let mut notes = Vec::new();
    let mut check = |built: &Program, level, name: &str, reference: &mut Reference| {
        let modes = Collector::ALL.map(|collector| (collector, collector.mode_name(name)));
        let modes: Vec<_> = modes.into_iter().filter(|(_, mode)| options.modes.contains(mode)).collect();
        if modes.is_empty() {
            return;
        }
        let executable = match compiler.build(built, level, &[]) {
            Ok(executable) => executable,
            Err(error) => return notes.push(format!("{name}: {error:#}")),
        };
        for (collector, mode) in modes {
            let outcome = executable.run(collector, &[], Duration::from_secs(options.timeout));
            if let Err(error) = outcome.and_then(|outcome| reference.check(&outcome)) {
                notes.push(format!("{mode}: {error:#}"));
            }
        }
    };
    Level::ALL.into_iter().for_each(|level| check(program, level, &format!("{level:?}"), &mut reference));
    if options.modes.iter().any(|mode| mode.ends_with(LOADED))
        && let Some((loader, _folder)) = program.loader()?
    {
        let first = official.run(&loader, Tier::Default, &[]).context("official VM")?;
        check(&loader, Level::O0, LOADED, &mut Reference::new(official, &loader, &first));
    }
    let verdict = if notes.is_empty() { Verdict::Same } else { Verdict::Differs };
    notes.extend(reference.caveat());
    if !first.status.success() {
        let ending = first.ending();
        notes.push(format!("fails on the official VM: {}", ending.lines().take(2).collect::<Vec<_>>().join(", ")));
    }
    Ok((verdict, notes))
}
