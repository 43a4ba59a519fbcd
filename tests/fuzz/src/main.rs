//! The `fuzz` command.

use anyhow::Result;
use clap::Parser;
use luauc_fuzz::{CASE_COUNT, Mode, Tools, Verdict, generate, shrink};
use std::path::{PathBuf, absolute};
use std::process::ExitCode;

/// Compares generated programs, compiled and loaded, with the official VM.
#[derive(Parser)]
struct Arguments {
    /// The path of the compiler
    #[arg(long)]
    luauc: PathBuf,
    /// The path of the official `luau` command, or of the oracle
    #[arg(long)]
    luau: PathBuf,
    /// The seed of the first program
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[arg(long, default_value_t = 10)]
    programs: u64,
    /// The number of cases in each program
    #[arg(long, default_value_t = CASE_COUNT)]
    cases: usize,
    /// The modes to try
    #[arg(long, value_enum, value_delimiter = ',', default_values_t = Mode::ALL)]
    modes: Vec<Mode>,
    /// Where failing programs are saved
    #[arg(long, default_value = "target/fuzz")]
    failures: PathBuf,
    /// Saves failing programs as they are
    #[arg(long)]
    no_shrink: bool,
    /// Passed to `luauc build`
    #[arg(long)]
    target: Option<String>,
    /// The command that runs each executable, such as `qemu-aarch64`
    #[arg(long)]
    runner: Option<String>,
}

fn main() -> Result<ExitCode> {
    let arguments = Arguments::parse();
    let tools = Tools {
        luauc: absolute(arguments.luauc)?,
        luau: absolute(arguments.luau)?,
        target: arguments.target,
        runner: Vec::from_iter(arguments.runner),
    };
    let (mut clean_functions, mut failures) = (0, 0);
    for seed in (arguments.seed..).take(arguments.programs as usize) {
        let program = generate(seed, arguments.cases);
        let (source, report) = match tools.compare(&program.source(), &arguments.modes)? {
            Verdict::Same => {
                clean_functions += program.function_count;
                println!("seed {seed} agrees; {clean_functions} functions so far");
                continue;
            }
            Verdict::Invalid(reason) => (program.source(), format!("the official VM cannot run it: {reason}")),
            Verdict::Differs(difference) if arguments.no_shrink => (program.source(), difference.report),
            Verdict::Differs(difference) => {
                shrink(&tools, &program, difference).map(|(source, difference)| (source, difference.report))?
            }
        };
        let path = arguments.failures.join(format!("{seed}.luau"));
        std::fs::create_dir_all(&arguments.failures)?;
        std::fs::write(&path, source)?;
        println!("seed {seed} FAILS, saved as {}: {report}", path.display());
        failures += 1;
    }
    println!("{clean_functions} functions agree; {failures} of {} programs fail", arguments.programs);
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
