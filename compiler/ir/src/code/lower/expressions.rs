//! Expressions, with the folding of constants.

use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};

use super::{Lowerer, PendingJump};
use crate::builtins;
use crate::code::{Arithmetic, Comparison, Op, Operand, Register, Source};
use crate::constants::{Constant, Import};

/// Folding longer strings could make a program much larger than its source.
const MAX_FOLDED_STRING: usize = 4096;

/// An operand that may not have been read yet.
#[derive(Clone, Copy)]
pub(super) enum Deferred<'a> {
    Ready(Operand),
    /// A local of this function, which code that runs in the meantime can change through a closure.
    Local(&'a Expr),
}

pub(super) fn arithmetic(op: BinaryOp) -> Option<Arithmetic> {
    Some(match op {
        BinaryOp::Add => Arithmetic::Add,
        BinaryOp::Sub => Arithmetic::Sub,
        BinaryOp::Mul => Arithmetic::Mul,
        BinaryOp::Div => Arithmetic::Div,
        BinaryOp::FloorDiv => Arithmetic::FloorDiv,
        BinaryOp::Mod => Arithmetic::Mod,
        BinaryOp::Pow => Arithmetic::Pow,
        _ => return None,
    })
}

impl<'a> Lowerer<'a> {
    /// The value of an expression, in a new temporary unless it is a constant or is in a register already.
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Operand {
        let register = self.reserve(1);
        let operand = self.evaluate(expr, register);
        if operand.source != Source::Register(register) {
            self.current.top = register;
        }
        operand
    }

    pub(super) fn defer(&mut self, expr: &'a Expr) -> Deferred<'a> {
        match expr.unwrapped().kind {
            ExprKind::Local(local) if self.is_own(local) && !self.chunk.locals[local].is_exported => {
                Deferred::Local(expr)
            }
            _ => Deferred::Ready(self.operand(expr)),
        }
    }

    pub(super) fn ready(&mut self, deferred: Deferred<'a>) -> Operand {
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

    /// The operands of an operator. A constant on the right does not move the line.
    fn pair(&mut self, left: &'a Expr, right: &'a Expr) -> (Operand, Operand) {
        let left = self.defer(left);
        let right = self.right_operand(right);
        (self.ready(left), right)
    }

    pub(super) fn right_operand(&mut self, expr: &'a Expr) -> Operand {
        let line = self.current.line;
        let deferred = self.defer(expr);
        let operand = self.ready(deferred);
        if operand.constant().is_some_and(|constant| constant.as_number().is_some()) {
            self.current.line = line;
        }
        operand
    }

    /// Puts the value of an expression in `to`, a temporary.
    pub(super) fn evaluate_into(&mut self, expr: &'a Expr, to: Register) {
        let value = self.evaluate(expr, to);
        self.move_to(to, value);
    }

    pub(super) fn move_to(&mut self, to: Register, value: Operand) {
        if value.source != Source::Register(to) {
            self.emit(Op::Move { to, value });
        }
    }

    /// The value of an expression, which is in the temporary `to` if it has to be computed.
    pub(super) fn evaluate(&mut self, expr: &'a Expr, to: Register) -> Operand {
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
        Operand { source, hint: self.guesses.value(expr) }
    }

    fn compute(&mut self, expr: &'a Expr, to: Register) -> Operand {
        let op = match &expr.kind {
            ExprKind::Nil => return Constant::Nil.into(),
            ExprKind::Boolean(value) => return Constant::Boolean(*value).into(),
            ExprKind::Number(value) => return Constant::number(*value).into(),
            ExprKind::Integer(value) => {
                self.constants.integers.insert(*value);
                return Constant::Integer(*value).into();
            }
            ExprKind::String(text) => return self.string(text).into(),
            ExprKind::Local(local) => return self.read_local(*local, to),
            ExprKind::Global(name) => return self.read_global(name, to),
            ExprKind::Function(function) => return self.closure(*function, None, to),
            ExprKind::Table(items) => return self.table(items, None, to),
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
                let object = self.operand(object);
                if let Some(member) = object.constant().and_then(|library| self.library_member(library, &name.text)) {
                    return member.into();
                }
                self.current.line = name.span.first_line;
                Op::Index { to, object, key: self.string(&name.text).into() }
            }
            ExprKind::Index { object, key: key_expr } => {
                let (object, key) = self.pair(object, key_expr);
                self.current.line = key_expr.span.first_line;
                Op::Index { to, object, key }
            }
            ExprKind::Unary { op, operand } => {
                let deferred = self.defer(operand);
                let value = self.ready(deferred);
                match (op, value.constant()) {
                    (UnaryOp::Negate, Some(Constant::Number(bits))) => return Constant::Number(bits ^ 1 << 63).into(),
                    (UnaryOp::Not, Some(constant)) if constant.truthiness().is_some() => {
                        return Constant::Boolean(constant.truthiness() == Some(false)).into();
                    }
                    (UnaryOp::Length, Some(Constant::String(text))) => {
                        return Constant::number(self.constants.string(text).len() as f64).into();
                    }
                    (UnaryOp::Negate, Some(Constant::Integer(value)))
                        if matches!(operand.kind, ExprKind::Integer(_)) =>
                    {
                        self.constants.integers.insert(value.wrapping_neg());
                        return Constant::Integer(value.wrapping_neg()).into();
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
                let (left, right) = self.pair(left, right);
                return self.binary(*op, left, right, to);
            }
            ExprKind::If { arms, otherwise } => {
                let mut ends = Vec::new();
                for arm in arms {
                    let skips = self.jump_if(&arm.condition, false);
                    self.evaluate_into(&arm.value, to);
                    ends.push(self.jump());
                    self.land(skips);
                }
                self.evaluate_into(otherwise, to);
                self.land(ends);
                return to.into();
            }
        };
        self.emit(op);
        to.into()
    }

    fn library_member(&mut self, library: Constant, member: &[u8]) -> Option<Constant> {
        let Constant::Import(slot) = library else { return None };
        let Import { global, member: None } = self.constants.imports[&slot] else { return None };
        let global = self.constants.string(global).to_vec();
        let number = builtins::number_constant(&global, member).map(Constant::number);
        builtins::is_library(&global).then(|| number.unwrap_or_else(|| self.library(&global, Some(member))))
    }

    /// The truthiness of an operand, if it is certain.
    fn truthiness(&self, operand: Operand) -> Option<bool> {
        match operand.constant()? {
            Constant::Import(slot) => {
                let is_global = self.constants.imports[&slot].member.is_none();
                (is_global || self.constants.builtin(slot).is_some()).then_some(true)
            }
            constant => constant.truthiness(),
        }
    }

    fn logical(&mut self, is_or: bool, left: &'a Expr, right: &'a Expr, to: Register) -> Operand {
        // In `a and b or c`, the value of `a` is never the result.
        if let (true, ExprKind::Binary { op: BinaryOp::And, left: condition, right: value }) = (is_or, &left.kind) {
            let mut others = self.jump_if(condition, false);
            self.evaluate_into(value, to);
            let done = self.emit_jump(Op::Branch { value: to.into(), when: true, target: 0 });
            self.land(others.drain(..));
            self.evaluate_into(right, to);
            self.land([done]);
            return to.into();
        }
        let first = self.evaluate(left, to);
        match self.truthiness(first) {
            Some(truth) if truth == is_or => {
                self.skip(right);
                first
            }
            Some(_) => self.evaluate(right, to),
            None => {
                self.move_to(to, first);
                let done = self.emit_jump(Op::Branch { value: to.into(), when: is_or, target: 0 });
                self.evaluate_into(right, to);
                self.land([done]);
                to.into()
            }
        }
    }

    /// Drops an expression that never runs. The functions in it are lowered all the same, since they are numbered.
    fn skip(&mut self, expr: &'a Expr) {
        let (start, line) = (self.here(), self.current.line);
        self.with_temporaries(|this| this.operand(expr));
        self.current.code.truncate(start as usize);
        self.current.line = line;
    }

    pub(super) fn concat(&mut self, first: Operand, mut rest: &'a Expr, to: Register) -> Operand {
        let mut parts = vec![first];
        while let ExprKind::Binary { op: BinaryOp::Concat, left, right } = &rest.kind {
            parts.push(self.operand(left));
            rest = right;
        }
        parts.push(self.operand(rest));
        let text = |part: &Operand| match part.constant()? {
            Constant::String(text) => Some(self.constants.string(text)),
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

    /// An arithmetic operator or a comparison.
    pub(super) fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand, to: Register) -> Operand {
        if let Some(operator) = arithmetic(op) {
            let number = |operand: Operand| operand.constant()?.as_number();
            if let (Some(a), Some(b)) = (number(left), number(right)) {
                return Constant::number(operator.fold(a, b)).into();
            }
            self.emit(Op::Arithmetic { to, operator, left, right });
            return to.into();
        }
        let (comparison, left, right) = match op {
            BinaryOp::Lt => (Comparison::Less, left, right),
            BinaryOp::Le => (Comparison::LessEqual, left, right),
            BinaryOp::Gt => (Comparison::Less, right, left),
            BinaryOp::Ge => (Comparison::LessEqual, right, left),
            _ => (Comparison::Equal, left, right),
        };
        self.emit(Op::Compare { to, comparison, left, right });
        if op == BinaryOp::Ne {
            self.emit(Op::Not { to, value: to.into() });
        }
        to.into()
    }

    /// Jumps that are taken if the truthiness of a condition is `when`.
    pub(super) fn jump_if(&mut self, condition: &'a Expr, when: bool) -> Vec<PendingJump> {
        match &condition.unwrapped().kind {
            ExprKind::Unary { op: UnaryOp::Not, operand } => self.jump_if(operand, !when),
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let decides = *op == BinaryOp::Or;
                let mut early = self.jump_if(left, decides);
                let mut jumps = self.jump_if(right, when);
                if decides == when {
                    early.append(&mut jumps);
                    return early;
                }
                self.land(early);
                jumps
            }
            kind => self.with_temporaries(|this| {
                let (value, when) = match kind {
                    ExprKind::Binary { op, left, right } if *op != BinaryOp::Concat && arithmetic(*op).is_none() => {
                        let to = this.reserve(1);
                        let (left, right) = this.pair(left, right);
                        let is_negated = *op == BinaryOp::Ne;
                        let op = if is_negated { BinaryOp::Eq } else { *op };
                        (this.within(condition.span, |this| this.binary(op, left, right, to)), when != is_negated)
                    }
                    _ => (this.operand(condition), when),
                };
                match this.truthiness(value) {
                    Some(truth) => (truth == when).then(|| this.jump()).into_iter().collect(),
                    None => vec![this.emit_jump(Op::Branch { value, when, target: 0 })],
                }
            }),
        }
    }
}
