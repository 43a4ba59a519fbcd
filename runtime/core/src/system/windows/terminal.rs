//! Reading a console key by key, and putting it back as it was however the process ends.

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::os::windows::io::{AsRawHandle, RawHandle};
use std::rc::{Rc, Weak};
use std::sync::{Mutex, Once, PoisonError};

use windows_sys::Win32::System::Console::{
    CONSOLE_MODE, CONSOLE_SCREEN_BUFFER_INFO, ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT, ENABLE_PROCESSED_INPUT,
    ENABLE_VIRTUAL_TERMINAL_INPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, GetConsoleScreenBufferInfo,
    INPUT_RECORD, KEY_EVENT, LEFT_ALT_PRESSED, LEFT_CTRL_PRESSED, PeekConsoleInputW, RIGHT_ALT_PRESSED,
    RIGHT_CTRL_PRESSED, ReadConsoleInputW, SHIFT_PRESSED, SetConsoleMode,
};

use super::{signals, streams};

const SHOW_CURSOR: &[u8] = b"\x1b[?25h";
/// The virtual key whose release ends a character that was typed by its number.
const ALT_KEY: u16 = 0x12;

/// While it lives, the console gives each key at once and echoes none, and Ctrl-C still ends the process. Its end also
/// shows the cursor of standard error.
pub struct KeyMode {
    input: File,
}

pub struct KeyPress {
    /// The system's number for the key.
    pub virtual_key: u16,
    /// The UTF-16 unit that it types, or zero.
    pub unit: u16,
    pub count: u16,
    pub has_shift: bool,
    /// Alt with Ctrl is AltGr, which only types.
    pub has_alt: bool,
}

/// The console, and the mode that the live [`KeyMode`] has replaced.
static BEFORE: Mutex<Option<(File, CONSOLE_MODE)>> = Mutex::new(None);

thread_local! {
    static SHARED: RefCell<Weak<KeyMode>> = const { RefCell::new(Weak::new()) };
}

unsafe extern "C" {
    fn atexit(action: extern "C" fn()) -> i32;
}

impl KeyMode {
    /// There is only one at a time, so this gives the live one if there is any.
    pub fn enter(input: File) -> io::Result<Rc<KeyMode>> {
        if let Some(mode) = SHARED.with_borrow(Weak::upgrade) {
            return Ok(mode);
        }
        let before = mode_of(input.as_raw_handle()).ok_or_else(io::Error::last_os_error)?;
        static HANDLERS: Once = Once::new();
        // SAFETY: the function may run at any time.
        HANDLERS.call_once(|| _ = unsafe { atexit(restore) });
        signals::tidy_up_on_interruption();
        *BEFORE.lock().unwrap_or_else(PoisonError::into_inner) = Some((input.try_clone()?, before));
        let mode = Rc::new(KeyMode { input });
        SHARED.set(Rc::downgrade(&mode));
        let unwanted = ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT | ENABLE_VIRTUAL_TERMINAL_INPUT;
        set_mode(mode.input.as_raw_handle(), before & !unwanted | ENABLE_PROCESSED_INPUT).map(|()| mode)
    }

    /// The next key that has been pressed, without waiting for one.
    pub fn take_press(&self) -> io::Result<Option<KeyPress>> {
        let (input, mut count, mut record) = (self.input.as_raw_handle(), 0, INPUT_RECORD::default());
        loop {
            // SAFETY: the pointers are to live values, and the type of a record says which kind of event it holds.
            let (key, unit) = unsafe {
                succeeded(PeekConsoleInputW(input, &mut record, 1, &mut count))?;
                if count == 0 {
                    return Ok(None);
                }
                succeeded(ReadConsoleInputW(input, &mut record, 1, &mut count))?;
                if u32::from(record.EventType) != KEY_EVENT {
                    continue;
                }
                (record.Event.KeyEvent, record.Event.KeyEvent.uChar.UnicodeChar)
            };
            if key.bKeyDown != 0 || (key.wVirtualKeyCode == ALT_KEY && unit != 0) {
                let has = |modifiers| key.dwControlKeyState & modifiers != 0;
                return Ok(Some(KeyPress {
                    virtual_key: key.wVirtualKeyCode,
                    unit,
                    count: key.wRepeatCount.max(1),
                    has_shift: has(SHIFT_PRESSED),
                    has_alt: has(LEFT_ALT_PRESSED | RIGHT_ALT_PRESSED) && !has(LEFT_CTRL_PRESSED | RIGHT_CTRL_PRESSED),
                }));
            }
        }
    }
}

impl Drop for KeyMode {
    fn drop(&mut self) {
        restore();
    }
}

/// For the end of the process too. Any thread may call it.
pub(super) extern "C" fn restore() {
    if let Some((input, before)) = BEFORE.lock().unwrap_or_else(PoisonError::into_inner).take() {
        // A console that has gone needs nothing.
        let _ = set_mode(input.as_raw_handle(), before).and_then(|()| streams::write_error(SHOW_CURSOR));
    }
}

/// The rows and columns of the window that shows standard error.
pub fn size() -> Option<(usize, usize)> {
    let mut info = CONSOLE_SCREEN_BUFFER_INFO::default();
    // SAFETY: the pointer is to a live value.
    succeeded(unsafe { GetConsoleScreenBufferInfo(io::stderr().as_raw_handle(), &mut info) }).ok()?;
    let span = |first: i16, last: i16| usize::try_from(last - first + 1).ok();
    span(info.srWindow.Top, info.srWindow.Bottom).zip(span(info.srWindow.Left, info.srWindow.Right))
}

/// False for a console that would show them as text.
pub fn obeys_escape_codes() -> bool {
    let modes = [io::stdout().as_raw_handle(), io::stderr().as_raw_handle()].map(mode_of);
    modes.into_iter().flatten().all(|mode| mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING != 0)
}

/// None if the handle is not that of a console.
pub(super) fn mode_of(handle: RawHandle) -> Option<CONSOLE_MODE> {
    let mut mode = 0;
    // SAFETY: the pointer is to a live value, and any handle is checked.
    (unsafe { GetConsoleMode(handle, &mut mode) } != 0).then_some(mode)
}

pub(super) fn set_mode(handle: RawHandle, mode: CONSOLE_MODE) -> io::Result<()> {
    // SAFETY: any handle is checked.
    succeeded(unsafe { SetConsoleMode(handle, mode) })
}

fn succeeded(status: i32) -> io::Result<()> {
    if status == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
