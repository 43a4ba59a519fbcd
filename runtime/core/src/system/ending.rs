//! Work that is done however the process ends. A thread of its own does it, since a signal handler may do so little.

use std::sync::atomic::{AtomicU8, Ordering};
use std::thread;
use std::time::Duration;

use super::{output, signals};

const NONE: u8 = 0;
const WAITING: u8 = 1;
const DUE: u8 = 2;
/// Due, and the thread then ends the process.
const LAST: u8 = 3;
static WORK: AtomicU8 = AtomicU8::new(NONE);

const PAUSE: Duration = Duration::from_millis(2);

/// The work may use nothing of the runtime but the allocator and the program's description. A process has only one.
pub fn do_at_end(work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    thread::Builder::new().spawn(|| {
        while WORK.load(Ordering::Acquire) < DUE {
            thread::sleep(PAUSE);
        }
        work();
        if WORK.swap(NONE, Ordering::AcqRel) == LAST {
            output::interrupt();
        }
    })?;
    WORK.store(WAITING, Ordering::Release);
    signals::tidy_up_on_interruption();
    Ok(())
}

/// Has the thread do the work and then end the process as interrupted. False if there is no work left to start.
///
/// A signal handler does this and returns: the code that it has interrupted may hold the allocator's lock.
#[cfg(unix)]
pub(super) fn finish_later() -> bool {
    WORK.compare_exchange(WAITING, LAST, Ordering::AcqRel, Ordering::Acquire).is_ok()
}

/// Waits until the work is done. A signal handler may call this.
pub fn finish() {
    let _ = WORK.compare_exchange(WAITING, DUE, Ordering::AcqRel, Ordering::Acquire);
    while WORK.load(Ordering::Acquire) >= DUE {
        thread::sleep(PAUSE);
    }
}

pub fn exit(code: i32) -> ! {
    finish();
    // Rust's own would bring in 8 KB for tidying up after a Rust `main`.
    #[cfg(unix)]
    // SAFETY: only the thread that runs Luau code ends the process.
    unsafe {
        libc::exit(code)
    }
    #[cfg(not(unix))]
    std::process::exit(code)
}
