//! What conditions such as `type(value) == "number"` say about locals, in the code that they guard.

use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, LocalId, UnaryOp};

use super::sets::Set;
use super::value::{Flow, Natives};
use super::walk::Walker;
use crate::ValueKinds;

/// These keep the work linear, however long a chain of conditions is.
const MAX_DEPTH: u32 = 4;
const MAX_FACTS: usize = 64;

impl<'a> Walker<'a> {
    /// Adds to `narrowed` what holds where the condition has this truth.
    pub fn assume(&mut self, condition: &'a Expr, truth: bool) {
        self.assume_within(condition, truth, MAX_DEPTH);
    }

    fn assume_within(&mut self, condition: &'a Expr, truth: bool, depth: u32) {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.at.narrowed.len() < MAX_FACTS) else { return };
        match &condition.unwrapped().kind {
            ExprKind::Unary { op: UnaryOp::Not, operand } => self.assume_within(operand, !truth, depth),
            ExprKind::Binary { op, left, right } => match (op, truth) {
                (BinaryOp::And, true) | (BinaryOp::Or, false) => {
                    [left, right].into_iter().for_each(|part| self.assume_within(part, truth, depth))
                }
                (BinaryOp::Eq | BinaryOp::Ne, _) => {
                    let tested = self.type_test(left, right).or_else(|| self.type_test(right, left));
                    let is_equal = truth == (*op == BinaryOp::Eq);
                    self.at
                        .narrowed
                        .extend(tested.map(|(local, kinds)| (local, if is_equal { kinds } else { !kinds })));
                }
                _ => {}
            },
            _ => {}
        }
    }

    fn type_test(&self, call: &'a Expr, name: &'a Expr) -> Option<(LocalId, ValueKinds)> {
        let (ExprKind::Call { callee, arguments }, ExprKind::String(name)) = (&call.kind, &name.kind) else {
            return None;
        };
        let ExprKind::Local(local) = arguments.first()?.unwrapped().kind else { return None };
        let is_test =
            matches!(self.builtin(callee)?.name, "type" | "typeof") && !self.chunk().locals[local].is_assigned;
        ValueKinds::named(name).filter(|_| is_test).map(|kinds| (local, kinds))
    }

    /// The part of a local's values that can reach the current place.
    pub fn narrow(&self, local: LocalId, mut flow: Flow) -> Flow {
        for &(_, kinds) in self.at.narrowed.iter().filter(|&&(tested, _)| tested == local) {
            flow.kinds = if flow.is_unsure && kinds.bits().is_power_of_two() { kinds } else { flow.kinds & kinds };
            flow.may_be_absent &= kinds.contains(ValueKinds::NIL);
            if !kinds.intersects(ValueKinds::TABLE | ValueKinds::OTHER) {
                flow.tables = Set::EMPTY;
            }
            if !kinds.contains(ValueKinds::FUNCTION) {
                (flow.functions, flow.natives) = (Set::EMPTY, Natives::empty());
            }
            if !kinds.intersects(ValueKinds::TABLE | ValueKinds::FUNCTION | ValueKinds::OTHER) {
                (flow.is_opaque, flow.is_unsure) = (false, false);
            }
        }
        flow
    }
}
