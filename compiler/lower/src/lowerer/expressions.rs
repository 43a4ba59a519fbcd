//! Expressions, with the folding of constants.

use luauc_abi::operator::Arithmetic;
use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};

use super::Lowerer;
use crate::{Constant, Context, Op, Operand, Register, Source};

/// Folding longer strings could make a program much larger than its source.
const MAX_FOLDED_STRING: usize = 4096;

/// An operand that may not have been read yet.
#[derive(Clone, Copy)]
pub(super) enum Deferred<'a, H> {
    Ready(Operand<H>),
    /// A local of this function, which code that runs in the meantime can change through a closure.
    Local(&'a Expr),
}

impl<'a, C: Context> Lowerer<'a, C> {
    /// The value of an expression, in a new temporary unless it is a constant or is in a register already.
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Operand<C::Hint> {
        let register = self.reserve(1);
        let operand = self.evaluate(expr, register);
        if operand.source != Source::Register(register) {
            self.current.top = register;
        }
        operand
    }

    pub(super) fn defer(&mut self, expr: &'a Expr) -> Deferred<'a, C::Hint> {
        match expr.unwrapped().kind {
            ExprKind::Local(local) if self.has_own_register(local) => Deferred::Local(expr),
            _ => Deferred::Ready(self.operand(expr)),
        }
    }

    pub(super) fn ready(&mut self, deferred: Deferred<'a, C::Hint>) -> Operand<C::Hint> {
        match deferred {
            Deferred::Ready(operand) => operand,
            Deferred::Local(expr) => {
                let line = self.current.line;
                let operand = self.operand(expr);
                self.current.line = line;
                operand
            }
        }
    }

    /// As [`Lowerer::operand`], where the official VM reads a local from its own register, and so keeps the line.
    pub(super) fn operand_in_place(&mut self, expr: &'a Expr) -> Operand<C::Hint> {
        let deferred = self.defer(expr);
        self.ready(deferred)
    }

    /// Puts the value of an expression in `to`, a temporary.
    pub(super) fn evaluate_into(&mut self, expr: &'a Expr, to: Register) {
        let value = self.evaluate(expr, to);
        self.move_to(to, value);
    }

    pub(super) fn move_to(&mut self, to: Register, value: Operand<C::Hint>) {
        if value.source != Source::Register(to) {
            self.emit(Op::Move { to, value });
        }
    }

    /// The value of an expression, which is in the temporary `to` if it has to be computed.
    pub(super) fn evaluate(&mut self, expr: &'a Expr, to: Register) -> Operand<C::Hint> {
        self.current.line = expr.span.first_line;
        let top = self.current.top;
        // The temporary is free until the result is written, which keeps long chains from using one register a link.
        if to + 1 == top
            && to >= self.current.scope
            && matches!(
                expr.kind,
                ExprKind::Field { .. } | ExprKind::Index { .. } | ExprKind::Call { .. } | ExprKind::MethodCall { .. }
            )
        {
            self.current.top = to;
        }
        let source = self.within(expr.span, |this| this.compute(expr, to).source);
        self.current.top = top;
        if matches!(source, Source::Constant(constant) if constant.is_literal()) {
            self.current.line = expr.span.first_line;
        }
        Operand { source, hint: self.context.guess_value(expr) }
    }

    fn compute(&mut self, expr: &'a Expr, to: Register) -> Operand<C::Hint> {
        let op = match &expr.kind {
            ExprKind::Nil => return Constant::Nil.into(),
            ExprKind::Boolean(value) => return Constant::Boolean(*value).into(),
            ExprKind::Number(value) => return Constant::number(*value).into(),
            ExprKind::Integer(value) => return self.integer(*value),
            ExprKind::String(text) => return self.string(text).into(),
            ExprKind::Local(local) => return self.read_local(*local, to),
            ExprKind::Global(name) => return self.read_global(name, to),
            ExprKind::Function(function) => return self.closure(*function, None, to),
            ExprKind::Table(items) => return self.table(expr, items, None, to),
            ExprKind::Group(inner)
            | ExprKind::Cast { value: inner, .. }
            | ExprKind::Instantiate { value: inner, .. } => {
                return self.evaluate(inner, to);
            }
            ExprKind::Vararg | ExprKind::Call { .. } | ExprKind::MethodCall { .. } => {
                self.values_into(expr, to, 1);
                return to.into();
            }
            ExprKind::Interpolation { strings, values } => {
                let mut parts = Vec::new();
                for (index, text) in strings.iter().enumerate() {
                    parts.extend((!text.is_empty()).then(|| Operand::from(self.string(text))));
                    parts.extend(values.get(index).map(|value| self.operand(value)));
                }
                Op::Interpolate { to, parts }
            }
            ExprKind::Field { object, name } => {
                let line = if self.survey.is_import(object) { expr.span.first_line } else { name.span.first_line };
                let object = self.operand(object);
                if let Some(member) = object.constant().and_then(|library| self.context.member(library, &name.text)) {
                    return member.into();
                }
                self.current.line = line;
                Op::Index { to, object, key: self.string(&name.text).into() }
            }
            ExprKind::Index { object, key: key_expr } => {
                let (object, key) = (self.defer(object), self.operand_in_place(key_expr));
                if matches!(key.constant(), Some(Constant::Number(_) | Constant::String(_))) {
                    self.current.line = key_expr.span.first_line;
                }
                Op::Index { to, object: self.ready(object), key }
            }
            ExprKind::Unary { op, operand } => {
                let value = self.operand_in_place(operand);
                match (op, value.constant()) {
                    (UnaryOp::Negate, Some(Constant::Number(bits))) => return Constant::Number(bits ^ 1 << 63).into(),
                    (UnaryOp::Not, Some(constant)) if constant.truthiness().is_some() => {
                        return Constant::Boolean(constant.truthiness() == Some(false)).into();
                    }
                    (UnaryOp::Length, Some(Constant::String(text))) => {
                        return Constant::number(self.context.string(text).len() as f64).into();
                    }
                    (UnaryOp::Negate, Some(Constant::Integer(value)))
                        if matches!(operand.kind, ExprKind::Integer(_)) =>
                    {
                        return self.integer(value.wrapping_neg());
                    }
                    (UnaryOp::Negate, _) => Op::Negate { to, value },
                    (UnaryOp::Not, _) => Op::Not { to, value },
                    (UnaryOp::Length, _) => Op::Length { to, value },
                }
            }
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                return self.logical(*op == BinaryOp::Or, left, right, to);
            }
            ExprKind::Binary { op: BinaryOp::Concat, left, right } => {
                let first = self.operand(left);
                return self.concat(first, right, to);
            }
            ExprKind::Binary { op, left, right } => {
                if to + 1 == self.current.top && to >= self.current.scope {
                    self.current.top = to;
                }
                let Some(operator) = op.arithmetic() else { return self.compare(*op, left, right, to) };
                let left = self.defer(left);
                return self.arithmetic(operator, left, right, to);
            }
            ExprKind::If { arms, otherwise } => return self.if_expression(arms, otherwise, to),
        };
        self.emit(op);
        to.into()
    }

    fn integer(&mut self, value: i64) -> Operand<C::Hint> {
        self.context.note_integer(value);
        Constant::Integer(value).into()
    }

    pub(super) fn concat(&mut self, first: Operand<C::Hint>, mut rest: &'a Expr, to: Register) -> Operand<C::Hint> {
        let mut parts = vec![first];
        while let ExprKind::Binary { op: BinaryOp::Concat, left, right } = &rest.kind {
            parts.push(self.operand(left));
            rest = right;
        }
        parts.push(self.operand(rest));
        let text = |part: &Operand<C::Hint>| match part.constant()? {
            Constant::String(text) => Some(self.context.string(text)),
            _ => None,
        };
        if let Some(texts) = parts.iter().map(text).collect::<Option<Vec<_>>>()
            && texts.iter().map(|text| text.len()).sum::<usize>() <= MAX_FOLDED_STRING
        {
            let joined = texts.concat();
            return self.string(&joined).into();
        }
        self.emit(Op::Concat { to, parts });
        to.into()
    }

    /// A constant number on the right does not move the line.
    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Deferred<'a, C::Hint>,
        right: &'a Expr,
        to: Register,
    ) -> Operand<C::Hint> {
        let line = self.current.line;
        let right = self.operand_in_place(right);
        if right.number().is_some() {
            self.current.line = line;
        }
        let left = self.ready(left);
        if let (Some(a), Some(b)) = (left.number(), right.number()) {
            return Constant::number(operator.apply(a, b)).into();
        }
        self.emit(Op::Arithmetic { to, operator, left, right });
        to.into()
    }
}
