//! Warnings about code that is legal but probably wrong, with the names, positions and texts of `luau-analyze`.
//!
//! `docs/checking.md` lists them.

mod calls;
mod conditions;
mod directives;
mod flow;
mod formats;
mod globals;
mod layout;
mod literals;
mod locals;
mod settings;
mod statements;
mod tree;

use std::borrow::Cow;

use luauc_syntax::{Chunk, Span};

pub use settings::{Lint, LintSet, Settings, UnknownLint};
use tree::Node;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub lint: Lint,
    pub span: Span,
    pub message: String,
}

/// The warnings for `chunk`, which was parsed from `source`, in source order.
pub fn lint(chunk: &Chunk, source: &[u8], settings: &Settings) -> Vec<Warning> {
    let line_breaks = source.iter().zip(1..).filter(|&(&byte, _)| byte == b'\n');
    let line_starts = std::iter::once(0).chain(line_breaks.map(|(_, next)| next)).collect();
    let mut file = File { chunk, source, settings, line_starts, warnings: Vec::new() };

    let enabled = directives::check(&mut file);
    let globals = globals::check(&mut file);
    let locals = locals::check(&mut file, &globals, enabled);
    conditions::check_repeats(&mut file);
    file.root().walk(chunk, |node, _| {
        literals::check_keys(&mut file, node);
        true
    });
    file.root().walk_code(chunk, |node, _| match node {
        Node::Function(function) => flow::check(&mut file, function),
        Node::Block(block) => {
            layout::check(&mut file, block);
            statements::check_definitions(&mut file, block);
        }
        Node::Stat(stat) => statements::check(&mut file, stat),
        Node::Expr(expr) => {
            calls::check(&mut file, expr, &locals);
            conditions::check(&mut file, expr);
            literals::check_number(&mut file, expr);
        }
        Node::Type(_) | Node::Pack(_) => {}
    });

    let mut warnings = file.warnings;
    warnings.retain(|warning| enabled.contains(warning.lint));
    layout::keep_one_a_line(&mut warnings);
    warnings.sort_by_key(|warning| (warning.span.start, warning.span.end, warning.lint));
    warnings
}

/// What every lint reads, and where it reports.
struct File<'a> {
    chunk: &'a Chunk,
    source: &'a [u8],
    settings: &'a Settings,
    line_starts: Vec<u32>,
    warnings: Vec<Warning>,
}

impl<'a> File<'a> {
    fn root(&self) -> Node<'a> {
        Node::Function(luauc_syntax::ast::FunctionId::MAIN)
    }

    fn warn(&mut self, lint: Lint, span: Span, message: impl Into<String>) {
        self.warnings.push(Warning { lint, span, message: message.into() });
    }

    fn text(&self, span: Span) -> &'a [u8] {
        &self.source[span.start as usize..span.end as usize]
    }

    fn line_start(&self, line: u32) -> u32 {
        self.line_starts[line as usize - 1]
    }

    /// Counted in bytes from 1.
    fn column(&self, span: Span) -> u32 {
        span.start - self.line_start(span.first_line) + 1
    }

    /// How a message at `here` refers to `earlier`.
    fn place(&self, earlier: Span, here: Span) -> String {
        if earlier.first_line == here.first_line {
            format!("column {}", self.column(earlier))
        } else {
            format!("line {}", earlier.first_line)
        }
    }
}

fn shown(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}
