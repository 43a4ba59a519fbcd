//! Lints on where control can go: code that it never reaches, and ends of functions that it should not.

use luauc_syntax::Span;
use luauc_syntax::ast::{Block, Expr, ExprKind, FunctionId, Stat, StatKind};

use crate::tree::{Node, global_call};
use crate::{File, Lint, shown};

pub(crate) fn check(file: &mut File, id: FunctionId) {
    let function = &file.chunk.functions[id];
    exit_of_block(file, &function.body);
    if id != FunctionId::MAIN
        && let Some(end) = open_end(file, &function.body)
        && let Some(line) = first_value_return(file, &function.body)
    {
        let name = function.debug_name.as_ref().map(|name| format!(" '{}'", shown(name))).unwrap_or_default();
        let message = format!(
            "Function{name} can implicitly return no values even though there's an explicit return at line {line}; \
             add explicit return to silence"
        );
        file.warn(Lint::ImplicitReturn, end, message);
    }
}

/// How a statement always leaves its block. Where the branches of an `if` differ, the earliest in this list counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Continue,
    Break,
    Return,
    Error,
}

/// Reports the unreachable code that it passes.
fn exit_of_block(file: &mut File, block: &Block) -> Option<Exit> {
    let (at, exit) = block.stats.iter().enumerate().find_map(|(at, stat)| Some((at, exit_of_stat(file, stat)?)))?;
    match &block.stats[at..] {
        // A `return` after `error()` is a common way to satisfy a reader or a type checker.
        [Stat { kind: StatKind::Call(_), .. }, Stat { kind: StatKind::Return(_), .. }] => {}
        [_, next, ..] => {
            let verb = match exit {
                Exit::Continue => "continues",
                Exit::Break => "breaks",
                Exit::Return => "returns",
                Exit::Error => "errors",
            };
            file.warn(Lint::UnreachableCode, next.span, format!("Unreachable code (previous statement always {verb})"));
        }
        _ => {}
    }
    Some(exit)
}

fn exit_of_stat(file: &mut File, stat: &Stat) -> Option<Exit> {
    match &stat.kind {
        StatKind::Continue => Some(Exit::Continue),
        StatKind::Break => Some(Exit::Break),
        StatKind::Return(_) => Some(Exit::Return),
        StatKind::Call(call) => always_raises(call).then_some(Exit::Error),
        StatKind::Do(body) => exit_of_block(file, body),
        StatKind::If { arms, otherwise } => {
            let last = otherwise.as_ref().and_then(|body| exit_of_block(file, body));
            arms.iter().fold(last, |least, arm| least.min(exit_of_block(file, &arm.body)))
        }
        StatKind::While { body, .. }
        | StatKind::Repeat { body, .. }
        | StatKind::NumericFor { body, .. }
        | StatKind::GenericFor { body, .. } => {
            exit_of_block(file, body);
            None
        }
        _ => None,
    }
}

fn always_raises(call: &Expr) -> bool {
    matches!(
        global_call(call),
        Some((b"error", _) | (b"assert", [] | [Expr { kind: ExprKind::Boolean(false), .. }, ..]))
    )
}

/// The first place at which control can run off the end of the block.
fn open_end(file: &File, block: &Block) -> Option<Span> {
    block.stats.iter().try_fold(tail(file, block.span), |_, stat| open_end_of_stat(file, stat))
}

fn open_end_of_stat(file: &File, stat: &Stat) -> Option<Span> {
    let is_endless = |condition: &Expr, goes_on, body| condition.kind == ExprKind::Boolean(goes_on) && !breaks(body);
    match &stat.kind {
        StatKind::Return(_) => None,
        StatKind::Call(call) => (!always_raises(call)).then_some(stat.span),
        StatKind::Assign { .. } | StatKind::Local { .. } => Some(stat.span),
        StatKind::Do(body) if !body.stats.is_empty() => open_end(file, body),
        StatKind::If { arms, otherwise } => {
            let in_branch = arms.iter().map(|arm| &arm.body).chain(otherwise).find_map(|body| open_end(file, body));
            let last_arm = match &arms[..] {
                [.., before, _] => {
                    Span { start: before.body.span.end, first_line: before.body.span.last_line, ..stat.span }
                }
                _ => stat.span,
            };
            in_branch.or(otherwise.is_none().then(|| tail(file, last_arm)))
        }
        StatKind::While { condition, body } if is_endless(condition, true, body) => None,
        StatKind::Repeat { body, condition }
            if is_endless(condition, false, body) || open_end(file, body).is_none() =>
        {
            None
        }
        _ => Some(tail(file, stat.span)),
    }
}

/// Narrows something of several lines to the `end` that closes it.
fn tail(file: &File, span: Span) -> Span {
    if span.first_line == span.last_line {
        return span;
    }
    let start = span.end.saturating_sub(3).max(file.line_start(span.last_line));
    Span { start, first_line: span.last_line, ..span }
}

fn breaks(body: &Block) -> bool {
    body.stats.iter().any(|stat| match &stat.kind {
        StatKind::Break => true,
        StatKind::Do(inner) => breaks(inner),
        StatKind::If { arms, otherwise } => arms.iter().map(|arm| &arm.body).chain(otherwise).any(breaks),
        _ => false,
    })
}

fn first_value_return(file: &File, body: &Block) -> Option<u32> {
    let mut line = None;
    Node::Block(body).walk(file.chunk, |node, _| {
        if let Node::Stat(Stat { kind: StatKind::Return(values), span }) = node
            && !values.is_empty()
        {
            line.get_or_insert(span.first_line);
        }
        line.is_none() && matches!(node, Node::Block(_) | Node::Stat(_))
    });
    line
}
