//! Starting other programs, and learning of their end.

use std::io;
use std::process::{self, Command, Stdio};
use std::task::{Context, Poll};

use super::environment;
use super::os::{self, path};
use super::streams::{Reader, Writer};
use crate::events::loop_state;

/// What a killed child is said to have ended by, also on a system without signals.
const KILL_SIGNAL: i32 = 9;

loop_state! {
    /// Children that were dropped while they ran. The system keeps a record of each until it is asked about its end.
    static ABANDONED: Vec<process::Child> = Vec::new();
}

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
    /// What the program, which is then a shell, is to interpret.
    line: Option<Vec<u8>>,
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
    /// It is taken only when the child is dropped.
    process: Option<process::Child>,
    exit: os::Exit,
    was_killed: bool,
}

impl Launch {
    /// Makes it a line for a shell, or for the system's usual one, which then interprets the program and its arguments.
    pub fn through_shell(&mut self, shell: Option<&[u8]>) {
        self.arguments.insert(0, std::mem::replace(&mut self.program, shell.unwrap_or(os::SHELL).into()));
        self.line = Some(std::mem::take(&mut self.arguments).join(&b' '));
    }

    /// The connections are those of standard input, output and error.
    pub fn start(&self, connections: [Connection; 3]) -> io::Result<Child> {
        ABANDONED.with_borrow_mut(|children| children.retain_mut(is_running));
        let mut command = Command::new(&*path(&self.program));
        if let Some(line) = &self.line {
            os::pass_shell_line(&mut command, line);
        }
        for argument in &self.arguments {
            command.arg(&*path(argument));
        }
        for (name, value) in environment::changes() {
            match value {
                Some(value) => command.env(&*path(&name), &*path(&value)),
                None => command.env_remove(&*path(&name)),
            };
        }
        for (name, value) in &self.variables {
            command.env(&*path(name), &*path(value));
        }
        if let Some(folder) = &self.folder {
            command.current_dir(path(folder));
        }
        let [input, output, errors] = connections.map(|connection| match connection {
            Connection::Pipe => Stdio::piped(),
            Connection::Shared => Stdio::inherit(),
            Connection::None => Stdio::null(),
        });
        let mut process = command.stdin(input).stdout(output).stderr(errors).spawn()?;
        let input = process.stdin.take().map(os::Output::new).transpose()?.map(Writer::new).unwrap_or_default();
        let outputs = [process.stdout.take().map(os::Input::pipe), process.stderr.take().map(os::Input::pipe)];
        let outputs = outputs.map(|output| output.map(Reader::new).unwrap_or_default());
        Ok(Child { input, outputs, process: Some(process), exit: os::Exit::default(), was_killed: false })
    }
}

impl Child {
    pub fn ending(&mut self, context: &Context) -> Poll<io::Result<Ending>> {
        let ending = self.exit.wait(context, self.process.as_mut().expect("the child has not been dropped"));
        ending.map_ok(|ending| if self.was_killed { Ending::Signal(KILL_SIGNAL) } else { ending })
    }

    /// Does nothing to one that has ended.
    pub fn kill(&mut self) -> io::Result<()> {
        self.was_killed |= self.process.as_mut().is_some_and(is_running);
        self.process.as_mut().map_or(Ok(()), process::Child::kill)
    }
}

/// Its pipes close, and it goes on running.
impl Drop for Child {
    fn drop(&mut self) {
        if let Some(mut process) = self.process.take()
            && is_running(&mut process)
        {
            ABANDONED.with_borrow_mut(|children| children.push(process));
        }
    }
}

fn is_running(process: &mut process::Child) -> bool {
    matches!(process.try_wait(), Ok(None))
}
