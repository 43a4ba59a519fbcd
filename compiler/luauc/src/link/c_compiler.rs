//! Links with the target's C compiler, which knows where glibc is.

use std::ffi::OsString;
use std::fs;
use std::hash::Hash;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use object::{Architecture, Object, ObjectKind};

use super::Files;
use crate::cache;
use crate::diagnostic::{Diagnostic, Result};
use crate::toolchain::Target;

pub struct CCompiler<'a> {
    target: &'a Target,
    program: PathBuf,
    is_dynamic: bool,
    /// None if the compiler does not tell.
    c_library: Option<PathBuf>,
}

impl<'a> CCompiler<'a> {
    pub fn find(target: &'a Target, is_dynamic: bool) -> Result<CCompiler<'a>> {
        let mut compiler = CCompiler { target, program: target.find_linker()?, is_dynamic, c_library: None };
        if let Some(sysroot) = target.sysroot.as_ref().filter(|sysroot| !sysroot.is_dir()) {
            let title = format!("the sysroot for {}, {}, is not a folder", target.short_name(), sysroot.display());
            return Err(Diagnostic::error(title).help("correct `sysroot` in toolchain.toml"));
        }
        let answer = compiler.run(compiler.command().arg(format!("-print-file-name={}", compiler.c_library_name())))?;
        let path = PathBuf::from(OsString::from_vec(answer.stdout.trim_ascii_end().into()));
        compiler.c_library = path.is_absolute().then_some(path);
        Ok(compiler)
    }

    /// A wrapper may link well without telling where its library is, so this only explains failures.
    pub fn check_c_library(&self) -> Result<()> {
        self.c_library.as_ref().map(drop).ok_or_else(|| {
            let title = format!("the C library for {}, {}, was not found", self.target.triple, self.c_library_name());
            Diagnostic::error(title).help(self.target.install_command())
        })
    }

    pub fn library_root(&self) -> Option<PathBuf> {
        self.target.sysroot.clone().or_else(|| Some(self.c_library.as_ref()?.parent()?.parent()?.into()))
    }

    pub fn identity(&self) -> impl Hash + use<> {
        let files =
            [Some(&self.program), self.ld().as_ref(), self.c_library.as_ref()].map(|path| cache::fingerprint(path?));
        (files, self.is_dynamic)
    }

    pub fn link(&self, files: &Files, keeps_symbols: bool) -> Result<Vec<u8>> {
        let mut command = self.command();
        // The linker's own temporary files then go away with ours.
        command.env("TMPDIR", files.folder).arg("-o").arg(&files.output).args(&files.inputs);
        command.arg(if self.is_dynamic { "-no-pie" } else { "-static" });
        command.args(["-Wl,--gc-sections,--as-needed,-z,noexecstack", "-pthread", "-lm", "-ldl"]);
        if self.target.architecture() != Architecture::X86_64 {
            command.arg(format!("-Wl,-z,{}", super::ARM_PAGE_SIZE));
        }
        command.args((!keeps_symbols).then_some("-s")).args(&self.target.flags);
        let outcome = self.run(&mut command)?;
        if outcome.status.success() {
            return self.check_output(fs::read(&files.output).unwrap_or_default());
        }
        let said = String::from_utf8_lossy(&outcome.stderr);
        if ["cannot find -lc", "cannot find -lm", "crt1.o"].iter().any(|sign| said.contains(sign)) {
            self.check_c_library()?;
        }
        let title = format!("the linker {} failed ({})", self.program.display(), outcome.status);
        Err(files.explain(title, &outcome.stderr, self.advice()))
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

    fn check_output(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        let made = match object::File::parse(&*bytes) {
            Ok(file) if file.architecture() != self.target.architecture() => match file.architecture() {
                Architecture::X86_64 => "an executable for x86-64",
                Architecture::Aarch64 => "an executable for 64-bit ARM",
                Architecture::Arm => "an executable for 32-bit ARM",
                _ => "an executable for another architecture",
            },
            Ok(file) if file.kind() == ObjectKind::Executable => return Ok(bytes),
            // One that is position-independent counts as a shared library, but has somewhere to start.
            Ok(file) if file.kind() == ObjectKind::Dynamic && file.entry() != 0 => return Ok(bytes),
            _ => "no executable",
        };
        Err(Diagnostic::error(format!("the linker {} made {made}", self.program.display())).help(self.advice()))
    }

    fn advice(&self) -> String {
        let triple = &self.target.triple;
        format!("`linker` in toolchain.toml must be a C compiler for {triple}, and accept its `flags` and `sysroot`")
    }
}
