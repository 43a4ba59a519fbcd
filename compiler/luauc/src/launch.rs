//! Runs an executable that exists only as bytes, and leaves no file behind.

use std::convert::Infallible;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{self, Command};

use rustix::fs::{MemfdFlags, memfd_create};
use rustix::io::Errno;

use crate::diagnostic::{Diagnostic, Result};
use crate::output::{self, Mode};
use crate::scratch::{self, Scratch};
use crate::toolchain::{CLibrary, Target};

pub struct Launch<'a> {
    pub target: &'a Target,
    pub emulator: Option<Command>,
    /// What the program takes for its own name.
    pub name: &'a Path,
    pub arguments: &'a [OsString],
}

impl Launch<'_> {
    /// Ends this process as the program ends. Where it can run from memory, it takes this process's place.
    pub fn run(self, executable: &[u8]) -> Result<Infallible> {
        let failed = |error| Diagnostic::io("run", self.name, error);
        // Wine needs a real file. So does a system without /proc, or one that forbids running memory.
        if self.target.c_library() != CLibrary::Mingw
            && let Ok((_file, path)) = in_memory(executable, self.emulator.is_some())
        {
            return Err(failed(self.command(&path).exec()));
        }
        let scratch = Scratch::folder()?;
        let path = scratch.path().join(format!("program{}", self.target.executable_suffix()));
        output::replace(&path, executable, Mode::Executable).map_err(|error| scratch::unwritable(&path, error))?;
        let status = scratch::run_to_end(&mut self.command(&path)).map_err(failed)?;
        drop(scratch);
        if let Some(signal) = status.signal() {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        process::exit(status.code().unwrap_or(1))
    }

    fn command(self, path: &Path) -> Command {
        let mut command = match self.emulator {
            Some(mut emulator) => {
                emulator.arg(path);
                emulator
            }
            None => {
                let mut command = Command::new(path);
                command.arg0(self.name);
                command
            }
        };
        command.args(self.arguments);
        command
    }
}

/// The path lasts as long as the file is open. An emulator opens it only after it has started.
fn in_memory(executable: &[u8], is_emulated: bool) -> io::Result<(File, PathBuf)> {
    let flags = if is_emulated { MemfdFlags::empty() } else { MemfdFlags::CLOEXEC };
    // Hardened kernels run only what was made with `EXEC`, and those before 6.3 refuse that flag.
    let create = |flags| memfd_create("luauc-program", flags);
    let mut file = File::from(match create(flags | MemfdFlags::EXEC) {
        Err(Errno::INVAL) => create(flags),
        made => made,
    }?);
    file.write_all(executable)?;
    let path = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
    path.metadata().map(|_| (file, path))
}
