//! A walk over the statements and expressions that can run, in source order.
//!
//! Override a method to see its nodes, and call the matching `walk_` function from it to go on into
//! their children. Type syntax and type functions are not visited.

use crate::ast::{Block, Chunk, Expr, ExprKind, FunctionId, Stat, StatKind, TableItem};

pub trait Visitor<'a> {
    fn visit_block(&mut self, block: &'a Block) {
        walk_block(self, block);
    }

    fn visit_stat(&mut self, stat: &'a Stat) {
        walk_stat(self, stat);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        walk_expr(self, expr);
    }

    /// Called where a function is defined. Its body is left alone unless this calls [`walk_function`].
    fn visit_function(&mut self, _function: FunctionId) {}
}

pub fn walk_function<'a, V: Visitor<'a> + ?Sized>(visitor: &mut V, chunk: &'a Chunk, function: FunctionId) {
    visitor.visit_block(&chunk.functions[function].body);
}

pub fn walk_block<'a, V: Visitor<'a> + ?Sized>(visitor: &mut V, block: &'a Block) {
    for stat in &block.stats {
        visitor.visit_stat(stat);
    }
}

pub fn walk_stat<'a, V: Visitor<'a> + ?Sized>(visitor: &mut V, stat: &'a Stat) {
    match &stat.kind {
        StatKind::Local { values, .. } | StatKind::Return(values) => walk_list(visitor, values),
        StatKind::LocalFunction { function, .. } => visitor.visit_function(*function),
        StatKind::Function { target, function } => {
            visitor.visit_expr(target);
            visitor.visit_function(*function);
        }
        StatKind::Assign { targets, values } => {
            walk_list(visitor, targets);
            walk_list(visitor, values);
        }
        StatKind::CompoundAssign { target, value, .. } => {
            visitor.visit_expr(target);
            visitor.visit_expr(value);
        }
        StatKind::Call(call) => visitor.visit_expr(call),
        StatKind::Do(body) => visitor.visit_block(body),
        StatKind::If { arms, otherwise } => {
            for arm in arms {
                visitor.visit_expr(&arm.condition);
                visitor.visit_block(&arm.body);
            }
            if let Some(body) = otherwise {
                visitor.visit_block(body);
            }
        }
        StatKind::While { condition, body } => {
            visitor.visit_expr(condition);
            visitor.visit_block(body);
        }
        StatKind::Repeat { body, condition } => {
            visitor.visit_block(body);
            visitor.visit_expr(condition);
        }
        StatKind::NumericFor { start, limit, step, body, .. } => {
            visitor.visit_expr(start);
            visitor.visit_expr(limit);
            if let Some(step) = step {
                visitor.visit_expr(step);
            }
            visitor.visit_block(body);
        }
        StatKind::GenericFor { values, body, .. } => {
            walk_list(visitor, values);
            visitor.visit_block(body);
        }
        StatKind::Break | StatKind::Continue | StatKind::TypeAlias(_) | StatKind::TypeFunction { .. } => {}
    }
}

pub fn walk_expr<'a, V: Visitor<'a> + ?Sized>(visitor: &mut V, expr: &'a Expr) {
    match &expr.kind {
        ExprKind::Nil
        | ExprKind::Boolean(_)
        | ExprKind::Number(_)
        | ExprKind::Integer(_)
        | ExprKind::String(_)
        | ExprKind::Vararg
        | ExprKind::Local(_)
        | ExprKind::Global(_) => {}
        ExprKind::Interpolation { values, .. } => walk_list(visitor, values),
        ExprKind::Field { object: inner, .. }
        | ExprKind::Unary { operand: inner, .. }
        | ExprKind::Group(inner)
        | ExprKind::Cast { value: inner, .. }
        | ExprKind::Instantiate { value: inner, .. } => visitor.visit_expr(inner),
        ExprKind::Index { object: left, key: right } | ExprKind::Binary { left, right, .. } => {
            visitor.visit_expr(left);
            visitor.visit_expr(right);
        }
        ExprKind::Call { callee: head, arguments } | ExprKind::MethodCall { object: head, arguments, .. } => {
            visitor.visit_expr(head);
            walk_list(visitor, arguments);
        }
        ExprKind::Function(function) => visitor.visit_function(*function),
        ExprKind::Table(items) => {
            for item in items {
                match item {
                    TableItem::Positional(value) | TableItem::Named { value, .. } => visitor.visit_expr(value),
                    TableItem::Keyed { key, value } => {
                        visitor.visit_expr(key);
                        visitor.visit_expr(value);
                    }
                }
            }
        }
        ExprKind::If { arms, otherwise } => {
            for arm in arms {
                visitor.visit_expr(&arm.condition);
                visitor.visit_expr(&arm.value);
            }
            visitor.visit_expr(otherwise);
        }
    }
}

fn walk_list<'a, V: Visitor<'a> + ?Sized>(visitor: &mut V, list: &'a [Expr]) {
    for expr in list {
        visitor.visit_expr(expr);
    }
}
