//! Reading a terminal key by key, and putting it back as it was however the process ends.

use std::cell::RefCell;
use std::ffi::c_int;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::rc::{Rc, Weak};
use std::sync::Once;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{io, mem, ptr};

use super::signals;

const SHOW_CURSOR: &[u8] = b"\x1b[?25h";

/// While it lives, its terminal gives each key at once and echoes none. Of the keys that signal, only Ctrl-C does.
/// Its end also shows the cursor of standard error.
pub struct KeyMode {
    _terminal: OwnedFd,
}

/// A terminal and its settings.
type Settings = (RawFd, libc::termios);

/// What the live mode has replaced. Whoever swaps it out owns it, be that a handler on another thread.
static BEFORE: AtomicPtr<Settings> = AtomicPtr::new(ptr::null_mut());

thread_local! {
    static SHARED: RefCell<Weak<KeyMode>> = const { RefCell::new(Weak::new()) };
}

impl KeyMode {
    /// There is only one at a time, so this gives the live one if there is any.
    pub fn enter(terminal: OwnedFd) -> io::Result<Rc<KeyMode>> {
        if let Some(mode) = SHARED.with_borrow(Weak::upgrade) {
            return Ok(mode);
        }
        // SAFETY: zeros are a valid `termios`.
        let mut settings: libc::termios = unsafe { mem::zeroed() };
        // SAFETY: the pointer is to a live value.
        succeeded(unsafe { libc::tcgetattr(terminal.as_raw_fd(), &mut settings) })?;
        static HANDLERS: Once = Once::new();
        // SAFETY: the function may run at any time.
        HANDLERS.call_once(|| _ = unsafe { libc::atexit(restore) });
        signals::tidy_up_on_interruption();
        let descriptor = terminal.as_raw_fd();
        let mode = Rc::new(KeyMode { _terminal: terminal });
        SHARED.set(Rc::downgrade(&mode));
        BEFORE.store(Box::into_raw(Box::new((descriptor, settings))), Ordering::SeqCst);

        settings.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ECHONL | libc::IEXTEN);
        for (index, value) in [(libc::VMIN, 1), (libc::VTIME, 0), (libc::VSUSP, 0), (libc::VQUIT, 0)] {
            settings.c_cc[index] = value;
        }
        apply(&(descriptor, settings)).map(|()| mode)
    }
}

impl Drop for KeyMode {
    fn drop(&mut self) {
        // The settings stay in place until they have been applied, in case a signal comes first.
        put_back(BEFORE.load(Ordering::SeqCst));
        let before = BEFORE.swap(ptr::null_mut(), Ordering::SeqCst);
        if !before.is_null() {
            // SAFETY: `enter` made the box, and no handler has taken it.
            drop(unsafe { Box::from_raw(before) });
        }
    }
}

/// For the end of the process. A signal handler may call it.
pub(super) extern "C" fn restore() {
    put_back(BEFORE.swap(ptr::null_mut(), Ordering::SeqCst));
}

fn put_back(before: *const Settings) {
    // SAFETY: the pointer comes from `BEFORE`, and only the drop of a `KeyMode` frees it, afterwards.
    let Some(before) = (unsafe { before.as_ref() }) else { return };
    // A terminal that has gone needs nothing.
    let _ = apply(before);
    // SAFETY: the pointer and the length are those of a constant.
    unsafe { libc::write(libc::STDERR_FILENO, SHOW_CURSOR.as_ptr().cast(), SHOW_CURSOR.len()) };
}

fn apply((terminal, settings): &Settings) -> io::Result<()> {
    // SAFETY: the pointer is to a live value.
    succeeded(unsafe { libc::tcsetattr(*terminal, libc::TCSANOW, settings) })
}

fn succeeded(status: c_int) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
