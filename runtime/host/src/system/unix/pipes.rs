//! Pipes and standard input, as sources of the event loop.

use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::process::ChildStdin;
use std::task::{Context, Poll};

use mio::unix::SourceFd;
use mio::{Interest, Registry, Token, event};
use rustix::buffer::spare_capacity;
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::events::{Direction, Source};

pub(super) struct Descriptor(Box<dyn AsFd>);

impl Descriptor {
    pub fn source(owner: impl AsFd + 'static, interest: Interest) -> Source<Descriptor> {
        Source::new(Descriptor(Box::new(owner)), interest)
    }
}

impl AsFd for Descriptor {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl event::Source for Descriptor {
    fn register(&mut self, registry: &Registry, token: Token, interest: Interest) -> io::Result<()> {
        SourceFd(&self.as_fd().as_raw_fd()).register(registry, token, interest)
    }

    fn reregister(&mut self, registry: &Registry, token: Token, interest: Interest) -> io::Result<()> {
        SourceFd(&self.as_fd().as_raw_fd()).reregister(registry, token, interest)
    }

    fn deregister(&mut self, registry: &Registry) -> io::Result<()> {
        SourceFd(&self.as_fd().as_raw_fd()).deregister(registry)
    }
}

/// It is left in blocking mode, because other processes may share it. So each read first asks whether it would block.
pub struct Input(Source<Descriptor>);

impl Input {
    pub fn standard() -> Input {
        Input::pipe(io::stdin())
    }

    /// From a child's standard output or standard error.
    pub fn pipe(pipe: impl AsFd + 'static) -> Input {
        Input(Descriptor::source(pipe, Interest::READABLE))
    }

    /// Appends at most what the buffer has room for, and gives the count, which is zero at the end.
    pub fn read(&mut self, context: &Context, buffer: &mut Vec<u8>) -> Poll<io::Result<usize>> {
        self.read_with(context, |input| rustix::io::read(input, spare_capacity(buffer)))
    }

    pub(super) fn read_with(
        &mut self,
        context: &Context,
        mut read: impl FnMut(&Descriptor) -> rustix::io::Result<usize>,
    ) -> Poll<io::Result<usize>> {
        self.0.assume_ready(Direction::Read);
        let outcome = self.0.poll(context, Direction::Read, |input| {
            match poll(&mut [PollFd::new(input, PollFlags::IN)], Some(&Timespec::default()))? {
                0 => Err(io::ErrorKind::WouldBlock.into()),
                _ => Ok(read(input)?),
            }
        });
        // What this reader leaves in the buffer may be all that another waits for.
        if outcome.is_ready() {
            self.0.wake(Direction::Read);
        }
        outcome
    }
}

pub struct Output(Source<Descriptor>);

impl Output {
    pub fn new(pipe: ChildStdin) -> io::Result<Output> {
        rustix::io::ioctl_fionbio(&pipe, true)?;
        Ok(Output(Descriptor::source(pipe, Interest::WRITABLE)))
    }

    /// Takes at least one of the bytes, and gives the count.
    pub fn write(&mut self, context: &Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.0.poll(context, Direction::Write, |pipe| Ok(rustix::io::write(pipe, bytes)?))
    }

    /// Waits until the system has all that was taken, which here it has at once.
    pub fn flush(&mut self, _: &Context) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
