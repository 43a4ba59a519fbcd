//! Keeps code that may exit, crash or print away from the rest of luauc. Starting luauc again would need its path,
//! which only `/proc` tells.

use std::ffi::c_int;
use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

const LAST_STANDARD_SIGNAL: c_int = 31;

pub struct Outcome {
    pub status: ExitStatus,
    pub stderr: Vec<u8>,
}

/// Runs `work`, which tells whether it succeeded, in a fork of this process.
///
/// Only the calling thread is copied, so `work` would wait for ever on a lock that another thread holds now. The C
/// library sees to those of its allocator.
pub fn in_child_process(work: impl FnOnce() -> bool) -> io::Result<Outcome> {
    let (mut reader, writer) = io::pipe()?;
    // SAFETY: the child has its own copy of all memory, and ends without returning to the caller.
    let child = unsafe { libc::fork() };
    if child < 0 {
        return Err(io::Error::last_os_error());
    }
    if child == 0 {
        // SAFETY: these change only the child's own descriptors and signals. It runs none of the parent's handlers.
        unsafe {
            libc::dup2(writer.as_raw_fd(), libc::STDERR_FILENO);
            for signal in 1..=LAST_STANDARD_SIGNAL {
                if libc::signal(signal, libc::SIG_DFL) == libc::SIG_IGN {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        }
        let succeeded = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or(false);
        // SAFETY: it takes any code, and leaves the parent's buffers unflushed.
        unsafe { libc::_exit(c_int::from(!succeeded)) }
    }
    drop(writer);
    let mut stderr = Vec::new();
    let read = reader.read_to_end(&mut stderr);
    let status = wait_for(child)?;
    read.map(|_| Outcome { status, stderr })
}

fn wait_for(child: libc::pid_t) -> io::Result<ExitStatus> {
    let mut status = 0;
    // SAFETY: it writes only the status.
    while unsafe { libc::waitpid(child, &mut status, 0) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok(ExitStatus::from_raw(status))
}
