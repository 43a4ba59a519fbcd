//! Lints on single statements: loop ranges, counts of values, and functions defined twice.

use std::collections::HashMap;

use luauc_syntax::Chunk;
use luauc_syntax::ast::{Block, Expr, ExprKind, Stat, StatKind, UnaryOp};

use crate::{File, Lint, shown};

pub(crate) fn check(file: &mut File, stat: &Stat) {
    match &stat.kind {
        StatKind::NumericFor { start, limit, step: None, .. } => {
            if let Some(fault) = range_fault(&start.kind, &limit.kind) {
                file.warn(Lint::ForRange, start.span.to(limit.span), format!("For loop {fault}"));
            }
        }
        StatKind::Local { locals, values } => check_balance(file, stat, locals.len(), values),
        StatKind::Assign { targets, values } => check_balance(file, stat, targets.len(), values),
        _ => {}
    }
}

fn range_fault(start: &ExprKind, limit: &ExprKind) -> Option<String> {
    use ExprKind::{Number, Unary};
    const BACKWARDS: &str = "should iterate backwards; did you forget to specify -1 as step?";
    Some(match (start, limit) {
        (Number(0.0), Unary { op: UnaryOp::Length, .. }) => "starts at 0, but arrays start at 1".into(),
        (Unary { op: UnaryOp::Length, .. }, Number(0.0)) => {
            format!("{BACKWARDS} Also consider changing 0 to 1 since arrays start at 1")
        }
        (Unary { op: UnaryOp::Length, .. }, Number(1.0)) => BACKWARDS.into(),
        (Number(start), Number(limit)) if start > limit => BACKWARDS.into(),
        (&Number(start), &Number(limit)) => {
            let last = Some(start + (limit - start).floor()).filter(|&last| last != limit)?;
            format!("ends at {} instead of {}; did you forget to specify step?", short(last), short(limit))
        }
        _ => return None,
    })
}

/// As C's `%g` writes it.
fn short(number: f64) -> String {
    let scientific = format!("{number:.5e}");
    let Some((digits, exponent)) = scientific.split_once('e') else { return scientific.to_lowercase() };
    match exponent.parse::<i32>() {
        Ok(exponent @ (..-4 | 6..)) => format!("{}e{exponent:+03}", digits.trim_end_matches('0').trim_end_matches('.')),
        _ => scientific.parse().unwrap_or(number).to_string(),
    }
}

fn check_balance(file: &mut File, stat: &Stat, variables: usize, values: &[Expr]) {
    let Some(last) = values.last() else { return };
    let effect = if values.len() > variables {
        "leaves some values unused"
    } else if values.len() < variables && !last.is_multi_valued() && !matches!(last.kind, ExprKind::Nil) {
        "initializes extra variables with nil; add 'nil' to value list to silence"
    } else {
        return;
    };
    let message = format!("Assigning {} values to {variables} variables {effect}", values.len());
    file.warn(Lint::UnbalancedAssignment, stat.span, message);
}

pub(crate) fn check_definitions(file: &mut File, block: &Block) {
    let chunk = file.chunk;
    let mut first_spans = HashMap::new();
    for stat in &block.stats {
        let (name, span) = match &stat.kind {
            StatKind::Function { target, .. } => (dotted_name(chunk, target), target.span),
            &StatKind::LocalFunction { local, .. } => (chunk.locals[local].name.to_vec(), chunk.locals[local].span),
            _ => continue,
        };
        let first = *first_spans.entry(name.clone()).or_insert(span);
        if first != span {
            let (name, line) = (shown(&name), first.first_line);
            let message = format!("Duplicate function definition: '{name}' also defined on line {line}");
            file.warn(Lint::DuplicateFunction, span, message);
        }
    }
}

fn dotted_name(chunk: &Chunk, target: &Expr) -> Vec<u8> {
    match &target.kind {
        ExprKind::Field { object, name } => [&dotted_name(chunk, object)[..], &name.text].join(&b'.'),
        ExprKind::Local(local) => chunk.locals[*local].name.to_vec(),
        ExprKind::Global(name) => name.to_vec(),
        _ => Vec::new(),
    }
}
