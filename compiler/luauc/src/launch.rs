//! Runs an executable straight from memory, which leaves no file to clean up.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use rustix::fs::{MemfdFlags, memfd_create};
use rustix::io::Errno;
use rustix::process::{Pid, Resource, Rlimit, Signal, prlimit};

use crate::diagnostic::{Diagnostic, Result};

pub struct Launch {
    pub command: Command,
    _executable: File,
}

impl Launch {
    pub fn new(executable: &[u8], emulator: Option<Command>) -> Result<Launch> {
        // An emulator opens the file only after it has started.
        let flags = if emulator.is_some() { MemfdFlags::empty() } else { MemfdFlags::CLOEXEC };
        let fill = || -> io::Result<File> {
            // Hardened kernels run only what was made with `EXEC`, and those before 6.3 refuse that flag.
            let create = |flags| memfd_create("luauc-program", flags);
            let mut file = File::from(match create(flags | MemfdFlags::EXEC) {
                Err(Errno::INVAL) => create(flags),
                made => made,
            }?);
            file.write_all(executable).map(|()| file)
        };
        let file = fill().map_err(|error| Diagnostic::error(format!("cannot hold the program in memory: {error}")))?;
        let path = format!("/proc/self/fd/{}", file.as_raw_fd());
        let command = match emulator {
            Some(mut emulator) => {
                emulator.arg(path);
                emulator
            }
            None => Command::new(path),
        };
        Ok(Launch { command, _executable: file })
    }

    /// Its standard output, or None if it ran out of processor time.
    pub fn output_within(mut self, seconds: u64) -> io::Result<Option<Vec<u8>>> {
        let child = self.command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        // This fails only if the program has already ended, or has a lower limit.
        let _ = prlimit(
            Some(Pid::from_child(&child)),
            Resource::Cpu,
            Rlimit { current: Some(seconds), maximum: Some(seconds) },
        );
        let output = child.wait_with_output()?;
        Ok((output.status.signal() != Some(Signal::KILL.as_raw())).then_some(output.stdout))
    }
}
