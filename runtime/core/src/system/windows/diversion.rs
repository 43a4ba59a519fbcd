//! The console's events that a program has asked to hear of, under the names of signals.

use std::io::{self, PipeWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Once, OnceLock};
use std::thread;

use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, CTRL_CLOSE_EVENT, SetConsoleCtrlHandler};

const EVENTS: [(&str, u32); 3] =
    [("SIGINT", CTRL_C_EVENT), ("SIGBREAK", CTRL_BREAK_EVENT), ("SIGHUP", CTRL_CLOSE_EVENT)];

/// For each of [`EVENTS`], its pipe and whether it is diverted.
static ROUTES: [(OnceLock<PipeWriter>, AtomicBool); 3] = [const { (OnceLock::new(), AtomicBool::new(false)) }; 3];

/// A signal that can be diverted from its usual effect into a pipe, where each arrival is one byte.
pub struct Diversion(&'static AtomicBool);

impl Diversion {
    /// None if this system has no such signal. There must be at most one for each.
    pub fn new(name: &str, pipe: PipeWriter) -> io::Result<Option<Diversion>> {
        static INSTALLED: Once = Once::new();
        let Some(index) = EVENTS.iter().position(|(own, _)| *own == name) else { return Ok(None) };
        // The handler that was added last is asked first.
        super::signals::tidy_up_on_interruption();
        // SAFETY: the handler has the type that the system expects, and may run on any thread.
        INSTALLED.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(report), 1) });
        let _ = ROUTES[index].0.set(pipe);
        Ok(Some(Diversion(&ROUTES[index].1)))
    }

    pub fn start(&mut self) {
        self.0.store(true, Ordering::SeqCst);
    }

    pub fn stop(&mut self) {
        self.0.store(false, Ordering::SeqCst);
    }
}

/// The system runs it on a new thread.
extern "system" fn report(event: u32) -> i32 {
    let route = EVENTS.iter().position(|&(_, own)| own == event).map(|index| &ROUTES[index]);
    let pipe = route.filter(|(_, is_diverted)| is_diverted.load(Ordering::SeqCst)).and_then(|(pipe, _)| pipe.get());
    let is_reported = pipe.is_some_and(|mut pipe| pipe.write_all(&[0]).is_ok());
    if is_reported && event == CTRL_CLOSE_EVENT {
        // The process ends when this returns, and otherwise a few seconds later.
        loop {
            thread::park();
        }
    }
    is_reported.into()
}
