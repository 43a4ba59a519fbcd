//! `luauc build` and `luauc run`.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};

use luauc_codegen::SourceFiles;
use luauc_ir::{Options, Pass};

use crate::cli::{BuildOptions, Emit};
use crate::compile::Job;
use crate::cpu;
use crate::diagnostic::{Diagnostic, Result};
use crate::launch::Launch;
use crate::link::Linker;
use crate::modules::{Bundle, Wishes};
use crate::output::{self, Mode};
use crate::progress::Progress;
use crate::toolchain::{Target, Toolchain};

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
    let prepared = Prepared::new(options, false, &mut progress)?;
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
    let prepared = Prepared::new(options, true, &mut progress)?;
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
    fn new(options: &BuildOptions, is_for_running: bool, progress: &mut Progress) -> Result<Prepared> {
        let toolchain = Toolchain::load(options.toolchain.file.as_deref(), output::folder_of(&options.file))?;
        let target = cpu::choose(toolchain.target(options.target.as_deref())?, options.cpu.as_deref())?;
        let BuildOptions { include: includes, defines, host, runtime_require, .. } = options;
        let wishes =
            Wishes { includes, defines: &defines.all, host: *host, runtime_require: *runtime_require, is_for_running };
        let bundle = progress.stage("parsing", |_| Bundle::gather(&options.file, &wishes))?;
        if options.check {
            progress.stage("checking", |_| super::check::check_bundle(&bundle))?;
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
            options: Options { level: options.level, vector_size: options.vector_size, globals: self.bundle.globals },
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

/// None stands for standard output.
fn default_output(file: &Path, emit: Option<Emit>) -> Option<PathBuf> {
    let extension = match emit {
        None => "",
        Some(Emit::Obj) => ".o",
        Some(Emit::Ir | Emit::Llvm | Emit::Asm) => return None,
    };
    Some(OsString::from_iter(["./".as_ref(), file.file_stem().unwrap_or_default(), extension.as_ref()]).into())
}
