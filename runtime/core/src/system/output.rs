//! The buffer of standard output. A signal handler, on any thread, can send it on before the process ends.
//!
//! The program's thread only ever adds past the published length, so that costs no lock. Sending takes turns by `PHASE`.

use std::cell::UnsafeCell;
use std::io;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering};
use std::time::Duration;

pub use super::os::streams::write_error;
use super::os::{signals, streams};

const CAPACITY: usize = 32 * 1024;
/// How long an interrupted process waits for the reader of its output.
pub(super) const GRACE: Duration = Duration::from_secs(2);

struct Bytes(UnsafeCell<[u8; CAPACITY]>);

// SAFETY: only the program's thread writes, past `LEN`. Others read before `LEN`, which shrinks only while `SENDING`.
unsafe impl Sync for Bytes {}

static BYTES: Bytes = Bytes(UnsafeCell::new([0; CAPACITY]));
static LEN: AtomicUsize = AtomicUsize::new(0);

const FILLING: u8 = 0;
const SENDING: u8 = 1;
const INTERRUPTED: u8 = 2;
static PHASE: AtomicU8 = AtomicU8::new(FILLING);

/// Adds the bytes, and tells whether there was room for them.
#[inline]
pub fn append(bytes: &[u8]) -> bool {
    let len = LEN.load(Ordering::Relaxed);
    let fits = bytes.len() <= CAPACITY - len;
    if fits {
        // SAFETY: there is room, and nobody reads these bytes until the length covers them.
        unsafe { BYTES.0.get().cast::<u8>().add(len).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        LEN.store(len + bytes.len(), Ordering::Release);
    }
    fits
}

/// Hands the buffer to the system, and then `more`. The buffer is empty afterwards, even if that fails.
pub fn send(more: &[u8]) -> io::Result<()> {
    if buffered().is_empty() && more.is_empty() {
        return Ok(());
    }
    let advance = |from, to| PHASE.compare_exchange(from, to, Ordering::AcqRel, Ordering::Acquire).is_ok();
    while !advance(FILLING, SENDING) {
        // Another thread is ending the process.
        std::thread::sleep(Duration::MAX);
    }
    let outcome = streams::write_output(buffered()).and_then(|()| streams::write_output(more));
    LEN.store(0, Ordering::Relaxed);
    if !advance(SENDING, FILLING) {
        end_as_interrupted();
    }
    outcome
}

/// Sends the buffer and ends the process. If it is being sent already, this returns, and the sender does the rest.
pub(super) fn interrupt() {
    if PHASE.swap(INTERRUPTED, Ordering::AcqRel) == FILLING {
        // There is nobody to tell of a failure.
        let _ = streams::write_output(buffered());
        end_as_interrupted();
    }
}

fn end_as_interrupted() -> ! {
    super::ending::finish();
    signals::end_as_interrupted()
}

fn buffered() -> &'static [u8] {
    // SAFETY: these bytes stay as they are until `send` has done with them.
    unsafe { std::slice::from_raw_parts(BYTES.0.get().cast(), LEN.load(Ordering::Acquire)) }
}
