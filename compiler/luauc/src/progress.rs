//! The stages of a build: a status line on a terminal once it has taken a second, and their times.

use std::io::{self, IsTerminal, StderrLock, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const QUIET_TIME: Duration = Duration::from_secs(1);
const REDRAW_TIME: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";

/// Changed only while standard error is locked.
static IS_SHOWN: AtomicBool = AtomicBool::new(false);

#[derive(Default)]
pub struct Progress {
    times: Vec<(&'static str, Duration)>,
    display: Option<(Sender<String>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start() -> Progress {
        let can_draw = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        let (sender, receiver) = mpsc::channel();
        let thread = can_draw.then(|| thread::Builder::new().spawn(move || draw(&receiver)).ok()).flatten();
        Progress { times: Vec::new(), display: thread.map(|thread| (sender, thread)) }
    }

    pub fn stage<T>(&mut self, name: &'static str, work: impl FnOnce(&Progress) -> T) -> T {
        let start = Instant::now();
        self.show(name.into());
        let result = work(self);
        self.times.push((name, start.elapsed()));
        result
    }

    pub fn show(&self, status: String) {
        if let Some((sender, _)) = &self.display {
            let _ = sender.send(status);
        }
    }

    pub fn finish(mut self, prints_times: bool) {
        let mut times = std::mem::take(&mut self.times);
        drop(self);
        times.push(("total", times.iter().map(|&(_, time)| time).sum()));
        for (name, time) in times.iter().filter(|_| prints_times) {
            let _ = writeln!(io::stderr(), "{name:<16}{:>8.3} s", time.as_secs_f64());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.display.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

/// Makes way for a message.
pub fn erase(stderr: &mut StderrLock) {
    if IS_SHOWN.swap(false, Ordering::Relaxed) {
        let _ = stderr.write_all(ERASE_LINE.as_bytes());
    }
}

fn draw(statuses: &mpsc::Receiver<String>) {
    let start = Instant::now();
    let mut status = String::new();
    loop {
        match statuses.recv_timeout(REDRAW_TIME) {
            Ok(new) => status = new,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return erase(&mut io::stderr().lock()),
        }
        if start.elapsed() >= QUIET_TIME {
            let mut stderr = io::stderr().lock();
            IS_SHOWN.store(true, Ordering::Relaxed);
            let _ = stderr.write_all(format!("{ERASE_LINE}[{} s] {status}", start.elapsed().as_secs()).as_bytes());
        }
    }
}
