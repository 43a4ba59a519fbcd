//! Reads, parses and scans each source file once, however many searches pass through it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_syntax::{Chunk, Span, SyntaxError};

use super::config::Configs;
use super::defines::{self, Define};
use super::disk::File;
use super::scan::{Uses, scan};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

pub struct Reader<'a> {
    pub configs: Configs,
    /// The folder of the host's library, if the user has named it.
    pub library: Option<&'a Path>,
    defines: &'a [Define],
    by_file: RefCell<HashMap<PathBuf, Rc<Parsed>>>,
}

#[derive(Clone)]
pub struct Parsed {
    pub source: Source,
    /// As it is compiled, with the constants of `--define` in place. Empty after a fault.
    pub chunk: Chunk,
    /// As it was written, if that may differ.
    pub original: Option<Chunk>,
    pub uses: Uses,
    /// The assignments to what `--define` has made constant.
    pub void_assignments: Vec<Span>,
    pub fault: Option<Fault>,
}

#[derive(Clone)]
pub enum Fault {
    /// With the cause.
    Unreadable(String),
    Syntax(SyntaxError),
}

impl<'a> Reader<'a> {
    pub fn new(defines: &'a [Define], library: Option<&'a Path>) -> Reader<'a> {
        Reader { configs: Configs::default(), library, defines, by_file: RefCell::default() }
    }

    /// `shown` is its name in messages.
    pub fn read(&self, file: &File, shown: PathBuf) -> Rc<Parsed> {
        self.by_file.borrow_mut().entry(file.path.clone()).or_insert_with(|| Rc::new(self.parse(file, shown))).clone()
    }

    fn parse(&self, file: &File, path: PathBuf) -> Parsed {
        let text = file.supplement.map_or_else(|| Source::decode(&file.path).map(|it| it.text), |text| Ok(text.into()));
        let (text, outcome) = match text {
            Err(cause) => (Vec::new(), Err(Fault::Unreadable(cause))),
            Ok(text) => {
                let outcome = luauc_syntax::parse(&text).map_err(Fault::Syntax);
                (text, outcome)
            }
        };
        let fault = outcome.as_ref().err().cloned();
        let mut chunk = outcome.unwrap_or_else(|_| luauc_syntax::parse(b"").expect("an empty text is valid Luau"));
        let original = (!self.defines.is_empty()).then(|| chunk.clone());
        let void_assignments = defines::apply(self.defines, &mut chunk);
        Parsed { source: Source { path, text }, uses: scan(&chunk), chunk, original, void_assignments, fault }
    }
}

impl Parsed {
    pub fn error(&self) -> Option<Diagnostic> {
        Some(match self.fault.as_ref()? {
            Fault::Unreadable(cause) => {
                Diagnostic::error(format!("cannot read {}: {cause}", self.source.path.display()))
            }
            Fault::Syntax(error) => self.source.syntax_error(error),
        })
    }
}
