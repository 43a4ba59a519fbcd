//! The terminal's keys and size.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::rc::Rc;
use std::task::{Context, Poll};

use luauc_core::system::terminal::KeyMode;
use rustix::termios::tcgetwinsize;

use super::Input;
use crate::system::environment::variable;
use crate::system::terminal::Size;

/// The bytes that a VT100 sends for keys, each as it is typed. Dropping it restores the terminal.
pub struct Keys {
    input: Input,
    _mode: Rc<KeyMode>,
}

impl Keys {
    /// From standard input if that is a terminal, and otherwise from the process's own terminal if it has one.
    pub fn open() -> io::Result<Option<Keys>> {
        let terminal = if io::stdin().is_terminal() {
            io::stdin().as_fd().try_clone_to_owned()?
        } else if let Ok(file) = File::open("/dev/tty") {
            file.into()
        } else {
            return Ok(None);
        };
        Ok(Some(Keys { _mode: KeyMode::enter(terminal.try_clone()?)?, input: Input::pipe(terminal) }))
    }

    /// None if the terminal has closed.
    pub fn read(&mut self, context: &Context) -> Poll<io::Result<Option<u8>>> {
        let mut byte = [0];
        let count = self.input.read_with(context, |terminal| rustix::io::read(terminal, &mut byte));
        count.map_ok(|count| (count > 0).then_some(byte[0]))
    }
}

/// That of standard error.
pub fn terminal_size() -> Option<Size> {
    tcgetwinsize(io::stderr()).ok().map(|size| Size { rows: size.ws_row.into(), columns: size.ws_col.into() })
}

pub fn terminal_shows_colours() -> bool {
    variable("TERM").is_some_and(|name| name != b"dumb")
}
