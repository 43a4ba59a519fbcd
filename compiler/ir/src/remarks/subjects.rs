//! Finds the expression that an instruction's operand came from.

use luauc_syntax::Span;
use luauc_syntax::ast::{BinaryOp, Chunk, Expr, ExprKind, FunctionId, Stat, StatKind};
use luauc_syntax::visit::{Visitor, walk_expr, walk_function, walk_stat};
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub struct Subject {
    pub span: Span,
    /// It is a local that has no annotation.
    pub can_be_annotated: bool,
}

/// The operands of each operation of a chunk, by its span and in the order of its instruction.
pub struct Operands<'a> {
    chunk: &'a Chunk,
    by_span: FxHashMap<Span, Vec<&'a Expr>>,
}

impl<'a> Operands<'a> {
    pub fn of(chunk: &'a Chunk) -> Self {
        let mut operands = Operands { chunk, by_span: FxHashMap::default() };
        operands.visit_function(FunctionId::MAIN);
        operands
    }

    pub fn subject(&self, operation: Span, position: usize) -> Option<Subject> {
        let expr = self.by_span.get(&operation)?.get(position)?;
        let can_be_annotated =
            matches!(expr.kind, ExprKind::Local(local) if self.chunk.locals[local].annotation.is_none());
        Some(Subject { span: expr.span, can_be_annotated })
    }
}

impl<'a> Visitor<'a> for Operands<'a> {
    fn visit_stat(&mut self, stat: &'a Stat) {
        if let StatKind::CompoundAssign { target, value, .. } = &stat.kind {
            self.by_span.insert(stat.span, vec![target, value]);
        }
        walk_stat(self, stat);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        let operands: Vec<&Expr> = match &expr.kind {
            ExprKind::Binary { op: BinaryOp::Gt | BinaryOp::Ge, left, right } => vec![right, left],
            ExprKind::Binary { left, right, .. } => vec![left, right],
            ExprKind::Unary { operand: first, .. }
            | ExprKind::Field { object: first, .. }
            | ExprKind::Index { object: first, .. }
            | ExprKind::MethodCall { object: first, .. }
            | ExprKind::Call { callee: first, .. } => vec![first],
            _ => Vec::new(),
        };
        self.by_span.insert(expr.span, operands);
        walk_expr(self, expr);
    }

    fn visit_function(&mut self, function: FunctionId) {
        walk_function(self, self.chunk, function);
    }
}
