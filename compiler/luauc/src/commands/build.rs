//! `luauc build` and `luauc run`.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};

use luauc_codegen::SourceFiles;
use luauc_ir::{OptLevel, Options, Pass};

use crate::cli::{BuildOptions, Emit};
use crate::compile::Job;
use crate::cpu;
use crate::diagnostic::{Diagnostic, Result};
use crate::launch::Launch;
use crate::link::Linker;
use crate::modules::Bundle;
use crate::output::{self, Mode};
use crate::progress::Progress;
use crate::toolchain::{Target, Toolchain};

/// The official limit on a `.config.luau`, though here of processor time, which a busy machine does not use up.
const CONFIG_SECONDS: u64 = 2;

/// A program that has been read, and is ready to compile.
struct Prepared {
    toolchain: Toolchain,
    target: Target,
    bundle: Bundle,
}

pub fn build(
    options: &BuildOptions,
    named: Option<PathBuf>,
    emit: Option<Emit>,
    dump_after: Option<&Pass>,
) -> Result<()> {
    let emit = emit.or(dump_after.map(|_| Emit::Ir));
    let mut progress = Progress::start();
    let prepared = Prepared::new(options, &mut progress)?;
    let path = named.or_else(|| default_output(&options.file, emit)).filter(|path| path.as_os_str() != "-");
    if let Some(path) = &path {
        output::check(path, prepared.inputs())?;
    }
    let job = prepared.job(options);
    let (bytes, mode) = match emit {
        Some(form) => (job.early_form(form, dump_after, &mut progress)?, Mode::Data),
        None => {
            let linker = Linker::find(job.target, options.dynamic)?.keeping_symbols(options.debug);
            (job.executable(&linker, !options.no_cache, &mut progress)?, Mode::Executable)
        }
    };
    progress.finish(options.timings);
    match path {
        Some(path) => output::write(&path, &bytes, mode),
        None => output::print(&bytes),
    }
}

/// The program takes this process's place, so its signals and exit code are its own.
pub fn run(options: &BuildOptions, arguments: &[OsString]) -> Result<()> {
    let mut progress = Progress::start();
    let prepared = Prepared::new(options, &mut progress)?;
    let job = prepared.job(options);
    let (linker, emulator) =
        (Linker::find(job.target, options.dynamic)?.keeping_symbols(options.debug), job.target.find_emulator()?);
    let executable = job.executable(&linker, !options.no_cache, &mut progress)?;
    progress.finish(options.timings);

    let is_emulated = emulator.is_some();
    let mut launch = Launch::new(&executable, emulator)?;
    if !is_emulated {
        launch.command.arg0(&options.file);
    } else if let Some(root) = linker.library_root().filter(|_| options.dynamic) {
        launch.command.env("QEMU_LD_PREFIX", root);
    }
    let error = launch.command.args(arguments).exec();
    Err(Diagnostic::io("run", &options.file, error))
}

impl Prepared {
    fn new(options: &BuildOptions, progress: &mut Progress) -> Result<Prepared> {
        let toolchain = Toolchain::load(options.toolchain.file.as_deref(), output::folder_of(&options.file))?;
        let target = cpu::choose(toolchain.target(options.target.as_deref())?, options.cpu.as_deref())?;
        let run_config = |script: &Bundle| run_during_build(script, toolchain.target(None)?, !options.no_cache);
        let bundle = progress
            .stage("parsing", |_| Bundle::gather(&options.file, &options.include, options.host, &run_config))?;
        if options.check {
            progress.stage("checking", |_| super::check::check_bundle(&bundle, &run_config))?;
        }
        Ok(Prepared { toolchain, target, bundle })
    }

    fn job(&self, options: &BuildOptions) -> Job<'_> {
        let sources = options.debug.then(|| SourceFiles {
            folder: std::env::current_dir().unwrap_or_default(),
            paths: self.bundle.sources.iter().map(|source| source.path.clone()).collect(),
        });
        Job {
            bundle: &self.bundle,
            options: Options { level: options.level, vector_size: options.vector_size, host: self.bundle.host },
            target: &self.target,
            sources,
            shows_remarks: options.remarks,
        }
    }

    fn inputs(&self) -> impl Iterator<Item = &Path> {
        let sources = self.bundle.sources.iter().map(|source| &source.path);
        sources.chain(&self.bundle.configurations).chain(&self.toolchain.file).map(PathBuf::as_path)
    }
}

pub fn run_during_build(bundle: &Bundle, host: &Target, uses_cache: bool) -> Result<Vec<u8>> {
    let job = Job {
        bundle,
        options: Options { level: OptLevel::O0, vector_size: 3, host: bundle.host },
        target: host,
        sources: None,
        shows_remarks: false,
    };
    let executable = job.executable(&Linker::find(host, false)?, uses_cache, &mut Progress::default())?;
    let output = Launch::new(&executable, None)?.output_within(CONFIG_SECONDS);
    let output = output.map_err(|error| Diagnostic::io("run", "the configuration".as_ref(), error))?;
    output.ok_or_else(|| Diagnostic::error("configuration execution timed out"))
}

/// None stands for standard output.
fn default_output(file: &Path, emit: Option<Emit>) -> Option<PathBuf> {
    let extension = match emit {
        None => "",
        Some(Emit::Obj) => ".o",
        Some(Emit::Ir | Emit::Llvm | Emit::Asm) => return None,
    };
    Some(OsString::from_iter(["./".as_ref(), file.file_stem().unwrap_or_default(), extension.as_ref()]).into())
}
