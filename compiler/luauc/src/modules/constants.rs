//! Operators on values that are known during the build.

use luauc_modules::Literal;
use luauc_syntax::ast::{BinaryOp, ExprKind};

pub fn literal_in(expr: &ExprKind) -> Option<Literal> {
    Some(match expr {
        ExprKind::Nil => Literal::Nil,
        ExprKind::Boolean(value) => Literal::Boolean(*value),
        ExprKind::Number(value) => Literal::Number(*value),
        ExprKind::String(text) => Literal::String(text.to_vec()),
        _ => return None,
    })
}

pub fn expression_of(literal: &Literal) -> ExprKind {
    match literal {
        Literal::Nil => ExprKind::Nil,
        Literal::Boolean(value) => ExprKind::Boolean(*value),
        Literal::Number(value) => ExprKind::Number(*value),
        Literal::String(text) => ExprKind::String(text[..].into()),
    }
}

pub fn is_truthy(literal: &Literal) -> bool {
    !matches!(literal, Literal::Nil | Literal::Boolean(false))
}

/// What `type` gives.
pub fn type_name(literal: &Literal) -> &'static str {
    match literal {
        Literal::Nil => "nil",
        Literal::Boolean(_) => "boolean",
        Literal::Number(_) => "number",
        Literal::String(_) => "string",
    }
}

/// The result of a comparison, or of joining two short strings.
pub fn binary(op: BinaryOp, left: &Literal, right: &Literal) -> Option<Literal> {
    /// Locals can double a string at each step.
    const MAX_JOINED: usize = 4096;
    let order = match (op, left, right) {
        (BinaryOp::Eq | BinaryOp::Ne, ..) => return Some(Literal::Boolean((left == right) == (op == BinaryOp::Eq))),
        (BinaryOp::Concat, Literal::String(left), Literal::String(right)) => {
            return (left.len() + right.len() <= MAX_JOINED).then(|| Literal::String([&left[..], right].concat()));
        }
        (_, Literal::Number(left), Literal::Number(right)) => left.partial_cmp(right)?,
        (_, Literal::String(left), Literal::String(right)) => left.cmp(right),
        _ => return None,
    };
    Some(Literal::Boolean(match op {
        BinaryOp::Lt => order.is_lt(),
        BinaryOp::Le => order.is_le(),
        BinaryOp::Gt => order.is_gt(),
        BinaryOp::Ge => order.is_ge(),
        _ => return None,
    }))
}
