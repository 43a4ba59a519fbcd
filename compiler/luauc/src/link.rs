//! Runs the target's C compiler to join a program's objects with the runtime and the C library.

use std::ffi::OsString;
use std::fs;
use std::hash::Hash;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use object::{Architecture, Object, ObjectKind};

use crate::diagnostic::{Diagnostic, Result};
use crate::runtime::Runtime;
use crate::scratch::Scratch;
use crate::toolchain::{self, Target};
use crate::{cache, folders};

/// Of a failed linker's output.
const SHOWN_LINES: usize = 8;

pub struct Linker<'a> {
    target: &'a Target,
    program: PathBuf,
    is_dynamic: bool,
    keeps_symbols: bool,
    /// None if the linker does not tell.
    c_library: Option<PathBuf>,
}

impl<'a> Linker<'a> {
    pub fn find(target: &'a Target, is_dynamic: bool) -> Result<Linker<'a>> {
        let keeps_symbols = folders::variable("LUAUC_KEEP_SYMBOLS").is_some_and(|value| value.as_os_str() != "0");
        let mut linker = Linker { target, program: target.find_linker()?, is_dynamic, keeps_symbols, c_library: None };
        if let Some(sysroot) = target.sysroot.as_ref().filter(|sysroot| !sysroot.is_dir()) {
            let title = format!("the sysroot for {}, {}, is not a folder", target.short_name(), sysroot.display());
            return Err(Diagnostic::error(title).help("correct `sysroot` in toolchain.toml"));
        }
        let answer = linker.run(linker.command().arg(format!("-print-file-name={}", linker.c_library_name())))?;
        let path = PathBuf::from(OsString::from_vec(answer.stdout.trim_ascii_end().into()));
        linker.c_library = path.is_absolute().then_some(path);
        Ok(linker)
    }

    pub fn keeping_symbols(self, keeps_symbols: bool) -> Linker<'a> {
        Linker { keeps_symbols: self.keeps_symbols || keeps_symbols, ..self }
    }

    /// A wrapper may link well without telling where its library is, so this only explains failures.
    pub fn check_c_library(&self) -> Result<()> {
        self.c_library.as_ref().map(drop).ok_or_else(|| {
            let title =
                format!("the C library for {}, {}, was not found", self.target.short_name(), self.c_library_name());
            Diagnostic::error(title).help(self.target.install_command())
        })
    }

    /// The folder under which an emulator finds the target's shared libraries.
    pub fn library_root(&self) -> Option<PathBuf> {
        self.target.sysroot.clone().or_else(|| Some(self.c_library.as_ref()?.parent()?.parent()?.into()))
    }

    /// All that decides its output, other than its inputs and the target's settings.
    pub fn identity(&self) -> impl Hash {
        let files =
            [Some(&self.program), self.ld().as_ref(), self.c_library.as_ref()].map(|path| cache::fingerprint(path?));
        (files, self.is_dynamic, self.keeps_symbols)
    }

    pub fn link(&self, objects: &[Vec<u8>], runtime: &Runtime) -> Result<Vec<u8>> {
        let scratch = Scratch::folder()?;
        let executable = scratch.path().join("program");
        let mut command = self.command();
        // The linker's own temporary files then go away with ours.
        command.env("TMPDIR", scratch.path()).arg("-o").arg(&executable);
        for (index, object) in objects.iter().enumerate() {
            let path = scratch.path().join(format!("unit{index}.o"));
            fs::write(&path, object).map_err(|error| Diagnostic::io("write", &path, error))?;
            command.arg(path);
        }
        command.arg(Path::new(".").join(runtime.file(scratch.path())?));
        command.arg(if self.is_dynamic { "-no-pie" } else { "-static" });
        command.args(["-Wl,--gc-sections,--as-needed,-z,noexecstack", "-pthread", "-lm", "-ldl"]);
        // The runtime has its own `_Unwind_Backtrace`, and the C library brings in another.
        command.arg("-Wl,-z,muldefs");
        if self.target.architecture() != Architecture::X86_64 {
            // ARM kernels have pages of 4, 16 or 64 KB.
            command.arg("-Wl,-z,max-page-size=65536");
        }
        command.args((!self.keeps_symbols).then_some("-s")).args(&self.target.flags);
        let outcome = self.run(&mut command)?;
        if !outcome.status.success() {
            return Err(self.explain(&outcome, scratch.path()));
        }
        self.check_output(fs::read(&executable).unwrap_or_default())
    }

    /// The program to which the C compiler leaves the linking.
    fn ld(&self) -> Option<PathBuf> {
        let chosen = self.target.flags.iter().rev().find_map(|flag| flag.strip_prefix("-fuse-ld="));
        let question = chosen.map_or("-print-prog-name=ld".into(), |name| format!("-print-prog-name=ld.{name}"));
        let answer = self.command().arg(question).args(&self.target.flags).output().ok()?;
        which::which(OsString::from_vec(answer.stdout.trim_ascii_end().into())).ok()
    }

    fn c_library_name(&self) -> &'static str {
        if self.is_dynamic { "libc.so" } else { "libc.a" }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.stdin(Stdio::null()).env("LC_ALL", "C");
        if let Some(sysroot) = &self.target.sysroot {
            command.arg(OsString::from_iter(["--sysroot=".as_ref(), sysroot.as_os_str()]));
        }
        command
    }

    fn run(&self, command: &mut Command) -> Result<Output> {
        command.output().map_err(|error| Diagnostic::io("run the linker", &self.program, error))
    }

    fn explain(&self, outcome: &Output, scratch: &Path) -> Diagnostic {
        let said = String::from_utf8_lossy(&outcome.stderr).replace(&format!("{}/", scratch.display()), "");
        let lacks_library = ["cannot find -lc", "cannot find -lm", "crt1.o"].iter().any(|sign| said.contains(sign));
        if let (true, Err(missing)) = (lacks_library, self.check_c_library()) {
            return missing;
        }
        let mut error = Diagnostic::error(format!("the linker {} failed ({})", self.program.display(), outcome.status));
        // GCC adds this line to whatever the linker said. Its other lines may be the only explanation.
        let is_summary = |line: &str| line.starts_with("collect2: error: ld returned");
        let mut lines: Vec<_> = said.lines().filter(|line| !is_summary(line)).collect();
        lines.dedup();
        if !lines.is_empty() {
            error = error.note(lines[..lines.len().min(SHOWN_LINES)].join("\n"));
        }
        error.help(if said.contains("No space left") {
            "free some space, or set TMPDIR to a folder that has more".into()
        } else {
            self.advice()
        })
    }

    fn check_output(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        let made = match object::File::parse(&*bytes) {
            Ok(file) if file.architecture() != self.target.architecture() => {
                format!("an executable for {}", toolchain::describe(file.architecture()))
            }
            Ok(file) if file.kind() == ObjectKind::Executable => return Ok(bytes),
            _ => "no executable".into(),
        };
        Err(Diagnostic::error(format!("the linker {} made {made}", self.program.display())).help(self.advice()))
    }

    fn advice(&self) -> String {
        let triple = &self.target.triple;
        format!("`linker` in toolchain.toml must be a C compiler for {triple}, and accept its `flags` and `sysroot`")
    }
}
