//! Runs the two checkers and reads their errors. Those of luau-analyze, which is slow, are kept on disk.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::project::{File, Project};

const SECONDS: &str = "120";
/// Files for one run of luau-analyze. A run that crashes or takes too long is split.
const BATCH: usize = 64;

#[derive(clap::Args)]
pub struct Checkers {
    /// The official analyser
    #[arg(long, value_name = "PATH")]
    analyze: PathBuf,
    #[arg(long, value_name = "PATH")]
    luauc: PathBuf,
    /// Where to keep the verdicts of luau-analyze. Empty it for another release
    #[arg(long, value_name = "FOLDER")]
    cache: PathBuf,
    /// Make strict the default mode
    #[arg(long)]
    pub strict: bool,
}

pub struct Error {
    pub file: PathBuf,
    /// Zero where luau-analyze gave no verdict.
    pub line: u32,
    pub text: String,
}

impl Checkers {
    pub fn ours(&self, project: &Project, path: &Path) -> Result<Vec<Error>> {
        let mut command = Command::new(path::absolute(&self.luauc)?);
        command.args(["check", "--formatter=plain"]).args(self.mode()).arg(path).current_dir(&project.root);
        let output = command.output().with_context(|| format!("cannot run {}", self.luauc.display()))?;
        ensure!(
            output.stderr.is_empty(),
            "luauc failed in {}: {}",
            project.name,
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(errors_in(&String::from_utf8_lossy(&output.stdout), project))
    }

    pub fn official(&self, project: &Project, files: &[File]) -> Result<Vec<Error>> {
        let reports = files.chunks(BATCH).map(|batch| self.official_report(project, batch));
        Ok(errors_in(&reports.collect::<Result<String>>()?, project))
    }

    fn official_report(&self, project: &Project, files: &[File]) -> Result<String> {
        let mut hasher = DefaultHasher::new();
        (project.fingerprint, self.strict, files).hash(&mut hasher);
        let kept = self.cache.join(format!("{:016x}", hasher.finish()));
        if let Ok(report) = fs::read_to_string(&kept) {
            return Ok(report);
        }
        ensure!(self.analyze.is_file(), "there is no file {}", self.analyze.display());
        let mut command = Command::new("timeout");
        command.arg(SECONDS).arg(path::absolute(&self.analyze)?).arg("-j1").args(self.mode());
        let output = command.args(files.iter().map(|file| &file.path)).current_dir(&project.root).output()?;
        let root = format!("{}/", project.root.path().display());
        let report = match (output.status.code(), files) {
            (Some(0 | 1), _) => String::from_utf8_lossy(&output.stderr).replace(&root, ""),
            (_, [file]) => format!("{}(0,0): TypeError: no verdict\n", file.path.display()),
            _ => files
                .chunks(files.len().div_ceil(4))
                .map(|part| self.official_report(project, part))
                .collect::<Result<_>>()?,
        };
        fs::create_dir_all(&self.cache)?;
        fs::write(kept, &report)?;
        Ok(report)
    }

    fn mode(&self) -> Option<&str> {
        self.strict.then_some("--mode=strict")
    }
}

/// Lints are left out.
fn errors_in(report: &str, project: &Project) -> Vec<Error> {
    let read = |text: &str| {
        let (place, _) = text.split_once("): TypeError: ").or(text.split_once("): SyntaxError: "))?;
        let (file, position) = place.rsplit_once('(')?;
        let file = project.root.path().join(file).strip_prefix(&project.root).ok()?.components().collect();
        Some(Error { file, line: position.split(',').next()?.parse().ok()?, text: text.chars().take(300).collect() })
    };
    report.lines().filter_map(read).collect()
}
