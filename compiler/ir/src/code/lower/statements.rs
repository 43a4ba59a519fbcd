//! Statements.

use luauc_syntax::ast::{BinaryOp, Block, Expr, ExprKind, FunctionId, LocalId, Span, Stat, StatKind};
use luauc_syntax::visit::{Visitor, walk_expr};

use super::expressions::Deferred;
use super::{Loop, Lowerer, PendingJump};
use crate::ValueKinds;
use crate::code::{Op, Operand, Point, Source};
use crate::constants::Constant;
use crate::facts::ModuleSurvey;

/// The target of an assignment, with its object and key evaluated.
#[derive(Clone, Copy)]
enum Target<'a> {
    Local(LocalId),
    Global(&'a [u8]),
    Index { object: Deferred<'a>, key: Deferred<'a>, line: u32, span: Span },
}

/// Looks for a use of a local, also in inner functions.
struct Search<'a> {
    facts: &'a ModuleSurvey<'a>,
    local: LocalId,
    is_found: bool,
}

impl<'a> Visitor<'a> for Search<'a> {
    fn visit_expr(&mut self, expr: &'a Expr) {
        self.is_found |= expr.kind == ExprKind::Local(self.local);
        walk_expr(self, expr);
    }

    fn visit_function(&mut self, function: FunctionId) {
        self.is_found |= self.facts.free_locals[&function].contains(&self.local);
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn statements(&mut self, stats: &'a [Stat]) {
        for stat in stats {
            self.current.line = stat.span.first_line;
            self.within(stat.span, |this| this.statement(stat));
            self.current.top = self.current.scope;
        }
    }

    fn block(&mut self, block: &'a Block) {
        self.with_scope(|this| this.statements(&block.stats));
    }

    fn innermost_loop(&mut self) -> &mut Loop {
        self.current.loops.last_mut().expect("the parser has checked that there is a loop")
    }

    fn statement(&mut self, stat: &'a Stat) {
        match &stat.kind {
            StatKind::Local { locals, values } => self.declare(locals, values),
            StatKind::LocalFunction { local, function } if self.chunk.locals[*local].is_assigned => {
                self.declare(&[*local], &[]);
                let to = self.reserve(1);
                let closure = self.closure(*function, None, to);
                self.assign_local(*local, closure);
            }
            StatKind::LocalFunction { local, function } => {
                let to = self.reserve(1);
                if self.closure(*function, Some(*local), to).constant().is_none() {
                    self.current.scope = self.current.top;
                }
            }
            StatKind::Function { target, function } => {
                let to = self.reserve(1);
                let closure = self.closure(*function, None, to);
                let target = self.target(target);
                self.assign(target, closure);
            }
            StatKind::Assign { targets, values } => self.assign_all(targets, values),
            StatKind::CompoundAssign { op, target, value } => self.compound_assign(*op, target, value),
            StatKind::Call(call) => self.values_into(call, 0, 0),
            StatKind::Do(body) => self.block(body),
            StatKind::If { arms, otherwise } => {
                let mut ends = Vec::new();
                for (index, arm) in arms.iter().enumerate() {
                    if index > 0 {
                        self.current.line = arm.condition.span.first_line;
                    }
                    let skips = self.jump_if(&arm.condition, false);
                    self.block(&arm.body);
                    let leaves = matches!(
                        arm.body.stats.last().map(|last| &last.kind),
                        Some(StatKind::Return(_) | StatKind::Break | StatKind::Continue)
                    );
                    if !leaves && (index + 1 < arms.len() || otherwise.is_some()) {
                        ends.push(self.jump());
                    }
                    self.land(skips);
                }
                otherwise.iter().for_each(|body| self.block(body));
                self.land(ends);
            }
            StatKind::While { condition, body } => {
                let head = self.start_loop();
                let exits = self.jump_if(condition, false);
                self.block(body);
                self.finish_loop(head, Op::Jump, exits);
            }
            StatKind::Repeat { body, condition } => {
                let head = self.start_loop();
                let mut exits = Vec::new();
                self.with_scope(|this| {
                    this.statements(&body.stats);
                    let continues = std::mem::take(&mut this.innermost_loop().continues);
                    this.land(continues);
                    this.current.line = condition.span.first_line;
                    exits = this.jump_if(condition, true);
                });
                self.finish_loop(head, Op::Jump, exits);
            }
            StatKind::NumericFor { local, start, limit, step, body } => self.with_scope(|this| {
                let base = this.reserve(3);
                this.evaluate_into(start, base);
                this.evaluate_into(limit, base + 1);
                match step {
                    Some(step) => this.evaluate_into(step, base + 2),
                    None => this.move_to(base + 2, Constant::number(1.0).into()),
                }
                let skip = this.emit_jump(Op::ForStart { base, exit: 0 });
                this.current.scope = this.current.top;
                let head = this.start_loop();
                this.with_scope(|this| {
                    let variable = this.reserve(1);
                    this.move_to(variable, base.into());
                    this.current.scope = this.current.top;
                    this.bind(*local, variable, None);
                    this.statements(&body.stats);
                });
                this.current.line = stat.span.first_line;
                this.finish_loop(head, |head| Op::ForNext { base, head }, vec![skip]);
            }),
            StatKind::GenericFor { locals, values, body } => self.with_scope(|this| {
                let base = this.list_into_registers(values, 3);
                this.emit(Op::IterStart { base, generator: this.guesses.value(&values[0]) });
                this.current.scope = this.current.top;
                this.current.line = stat.span.first_line;
                let head = this.start_loop();
                let key = this.guesses.local(this.module, locals[0]);
                let done = this.emit_jump(Op::IterNext { base, count: locals.len() as u32, exit: 0, key });
                this.with_scope(|this| {
                    let first = this.reserve(locals.len() as u32);
                    this.current.scope = this.current.top;
                    locals.iter().zip(first..).for_each(|(&local, register)| this.bind(local, register, None));
                    this.statements(&body.stats);
                });
                this.finish_loop(head, Op::Jump, vec![done]);
            }),
            StatKind::Return(values) => {
                let values = self.list(values);
                self.emit(Op::Return(values));
            }
            StatKind::Break => {
                let jump = self.jump();
                self.innermost_loop().breaks.push(jump);
            }
            StatKind::Continue => {
                let jump = self.jump();
                self.innermost_loop().continues.push(jump);
            }
            StatKind::TypeAlias(_) | StatKind::TypeFunction { .. } => {}
        }
    }

    fn start_loop(&mut self) -> PendingJump {
        let guess = |&(local, register)| (register, self.guesses.local(self.module, local));
        let expected = self.current.active.iter().map(guess).filter(|&(_, kinds)| kinds != ValueKinds::ANY).collect();
        let is_outermost = self.current.loops.is_empty();
        self.current.loops.push(Loop::default());
        self.emit_jump(Op::LoopHead { end: 0, is_outermost, expected })
    }

    /// Ends a loop with its one jump back to the head.
    fn finish_loop(&mut self, head: PendingJump, repeat: impl FnOnce(Point) -> Op, exits: Vec<PendingJump>) {
        let Loop { breaks, continues } = self.current.loops.pop().unwrap_or_default();
        self.land(continues);
        self.emit(repeat(head.0));
        self.land(exits.into_iter().chain(breaks).chain([head]));
    }

    fn declare(&mut self, locals: &'_ [LocalId], values: &'a [Expr]) {
        let mut bindings = Vec::new();
        if locals.len() == values.len() {
            for (&local, value) in locals.iter().zip(values) {
                let register = self.reserve(1);
                let operand = self.initial_value(value, register);
                if operand.constant().is_some_and(|constant| self.bind_constant(local, constant)) {
                    self.current.top = register;
                } else {
                    self.move_to(register, operand);
                    bindings.push((local, register, Some(value.unwrapped())));
                }
            }
        } else {
            let first = self.list_into_registers(values, locals.len() as u32);
            bindings.extend(locals.iter().zip(first..).map(|(&local, register)| (local, register, None)));
        }
        self.current.scope = self.current.top;
        bindings.into_iter().for_each(|(local, register, initial)| self.bind(local, register, initial));
    }

    fn target(&mut self, expr: &'a Expr) -> Target<'a> {
        self.current.line = expr.span.first_line;
        let (line, span) = (expr.span.first_line, expr.span);
        match &expr.kind {
            ExprKind::Local(local) => Target::Local(*local),
            ExprKind::Global(name) => Target::Global(name),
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

    fn assign(&mut self, target: Target<'a>, value: Operand) {
        match target {
            Target::Local(local) => self.assign_local(local, value),
            Target::Global(name) => self.assign_global(name, value),
            Target::Index { object, key, line, span } => self.with_temporaries(|this| {
                let (object, key) = (this.ready(object), this.ready(key));
                this.current.line = line;
                this.within(span, |this| this.emit(Op::SetIndex { object, key, value }));
            }),
        }
    }

    fn assign_all(&mut self, exprs: &'a [Expr], values: &'a [Expr]) {
        let targets: Vec<Target> = exprs.iter().map(|expr| self.target(expr)).collect();
        if let ([target], [value]) = (&targets[..], values) {
            let value = match *target {
                Target::Local(_) => {
                    let register = self.reserve(1);
                    self.initial_value(value, register)
                }
                _ => {
                    let value = self.defer(value);
                    self.ready(value)
                }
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
                            hint: self.guesses.value(value),
                        }),
                    ));
                }
                Some((target, None)) => pending.push((target, self.defer(value))),
                None => _ = self.with_temporaries(|this| this.operand(value)),
            }
        }
        if let Some(last) = values.get(single_count) {
            let first = self.list_into_registers(&values[single_count..], (targets.len() - single_count) as u32);
            let hints = [self.guesses.value(last)].into_iter().chain(std::iter::repeat(crate::facts::Hint::NONE));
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

    fn own_local(&self, target: Target) -> Option<LocalId> {
        let Target::Local(local) = target else { return None };
        (self.is_own(local) && !self.chunk.locals[local].is_exported).then_some(local)
    }

    /// Whether an assignment names a local in what the official VM may read after that local's first value.
    fn is_named_later(&self, local: LocalId, targets: &[Target], values: &'a [Expr]) -> bool {
        let position = targets.iter().take_while(|&&target| self.own_local(target) != Some(local)).count();
        let is_later = |index: usize| index > position || self.own_local(targets[index]).is_none();
        let mut search = Search { facts: self.facts, local, is_found: false };
        values.iter().enumerate().filter(|&(index, _)| is_later(index)).for_each(|(_, value)| search.visit_expr(value));
        let is_it = |part| matches!(part, Deferred::Local(expr) if expr.unwrapped().kind == ExprKind::Local(local));
        search.is_found
            || targets
                .iter()
                .any(|&target| matches!(target, Target::Index { object, key, .. } if is_it(object) || is_it(key)))
    }

    fn compound_assign(&mut self, op: BinaryOp, expr: &'a Expr, value: &'a Expr) {
        let (target, hint) = (self.target(expr), self.guesses.value(expr));
        let to = self.reserve(1);
        let old = match target {
            Target::Local(local) if self.is_own(local) && op != BinaryOp::Concat => self.defer(expr),
            Target::Local(_) | Target::Global(_) => Deferred::Ready(self.evaluate(expr, to)),
            Target::Index { object, key, line, span } => {
                let (object, key) = (self.ready(object), self.ready(key));
                self.current.line = line;
                self.within(span, |this| this.emit(Op::Index { to, object, key }));
                Deferred::Ready(Operand { source: Source::Register(to), hint })
            }
        };
        let new = if op == BinaryOp::Concat {
            let old = self.ready(old);
            self.concat(old, value, to)
        } else {
            let right = self.right_operand(value);
            let left = self.ready(old);
            self.binary(op, left, right, to)
        };
        self.assign(target, new);
    }
}
