//! Expressions as conditions: what each outcome tells about the variables in them.

use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};

use super::Checker;
use super::flow::{Refinements, constant_access};
use crate::model::{BasicTypes, Test, TypeId};

pub struct Condition {
    pub value: TypeId,
    pub when_true: Refinements,
    pub when_false: Refinements,
}

impl Condition {
    fn plain(value: TypeId) -> Condition {
        Condition { value, when_true: Vec::new(), when_false: Vec::new() }
    }

    fn negated(self) -> Condition {
        Condition { value: self.value, when_true: self.when_false, when_false: self.when_true }
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn condition(&mut self, expr: &'a Expr, hint: TypeId) -> Condition {
        let analyse = |this: &mut Self| match &expr.kind {
            ExprKind::Group(inner) => this.condition(inner, hint),
            ExprKind::Unary { op: UnaryOp::Not, operand } => {
                Condition { value: TypeId::BOOLEAN, ..this.condition(operand, TypeId::ANY).negated() }
            }
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                this.logical(*op == BinaryOp::And, left, right, hint)
            }
            ExprKind::Binary { op: op @ (BinaryOp::Eq | BinaryOp::Ne), left, right } => {
                let equality = this.equality(expr, *op, left, right);
                if *op == BinaryOp::Eq { equality } else { equality.negated() }
            }
            _ => {
                let mut condition = Condition::plain(this.value(expr, hint));
                this.refine(&mut condition, expr, Test::Truthy);
                condition
            }
        };
        self.nested(analyse).unwrap_or(Condition::plain(TypeId::ANY))
    }

    /// `or` is `and` with every outcome swapped.
    fn logical(&mut self, is_and: bool, left: &'a Expr, right: &'a Expr, hint: TypeId) -> Condition {
        let orient = |condition: Condition| if is_and { condition } else { condition.negated() };
        let left = orient(self.condition(left, hint));
        let hint = if hint == TypeId::ANY && !is_and { left.value } else { hint };
        let right_value = self.assuming(&left.when_true, |this| orient(this.condition(right, hint)));
        let early = self.store.narrow(left.value, Test::Truthy, !is_and);
        // In `list or {}` the constructor stands for a value like the other.
        let is_default =
            !is_and && matches!(right.kind, ExprKind::Table(_)) && self.store.basic_types(early) == BasicTypes::TABLE;
        let value = match is_default {
            true if self.store.fits(right_value.value, early) => early,
            true => TypeId::ANY,
            false => self.store.join(early, right_value.value),
        };
        let late_failure = [&left.when_true[..], &right_value.when_false].concat();
        let when_false = self.merge(&[left.when_false, late_failure]);
        orient(Condition { value, when_true: [left.when_true, right_value.when_true].concat(), when_false })
    }

    fn equality(&mut self, whole: &Expr, op: BinaryOp, left: &'a Expr, right: &'a Expr) -> Condition {
        let types = [self.value(left, TypeId::ANY), self.value(right, TypeId::ANY)];
        self.binary(op, types, whole.span);
        let mut condition = Condition::plain(TypeId::BOOLEAN);
        for (subject, other, other_type) in [(left, right, types[1]), (right, left, types[0])] {
            match (type_call_argument(subject), &other.kind) {
                (Some(argument), ExprKind::String(name)) => {
                    // `typeof` has a name of its own for each sort of userdata.
                    let kind = BasicTypes::named(name).unwrap_or(BasicTypes::USERDATA);
                    self.refine(&mut condition, argument, Test::Kind(kind));
                }
                _ => self.refine(&mut condition, subject, Test::Equals(other_type)),
            }
        }
        condition
    }

    /// A test of `a.b.c` also chooses among the members of `a.b` and of `a`.
    fn refine(&mut self, condition: &mut Condition, mut subject: &'a Expr, test: Test) {
        let (mut keys, mut is_impossible, mut is_tag) = (Vec::new(), [false; 2], false);
        while let Some(path) = self.path(subject).filter(|_| !is_cast(subject)) {
            let current = self.quietly(|this| this.value(subject, TypeId::ANY));
            is_tag |= keys.is_empty() && self.store.is_tag(current, test);
            // Once every value of a tag has been ruled out, so has the table that holds it. So has the last member of a
            // union, whatever field it is told by.
            let is_told_by_field = is_tag || self.is_declared_as_union(subject);
            // The field is known to be there afterwards, without the cast too.
            let is_through_cast = constant_access(subject).is_some_and(|(object, _)| is_cast(object));
            for (passed, refinements) in [(true, &mut condition.when_true), (false, &mut condition.when_false)] {
                let narrowed = match keys[..] {
                    [] => self.store.narrow(current, test, passed),
                    _ if is_told_by_field && is_impossible[usize::from(passed)] => TypeId::NEVER,
                    _ => self.store.narrow_by_property(current, &keys, test, passed),
                };
                is_impossible[usize::from(passed)] |= keys.is_empty() && narrowed == TypeId::NEVER;
                refinements.extend((narrowed != current || is_through_cast).then_some((path, Some(narrowed))));
            }
            let Some((object, key)) = constant_access(subject) else { return };
            keys.insert(0, self.store.name(key));
            subject = object;
        }
    }

    fn is_declared_as_union(&mut self, expr: &Expr) -> bool {
        let ExprKind::Local(local) = expr.kind else { return false };
        let present = self.store.without_nil(self.locals[local.index()]);
        self.store.members(present).len() > 1
    }

    /// For a second look at an expression whose errors are already reported.
    fn quietly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (errors, deferred) = (self.resolved.errors.len(), self.deferred.len());
        let result = work(self);
        self.resolved.errors.truncate(errors);
        self.deferred.truncate(deferred);
        result
    }
}

fn is_cast(expr: &Expr) -> bool {
    matches!(expr.ungrouped().kind, ExprKind::Cast { .. })
}

/// The `x` of `type(x)` or `typeof(x)`.
fn type_call_argument(expr: &Expr) -> Option<&Expr> {
    let ExprKind::Call { callee, arguments } = &expr.kind else { return None };
    let is_type = matches!(&callee.kind, ExprKind::Global(name) if matches!(&**name, b"type" | b"typeof"));
    arguments.first().filter(|_| is_type)
}
