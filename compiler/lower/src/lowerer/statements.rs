//! Statements.

use luauc_syntax::ast::{Block, Expr, LocalId, Stat, StatKind};

use super::{Loop, Lowerer, PendingJump};
use crate::{Constant, Context, Hint, Op, Point};

impl<'a, C: Context> Lowerer<'a, C> {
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
                self.count_local(*local);
                self.initial_function[local.index()] = Some(*function);
                if self.closure(*function, Some(*local), to).constant().is_none() {
                    self.current.scope = self.current.top;
                }
            }
            StatKind::Function { target, function } => self.assign_function(target, *function),
            StatKind::Assign { targets, values } => self.assign_all(targets, values),
            StatKind::CompoundAssign { op, target, value } => self.compound_assign(*op, target, value),
            StatKind::Call(call) => self.values_into(call, 0, 0),
            StatKind::Do(body) => self.block(body),
            StatKind::If { arms, otherwise } => {
                let mut ends = Vec::new();
                for (index, arm) in arms.iter().enumerate() {
                    if let Some(before) = index.checked_sub(1) {
                        // That is the line of the `elseif`.
                        self.current.line = arms[before].body.span.last_line;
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
                this.emit(Op::IterStart { base, generator: this.context.guess_value(&values[0]) });
                this.current.scope = this.current.top;
                this.current.line = stat.span.first_line;
                let head = this.start_loop();
                let key = this.context.guess_local(locals[0]);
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
        let guess = |&(local, register)| (register, self.context.guess_local(local));
        let expected = self.current.active.iter().map(guess).filter(|&(_, kinds)| kinds != C::Hint::ANY_KIND).collect();
        let is_outermost = self.current.loops.is_empty();
        self.current.loops.push(Loop::default());
        self.emit_jump(Op::LoopHead { end: 0, is_outermost, expected })
    }

    /// Ends a loop with its one jump back to the head.
    fn finish_loop(&mut self, head: PendingJump, repeat: impl FnOnce(Point) -> Op<C::Hint>, exits: Vec<PendingJump>) {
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
        } else if values.is_empty() && locals.iter().all(|&local| self.is_fixed(local)) {
            locals.iter().for_each(|&local| _ = self.bind_constant(local, Constant::Nil));
        } else {
            let first = self.list_into_registers(values, locals.len() as u32);
            bindings.extend(locals.iter().zip(first..).map(|(&local, register)| (local, register, None)));
        }
        let is_literal = |&local: &LocalId| self.constant_of(local).is_some_and(Constant::is_literal);
        if locals.iter().all(is_literal) {
            locals.iter().for_each(|local| self.is_elided[local.index()] = true);
        }
        self.current.scope = self.current.top;
        bindings.into_iter().for_each(|(local, register, initial)| self.bind(local, register, initial));
    }
}
