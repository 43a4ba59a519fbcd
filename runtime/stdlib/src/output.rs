//! Standard output, buffered, and standard error kept in order with it.

use std::cell::{Cell, RefCell};
use std::io::{ErrorKind, IsTerminal, Write};
use std::mem::ManuallyDrop;

const CAPACITY: usize = 32 * 1024;
/// What a shell reports for a process that `SIGPIPE` ended, which is the usual end when that signal is not ignored.
const CLOSED_PIPE_EXIT: i32 = 141;

thread_local! {
    // Without a destructor, each use is a plain access.
    static PENDING: RefCell<ManuallyDrop<Vec<u8>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
    static IS_TERMINAL: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn start() {
    PENDING.with_borrow_mut(|pending| pending.reserve_exact(CAPACITY));
    IS_TERMINAL.set(std::io::stdout().is_terminal());
    luauc_core::program::before_abort(flush);
}

/// Writes to standard output. A terminal gets each line as soon as it is complete.
#[inline]
pub fn write(bytes: &[u8]) {
    let fitted = PENDING.with_borrow_mut(|pending| {
        let fits = bytes.len() <= pending.capacity() - pending.len();
        if fits {
            pending.extend_from_slice(bytes);
        }
        fits
    });
    if !fitted || (IS_TERMINAL.get() && bytes.contains(&b'\n')) {
        flush();
    }
    if !fitted {
        send(bytes);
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
    let _ = std::io::stderr().write_all(bytes);
}

/// Hands what is buffered to the system. If that fails, the process ends.
pub fn flush() {
    PENDING.with_borrow_mut(|pending| {
        send(pending);
        pending.clear();
    });
}

/// Flushes, and ends the process.
pub fn exit(code: i32) -> ! {
    flush();
    std::process::exit(code)
}

fn send(bytes: &[u8]) {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(CLOSED_PIPE_EXIT),
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "cannot write to standard output: {error}");
            std::process::exit(1)
        }
    }
}
