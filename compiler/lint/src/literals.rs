//! Lints on literals: keys that a table or table type has twice, and numbers that lose digits.

use std::collections::HashMap;

use luauc_syntax::Span;
use luauc_syntax::ast::{Access, Expr, ExprKind, Property, TableItem, Type, TypeKind};

use crate::tree::Node;
use crate::{File, Lint, shown};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Field(&'a [u8]),
    Index(i32),
}

pub(crate) fn check_keys(file: &mut File, node: Node) {
    match node {
        Node::Expr(Expr { kind: ExprKind::Table(items), .. }) => check_table(file, items),
        Node::Type(Type { kind: TypeKind::Table { properties, .. }, .. }) => check_table_type(file, properties),
        _ => {}
    }
}

fn check_table(file: &mut File, items: &[TableItem]) {
    let length = items.iter().filter(|item| matches!(item, TableItem::Positional(_))).count();
    let mut first_spans = HashMap::new();
    for (key, span) in items.iter().filter_map(constant_key) {
        let first = *first_spans.entry(key).or_insert(span);
        let earlier = match key {
            Key::Index(index) if (1..=length).contains(&(index as usize)) => "as a list entry".into(),
            _ if first != span => format!("at line {}", first.first_line),
            _ => continue,
        };
        let key = match key {
            Key::Field(name) => format!("field '{}'", shown(name)),
            Key::Index(index) => format!("index {index}"),
        };
        file.warn(Lint::TableLiteral, span, format!("Table {key} is a duplicate; previously defined {earlier}"));
    }
}

fn constant_key(item: &TableItem) -> Option<(Key<'_>, Span)> {
    match item {
        TableItem::Named { name, .. } => Some((Key::Field(&name.text), name.span)),
        TableItem::Keyed { key: Expr { kind: ExprKind::String(name), span }, .. } => Some((Key::Field(name), *span)),
        &TableItem::Keyed { key: Expr { kind: ExprKind::Number(number), span }, .. } => {
            (f64::from(number as i32) == number).then_some((Key::Index(number as i32), span))
        }
        _ => None,
    }
}

fn check_table_type(file: &mut File, properties: &[Property]) {
    let mut seen = HashMap::<&[u8], (Access, Span)>::new();
    for Property { access, name, .. } in properties {
        let Some((so_far, first)) = seen.get_mut(&*name.text) else {
            seen.insert(&name.text, (*access, name.span));
            continue;
        };
        let (span, fault) = match (*so_far, *access) {
            (Access::Read, Access::Write) | (Access::Write, Access::Read) => {
                *so_far = Access::ReadWrite;
                continue;
            }
            (Access::Read, Access::ReadWrite) => (*first, "already has a read type"),
            (Access::Write, Access::ReadWrite) => (*first, "already has a write type"),
            (Access::ReadWrite, Access::Read | Access::Write) => (name.span, "is already read-write; previously"),
            _ => (name.span, "is a duplicate; previously"),
        };
        let message = format!("Table type field '{}' {fault} defined at line {}", shown(&name.text), first.first_line);
        file.warn(Lint::TableLiteral, span, message);
    }
}

pub(crate) fn check_number(file: &mut File, expr: &Expr) {
    const FIRST_GAP: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let ExprKind::Number(value @ FIRST_GAP..) = expr.kind else { return };
    let text = shown(file.text(expr.span)).replace('_', "").to_ascii_lowercase();
    let (subject, written) = match text.split_at_checked(2) {
        Some(("0x", digits)) => ("Hexadecimal number", u64::from_str_radix(digits, 16)),
        Some(("0b", digits)) => ("Binary number", u64::from_str_radix(digits, 2)),
        _ if text.bytes().all(|byte| byte.is_ascii_digit()) && text != format!("{value:.0}") => ("Number", Ok(0)),
        _ => return,
    };
    let (subject, result) = match written {
        Ok(exact) if u128::from(exact) == value as u128 => return,
        Ok(_) => ("Number", "closest representable number"),
        Err(_) => (subject, "2^64"),
    };
    let message = format!("{subject} literal exceeded available precision and was truncated to {result}");
    file.warn(Lint::IntegerParsing, expr.span, message);
}
