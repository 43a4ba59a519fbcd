//! Reading and writing pipes and standard input without ever blocking.

use std::io::{self, IsTerminal};
use std::task::{Context, Poll, Waker, ready};

use super::environment::variable;
use super::os;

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
    input: Option<os::Input>,
    buffer: Vec<u8>,
    /// Where the bytes not yet taken start, and how many of them are known to hold no line break.
    start: usize,
    searched: usize,
}

impl Reader {
    pub fn standard_input() -> Reader {
        Reader::new(os::Input::standard())
    }

    pub(super) fn new(input: os::Input) -> Reader {
        Reader { input: Some(input), ..Reader::default() }
    }

    pub fn has_ended(&self) -> bool {
        self.input.is_none()
    }

    /// What has arrived and has not been taken.
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Whether it is known, without waiting, that no read will give anything.
    pub fn is_spent(&mut self) -> bool {
        let has_failed = matches!(self.fill(&Context::from_waker(Waker::noop())), Poll::Ready(Err(_)));
        has_failed || self.has_ended() && self.buffered().is_empty()
    }

    /// At the end it gives whatever is left.
    pub fn read(&mut self, context: &Context, amount: Amount) -> Poll<io::Result<&[u8]>> {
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
                return Poll::Ready(Ok(&self.buffer[self.start - len..self.start]));
            }
            ready!(self.fill(context))?;
        }
    }

    /// Adds to the buffer what one read gives, and shows that. It is empty at the end.
    pub fn fill(&mut self, context: &Context) -> Poll<io::Result<&[u8]>> {
        let Some(input) = &mut self.input else { return Poll::Ready(Ok(&[])) };
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.buffer.try_reserve(CHUNK).map_err(io::Error::from)?;
        let old_len = self.buffer.len();
        if ready!(input.read(context, &mut self.buffer))? == 0 {
            self.input = None;
        }
        Poll::Ready(Ok(&self.buffer[old_len..]))
    }
}

#[derive(Default)]
pub struct Writer {
    /// None once it is closed.
    output: Option<os::Output>,
}

impl Writer {
    pub(super) fn new(output: os::Output) -> Writer {
        Writer { output: Some(output) }
    }

    /// Writes the bytes from `written` on, and moves that along. Once it is closed, it drops them.
    pub fn write_all(&mut self, context: &Context, bytes: &[u8], written: &mut usize) -> Poll<io::Result<()>> {
        while let (Some(output), rest @ [_, ..]) = (&mut self.output, &bytes[*written..]) {
            *written += ready!(output.write(context, rest))?;
        }
        self.output.as_mut().map_or(Poll::Ready(Ok(())), |output| output.flush(context))
    }

    pub fn close(&mut self) {
        self.output = None;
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
    let can_show = stream.is_terminal() && os::terminal_shows_colours();
    let is_refused = variable("NO_COLOR").is_some() || variable("CLICOLOR").is_some_and(|value| value == b"0");
    can_show && !is_refused || variable("CLICOLOR_FORCE").is_some_and(|value| value != b"0")
}
