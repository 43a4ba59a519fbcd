//! A test case: a program, the directives in its opening comments, and the files that hold its expected output.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};

use crate::process::Outcome;
use crate::program::Program;
use crate::reference::diff;

const DIRECTIVE_PREFIX: &str = "--#";

#[derive(Debug)]
pub struct Case {
    pub program: Program,
    pub directives: Directives,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Directives {
    /// `--# exit: 1`
    pub exit_code: i32,
    /// `--# args: one two`
    pub arguments: Vec<String>,
    /// `--# build: --vector-size 4`
    pub build_flags: Vec<String>,
    /// `--# no-oracle: why`, for what the oracle is not built to do.
    pub skips_oracle: bool,
    /// `--# in-place: why`, for a program that reads the files beside it.
    pub runs_in_place: bool,
    /// `--# no-windows: why`, for a program that needs what only Unix has.
    pub skips_windows: bool,
}

impl Case {
    pub fn load(program: Program) -> Result<Self> {
        let directives = fs::read(&program.entry)
            .map_err(anyhow::Error::from)
            .and_then(|source| Directives::parse(&String::from_utf8_lossy(&source)))
            .with_context(|| format!("cannot load {}", program.entry.display()))?;
        Ok(Self { program, directives })
    }

    /// Holds `outcome` against the expected exit code, standard output and standard error.
    pub fn check(&self, outcome: &Outcome) -> Result<()> {
        let stdout = read_if_present(&self.stdout_file())?
            .with_context(|| format!("{} is missing; LUAUC_TEST_UPDATE=1 writes it", self.stdout_file().display()))?;
        let stderr = read_if_present(&self.stderr_file())?.unwrap_or_default();
        self.check_against(&stdout, &stderr, outcome)
    }

    /// As [`Case::check`], with other output than that in the files.
    pub fn check_against(&self, stdout: &[u8], stderr: &[u8], outcome: &Outcome) -> Result<()> {
        let mut faults = Vec::new();
        if outcome.status.code() != Some(self.directives.exit_code) {
            faults.push(format!("expected exit code {}, got {}", self.directives.exit_code, outcome.status));
        }
        for (stream, expected, actual) in [("error", stderr, &outcome.stderr), ("output", stdout, &outcome.stdout)] {
            if expected != actual {
                faults.push(format!("standard {stream} differs:\n{}", diff(expected, actual)));
            }
        }
        ensure!(faults.is_empty(), "{}\n{}", self.program.entry.display(), faults.join("\n"));
        Ok(())
    }

    /// Makes `outcome`, which must come from the official VM, the expected one.
    pub fn record(&self, outcome: &Outcome) -> Result<()> {
        // Without this check a case that breaks half-way would silently come to expect its own failure.
        ensure!(
            outcome.status.code() == Some(self.directives.exit_code),
            "expected exit code {} (`{DIRECTIVE_PREFIX} exit: N` states another), got {}",
            self.directives.exit_code,
            outcome.ending()
        );
        fs::write(self.stdout_file(), &outcome.stdout)?;
        if !outcome.stderr.is_empty() {
            fs::write(self.stderr_file(), &outcome.stderr)?;
        } else if self.stderr_file().exists() {
            fs::remove_file(self.stderr_file())?;
        }
        Ok(())
    }

    fn stdout_file(&self) -> PathBuf {
        self.program.entry.with_extension("out")
    }

    fn stderr_file(&self) -> PathBuf {
        self.program.entry.with_extension("err")
    }
}

impl Directives {
    fn parse(source: &str) -> Result<Self> {
        let mut directives = Self::default();
        let header = source.lines().take_while(|line| line.starts_with("--") || line.starts_with("#!"));
        for line in header.filter_map(|line| line.strip_prefix(DIRECTIVE_PREFIX)) {
            let (key, value) = line.split_once(':').unwrap_or((line, ""));
            let words = value.split_whitespace().map(String::from);
            match key.trim() {
                "exit" => directives.exit_code = value.trim().parse().context("`exit` takes a number")?,
                "args" => directives.arguments.extend(words),
                "build" => directives.build_flags.extend(words),
                "in-place" => directives.runs_in_place = true,
                "no-oracle" | "no-windows" if value.trim().is_empty() => bail!("`{}` takes a reason", key.trim()),
                "no-windows" => directives.skips_windows = true,
                "no-oracle" => directives.skips_oracle = true,
                other => {
                    bail!("unknown directive `{other}`; docs/testing.md lists them")
                }
            }
        }
        Ok(directives)
    }
}

fn read_if_present(file: &Path) -> Result<Option<Vec<u8>>> {
    match fs::read(file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        read => read.map(Some).with_context(|| format!("cannot read {}", file.display())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_directives_from_the_opening_comments_only() {
        let parsed = Directives::parse("-- About.\n--# exit: 1\n--# args: a b\nprint(1)\n--# exit: 2\n").unwrap();
        let arguments = vec!["a".to_owned(), "b".to_owned()];
        assert_eq!(parsed, Directives { exit_code: 1, arguments, ..Directives::default() });
    }

    #[test]
    fn refuses_malformed_directives() {
        for source in ["--# exits: 1", "--# exit: one", "--# no-oracle"] {
            assert!(Directives::parse(source).is_err(), "{source}");
        }
    }
}
