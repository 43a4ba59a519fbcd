//! Starting other programs, and learning of their end.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::time::{Duration, Instant};

use rustix::io::Errno;
use rustix::process::{Pid, PidfdFlags, pidfd_open};

use super::events::{Interest, Source};
use super::path;
use super::streams::{Reader, Writer};

pub const SHELL: &[u8] = b"/bin/sh";
/// How often to look, on a kernel that cannot signal a child's end through a descriptor.
const CHECK_INTERVAL: Duration = Duration::from_millis(2);

#[derive(Clone, Copy)]
pub enum Connection {
    Pipe,
    /// To this process's own stream.
    Shared,
    None,
}

#[derive(Default)]
pub struct Launch {
    pub program: Vec<u8>,
    pub arguments: Vec<Vec<u8>>,
    pub folder: Option<Vec<u8>>,
    /// On top of this process's own.
    pub variables: Vec<(Vec<u8>, Vec<u8>)>,
}

#[derive(Clone, Copy)]
pub enum Ending {
    Code(i32),
    Signal(i32),
}

pub struct Child {
    pub input: Writer,
    /// Its standard output and standard error.
    pub outputs: [Reader; 2],
    process: std::process::Child,
    end: Option<Source>,
}

impl Launch {
    /// Makes it a line for `shell`, which then interprets the program and its arguments.
    pub fn through_shell(&mut self, shell: &[u8]) {
        self.arguments.insert(0, std::mem::replace(&mut self.program, shell.into()));
        self.arguments = vec![b"-c".into(), self.arguments.join(&b' ')];
    }

    /// The connections are those of standard input, output and error.
    pub fn start(&self, connections: [Connection; 3]) -> io::Result<Child> {
        let mut command = Command::new(path(&self.program));
        command.args(self.arguments.iter().map(|argument| path(argument)));
        command.envs(self.variables.iter().map(|(name, value)| (path(name), path(value))));
        if let Some(folder) = &self.folder {
            command.current_dir(path(folder));
        }
        let [input, output, errors] = connections.map(|connection| match connection {
            Connection::Pipe => Stdio::piped(),
            Connection::Shared => Stdio::inherit(),
            Connection::None => Stdio::null(),
        });
        let mut process = command.stdin(input).stdout(output).stderr(errors).spawn()?;
        let input = process.stdin.take().map(|pipe| Writer::new(pipe.into())).transpose()?.unwrap_or_default();
        let outputs = [process.stdout.take().map(Reader::new), process.stderr.take().map(Reader::new)];
        Ok(Child { input, outputs: outputs.map(Option::unwrap_or_default), process, end: None })
    }
}

impl Child {
    /// None, with what to wait for added to `interest`, while it runs.
    pub fn ending(&mut self, interest: &mut Interest) -> io::Result<Option<Ending>> {
        if let Some(status) = self.process.try_wait()? {
            self.end = None;
            return Ok(Some(status.signal().map_or(Ending::Code(status.code().unwrap_or(1)), Ending::Signal)));
        }
        if self.end.is_none() {
            let end = pidfd_open(Pid::from_child(&self.process), PidfdFlags::empty());
            self.end = end.ok().map(|end| Rc::new(end) as Source);
        }
        match &self.end {
            Some(end) => interest.add_readable(end),
            None => interest.deadline = Some(Instant::now() + CHECK_INTERVAL),
        }
        Ok(None)
    }

    /// Closes its pipes, and tells whether it has ended, so that nothing of it is left.
    pub fn release(&mut self) -> bool {
        (self.input, self.outputs, self.end) = Default::default();
        !matches!(self.process.try_wait(), Ok(None))
    }

    /// Does nothing to one that has ended.
    pub fn kill(&mut self) -> io::Result<()> {
        self.process.kill()
    }
}

pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    Errno::from_io_error(error) == Some(Errno::MFILE)
}
