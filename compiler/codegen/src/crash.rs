//! Catches the ways in which LLVM, or a lack of memory, would end the process without a word about luauc.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone, Copy)]
pub enum Crash<'a> {
    OutOfMemory,
    /// With its cause.
    Fault(&'a str),
}

const SIGNALS: [(c_int, &str); 6] = [
    (libc::SIGSEGV, "a bad address, or a stack overflow (SIGSEGV)"),
    (libc::SIGBUS, "a bad address (SIGBUS)"),
    (libc::SIGILL, "a bad instruction (SIGILL)"),
    (libc::SIGTRAP, "a trap (SIGTRAP)"),
    (libc::SIGFPE, "an arithmetic fault (SIGFPE)"),
    (libc::SIGABRT, "an abort (SIGABRT)"),
];
/// A report may hang on a lock that the crash left taken.
const REPORT_SECONDS: u32 = 10;

static REPORT: OnceLock<fn(Crash) -> !> = OnceLock::new();

// LLVM's C interface lacks these.
unsafe extern "C" {
    #[link_name = "_ZN4llvm31install_bad_alloc_error_handlerEPFvPvPKcbES0_"]
    fn install_bad_alloc_error_handler(handler: extern "C" fn(*mut c_void, *const c_char, bool), data: *mut c_void);

    /// Sends the failures of C++'s `new` to that handler too.
    #[link_name = "_ZN4llvm33install_out_of_memory_new_handlerEv"]
    fn install_out_of_memory_new_handler();
}

/// Has `report` called on the thread that crashes first. It has little stack, and the heap may be full or damaged.
pub fn on_crash(report: fn(Crash) -> !) {
    REPORT.get_or_init(|| report);
    // SAFETY: zeros are a valid action with an empty mask. The handlers have the types that their callers expect, and
    // never return to the code that failed.
    unsafe {
        inkwell::support::error_handling::install_fatal_error_handler(on_fatal_error);
        install_bad_alloc_error_handler(on_shortage, std::ptr::null_mut());
        install_out_of_memory_new_handler();
        let mut action: libc::sigaction = std::mem::zeroed();
        // Rust gives each thread a second stack, for when it has overflowed its own.
        (action.sa_sigaction, action.sa_flags) = (on_signal as extern "C" fn(c_int) as usize, libc::SA_ONSTACK);
        SIGNALS.iter().for_each(|&(signal, _)| _ = libc::sigaction(signal, &action, std::ptr::null_mut()));
    }
}

extern "C" fn on_fatal_error(reason: *const c_char) {
    // SAFETY: LLVM passes a C string.
    report(Crash::Fault(unsafe { CStr::from_ptr(reason) }.to_str().unwrap_or("LLVM failed")));
}

extern "C" fn on_shortage(_data: *mut c_void, _reason: *const c_char, _wants_dump: bool) {
    report(Crash::OutOfMemory);
}

extern "C" fn on_signal(signal: c_int) {
    report(Crash::Fault(SIGNALS.iter().find(|known| known.0 == signal).map_or("a signal", |known| known.1)));
}

/// Returns only before [`on_crash`].
#[cold]
fn report(crash: Crash) {
    static HAS_CRASHED: AtomicBool = AtomicBool::new(false);
    let Some(report) = REPORT.get() else { return };
    while HAS_CRASHED.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    // SAFETY: this only sets a timer, whose signal ends the process.
    unsafe { libc::alarm(REPORT_SECONDS) };
    report(crash)
}

/// The system's allocator, which reports a failure as a crash.
pub struct Allocator;

fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        report(Crash::OutOfMemory);
    }
    block
}

// SAFETY: each call goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
