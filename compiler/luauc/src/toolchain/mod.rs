//! The targets and their tools: the built-in `toolchain.toml`, with the user's laid over it.
//!
//! A section describes a kind of machine. One for Linux gives two targets, with musl and with glibc.

mod file;
mod search;
mod target;

use std::path::{Path, PathBuf};

use self::file::File;
pub use self::target::{CLibrary, Target};
use crate::diagnostic::{Diagnostic, Result};
use crate::output::folder_of;
use crate::runtime;
use crate::source::Source;

const FILE_NAME: &str = "toolchain.toml";
const BUILT_IN: &[u8] = include_bytes!("../../toolchain.toml");

pub struct Toolchain {
    /// One for each section, with the section's triple.
    machines: Vec<Target>,
    /// The user's file, if there is one.
    pub file: Option<PathBuf>,
}

impl Toolchain {
    /// Unless a file is `chosen`, it is the nearest at or above `folder`.
    pub fn load(chosen: Option<&Path>, folder: &Path) -> Result<Toolchain> {
        let mut toolchain = Toolchain::built_in()?;
        let source = match chosen {
            Some(path) => Some(Source::read(path)?),
            None => search::nearest(folder, |name| toolchain.position(Some(name)).is_ok())?,
        };
        if let Some(source) = source {
            toolchain.lay_over(&source)?;
            toolchain.file = Some(source.path);
        }
        Ok(toolchain)
    }

    pub fn built_in() -> Result<Toolchain> {
        let source = Source { path: FILE_NAME.into(), text: BUILT_IN.into() };
        let triples = File::parse(&source)?.target.into_keys().map(toml::Spanned::into_inner);
        let mut toolchain = Toolchain { machines: triples.map(Target::named).collect(), file: None };
        toolchain.lay_over(&source).map(|()| toolchain)
    }

    pub fn all(&self) -> impl Iterator<Item = Target> {
        self.machines.iter().flat_map(targets_of)
    }

    /// By its triple or an alias. With no name, the host.
    ///
    /// An alias means musl, but glibc where the user asks for what only that can do, or only its runtime is at hand.
    pub fn target(&self, name: Option<&str>, is_dynamic: bool) -> Result<Target> {
        let target = match <[Target; 2]>::try_from(self.candidates(name)?) {
            Ok([musl, glibc]) => {
                let is_fallback = || !runtime::is_installed(&musl) && runtime::is_installed(&glibc);
                let needs_glibc = is_dynamic || !luauc_lld::IS_AVAILABLE || glibc.has_own_tools()?;
                if needs_glibc || is_fallback() { glibc } else { musl }
            }
            Err(mut only) => only.remove(0),
        };
        if is_dynamic && target.c_library() == CLibrary::Musl {
            let help = format!("leave it out, or use --target {}", self.machines[self.position(name)?].triple);
            return Err(Diagnostic::error(format!("--dynamic needs glibc, and {} has musl", target.triple)).help(help));
        }
        Ok(target)
    }

    /// The one or two targets that a name may mean, with the preferred one first.
    pub fn candidates(&self, name: Option<&str>) -> Result<Vec<Target>> {
        let targets: Vec<_> = targets_of(&self.machines[self.position(name)?]).collect();
        let named = targets.iter().find(|target| name.is_some_and(|name| target.triple.eq_ignore_ascii_case(name)));
        Ok(named.cloned().map_or(targets, |target| vec![target]))
    }

    fn position(&self, name: Option<&str>) -> Result<usize> {
        let position = self.machines.iter().position(|machine| match name {
            Some(name) => {
                let mut names = targets_of(machine).map(|target| target.triple).chain(machine.aliases.clone());
                names.any(|own| own.eq_ignore_ascii_case(name))
            }
            None => machine.is_host(),
        });
        position.ok_or_else(|| {
            let known: Vec<_> = self.machines.iter().map(Target::short_name).collect();
            Diagnostic::error(format!("unknown target `{}`", name.unwrap_or(std::env::consts::ARCH)))
                .help(format!("the targets are {}; `luauc targets` shows their triples", known.join(", ")))
        })
    }

    fn lay_over(&mut self, source: &Source) -> Result<()> {
        let file = File::parse(source)?;
        if let Some(wanted) = file.llvm.filter(|wanted| *wanted.get_ref() != luauc_codegen::LLVM_VERSION) {
            let title = format!("this luauc uses LLVM {}, not {}", luauc_codegen::LLVM_VERSION, wanted.get_ref());
            return Err(Diagnostic::error(title).at(&source.path, &source.text, wanted.span()));
        }
        for (name, keys) in file.target {
            let placed = |error: Diagnostic| error.at(&source.path, &source.text, name.span());
            let candidates = self.candidates(Some(name.get_ref())).map_err(placed)?;
            let takes_tools = candidates.iter().any(|target| target.c_library() == CLibrary::Glibc);
            if !takes_tools && (keys.linker.is_some() || keys.flags.is_some() || keys.sysroot.is_some()) {
                let title = format!("{} takes no `linker`, `flags` or `sysroot`", name.get_ref());
                return Err(placed(
                    Diagnostic::error(title).note("luauc links it itself; they are for glibc's targets"),
                ));
            }
            let index = self.position(Some(name.get_ref()))?;
            self.machines[index].lay_over(keys, folder_of(&source.path));
        }
        Ok(())
    }
}

fn targets_of(machine: &Target) -> impl Iterator<Item = Target> + use<> {
    machine.with_musl().into_iter().chain([machine.clone()])
}
