//! A connection that several tasks may read and write. What each writes stays in one piece.

use std::io::{self, ErrorKind, IoSlice};
use std::task::{Context, Poll, ready};

use super::stream::Stream;

pub struct Duplex {
    /// None once both directions have ended, so that its descriptor is free without a collection.
    stream: Option<Stream>,
    /// What has been queued and not yet written starts at `start`.
    outgoing: Vec<u8>,
    start: usize,
    /// How many bytes have been written in all.
    written: u64,
    writing: Writing,
    has_read_all: bool,
}

#[derive(PartialEq)]
enum Writing {
    Open,
    Closing,
    Closed,
}

/// The end of some queued bytes, counted from the start of the connection.
#[derive(Clone, Copy)]
pub struct Position(u64);

impl Duplex {
    pub fn new(stream: Stream) -> Duplex {
        let (outgoing, writing) = (Vec::new(), Writing::Open);
        Duplex { stream: Some(stream), outgoing, start: 0, written: 0, writing, has_read_all: false }
    }

    /// Shows `take` at least one byte and at most `most`, or nothing at the end.
    pub fn read<T>(&mut self, context: &Context, most: usize, take: impl FnOnce(&[u8]) -> T) -> Poll<io::Result<T>> {
        let Some(stream) = self.stream.as_mut().filter(|_| most > 0) else { return Poll::Ready(Ok(take(&[]))) };
        let (is_end, taken) = ready!(stream.read_with(context, most, |bytes| (bytes.is_empty(), take(bytes))))?;
        self.has_read_all |= is_end;
        self.release_if_ended();
        Poll::Ready(Ok(taken))
    }

    /// Adds to what [`Duplex::send`] writes.
    pub fn queue(&mut self, bytes: &[u8]) -> io::Result<Position> {
        if self.writing != Writing::Open {
            return Err(io::Error::new(ErrorKind::BrokenPipe, "the stream has been closed"));
        }
        if self.start > self.outgoing.len() / 2 {
            self.outgoing.drain(..std::mem::take(&mut self.start));
        }
        self.outgoing.try_reserve(bytes.len())?;
        self.outgoing.extend_from_slice(bytes);
        Ok(self.queue_end())
    }

    /// Writes what was queued, as far as `end` at least.
    pub fn send(&mut self, context: &Context, end: Position) -> Poll<io::Result<()>> {
        let Some(stream) = &mut self.stream else { return Poll::Ready(Ok(())) };
        while self.written < end.0 {
            let count = ready!(stream.write(context, &[IoSlice::new(&self.outgoing[self.start..])]))?;
            (self.start, self.written) = (self.start + count, self.written + count as u64);
        }
        if self.start == self.outgoing.len() {
            (self.outgoing, self.start) = (Vec::new(), 0);
        }
        stream.flush(context)
    }

    /// Writes all that was queued, and then ends the writing. Reading goes on.
    pub fn close(&mut self, context: &Context) -> Poll<io::Result<()>> {
        if self.writing != Writing::Closed {
            self.writing = Writing::Closing;
            ready!(self.send(context, self.queue_end()))?;
            ready!(self.stream.as_mut().map_or(Poll::Ready(Ok(())), |stream| stream.end_writing(context)))?;
            self.writing = Writing::Closed;
            self.release_if_ended();
        }
        Poll::Ready(Ok(()))
    }

    fn queue_end(&self) -> Position {
        Position(self.written + (self.outgoing.len() - self.start) as u64)
    }

    fn release_if_ended(&mut self) {
        if self.has_read_all && self.writing == Writing::Closed {
            self.stream = None;
        }
    }
}
