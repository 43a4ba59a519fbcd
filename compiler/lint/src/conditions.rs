//! Lints on conditions that do not test what they seem to.

use luauc_syntax::Chunk;
use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, Stat, StatKind, TableItem, UnaryOp};

use crate::tree::{Node, global_call};
use crate::{File, Lint, shown};

/// How far back in a chain a condition is looked for, which keeps long chains from taking quadratic time.
const REPEAT_WINDOW: usize = 5;

pub(crate) fn check(file: &mut File, expr: &Expr) {
    let ExprKind::Binary { op, left, right } = &expr.kind else { return };
    if let (BinaryOp::Or, Some((_, chosen))) = (op, operands(left, BinaryOp::And))
        && let ExprKind::Nil | ExprKind::Boolean(false) = chosen.kind
    {
        let message = format!(
            "The and-or expression always evaluates to the second alternative because the first alternative is {}; \
             consider using if-then-else expression instead",
            shown(file.text(chosen.span))
        );
        file.warn(Lint::MisleadingAndOr, expr.span, message);
    }
    if let Some(message) = precedence_fault(*op, left, right) {
        file.warn(Lint::ComparisonPrecedence, expr.span, message);
    }
    if let BinaryOp::Eq | BinaryOp::Ne = op {
        check_type_name(file, left, right);
        check_type_name(file, right, left);
    }
}

fn operands(expr: &Expr, wanted: BinaryOp) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Binary { op, left, right } if *op == wanted => Some((left, right)),
        _ => None,
    }
}

fn comparison(op: BinaryOp) -> Option<&'static str> {
    use BinaryOp::{Eq, Ge, Gt, Le, Lt, Ne};
    let signs = [(Eq, "=="), (Ne, "~="), (Lt, "<"), (Le, "<="), (Gt, ">"), (Ge, ">=")];
    signs.into_iter().find_map(|(known, sign)| (known == op).then_some(sign))
}

fn precedence_fault(op: BinaryOp, left: &Expr, right: &Expr) -> Option<String> {
    const SILENCE: &str = "add parentheses to silence";
    let sign = comparison(op)?;
    let opposite = |op| match op {
        BinaryOp::Eq => Some("~="),
        BinaryOp::Ne => Some("=="),
        _ => None,
    };
    match (&left.kind, &right.kind) {
        (ExprKind::Unary { op: UnaryOp::Not, .. }, ExprKind::Unary { op: UnaryOp::Not, .. }) => None,
        (ExprKind::Unary { op: UnaryOp::Not, .. }, _) => {
            let advice = opposite(op).map(|opposite| format!("consider using X {opposite} Y, or ")).unwrap_or_default();
            Some(format!("not X {sign} Y is equivalent to (not X) {sign} Y; {advice}{SILENCE}"))
        }
        (&ExprKind::Binary { op: inner, .. }, _) => {
            let first = comparison(inner)?;
            let is_range = opposite(op).or(opposite(inner)).is_none();
            let advice = if is_range { format!("did you mean X {first} Y and Y {sign} Z?") } else { SILENCE.into() };
            Some(format!("X {first} Y {sign} Z is equivalent to (X {first} Y) {sign} Z; {advice}"))
        }
        _ => None,
    }
}

fn check_type_name(file: &mut File, call: &Expr, literal: &Expr) {
    let (Some((function @ (b"type" | b"typeof"), _)), ExprKind::String(name)) = (global_call(call), &literal.kind)
    else {
        return;
    };
    let note = match &*shown(name) {
        "nil" | "boolean" | "number" | "integer" | "string" | "table" | "function" | "thread" | "userdata" => return,
        "buffer" | "vector" => return,
        "any" | "unknown" | "never" if function == b"typeof" => return,
        "any" | "unknown" | "never" => " (expected primitive type)",
        _ => "",
    };
    file.warn(Lint::UnknownType, literal.span, format!("Unknown type '{}'{note}", shown(name)));
}

/// Looks for a condition that comes twice in a chain.
pub(crate) fn check_repeats(file: &mut File) {
    let mut roots = vec![file.root()];
    while let Some(root) = roots.pop() {
        root.walk(file.chunk, |node, ancestors| {
            match node {
                Node::Stat(Stat { kind: StatKind::If { arms, .. }, .. }) => {
                    report_repeats(file, arms.iter().map(|arm| &arm.condition).collect());
                }
                Node::Expr(expr @ Expr { kind: ExprKind::If { .. }, .. }) if !continues_chain(expr, ancestors) => {
                    report_repeats(file, branch_conditions(expr));
                }
                Node::Expr(
                    expr @ Expr { kind: ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), .. }, .. },
                ) => {
                    match as_choice(expr) {
                        Some(parts) => roots.extend(parts.map(Node::Expr)),
                        None => report_repeats(file, chain_operands(file.chunk, expr, *op)),
                    }
                    return false;
                }
                _ => {}
            }
            !node.is_type()
        });
    }
}

/// The parts of `a and b or c`, in which `a and a` is an idiom.
fn as_choice(expr: &Expr) -> Option<[&Expr; 3]> {
    let (left, otherwise) = operands(expr, BinaryOp::Or)?;
    let (condition, chosen) = operands(left, BinaryOp::And)?;
    operands(condition, BinaryOp::And).is_none().then_some([condition, chosen, otherwise])
}

fn continues_chain(expr: &Expr, ancestors: &[Node]) -> bool {
    matches!(ancestors.last(), Some(Node::Expr(Expr { kind: ExprKind::If { otherwise, .. }, .. })) if otherwise.span == expr.span)
}

fn branch_conditions(mut expr: &Expr) -> Vec<&Expr> {
    let mut conditions = Vec::new();
    while let ExprKind::If { arms, otherwise } = &expr.kind {
        conditions.extend(arms.iter().map(|arm| &arm.condition));
        expr = otherwise;
    }
    conditions
}

fn chain_operands<'a>(chunk: &'a Chunk, chain: &'a Expr, op: BinaryOp) -> Vec<&'a Expr> {
    let mut found = Vec::new();
    Node::Expr(chain).walk(chunk, |node, _| {
        let Node::Expr(expr) = node else { return false };
        let is_link = operands(expr, op).is_some() || matches!(expr.kind, ExprKind::Group(_));
        found.extend((!is_link).then_some(expr));
        is_link
    });
    found
}

fn report_repeats(file: &mut File, conditions: Vec<&Expr>) {
    for (at, condition) in conditions.iter().enumerate() {
        let recent = &conditions[at.saturating_sub(REPEAT_WINDOW)..at];
        if let Some(earlier) = recent.iter().find(|earlier| are_same(file.chunk, earlier, condition)) {
            let message = format!("Condition has already been checked on {}", file.place(earlier.span, condition.span));
            file.warn(Lint::DuplicateCondition, condition.span, message);
        }
    }
}

/// Whether two expressions are written alike. Those with functions or casts never are.
pub(crate) fn are_same(chunk: &Chunk, a: &Expr, b: &Expr) -> bool {
    let mut pairs = vec![(Node::Expr(a), Node::Expr(b))];
    while let Some((a, b)) = pairs.pop() {
        let (Node::Expr(left), Node::Expr(right)) = (a, b) else { return false };
        if !have_same_head(&left.kind, &right.kind) {
            return false;
        }
        let (a, b) = (a.children(chunk), b.children(chunk));
        if a.len() != b.len() {
            return false;
        }
        pairs.extend(a.into_iter().zip(b));
    }
    true
}

/// Compares what two nodes hold besides their children.
fn have_same_head(a: &ExprKind, b: &ExprKind) -> bool {
    use ExprKind::*;
    match (a, b) {
        (Boolean(_) | Number(_) | Integer(_) | String(_) | Local(_) | Global(_), _) => a == b,
        (Field { name: a, .. }, Field { name: b, .. }) => a.text == b.text,
        (MethodCall { name: a, .. }, MethodCall { name: b, .. }) => a.text == b.text,
        (Unary { op: a, .. }, Unary { op: b, .. }) => a == b,
        (Binary { op: a, .. }, Binary { op: b, .. }) => a == b,
        (Interpolation { strings: a, .. }, Interpolation { strings: b, .. }) => a == b,
        (Table(a), Table(b)) => a.iter().zip(b).all(|items| match items {
            (TableItem::Named { name: a, .. }, TableItem::Named { name: b, .. }) => a.text == b.text,
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        }),
        _ => std::mem::discriminant(a) == std::mem::discriminant(b),
    }
}
