//! Shells, and learning of a child's end.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use mio::Interest;
use rustix::process::{Pid, PidfdFlags, pidfd_open};

use super::path;
use super::pipes::Descriptor;
use crate::events::{self, Direction, Source};
use crate::system::child::Ending;

pub const SHELL: &[u8] = b"/bin/sh";
/// How often to look, where a child's end cannot be watched through a descriptor.
const CHECK_INTERVAL: Duration = Duration::from_millis(2);

/// Gives a shell the line that it is to interpret.
pub fn pass_shell_line(shell: &mut Command, line: &[u8]) {
    shell.arg("-c").arg(&*path(line));
}

/// What any number of tasks wait on for the end of one child.
#[derive(Default)]
pub struct Exit(Option<Source<Descriptor>>);

impl Exit {
    pub fn wait(&mut self, context: &Context, process: &mut Child) -> Poll<io::Result<Ending>> {
        if let Some(status) = process.try_wait()? {
            self.0 = None;
            return Poll::Ready(Ok(status.signal().map_or(Ending::Code(status.code().unwrap_or(1)), Ending::Signal)));
        }
        if self.0.is_none() {
            let descriptor = pidfd_open(Pid::from_child(process), PidfdFlags::empty());
            self.0 = descriptor.ok().map(|descriptor| Descriptor::source(descriptor, Interest::READABLE));
        }
        let still_running = |_: &Descriptor| Err::<(), _>(io::ErrorKind::WouldBlock.into());
        if self.0.as_mut().is_none_or(|source| source.poll(context, Direction::Read, still_running).is_ready()) {
            events::wake_at(Instant::now() + CHECK_INTERVAL, context);
        }
        Poll::Pending
    }
}
