//! All the modules that go into an executable, and the parts of the runtime that they need.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_hosts::Host;
use luauc_ir::{Globals, Module, Program};
use luauc_modules::{DiskAccess, Manifest, Rules, Start};
use luauc_syntax::ast::{Block, StatKind};

use super::Define;
use super::graph::{Cause, Graph, Node, Purpose};
use super::hosts::{self, Choice};
use super::problems::{self, Reach};
use super::reader::{Fault, Parsed, Reader};
use crate::diagnostic::Result;
use crate::source::Source;

/// Each has an extension of the same name.
const OPTIONAL_GLOBALS: [&str; 10] =
    ["require", "bit32", "buffer", "debug", "integer", "math", "os", "table", "utf8", "vector"];

/// What the command line says about a program's modules.
pub struct Wishes<'a> {
    pub includes: &'a [PathBuf],
    pub defines: &'a [Define],
    pub host: Option<&'static Host>,
    /// The folder of the host's library.
    pub library: Option<&'a Path>,
    pub runtime_require: bool,
    /// The program runs now, from memory, so its folder is that of the source.
    pub is_for_running: bool,
}

pub struct Bundle {
    /// The entry is first.
    pub modules: Vec<Module>,
    /// The text of each module.
    pub sources: Vec<Source>,
    /// The files of those that are not in the host's library.
    pub own_files: Vec<PathBuf>,
    /// Other files that the build read.
    pub configurations: Vec<PathBuf>,
    /// What the runtime knows of the modules. Empty if nothing in the program can ask.
    pub manifest: Vec<u8>,
    /// Whose globals the program gets.
    pub host: &'static Host,
    pub globals: Globals,
    /// The optional parts of the runtime, in the order in which they are installed.
    pub extensions: Vec<String>,
    /// Their constants stand in the modules, and not in the sources.
    pub defines: Vec<Define>,
}

/// The globals that a program names.
struct Named(BTreeSet<Vec<u8>>);

impl Bundle {
    /// Prints warnings, and all errors but the one that it returns.
    pub fn gather(entry: &Path, wishes: &Wishes) -> Result<Bundle> {
        let reader = Reader::new(wishes.defines, wishes.library);
        let declared = if wishes.host.is_none() { hosts::declared_for(entry) } else { None };
        let wanted = wishes.host.or(declared.as_ref().map(|&(host, _)| host));
        let mut choice = hosts::choose(wanted, |host| search(entry, wishes.includes, host, &reader))?;
        let (host, rules) = (choice.host, choice.graph.host.rules);

        let allows_disk = wishes.runtime_require || wishes.is_for_running && host.runs_with_disk;
        let bundled = if wishes.includes.is_empty() { Reach::Bundle } else { Reach::Includes };
        problems::report(&choice.graph, if allows_disk { Reach::Disk } else { bundled })?;
        let mut named = Named(choice.graph.nodes.iter().flat_map(|node| &node.parsed.uses.globals).cloned().collect());
        let loads_text = choice.modules.iter().any(|module| choice.graph.host.code_loaders.contains(&module.name));
        named.0.extend(loads_text.then(|| b"loadstring".into()));
        let uses_disk = allows_disk && (named.may_reach_any() || choice.graph.nodes.iter().any(may_miss));
        if uses_disk && host.has_modules() {
            choice.modules = host.modules.iter().collect();
        }

        let may_use = |global| uses_disk || named.may_use(global);
        let names_sources = host.has_absolute_sources && may_use("debug");
        let sets_defines = !wishes.defines.is_empty() && (uses_disk || named.may_reach_any());
        let mut manifest = manifest_of(&mut choice, uses_disk);
        if wishes.is_for_running && (uses_disk || names_sources) {
            manifest.folder = Some(choice.graph.tree.disk.home.path.as_os_str().as_encoded_bytes().into());
        }
        if sets_defines {
            manifest.defines = wishes.defines.iter().map(|it| (it.name.clone().into(), it.value.clone())).collect();
        }
        let needs_manifest = may_use("require") || names_sources || sets_defines;
        let manifest = if needs_manifest { manifest.encode() } else { Vec::new() };

        let wanted = |parts: &[(&str, bool)]| -> Vec<String> {
            parts.iter().filter(|(_, is_needed)| *is_needed).map(|&(name, _)| name.into()).collect()
        };
        let extensions = [
            wanted(&OPTIONAL_GLOBALS.map(|name| (name, may_use(name) || name == "table" && may_use("unpack")))),
            // It defines globals that the host may take away.
            wanted(&[("disk_require", uses_disk)]),
            choice.extensions(),
            wanted(&[("absolute_sources", names_sources), ("defines", sets_defines)]),
        ];
        let globals = Globals {
            extra: host.globals,
            absent: host.absent_globals,
            are_shared: host.shares_globals,
            are_open: host.shares_globals && uses_disk,
            loads_modules: uses_disk,
            has_host_modules: !host.modules.is_empty(),
            loads_text,
        };
        let configurations = reader.configs.files().into_iter().chain(declared.map(|(_, file)| file)).collect();

        let own = choice.graph.nodes.iter().filter(|node| !choice.graph.tree.disk.is_in_library(&node.file.path));
        let own_files = own.map(|node| node.parsed.source.path.clone()).collect();
        // With the reader gone, each tree has one owner and is not copied.
        let nodes = std::mem::take(&mut choice.graph.nodes);
        drop(choice);
        drop(reader);
        let (modules, sources) = nodes.into_iter().map(|node| module_of(node, rules)).unzip();
        Ok(Bundle {
            modules,
            sources,
            own_files,
            configurations,
            manifest,
            host,
            globals,
            extensions: extensions.concat(),
            defines: wishes.defines.into(),
        })
    }

    /// All the optional parts of the runtime that the compiled program needs, in the order in which they are installed.
    pub fn extensions_for(&self, program: &Program) -> impl Iterator<Item = &str> {
        let parts = [("evaluator", program.needs_evaluator()), ("profile", !program.probed.is_empty())];
        // The optimiser may test for a function of a library that the source never names.
        let libraries = OPTIONAL_GLOBALS.map(|library| (library, program.constants.imports_from(library)));
        let is_missing =
            |&(name, is_needed): &(&str, bool)| is_needed && !self.extensions.iter().any(|own| own == name);
        let missing = parts.into_iter().chain(libraries).filter(is_missing).map(|(name, _)| name);
        missing.chain(self.extensions.iter().map(String::as_str))
    }
}

impl Named {
    fn may_use(&self, global: &str) -> bool {
        self.0.contains(global.as_bytes()) || self.may_reach_any()
    }

    fn may_reach_any(&self) -> bool {
        ["_G", "getfenv", "loadstring"].iter().any(|name| self.0.contains(name.as_bytes()))
    }
}

fn search<'a>(entry: &Path, includes: &[PathBuf], host: &'static Host, reader: &'a Reader) -> Result<Graph<'a>> {
    let mut graph = Graph::new(entry, host, reader, Purpose::Build)?;
    let first = graph.add_named(entry)?;
    graph.nodes[first].parsed.error().map_or(Ok(()), Err)?;
    graph.follow_requests();
    includes.iter().try_for_each(|path| graph.include(path))?;
    graph.follow_requests();
    graph.provide_for_computed_paths();
    Ok(graph)
}

/// Whether a `require` in it may ask for a file that is not in the bundle.
fn may_miss(node: &Node) -> bool {
    let mut unresolved = node.failures.iter().filter(|failure| matches!(failure.cause, Cause::Unresolved(..)));
    node.parsed.uses.computes_paths() || unresolved.any(|failure| Start::of(&failure.request.path.start).is_some())
}

fn manifest_of(choice: &mut Choice, uses_disk: bool) -> Manifest {
    let Choice { graph, modules, .. } = choice;
    let (provider, rules) = (graph.host, graph.host.rules);
    let overrides = if uses_disk { graph.provide_library() } else { Vec::new() };
    let describe = |Node { file, parsed, .. }: &Node| luauc_modules::Module {
        node: graph.tree.id(&file.place),
        has_exports: !parsed.chunk.exports.is_empty()
            || rules.type_exports_make_a_table && parsed.chunk.has_type_exports && !returns(&parsed.chunk.main().body),
    };
    let described = graph.nodes.iter().map(describe).collect();
    let is_linked = |module: &luauc_hosts::Module| modules.iter().any(|linked| linked.name == module.name);
    Manifest {
        modules: described,
        built_ins: provider.has_modules().then(|| provider.built_ins(is_linked)),
        disk: uses_disk.then(|| DiskAccess { rules, aliases: graph.visible_definitions(), overrides }),
        ..std::mem::take(&mut graph.tree.manifest)
    }
}

/// A faulty module gets a stand-in, since the program may never reach it.
fn module_of(Node { file, parsed, requires, .. }: Node, rules: Rules) -> (Module, Source) {
    let Parsed { mut source, mut chunk, fault, .. } = Rc::unwrap_or_clone(parsed);
    if let Some(fault) = fault {
        source.text = stand_in(&fault, &file.chunk_name, rules).into();
        chunk = luauc_syntax::parse(&source.text).expect("a stand-in is valid Luau");
    }
    chunk.has_type_exports &= rules.type_exports_make_a_table;
    (Module { name: file.chunk_name, chunk, requires }, source)
}

fn stand_in(fault: &Fault, chunk_name: &[u8], rules: Rules) -> String {
    let (message, is_raised) = match fault {
        Fault::Unreadable(_) => ([b"could not read file '", chunk_name, b"'"].concat(), true),
        Fault::Syntax(error) => {
            let line = format!(":{}: ", error.span.first_line);
            ([chunk_name, line.as_bytes(), &error.message_bytes].concat(), rules.raises_syntax_errors)
        }
    };
    let escaped: String = message.iter().map(|byte| format!("\\x{byte:02x}")).collect();
    if is_raised { format!("error(\"{escaped}\", 0)") } else { format!("return \"{escaped}\"") }
}

/// Whether every way through it meets a `return`.
fn returns(block: &Block) -> bool {
    block.stats.iter().any(|stat| match &stat.kind {
        StatKind::Return(_) => true,
        StatKind::Do(body) => returns(body),
        StatKind::If { arms, otherwise: Some(otherwise) } => {
            returns(otherwise) && arms.iter().all(|arm| returns(&arm.body))
        }
        _ => false,
    })
}
