//! The events that end a process.

use std::sync::Once;
use std::thread;

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;

use crate::system::output;

/// A write to a closed pipe is always an error here.
pub fn survive_closed_pipes() {}

/// From now on, Ctrl-C and the like first send what has been printed.
pub fn tidy_up_on_interruption() {
    static INSTALLED: Once = Once::new();
    // SAFETY: the handler has the type that the system expects, and may run on any thread.
    INSTALLED.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(begin), 1) });
}

/// Ends the process with the status that the system's own handler gives.
pub(in crate::system) fn end_as_interrupted() -> ! {
    std::process::exit(STATUS_CONTROL_C_EXIT)
}

/// The system runs it on a new thread.
extern "system" fn begin(_event: u32) -> i32 {
    let give_up = || -> i32 {
        thread::sleep(output::GRACE);
        end_as_interrupted()
    };
    let _ = thread::Builder::new().spawn(give_up);
    super::terminal::restore();
    output::interrupt();
    give_up()
}
