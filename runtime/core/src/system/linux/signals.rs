//! The signals that end a process.

/// Makes a write to a closed pipe an error, where it would otherwise end the process.
pub fn survive_closed_pipes() {
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
}
