//! The signals that end a process.

use std::ffi::c_int;
use std::sync::Once;
use std::sync::atomic::{AtomicI32, Ordering};
use std::{mem, ptr};

use super::{memory, terminal};
use crate::system::{ending, output};

/// Those that users, terminals and panics end a process with.
const INTERRUPTIONS: [c_int; 5] = [libc::SIGABRT, libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];
/// A coroutine's stack may have no room for the registers that the system saves, so handlers have their own.
const HANDLER_STACK_SIZE: usize = 64 << 10;

/// The first of [`INTERRUPTIONS`] that came, or zero.
static RECEIVED: AtomicI32 = AtomicI32::new(0);

/// Makes a write to a closed pipe an error, where it would otherwise end the process.
pub fn survive_closed_pipes() {
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
}

/// From now on, a signal that ends the process first restores the terminal and sends what has been printed.
pub fn tidy_up_on_interruption() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        if let Some(stack) = memory::map(HANDLER_STACK_SIZE) {
            let stack = libc::stack_t { ss_sp: stack.cast(), ss_flags: 0, ss_size: HANDLER_STACK_SIZE };
            // SAFETY: the mapping is never used for anything else.
            unsafe { libc::sigaltstack(&stack, ptr::null_mut()) };
        }
        // One that the parent ignored, as `nohup` does, stays ignored.
        INTERRUPTIONS.into_iter().filter(|&signal| has_default_action(signal)).for_each(|signal| handle(signal, begin));
    });
}

/// Ends the process by the signal that interrupted it, so that its parent learns the cause.
pub(in crate::system) fn end_as_interrupted() -> ! {
    let signal = RECEIVED.load(Ordering::SeqCst);
    // SAFETY: with its default action back, the signal runs no code.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        // The first process of a container outlives that.
        libc::_exit(128 + signal)
    }
}

fn has_default_action(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and this only reads.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL
    }
}

fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: zeros are a valid `sigaction`, and both handlers call only what may be called during a signal.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        // The signal is not held back during its handler, which raises it again.
        action.sa_flags = libc::SA_ONSTACK | libc::SA_NODEFER;
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}

extern "C" fn begin(signal: c_int) {
    // Some tools, such as `timeout`, send a signal twice.
    if RECEIVED.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst).is_ok() {
        handle(libc::SIGALRM, give_up);
        // SAFETY: this only sets a timer.
        unsafe { libc::alarm(output::GRACE.as_secs() as u32) };
        terminal::restore();
        // `abort` ends the process as soon as its handler returns.
        if signal == libc::SIGABRT || !ending::finish_later() {
            output::interrupt();
        }
    }
}

extern "C" fn give_up(_: c_int) {
    end_as_interrupted()
}
