//! Statements in a [trial](super::trial).

use luauc_syntax::ast::{Block, Expr, ExprKind, IfArm, LocalId, Stat, StatKind};

use super::trial::{Exit, Step, Trial, Value};

impl<'a> Trial<'a> {
    pub fn block(&mut self, block: &'a Block) -> Step<()> {
        self.nested(|this| block.stats.iter().try_for_each(|stat| this.stat(stat))).unwrap_or(Ok(()))
    }

    /// Gives locals their values. Those beyond the list get `rest`.
    pub fn declare(&mut self, locals: &[LocalId], values: Vec<Value>, rest: Value) {
        for (&local, value) in locals.iter().zip(values.into_iter().chain(std::iter::repeat(rest))) {
            if self.chunk().locals[local].is_exported {
                self.store(&value, Some(&self.chunk().locals[local].name));
            }
            self.locals.insert((self.at.module, local), value);
        }
    }

    fn stat(&mut self, stat: &'a Stat) -> Step<()> {
        match &stat.kind {
            StatKind::Local { locals, values } => {
                let rest = if values.last().is_some_and(Expr::is_multi_valued) { Value::Unknown } else { Value::NIL };
                let values = self.list(values)?;
                self.declare(locals, values, rest);
            }
            StatKind::LocalFunction { local, function } => {
                self.declare(&[*local], Vec::new(), self.function(*function))
            }
            StatKind::Function { target, function } => self.assign(target, self.function(*function))?,
            StatKind::Assign { targets, values } => {
                let mut values = self.list(values)?.into_iter();
                for target in targets {
                    self.assign(target, values.next().unwrap_or(Value::Unknown))?;
                }
            }
            StatKind::CompoundAssign { target, value, .. } => {
                self.value(value)?;
                self.assign(target, Value::Unknown)?;
            }
            StatKind::Call(call) => _ = self.call(call, true)?,
            StatKind::Do(body) => self.block(body)?,
            StatKind::If { arms, otherwise } => self.branches(arms, otherwise.as_ref(), false)?,
            StatKind::While { condition, body } => {
                if self.value(condition)?.truth() != Some(false) {
                    self.maybe(|this| this.block(body));
                }
            }
            StatKind::Repeat { body, condition } => {
                self.maybe(|this| this.block(body).and_then(|()| this.value(condition)));
            }
            StatKind::NumericFor { start, limit, step, body, .. } => {
                [start, limit].into_iter().chain(step).try_for_each(|bound| self.value(bound).map(drop))?;
                self.maybe(|this| this.block(body));
            }
            StatKind::GenericFor { values, body, .. } => {
                self.list(values)?.iter().for_each(|value| self.presume(value));
                self.maybe(|this| this.block(body));
            }
            StatKind::Return(values) => {
                let values = self.list(values)?;
                values.iter().for_each(|value| self.store(value, None));
                return Err(Exit::Return(values));
            }
            StatKind::Break | StatKind::Continue | StatKind::TypeAlias(_) | StatKind::TypeFunction { .. } => {}
        }
        Ok(())
    }

    fn assign(&mut self, target: &'a Expr, value: Value) -> Step<()> {
        let is_known = self.at.is_sure() && !self.at.is_presumed;
        let kept = if is_known { value.clone() } else { Value::Unknown };
        let (object, name) = match &target.kind {
            ExprKind::Local(local) => {
                if is_known {
                    self.store(&value, None)
                } else {
                    self.presume(&value)
                }
                self.locals.insert((self.at.module, *local), kept);
                return Ok(());
            }
            ExprKind::Global(name) => (Value::Globals, Some(name.to_vec())),
            ExprKind::Field { object, name } => (self.value(object)?, Some(name.text.to_vec())),
            ExprKind::Index { object, key } => (self.value(object)?, self.value(key)?.text().map(<[u8]>::to_vec)),
            _ => return Ok(()),
        };
        match &name {
            Some(name) => self.store(&value, Some(name)),
            None => self.presume(&value),
        }
        match (object, name) {
            (Value::Globals, Some(name)) => _ = self.globals.insert(name, kept),
            (Value::Table(table), Some(name)) => _ = self.tables[table].insert(name, kept),
            (Value::Table(table), None) => self.tables[table].clear(),
            _ => {}
        }
        Ok(())
    }

    fn branches(&mut self, arms: &'a [IfArm], otherwise: Option<&'a Block>, is_open: bool) -> Step<()> {
        let Some((arm, rest)) = arms.split_first() else {
            return otherwise.map_or(Ok(()), |body| self.taken(body, is_open));
        };
        let last = otherwise.filter(|_| rest.is_empty());
        match self.value(&arm.condition)?.truth().or_else(|| self.truth_by_complaint(arm, last)) {
            Some(true) => self.taken(&arm.body, is_open),
            Some(false) => self.branches(rest, otherwise, is_open),
            None => {
                self.maybe(|this| this.block(&arm.body));
                self.maybe(|this| this.branches(rest, otherwise, true));
                Ok(())
            }
        }
    }
}
