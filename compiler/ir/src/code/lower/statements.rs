//! Statements.

use luauc_syntax::ast::{BinaryOp, Block, Expr, ExprKind, LocalId, Stat, StatKind};

use super::expressions::{Deferred, unwrapped};
use super::{Loop, Lowerer, PendingJump};
use crate::Kinds;
use crate::code::{Op, Operand, Point, Source};
use crate::constants::Constant;

/// The target of an assignment, with its object and key evaluated.
#[derive(Clone, Copy)]
enum Target<'a> {
    Local(LocalId),
    Global(&'a [u8]),
    Index { object: Deferred<'a>, key: Deferred<'a>, line: u32 },
}

impl<'a> Lowerer<'a> {
    pub(super) fn statements(&mut self, stats: &'a [Stat]) {
        for stat in stats {
            self.current.line = stat.span.first_line;
            self.statement(stat);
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
                    let leaves = matches!(arm.body.stats.last().map(|last| &last.kind), Some(StatKind::Return(_) | StatKind::Break | StatKind::Continue));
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
        let expected = self.current.active.iter().map(guess).filter(|&(_, kinds)| kinds != Kinds::ANY).collect();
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
                let operand = self.initial_value(local, value, register);
                if operand.constant().is_some_and(|constant| self.bind_constant(local, constant)) {
                    self.current.top = register;
                } else {
                    self.move_to(register, operand);
                    bindings.push((local, register, Some(unwrapped(value))));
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
        let line = expr.span.first_line;
        match &expr.kind {
            ExprKind::Local(local) => Target::Local(*local),
            ExprKind::Global(name) => Target::Global(name),
            ExprKind::Field { object, name } => {
                Target::Index { object: self.defer(object), key: Deferred::Ready(self.string(&name.text).into()), line }
            }
            ExprKind::Index { object, key } => Target::Index { object: self.defer(object), key: self.defer(key), line: key.span.first_line },
            _ => unreachable!("the parser allows no other target"),
        }
    }

    fn assign(&mut self, target: Target<'a>, value: Operand) {
        match target {
            Target::Local(local) => self.assign_local(local, value),
            Target::Global(name) => self.assign_global(name, value),
            Target::Index { object, key, line } => self.with_temporaries(|this| {
                let (object, key) = (this.ready(object), this.ready(key));
                this.current.line = line;
                this.emit(Op::SetIndex { object, key, value });
            }),
        }
    }

    fn assign_all(&mut self, exprs: &'a [Expr], values: &'a [Expr]) {
        let targets: Vec<Target> = exprs.iter().map(|expr| self.target(expr)).collect();
        if let ([target], [value]) = (&targets[..], values) {
            let value = match *target {
                Target::Local(local) => {
                    let register = self.reserve(1);
                    self.initial_value(local, value, register)
                }
                _ => {
                    let value = self.defer(value);
                    self.ready(value)
                }
            };
            return self.assign(*target, value);
        }

        // A local that lives in a register is assigned last, so that the other targets and values see its old value.
        let first = self.list_into_registers(values, targets.len() as u32);
        let is_own_local = |target: &Target| matches!(*target, Target::Local(local) if self.is_own(local));
        let (locals, others): (Vec<_>, Vec<_>) = targets.into_iter().zip(first..).partition(|(target, _)| is_own_local(target));
        for (target, register) in others.into_iter().chain(locals) {
            let hint = values.get((register - first) as usize).map_or(crate::facts::Hint::NONE, |value| self.guesses.value(value));
            self.assign(target, Operand { source: Source::Register(register), hint });
        }
    }

    fn compound_assign(&mut self, op: BinaryOp, expr: &'a Expr, value: &'a Expr) {
        let (target, hint) = (self.target(expr), self.guesses.value(expr));
        let to = self.reserve(1);
        let old = match target {
            Target::Local(local) if self.is_own(local) && op != BinaryOp::Concat => self.defer(expr),
            Target::Local(_) | Target::Global(_) => Deferred::Ready(self.evaluate(expr, to)),
            Target::Index { object, key, line } => {
                let (object, key) = (self.ready(object), self.ready(key));
                self.current.line = line;
                self.emit(Op::Index { to, object, key });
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
