//! Shells, and learning of a child's end.

use std::io;
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use super::path;
use crate::events;
use crate::system::child::Ending;

pub const SHELL: &[u8] = b"powershell";
/// The event loop cannot watch a process here, so it looks again after a tenth of the time so far, within these bounds.
const CHECK_INTERVALS: (Duration, Duration) = (Duration::from_millis(1), Duration::from_millis(50));

/// Gives a shell the line that it is to interpret.
pub fn pass_shell_line(shell: &mut Command, line: &[u8]) {
    if Path::new(shell.get_program()).file_stem().is_some_and(|name| name.eq_ignore_ascii_case("cmd")) {
        // It has rules of its own for quotes. With `/s` it drops the outermost two, and takes the rest as typed.
        shell.args(["/d", "/s", "/c"]).raw_arg(&*path(&[b"\"", line, b"\""].concat()));
    } else {
        shell.arg("-c").arg(&*path(line));
    }
}

/// What any number of tasks wait on for the end of one child.
#[derive(Default)]
pub struct Exit {
    awaited_since: Option<Instant>,
}

impl Exit {
    pub fn wait(&mut self, context: &Context, process: &mut Child) -> Poll<io::Result<Ending>> {
        if let Some(status) = process.try_wait()? {
            return Poll::Ready(Ok(Ending::Code(status.code().unwrap_or(1))));
        }
        let waited = self.awaited_since.get_or_insert_with(Instant::now).elapsed();
        events::wake_at(Instant::now() + (waited / 10).clamp(CHECK_INTERVALS.0, CHECK_INTERVALS.1), context);
        Poll::Pending
    }
}
