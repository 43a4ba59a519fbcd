//! The one-line mistakes that can be made in a source text.

use std::ops::Range;

use luauc_syntax::ast::{
    BinaryOp, Chunk, Expr, ExprKind, FunctionId, LocalId, Span, Stat, StatKind, TableItem, Type, TypeKind,
};
use luauc_syntax::visit::{Visitor, walk_expr, walk_function, walk_stat};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    WrongLiteral,
    WrongVariable,
    NilValue,
    WrongOperator,
    MisspeltField,
    MisspeltVariable,
    MissingArgument,
    ExtraArgument,
    SwappedArguments,
    DotForColon,
    MissingField,
    MissingResult,
    WrongAnnotation,
    OptionalAnnotation,
}

pub struct Mistake {
    pub kind: Kind,
    pub line: u32,
    replaced: Range<usize>,
    with: String,
}

impl Mistake {
    pub fn made_in(&self, text: &str) -> String {
        [&text[..self.replaced.start], &self.with, &text[self.replaced.end..]].concat()
    }
}

pub fn possible_in(text: &str) -> Vec<Mistake> {
    let Ok(chunk) = luauc_syntax::parse(text.as_bytes()) else { return Vec::new() };
    let mut finder = Finder { chunk: &chunk, text, found: Vec::new(), last_local: None };
    finder.visit_function(FunctionId::MAIN);
    chunk.locals.iter().filter_map(|local| local.annotation.as_deref()).for_each(|written| finder.annotation(written));
    finder.found
}

struct Finder<'a> {
    chunk: &'a Chunk,
    text: &'a str,
    found: Vec<Mistake>,
    /// The one that was used last, and where.
    last_local: Option<(LocalId, Span)>,
}

impl<'a> Finder<'a> {
    fn add(&mut self, kind: Kind, span: Span, with: impl Into<String>) {
        if span.first_line == span.last_line {
            let replaced = span.start as usize..span.end as usize;
            self.found.push(Mistake { kind, line: span.first_line, replaced, with: with.into() });
        }
    }

    fn text(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    fn annotation(&mut self, written: &Type) {
        let text = self.text(written.span);
        self.add(Kind::WrongAnnotation, written.span, if text == "string" { "number" } else { "string" });
        if matches!(written.kind, TypeKind::Named(_) | TypeKind::Array { .. }) {
            self.add(Kind::OptionalAnnotation, written.span, format!("{text}?"));
        }
    }

    fn arguments(&mut self, arguments: &[Expr]) {
        let Some(last) = arguments.last() else { return };
        self.add(Kind::ExtraArgument, last.span, format!("{}, 1", self.text(last.span)));
        match arguments {
            [.., before, _] => {
                let (both, first) = (before.span.to(last.span), self.text(before.span));
                self.add(Kind::MissingArgument, both, first);
                self.add(Kind::SwappedArguments, both, format!("{}, {first}", self.text(last.span)));
            }
            _ => self.add(Kind::MissingArgument, last.span, ""),
        }
    }

    fn misspell(&mut self, kind: Kind, span: Span) {
        self.add(kind, span, format!("{}x", self.text(span)));
    }

    fn local(&mut self, local: LocalId, span: Span) {
        self.add(Kind::NilValue, span, "nil");
        self.misspell(Kind::MisspeltVariable, span);
        // One that was used just before is very likely in scope.
        if let Some((other, used)) = self.last_local.replace((local, span))
            && other != local
            && span.first_line <= used.last_line + 1
        {
            self.add(Kind::WrongVariable, span, self.text(used));
        }
    }
}

impl<'a> Visitor<'a> for Finder<'a> {
    fn visit_function(&mut self, function: FunctionId) {
        self.last_local = None;
        walk_function(self, self.chunk, function);
        self.last_local = None;
    }

    fn visit_stat(&mut self, stat: &'a Stat) {
        if matches!(&stat.kind, StatKind::Return(values) if !values.is_empty()) {
            self.add(Kind::MissingResult, stat.span, "return");
        }
        walk_stat(self, stat);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Boolean(_) => self.add(Kind::WrongLiteral, expr.span, "\"text\""),
            ExprKind::String(_) => self.add(Kind::WrongLiteral, expr.span, "42"),
            ExprKind::Local(local) => self.local(*local, expr.span),
            ExprKind::Field { name, .. } => self.misspell(Kind::MisspeltField, name.span),
            ExprKind::Call { arguments, .. } => self.arguments(arguments),
            ExprKind::MethodCall { object, name, arguments, .. } => {
                self.misspell(Kind::MisspeltField, name.span);
                let with_dot = format!("{}.{}", self.text(object.span), self.text(name.span));
                self.add(Kind::DotForColon, object.span.to(name.span), with_dot);
                self.arguments(arguments);
            }
            ExprKind::Binary { op, left, right } if !matches!(op, BinaryOp::And | BinaryOp::Or) => {
                let other = if *op == BinaryOp::Concat { "+" } else { ".." };
                let changed = format!("{} {other} {}", self.text(left.span), self.text(right.span));
                self.add(Kind::WrongOperator, expr.span, changed);
            }
            ExprKind::Table(items) => {
                for item in items {
                    if let TableItem::Named { name, value } = item {
                        let has_comma = self.text[value.span.end as usize..].starts_with(',');
                        let end = value.span.end + u32::from(has_comma);
                        self.add(Kind::MissingField, Span { end, ..name.span.to(value.span) }, "");
                    }
                }
            }
            _ => {}
        }
        walk_expr(self, expr);
    }
}
