//! Sockets, pipes and whatever else the system's poller can watch, through mio.
//!
//! The poller reports only changes, so a source counts as ready until an operation on it says that it would block.

use std::io::{self, ErrorKind};
use std::task::{Context, Poll};
use std::time::Duration;

use mio::{Events, Interest, Token};

use super::loop_state;
use super::wake::{self, Wakers};

/// Other tokens are indices of watches.
const INTERRUPTION: Token = Token(usize::MAX - 1);
const EVENTS_PER_TURN: usize = 256;

#[derive(Clone, Copy)]
pub enum Direction {
    Read,
    Write,
}

/// One direction of a source.
#[derive(Default)]
struct Side {
    would_block: bool,
    /// The peer has closed it or it has failed, so no further event will come.
    has_ended: bool,
    wakers: Wakers,
}

struct Poller {
    poll: mio::Poll,
    events: Events,
    /// The two sides of each source that is watched.
    watches: Vec<[Side; 2]>,
    free: Vec<usize>,
}

loop_state! {
    static POLLER: Option<Poller> = None;
}

/// Something that can be read or written without blocking. Any number of tasks may wait for it.
pub struct Source<T: mio::event::Source> {
    inner: T,
    interest: Interest,
    /// It is watched from the first time that it would block. So a file, which a poller would refuse, never is.
    watch: Option<usize>,
}

impl<T: mio::event::Source> Source<T> {
    pub fn new(inner: T, interest: Interest) -> Source<T> {
        Source { inner, interest, watch: None }
    }

    pub fn get(&self) -> &T {
        &self.inner
    }

    /// Gives the outcome of `operation`, unless that is the error `WouldBlock`.
    pub fn poll<R>(
        &mut self,
        context: &Context,
        direction: Direction,
        mut operation: impl FnMut(&T) -> io::Result<R>,
    ) -> Poll<io::Result<R>> {
        while self.with_side(direction, |side| side.would_block) != Some(true) {
            match operation(&self.inner) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    if self.watch.is_none() {
                        self.watch = Some(watch(&mut self.inner, self.interest)?);
                    }
                    self.with_side(direction, |side| side.would_block = true);
                }
                outcome => return Poll::Ready(outcome),
            }
        }
        self.with_side(direction, |side| side.wakers.add(context));
        Poll::Pending
    }

    /// Says that a read of a socket did not fill its buffer, which saves the read that would only find it empty.
    pub fn note_drained(&self) {
        // Windows watches a socket again only after an operation on it has failed.
        if cfg!(unix) {
            self.with_side(Direction::Read, |side| side.would_block = !side.has_ended);
        }
    }

    /// Makes those who wait try again, after something other than the source has changed what they would find.
    pub fn wake(&self, direction: Direction) {
        self.with_side(direction, |side| side.wakers.wake_all());
    }

    /// Makes the next operation ask the system, even if no event has come since one would have blocked.
    pub fn assume_ready(&self, direction: Direction) {
        self.with_side(direction, |side| side.would_block = false);
    }

    fn with_side<R>(&self, direction: Direction, action: impl FnOnce(&mut Side) -> R) -> Option<R> {
        let watch = self.watch?;
        POLLER.with_borrow_mut(|poller| Some(action(&mut poller.as_mut()?.watches[watch][direction as usize])))
    }
}

impl<T: mio::event::Source> Drop for Source<T> {
    fn drop(&mut self) {
        if let Some(watch) = self.watch {
            unwatch(&mut self.inner, watch);
        }
    }
}

fn watch(source: &mut dyn mio::event::Source, interest: Interest) -> io::Result<usize> {
    POLLER.with_borrow_mut(|poller| {
        let poller = match &mut **poller {
            Some(poller) => poller,
            absent => absent.insert(Poller::new()?),
        };
        let watch = poller.free.last().copied().unwrap_or(poller.watches.len());
        poller.poll.registry().register(source, Token(watch), interest)?;
        if poller.free.pop().is_none() {
            poller.watches.push(Default::default());
        }
        Ok(watch)
    })
}

fn unwatch(source: &mut dyn mio::event::Source, watch: usize) {
    POLLER.with_borrow_mut(|poller| {
        let poller = poller.as_mut().expect("the source was watched");
        // If this fails, its events at worst wake the next user of the token for nothing.
        let _ = poller.poll.registry().deregister(source);
        std::mem::take(&mut poller.watches[watch]).iter_mut().for_each(|side| side.wakers.wake_all());
        poller.free.push(watch);
    });
}

/// Waits for events, and wakes those who wait for them. None if there is no poller.
pub(super) fn poll(timeout: Duration) -> Option<io::Result<()>> {
    POLLER.with_borrow_mut(|poller| poller.as_mut().map(|poller| poller.turn(timeout)))
}

impl Poller {
    fn new() -> io::Result<Poller> {
        let poll = mio::Poll::new()?;
        let interrupter = mio::Waker::new(poll.registry(), INTERRUPTION)?;
        wake::INTERRUPTER.get_or_init(|| interrupter);
        Ok(Poller { poll, events: Events::with_capacity(EVENTS_PER_TURN), watches: Vec::new(), free: Vec::new() })
    }

    fn turn(&mut self, timeout: Duration) -> io::Result<()> {
        if self.free.len() == self.watches.len() && timeout.is_zero() {
            return Ok(());
        }
        match wake::interruptibly(timeout, |timeout| self.poll.poll(&mut self.events, Some(timeout))) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            outcome => outcome?,
        }
        for event in &self.events {
            let Some(sides) = self.watches.get_mut(event.token().0) else { continue };
            let states =
                [(event.is_readable(), event.is_read_closed()), (event.is_writable(), event.is_write_closed())];
            for (side, (is_ready, is_closed)) in sides.iter_mut().zip(states) {
                side.has_ended |= is_closed || event.is_error();
                if is_ready || side.has_ended {
                    side.would_block = false;
                    side.wakers.wake_all();
                }
            }
        }
        Ok(())
    }
}
