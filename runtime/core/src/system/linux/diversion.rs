//! Signals that a program has asked to hear of.

use std::ffi::c_int;
use std::io::{self, PipeWriter};
use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicI32, Ordering};
use std::{mem, ptr};

const SIGNALS: [(&str, c_int); 9] = [
    ("SIGALRM", libc::SIGALRM),
    ("SIGHUP", libc::SIGHUP),
    ("SIGINT", libc::SIGINT),
    ("SIGPIPE", libc::SIGPIPE),
    ("SIGQUIT", libc::SIGQUIT),
    ("SIGTERM", libc::SIGTERM),
    ("SIGUSR1", libc::SIGUSR1),
    ("SIGUSR2", libc::SIGUSR2),
    ("SIGWINCH", libc::SIGWINCH),
];

/// The pipe of each signal, by its number. One stays open for good, since another thread may be in the handler.
static PIPES: [AtomicI32; 32] = [const { AtomicI32::new(-1) }; 32];

/// A signal that can be diverted from its usual effect into a pipe, where each arrival is one byte.
pub struct Diversion {
    signal: c_int,
    /// While it is diverted.
    usual: Option<libc::sigaction>,
}

impl Diversion {
    /// None if this system has no such signal. There must be at most one for each.
    pub fn new(name: &str, pipe: PipeWriter) -> io::Result<Option<Diversion>> {
        let Some(&(_, signal)) = SIGNALS.iter().find(|(own, _)| *own == name) else { return Ok(None) };
        // SAFETY: the descriptor is open. Without the flag, a full pipe would stop the handler for good.
        if unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) } != 0 {
            return Err(io::Error::last_os_error());
        }
        PIPES[signal as usize].store(pipe.as_raw_fd(), Ordering::SeqCst);
        mem::forget(pipe);
        Ok(Some(Diversion { signal, usual: None }))
    }

    pub fn start(&mut self) {
        // SAFETY: zeros are a valid `sigaction`, and the handler calls only what may be called during a signal.
        self.usual.get_or_insert_with(|| unsafe {
            let (mut action, mut usual): (libc::sigaction, libc::sigaction) = (mem::zeroed(), mem::zeroed());
            action.sa_sigaction = report as extern "C" fn(c_int) as libc::sighandler_t;
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESTART;
            libc::sigaction(self.signal, &action, &mut usual);
            usual
        });
    }

    pub fn stop(&mut self) {
        if let Some(usual) = self.usual.take() {
            // SAFETY: the system gave this action for this signal.
            unsafe { libc::sigaction(self.signal, &usual, ptr::null_mut()) };
        }
    }
}

extern "C" fn report(signal: c_int) {
    // SAFETY: the pipe is never closed, and the interrupted code finds `errno` as it left it.
    unsafe {
        let errno = *libc::__errno_location();
        libc::write(PIPES[signal as usize].load(Ordering::SeqCst), [0u8].as_ptr().cast(), 1);
        *libc::__errno_location() = errno;
    }
}
