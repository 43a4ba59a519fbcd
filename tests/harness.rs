//! The differential harness: one test for each case in each mode, named like `language/varargs::stress-O2`.

use std::env;
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use libtest_mimic::{Arguments, Failed, Trial};
use luauc_fuzz::{CASE_COUNT, Mode, Tools, Verdict, generate};
use luauc_tests::case::Case;
use luauc_tests::compiler::{Collector, Compiler, Executable, LOADED, Level};
use luauc_tests::official::{Official, Tier};
use luauc_tests::program::{self, Program};

const DEFAULT_LIMIT_SECONDS: u64 = 60;
const GENERATED_PROGRAMS: u64 = 10;
const GENERATED_PROGRAMS_IN_EMULATOR: u64 = 1;
/// In an emulator, one case in this many runs through `loadstring`.
const LOADED_STEP_IN_EMULATOR: usize = 12;

/// A case at one level. Whichever of its two tests comes first makes the executable for both.
struct Build {
    case: Arc<Case>,
    level: Level,
    executable: OnceLock<Result<Executable>>,
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("cases: {error:#}");
        ExitCode::FAILURE
    })
}

fn run() -> Result<ExitCode> {
    let arguments = Arguments::from_args();
    let limit = Duration::from_secs(match env::var("LUAUC_TEST_TIMEOUT") {
        Ok(seconds) => seconds.parse().context("LUAUC_TEST_TIMEOUT takes a whole number of seconds")?,
        Err(_) => DEFAULT_LIMIT_SECONDS,
    });
    let update = env::var_os("LUAUC_TEST_UPDATE").is_some_and(|value| value == "1");
    let luau = env::var_os("LUAUC_TEST_LUAU").unwrap_or_else(|| env!("CARGO_BIN_EXE_oracle").into());
    let official = Official::find(Some(&luau), limit)?;
    let cases = load_cases()?;

    let with_oracle = cases.iter().filter(|case| !case.directives.skips_oracle);
    let mut trials: Vec<_> = with_oracle.map(|case| oracle_trial(case.clone(), official.clone(), update)).collect();
    // Compiled runs would race with the rewriting of the files that they read.
    if !update {
        let builds = Level::ALL.iter().flat_map(|&level| cases.iter().map(move |case| (case.clone(), level)));
        let builds: Vec<_> =
            builds.map(|(case, level)| Arc::new(Build { case, level, executable: OnceLock::new() })).collect();
        // The two tests of a build are far apart, so that no thread sits waiting for another's compiler.
        for collector in Collector::ALL {
            trials.extend(builds.iter().map(|build| compiled_trial(build.clone(), collector, limit)));
        }
        let is_emulated = env::var_os("LUAUC_TEST_RUNNER").is_some_and(|runner| !runner.is_empty());
        let with_oracle = cases.iter().filter(|case| !case.directives.skips_oracle);
        for case in with_oracle.step_by(if is_emulated { LOADED_STEP_IN_EMULATOR } else { 1 }) {
            trials.extend(loaded_trial(case.clone(), official.clone(), limit)?);
        }
        let count = if is_emulated { GENERATED_PROGRAMS_IN_EMULATOR } else { GENERATED_PROGRAMS };
        trials.extend((0..count).map(|seed| generated_trial(seed, official.clone())));
    }
    Ok(libtest_mimic::run(&arguments, trials).exit_code())
}

fn load_cases() -> Result<Vec<Arc<Case>>> {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    let examples = program::find_all(&[tests.join("../examples")])?;
    let examples = examples.into_iter().map(|found| Program { name: format!("examples/{}", found.name), ..found });
    let programs = program::find_all(&[tests.join("cases")])?.into_iter().chain(examples);
    let mut cases = programs.map(|program| Case::load(program).map(Arc::new)).collect::<Result<Vec<_>>>()?;
    if env::var("LUAUC_TEST_TARGET").is_ok_and(|target| target.contains("windows")) {
        cases.retain(|case| !case.directives.skips_windows);
    }
    Ok(cases)
}

fn oracle_trial(case: Arc<Case>, official: Official, update: bool) -> Trial {
    trial(format!("{}::oracle", case.program.name), move || {
        let outcome = official.run(&case.program, Tier::Default, &case.directives.arguments)?;
        if update { case.record(&outcome) } else { case.check(&outcome) }
    })
}

fn compiled_trial(build: Arc<Build>, collector: Collector, limit: Duration) -> Trial {
    trial(format!("{}::{}", build.case.program.name, collector.mode_name(&format!("{:?}", build.level))), move || {
        let Case { program, directives } = &*build.case;
        let compile = || {
            let mut executable = Compiler::from_environment()?.build(program, build.level, &directives.build_flags)?;
            if directives.runs_in_place {
                executable.working_folder = program.folder().into();
            }
            Ok(executable)
        };
        let executable = build.executable.get_or_init(compile).as_ref().map_err(|error| anyhow!("{error:#}"))?;
        build.case.check(&executable.run(collector, &directives.arguments, limit)?)
    })
}

/// The loader shows in tracebacks, so the expected output is that of the official VM for the same loader.
fn loaded_trial(case: Arc<Case>, official: Official, limit: Duration) -> Result<Option<Trial>> {
    let Some((loader, folder)) = case.program.loader()? else { return Ok(None) };
    Ok(Some(trial(format!("{}::{LOADED}", case.program.name), move || {
        let (_folder, arguments) = (folder, &case.directives.arguments);
        let expected = official.run(&loader, Tier::Default, arguments)?;
        let executable = Compiler::from_environment()?.build(&loader, Level::O0, &case.directives.build_flags)?;
        Collector::ALL.into_iter().try_for_each(|collector| {
            let outcome = executable.run(collector, arguments, limit)?;
            case.check_against(&expected.stdout, &expected.stderr, &outcome).context(collector.mode_name(LOADED))
        })
    })))
}

fn generated_trial(seed: u64, official: Official) -> Trial {
    trial(format!("generated/{seed}"), move || {
        let Compiler { luauc, target, runner, .. } = Compiler::from_environment()?;
        let tools = Tools { luauc, luau: official.command, target, runner };
        match tools.compare(&generate(seed, CASE_COUNT).source(), &Mode::ALL)? {
            Verdict::Same => Ok(()),
            Verdict::Invalid(reason) => bail!("the official VM cannot run it: {reason}"),
            Verdict::Differs(found) => bail!("{}\n`scripts/fuzz --seed {seed} --programs 1` shrinks it", found.report),
        }
    })
}

fn trial(name: String, test: impl FnOnce() -> Result<()> + Send + 'static) -> Trial {
    Trial::test(name, move || test().map_err(|error| Failed::from(format!("{error:#}"))))
}
