//! One target: a kind of machine, a C library, and the tools for them.

use std::path::{Path, PathBuf};
use std::process::Command;

use object::Architecture;

use super::file::{TargetKeys, command_in};
use super::{FILE_NAME, Toolchain};
use crate::diagnostic::{Diagnostic, Result};

#[derive(Clone, Default, Hash)]
pub struct Target {
    pub triple: String,
    /// These name the kind of machine, and leave open which C library it gets.
    pub aliases: Vec<String>,
    pub cpu: String,
    pub features: String,
    /// These three are only for glibc.
    pub linker: PathBuf,
    pub flags: Vec<String>,
    pub sysroot: Option<PathBuf>,
    emulator: Option<(PathBuf, Vec<String>)>,
    /// Debian's names for the cross compiler and its C library.
    packages: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CLibrary {
    /// The system's C compiler finds it, and links.
    Glibc,
    /// It is in the runtime's archive, and LLD links.
    Musl,
    /// Likewise. It is what joins a program to the DLLs of Windows.
    Mingw,
}

impl Target {
    pub(super) fn named(triple: String) -> Target {
        Target { triple, ..Target::default() }
    }

    /// The same machine with musl in place of glibc.
    pub(super) fn with_musl(&self) -> Option<Target> {
        let triple = self.triple.replace("-linux-gnu", "-linux-musl");
        (triple != self.triple).then(|| Target { triple, ..self.clone() })
    }

    pub fn short_name(&self) -> &str {
        self.aliases.first().unwrap_or(&self.triple)
    }

    /// As the files of a release usually name it, such as `linux-aarch64`.
    pub fn platform(&self) -> String {
        let system = if self.c_library() == CLibrary::Mingw { "windows" } else { "linux" };
        format!("{system}-{}", self.triple.split('-').next().unwrap_or_default())
    }

    pub fn executable_suffix(&self) -> &'static str {
        if self.c_library() == CLibrary::Mingw { ".exe" } else { "" }
    }

    pub fn c_library(&self) -> CLibrary {
        CLibrary::of(&self.triple)
    }

    pub fn architecture(&self) -> Architecture {
        architecture_named(&self.triple)
    }

    pub fn is_host(&self) -> bool {
        self.c_library() != CLibrary::Mingw && self.architecture() == architecture_named(std::env::consts::ARCH)
    }

    /// The same target as it is without the user's settings.
    pub fn usual(&self) -> Result<Target> {
        Toolchain::built_in()?.target(Some(&self.triple), false)
    }

    /// Whether the user has said how to link it.
    pub fn has_own_tools(&self) -> Result<bool> {
        Ok(self.linker != self.usual()?.linker || !self.flags.is_empty() || self.sysroot.is_some())
    }

    pub fn find_linker(&self) -> Result<PathBuf> {
        let is_usual = self.usual()?.linker == self.linker;
        // Not every system gives its own compiler the long name too.
        let own = || which::which("cc").ok().filter(|_| is_usual && self.is_host());
        which::which(&self.linker).ok().or_else(own).ok_or_else(|| {
            let title = format!("the linker for {}, `{}`, was not found", self.triple, self.linker.display());
            let help = if is_usual { self.install_command() } else { format!("correct `linker` in {FILE_NAME}") };
            Diagnostic::error(title).help(help)
        })
    }

    /// What installs the C compiler and its library.
    pub fn install_command(&self) -> String {
        install_command(&if self.is_host() { "gcc libc6-dev".into() } else { self.packages.join(" ") })
    }

    /// The start of a command that runs this target's executables, unless they run directly.
    pub fn find_emulator(&self) -> Result<Option<Command>> {
        if self.is_host() {
            return Ok(None);
        }
        let Some((program, arguments)) = &self.emulator else {
            let help = format!("set `emulator` in {FILE_NAME}");
            return Err(Diagnostic::error(format!("{} has no emulator", self.short_name())).help(help));
        };
        let is_windows = self.c_library() == CLibrary::Mingw;
        let mut command = Command::new(which::which(program).map_err(|_| {
            Diagnostic::error(format!("the emulator for {}, `{}`, was not found", self.short_name(), program.display()))
                .help(install_command(if is_windows { "wine wine64" } else { "qemu-user" }))
        })?);
        command.args(arguments);
        if is_windows && std::env::var_os("WINEDEBUG").is_none() {
            // Wine's notes on itself would be mixed with the program's standard error.
            command.env("WINEDEBUG", "-all");
        }
        Ok(Some(command))
    }

    pub(super) fn lay_over(&mut self, keys: TargetKeys, folder: &Path) {
        fn set<T>(place: &mut T, value: Option<T>) {
            if let Some(value) = value {
                *place = value;
            }
        }
        let TargetKeys { aliases, cpu, features, linker, flags, sysroot, emulator, packages } = keys;
        let command = |words: Vec<String>| {
            words.split_first().map(|(program, arguments)| (command_in(folder, program.as_ref()), arguments.into()))
        };
        set(&mut self.aliases, aliases);
        set(&mut self.cpu, cpu);
        set(&mut self.features, features);
        set(&mut self.linker, linker.map(|linker| command_in(folder, &linker)));
        set(&mut self.flags, flags);
        set(&mut self.sysroot, sysroot.map(|sysroot| Some(folder.join(sysroot))));
        set(&mut self.emulator, emulator.map(|words| command(words.into_list())));
        set(&mut self.packages, packages);
    }
}

impl CLibrary {
    pub fn of(triple: &str) -> CLibrary {
        if triple.contains("-windows-") {
            CLibrary::Mingw
        } else if triple.contains("-musl") {
            CLibrary::Musl
        } else {
            CLibrary::Glibc
        }
    }
}

fn install_command(packages: &str) -> String {
    format!("on Debian or Ubuntu, run: sudo apt-get install {packages}")
}

fn architecture_named(triple: &str) -> Architecture {
    match triple.split('-').next() {
        Some("x86_64") => Architecture::X86_64,
        Some("aarch64") => Architecture::Aarch64,
        Some("arm" | "armv7") => Architecture::Arm,
        _ => Architecture::Unknown,
    }
}
