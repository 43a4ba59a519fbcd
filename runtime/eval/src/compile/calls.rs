//! Calls, and lists of expressions whose last may give any number of values.

use luauc_core::{Result, Value};
use luauc_syntax::ast::{Expr, ExprKind, Span};

use super::{Compiler, MAX_REGISTERS, Place};
use crate::code::{List, Op, Register, Wanted};

impl Compiler<'_> {
    /// Evaluates a call or `...` into the next registers, without taking them. There must be room for them.
    pub(super) fn values(&mut self, expr: &Expr, wanted: Wanted) -> Result<()> {
        self.current.line = expr.span.first_line;
        let base = self.current.top;
        let result_count = usize::from(wanted.unwrap_or(0));
        // The official compiler has the registers of the results by now, and counts only those that it needs besides.
        let check_room = |this: &Self, count: usize| match count.saturating_sub(result_count) {
            0 => Ok(()),
            more => this.check_room_after(result_count, more, expr.span),
        };
        let op = match &expr.kind {
            ExprKind::Call { callee, arguments } => {
                check_room(self, 1 + arguments.len())?;
                self.push(callee)?;
                let arguments = self.list(base + 1, arguments)?;
                self.current.line = callee.span.last_line;
                Op::Call { arguments, wanted }
            }
            ExprKind::MethodCall { object, name, arguments, .. } => {
                check_room(self, 2 + arguments.len())?;
                let place = self.push(object)?;
                let arguments = self.list(base, arguments)?;
                // The arguments may have changed a local that is the object.
                if let (Place::Cell(_), ExprKind::Local(_)) = (place, &object.unwrapped().kind) {
                    self.move_to(base, place)?;
                }
                self.current.line = name.span.first_line;
                Op::CallMethod { name: self.name(&name.text)?, arguments, wanted }
            }
            _ => {
                self.current.reads_varargs = true;
                Op::Varargs { to: base, wanted }
            }
        };
        self.emit(op);
        self.current.top = base;
        Ok(())
    }

    /// Evaluates all the values of `exprs`, to complete the list that starts at `first`.
    pub(super) fn list(&mut self, first: Register, exprs: &[Expr]) -> Result<List> {
        let tail = exprs.last().filter(|last| last.is_multi_valued());
        for expr in &exprs[..exprs.len() - usize::from(tail.is_some())] {
            self.push(expr)?;
        }
        tail.map(|tail| self.values(tail, None)).transpose()?;
        Ok(List { first, count: (self.current.top - first) as u8, has_tail: tail.is_some() })
    }

    /// Evaluates `exprs` into `count` new registers, as a declaration does. Gives the value of each that is constant.
    pub(super) fn push_list(&mut self, exprs: &[Expr], count: usize, span: Span) -> Result<Vec<Option<Value>>> {
        self.check_room(count, span)?;
        let mut constants = Vec::new();
        for (position, expr) in exprs.iter().enumerate() {
            if position >= count {
                self.discard(expr)?;
            } else if position + 1 == exprs.len() && expr.is_multi_valued() {
                if count - position >= MAX_REGISTERS {
                    return Err(self.refuse(expr.span, "Exceeded result count limit; simplify the code to compile"));
                }
                self.values(expr, Some((count - position) as u8))?;
                self.take(count - position);
                constants.resize(count, None);
            } else {
                constants.push(self.push(expr)?.constant());
            }
        }
        while constants.len() < count {
            self.push_place(Place::Constant(Value::NIL), span)?;
            constants.push(Some(Value::NIL));
        }
        Ok(constants)
    }

    /// Evaluates a value that has no use. A global is then not even read.
    pub(super) fn discard(&mut self, expr: &Expr) -> Result<()> {
        match expr.kind {
            ExprKind::Global(_) | ExprKind::Local(_) => Ok(()),
            _ => self.evaluate(expr, self.current.top).map(drop),
        }
    }

    pub(super) fn return_values(&mut self, exprs: &[Expr], span: Span) -> Result<()> {
        match exprs {
            [expr] if !expr.is_multi_valued() => {
                let place = self.evaluate(expr, self.current.top)?;
                self.emit_with([place], |[value]| Op::ReturnOne(value))?;
            }
            _ if exprs.len() >= MAX_REGISTERS => {
                return Err(self.refuse(span, "Exceeded return count limit; simplify the code to compile"));
            }
            _ => {
                let values = self.adjacent_locals(exprs).map(Ok).unwrap_or_else(|| {
                    self.check_room(exprs.len(), span)?;
                    self.list(self.current.top, exprs)
                })?;
                self.emit(Op::Return(values));
            }
        }
        Ok(())
    }

    /// The list that some locals already form, which needs no more registers.
    fn adjacent_locals(&self, exprs: &[Expr]) -> Option<List> {
        let register = |expr: &Expr| match expr.unwrapped().kind {
            ExprKind::Local(local) => self.own_register(local),
            _ => None,
        };
        let first = register(exprs.first()?)?;
        let are_adjacent = exprs.iter().zip(first..).all(|(expr, expected)| register(expr) == Some(expected));
        are_adjacent.then_some(List { first, count: exprs.len() as u8, has_tail: false })
    }
}
