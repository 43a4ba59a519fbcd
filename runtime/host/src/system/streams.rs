//! Reading and writing pipes and standard input without ever blocking.

use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, OwnedFd};
use std::rc::Rc;

use rustix::buffer::spare_capacity;
use rustix::io::Errno;

use super::environment::variable;
use super::events::{self, Interest, Source};

const CHUNK: usize = 64 * 1024;

/// How much a read waits for.
#[derive(Clone, Copy)]
pub enum Amount {
    /// At least one byte and at most this many.
    UpTo(usize),
    /// With its line break.
    Line,
    All,
}

#[derive(Default)]
pub struct Reader {
    /// None once it has ended.
    source: Option<Source>,
    buffer: Vec<u8>,
    /// Where the bytes not yet taken start, and how many of them are known to hold no line break.
    start: usize,
    searched: usize,
}

impl Reader {
    pub fn standard_input() -> Reader {
        Reader::new(io::stdin())
    }

    pub(super) fn new(source: impl AsFd + 'static) -> Reader {
        Reader { source: Some(Rc::new(source)), ..Reader::default() }
    }

    pub fn has_ended(&self) -> bool {
        self.source.is_none()
    }

    /// Whether it is known, without waiting, that no read will give anything.
    pub fn is_spent(&mut self) -> bool {
        self.fill(&mut Interest::default()).is_err() || self.has_ended() && self.start == self.buffer.len()
    }

    /// None, with its source added to `interest`, if it would have to wait. At the end it gives whatever is left.
    pub fn read(&mut self, amount: Amount, interest: &mut Interest) -> io::Result<Option<&[u8]>> {
        loop {
            let available = &self.buffer[self.start..];
            let len = match amount {
                Amount::UpTo(most) if most == 0 || !available.is_empty() => Some(most.min(available.len())),
                Amount::Line => {
                    let searched = std::mem::replace(&mut self.searched, available.len());
                    available[searched..].iter().position(|&byte| byte == b'\n').map(|at| searched + at + 1)
                }
                _ => None,
            };
            if let Some(len) = len.or(self.has_ended().then_some(available.len())) {
                (self.start, self.searched) = (self.start + len, 0);
                return Ok(Some(&self.buffer[self.start - len..self.start]));
            }
            if self.fill(interest)?.is_none() {
                return Ok(None);
            }
        }
    }

    /// Adds to the buffer what one read gives, and shows that. None if there is nothing yet.
    pub fn fill(&mut self, interest: &mut Interest) -> io::Result<Option<&[u8]>> {
        let Some(source) = &self.source else { return Ok(Some(&[])) };
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.buffer.try_reserve(CHUNK)?;
        let old_len = self.buffer.len();
        let read = |buffer| rustix::io::read(source, spare_capacity(buffer));
        match if events::is_readable(source)? { read(&mut self.buffer) } else { Err(Errno::AGAIN) } {
            Ok(0) => self.source = None,
            Ok(_) => {}
            Err(Errno::AGAIN | Errno::INTR) => {
                interest.add_readable(source);
                return Ok(None);
            }
            Err(error) => return Err(error.into()),
        }
        Ok(Some(&self.buffer[old_len..]))
    }
}

#[derive(Default)]
pub struct Writer {
    /// None once it is closed.
    source: Option<Source>,
}

impl Writer {
    pub(super) fn new(pipe: OwnedFd) -> io::Result<Writer> {
        rustix::io::ioctl_fionbio(&pipe, true)?;
        Ok(Writer { source: Some(Rc::new(pipe)) })
    }

    /// Gives how many bytes are done with. If that is not all, its source is added to `interest`.
    pub fn write(&self, bytes: &[u8], interest: &mut Interest) -> io::Result<usize> {
        let Some(source) = self.source.as_ref().filter(|_| !bytes.is_empty()) else { return Ok(bytes.len()) };
        let written = match rustix::io::write(source, bytes) {
            Err(Errno::AGAIN | Errno::INTR) => 0,
            outcome => outcome?,
        };
        if written < bytes.len() {
            interest.add_writable(source);
        }
        Ok(written)
    }

    pub fn close(&mut self) {
        self.source = None;
    }
}

pub fn output_wants_colours() -> bool {
    wants_colours(io::stdout())
}

pub fn errors_want_colours() -> bool {
    wants_colours(io::stderr())
}

/// By the conventions of `NO_COLOR` and `CLICOLOR`.
fn wants_colours(stream: impl IsTerminal) -> bool {
    let can_show = stream.is_terminal() && variable("TERM").is_some_and(|name| name != b"dumb");
    let is_refused = variable("NO_COLOR").is_some() || variable("CLICOLOR").is_some_and(|value| value == b"0");
    can_show && !is_refused || variable("CLICOLOR_FORCE").is_some_and(|value| value != b"0")
}
