//! When to give up on a client, from what its connection is doing.

use std::cell::{Cell, RefCell};
use std::io::{self, IoSlice};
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
    /// The handler may take any time, as long as the client stays.
    Handling,
}

/// A client's stream, whose reads and writes count as its progress.
pub struct Progress {
    stream: RefCell<Stream>,
    /// The start of the connection's present turn, which saves reading the clock at each step.
    now: Cell<Instant>,
    phase: Cell<Phase>,
    is_write_blocked: Cell<bool>,
    since: Cell<Instant>,
}

impl Progress {
    pub fn new(stream: Stream) -> Progress {
        let (now, phase) = (Cell::new(Instant::now()), Cell::new(Phase::Idle));
        Progress { stream: RefCell::new(stream), since: now.clone(), now, phase, is_write_blocked: Cell::new(false) }
    }

    pub fn into_stream(self) -> Stream {
        self.stream.into_inner()
    }

    pub fn begin_turn(&self) {
        self.now.set(Instant::now());
    }

    pub fn phase(&self) -> Phase {
        self.phase.get()
    }

    pub fn enter(&self, phase: Phase) {
        self.phase.set(phase);
        self.since.set(self.now.get());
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
        let now = self.now.get();
        if timer.as_ref().is_some_and(|timer| now < timer.deadline()) {
            return Poll::Pending;
        }
        let next_check = now + limits.stall;
        let deadline = match (self.phase(), self.is_write_blocked.get()) {
            (Phase::Handling, false) if !self.stream.borrow().has_ended() => next_check,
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

impl Transport for &Progress {
    fn receive(&mut self, context: &Context, buffer: ReadBufCursor) -> Poll<io::Result<()>> {
        ready!(self.stream.borrow_mut().receive(context, buffer))?;
        match self.phase() {
            Phase::Idle => self.enter(Phase::Head),
            Phase::Body => self.enter(Phase::Body),
            Phase::Head | Phase::Handling => {}
        }
        Poll::Ready(Ok(()))
    }

    fn send(&mut self, context: &Context, parts: &[IoSlice]) -> Poll<io::Result<usize>> {
        let outcome = self.stream.borrow_mut().write(context, parts);
        if self.is_write_blocked.replace(outcome.is_pending()) != outcome.is_pending() {
            self.since.set(self.now.get());
        }
        outcome
    }

    fn with_stream<T>(&mut self, action: impl FnOnce(&mut Stream) -> T) -> T {
        action(&mut self.stream.borrow_mut())
    }
}
