//! Decides conditions made of literals and of locals that never change, to tell which code is dead.

use crate::ast::{BinaryOp, Chunk, Expr, ExprKind, LocalId, UnaryOp};

/// Deeper operands count as unknown, which keeps the recursion shallow.
const MAX_DEPTH: u32 = 64;

#[derive(Clone, Copy, PartialEq)]
enum Value<'c> {
    Nil,
    Boolean(bool),
    Number(f64),
    Integer(i64),
    String(&'c [u8]),
}

impl Value<'_> {
    fn is_true(self) -> bool {
        !matches!(self, Value::Nil | Value::Boolean(false))
    }
}

pub(crate) struct Constants<'c> {
    chunk: &'c Chunk,
    locals: Vec<Option<Value<'c>>>,
}

impl<'c> Constants<'c> {
    pub fn new(chunk: &'c Chunk) -> Self {
        Constants { chunk, locals: vec![None; chunk.locals.len()] }
    }

    pub fn declare(&mut self, locals: &[LocalId], values: &'c [Expr]) {
        let padding = (!values.last().is_some_and(Expr::is_multi_valued)).then_some(Value::Nil);
        for (position, &id) in locals.iter().enumerate() {
            let local = &self.chunk.locals[id];
            if !local.is_assigned && (local.is_const || !local.is_exported) {
                self.locals[id.index()] = values.get(position).map_or(padding, |value| self.value(value, MAX_DEPTH));
            }
        }
    }

    /// Which way a condition goes, if that is always the same.
    pub fn truth(&self, condition: &'c Expr) -> Option<bool> {
        let truth = |expr| self.value(expr, MAX_DEPTH).map(Value::is_true);
        truth(condition).or_else(|| match &condition.kind {
            ExprKind::Binary { op: BinaryOp::And, right, .. } => truth(right).filter(|&is_true| !is_true),
            ExprKind::Binary { op: BinaryOp::Or, right, .. } => truth(right).filter(|&is_true| is_true),
            _ => None,
        })
    }

    fn value(&self, expr: &'c Expr, depth: u32) -> Option<Value<'c>> {
        let depth = depth.checked_sub(1)?;
        Some(match &expr.kind {
            ExprKind::Nil => Value::Nil,
            ExprKind::Boolean(value) => Value::Boolean(*value),
            ExprKind::Number(value) => Value::Number(*value),
            ExprKind::Integer(value) => Value::Integer(*value),
            ExprKind::String(value) => Value::String(value),
            ExprKind::Local(id) => self.locals[id.index()]?,
            ExprKind::Group(value) | ExprKind::Cast { value, .. } => self.value(value, depth)?,
            ExprKind::Unary { op, operand } => match (op, self.value(operand, depth)?) {
                (UnaryOp::Not, value) => Value::Boolean(!value.is_true()),
                (UnaryOp::Negate, Value::Number(value)) => Value::Number(-value),
                (UnaryOp::Length, Value::String(value)) => Value::Number(value.len() as f64),
                _ => return None,
            },
            ExprKind::Binary { op, left, right } => binary(*op, self.value(left, depth)?, self.value(right, depth))?,
            _ => return None,
        })
    }
}

fn binary<'c>(op: BinaryOp, left: Value<'c>, right: Option<Value<'c>>) -> Option<Value<'c>> {
    let numbers = || match (left, right?) {
        (Value::Number(left), Value::Number(right)) => Some((left, right)),
        _ => None,
    };
    match op {
        BinaryOp::And if left.is_true() => right,
        BinaryOp::Or if !left.is_true() => right,
        BinaryOp::And | BinaryOp::Or => Some(left),
        BinaryOp::Eq => Some(Value::Boolean(left == right?)),
        BinaryOp::Ne => Some(Value::Boolean(left != right?)),
        BinaryOp::Lt => numbers().map(|(a, b)| Value::Boolean(a < b)),
        BinaryOp::Le => numbers().map(|(a, b)| Value::Boolean(a <= b)),
        BinaryOp::Gt => numbers().map(|(a, b)| Value::Boolean(a > b)),
        BinaryOp::Ge => numbers().map(|(a, b)| Value::Boolean(a >= b)),
        _ => op.arithmetic().zip(numbers()).map(|(operator, (a, b))| Value::Number(operator.apply(a, b))),
    }
}
