//! The passes from parsed modules to an executable or an earlier form, in order.

use std::sync::atomic::{AtomicUsize, Ordering};

use luauc_codegen::{Output, Settings, SourceFiles, Unit};
use luauc_ir::profile::Profiling;
use luauc_ir::{Options, Pass, Program};

use crate::cli::Emit;
use crate::diagnostic::{Diagnostic, Result};
use crate::link::Linker;
use crate::modules::Bundle;
use crate::progress::Progress;
use crate::runtime::Runtime;
use crate::toolchain::Target;
use crate::{cache, cpu, memory, profile, remarks, threads};

pub struct Job<'a> {
    pub bundle: &'a Bundle,
    pub options: Options,
    pub target: &'a Target,
    /// Given for a build with debug information.
    pub sources: Option<SourceFiles>,
    pub shows_remarks: bool,
    pub profiling: Profiling<'a>,
}

impl Job<'_> {
    pub fn executable(&self, linker: &Linker, uses_cache: bool, progress: &mut Progress) -> Result<Vec<u8>> {
        let runtime = Runtime::find(self.target)?;
        let entry = if uses_cache { self.cache_entry(linker, &runtime)? } else { None };
        if let Some(executable) = entry
            .as_ref()
            .filter(|_| !self.shows_remarks)
            .and_then(|entry| progress.stage("reading cache", |_| entry.read()))
        {
            return Ok(executable);
        }
        let (program, is_stale) = self.optimise(progress);
        let objects = progress.stage("generating code", |progress| self.objects(&program, progress))?;
        let executable = progress.stage("linking", |_| linker.link(&objects, &runtime))?;
        // A later build must give the note of a stale profile again.
        if let Some(entry) = entry.filter(|_| !is_stale) {
            entry.write(&executable);
        }
        Ok(executable)
    }

    pub fn early_form(&self, form: Emit, last_pass: Option<&Pass>, progress: &mut Progress) -> Result<Vec<u8>> {
        if let Some(pass) = last_pass {
            let dump = || luauc_ir::dump_after(&self.bundle.modules, self.options, self.profiling, pass);
            return Ok(progress.stage("optimising", |_| dump()).into());
        }
        let (program, _) = self.optimise(progress);
        let output = match form {
            Emit::Ir => return Ok(program.to_string().into()),
            Emit::Llvm => Output::Llvm,
            Emit::Asm => Output::Assembly,
            Emit::Obj => Output::Object,
        };
        let emit = || luauc_codegen::emit(&program, &Unit::whole(&program), &self.settings(&program), output);
        progress.stage("generating code", |_| emit().map_err(Diagnostic::internal))
    }

    fn cache_entry(&self, linker: &Linker, runtime: &Runtime) -> Result<Option<cache::Entry>> {
        let Bundle { modules, sources, manifest, extensions, defines, .. } = self.bundle;
        let files: Vec<_> = modules.iter().zip(sources).map(|(module, source)| (&module.name, &source.text)).collect();
        let tools = (self.target, cpu::identity(self.target), linker.identity(), runtime.fingerprint());
        cache::Entry::new((files, manifest, extensions, defines, self.options, self.profiling, &self.sources, tools))
    }

    /// Also tells whether the profile is stale.
    fn optimise(&self, progress: &mut Progress) -> (Program, bool) {
        let program =
            progress.stage("optimising", |_| luauc_ir::compile(&self.bundle.modules, self.options, self.profiling));
        let note = matches!(self.profiling, Profiling::Use(_)).then(|| profile::staleness(&program)).flatten();
        note.iter().for_each(Diagnostic::print);
        if self.shows_remarks {
            remarks::print(&program, self.bundle);
        }
        (program, note.is_some())
    }

    fn objects(&self, program: &Program, progress: &Progress) -> Result<Vec<Vec<u8>>> {
        memory::check(program)?;
        let (units, settings) = (luauc_codegen::partition(program), self.settings(program));
        let finished = AtomicUsize::new(0);
        let objects = threads::map(&units, |unit| {
            let object = luauc_codegen::emit(program, unit, &settings, Output::Object);
            let count = 1 + finished.fetch_add(1, Ordering::Relaxed);
            progress.show(format!("generating code: {count} of {} parts done", units.len()));
            object.map_err(Diagnostic::internal)
        });
        objects.into_iter().collect()
    }

    fn settings(&self, program: &Program) -> Settings {
        let manifest = self.bundle.manifest.clone();
        let extensions = self.bundle.extensions_for(program).map(|name| format!("luauc_install_{name}")).collect();
        Settings { target: cpu::for_codegen(self.target), manifest, extensions, sources: self.sources.clone() }
    }
}
