//! Decides which host a program is for, and which of that host's modules it gets.
//!
//! One that only probes for a host also runs under the `luau` command, and must then behave as it does there. So the
//! program is tried on paper, with the host and without, and gets the host only if it cannot do its job otherwise.

mod calls;
mod complaints;
mod expressions;
mod pesde;
mod presumption;
mod statements;
mod strings;
mod trial;

use luauc_hosts::{Host, Module, PLAIN};

pub use self::pesde::declared_for;
use self::trial::{Outcome, Output};
use super::graph::Graph;
use super::paths::Pattern;
use crate::diagnostic::Result;

pub struct Choice<'a> {
    /// Whose globals the program gets.
    pub host: &'static Host,
    /// Its host provides the rules for paths and the built-in modules. That is another only under `--host luau`.
    pub graph: Graph<'a>,
    pub modules: Vec<&'static Module>,
}

pub fn choose<'a>(
    wanted: Option<&'static Host>,
    search: impl Fn(&'static Host) -> Result<Graph<'a>>,
) -> Result<Choice<'a>> {
    let with_all = |graph: Graph<'a>| Choice { host: graph.host, modules: named_by(&paths(&graph), graph.host), graph };
    if let Some(host) = wanted.filter(|host| host.has_modules()) {
        return search(host).map(with_all);
    }
    // A host that the program cannot do without goes before one that it would only do better with.
    let mut helpful = None;
    for host in Host::with_modules() {
        // What shows a program to be for a host may lie behind a path that only that host follows.
        let graph = search(host)?;
        if paths(&graph).is_empty() {
            continue;
        }
        let without = trial::run(&graph, &PLAIN);
        let fails_without = graph.needs_host_rules(1) || !without.needed.is_empty();
        match wanted {
            None if fails_without => return Ok(with_all(graph)),
            None if helpful.is_none() && does_better(&trial::run(&graph, host), &without) => helpful = Some(graph),
            Some(own) if fails_without => {
                let needs_library = without.needed.iter().any(|path| host.name_in(&path.start).is_none());
                let needed = if needs_library { paths(&graph) } else { without.needed };
                return Ok(Choice { host: own, modules: named_by(&needed, host), graph });
            }
            _ => {}
        }
    }
    helpful.map_or_else(|| search(wanted.unwrap_or(&PLAIN)), Ok).map(with_all)
}

impl Choice<'_> {
    /// The parts of the runtime that give the program its host, in order.
    pub fn extensions(&self) -> Vec<String> {
        let provider = self.graph.host;
        let fixed = provider.module_extensions.iter().chain(self.host.global_extensions).map(|&name| name.into());
        fixed.chain(self.modules.iter().map(|module| provider.extension_of(module))).collect()
    }
}

/// All the paths to the modules and the library of the graph's host that the program may require.
pub fn paths(graph: &Graph) -> Vec<Pattern> {
    let uses = || graph.nodes.iter().map(|node| &node.parsed.uses);
    let may_guess = uses().any(|uses| uses.has_unknown_path());
    let guesses = uses().filter(|_| may_guess).flat_map(|uses| &uses.loose_paths);
    let requested = uses().flat_map(|uses| &uses.requests).map(|request| &request.path);
    let to_library = graph.nodes.iter().flat_map(|node| &node.library_paths).map(|path| Pattern::whole(path));
    requested
        .chain(guesses)
        .filter(|path| graph.host.name_in(&path.start).is_some())
        .cloned()
        .chain(to_library)
        .collect()
}

fn named_by(paths: &[Pattern], host: &'static Host) -> Vec<&'static Module> {
    let may_name = |path: &Pattern, module: &[u8]| {
        host.name_in(&path.start)
            .is_some_and(|name| if path.is_whole { module == name } else { module.starts_with(&name) })
    };
    host.modules.iter().filter(|module| paths.iter().any(|path| may_name(path, module.name.as_bytes()))).collect()
}

/// Whether a program that survives without the host nevertheless gives up.
fn does_better(with: &Outcome, without: &Outcome) -> bool {
    let does_nothing = without.output == Output::None && with.output != Output::None;
    let loses_its_job = without.failed_wrappers.iter().any(|call| with.working_wrappers.contains(call));
    does_nothing || loses_its_job || without.has_raised && !with.has_raised
}
