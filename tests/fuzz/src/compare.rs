//! Runs one program on the official VM and compiled, and tells the first difference.

use anyhow::{Context, Result, anyhow};
use luauc_profile::Profile;
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Output};

use crate::loader_of;
use crate::mislead::mislead;

const FILE: &str = "program.luau";
const RECORD_PROFILE: &str = "--profile-generate";
const USE_PROFILE: &str = "--profile-use=luauc.profile";
const LOADER: &str = "loader.luau";
/// Wine needs the suffix, and Linux does not mind it.
const EXECUTABLE: &str = "./program.exe";
/// Stress eases off as a process goes on, so the cases are also shared out among this many.
const PARTS: usize = 8;

/// A way to get a program running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[value(rename_all = "verbatim")]
pub enum Mode {
    O2,
    O0,
    /// Through `loadstring`
    #[value(name = "loaded")]
    Loaded,
    /// With `--profile-generate`, and then with a profile that is partly false
    #[value(name = "profiled")]
    Profiled,
}

impl Mode {
    pub const ALL: [Mode; 4] = [Mode::O2, Mode::O0, Mode::Profiled, Mode::Loaded];

    /// The option and the file of each build, in order.
    fn builds(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Mode::O2 => &[("-O2", FILE)],
            Mode::O0 => &[("-O0", FILE)],
            Mode::Loaded => &[("-O0", LOADER)],
            Mode::Profiled => &[(RECORD_PROFILE, FILE), (USE_PROFILE, FILE)],
        }
    }
}

/// The commands to compare. Their paths are absolute.
pub struct Tools {
    pub luauc: PathBuf,
    pub luau: PathBuf,
    pub target: Option<String>,
    /// The emulator and its arguments; empty when executables run directly.
    pub runner: Vec<String>,
}

pub enum Verdict {
    Same,
    /// The official VM refuses the program or does not finish it, which is a fault of the generator.
    Invalid(String),
    Differs(Difference),
}

pub struct Difference {
    pub mode: Mode,
    pub is_build_failure: bool,
    pub report: String,
}

impl Tools {
    /// Each mode is run plainly and under collector stress.
    pub fn compare(&self, source: &str, modes: &[Mode]) -> Result<Verdict> {
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join(FILE), source)?;
        let limited = |seconds: &str, program: &OsStr| {
            let mut command = Command::new("timeout");
            command.arg(seconds).arg(program).current_dir(folder.path());
            command
        };
        let official = limited("10", self.luau.as_ref()).arg(FILE).output().context("cannot run `timeout`")?;
        if !official.status.success() && !String::from_utf8_lossy(&official.stderr).contains("\n./program.luau:") {
            return Ok(Verdict::Invalid(behaviour(&official).pop().unwrap_or_default()));
        }
        let expected_of = |file| {
            let parts = (0..PARTS).map(|part| vec![part.to_string(), PARTS.to_string()]);
            let run = |arguments: Vec<String>| {
                let output = limited("10", self.luau.as_ref()).args([file, "-a"]).args(&arguments).output()?;
                Ok((arguments, behaviour(&output)))
            };
            std::iter::once(Vec::new()).chain(parts).map(run).collect::<Result<Vec<_>>>()
        };
        // The loader shows to `debug.info`, so it has its own expected output.
        let mut expected = ("", Vec::new());
        std::fs::write(folder.path().join(LOADER), loader_of(source.as_bytes(), FILE))?;
        for (mode, &(level, file)) in
            modes.iter().flat_map(|&mode| mode.builds().iter().map(move |build| (mode, build)))
        {
            if level == USE_PROFILE {
                let path = folder.path().join("luauc.profile");
                let mut profile = Profile::parse(&std::fs::read(&path)?).map_err(|fault| anyhow!("{fault}"))?;
                mislead(&mut profile, source.len() as u64);
                std::fs::write(path, profile.to_string())?;
            }
            if expected.0 != file {
                expected = (file, expected_of(file)?);
            }
            let expected = &expected.1;
            let mut build = limited("300", self.luauc.as_ref());
            let build = build
                .args(["build", "--no-cache", level, file, "-o", EXECUTABLE])
                .args(self.target.iter().map(|target| format!("--target={target}")))
                .env("LUAUC_VERIFY", "1")
                .output()?;
            if !build.status.success() {
                let report =
                    format!("the build for the mode {mode:?} failed: {}", String::from_utf8_lossy(&build.stderr));
                return Ok(Verdict::Differs(Difference { mode, is_build_failure: true, report }));
            }
            let runs = expected.iter().take(if level == RECORD_PROFILE { 1 } else { usize::MAX }).map(|run| ("1", run));
            for (stress, (arguments, expected)) in [("0", &expected[0])].into_iter().chain(runs) {
                let mut run = limited("60", "env".as_ref());
                let actual = behaviour(
                    &run.args(&self.runner).arg(EXECUTABLE).args(arguments).env("LUAUC_GC_STRESS", stress).output()?,
                );
                if let Some((expected, actual)) =
                    expected.iter().zip(&actual).find(|(expected, actual)| expected != actual)
                {
                    let report = format!(
                        "in the mode {mode:?} with LUAUC_GC_STRESS={stress} and the arguments {arguments:?}\nofficial: {expected}\ncompiled: {actual}"
                    );
                    return Ok(Verdict::Differs(Difference { mode, is_build_failure: false, report }));
                }
            }
        }
        Ok(Verdict::Same)
    }
}

/// The lines of the output, and then one with the way that the process ended.
fn behaviour(output: &Output) -> Vec<String> {
    let errors = String::from_utf8_lossy(&output.stderr);
    let ending = format!("{}: {}", output.status, errors.lines().take(2).collect::<Vec<_>>().join(" "));
    output
        .stdout
        .split_inclusive(|&byte| byte == b'\n')
        .map(|line| line.trim_ascii_end().escape_ascii().to_string())
        .chain([ending])
        .collect()
}
