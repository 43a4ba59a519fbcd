//! The computer, as the kernel and `/proc` describe it.

use std::fs::read_to_string;

use rustix::system::{sysinfo, uname};

use crate::system::machine::{Memory, Processor, Times};

/// `/proc` counts time in hundredths of a second on every target.
const MILLISECONDS_PER_TICK: f64 = 10.0;

/// As `uname` names them.
pub fn system_and_architecture() -> [Vec<u8>; 2] {
    let names = uname();
    [names.sysname(), names.machine()].map(|name| name.to_bytes().into())
}

pub fn host_name() -> Vec<u8> {
    uname().nodename().to_bytes().into()
}

/// In seconds.
pub fn uptime() -> f64 {
    let precise = read_to_string("/proc/uptime").ok().and_then(|text| first_number(&text));
    precise.unwrap_or_else(|| sysinfo().uptime as f64)
}

pub fn memory() -> Memory {
    let (text, totals) = (read_to_string("/proc/meminfo").unwrap_or_default(), sysinfo());
    let bytes = |name, units| match values(&text, name).next().and_then(first_number) {
        Some(kilobytes) => (kilobytes * 1024.0) as u64,
        None => (units * f64::from(totals.mem_unit)) as u64,
    };
    Memory { total: bytes("MemTotal", totals.totalram as f64), available: bytes("MemAvailable", totals.freeram as f64) }
}

pub fn processors() -> Vec<Processor> {
    let [usage, details] = ["/proc/stat", "/proc/cpuinfo"].map(|file| read_to_string(file).unwrap_or_default());
    let (mut models, mut speeds) = (values(&details, "model name"), values(&details, "cpu MHz"));
    // The first such line is the sum of the others.
    let lines = usage.lines().filter(|line| line.starts_with("cpu")).skip(1);
    let describe = |line: &str| {
        let time =
            |column| line.split_whitespace().nth(column).and_then(first_number).unwrap_or(0.0) * MILLISECONDS_PER_TICK;
        Processor {
            model: models.next().unwrap_or("unknown").into(),
            megahertz: speeds.next().and_then(first_number).unwrap_or(0.0),
            times: Times { user: time(1), low_priority: time(2), system: time(3), idle: time(4), interrupts: time(6) },
        }
    };
    lines.map(describe).collect()
}

/// What follows the colon on each line with this name.
fn values<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    let pairs = text.lines().filter_map(|line| line.split_once(':'));
    pairs.filter(move |(own, _)| own.trim() == name).map(|(_, value)| value.trim())
}

fn first_number(text: &str) -> Option<f64> {
    text.split_whitespace().next()?.parse().ok()
}
