//! The targets and their tools: the built-in `toolchain.toml`, with the user's laid over it.

mod file;
mod search;

use std::path::{Path, PathBuf};
use std::process::Command;

use object::Architecture;

use self::file::{File, TargetKeys, command_in};
use crate::diagnostic::{Diagnostic, Result};
use crate::output::folder_of;
use crate::source::Source;

const FILE_NAME: &str = "toolchain.toml";
const BUILT_IN: &[u8] = include_bytes!("../../toolchain.toml");

pub struct Toolchain {
    pub targets: Vec<Target>,
    /// The user's file, if there is one.
    pub file: Option<PathBuf>,
}

#[derive(Clone, Default, Hash)]
pub struct Target {
    pub triple: String,
    pub aliases: Vec<String>,
    pub cpu: String,
    pub features: String,
    pub linker: PathBuf,
    pub flags: Vec<String>,
    pub sysroot: Option<PathBuf>,
    emulator: Option<(PathBuf, Vec<String>)>,
    /// Debian's names for the cross linker and its C library.
    packages: Vec<String>,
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
        let targets = triples.map(|triple| Target { triple, ..Target::default() }).collect();
        let mut toolchain = Toolchain { targets, file: None };
        toolchain.lay_over(&source).map(|()| toolchain)
    }

    /// By its triple or an alias. With no name, the host.
    pub fn target(&self, name: Option<&str>) -> Result<&Target> {
        self.position(name).map(|index| &self.targets[index])
    }

    fn position(&self, name: Option<&str>) -> Result<usize> {
        let position = self.targets.iter().position(|target| match name {
            Some(name) => target.aliases.iter().chain([&target.triple]).any(|own| own.eq_ignore_ascii_case(name)),
            None => target.is_host(),
        });
        position.ok_or_else(|| {
            let known = self.targets.iter().map(|target| format!("{} ({})", target.triple, target.short_name()));
            Diagnostic::error(format!("unknown target `{}`", name.unwrap_or(std::env::consts::ARCH)))
                .help(format!("the targets are {}", known.collect::<Vec<_>>().join(", ")))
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
            let index = self.position(Some(name.get_ref())).map_err(placed)?;
            self.targets[index].lay_over(keys, folder_of(&source.path));
        }
        Ok(())
    }
}

impl Target {
    pub fn short_name(&self) -> &str {
        self.aliases.first().unwrap_or(&self.triple)
    }

    pub fn architecture(&self) -> Architecture {
        architecture_named(&self.triple)
    }

    pub fn is_host(&self) -> bool {
        cfg!(target_os = "linux") && self.architecture() == architecture_named(std::env::consts::ARCH)
    }

    pub fn find_linker(&self) -> Result<PathBuf> {
        let is_usual = Toolchain::built_in()?.target(Some(&self.triple))?.linker == self.linker;
        // Not every system gives its own compiler the long name too.
        let own = || which::which("cc").ok().filter(|_| is_usual && self.is_host());
        which::which(&self.linker).ok().or_else(own).ok_or_else(|| {
            let title = format!("the linker for {}, `{}`, was not found", self.short_name(), self.linker.display());
            let help = if is_usual { self.install_command() } else { format!("correct `linker` in {FILE_NAME}") };
            Diagnostic::error(title).help(help)
        })
    }

    /// What installs the linker and the C library.
    pub fn install_command(&self) -> String {
        let packages = if self.is_host() { "gcc libc6-dev".into() } else { self.packages.join(" ") };
        format!("on Debian or Ubuntu, run: sudo apt-get install {packages}")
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
        let mut command = Command::new(which::which(program).map_err(|_| {
            Diagnostic::error(format!("the emulator for {}, `{}`, was not found", self.short_name(), program.display()))
                .help("on Debian or Ubuntu, run: sudo apt-get install qemu-user")
        })?);
        command.args(arguments);
        Ok(Some(command))
    }

    fn lay_over(&mut self, keys: TargetKeys, folder: &Path) {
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

fn architecture_named(triple: &str) -> Architecture {
    match triple.split('-').next() {
        Some("x86_64") => Architecture::X86_64,
        Some("aarch64") => Architecture::Aarch64,
        Some("arm" | "armv7") => Architecture::Arm,
        _ => Architecture::Unknown,
    }
}

/// For messages about a file that was made for the wrong target.
pub fn describe(architecture: Architecture) -> &'static str {
    match architecture {
        Architecture::X86_64 => "x86-64",
        Architecture::Aarch64 => "64-bit ARM",
        Architecture::Arm => "32-bit ARM",
        _ => "another architecture",
    }
}
