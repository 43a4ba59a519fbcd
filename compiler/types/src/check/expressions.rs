//! The types of expressions and of lists of them.
//!
//! A *hint* is a type that the value will probably be used as. It gives function literals their parameters, and is
//! `any` where there is none. A *wanted* type is a hint that the value must also fit.

use luauc_syntax::ast::{self, BinaryOp, Expr, ExprKind, IfExprArm, LocalId, Span, UnaryOp};

use super::Checker;
use super::flow::Path;
use super::problems::DeferredError;
use crate::model::{BasicTypes, Constant, Pack, Type, TypeId};

impl<'a> Checker<'a, '_> {
    pub(super) fn value(&mut self, expr: &'a Expr, hint: TypeId) -> TypeId {
        self.nested(|this| this.infer(expr, hint)).unwrap_or(TypeId::ANY)
    }

    /// All that it gives at the end of a list.
    pub(super) fn values(&mut self, expr: &'a Expr, hint: TypeId) -> Pack {
        match &expr.kind {
            ExprKind::Vararg => self.current.varargs.clone(),
            _ if expr.is_multi_valued() => self.nested(|this| this.call(expr)).unwrap_or(Pack::ANY),
            _ => Pack::of([self.value(expr, hint)]),
        }
    }

    /// Puts an error at the innermost part that is wrong.
    pub(super) fn check(&mut self, expr: &'a Expr, wanted: TypeId) -> TypeId {
        let by_parts = self.nested(|this| match &expr.kind {
            ExprKind::Group(inner) => Some(this.check(inner, wanted)),
            ExprKind::If { arms, otherwise } => Some(this.choice(arms, otherwise, |this, arm| this.check(arm, wanted))),
            ExprKind::Table(items) => this.check_constructor(items, wanted, expr.span),
            _ => None,
        });
        by_parts.flatten().unwrap_or_else(|| {
            let given = self.value(expr, wanted);
            let seen = self.passed_as(expr, given, wanted);
            self.require(seen, wanted, expr.span);
            given
        })
    }

    pub(super) fn list(&mut self, exprs: &'a [Expr], hints: &Pack) -> Pack {
        self.list_by(exprs, hints, Self::value)
    }

    /// Checks the values that are there. Their number is the caller's business.
    pub(super) fn checked_list(&mut self, exprs: &'a [Expr], wanted: &Pack) -> Pack {
        let given = self.list_by(exprs, wanted, Self::check);
        if let Some(last) = exprs.last().filter(|last| last.is_multi_valued()) {
            let first = exprs.len() - 1;
            self.require_pack(&given.after(first), &wanted.after(first), |_| last.span);
        }
        given
    }

    pub(super) fn require_pack(&mut self, given: &Pack, wanted: &Pack, span_at: impl Fn(usize) -> Span) {
        for position in 0..given.types.len().max(wanted.types.len()).max(1) {
            // A tail such as `...number` may be empty, so it is compared only with the parameters that are required.
            let is_due = position < given.types.len() || position < self.required_count(wanted).max(1);
            let are_tails = position >= given.types.len().max(wanted.types.len());
            if let (Some(given), Some(wanted), true) = (given.get(position), wanted.get(position), is_due)
                && !(are_tails && self.store.overlaps(given, wanted))
            {
                self.require(given, wanted, span_at(position));
            }
        }
    }

    /// How many values it takes before all the rest may be left out.
    pub(super) fn required_count(&mut self, pack: &Pack) -> usize {
        pack.types.iter().rposition(|&each| !self.store.may_be_nil(each)).map_or(0, |last| last + 1)
    }

    pub(super) fn literal(&mut self, text: &[u8]) -> TypeId {
        let constant = Constant::String(self.store.name(text));
        self.store.intern(Type::Literal(constant))
    }

    fn list_by(&mut self, exprs: &'a [Expr], types: &Pack, each: fn(&mut Self, &'a Expr, TypeId) -> TypeId) -> Pack {
        let mut pack = Pack::default();
        for (position, expr) in exprs.iter().enumerate() {
            let expected = types.get(position).unwrap_or(TypeId::ANY);
            if position + 1 == exprs.len() && expr.is_multi_valued() {
                let rest = self.values(expr, expected);
                pack.types.extend(rest.types.into_iter().take(MAX_VALUES));
                pack.tail = rest.tail;
            } else {
                pack.types.push(each(self, expr, expected));
            }
        }
        pack
    }

    fn infer(&mut self, expr: &'a Expr, hint: TypeId) -> TypeId {
        match &expr.kind {
            ExprKind::Nil => TypeId::NIL,
            ExprKind::Boolean(value) => self.store.intern(Type::Literal(Constant::Boolean(*value))),
            ExprKind::Number(_) => TypeId::NUMBER,
            ExprKind::Integer(_) => self.store.intern(Type::Primitive(BasicTypes::INTEGER)),
            ExprKind::String(text) => self.literal(text),
            ExprKind::Interpolation { values, .. } => {
                values.iter().for_each(|value| _ = self.value(value, TypeId::ANY));
                TypeId::STRING
            }
            ExprKind::Vararg | ExprKind::Call { .. } | ExprKind::MethodCall { .. } => {
                self.values(expr, hint).get(0).unwrap_or(TypeId::ANY)
            }
            ExprKind::Local(local) => self.local_value(*local),
            ExprKind::Global(name) => self.global_value(expr, name),
            ExprKind::Field { object, name } => self.field(expr, object, &name.text),
            ExprKind::Index { object, key } => self.index(expr, object, key),
            ExprKind::Function(function) => self.function(*function, hint),
            ExprKind::Table(items) => self.constructor(items, hint),
            ExprKind::Unary { op: UnaryOp::Not, .. }
            | ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or | BinaryOp::Eq | BinaryOp::Ne, .. } => {
                self.condition(expr, hint).value
            }
            ExprKind::Unary { op, operand } => {
                let operand = self.value(operand, TypeId::ANY);
                self.unary(*op, operand, expr.span)
            }
            ExprKind::Binary { op, left, right } => {
                let operands = [self.value(left, TypeId::ANY), self.value(right, TypeId::ANY)];
                self.binary(*op, operands, expr.span)
            }
            ExprKind::If { arms, otherwise } => self.choice(arms, otherwise, |this, arm| this.value(arm, hint)),
            ExprKind::Group(inner) => self.value(inner, hint),
            ExprKind::Cast { value, annotation } => self.cast(value, annotation, expr.span),
            ExprKind::Instantiate { value, type_arguments } => {
                let function = self.value(value, TypeId::ANY);
                self.with_type_arguments(function, type_arguments)
            }
        }
    }

    fn local_value(&mut self, local: LocalId) -> TypeId {
        let current = self.flow.known(Path::of(local)).unwrap_or(self.locals[local.index()]);
        self.unless_stale(local.index(), current)
    }

    /// Gives `any` in place of `nil` for a local that a loop or a closure assigns: an assignment further down may have
    /// run by now.
    pub(super) fn unless_stale(&self, local: usize, known: TypeId) -> TypeId {
        let declaration = &self.chunk.locals[local];
        let may_be_stale = declaration.is_assigned && (declaration.is_captured || !self.current.loops.is_empty());
        if known == TypeId::NIL && may_be_stale { TypeId::ANY } else { known }
    }

    fn global_value(&mut self, expr: &Expr, name: &'a [u8]) -> TypeId {
        let (refined, key) = (self.path(expr).and_then(|path| self.flow.known(path)), self.store.name(name));
        let declared = self.globals.get(name).copied().or_else(|| self.store.property(self.library, key));
        if declared.is_none() {
            self.defer(expr.span, DeferredError::UnknownGlobal(name));
        }
        refined.or(declared).unwrap_or(TypeId::ANY)
    }

    fn choice(
        &mut self,
        arms: &'a [IfExprArm],
        otherwise: &'a Expr,
        each: impl Fn(&mut Self, &'a Expr) -> TypeId,
    ) -> TypeId {
        let (start, mut types) = (self.flow.mark(), Vec::new());
        for IfExprArm { condition, value } in arms {
            let condition = self.condition(condition, TypeId::ANY);
            types.push(self.assuming(&condition.when_true, |this| each(this, value)));
            self.flow.apply(&condition.when_false);
        }
        types.push(each(self, otherwise));
        self.flow.undo(start);
        self.join_values(types)
    }

    fn cast(&mut self, value: &'a Expr, annotation: &ast::Type, span: Span) -> TypeId {
        let target = self.annotation(annotation);
        let given = self.value(value, target);
        let kinds = [self.store.basic_types(given), self.store.basic_types(target)];
        // A string has the shape of a table of its methods.
        let is_string_as_table = kinds[0].union(kinds[1]).contains(BasicTypes::STRING | BasicTypes::TABLE)
            && (self.store.fits(given, target) || self.store.fits(target, given));
        if !kinds.contains(&BasicTypes::empty()) && !self.store.are_related(given, target) && !is_string_as_table {
            let (given, target) = (self.store.show(given), self.store.show(target));
            self.report(span, format!("Cannot cast '{given}' into '{target}' because the types are unrelated"));
        }
        target
    }
}

/// The most results of one call that a list keeps. Nested calls such as `f(f(...))` could double them at each level.
const MAX_VALUES: usize = 256;
