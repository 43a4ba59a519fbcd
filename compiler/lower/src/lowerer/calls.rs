//! Calls, and lists of expressions whose last may give any number of values.

use luauc_syntax::ast::{Expr, ExprKind};

use super::Lowerer;
use crate::{Constant, Context, FunctionId, List, Op, Operand, Register, Results, Source, Tail};

impl<'a, C: Context> Lowerer<'a, C> {
    pub(super) fn list(&mut self, exprs: &'a [Expr]) -> List<C::Hint> {
        let (fixed, last) = match exprs.split_last() {
            Some((last, fixed)) if last.is_multi_valued() => (fixed, Some(last)),
            _ => (exprs, None),
        };
        let mut list = List { fixed: fixed.iter().map(|expr| self.operand(expr)).collect(), tail: None };
        if let Some(last) = last {
            self.extend(&mut list, last);
        }
        list
    }

    /// Adds all the values of a call or `...` to a list.
    pub(super) fn extend(&mut self, list: &mut List<C::Hint>, last: &'a Expr) {
        if last.kind == ExprKind::Vararg {
            self.current.line = last.span.first_line;
            list.tail = Some(Tail::Varargs);
            return;
        }
        let first = self.reserve(1);
        self.call(last, Results::All(first));
        match self.current.code.last_mut().map(|instruction| &mut instruction.op) {
            Some(Op::Call { callee, results, .. })
                if callee.constant().is_some_and(|callee| self.context.gives_one_result(callee)) =>
            {
                *results = Results::Fixed { first, count: 1 };
                list.fixed.push(Operand { source: Source::Register(first), hint: self.context.guess_value(last) });
            }
            _ => list.tail = Some(Tail::Results(first)),
        }
    }

    /// Puts the first `count` values of a call or `...` in the registers from `first`.
    pub(super) fn values_into(&mut self, expr: &'a Expr, first: Register, count: u32) {
        if expr.kind == ExprKind::Vararg {
            self.current.line = expr.span.first_line;
            self.emit(Op::Varargs { first, count });
        } else {
            self.call(expr, Results::Fixed { first, count });
        }
    }

    /// Evaluates `exprs` into `count` new registers, as a declaration does, and gives the first.
    pub(super) fn list_into_registers(&mut self, exprs: &'a [Expr], count: u32) -> Register {
        let first = self.reserve(count);
        let mut filled = 0;
        for (position, expr) in exprs.iter().enumerate() {
            if position + 1 == exprs.len() && expr.is_multi_valued() {
                self.values_into(expr, first + filled, count - filled);
                return first;
            } else if filled < count {
                self.evaluate_into(expr, first + filled);
                filled += 1;
            } else {
                self.discard(expr);
            }
        }
        (first + filled..first + count).for_each(|to| self.move_to(to, Constant::Nil.into()));
        first
    }

    /// Evaluates a value that has no use. A global is then not even read.
    pub(super) fn discard(&mut self, expr: &'a Expr) {
        if !matches!(expr.kind, ExprKind::Global(_) | ExprKind::Local(_)) {
            self.with_temporaries(|this| this.operand(expr));
        }
    }

    fn call(&mut self, expr: &'a Expr, results: Results) {
        self.within(expr.span, |this| this.with_temporaries(|this| this.lower_call(expr, results)));
    }

    fn lower_call(&mut self, expr: &'a Expr, results: Results) {
        self.current.line = expr.span.first_line;
        let (callee, arguments, line) = match &expr.kind {
            ExprKind::Call { callee, arguments } => (self.operand(callee), self.list(arguments), callee.span.last_line),
            ExprKind::MethodCall { object, name, arguments, .. } => {
                let object = self.defer(object);
                let mut arguments = self.list(arguments);
                let object = self.ready(object);
                arguments.fixed.insert(0, object);
                let to = self.reserve(1);
                let pending = if let Some(Tail::Results(first)) = arguments.tail { Some(first) } else { None };
                let string_method = self.context.string_method(&name.text);
                self.current.line = name.span.first_line;
                let method = self.context.intern(&name.text);
                self.emit(Op::Method { to, object, name: method, string_method, pending });
                (
                    Operand { source: Source::Register(to), hint: self.context.guess_method(expr) },
                    arguments,
                    name.span.last_line,
                )
            }
            _ => unreachable!("only calls are lowered here"),
        };
        self.current.line = line;
        let certain = match &expr.kind {
            ExprKind::Call { callee, .. } => self.certain_function(callee),
            _ => None,
        };
        self.emit_call(callee, certain, arguments, results);
    }

    pub(super) fn emit_call(
        &mut self,
        callee: Operand<C::Hint>,
        certain: Option<FunctionId>,
        arguments: List<C::Hint>,
        results: Results,
    ) {
        let guess = self.context.guess_builtin(callee);
        self.emit(Op::Call { callee, certain, guess, arguments, results });
    }
}
