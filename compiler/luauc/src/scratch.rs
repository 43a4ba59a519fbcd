//! Temporary files and folders that go away even when a signal or a panic ends the process.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{env, fs, io, thread};

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::diagnostic::{Diagnostic, Result};

pub const MAKE_ROOM: &str = "free some space, or set TMPDIR to a folder that has more";

static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// While there is one, signals are for it.
static CHILD: Mutex<Option<Pid>> = Mutex::new(None);

pub struct Scratch(PathBuf);

impl Scratch {
    pub fn folder() -> Result<Scratch> {
        let made = Scratch::make(|builder| Ok(builder.prefix("luauc-").tempdir()?.keep()));
        made.map_err(|error| {
            Diagnostic::io("make a folder in", &env::temp_dir(), error.kind().into()).help("set TMPDIR to another")
        })
    }

    /// Takes charge of whatever `create` makes.
    pub fn make(create: impl FnOnce(&mut tempfile::Builder) -> io::Result<PathBuf>) -> io::Result<Scratch> {
        static WATCHER: Once = Once::new();
        WATCHER.call_once(watch_signals);
        let mut live = lock(&LIVE);
        let path = create(&mut tempfile::Builder::new())?;
        live.push(path.clone());
        Ok(Scratch(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Makes a file in this folder.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        let path = self.0.join(name);
        fs::write(&path, bytes).map_err(|error| unwritable(&path, error))?;
        Ok(path)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut live = lock(&LIVE);
        remove(&self.0);
        live.retain(|path| *path != self.0);
    }
}

/// For a temporary file.
pub fn unwritable(path: &Path, error: io::Error) -> Diagnostic {
    Diagnostic::io("write", path, error).help(MAKE_ROOM)
}

/// Runs a program that needs temporary files until it ends. The signals that would end luauc go to it instead.
pub fn run_to_end(command: &mut Command) -> io::Result<ExitStatus> {
    let mut child = {
        let mut current = lock(&CHILD);
        command.spawn().inspect(|child| *current = Some(Pid::from_child(child)))?
    };
    let status = child.wait();
    *lock(&CHILD) = None;
    status
}

/// For a process that is about to end. No other thread can make anything afterwards.
pub fn remove_all() {
    let live = lock(&LIVE);
    live.iter().for_each(|path| remove(path));
    std::mem::forget(live);
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// If this cannot be set up, signals still end the process.
fn watch_signals() {
    // Under `nohup` and in the background of a script, some signals are meant to stay ignored.
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_fatal = |signal: &i32| mask.unwrap_or(0) & 1 << (signal - 1) == 0;
    let Ok(mut signals) = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(is_fatal)) else { return };
    let _ = thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            if let Some((child, signal)) = lock(&CHILD).zip(Signal::from_named_raw(signal)) {
                let _ = kill_process(child, signal);
                continue;
            }
            remove_all();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}
