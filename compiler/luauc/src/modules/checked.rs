//! The files of `luauc check`: those named, and the modules that they require by constant paths.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_hosts::{Host, PLAIN};
use luauc_syntax::{Chunk, Span};

use super::Define;
use super::config::ConfigFile;
use super::graph::{Cause, Failure, Graph, Node, Purpose};
use super::hosts;
use super::listing::files_in;
use super::reader::{Fault, Parsed, Reader};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Source;

pub struct Checked {
    /// Those that were named come first.
    pub files: Vec<CheckedFile>,
    pub host: &'static Host,
}

pub struct CheckedFile {
    parsed: Rc<Parsed>,
    pub requires: BTreeMap<Vec<u8>, usize>,
    /// The paths that lead nowhere, unless the program may only be probing for them, or hides them with a cast.
    pub unknown_requires: Vec<(Span, Diagnostic)>,
    /// From the outermost folder inwards.
    pub configs: Vec<Rc<ConfigFile>>,
    /// It is the host's and was read only for its types, so what is wrong in it is not the project's fault.
    pub is_foreign: bool,
}

impl Checked {
    /// A folder stands for all the modules in and below it.
    pub fn read(paths: &[PathBuf], defines: &[Define], library: Option<&Path>) -> Result<Checked> {
        let (named, reader) = (files_of(paths)?, Reader::new(defines, library));
        let search = |host| {
            let first = paths.first().map_or(Path::new("."), PathBuf::as_path);
            let mut graph = Graph::new(first, host, &reader, Purpose::Check)?;
            named.iter().try_for_each(|file| graph.add_named(file).map(drop))?;
            let count = graph.nodes.len();
            graph.follow_requests();
            Ok((graph, count))
        };
        let declared = named.first().and_then(|file| hosts::declared_for(file)).map(|(host, _)| host);
        for host in Host::with_modules() {
            let (graph, count) = search(host)?;
            let is_for_host = declared.is_some_and(|own| own.name == host.name) || !hosts::paths(&graph).is_empty();
            if is_for_host || graph.needs_host_rules(count) {
                return Checked::of(&graph, count, if is_for_host { host } else { &PLAIN });
            }
        }
        let (graph, count) = search(&PLAIN)?;
        Checked::of(&graph, count, &PLAIN)
    }

    fn of(graph: &Graph, named_count: usize, host: &'static Host) -> Result<Checked> {
        let is_own = own_nodes(graph, named_count);
        let file = |(index, (node, is_own)): (usize, (&Node, bool))| {
            let is_in_library = index >= named_count && graph.tree.disk.is_in_library(&node.file.path);
            Ok(CheckedFile {
                parsed: node.parsed.clone(),
                requires: node.requires.clone(),
                unknown_requires: node.failures.iter().filter_map(unknown_require).collect(),
                configs: configs_for(graph, &node.file.path)?,
                is_foreign: !is_own || is_in_library,
            })
        };
        Ok(Checked { files: graph.nodes.iter().zip(is_own).enumerate().map(file).collect::<Result<_>>()?, host })
    }
}

impl CheckedFile {
    pub fn source(&self) -> &Source {
        &self.parsed.source
    }

    /// As it was written. Empty if the file cannot be read or parsed.
    pub fn chunk(&self) -> &Chunk {
        self.parsed.original.as_ref().unwrap_or(&self.parsed.chunk)
    }

    pub fn syntax_error(&self) -> Option<(Span, Diagnostic)> {
        Some(match self.parsed.fault.as_ref()? {
            Fault::Syntax(error) => (error.span, self.source().syntax_error(error)),
            Fault::Unreadable(cause) => (
                Span { first_line: 1, last_line: 1, ..Span::default() },
                Diagnostic::error(format!("cannot read the file: {cause}")),
            ),
        })
    }
}

fn files_of(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for path in paths {
        let is_folder = path.metadata().map_err(|error| Diagnostic::io("read", path, error))?.is_dir();
        let files = if is_folder { files_in(path, b"") } else { vec![path.clone()] };
        if files.is_empty() {
            return Err(Diagnostic::error(format!("{} holds no .luau or .lua file", path.display())));
        }
        all.extend(files);
    }
    Ok(all)
}

/// For each node, whether the named files reach it other than through the host's alias.
fn own_nodes(graph: &Graph, named_count: usize) -> Vec<bool> {
    graph.reached_from(0..named_count, |request| graph.host.name_in(&request.path.start).is_none())
}

fn unknown_require(Failure { request, cause }: &Failure) -> Option<(Span, Diagnostic)> {
    let Cause::Unresolved(reason, explanations) = cause else { return None };
    let error = Diagnostic::error(format!("Unknown require: {}", request.path.start.escape_ascii()));
    let error = explanations.iter().fold(error.note(String::from_utf8_lossy(reason)), Diagnostic::note);
    (!request.is_guarded && !request.is_hidden).then_some((request.span, error))
}

fn configs_for(graph: &Graph, file: &Path) -> Result<Vec<Rc<ConfigFile>>> {
    let (disk, mut configs) = (&graph.tree.disk, Vec::new());
    for folder in file.ancestors().skip(1) {
        configs.extend(disk.config(folder).map_err(|fault| {
            Diagnostic::error(format!("cannot use {}: {}", disk.shown(&fault.file).display(), fault.cause()))
        })?);
    }
    configs.reverse();
    Ok(configs)
}
