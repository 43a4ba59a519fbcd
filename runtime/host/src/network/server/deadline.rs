//! When to give up on a client, from what its connection is doing.

use std::cell::Cell;
use std::io::{self, IoSlice};
use std::rc::Rc;
use std::task::{Context, Poll, ready};
use std::time::Instant;

use hyper::rt::ReadBufCursor;

use crate::events::Timer;
use crate::network::limits::Limits;
use crate::network::stream::{Stream, Transport};

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    /// Between requests.
    Idle,
    /// The time counts from the first byte, so a trickle does not prolong it.
    Head,
    Body,
    /// The client has ended its side, and it is not yet known whether its body is whole.
    BodyAfterEnd,
    /// The handler may take any time.
    Handling,
    /// The client has ended its side during that. It may have left, or may still be reading.
    HandlingAfterEnd,
}

pub struct Progress {
    phase: Cell<Phase>,
    is_write_blocked: Cell<bool>,
    since: Cell<Instant>,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { phase: Cell::new(Phase::Idle), is_write_blocked: Cell::new(false), since: Cell::new(Instant::now()) }
    }

    pub fn phase(&self) -> Phase {
        self.phase.get()
    }

    pub fn enter(&self, phase: Phase) {
        self.phase.set(phase);
        self.since.set(Instant::now());
    }

    /// Whether part of a request has come, and no response is half sent.
    pub fn is_awaiting_request(&self) -> bool {
        matches!(self.phase(), Phase::Head | Phase::Body) && !self.is_write_blocked.get()
    }

    /// Ready once the client is out of time.
    ///
    /// No deadline is nearer than the stall limit when it is set. So `timer` need only be set that far ahead, and a busy
    /// connection seldom moves it.
    pub fn poll_expired(&self, context: &Context, timer: &mut Option<Timer>, limits: &Limits) -> Poll<()> {
        let now = Instant::now();
        if timer.as_ref().is_some_and(|timer| now < timer.deadline()) {
            return Poll::Pending;
        }
        let next_check = now + limits.stall;
        let deadline = match (self.phase(), self.is_write_blocked.get()) {
            (Phase::Handling, false) => next_check,
            (Phase::Idle, false) => self.since.get() + limits.idle(),
            _ => self.since.get() + limits.stall,
        };
        if deadline <= now {
            return Poll::Ready(());
        }
        timer.insert(Timer::at(deadline.min(next_check))).set(context);
        Poll::Pending
    }
}

/// A client's stream, whose reads and writes count as its progress.
pub struct Observed {
    pub stream: Stream,
    pub progress: Rc<Progress>,
}

impl Transport for Observed {
    fn receive(&mut self, context: &Context, mut buffer: ReadBufCursor) -> Poll<io::Result<()>> {
        let has_ended = ready!(self.stream.read_with(context, buffer.remaining(), |bytes| {
            buffer.put_slice(bytes);
            bytes.is_empty()
        }))?;
        match (self.progress.phase(), has_ended) {
            (Phase::Idle, false) => self.progress.enter(Phase::Head),
            (Phase::Body, false) => self.progress.enter(Phase::Body),
            (Phase::Body, true) => {
                self.progress.enter(Phase::BodyAfterEnd);
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            (Phase::Handling, true) => self.progress.enter(Phase::HandlingAfterEnd),
            _ => {}
        }
        // hyper would drop the request.
        if self.progress.phase() == Phase::HandlingAfterEnd { Poll::Pending } else { Poll::Ready(Ok(())) }
    }

    fn send(&mut self, context: &Context, parts: &[IoSlice]) -> Poll<io::Result<usize>> {
        let outcome = self.stream.write(context, parts);
        if self.progress.is_write_blocked.replace(outcome.is_pending()) != outcome.is_pending() {
            self.progress.since.set(Instant::now());
        }
        outcome
    }

    fn stream(&mut self) -> &mut Stream {
        &mut self.stream
    }
}
