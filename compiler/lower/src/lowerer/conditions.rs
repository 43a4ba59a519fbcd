//! Expressions that branch: comparisons, `and`, `or` and `if`, as values and as conditions.

use luauc_abi::operator::Comparison;
use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, IfExprArm, UnaryOp};

use super::expressions::Deferred;
use super::{Lowerer, PendingJump};
use crate::{Constant, Context, Instruction, Op, Operand, Register};

fn is_comparison(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge)
}

fn literal<H>(operand: Operand<H>) -> Option<Constant> {
    operand.constant().filter(|constant| constant.is_literal())
}

fn fold(comparison: Comparison, left: Constant, right: Constant) -> Option<bool> {
    match left.as_number().zip(right.as_number()) {
        Some((a, b)) => Some(comparison.apply(a, b)),
        None => (comparison == Comparison::Equal).then_some(left == right),
    }
}

impl<'a, C: Context> Lowerer<'a, C> {
    /// The truthiness of an operand, if it is certain.
    fn truthiness(&self, operand: Operand<C::Hint>) -> Option<bool> {
        self.context.truthiness(operand.constant()?)
    }

    pub(super) fn compare(&mut self, op: BinaryOp, left: &'a Expr, right: &'a Expr, to: Register) -> Operand<C::Hint> {
        let comparison = match op {
            BinaryOp::Lt | BinaryOp::Gt => Comparison::Less,
            BinaryOp::Le | BinaryOp::Ge => Comparison::LessEqual,
            _ => Comparison::Equal,
        };
        // A constant that is tested for equality is part of the official instruction, and does not move the line.
        let [left, right] = [left, right].map(|expr| {
            let line = self.current.line;
            let deferred = self.defer(expr);
            let is_literal = matches!(deferred, Deferred::Ready(operand) if literal(operand).is_some());
            if comparison == Comparison::Equal && is_literal {
                self.current.line = line;
            }
            deferred
        });
        let (right, left) = (self.ready(right), self.ready(left));
        let (left, right) = if matches!(op, BinaryOp::Gt | BinaryOp::Ge) { (right, left) } else { (left, right) };
        if let Some(truth) = literal(left).zip(literal(right)).and_then(|(left, right)| fold(comparison, left, right)) {
            return Constant::Boolean(truth != (op == BinaryOp::Ne)).into();
        }
        self.emit(Op::Compare { to, comparison, left, right });
        if op == BinaryOp::Ne {
            self.emit(Op::Not { to, value: to.into() });
        }
        to.into()
    }

    pub(super) fn logical(&mut self, is_or: bool, left: &'a Expr, right: &'a Expr, to: Register) -> Operand<C::Hint> {
        // In `a and b or c`, the value of `a` is never the result.
        if let (true, ExprKind::Binary { op: BinaryOp::And, left: condition, right: value }) = (is_or, &left.kind) {
            let others = self.jump_if(condition, false);
            self.evaluate_into(value, to);
            let done = self.emit_jump(Op::Branch { value: to.into(), when: true, target: 0 });
            self.land(others);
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
                let line = self.current.line;
                let second = self.evaluate(right, to);
                self.move_to(to, second);
                // Officially a plain value and a local or a constant make one instruction, on the line of the value.
                let branches = matches!(left.ungrouped().kind, ExprKind::Binary { op, .. }
                    if is_comparison(op) || matches!(op, BinaryOp::And | BinaryOp::Or));
                let is_local = matches!(right.unwrapped().kind, ExprKind::Local(local) if self.has_own_register(local));
                if !branches && (is_local || literal(second).is_some()) {
                    self.current.line = line;
                }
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

    pub(super) fn if_expression(
        &mut self,
        arms: &'a [IfExprArm],
        otherwise: &'a Expr,
        to: Register,
    ) -> Operand<C::Hint> {
        let (mut ends, mut last) = (Vec::new(), otherwise);
        for (index, arm) in arms.iter().enumerate() {
            if index > 0 {
                self.current.line = arm.condition.span.first_line;
            }
            let start = self.here() as usize;
            let skips = self.jump_if(&arm.condition, false);
            match &self.current.code[start..] {
                [] => {
                    let later = arms[index + 1..].iter().flat_map(|arm| [&arm.condition, &arm.value]);
                    later.chain([otherwise]).for_each(|expr| self.skip(expr));
                    last = &arm.value;
                    break;
                }
                [Instruction { op: Op::Jump(_), .. }] if !skips.is_empty() => {
                    self.current.code.truncate(start);
                    self.skip(&arm.value);
                }
                _ => {
                    self.evaluate_into(&arm.value, to);
                    ends.push(self.jump());
                    self.land(skips);
                }
            }
        }
        let value = self.evaluate(last, to);
        if ends.is_empty() && value.constant().is_some() {
            return value;
        }
        self.move_to(to, value);
        self.land(ends);
        to.into()
    }

    /// Jumps that are taken if the truthiness of a condition is `when`. Its own operators set no line.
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
                let line = this.current.line;
                let (value, when) = match kind {
                    ExprKind::Binary { op, left, right } if is_comparison(*op) => {
                        let (to, is_negated) = (this.reserve(1), *op == BinaryOp::Ne);
                        let op = if is_negated { BinaryOp::Eq } else { *op };
                        (this.within(condition.span, |this| this.compare(op, left, right, to)), when != is_negated)
                    }
                    _ => (this.operand_in_place(condition), when),
                };
                let Some(truth) = this.truthiness(value) else {
                    return vec![this.emit_jump(Op::Branch { value, when, target: 0 })];
                };
                if literal(value).is_some() {
                    this.current.line = line;
                }
                (truth == when).then(|| this.jump()).into_iter().collect()
            }),
        }
    }
}
