//! Finds and parses all the modules of a program, and decides which faults in them stop the build.

mod computed;
mod config;
mod config_script;
mod disk;
mod finder;
mod graph;
mod listing;
mod load;
mod luaurc;
mod lune;
mod paths;
mod recorder;
mod scan;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use luauc_ir::{Host, Module};
use luauc_syntax::Chunk;

use self::config::Configs;
use self::disk::Disk;
use self::finder::{Finder, Found};
pub use self::graph::{Graph, Node};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Source;

/// Builds a program for this machine, runs it, and gives its output.
pub type Runner<'a> = &'a dyn Fn(&Bundle) -> Result<Vec<u8>>;

#[derive(Default)]
pub struct Bundle {
    /// The entry is first.
    pub modules: Vec<Module>,
    /// The text of each module.
    pub sources: Vec<Source>,
    /// Other files that the build read.
    pub configurations: Vec<PathBuf>,
    /// What `require` needs at run time. Empty if the program cannot call it.
    pub manifest: Vec<u8>,
    pub host: Host,
    pub lune_modules: BTreeSet<&'static str>,
    globals: BTreeSet<Vec<u8>>,
}

impl Bundle {
    /// Prints warnings, and all errors but the one that it returns.
    pub fn gather(entry: &Path, includes: &[PathBuf], host: Option<Host>, runner: Runner) -> Result<Bundle> {
        let search = |is_lune| Finder::search(entry, includes, Disk::new(entry, Configs::new(runner), is_lune)?);
        // What shows a program to be for Lune may lie behind an alias that only Lune follows.
        let mut finder = search(true)?;
        let names_lune = !lune::possible_paths(&finder.found).is_empty();
        let has_bare_alias = finder.tree.disk.met_bare_alias;
        let needs_lune = !lune::unguarded_paths(&finder.found).is_empty() || names_lune && has_bare_alias;
        let host = host.unwrap_or(if needs_lune { Host::Lune } else { Host::Luau });
        if host == Host::Luau && !needs_lune && (names_lune || has_bare_alias) {
            finder = search(false)?;
        }
        report(&finder.found)?;
        let manifest = finder.manifest().encode();
        let mut bundle = Bundle { configurations: finder.tree.disk.configs.files, ..Bundle::default() };
        (bundle.host, bundle.lune_modules) = (host, lune::modules_used(&finder.found, host));
        for Found { file, source, chunk, uses, requires, .. } in finder.found {
            bundle.modules.push(Module { name: file.chunk_name, chunk, requires });
            bundle.sources.push(source);
            bundle.globals.extend(uses.globals);
        }
        if bundle.may_use("require") {
            bundle.manifest = manifest;
        }
        Ok(bundle)
    }

    /// A program without `require`.
    pub fn of_one(name: &str, source: Source, chunk: Chunk) -> Bundle {
        let globals = scan::scan(&chunk).globals;
        Bundle {
            modules: vec![Module { name: name.into(), chunk, requires: Default::default() }],
            sources: vec![source],
            globals,
            ..Bundle::default()
        }
    }

    /// Whether it names the global, or has a way to reach any.
    pub fn may_use(&self, global: &str) -> bool {
        [global, "_G", "getfenv", "loadstring"].iter().any(|name| self.globals.contains(name.as_bytes()))
    }
}

/// A fault is an error only if no run of the program can get around it.
fn report(modules: &[Found]) -> Result<()> {
    let mut always_runs = vec![false; modules.len()];
    let mut pending = vec![0];
    while let Some(module) = pending.pop() {
        if !std::mem::replace(&mut always_runs[module], true) {
            pending.extend(&modules[module].needs);
        }
    }
    let mut errors: Vec<&Diagnostic> = Vec::new();
    // The entry may be there twice.
    let mut seen = HashSet::new();
    for (module, always_runs) in modules.iter().zip(always_runs).filter(|(module, _)| seen.insert(&module.file.path)) {
        for problem in &module.problems {
            if always_runs && problem.is_certain {
                errors.push(&problem.diagnostic);
            } else {
                problem.diagnostic.clone().into_warning().print();
            }
        }
    }
    let last = errors.pop();
    errors.iter().for_each(|error| error.print());
    last.cloned().map_or(Ok(()), Err)
}
