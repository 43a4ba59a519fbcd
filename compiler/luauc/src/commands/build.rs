//! `luauc build` and `luauc run`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use luauc_codegen::SourceFiles;
use luauc_ir::profile::Profiling;
use luauc_ir::{Options, Pass};
use luauc_profile::Profile;

use super::outputs::Outputs;
use crate::cli::{BuildOptions, Emit};
use crate::compile::Job;
use crate::diagnostic::{Diagnostic, Result};
use crate::launch::Launch;
use crate::link::Linker;
use crate::modules::{Bundle, Wishes};
use crate::output::{self, Mode};
use crate::progress::Progress;
use crate::toolchain::{Target, Toolchain};
use crate::{cpu, profile};

/// A program that has been read, and is ready to compile.
struct Prepared {
    toolchain: Toolchain,
    targets: Vec<Target>,
    bundle: Bundle,
    profile: Option<(PathBuf, Profile)>,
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
    let outputs = Outputs::choose(options, &prepared.targets, named, emit)?;
    outputs.check(&Vec::from_iter(prepared.inputs()))?;
    let jobs = prepared.jobs(options);
    // Nothing is written unless every target builds.
    let (results, mode): (Result<Vec<_>>, _) = match emit {
        Some(form) => (jobs.iter().map(|job| job.early_form(form, dump_after, &mut progress)).collect(), Mode::Data),
        None => {
            let linkers = jobs.iter().map(|job| linker(job, options)).collect::<Result<Vec<_>>>()?;
            let link = |(job, linker): (&Job, _)| job.executable(linker, !options.no_cache, &mut progress);
            (jobs.iter().zip(&linkers).map(link).collect(), Mode::Executable)
        }
    };
    let results = results?;
    progress.finish(options.timings);
    outputs.write(&results, mode)
}

pub fn run(options: &BuildOptions, arguments: &[OsString]) -> Result<()> {
    let mut progress = Progress::start();
    let prepared = Prepared::new(options, true, &mut progress)?;
    let [job] = &prepared.jobs(options)[..] else {
        return Err(Diagnostic::error("`luauc run` takes only one target").help("`luauc build` takes several"));
    };
    let (linker, mut emulator) = (linker(job, options)?, job.target.find_emulator()?);
    let executable = job.executable(&linker, !options.no_cache, &mut progress)?;
    progress.finish(options.timings);

    if let Some((emulator, root)) = emulator.as_mut().zip(linker.library_root()).filter(|_| options.dynamic) {
        emulator.env("QEMU_LD_PREFIX", root);
    }
    match (Launch { target: job.target, emulator, name: &options.file, arguments }).run(&executable)? {}
}

fn linker<'a>(job: &Job<'a>, options: &BuildOptions) -> Result<Linker<'a>> {
    Ok(Linker::find(job.target, options.dynamic)?.keeping_symbols(options.debug))
}

impl Prepared {
    fn new(options: &BuildOptions, is_for_running: bool, progress: &mut Progress) -> Result<Prepared> {
        let toolchain = Toolchain::load(options.toolchain.file.as_deref(), output::folder_of(&options.file))?;
        let host = options.targets.is_empty().then_some(None);
        let names = options.targets.iter().map(|name| Some(name.as_str())).chain(host);
        let choose = |name| cpu::choose(toolchain.target(name, options.dynamic)?, options.cpu.as_deref());
        let targets = names.map(choose).collect::<Result<_>>()?;
        let BuildOptions { include: includes, defines, host, runtime_require, .. } = options;
        let library = options.library.folder.as_deref();
        let wishes = Wishes {
            includes,
            defines: &defines.all,
            host: *host,
            library,
            runtime_require: *runtime_require,
            is_for_running,
        };
        let bundle = progress.stage("parsing", |_| Bundle::gather(&options.file, &wishes))?;
        if options.check {
            progress.stage("checking", |_| super::check::check_bundle(&bundle, library))?;
        }
        let profile =
            options.profile_use.clone().map(|path| profile::read(&path).map(|read| (path, read))).transpose()?;
        Ok(Prepared { toolchain, targets, bundle, profile })
    }

    /// One for each target. Remarks are the same for all, so only the first shows them.
    fn jobs(&self, options: &BuildOptions) -> Vec<Job<'_>> {
        let job = |(index, target)| Job { shows_remarks: options.remarks && index == 0, ..self.job(options, target) };
        self.targets.iter().enumerate().map(job).collect()
    }

    fn job<'a>(&'a self, options: &BuildOptions, target: &'a Target) -> Job<'a> {
        let sources = options.debug.then(|| SourceFiles {
            folder: std::env::current_dir().unwrap_or_default(),
            paths: self.bundle.sources.iter().map(|source| source.path.clone()).collect(),
        });
        Job {
            bundle: &self.bundle,
            options: Options { level: options.level, vector_size: options.vector_size, globals: self.bundle.globals },
            target,
            sources,
            shows_remarks: options.remarks,
            profiling: match &self.profile {
                Some((_, profile)) => Profiling::Use(profile),
                None if options.profile_generate => Profiling::Generate,
                None => Profiling::Off,
            },
        }
    }

    fn inputs(&self) -> impl Iterator<Item = &Path> {
        let sources = self.bundle.sources.iter().map(|source| &source.path);
        sources
            .chain(&self.bundle.configurations)
            .chain(&self.toolchain.file)
            .chain(self.profile.as_ref().map(|(path, _)| path))
            .map(PathBuf::as_path)
    }
}
