//! The parser's state, and the entry to its recursive descent.
//!
//! Programs see syntax errors through `loadstring`, so the texts, their lines, and which of two
//! errors comes first are all those of the official VM. Results and errors are boxed, and messages
//! are built out of line, to keep the recursive frames small.

mod attributes;
mod cursor;
mod declarations;
mod expressions;
mod functions;
mod generics;
mod scopes;
mod statements;
mod strings;
mod types;

use std::collections::BTreeSet;

use crate::ast::{Chunk, Function, FunctionId, LocalId};
use crate::token::{Kind, Token};
use crate::{MAX_NESTING, MAX_TREE_DEPTH, SyntaxError, lexer, skipped_locals};
use cursor::Opener;
use scopes::Scopes;

type Parsed<T> = Result<T, Box<SyntaxError>>;

pub(crate) fn parse_chunk(source: &[u8]) -> Parsed<Chunk> {
    let (tokens, hot_comments) = lexer::tokenize(source);
    let mut parser = Parser {
        source,
        tokens,
        at: 0,
        misindented: None,
        nesting: 0,
        height: 0,
        scopes: Scopes::new(),
        functions: vec![Function { is_vararg: true, ..functions::blank() }],
        exports: Vec::new(),
        exported_names: BTreeSet::new(),
        has_type_exports: false,
        has_module_return: false,
    };
    let body = parser.block()?;
    if !parser.is(Kind::Eof) {
        return Err(parser.unexpected("Expected <eof>, got ", ""));
    }
    let main = &mut parser.functions[FunctionId::MAIN];
    main.span = body.span;
    main.body = body;
    let chunk = Chunk {
        locals: parser.scopes.locals,
        functions: parser.functions,
        exports: parser.exports,
        has_type_exports: parser.has_type_exports,
        hot_comments,
        depth: parser.height,
    };
    skipped_locals::check(&chunk, &parser.scopes.until_uses)?;
    Ok(chunk)
}

struct Parser<'s> {
    source: &'s [u8],
    tokens: Vec<Token>,
    /// The index of the current token.
    at: usize,
    /// The latest block whose `end` was not under its opener: the likely one to lack its own `end`.
    misindented: Option<Opener>,
    /// The count that [`MAX_NESTING`] limits. It rises at the same places as in the official parser.
    nesting: u32,
    /// The height of the tallest node built since the latest [`Parser::start_subtree`].
    height: u32,
    scopes: Scopes<'s>,
    functions: Vec<Function>,
    exports: Vec<LocalId>,
    exported_names: BTreeSet<Box<[u8]>>,
    has_type_exports: bool,
    has_module_return: bool,
}

/// The depth counts from outside a subtree.
#[derive(Clone, Copy)]
struct Outside {
    nesting: u32,
    height: u32,
}

impl Parser<'_> {
    fn start_subtree(&mut self) -> Outside {
        Outside { nesting: self.nesting, height: std::mem::take(&mut self.height) }
    }

    fn finish_subtree(&mut self, outside: Outside) {
        self.nesting = outside.nesting;
        self.height = self.height.max(outside.height);
    }

    /// Goes one level down into a `construct`, until the enclosing subtree is finished.
    fn nest(&mut self, construct: &str) -> Parsed<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING { Err(self.too_deep(construct)) } else { Ok(()) }
    }

    /// Counts a new node above all that the current subtree holds. Nesting alone does not bound the
    /// height: a chain can be the first operand of another chain at each level of parentheses.
    fn grow(&mut self, construct: &str) -> Parsed<()> {
        self.height += 1;
        if self.height > MAX_TREE_DEPTH { Err(self.too_deep(construct)) } else { Ok(()) }
    }

    #[cold]
    fn too_deep(&self, construct: &str) -> Box<SyntaxError> {
        self.error_here(&format!(
            "Exceeded allowed recursion depth; simplify your {construct} to make the code compile"
        ))
    }
}
