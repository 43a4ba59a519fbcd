//! Reports what is wrong with the modules of a build, and decides which faults stop it.

use std::collections::HashSet;

use luauc_hosts::Host;
use luauc_modules::Start;
use luauc_syntax::Span;

use super::graph::{Cause, Failure, Graph, Node};
use crate::diagnostic::{Diagnostic, Result};

/// Where a path that was not followed during the build can lead.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Bundle,
    /// The user has chosen what to add to the bundle.
    Includes,
    Disk,
}

struct Problem {
    diagnostic: Diagnostic,
    /// The module cannot run without meeting it.
    is_certain: bool,
}

/// Prints warnings, and all errors but the one that it returns. A fault is an error only if no run of the program can
/// get around it.
pub fn report(graph: &Graph, reach: Reach) -> Result<()> {
    let always_runs = graph.reached_from(0..1, |request| request.always_runs);
    let mut errors = Vec::new();
    // The entry may be there twice.
    let mut seen = HashSet::new();
    for (node, always_runs) in graph.nodes.iter().zip(always_runs).filter(|(node, _)| seen.insert(&node.file.path)) {
        for Problem { diagnostic, is_certain } in problems_of(node, graph.host, reach) {
            if always_runs && is_certain {
                errors.push(diagnostic);
            } else {
                diagnostic.into_warning().print();
            }
        }
    }
    let last = errors.pop();
    errors.iter().for_each(Diagnostic::print);
    last.map_or(Ok(()), Err)
}

fn problems_of(node: &Node, host: &Host, reach: Reach) -> Vec<Problem> {
    let (parsed, source) = (&node.parsed, &node.parsed.source);
    if let Some(diagnostic) = parsed.error() {
        return vec![Problem { diagnostic, is_certain: true }];
    }
    let void = "this assignment changes nothing, since --define has made the name a constant";
    let void_assignments = parsed.void_assignments.iter().map(|&span| source.error(span, void));
    let leak = parsed.uses.passes_require.filter(|_| reach == Reach::Bundle);
    let leak = leak.map(|span| unbounded(node, span, "`require` is used as a value here, so its path"));
    let warnings = source.misreading().into_iter().chain(void_assignments).chain(leak).map(warning);
    warnings.chain(node.failures.iter().filter_map(|failure| problem_of(node, failure, host, reach))).collect()
}

fn problem_of(node: &Node, Failure { request, cause }: &Failure, host: &Host, reach: Reach) -> Option<Problem> {
    let error = |message| node.parsed.source.error(request.span, String::from_utf8_lossy(message));
    let (message, explanations) = match cause {
        Cause::Unresolved(message, explanations) => (message, explanations),
        Cause::Unbounded if reach != Reach::Bundle => return None,
        Cause::Unbounded => return Some(warning(unbounded(node, request.span, "this path"))),
        Cause::Unsupported(message) => return Some(warning(error(message).note("this is an error if it is reached"))),
    };
    let path = &request.path.start;
    let mut diagnostic = explanations.iter().fold(error(message), Diagnostic::note);
    if let Some(other) = Host::with_modules().find(|other| other.name != host.name && other.name_in(path).is_some()) {
        let Host { name, title, .. } = other;
        diagnostic = diagnostic.note(format!("to give the program {title}'s modules, build with --host {name}"));
    } else if reach == Reach::Disk && Start::of(path).is_some() && host.name_in(path).is_none() {
        let note = "it will be looked for on disk when the program runs";
        return (!request.is_guarded).then(|| warning(diagnostic.note(note)));
    }
    Some(Problem { diagnostic, is_certain: request.always_runs && request.path.is_whole })
}

fn unbounded(node: &Node, span: Span, subject: &str) -> Diagnostic {
    let title = format!("{subject} is known only at run time, when it can lead only to modules that were bundled");
    let help = "add others with --include PATH, load them from disk with --runtime-require, or start the path with a \
                constant folder that holds them all";
    node.parsed.source.error(span, title).help(help)
}

fn warning(diagnostic: Diagnostic) -> Problem {
    Problem { diagnostic, is_certain: false }
}
