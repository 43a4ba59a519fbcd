//! Blocks, branches and loops.

use luauc_core::{Result, Value};
use luauc_syntax::ast::{Block, Expr, IfArm, LocalId, Span, Stat, StatKind};

use super::conditions::Test;
use super::{Compiler, Jumps, Place};
use crate::code::{Op, Register};

#[derive(Default)]
pub(super) struct Loop {
    breaks: Jumps,
    continues: Jumps,
    /// In a `repeat`, the first register of the locals that its body has yet to declare.
    undeclared: Option<Register>,
}

impl Compiler<'_> {
    pub(super) fn statements(&mut self, stats: &[Stat]) -> Result<()> {
        stats.iter().try_for_each(|stat| self.statement(stat))
    }

    fn block(&mut self, block: &Block) -> Result<()> {
        self.scoped(|this| this.statements(&block.stats))
    }

    fn statement(&mut self, stat: &Stat) -> Result<()> {
        self.current.line = stat.span.first_line;
        match &stat.kind {
            StatKind::Local { locals, values } => self.declare(locals, values, stat.span),
            StatKind::LocalFunction { local, function } => self.declare_function(*local, *function, stat.span),
            _ => self.scoped(|this| this.action(stat)),
        }
    }

    /// A statement that leaves no local behind.
    fn action(&mut self, stat: &Stat) -> Result<()> {
        match &stat.kind {
            StatKind::Function { target, function } => self.assign_function(target, *function),
            StatKind::Assign { targets, values } => self.assign_all(targets, values, stat.span),
            StatKind::CompoundAssign { op, target, value } => self.compound_assign(*op, target, value, stat.span),
            StatKind::Call(call) => self.values(call, Some(0)),
            StatKind::Do(body) => self.statements(&body.stats),
            StatKind::If { arms, otherwise } => self.branches(arms, otherwise.as_ref()),
            StatKind::While { condition, body } => self.while_loop(condition, body),
            StatKind::Repeat { body, condition } => self.repeat_loop(body, condition),
            StatKind::NumericFor { local, start, limit, step, body } => {
                self.check_room(3, stat.span)?;
                self.push(start)?;
                self.push(limit)?;
                match step {
                    Some(step) => self.push(step).map(drop)?,
                    None => self.push_place(Place::Constant(Value::from(1)), stat.span).map(drop)?,
                }
                self.numeric_loop(*local, body, stat.span)
            }
            StatKind::GenericFor { locals, values, body } => self.generic_loop(locals, values, body, stat.span),
            StatKind::Return(values) => self.return_values(values, stat.span),
            StatKind::Break => {
                let jump = self.emit(Op::Jump(0));
                self.innermost_loop().breaks.push(jump);
                Ok(())
            }
            StatKind::Continue => {
                // The condition runs with all the locals of the body live, even those that this skips.
                if let Some(first) = self.innermost_loop().undeclared {
                    self.emit(Op::Clear { first });
                }
                let jump = self.emit(Op::Jump(0));
                self.innermost_loop().continues.push(jump);
                Ok(())
            }
            StatKind::Local { .. }
            | StatKind::LocalFunction { .. }
            | StatKind::TypeAlias(_)
            | StatKind::TypeFunction { .. } => Ok(()),
        }
    }

    fn branches<'b>(&mut self, arms: &'b [IfArm], mut otherwise: Option<&'b Block>) -> Result<()> {
        let mut ends = Jumps::new();
        for (index, arm) in arms.iter().enumerate() {
            match self.test(&arm.condition)? {
                Test::Never => {}
                Test::Always => {
                    otherwise = Some(&arm.body);
                    break;
                }
                Test::Unless(skips) => {
                    self.block(&arm.body)?;
                    if index + 1 < arms.len() || otherwise.is_some() {
                        ends.push(self.emit(Op::Jump(0)));
                    }
                    self.land(skips);
                }
            }
            self.current.line = arm.body.span.last_line;
        }
        otherwise.map(|body| self.block(body)).transpose()?;
        self.land(ends);
        Ok(())
    }

    fn innermost_loop(&mut self) -> &mut Loop {
        self.current.loops.last_mut().expect("the parser has checked that there is a loop")
    }

    /// Compiles the body of a loop, after which a `continue` lands. Gives the jumps that break out of it.
    fn loop_body(&mut self, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<Jumps> {
        self.current.loops.push(Loop::default());
        body(self)?;
        let Loop { breaks, continues, .. } = self.current.loops.pop().unwrap_or_default();
        self.land(continues);
        Ok(breaks)
    }

    fn while_loop(&mut self, condition: &Expr, body: &Block) -> Result<()> {
        let head = self.here();
        let exits = match self.test(condition)? {
            Test::Never => return Ok(()),
            Test::Always => Jumps::new(),
            Test::Unless(jumps) => jumps,
        };
        let breaks = self.loop_body(|this| this.block(body))?;
        self.emit(Op::Jump(head));
        self.land(exits);
        self.land(breaks);
        Ok(())
    }

    fn repeat_loop(&mut self, body: &Block, condition: &Expr) -> Result<()> {
        let head = self.here();
        let breaks = self.loop_body(|this| {
            body.stats.iter().try_for_each(|stat| {
                this.innermost_loop().undeclared = Some(this.current.top);
                this.statement(stat)
            })
        })?;
        self.current.line = condition.span.first_line;
        let repeats = self.jump_if(condition, false)?;
        self.land_at(repeats, head);
        self.land(breaks);
        Ok(())
    }

    /// The counter, the limit and the step are in the last registers taken.
    fn numeric_loop(&mut self, local: LocalId, body: &Block, span: Span) -> Result<()> {
        let base = self.current.top - 3;
        let skip = self.emit(Op::ForStart { base, exit: 0 });
        let breaks = self.loop_body(|this| {
            let is_assigned = this.chunk.locals[local].is_assigned;
            let variable = if is_assigned { this.push_place(Place::Register(base), span)? } else { base };
            this.bind(local, variable)?;
            this.statements(&body.stats)
        })?;
        (self.current.line, self.current.top) = (span.first_line, base + 3);
        self.emit(Op::ForNext { base, body: skip + 1 });
        self.land([skip]);
        self.land(breaks);
        Ok(())
    }

    fn generic_loop(&mut self, locals: &[LocalId], values: &[Expr], body: &Block, span: Span) -> Result<()> {
        let base = self.current.top;
        self.push_list(values, 3, span)?;
        self.check_room(locals.len().max(2), span)?;
        let start = self.emit(Op::IterStart { base, next: 0 });
        let breaks = self.loop_body(|this| {
            let first = this.take(locals.len());
            this.bind_all(locals, first)?;
            this.statements(&body.stats)
        })?;
        self.land([start]);
        (self.current.line, self.current.top) = (span.first_line, base + 3);
        self.emit(Op::IterNext { base, count: locals.len() as u8, body: start + 1 });
        self.land(breaks);
        Ok(())
    }
}
