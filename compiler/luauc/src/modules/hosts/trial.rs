//! Runs a program on paper, as far as its values can be told from the host alone.
//!
//! `_VERSION`, which globals exist and whether a `require` fails are known, and so are the conditions that follow from
//! them. Any other branch may or may not be taken. This is a guess that only chooses a default, so it ignores what
//! unknown code may change.

use std::collections::HashMap;

use luauc_hosts::Host;
use luauc_modules::Literal;
use luauc_syntax::Span;
use luauc_syntax::ast::{Chunk, FunctionId, LocalId};

use super::presumption::Presumptions;
use crate::modules::constants::is_truthy;
use crate::modules::graph::Graph;
use crate::modules::paths::Pattern;

#[derive(Default)]
pub struct Outcome {
    /// The missing modules of the host that it requires with no way around them.
    pub needed: Vec<Pattern>,
    pub output: Output,
    /// It meets an error that nothing catches.
    pub has_raised: bool,
    /// The entry's protected calls that fail before the program has any results, and those in which it has output.
    pub failed_wrappers: Vec<Span>,
    pub working_wrappers: Vec<Span>,
}

/// The most that a run may show, apart from complaints about its host.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Output {
    #[default]
    None,
    /// Texts that are written out in the source, and what modules do to set themselves up.
    Preliminaries,
    Results,
}

#[derive(Clone)]
pub enum Value {
    Unknown,
    Literal(Literal),
    /// Neither `nil` nor `false`.
    Something,
    /// An index into [`Trial::tables`].
    Table(usize),
    Function(Function),
    /// A predefined global, or a member of one, as in `string.find`.
    Library(Vec<u8>),
    /// `_G`, or a function's environment.
    Globals,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Function {
    pub module: usize,
    pub id: FunctionId,
    /// No undecided branch and no `pcall` encloses its definition.
    pub is_unguarded: bool,
}

/// Why a statement does not reach its end.
pub enum Exit {
    Return(Vec<Value>),
    /// Only in a protected call. After any other error the trial goes on, to find all that the program needs.
    Raise,
}

pub type Step<T> = Result<T, Exit>;

/// How the code being tried is reached.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub module: usize,
    pub is_in_branch: bool,
    /// An earlier branch of this function may have returned.
    pub may_have_left: bool,
    pub is_protected: bool,
    /// It is in a function that is only presumed to be called.
    pub is_presumed: bool,
    /// That function has only been stored.
    pub may_be_unused: bool,
    /// A module other than the entry is running its main chunk.
    pub is_loading: bool,
}

pub struct Trial<'a> {
    pub graph: &'a Graph<'a>,
    /// The host that the program runs on. The graph's is the one that it may need.
    pub host: &'static Host,
    pub at: Context,
    pub outcome: Outcome,
    /// By module. All activations of a function share them.
    pub locals: HashMap<(usize, LocalId), Value>,
    /// Those that the program has assigned.
    pub globals: HashMap<Vec<u8>, Value>,
    pub tables: Vec<HashMap<Vec<u8>, Value>>,
    /// For each module, its runs so far and their results; none for an error.
    pub runs: HashMap<usize, Vec<(Context, Option<Value>)>>,
    pub presumptions: Presumptions,
    /// The functions whose calls are being followed.
    pub calls: Vec<Function>,
    /// Counts of the expressions tried, of those now open, of outputs, and of the host's modules that were required.
    pub steps: usize,
    pub depth: usize,
    pub outputs: usize,
    pub built_ins: usize,
}

pub fn run(graph: &Graph, host: &'static Host) -> Outcome {
    let (at, outcome, locals, globals, tables, runs, presumptions, calls) = Default::default();
    let (steps, depth, outputs, built_ins) = Default::default();
    let mut trial = Trial {
        graph,
        host,
        at,
        outcome,
        locals,
        globals,
        tables,
        runs,
        presumptions,
        calls,
        steps,
        depth,
        outputs,
        built_ins,
    };
    let _ = trial.run_module(0);
    trial.outcome
}

impl Value {
    pub const NIL: Value = Value::Literal(Literal::Nil);

    pub fn boolean(truth: bool) -> Value {
        Value::Literal(Literal::Boolean(truth))
    }

    pub fn string(text: impl Into<Vec<u8>>) -> Value {
        Value::Literal(Literal::String(text.into()))
    }

    pub fn truth(&self) -> Option<bool> {
        match self {
            Value::Unknown => None,
            Value::Library(path) if path.contains(&b'.') => None,
            Value::Literal(literal) => Some(is_truthy(literal)),
            _ => Some(true),
        }
    }

    pub fn text(&self) -> Option<&[u8]> {
        if let Value::Literal(Literal::String(text)) = self { Some(text) } else { None }
    }
}

impl Context {
    pub fn is_sure(self) -> bool {
        !self.is_in_branch && !self.may_have_left
    }

    /// Whether a run in this context tells all that one in `other` would.
    pub fn covers(self, other: Context) -> bool {
        let limits = |it: Context| [!it.is_sure(), it.is_protected, it.is_presumed, it.may_be_unused];
        limits(self).into_iter().zip(limits(other)).all(|(own, other)| !own || other)
    }
}

impl<'a> Trial<'a> {
    pub fn chunk(&self) -> &'a Chunk {
        &self.graph.nodes[self.at.module].parsed.chunk
    }

    pub fn has_built_ins(&self) -> bool {
        self.host.name == self.graph.host.name
    }

    /// Tries code that may or may not run.
    pub fn maybe<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Step<T>) {
        let before = std::mem::replace(&mut self.at.is_in_branch, true);
        self.at.may_have_left |= matches!(attempt(self), Err(Exit::Return(_)));
        self.at.is_in_branch = before;
    }

    pub fn raise(&mut self) -> Step<Value> {
        if self.at.is_protected {
            return Err(Exit::Raise);
        }
        self.outcome.has_raised |= self.at.is_sure() && !self.at.is_presumed;
        Ok(Value::Unknown)
    }

    pub fn note_output(&mut self, output: Output) {
        if !self.at.is_presumed {
            self.outputs += 1;
            self.outcome.output = self.outcome.output.max(output);
        }
    }
}
