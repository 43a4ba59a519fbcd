//! Expressions that branch: comparisons, `and`, `or` and `if`, as values and as conditions.

use luauc_core::{Result, Value};
use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, IfExprArm, UnaryOp};

use super::{Compiler, Jumps, Place};
use crate::code::{Op, Register};

/// What a condition comes to.
pub(super) enum Test {
    Always,
    Never,
    /// The jumps are taken when it fails.
    Unless(Jumps),
}

fn is_comparison(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge)
}

fn is_logical(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::And | BinaryOp::Or)
}

impl Compiler<'_> {
    pub(super) fn test(&mut self, condition: &Expr) -> Result<Test> {
        let start = self.here();
        let jumps = self.jump_if(condition, false)?;
        Ok(match self.current.code[start as usize..].first().map(|first| first.op) {
            None => Test::Always,
            Some(Op::Jump(_)) if jumps.contains(&start) => {
                self.rewind(start);
                Test::Never
            }
            Some(_) => Test::Unless(jumps),
        })
    }

    /// Jumps that are taken if the truthiness of a condition is `when`.
    pub(super) fn jump_if(&mut self, condition: &Expr, when: bool) -> Result<Jumps> {
        let condition = condition.ungrouped();
        let (line, top) = (self.current.line, self.current.top);
        let (left, right, op) = match &condition.kind {
            ExprKind::Unary { op: UnaryOp::Not, operand } => return self.jump_if(operand, !when),
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let decides = *op == BinaryOp::Or;
                let (mut early, late) = (self.jump_if(left, decides)?, self.jump_if(right, when)?);
                if decides == when {
                    early.extend(late);
                    return Ok(early);
                }
                self.land(early);
                return Ok(late);
            }
            ExprKind::Binary { op, left, right } if is_comparison(*op) => (left, right, *op),
            _ => {
                let place = self.scoped(|this| this.place(condition))?;
                return match place.constant() {
                    Some(value) => Ok(self.jump_if_known(value.is_truthy() == when, line)),
                    None => Ok(vec![self.emit_with([place], |[value]| Op::JumpIfTruthy { value, when, target: 0 })?]),
                };
            }
        };

        let is_equality = matches!(op, BinaryOp::Eq | BinaryOp::Ne);
        let mut places = [Place::Constant(Value::NIL); 2];
        for (place, expr) in places.iter_mut().zip([left, right]) {
            let line = self.current.line;
            *place = self.place(expr)?;
            if is_equality && place.constant().is_some() {
                self.current.line = line;
            }
        }
        if matches!(op, BinaryOp::Gt | BinaryOp::Ge) {
            places.reverse();
        }
        let (when, is_strict) = (when != (op == BinaryOp::Ne), matches!(op, BinaryOp::Lt | BinaryOp::Gt));
        let [left, right] = places;
        let known = if is_equality {
            left.constant().zip(right.constant()).map(|(left, right)| left.raw_equals(right))
        } else {
            left.number().zip(right.number()).map(|(left, right)| if is_strict { left < right } else { left <= right })
        };
        let jumps = match known {
            Some(truth) => self.jump_if_known(truth == when, line),
            None => vec![self.emit_with(places, |[left, right]| match (is_equality, is_strict) {
                (true, _) => Op::JumpIfEqual { left, right, when, target: 0 },
                (false, true) => Op::JumpIfLess { left, right, when, target: 0 },
                (false, false) => Op::JumpIfLessEqual { left, right, when, target: 0 },
            })?],
        };
        self.current.top = top;
        Ok(jumps)
    }

    /// A constant condition leaves the line as it was before.
    fn jump_if_known(&mut self, is_taken: bool, line: u32) -> Jumps {
        self.current.line = line;
        is_taken.then(|| self.emit(Op::Jump(0))).into_iter().collect()
    }

    pub(super) fn comparison(&mut self, expr: &Expr, to: Register) -> Result<Place> {
        let failures = match self.test(expr)? {
            Test::Always => return Ok(Place::Constant(Value::TRUE)),
            Test::Never => return Ok(Place::Constant(Value::FALSE)),
            Test::Unless(jumps) => jumps,
        };
        self.move_to(to, Place::Constant(Value::TRUE))?;
        let done = self.emit(Op::Jump(0));
        self.land(failures);
        self.move_to(to, Place::Constant(Value::FALSE))?;
        self.land([done]);
        Ok(Place::Register(to))
    }

    /// `left and right` or `left or right`. `is_tested` if that is itself the left side of another.
    pub(super) fn logical(&mut self, is_or: bool, left: &Expr, right: &Expr, is_tested: bool) -> Result<Place> {
        let evaluate = if is_tested { Self::tested_value } else { Self::evaluate };
        let to = self.current.top;
        let first = self.tested_value(left, to)?;
        match first.constant() {
            Some(value) if value.is_truthy() == is_or => return Ok(first),
            Some(_) => return evaluate(self, right, to),
            None => self.move_to(to, first)?,
        }
        let done =
            self.emit_with([Place::Register(to)], |[value]| Op::JumpIfTruthy { value, when: is_or, target: 0 })?;
        let (line, start) = (self.current.line, self.here());
        let second = evaluate(self, right, to)?;
        // Officially a plain value and a local or a constant make one instruction, on the line of the value.
        let branches =
            matches!(left.ungrouped().kind, ExprKind::Binary { op, .. } if is_comparison(op) || is_logical(op));
        if !is_tested && !branches && self.here() == start {
            self.current.line = line;
        }
        self.move_to(to, second)?;
        self.land([done]);
        Ok(Place::Register(to))
    }

    /// As [`Compiler::evaluate`], for a value that is then tested. As in any condition, its operators set no line.
    fn tested_value(&mut self, expr: &Expr, to: Register) -> Result<Place> {
        let expr = expr.ungrouped();
        match &expr.kind {
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                self.logical(*op == BinaryOp::Or, left, right, true)
            }
            ExprKind::Binary { op, .. } if is_comparison(*op) => self.comparison(expr, to),
            _ => self.evaluate(expr, to),
        }
    }

    pub(super) fn if_expression(&mut self, arms: &[IfExprArm], otherwise: &Expr) -> Result<Place> {
        let (to, mut ends, mut last) = (self.current.top, Jumps::new(), otherwise);
        for (index, arm) in arms.iter().enumerate() {
            if index > 0 {
                self.current.line = arm.condition.span.first_line;
            }
            match self.test(&arm.condition)? {
                Test::Never => {}
                Test::Always => {
                    last = &arm.value;
                    break;
                }
                Test::Unless(skips) => {
                    self.evaluate_into(&arm.value, to)?;
                    ends.push(self.emit(Op::Jump(0)));
                    self.land(skips);
                }
            }
        }
        let place = self.evaluate(last, to)?;
        if ends.is_empty() {
            return Ok(place);
        }
        self.move_to(to, place)?;
        self.land(ends);
        Ok(Place::Register(to))
    }
}
