//! Runs an executable straight from memory, which leaves no file to clean up.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::process::Command;

use rustix::fs::{MemfdFlags, memfd_create};
use rustix::io::Errno;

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
}
