//! Assignments.

use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, FunctionId, LocalId, Span};
use luauc_syntax::visit::{Visitor, walk_expr};

use super::Lowerer;
use super::expressions::Deferred;
use crate::{Context, Hint, Op, Operand, Source, Survey};

/// The target of an assignment, with its object and key evaluated.
#[derive(Clone, Copy)]
enum Target<'a, H> {
    Local(LocalId),
    Global { name: &'a [u8], line: u32 },
    Index { object: Deferred<'a, H>, key: Deferred<'a, H>, line: u32, span: Span },
}

/// Looks for a use of a local, also in inner functions.
struct Search<'a> {
    survey: &'a Survey<'a>,
    local: LocalId,
    is_found: bool,
}

impl<'a> Visitor<'a> for Search<'a> {
    fn visit_expr(&mut self, expr: &'a Expr) {
        self.is_found |= expr.kind == ExprKind::Local(self.local);
        walk_expr(self, expr);
    }

    fn visit_function(&mut self, function: FunctionId) {
        self.is_found |= self.survey.free_locals[function.index()].contains(&self.local);
    }
}

impl<'a, C: Context> Lowerer<'a, C> {
    fn target(&mut self, expr: &'a Expr) -> Target<'a, C::Hint> {
        self.current.line = expr.span.first_line;
        let (line, span) = (expr.span.first_line, expr.span);
        match &expr.kind {
            ExprKind::Local(local) => Target::Local(*local),
            ExprKind::Global(name) => Target::Global { name, line },
            ExprKind::Field { object, name } => Target::Index {
                object: self.defer(object),
                key: Deferred::Ready(self.string(&name.text).into()),
                line,
                span,
            },
            ExprKind::Index { object, key } => {
                Target::Index { object: self.defer(object), key: self.defer(key), line: key.span.first_line, span }
            }
            _ => unreachable!("the parser allows no other target"),
        }
    }

    fn assign(&mut self, target: Target<'a, C::Hint>, value: Operand<C::Hint>) {
        match target {
            Target::Local(local) => self.assign_local(local, value),
            Target::Global { name, line } => {
                self.current.line = line;
                self.assign_global(name, value)
            }
            Target::Index { object, key, line, span } => self.with_temporaries(|this| {
                let (object, key) = (this.ready(object), this.ready(key));
                this.current.line = line;
                this.within(span, |this| this.emit(Op::SetIndex { object, key, value }));
            }),
        }
    }

    pub(super) fn assign_function(&mut self, target: &'a Expr, function: FunctionId) {
        let to = self.reserve(1);
        let closure = self.closure(function, None, to);
        let target = self.target(target);
        self.assign(target, closure);
    }

    pub(super) fn assign_all(&mut self, exprs: &'a [Expr], values: &'a [Expr]) {
        let targets: Vec<_> = exprs.iter().map(|expr| self.target(expr)).collect();
        if let ([target], [value]) = (&targets[..], values) {
            let value = match *target {
                Target::Local(_) => {
                    let register = self.reserve(1);
                    self.initial_value(value, register)
                }
                _ => self.operand_in_place(value),
            };
            return self.assign(*target, value);
        }

        // Closures can tell the official order: a local of this function is assigned as soon as its value is known,
        // unless the rest of the statement names it, and is read for another kind of target only when that is assigned.
        let single_count = values.len() - usize::from(values.len() < targets.len());
        let mut pending = Vec::new();
        for (position, value) in values[..single_count].iter().enumerate() {
            match targets.get(position).map(|&target| (target, self.own_local(target))) {
                Some((target, Some(local)))
                    if self.chunk.locals[local].is_captured && !self.is_named_later(local, &targets, values) =>
                {
                    self.with_temporaries(|this| {
                        let value = this.operand(value);
                        this.assign(target, value);
                    });
                }
                Some((target, Some(_))) => {
                    let register = self.list_into_registers(std::slice::from_ref(value), 1);
                    pending.push((
                        target,
                        Deferred::Ready(Operand {
                            source: Source::Register(register),
                            hint: self.context.guess_value(value),
                        }),
                    ));
                }
                Some((target, None)) => pending.push((target, self.defer(value))),
                None => self.discard(value),
            }
        }
        if let Some(last) = values.get(single_count) {
            let first = self.list_into_registers(&values[single_count..], (targets.len() - single_count) as u32);
            let hints = [self.context.guess_value(last)].into_iter().chain(std::iter::repeat(Hint::NONE));
            let operands = (first..)
                .zip(hints)
                .map(|(register, hint)| Deferred::Ready(Operand { source: Source::Register(register), hint }));
            pending.extend(targets[single_count..].iter().copied().zip(operands));
        }
        // The other locals come last, so that the other targets and values see their old values.
        pending.sort_by_key(|&(target, _)| self.own_local(target).is_some());
        for (target, value) in pending {
            self.with_temporaries(|this| {
                let value = this.ready(value);
                this.assign(target, value);
            });
        }
    }

    fn own_local(&self, target: Target<C::Hint>) -> Option<LocalId> {
        let Target::Local(local) = target else { return None };
        self.has_own_register(local).then_some(local)
    }

    /// Whether an assignment names a local in what the official VM may read after that local's first value.
    fn is_named_later(&self, local: LocalId, targets: &[Target<C::Hint>], values: &'a [Expr]) -> bool {
        let position = targets.iter().take_while(|&&target| self.own_local(target) != Some(local)).count();
        let is_later = |index: usize| index > position || self.own_local(targets[index]).is_none();
        let mut search = Search { survey: self.survey, local, is_found: false };
        values.iter().enumerate().filter(|&(index, _)| is_later(index)).for_each(|(_, value)| search.visit_expr(value));
        let is_it = |part| matches!(part, Deferred::Local(expr) if expr.unwrapped().kind == ExprKind::Local(local));
        search.is_found
            || targets
                .iter()
                .any(|&target| matches!(target, Target::Index { object, key, .. } if is_it(object) || is_it(key)))
    }

    pub(super) fn compound_assign(&mut self, op: BinaryOp, expr: &'a Expr, value: &'a Expr) {
        let (target, hint) = (self.target(expr), self.context.guess_value(expr));
        let to = self.reserve(1);
        let old = match target {
            Target::Local(local) if self.is_own(local) && op != BinaryOp::Concat => self.defer(expr),
            Target::Local(_) | Target::Global { .. } => Deferred::Ready(self.evaluate(expr, to)),
            Target::Index { object, key, line, span } => {
                let (object, key) = (self.ready(object), self.ready(key));
                self.current.line = line;
                self.within(span, |this| this.emit(Op::Index { to, object, key }));
                Deferred::Ready(Operand { source: Source::Register(to), hint })
            }
        };
        let new = match op.arithmetic() {
            Some(operator) => self.arithmetic(operator, old, value, to),
            None => {
                let old = self.ready(old);
                self.concat(old, value, to)
            }
        };
        self.assign(target, new);
    }
}
