//! Standard output, buffered, and standard error kept in order with it.

use std::cell::Cell;
use std::io::{ErrorKind, IsTerminal, Write};

use luauc_core::system::ending;
use luauc_core::system::output;

/// What a shell reports for a process that `SIGPIPE` ended, which is the usual end when that signal is not ignored.
const CLOSED_PIPE_EXIT: i32 = 141;

thread_local! {
    static IS_TERMINAL: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn start() {
    IS_TERMINAL.set(std::io::stdout().is_terminal());
}

/// Writes to standard output. A terminal gets each line as soon as it is complete.
#[inline]
pub fn write(bytes: &[u8]) {
    if !output::append(bytes) {
        send(bytes);
    } else if IS_TERMINAL.get() && bytes.contains(&b'\n') {
        flush();
    }
}

/// Writes to standard output. A terminal gets it at once, even without a line break.
pub fn write_promptly(bytes: &[u8]) {
    write(bytes);
    if IS_TERMINAL.get() {
        flush();
    }
}

/// Writes to standard error, after all that was written to standard output.
pub fn write_error(bytes: &[u8]) {
    flush();
    // There is nowhere left to report a failure.
    let _ = output::write_error(bytes);
}

/// Hands what is buffered to the system. If that fails, the process ends.
pub fn flush() {
    send(&[]);
}

/// Flushes, and ends the process.
pub fn exit(code: i32) -> ! {
    flush();
    ending::exit(code)
}

fn send(after_buffer: &[u8]) {
    match output::send(after_buffer) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => ending::exit(CLOSED_PIPE_EXIT),
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "cannot write to standard output: {error}");
            ending::exit(1)
        }
    }
}
