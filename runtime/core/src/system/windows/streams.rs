//! The standard streams. A pipe or a file gets bytes as they are, and a console gets them as text.

use std::fs::File;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::os::windows::io::{AsRawHandle, FromRawHandle, RawHandle};
use std::sync::{Mutex, PoisonError};

use windows_sys::Win32::Foundation::ERROR_PIPE_NOT_CONNECTED;
use windows_sys::Win32::System::Console::{ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, WriteConsoleW};

use super::terminal::{mode_of, set_mode};

/// Older consoles fail on a longer write.
const MAX_CONSOLE_UNITS: usize = 8192;

/// Has consoles obey the escape codes for colours and the cursor. A missing stream needs nothing: it is a null handle,
/// which no file can be given.
pub fn prepare() {
    for stream in [io::stdout().as_raw_handle(), io::stderr().as_raw_handle()] {
        if let Some(mode) = mode_of(stream) {
            // Consoles before Windows 10 refuse, and then get no colours.
            let _ = set_mode(stream, mode | ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
    }
}

/// Writes all the bytes to standard output. Any thread may call it.
pub fn write_output(bytes: &[u8]) -> io::Result<()> {
    static UNFINISHED: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    write(io::stdout().as_raw_handle(), bytes, &UNFINISHED)
}

pub fn write_error(bytes: &[u8]) -> io::Result<()> {
    static UNFINISHED: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    write(io::stderr().as_raw_handle(), bytes, &UNFINISHED)
}

/// `unfinished` keeps the first bytes of a character until a later write brings the rest.
fn write(stream: RawHandle, bytes: &[u8], unfinished: &Mutex<Vec<u8>>) -> io::Result<()> {
    if bytes.is_empty() || stream.is_null() {
        return Ok(());
    }
    if mode_of(stream).is_none() {
        // SAFETY: the handle is open, and is not closed here.
        let outcome = ManuallyDrop::new(unsafe { File::from_raw_handle(stream) }).write_all(bytes);
        let is_cut_off = |error: &io::Error| error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED as i32);
        return outcome.map_err(|error| if is_cut_off(&error) { io::ErrorKind::BrokenPipe.into() } else { error });
    }
    let mut unfinished = unfinished.lock().unwrap_or_else(PoisonError::into_inner);
    let mut text = [&unfinished[..], bytes].concat();
    let last = text.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    let kept = if str::from_utf8(last).is_err_and(|error| error.error_len().is_none()) { last.len() } else { 0 };
    *unfinished = text.split_off(text.len() - kept);
    write_console(stream, &String::from_utf8_lossy(&text).encode_utf16().collect::<Vec<_>>())
}

fn write_console(console: RawHandle, mut units: &[u16]) -> io::Result<()> {
    while !units.is_empty() {
        let splits_pair = units.get(MAX_CONSOLE_UNITS).is_some_and(|unit| (0xDC00..0xE000).contains(unit));
        let (count, mut written) = (units.len().min(MAX_CONSOLE_UNITS - usize::from(splits_pair)), 0);
        // SAFETY: the pointers are to that many units, and to a live value.
        if unsafe { WriteConsoleW(console, units.as_ptr(), count as u32, &mut written, std::ptr::null()) } == 0 {
            return Err(io::Error::last_os_error());
        }
        units = &units[written as usize..];
    }
    Ok(())
}
