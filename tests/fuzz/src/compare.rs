//! Runs one program on the official VM and compiled, and tells the first difference.

use anyhow::{Context, Result};
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Output};

const FILE: &str = "program.luau";
/// Stress eases off as a process goes on, so the cases are also shared out among this many.
const PARTS: usize = 8;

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
    pub level: &'static str,
    pub is_build_failure: bool,
    pub report: String,
}

impl Tools {
    /// Each level is run plainly and under collector stress.
    pub fn compare(&self, source: &str, levels: &[&'static str]) -> Result<Verdict> {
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
        let mut expected = vec![(Vec::new(), behaviour(&official))];
        for part in 0..PARTS {
            let arguments = vec![part.to_string(), PARTS.to_string()];
            let output = limited("10", self.luau.as_ref()).args([FILE, "-a"]).args(&arguments).output()?;
            expected.push((arguments, behaviour(&output)));
        }
        for &level in levels {
            let mut build = limited("300", self.luauc.as_ref());
            let build = build
                .args(["build", "--no-cache", level, FILE, "-o", "program"])
                .args(self.target.iter().map(|target| format!("--target={target}")))
                .env("LUAUC_VERIFY", "1")
                .output()?;
            if !build.status.success() {
                let report = format!("the build at {level} failed: {}", String::from_utf8_lossy(&build.stderr));
                return Ok(Verdict::Differs(Difference { level, is_build_failure: true, report }));
            }
            let runs = expected.iter().map(|run| ("1", run));
            for (stress, (arguments, expected)) in [("0", &expected[0])].into_iter().chain(runs) {
                let mut run = limited("60", "env".as_ref());
                let actual = behaviour(
                    &run.args(&self.runner).arg("./program").args(arguments).env("LUAUC_GC_STRESS", stress).output()?,
                );
                if let Some((expected, actual)) =
                    expected.iter().zip(&actual).find(|(expected, actual)| expected != actual)
                {
                    let report = format!(
                        "at {level} with LUAUC_GC_STRESS={stress} and the arguments {arguments:?}\nofficial: {expected}\ncompiled: {actual}"
                    );
                    return Ok(Verdict::Differs(Difference { level, is_build_failure: false, report }));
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
