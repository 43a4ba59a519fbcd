//! Waiting for timers, streams and children together.

use std::io;
use std::os::fd::AsFd;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

pub(super) type Source = Rc<dyn AsFd>;

/// The things of which any one may let a blocked operation go on.
#[derive(Default)]
pub struct Interest {
    pub deadline: Option<Instant>,
    sources: Vec<(Source, PollFlags)>,
}

impl Interest {
    pub fn time(deadline: Instant) -> Interest {
        Interest { deadline: Some(deadline), sources: Vec::new() }
    }

    pub fn has_sources(&self) -> bool {
        !self.sources.is_empty()
    }

    pub(super) fn add_readable(&mut self, source: &Source) {
        self.sources.push((source.clone(), PollFlags::IN));
    }

    pub(super) fn add_writable(&mut self, source: &Source) {
        self.sources.push((source.clone(), PollFlags::OUT));
    }
}

/// A child that has closed its input must not end this process.
pub fn start() {
    luauc_core::system::signals::survive_closed_pipes();
}

/// Sleeps until one of the interests has a source that is ready, or the time is up, and tells which have.
pub fn wait(interests: &[&Interest], timeout: Option<Duration>) -> io::Result<Vec<bool>> {
    let sources = interests.iter().flat_map(|interest| &interest.sources);
    let mut entries: Vec<_> = sources.map(|(source, flags)| PollFd::new(source, *flags)).collect();
    if !entries.is_empty() || timeout != Some(Duration::ZERO) {
        poll_for(&mut entries, timeout)?;
    }
    let mut entries = entries.iter();
    let mut count_ready = |count| entries.by_ref().take(count).filter(|entry| !entry.revents().is_empty()).count();
    Ok(interests.iter().map(|interest| count_ready(interest.sources.len()) > 0).collect())
}

pub(super) fn is_readable(source: &Source) -> io::Result<bool> {
    Ok(poll_for(&mut [PollFd::new(source, PollFlags::IN)], Some(Duration::ZERO))? > 0)
}

fn poll_for(entries: &mut [PollFd], timeout: Option<Duration>) -> io::Result<usize> {
    // Systems with 32-bit times refuse much longer ones.
    const LONGEST: Duration = Duration::from_secs(24 * 3600);
    let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout.min(LONGEST)).ok());
    match poll(entries, timeout.as_ref()) {
        Err(Errno::INTR) => Ok(0),
        outcome => Ok(outcome?),
    }
}
