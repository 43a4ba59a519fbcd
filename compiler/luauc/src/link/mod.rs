//! Joins a program's objects with the runtime and the C library.

mod c_compiler;
mod lld;

use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use self::c_compiler::CCompiler;
use crate::diagnostic::{Diagnostic, Result};
use crate::folders;
use crate::runtime::Runtime;
use crate::scratch::{self, Scratch};
use crate::toolchain::{CLibrary, Target};

/// ARM kernels have pages of 4, 16 or 64 KB.
const ARM_PAGE_SIZE: &str = "max-page-size=65536";
/// Of a failed linker's output.
const SHOWN_LINES: usize = 8;

pub struct Linker<'a> {
    target: &'a Target,
    /// None where LLD links.
    c_compiler: Option<CCompiler<'a>>,
    keeps_symbols: bool,
}

/// One link, whose files are all in one temporary folder, unless the runtime is installed as a file.
struct Files<'a> {
    folder: &'a Path,
    /// The objects, then the runtime.
    inputs: Vec<PathBuf>,
    output: PathBuf,
}

impl<'a> Linker<'a> {
    pub fn find(target: &'a Target, is_dynamic: bool) -> Result<Linker<'a>> {
        let keeps_symbols = folders::variable("LUAUC_KEEP_SYMBOLS").is_some_and(|value| value.as_os_str() != "0");
        let c_compiler = match target.c_library() {
            CLibrary::Glibc => Some(CCompiler::find(target, is_dynamic)?),
            CLibrary::Musl | CLibrary::Mingw => lld::check(target).map(|()| None)?,
        };
        Ok(Linker { target, c_compiler, keeps_symbols })
    }

    pub fn keeping_symbols(self, keeps_symbols: bool) -> Linker<'a> {
        Linker { keeps_symbols: self.keeps_symbols || keeps_symbols, ..self }
    }

    pub fn check_c_library(&self) -> Result<()> {
        self.c_compiler.as_ref().map_or(Ok(()), CCompiler::check_c_library)
    }

    /// The folder under which an emulator finds the target's shared libraries.
    pub fn library_root(&self) -> Option<PathBuf> {
        self.c_compiler.as_ref()?.library_root()
    }

    /// All that decides its output, other than luauc itself, its inputs and the target's settings.
    pub fn identity(&self) -> impl Hash {
        (self.c_compiler.as_ref().map(CCompiler::identity), self.keeps_symbols)
    }

    pub fn link(&self, objects: &[Vec<u8>], runtime: &Runtime) -> Result<Vec<u8>> {
        let scratch = Scratch::folder()?;
        let mut inputs = Vec::new();
        for (index, object) in objects.iter().enumerate() {
            inputs.push(scratch.write(&format!("unit{index}.o"), object)?);
        }
        inputs.push(match runtime {
            // A name that starts with a dash would be an option.
            Runtime::File(path) => Path::new(".").join(path),
            Runtime::Embedded(archive) => scratch.write("runtime.a", archive)?,
        });
        let output = scratch.path().join(format!("program{}", self.target.executable_suffix()));
        let files = Files { folder: scratch.path(), inputs, output };
        match &self.c_compiler {
            Some(c_compiler) => c_compiler.link(&files, self.keeps_symbols),
            None => {
                lld::link(self.target, &files, self.keeps_symbols)?;
                fs::read(&files.output).map_err(|error| Diagnostic::io("read", &files.output, error))
            }
        }
    }
}

impl Files<'_> {
    /// Shows the start of what a failed linker `said`. `help` is for when the disk is not the cause.
    fn explain(&self, title: String, said: &[u8], help: String) -> Diagnostic {
        let said = String::from_utf8_lossy(said).replace(&format!("{}/", self.folder.display()), "");
        // GCC adds this line to whatever the linker said. Its other lines may be the only explanation.
        let mut lines: Vec<_> = said.lines().filter(|line| !line.starts_with("collect2: error: ld returned")).collect();
        lines.dedup();
        let mut error = Diagnostic::error(title);
        if !lines.is_empty() {
            error = error.note(lines[..lines.len().min(SHOWN_LINES)].join("\n"));
        }
        error.help(if said.contains("No space left") { scratch::MAKE_ROOM.into() } else { help })
    }
}
