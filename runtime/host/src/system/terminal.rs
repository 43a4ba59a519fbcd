//! The user's terminal: keys come from it, and standard error draws on it.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal};
use std::os::fd::AsFd;

use luauc_core::system::terminal::KeyMode;
use rustix::io::Errno;
use rustix::termios::tcgetwinsize;

use super::events::{self, Interest, Source};

const ESCAPE: u8 = 0x1b;

#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Character(char),
    /// A character with Alt held.
    Alt(u8),
    Enter,
    Escape,
    Backspace,
    Tab,
    BackTab,
    Up,
    Down,
    Left,
    Right,
    Other,
}

/// Dropping it restores the terminal, as does any end of the process.
pub struct Keyboard {
    source: Source,
    /// The start of a key.
    pending: Vec<u8>,
}

impl Keyboard {
    /// None unless standard error is a terminal and there is one to read: standard input, or the process's own if
    /// `is_input_spent`.
    pub fn open(is_input_spent: impl FnOnce() -> bool) -> io::Result<Option<Keyboard>> {
        let terminal = if !io::stderr().is_terminal() {
            None
        } else if io::stdin().is_terminal() {
            Some(io::stdin().as_fd().try_clone_to_owned()?)
        } else {
            is_input_spent().then(|| File::open("/dev/tty").ok()).flatten().map(File::into)
        };
        terminal.map(|terminal| Ok(Keyboard { source: KeyMode::enter(terminal)?, pending: Vec::new() })).transpose()
    }

    /// None, with the terminal added to `interest`, if it would have to wait.
    pub fn key(&mut self, interest: &mut Interest) -> io::Result<Option<Key>> {
        // One byte at a time leaves what is typed ahead to whoever reads next, which may be a child.
        let mut byte = [0];
        while events::is_readable(&self.source)? {
            match rustix::io::read(&self.source, &mut byte) {
                Ok(0) => return Err(io::Error::new(ErrorKind::UnexpectedEof, "the terminal has closed")),
                Ok(_) => self.pending.extend(byte),
                Err(Errno::AGAIN | Errno::INTR) => break,
                Err(error) => return Err(error.into()),
            }
            if let Some(key) = decode(&self.pending) {
                self.pending.clear();
                return Ok(Some(key));
            }
        }
        // The bytes of a sequence arrive together, so an escape that nothing follows is that key.
        if self.pending == [ESCAPE] {
            self.pending.clear();
            return Ok(Some(Key::Escape));
        }
        interest.add_readable(&self.source);
        Ok(None)
    }
}

/// None if the bytes are only the start of a key.
fn decode(bytes: &[u8]) -> Option<Key> {
    Some(match *bytes {
        [ESCAPE] | [ESCAPE, b'[' | b'O'] | [ESCAPE, b'[', .., b' '..=b'?'] => return None,
        [ESCAPE, _, b'A'] => Key::Up,
        [ESCAPE, _, b'B'] => Key::Down,
        [ESCAPE, _, b'C'] => Key::Right,
        [ESCAPE, _, b'D'] => Key::Left,
        [ESCAPE, _, b'Z'] => Key::BackTab,
        [ESCAPE, byte] => Key::Alt(byte),
        [b'\n' | b'\r'] => Key::Enter,
        [b'\t'] => Key::Tab,
        [0x08 | 0x7f] => Key::Backspace,
        _ => match str::from_utf8(bytes) {
            Err(error) if error.error_len().is_none() => return None,
            text => {
                text.unwrap_or("").chars().next().filter(|first| !first.is_control()).map_or(Key::Other, Key::Character)
            }
        },
    })
}

#[derive(Clone, Copy)]
pub struct Size {
    pub rows: usize,
    pub columns: usize,
}

/// The classic size, if the terminal does not tell.
pub fn size() -> Size {
    let size = tcgetwinsize(io::stderr()).ok().filter(|size| size.ws_row > 0 && size.ws_col > 0);
    size.map_or(Size { rows: 24, columns: 80 }, |size| Size { rows: size.ws_row.into(), columns: size.ws_col.into() })
}
