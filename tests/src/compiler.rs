//! Builds a program with `luauc` and runs the executable, here or in an emulator.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use tempfile::TempDir;

use crate::process::{self, Outcome};
use crate::program::Program;

/// The name of the mode in which a program runs through `loadstring`.
pub const LOADED: &str = "loaded";

const BUILD_LIMIT: Duration = Duration::from_secs(600);
const STRESS_VARIABLE: &str = "LUAUC_GC_STRESS";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    O0,
    O2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collector {
    Normal,
    Stressed,
}

#[derive(Clone, Debug)]
pub struct Compiler {
    pub luauc: PathBuf,
    pub target: Option<String>,
    /// The emulator and its arguments; empty when executables run directly.
    pub runner: Vec<String>,
    /// Whether it checks its own work, which takes time.
    pub verifies: bool,
}

/// A built program. Dropping it deletes the file.
#[derive(Debug)]
pub struct Executable {
    folder: TempDir,
    runner: Vec<String>,
    /// Away from the sources unless it is changed, so that a module that was not bundled cannot be found by accident.
    pub working_folder: PathBuf,
    pub build_time: Duration,
}

impl Level {
    pub const ALL: [Self; 2] = [Self::O0, Self::O2];
}

impl Collector {
    pub const ALL: [Self; 2] = [Self::Normal, Self::Stressed];

    /// The name of the mode in which this runs what was built in some way, such as `O2`.
    pub fn mode_name(self, build: &str) -> String {
        if self == Self::Stressed { format!("stress-{build}") } else { build.into() }
    }
}

impl Compiler {
    /// Reads `LUAUC`, `LUAUC_TEST_TARGET` and `LUAUC_TEST_RUNNER`.
    pub fn from_environment() -> Result<Self> {
        let variable = |name| env::var(name).ok().filter(|value| !value.is_empty());
        let luauc = match variable("LUAUC") {
            Some(command) => process::find_command(command.as_ref())?,
            None => process::find_workspace_binary("luauc")?,
        };
        let runner = variable("LUAUC_TEST_RUNNER").unwrap_or_default().split_whitespace().map(String::from).collect();
        Ok(Self { luauc, target: variable("LUAUC_TEST_TARGET"), runner, verifies: true })
    }

    pub fn build(&self, program: &Program, level: Level, flags: &[String]) -> Result<Executable> {
        let folder = tempfile::Builder::new().prefix("luauc-test-").tempdir()?;
        let mut command = program.command(&self.luauc);
        command.arg("build").arg(program.file_name()).arg("-o").arg(executable_in(folder.path()));
        command.arg(format!("-{level:?}")).arg("--no-cache").args(flags);
        command.envs(self.verifies.then_some(("LUAUC_VERIFY", "1")));
        if let Some(target) = &self.target {
            command.args(["--target", target]);
        }
        let outcome = process::run(&mut command, BUILD_LIMIT)?;
        ensure!(outcome.status.success(), "the build failed with {}", outcome.ending());
        Ok(Executable {
            working_folder: folder.path().into(),
            folder,
            runner: self.runner.clone(),
            build_time: outcome.elapsed,
        })
    }
}

impl Executable {
    pub fn run(&self, collector: Collector, arguments: &[String], limit: Duration) -> Result<Outcome> {
        let file = executable_in(self.folder.path());
        let mut command = match self.runner.split_first() {
            Some((emulator, flags)) => {
                let mut command = Command::new(process::find_command(emulator.as_ref())?);
                command.args(flags).arg(file);
                command
            }
            None => Command::new(file),
        };
        command.current_dir(&self.working_folder).args(arguments);
        match collector {
            Collector::Normal => command.env_remove(STRESS_VARIABLE),
            Collector::Stressed => command.env(STRESS_VARIABLE, "1"),
        };
        process::run(&mut command, limit)
    }
}

/// Wine needs the suffix, and Linux does not mind it.
fn executable_in(folder: &Path) -> PathBuf {
    folder.join("program.exe")
}
