//! Lints on line breaks that hide where a statement ends.

use luauc_syntax::Span;
use luauc_syntax::ast::{Block, Expr, ExprKind, Stat, StatKind};

use crate::tree::Node;
use crate::{File, Lint, Warning};

pub(crate) fn check(file: &mut File, block: &Block) {
    for (previous, stat) in block.stats.iter().zip(block.stats.iter().skip(1)) {
        let gap = file.text(Span { start: previous.span.end, end: stat.span.start, ..stat.span }).trim_ascii();
        let is_deliberate = gap.starts_with(b";")
            || gap.ends_with(b";")
            || matches!((&previous.kind, &stat.kind), (StatKind::Local { .. }, StatKind::Do(_)));
        if previous.span.last_line == stat.span.first_line && !is_deliberate {
            let message = "A new statement is on the same line; add semi-colon on previous statement to silence";
            file.warn(Lint::SameLineStatement, stat.span, message);
        }
    }
    for stat in &block.stats {
        if let Some(span) = unindented_part(file, stat) {
            file.warn(Lint::MultiLineStatement, span, "Statement spans multiple lines; use indentation to silence");
        }
    }
}

/// Drops each `SameLineStatement` that is on the line of the one found before it.
pub(crate) fn keep_one_a_line(warnings: &mut Vec<Warning>) {
    let mut reported = None;
    warnings.retain(|Warning { lint, span, .. }| {
        *lint != Lint::SameLineStatement || reported.replace(span.first_line) != Some(span.first_line)
    });
}

/// The first expression of `stat` itself that opens a line no further right than the statement does.
fn unindented_part(file: &File, stat: &Stat) -> Option<Span> {
    if stat.span.first_line == stat.span.last_line || matches!(stat.kind, StatKind::Repeat { .. }) {
        return None;
    }
    let (mut line, mut found) = (stat.span.first_line, None);
    Node::Stat(stat).walk(file.chunk, |node, _| match node {
        Node::Expr(Expr { kind: ExprKind::Table(_), .. }) => false,
        Node::Expr(&Expr { span, .. }) if found.is_none() => {
            if span.first_line > line && file.column(span) <= file.column(stat.span) {
                found = Some(span);
            }
            line = line.max(span.first_line);
            true
        }
        _ => matches!(node, Node::Stat(_)),
    });
    found
}
