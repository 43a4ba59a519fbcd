//! Where `luauc build` puts what it makes.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::{BuildOptions, Emit};
use crate::diagnostic::{Diagnostic, Result};
use crate::output::{self, Mode};
use crate::toolchain::{CLibrary, Target};

const STANDARD_OUTPUT: &str = "-";

pub enum Outputs {
    Printed,
    File(PathBuf),
    /// A folder, which may not exist yet, and the path in it for each target.
    Release(PathBuf, Vec<PathBuf>),
}

impl Outputs {
    pub fn choose(
        options: &BuildOptions,
        targets: &[Target],
        named: Option<PathBuf>,
        emit: Option<Emit>,
    ) -> Result<Outputs> {
        let is_folder = |path: &PathBuf| path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/");
        let is_printed = match &named {
            Some(path) => path.as_os_str() == STANDARD_OUTPUT,
            None => matches!(emit, Some(Emit::Ir | Emit::Llvm | Emit::Asm)),
        };
        let name = |platform: &str, target: &Target| {
            let suffix = match emit {
                None => target.executable_suffix(),
                Some(Emit::Obj) => ".o",
                Some(Emit::Asm) => ".s",
                Some(Emit::Llvm) => ".ll",
                Some(Emit::Ir) => ".ir",
            };
            OsString::from_iter([options.file.file_stem().unwrap_or_default(), platform.as_ref(), suffix.as_ref()])
        };
        match targets {
            [_] if is_printed => Ok(Outputs::Printed),
            [target] if options.targets.is_empty() || !named.as_ref().is_some_and(is_folder) => {
                Ok(Outputs::File(named.unwrap_or_else(|| Path::new(".").join(name("", target)))))
            }
            _ if is_printed => {
                Err(Diagnostic::error("several targets cannot share standard output").help("name a folder with -o"))
            }
            _ => {
                let folder = named.unwrap_or_else(|| ".".into());
                let mut paths = Vec::new();
                for (word, target) in options.targets.iter().zip(targets) {
                    // Only a triple changes the name, so that a short name gives the same one on every machine.
                    let asks_for_glibc =
                        target.c_library() == CLibrary::Glibc && target.triple.eq_ignore_ascii_case(word);
                    let platform = format!("-{}{}", target.platform(), if asks_for_glibc { "-gnu" } else { "" });
                    let path = folder.join(name(&platform, target));
                    if paths.contains(&path) {
                        return Err(Diagnostic::error(format!(
                            "two targets would both be written to {}",
                            path.display()
                        ))
                        .help(format!("leave out `{word}`")));
                    }
                    paths.push(path);
                }
                Ok(Outputs::Release(folder, paths))
            }
        }
    }

    /// Refuses, before the long part of a build, what cannot or must not be written.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        let check = |path: &PathBuf| output::check(path, inputs.iter().copied());
        match self {
            Outputs::Printed => Ok(()),
            Outputs::File(path) => check(path),
            Outputs::Release(folder, paths) if folder.is_dir() => paths.iter().try_for_each(check),
            Outputs::Release(folder, _) => {
                match folder.ancestors().map(|path| path.components().as_path()).find(|path| path.is_file()) {
                    None => Ok(()),
                    Some(file) => {
                        Err(Diagnostic::error(format!("{} is a file, and these outputs need a folder", file.display()))
                            .help("name another with -o"))
                    }
                }
            }
        }
    }

    /// Takes one result for each target.
    pub fn write(&self, results: &[Vec<u8>], mode: Mode) -> Result<()> {
        match self {
            Outputs::Printed => output::print(&results[0]),
            Outputs::File(path) => output::write(path, &results[0], mode),
            Outputs::Release(folder, paths) => {
                fs::create_dir_all(folder).map_err(|error| Diagnostic::io("make", folder, error))?;
                paths.iter().zip(results).try_for_each(|(path, bytes)| output::write(path, bytes, mode))
            }
        }
    }
}
