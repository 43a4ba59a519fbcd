//! The console's keys and size.

use std::collections::VecDeque;
use std::fs::File;
use std::io;
use std::rc::Rc;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

pub use luauc_core::system::terminal::obeys_escape_codes as terminal_shows_colours;
use luauc_core::system::terminal::{self, KeyMode, KeyPress};

use crate::events;
use crate::system::terminal::Size;

/// A thread that waited for a key would take it even after the prompt had been cancelled, so the loop looks this often.
const CHECK_INTERVAL: Duration = Duration::from_millis(10);

/// The system's numbers for keys.
const TAB: u16 = 0x09;
const LEFT: u16 = 0x25;
const UP: u16 = 0x26;
const RIGHT: u16 = 0x27;
const DOWN: u16 = 0x28;

/// The bytes that a VT100 sends for keys, each as it is typed. Dropping it restores the console.
pub struct Keys {
    mode: Rc<KeyMode>,
    typed: VecDeque<u8>,
    /// The first half of a surrogate pair.
    half: Option<u16>,
}

impl Keys {
    /// From the process's console, if it has one that can draw a prompt.
    pub fn open() -> io::Result<Option<Keys>> {
        let console = File::options().read(true).write(true).open("CONIN$").ok().filter(|_| terminal_shows_colours());
        let keys = |mode| Keys { mode, typed: VecDeque::new(), half: None };
        console.map(|console| KeyMode::enter(console).map(keys)).transpose()
    }

    pub fn read(&mut self, context: &Context) -> Poll<io::Result<Option<u8>>> {
        while self.typed.is_empty() {
            let Some(press) = self.mode.take_press()? else {
                events::wake_at(Instant::now() + CHECK_INTERVAL, context);
                return Poll::Pending;
            };
            self.typed = self.text_of(&press).repeat(press.count.into()).into_bytes().into();
        }
        Poll::Ready(Ok(self.typed.pop_front()))
    }

    fn text_of(&mut self, press: &KeyPress) -> String {
        match (press.virtual_key, press.unit) {
            (UP, 0) => "\x1b[A".into(),
            (DOWN, 0) => "\x1b[B".into(),
            (RIGHT, 0) => "\x1b[C".into(),
            (LEFT, 0) => "\x1b[D".into(),
            (TAB, _) if press.has_shift => "\x1b[Z".into(),
            (_, 0) => String::new(),
            (_, half @ 0xD800..0xDC00) => {
                self.half = Some(half);
                String::new()
            }
            (_, unit) => {
                let prefix = press.has_alt.then_some('\x1b');
                prefix
                    .into_iter()
                    .chain(char::decode_utf16(self.half.take().into_iter().chain([unit])).flatten())
                    .collect()
            }
        }
    }
}

/// That of standard error.
pub fn terminal_size() -> Option<Size> {
    terminal::size().map(|(rows, columns)| Size { rows, columns })
}
