//! Runs one process under a time limit and records what it did.

use std::env;
use std::ffi::OsStr;
use std::io::{self, Read};
use std::path::{self, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};
use wait4::Wait4;

/// A program stuck in a printing loop loses its pipe here instead of filling the memory.
const OUTPUT_LIMIT: u64 = 64 << 20;

/// What a process did before it ended by itself.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub elapsed: Duration,
    pub peak_bytes: u64,
}

impl Outcome {
    /// How the process ended, and the start of its standard error.
    pub fn ending(&self) -> String {
        let stderr = String::from_utf8_lossy(&self.stderr);
        let lines = stderr.lines().take(20).map(|line| format!("\n{line}"));
        format!("{}{}", self.status, lines.collect::<String>())
    }
}

/// Runs `command` with no input. Passing `limit` is an error; a failing exit status is not.
pub fn run(command: &mut Command, limit: Duration) -> Result<Outcome> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {}", command.get_program().display()))?;
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let stdout = thread::spawn(move || drain(stdout));
    let stderr = thread::spawn(move || drain(stderr));

    let timed_out = wait_or_kill(&child, limit)?;
    let elapsed = start.elapsed();
    let usage = child.wait4()?;
    // The readers are left behind on a timeout, since a grandchild may still hold the pipes.
    ensure!(!timed_out, "timed out after {limit:?}");
    let (Ok(stdout), Ok(stderr)) = (stdout.join(), stderr.join()) else {
        bail!("cannot read the output of {}", command.get_program().display());
    };
    Ok(Outcome { status: usage.status, stdout: stdout?, stderr: stderr?, elapsed, peak_bytes: usage.rusage.maxrss })
}

/// Resolves a command as a shell would, to a path that still holds after a change of folder.
pub fn find_command(command: &OsStr) -> Result<PathBuf> {
    let found = which::which(command).with_context(|| format!("cannot find the command {}", command.display()))?;
    Ok(path::absolute(found)?)
}

/// Finds a binary of this workspace from the running one, which is beside it or in `deps` below it.
pub fn find_workspace_binary(name: &str) -> Result<PathBuf> {
    let running = env::current_exe()?;
    let found = running.ancestors().skip(1).take(2).map(|folder| folder.join(name)).find(|file| file.is_file());
    found.with_context(|| format!("`{name}` is not built in this profile; scripts/test builds it"))
}

/// Waits for the end of `child` without reaping it, so that its id cannot pass to another process before the kill.
fn wait_or_kill(child: &Child, limit: Duration) -> Result<bool> {
    let pid = Pid::from_child(child);
    let (ended, end) = mpsc::channel::<()>();
    let watchdog = thread::spawn(move || {
        end.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) && kill_process(pid, Signal::KILL).is_ok()
    });
    rustix::io::retry_on_intr(|| waitid(WaitId::Pid(pid), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT))?;
    drop(ended);
    Ok(watchdog.join().unwrap_or(false))
}

fn drain(pipe: Option<impl Read>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Some(pipe) = pipe {
        pipe.take(OUTPUT_LIMIT).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_both_streams_and_the_exit_code() {
        let outcome = run(Command::new("sh").args(["-c", "echo a; echo b >&2; exit 3"]), Duration::from_secs(60));
        let outcome = outcome.unwrap();
        assert_eq!((&outcome.stdout[..], &outcome.stderr[..]), (&b"a\n"[..], &b"b\n"[..]));
        assert_eq!(outcome.status.code(), Some(3));
    }

    #[test]
    fn stops_a_process_at_the_limit() {
        let error = run(Command::new("sleep").arg("600"), Duration::from_millis(50)).unwrap_err();
        assert_eq!(error.to_string(), "timed out after 50ms");
    }
}
