//! Prints the table of results, a row at a time, and the geometric means below it.

use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use luauc_tests::program::Program;

use crate::measure::{Cost, Measured, Peer};

/// Programs in a folder of this name also get means of their own.
const TYPED_FOLDER: &str = "typed";

/// Below this, memory is mostly that of starting up.
const LARGE_MEGABYTES: f64 = 20.0;

pub struct Report<'a> {
    peers: &'a [Peer],
    name_width: usize,
    rows: Vec<Row>,
    failures: usize,
}

struct Row {
    name: String,
    typed: bool,
    measured: Measured,
}

impl<'a> Report<'a> {
    pub fn start(programs: &[Program], peers: &'a [Peer]) -> Self {
        let name_width = programs.iter().map(|program| program.name.len()).fold("program".len(), usize::max);
        println!("A ratio is the peer's figure over luauc's: above 1, luauc is faster or smaller.\n");
        let titles: String =
            peers.iter().map(|peer| format!(" | {:>11} {:>7} {:>7}", peer.name(), "ratio", "MB")).collect();
        println!("{:name_width$} {:>9} | {:>11} {:>7}{titles}", "program", "build", "luauc", "MB");
        Self { peers, name_width, rows: Vec::new(), failures: 0 }
    }

    pub fn add(&mut self, program: &Program, result: Result<Option<Measured>>) {
        let name = format!("{:1$}", program.name, self.name_width);
        match result {
            Ok(Some(measured)) => {
                let ours = measured.compiled;
                let cells = measured.peers.iter().map(|cost| match *cost {
                    Some(cost) => {
                        format!(" | {:>11} {:>6.2}x {:>7.1}", time(cost.time), time_ratio(cost, ours), megabytes(cost))
                    }
                    None => format!(" | {:>11} {:>7} {:>7}", "-", "-", "-"),
                });
                let (build, cells) = (measured.build_time.as_secs_f64(), cells.collect::<String>());
                println!("{name} {build:>7.2} s | {:>11} {:>7.1}{cells}", time(ours.time), megabytes(ours));
                measured.notes.iter().for_each(|note| println!("    {note}"));
                self.rows.push(Row {
                    name: program.name.clone(),
                    typed: program.folder().ends_with(TYPED_FOLDER),
                    measured,
                });
            }
            Ok(None) => println!("{name} skipped: it fails on the official VM"),
            Err(error) => {
                println!("{name} FAILED");
                format!("{error:#}").lines().for_each(|line| println!("    {line}"));
                self.failures += 1;
            }
        }
    }

    /// Each program's time ratio against a peer that ran it.
    pub fn ratios(&self, peer: Peer) -> Vec<(&str, f64)> {
        let index = self.peers.iter().position(|&own| own == peer);
        self.rows
            .iter()
            .filter_map(|row| Some((row.name.as_str(), time_ratio(row.measured.peers[index?]?, row.measured.compiled))))
            .collect()
    }

    pub fn finish(self) -> ExitCode {
        self.print_means("all programs", |_| true);
        self.print_means("typed programs", |row| row.typed);
        if self.failures > 0 {
            println!("\n{} failed, and are in none of the means", self.failures);
        }
        if self.failures == 0 && !self.rows.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    fn print_means(&self, title: &str, chosen: impl Fn(&Row) -> bool) {
        let rows: Vec<_> = self.rows.iter().filter(|row| chosen(row)).map(|row| &row.measured).collect();
        let Some(build) = geometric_mean(rows.iter().map(|row| row.build_time.as_secs_f64())) else { return };
        println!("\nGeometric means, {title} (build {build:.2} s)");
        for (index, peer) in self.peers.iter().enumerate() {
            let pairs: Vec<_> = rows.iter().filter_map(|row| Some((row.peers[index]?, row.compiled))).collect();
            let large =
                pairs.iter().filter(|&&(theirs, ours)| megabytes(theirs).max(megabytes(ours)) > LARGE_MEGABYTES);
            let times = summary(pairs.iter().map(|&(theirs, ours)| time_ratio(theirs, ours)).collect());
            let memory = summary(large.map(|&(theirs, ours)| megabytes(theirs) / megabytes(ours)).collect());
            times.inspect(|times| println!("  {:11}  time               {times}", peer.name()));
            memory.inspect(|memory| println!("  {:11}  memory above {LARGE_MEGABYTES} MB {memory}", peer.name()));
        }
    }
}

fn summary(mut ratios: Vec<f64>) -> Option<String> {
    ratios.sort_by(f64::total_cmp);
    let (mean, count) = (geometric_mean(ratios.iter().copied())?, ratios.len());
    Some(format!("{mean:>5.2}x  median {:>5.2}x  worst {:>5.2}x  programs {count}", ratios[count / 2], ratios[0]))
}

fn time(time: Duration) -> String {
    format!("{:.2} ms", time.as_secs_f64() * 1e3)
}

fn megabytes(cost: Cost) -> f64 {
    cost.peak_bytes as f64 / 1e6
}

/// A benchmark that is optimised away reports no time at all, which must not make a mean infinite.
fn time_ratio(theirs: Cost, ours: Cost) -> f64 {
    let floor = Duration::from_micros(1);
    theirs.time.max(floor).div_duration_f64(ours.time.max(floor))
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> Option<f64> {
    let count = values.len();
    (count > 0).then(|| (values.map(f64::ln).sum::<f64>() / count as f64).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gain_and_an_equal_loss_cancel() {
        let mean = geometric_mean([4.0, 0.25, 8.0].into_iter()).unwrap();
        assert!((mean - 2.0).abs() < 1e-12);
        assert_eq!(geometric_mean([].into_iter()), None);
    }
}
