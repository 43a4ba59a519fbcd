//! Lints on uses of the standard library.

use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, Type, TypeKind, UnaryOp};

use crate::conditions::are_same;
use crate::locals::Locals;
use crate::tree::global_call;
use crate::{File, Lint, formats, shown};

pub(crate) fn check(file: &mut File, expr: &Expr, locals: &Locals) {
    check_deprecation(file, expr);
    match &expr.kind {
        ExprKind::Call { callee, arguments } => match (library_member(callee), &arguments[..]) {
            (Some((b"string", name)), [subject, rest @ ..]) => check_string_call(file, name, subject, rest),
            (Some((b"os", b"date")), [format, ..]) => _ = check_literal(file, format, "date format", formats::date),
            (Some((b"table", name)), arguments) => check_table_call(file, name, arguments),
            _ => {}
        },
        ExprKind::MethodCall { object, name, arguments, .. } => {
            let subject = if let ExprKind::Group(inner) = &object.kind { inner } else { object };
            if is_plainly_string(file, subject, locals) {
                check_string_call(file, &name.text, subject, arguments);
            }
        }
        _ => {}
    }
}

/// The two names of `library.member`.
fn library_member(expr: &Expr) -> Option<(&[u8], &[u8])> {
    let ExprKind::Field { object, name } = &expr.kind else { return None };
    let ExprKind::Global(library) = &object.kind else { return None };
    Some((library, &name.text))
}

fn check_deprecation(file: &mut File, expr: &Expr) {
    let message = match (library_member(expr), global_call(expr)) {
        (Some((b"table", b"getn")), _) => "Member 'table.getn' is deprecated, use '#' instead".into(),
        (Some((b"table", name @ (b"foreach" | b"foreachi"))), _) => {
            format!("Member 'table.{}' is deprecated", shown(name))
        }
        (_, Some((name, [Expr { kind: ExprKind::Number(_), .. }, ..]))) => match name {
            b"getfenv" => "Function 'getfenv' is deprecated; consider using 'debug.info' instead".into(),
            b"setfenv" => "Function 'setfenv' is deprecated".into(),
            _ => return,
        },
        _ => return,
    };
    file.warn(Lint::DeprecatedApi, expr.span, message);
}

/// Another value may have a method of the same name that takes other text.
fn is_plainly_string<'a>(file: &File, mut expr: &'a Expr, locals: &Locals<'a>) -> bool {
    let is_string = |annotation: &Type| matches!(&annotation.kind, TypeKind::Named(named) if named.prefix.is_none() && *named.name.text == *b"string");
    loop {
        expr = match &expr.kind {
            ExprKind::String(_) | ExprKind::Interpolation { .. } => return true,
            ExprKind::Cast { annotation, .. } => return is_string(annotation),
            ExprKind::Group(inner) => inner,
            ExprKind::MethodCall { object, name, .. } if gives_string(&name.text) => object,
            ExprKind::Call { callee, .. } => {
                return matches!(global_call(expr), Some((b"tostring", _)))
                    || matches!(library_member(callee), Some((b"string", name)) if gives_string(name));
            }
            &ExprKind::Local(local) => {
                match (&file.chunk.locals[local].annotation, locals.only_value(file.chunk, local)) {
                    (Some(annotation), _) => return is_string(annotation),
                    (None, Some(value)) => value,
                    (None, None) => return false,
                }
            }
            _ => return false,
        }
    }
}

fn gives_string(function: &[u8]) -> bool {
    matches!(function, b"format" | b"gsub" | b"lower" | b"rep" | b"reverse" | b"sub" | b"upper")
}

fn check_string_call(file: &mut File, name: &[u8], subject: &Expr, arguments: &[Expr]) {
    match (name, arguments) {
        (b"format", _) => _ = check_literal(file, subject, "format string", formats::format),
        (b"pack" | b"unpack" | b"packsize", _) => {
            check_literal(file, subject, "pack format", |text| formats::pack(text, name == b"packsize"));
        }
        (b"match" | b"gmatch", [pattern, ..])
        | (b"find", [pattern] | [pattern, _] | [pattern, _, Expr { kind: ExprKind::Boolean(false), .. }, ..]) => {
            check_literal(file, pattern, "match pattern", formats::pattern);
        }
        (b"gsub", [pattern, replacement, ..]) => {
            let captures = check_literal(file, pattern, "match pattern", formats::pattern);
            check_literal(file, replacement, "match replacement", |text| formats::replacement(text, captures));
        }
        _ => {}
    }
}

/// Gives what `read` finds in a string literal that is well formed.
fn check_literal<T>(
    file: &mut File,
    expr: &Expr,
    kind: &str,
    read: impl Fn(&[u8]) -> formats::Checked<T>,
) -> Option<T> {
    let ExprKind::String(text) = &expr.kind else { return None };
    read(text).map_err(|fault| file.warn(Lint::FormatString, expr.span, format!("Invalid {kind}: {fault}"))).ok()
}

fn check_table_call(file: &mut File, name: &[u8], arguments: &[Expr]) {
    const ZERO: &str = "uses index 0 but arrays are 1-based; did you mean 1 instead?";
    const BEFORE_LAST: &str = "the value before the last element, which is likely a bug; consider removing the second \
        argument or wrap it in parentheses to silence";
    let is_zero = |expr: &Expr| matches!(expr.kind, ExprKind::Number(0.0));
    let (culprit, fault) = match (name, arguments) {
        (b"insert", [_, position, _, ..]) | (b"remove", [_, position, ..]) | (b"move", [_, position, _, _, ..])
            if is_zero(position) =>
        {
            (position, ZERO.into())
        }
        (b"move", [_, _, _, position, ..]) if is_zero(position) => (position, ZERO.into()),
        (b"insert", [table, position, _, ..]) => match offset_from_length(file, position, table) {
            Some(0) => (position, format!("will insert {BEFORE_LAST}")),
            Some(1) => (
                position,
                "will append the value to the table; consider removing the second argument for efficiency".into(),
            ),
            _ => return,
        },
        (b"remove", [table, position, ..]) if offset_from_length(file, position, table) == Some(-1) => {
            (position, format!("will remove {BEFORE_LAST}"))
        }
        (b"create", [_, value]) => {
            let value = if let ExprKind::Cast { value, .. } = &value.kind { value } else { value };
            let ExprKind::Table(_) = value.kind else { return };
            let fault =
                "with a table literal will reuse the same object for all elements; consider using a for loop instead";
            (value, fault.into())
        }
        _ => return,
    };
    file.warn(Lint::TableOperations, culprit.span, format!("table.{} {fault}", shown(name)));
}

/// Recognises `#table`, `#table + 1` and `#table - 1`.
fn offset_from_length(file: &File, position: &Expr, table: &Expr) -> Option<i8> {
    let (length, offset) = match &position.kind {
        ExprKind::Binary { op, left, right } => match (op, &right.kind) {
            (BinaryOp::Add, ExprKind::Number(1.0)) => (&**left, 1),
            (BinaryOp::Sub, ExprKind::Number(1.0)) => (&**left, -1),
            _ => return None,
        },
        _ => (position, 0),
    };
    let ExprKind::Unary { op: UnaryOp::Length, operand } = &length.kind else { return None };
    are_same(file.chunk, operand, table).then_some(offset)
}
