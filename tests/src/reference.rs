//! Compares a run with the official VM's, leaving out the lines on which that VM disagrees with itself.

use std::time::Duration;

use anyhow::{Result, bail, ensure};
use similar::TextDiff;

use crate::official::{Official, Tier};
use crate::process::Outcome;
use crate::program::Program;
use crate::stage;

/// Further runs, made only to explain a difference. The slow ones move timings that print with few digits.
const RETRIES: [Tier; 4] = [Tier::Default, Tier::Unoptimised, Tier::Default, Tier::Unoptimised];

const DIFF_LINES: usize = 40;

/// What the official VM does with one program.
pub struct Reference<'a> {
    official: &'a Official,
    program: &'a Program,
    exit_code: Option<i32>,
    output: StableOutput,
    retries: usize,
}

impl<'a> Reference<'a> {
    pub fn new(official: &'a Official, program: &'a Program, first: &Outcome) -> Self {
        let output = StableOutput::new(&first.stdout);
        Self { official, program, exit_code: first.status.code(), output, retries: 0 }
    }

    /// Takes in another run of the official VM.
    pub fn observe(&mut self, outcome: &Outcome) {
        if outcome.status.code() == self.exit_code {
            self.output.observe(&outcome.stdout);
        }
    }

    /// Holds the exit code and standard output of `outcome` against the official ones.
    pub fn check(&mut self, outcome: &Outcome) -> Result<()> {
        ensure!(
            outcome.status.code().is_some() && outcome.status.code() == self.exit_code,
            "expected exit code {}, got {}",
            self.exit_code.unwrap_or(-1),
            outcome.ending()
        );
        while let Some(difference) = self.output.difference(&outcome.stdout) {
            let Some(&tier) = RETRIES.get(self.retries) else { bail!("standard output differs:\n{difference}") };
            self.retries += 1;
            if let Ok(again) = self.official.run(self.program, tier, &[]) {
                self.observe(&again);
            }
        }
        Ok(())
    }

    /// What the comparison has had to leave out, if anything.
    pub fn caveat(&self) -> Option<String> {
        let varying = self.output.lines.iter().filter(|line| line.is_none()).count();
        if self.output.length_varies {
            Some(format!("output varies in length, so only its first {} lines count", self.output.lines.len()))
        } else {
            (varying > 0).then(|| format!("{varying} of {} lines vary between runs", self.output.lines.len()))
        }
    }
}

/// The start of a unified diff between two outputs.
pub fn diff(expected: &[u8], actual: &[u8]) -> String {
    let (expected, actual) = (readable(expected), readable(actual));
    let text = TextDiff::configure()
        .timeout(Duration::from_secs(2))
        .diff_lines(&expected, &actual)
        .unified_diff()
        .context_radius(2)
        .header("expected", "actual")
        .to_string();
    let mut lines: Vec<_> = text.lines().take(DIFF_LINES + 1).collect();
    if let Some(last) = lines.get_mut(DIFF_LINES) {
        *last = "...";
    }
    lines.join("\n")
}

/// Escapes what is not UTF-8, since replacing it would hide a difference between two such bytes.
fn readable(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// The lines that several runs printed, with `None` where they disagreed.
struct StableOutput {
    lines: Vec<Option<Vec<u8>>>,
    length_varies: bool,
}

impl StableOutput {
    fn new(stdout: &[u8]) -> Self {
        Self { lines: compared_lines(stdout).map(|line| Some(line.to_vec())).collect(), length_varies: false }
    }

    fn observe(&mut self, stdout: &[u8]) {
        let seen: Vec<_> = compared_lines(stdout).collect();
        if seen.len() != self.lines.len() {
            // Past the first disagreement the lines no longer pair up.
            let agreed = self.lines.iter().zip(&seen).take_while(|(known, line)| known.as_deref() == Some(line));
            self.lines.truncate(agreed.count());
            self.length_varies = true;
        }
        for (known, line) in self.lines.iter_mut().zip(seen) {
            known.take_if(|known| known != line);
        }
    }

    fn difference(&self, stdout: &[u8]) -> Option<String> {
        let mut actual: Vec<_> = compared_lines(stdout).collect();
        if self.length_varies {
            actual.truncate(self.lines.len());
        }
        let expected: Vec<&[u8]> = (self.lines.iter().enumerate())
            .map(|(index, line)| line.as_deref().or(actual.get(index).copied()).unwrap_or(b"(a line that varies)\n"))
            .collect();
        (expected != actual).then(|| diff(&expected.concat(), &actual.concat()))
    }
}

fn compared_lines(stdout: &[u8]) -> impl Iterator<Item = &[u8]> {
    stdout.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.starts_with(stage::TIME_MARK.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ignores_only_the_lines_that_vary() {
        let mut output = StableOutput::new(b"sum 10\ntook 0.51\ndone\n");
        assert!(output.difference(b"sum 10\ntook 0.07\ndone\n").is_some());
        output.observe(b"sum 10\ntook 0.49\ndone\n");
        assert_eq!(output.difference(b"sum 10\ntook 0.07\ndone\n"), None);
        for wrong in ["sum 11\ntook 0.07\ndone\n", "sum 10\n", "sum 10\ntook 0.07\ndone\nmore\n"] {
            assert!(output.difference(wrong.as_bytes()).is_some(), "{wrong}");
        }
    }

    #[test]
    fn keeps_the_common_start_when_the_length_varies() {
        let mut output = StableOutput::new(b"start\n1\n2\n");
        output.observe(b"start\n7\n");
        assert_eq!(output.difference(b"start\n3\n4\n5\n"), None);
        assert!(output.difference(b"other\n1\n2\n").is_some());
    }

    #[test]
    fn shows_differences_in_bytes_that_are_not_text() {
        assert!(diff(b"\xfe\n", b"\xff\n").ends_with("-\\xfe\n+\\xff"));
    }
}
