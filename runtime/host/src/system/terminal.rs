//! The user's terminal: keys come from it, and standard error draws on it.

use std::io::{self, IsTerminal};
use std::task::{Context, Poll};

use super::os;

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
    keys: os::Keys,
    /// The start of a key.
    pending: Vec<u8>,
}

impl Keyboard {
    /// None unless standard error is a terminal and there is one to read: standard input, or the process's own if
    /// `is_input_spent`.
    pub fn open(is_input_spent: impl FnOnce() -> bool) -> io::Result<Option<Keyboard>> {
        let is_usable = io::stderr().is_terminal() && (io::stdin().is_terminal() || is_input_spent());
        let keys = if is_usable { os::Keys::open()? } else { None };
        Ok(keys.map(|keys| Keyboard { keys, pending: Vec::new() }))
    }

    pub fn key(&mut self, context: &Context) -> Poll<io::Result<Key>> {
        // One byte at a time leaves what is typed ahead to whoever reads next, which may be a child.
        while let Poll::Ready(byte) = self.keys.read(context)? {
            let closed = || io::Error::new(io::ErrorKind::UnexpectedEof, "the terminal has closed");
            self.pending.push(byte.ok_or_else(closed)?);
            if let Some(key) = decode(&self.pending) {
                self.pending.clear();
                return Poll::Ready(Ok(key));
            }
        }
        // The bytes of a sequence arrive together, so an escape that nothing follows is that key.
        if self.pending == [ESCAPE] {
            self.pending.clear();
            return Poll::Ready(Ok(Key::Escape));
        }
        Poll::Pending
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
    os::terminal_size().filter(|size| size.rows > 0 && size.columns > 0).unwrap_or(Size { rows: 24, columns: 80 })
}
