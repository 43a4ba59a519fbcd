//! Lets the Luau repository's benchmarks run unmodified, by copying them next to our own `bench_support` module.

use std::fs;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use walkdir::WalkDir;

use crate::program::Program;

/// Starts each line on which the stand-in reports a time.
pub const TIME_MARK: &str = "#time ";

const STAND_IN: &str = include_str!("bench_support.lua");
const STAND_IN_REPEATS: &str = "local REPEATS = 3";

/// Points each program that requires `bench_support` at a copy below `folder`, and leaves the others alone.
pub fn stage(programs: &mut [Program], folder: &Path, repeats: NonZeroU32) -> Result<()> {
    let stand_in = STAND_IN.replace(STAND_IN_REPEATS, &format!("local REPEATS = {repeats}"));
    let mut trees: Vec<PathBuf> = Vec::new();
    for program in programs {
        let source = fs::read(&program.entry).with_context(|| format!("cannot read {}", program.entry.display()))?;
        let Some(levels) = levels_to_support(&String::from_utf8_lossy(&source)) else { continue };
        // The whole folder beside `bench_support` goes along, as programs require modules from it.
        let Some(tree) = program.entry.ancestors().nth(levels) else { continue };
        let known = trees.iter().position(|known| known == tree);
        let home = match known.unwrap_or(trees.len()) {
            0 => folder.to_owned(),
            index => folder.join(index.to_string()),
        };
        let copy = home.join("tests");
        if known.is_none() {
            copy_tree(tree, &copy).with_context(|| format!("cannot copy {}", tree.display()))?;
            fs::write(home.join("bench_support.lua"), &stand_in)?;
            trees.push(tree.to_owned());
        }
        program.entry = copy.join(program.entry.strip_prefix(tree)?);
    }
    Ok(())
}

/// The sum of the times that the stand-in reported, if the program used it.
pub fn reported_time(stdout: &[u8]) -> Option<Duration> {
    let seconds = |line: &str| line.strip_prefix(TIME_MARK)?.split(' ').next()?.parse().ok();
    (String::from_utf8_lossy(stdout).lines().filter_map(seconds))
        .filter_map(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .reduce(|total, time| total + time)
}

/// Counts the steps in `require("../../bench_support")`.
fn levels_to_support(source: &str) -> Option<usize> {
    let end = source.find("../bench_support\")")? + "../".len();
    let before = &source[..end];
    Some((before.len() - before.trim_end_matches("../").len()) / "../".len())
}

fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    // Listed first, in case the copy lies inside the original.
    for item in WalkDir::new(from).into_iter().collect::<Result<Vec<_>, _>>()? {
        let copy = to.join(item.path().strip_prefix(from)?);
        if item.file_type().is_dir() {
            fs::create_dir_all(copy)?;
        } else if item.path().is_file() {
            fs::write(copy, fs::read(item.path())?)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn puts_the_stand_in_where_the_program_looks_for_it() {
        let (original, staged) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let entry = original.path().join("suite/group/program.lua");
        fs::create_dir_all(entry.parent().unwrap()).unwrap();
        fs::write(&entry, "local bench = require(\"../../bench_support\")").unwrap();
        let mut programs = [Program { name: "program".to_owned(), entry }];

        stage(&mut programs, staged.path(), NonZeroU32::new(7).unwrap()).unwrap();
        assert!(programs[0].entry.is_file() && programs[0].entry.starts_with(staged.path()));
        let stand_in = fs::read_to_string(programs[0].folder().join("../../bench_support.lua")).unwrap();
        assert!(stand_in.contains("local REPEATS = 7") && stand_in.contains(TIME_MARK));
    }

    #[test]
    fn adds_up_reported_times() {
        assert_eq!(reported_time(b"x\n#time 0.25 one\n#time 0.5 two\n"), Some(Duration::from_millis(750)));
        assert_eq!(reported_time(b"x\n"), None);
    }
}
