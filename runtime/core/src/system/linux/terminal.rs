//! Reading a terminal key by key, and putting it back as it was however the process ends.

use std::cell::RefCell;
use std::ffi::c_int;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::rc::{Rc, Weak};
use std::sync::Once;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{io, mem, ptr};

/// The signals that users, terminals and panics end a process with.
const SIGNALS: [c_int; 5] = [libc::SIGABRT, libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];
const SHOW_CURSOR: &[u8] = b"\x1b[?25h";

/// While it lives, its terminal gives each key at once and echoes none. Of the keys that signal, only Ctrl-C does.
/// Its end also shows the cursor of standard error.
pub struct KeyMode {
    terminal: OwnedFd,
    settings_before: libc::termios,
}

/// The live one, for the exit and signal handlers.
static ACTIVE: AtomicPtr<KeyMode> = AtomicPtr::new(ptr::null_mut());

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
        let mode = Rc::new(KeyMode { terminal, settings_before: settings });
        SHARED.set(Rc::downgrade(&mode));
        ACTIVE.store(Rc::as_ptr(&mode).cast_mut(), Ordering::SeqCst);
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(install_handlers);

        settings.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ECHONL | libc::IEXTEN);
        for (index, value) in [(libc::VMIN, 1), (libc::VTIME, 0), (libc::VSUSP, 0), (libc::VQUIT, 0)] {
            settings.c_cc[index] = value;
        }
        mode.apply(&settings).map(|()| mode)
    }

    fn apply(&self, settings: &libc::termios) -> io::Result<()> {
        // SAFETY: the pointer is to a live value.
        succeeded(unsafe { libc::tcsetattr(self.terminal.as_raw_fd(), libc::TCSANOW, settings) })
    }
}

impl AsFd for KeyMode {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.terminal.as_fd()
    }
}

impl Drop for KeyMode {
    fn drop(&mut self) {
        restore();
        ACTIVE.store(ptr::null_mut(), Ordering::SeqCst);
    }
}

fn succeeded(status: c_int) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

fn install_handlers() {
    // SAFETY: zeros are a valid `sigaction`, and both handlers call only what may be called during a signal.
    unsafe {
        libc::atexit(restore);
        for signal in SIGNALS {
            let mut action: libc::sigaction = mem::zeroed();
            // One that the parent ignored, as `nohup` does, stays ignored.
            if libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL {
                action.sa_sigaction = restore_and_end as extern "C" fn(c_int) as libc::sighandler_t;
                action.sa_flags = libc::SA_RESETHAND;
                libc::sigaction(signal, &action, ptr::null_mut());
            }
        }
    }
}

extern "C" fn restore() {
    // SAFETY: a `KeyMode` clears the pointer before its fields are dropped, and the process has one thread.
    let Some(mode) = (unsafe { ACTIVE.load(Ordering::SeqCst).as_ref() }) else { return };
    // A terminal that has gone needs nothing.
    let _ = mode.apply(&mode.settings_before);
    // SAFETY: the pointer and the length are those of a constant.
    unsafe { libc::write(libc::STDERR_FILENO, SHOW_CURSOR.as_ptr().cast(), SHOW_CURSOR.len()) };
}

extern "C" fn restore_and_end(signal: c_int) {
    restore();
    // SAFETY: the signal has its default action again, which runs no code.
    unsafe { libc::raise(signal) };
}
