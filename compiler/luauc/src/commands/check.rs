//! `luauc check`, and the `--check` of `luauc build` and `luauc run`.

use std::path::PathBuf;

use luauc_ir::Host;

use super::build::run_during_build;
use crate::check::{self, Options};
use crate::diagnostic::Result;
use crate::modules::{Bundle, Graph, Runner};
use crate::toolchain::Toolchain;

pub fn check(paths: &[PathBuf], options: Options) -> Result<()> {
    // Only a `.config.luau` needs the tools that build programs.
    let run_config =
        |script: &Bundle| run_during_build(script, Toolchain::load(None, ".".as_ref())?.target(None)?, true);
    let graph = Graph::read(paths, &run_config)?;
    check::run(&graph, if graph.names_lune { Host::Lune } else { Host::Luau }, options)
}

pub fn check_bundle(bundle: &Bundle, run_config: Runner) -> Result<()> {
    let paths: Vec<_> = bundle.sources.iter().map(|source| source.path.clone()).collect();
    check::run(&Graph::read(&paths, run_config)?, bundle.host, Options::default())
}
