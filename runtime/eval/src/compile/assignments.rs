//! Assignments.

use luauc_core::Result;
use luauc_syntax::ast::{BinaryOp, Chunk, Expr, ExprKind, FunctionId, LocalId, Span};
use luauc_syntax::visit::{Visitor, walk_expr, walk_function};

use super::expressions::arithmetic_operator;
use super::{Compiler, Place, string};
use crate::code::{Op, Register};

/// The target of an assignment, with its object and key evaluated.
#[derive(Clone, Copy)]
enum Target<'a> {
    Local(LocalId),
    Global(&'a [u8]),
    Index { object: Place, key: Place },
}

/// The line that an error in storing to a target names.
fn line_of(target: &Expr) -> u32 {
    if let ExprKind::Index { key, .. } = &target.kind { key.span.first_line } else { target.span.first_line }
}

impl Compiler<'_> {
    fn target<'a>(&mut self, expr: &'a Expr) -> Result<Target<'a>> {
        self.current.line = expr.span.first_line;
        Ok(match &expr.kind {
            ExprKind::Local(local) => Target::Local(*local),
            ExprKind::Global(name) => Target::Global(name),
            ExprKind::Field { object, name } => Target::Index { object: self.place(object)?, key: string(&name.text)? },
            ExprKind::Index { object, key } => Target::Index { object: self.place(object)?, key: self.place(key)? },
            _ => unreachable!("the parser allows no other target"),
        })
    }

    /// Where to compute a value that then goes straight to a target.
    fn destination(&self, target: Target) -> Register {
        match target {
            Target::Local(local) => self.own_register(local).unwrap_or(self.current.top),
            _ => self.current.top,
        }
    }

    /// `value` may be in the next register.
    fn assign(&mut self, target: Target, value: Place, line: u32) -> Result<()> {
        self.current.line = line;
        self.scoped(|this| {
            if matches!(value, Place::Register(register) if register == this.current.top) {
                this.take(1);
            }
            match target {
                Target::Local(local) => this.assign_local(local, value),
                Target::Global(name) => {
                    let name = this.name(name)?;
                    this.emit_with([value], |[value]| Op::SetGlobal { name, value }).map(drop)
                }
                Target::Index { object, key } => this.set_index(object, key, value),
            }
        })
    }

    pub(super) fn set_index(&mut self, object: Place, key: Place, value: Place) -> Result<()> {
        self.emit_with([object, key, value], |[object, key, value]| Op::SetIndex { object, key, value }).map(drop)
    }

    pub(super) fn assign_function(&mut self, expr: &Expr, function: FunctionId) -> Result<()> {
        self.closure(function, None, self.current.top)?;
        let closure = Place::Register(self.take_one(expr.span)?);
        let target = self.target(expr)?;
        self.assign(target, closure, line_of(expr))
    }

    pub(super) fn assign_all(&mut self, exprs: &[Expr], values: &[Expr], span: Span) -> Result<()> {
        let targets = exprs.iter().map(|expr| self.target(expr)).collect::<Result<Vec<_>>>()?;
        let own_local = |this: &Self, target: Target| match target {
            Target::Local(local) if this.is_own(local) && !this.is_export(local) => Some(local),
            _ => None,
        };
        // A local of this function gets its value at once, unless its old one may yet be needed.
        let mut needs = Needs { chunk: self.chunk, watched: Vec::new(), needed: Vec::new() };
        let locals: Vec<Option<LocalId>> = targets.iter().map(|&target| own_local(self, target)).collect();
        needs.find(&locals, exprs, values);

        // When the values run short, the last of them fills all the targets that are left.
        let paired = if values.len() < targets.len() { values.len() - 1 } else { targets.len() };
        let mut places = Vec::new();
        for ((&target, local), value) in targets.iter().zip(&locals).zip(&values[..paired]) {
            places.push(match local {
                None => Some(self.place(value)?),
                Some(local) if needs.needed.contains(local) => {
                    self.push(value)?;
                    Some(Place::Register(self.current.top - 1))
                }
                Some(_) => {
                    let place = self.evaluate(value, self.destination(target))?;
                    self.assign(target, place, self.current.line)?;
                    None
                }
            });
        }
        let first = self.current.top;
        self.push_list(&values[paired..], targets.len() - paired, span)?;
        places.extend((first..self.current.top).map(|register| Some(Place::Register(register))));

        for is_local_turn in [false, true] {
            for (index, place) in places.iter().enumerate() {
                if let Some(place) = place.filter(|_| locals[index].is_some() == is_local_turn) {
                    self.assign(targets[index], place, line_of(&exprs[index]))?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn compound_assign(&mut self, op: BinaryOp, expr: &Expr, value: &Expr, span: Span) -> Result<()> {
        let target = self.target(expr)?;
        let (top, to) = (self.current.top, self.destination(target));
        let old = match target {
            Target::Local(_) | Target::Global(_) => self.place(expr)?,
            Target::Index { object, key } => {
                self.current.line = line_of(expr);
                self.index(object, key, top)?;
                Place::Register(self.take_one(span)?)
            }
        };
        let new = match arithmetic_operator(op) {
            Some(operator) => self.arithmetic(operator, old, value, to)?,
            None => {
                self.current.top = top;
                let head = self.push_place(old, span)?;
                self.concat(Some(head), value, span, to)?
            }
        };
        self.assign(target, new, line_of(expr))
    }
}

/// Finds the locals that one assignment sets and also reads afterwards.
struct Needs<'a> {
    chunk: &'a Chunk,
    watched: Vec<LocalId>,
    needed: Vec<LocalId>,
}

impl<'a> Needs<'a> {
    /// `locals` has the local that each target is, if it is one of the running function.
    fn find(&mut self, locals: &[Option<LocalId>], targets: &'a [Expr], values: &'a [Expr]) {
        for (position, local) in locals.iter().enumerate() {
            if let Some(local) = local {
                values.get(position).inspect(|value| self.visit_expr(value));
                self.watched.extend((!self.watched.contains(local)).then_some(local));
            }
        }
        // The other targets are stored to, and their locals read, only when all the values are known.
        let is_other = |&(position, _): &(usize, _)| locals.get(position).is_none_or(Option::is_none);
        let others = targets.iter().enumerate().chain(values.iter().enumerate()).filter(is_other);
        others.for_each(|(_, expr)| self.visit_expr(expr));
    }
}

impl<'a> Visitor<'a> for Needs<'a> {
    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr.kind {
            _ if self.watched.is_empty() => {}
            ExprKind::Local(local) if self.watched.contains(&local) && !self.needed.contains(&local) => {
                self.needed.push(local);
            }
            _ => walk_expr(self, expr),
        }
    }

    fn visit_function(&mut self, function: FunctionId) {
        walk_function(self, self.chunk, function);
    }
}
