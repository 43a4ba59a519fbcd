//! Blocks and statements, and whether control can reach their ends.

use luauc_syntax::ast::{Block, Expr, ExprKind, FunctionId, IfArm, LocalId, Stat, StatKind};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::model::{Pack, Property, Sealing, TypeId};

/// For each local, the functions that a block defines in it with `function local.name()`.
type Members<'a> = FxHashMap<LocalId, Vec<(&'a [u8], FunctionId)>>;

impl<'a> Checker<'a, '_> {
    /// Tells whether its end can be reached.
    pub(super) fn block(&mut self, block: &'a Block) -> bool {
        let members = members_defined(block);
        let mut goes_on = true;
        for stat in &block.stats {
            self.store.refill();
            goes_on &= self.nested(|this| this.stat(stat)).unwrap_or(false);
            if let StatKind::Local { locals, .. } = &stat.kind {
                locals.iter().for_each(|&local| self.declare_members(local, &members));
            }
        }
        goes_on
    }

    fn stat(&mut self, stat: &'a Stat) -> bool {
        match &stat.kind {
            StatKind::Local { locals, values } => self.local(locals, values, stat.span),
            StatKind::LocalFunction { local, function } => {
                self.locals[local.index()] = self.declare_ahead(*function);
                self.function(*function, TypeId::ANY);
            }
            StatKind::Function { target, function } => self.define_function(target, *function),
            StatKind::Assign { targets, values } => self.assign(targets, values, stat.span),
            StatKind::CompoundAssign { op, target, value } => self.compound_assign(*op, target, value, stat.span),
            StatKind::Call(call) => return self.values(call, TypeId::ANY).types.first() != Some(&TypeId::NEVER),
            StatKind::Do(body) => return self.block(body),
            StatKind::If { arms, otherwise } => return self.branches(arms, otherwise.as_ref()),
            StatKind::While { condition, body } => return self.while_loop(condition, body),
            StatKind::Repeat { body, condition } => return self.repeat_loop(body, condition),
            StatKind::NumericFor { local, start, limit, step, body } => {
                for bound in [start, limit].into_iter().chain(step) {
                    self.check(bound, TypeId::NUMBER);
                }
                self.for_loop(&[*local], &Pack::of([TypeId::NUMBER]), body);
            }
            StatKind::GenericFor { locals, values, body } => {
                let each = self.iteration(values);
                self.for_loop(locals, &each, body);
            }
            StatKind::Return(values) => self.give_results(values, stat.span),
            StatKind::Break | StatKind::Continue => self.leave_iteration(matches!(stat.kind, StatKind::Break)),
            StatKind::TypeAlias(_) => self.settle_typeofs(stat.span),
            StatKind::TypeFunction { .. } => {}
        }
        !matches!(stat.kind, StatKind::Return(_) | StatKind::Break | StatKind::Continue)
    }

    fn branches(&mut self, arms: &'a [IfArm], otherwise: Option<&'a Block>) -> bool {
        let (start, mut ends) = (self.flow.mark(), Vec::new());
        for IfArm { condition, body } in arms {
            self.store.refill();
            let condition = self.condition(condition, TypeId::ANY);
            ends.extend(self.assuming(&condition.when_true, |this| this.block(body).then(|| this.flow.since(start))));
            self.flow.apply(&condition.when_false);
        }
        ends.extend(otherwise.is_none_or(|body| self.block(body)).then(|| self.flow.since(start)));
        self.flow.undo(start);
        self.rejoin(&ends)
    }

    /// Lets the functions of a module or class call those that come after them.
    fn declare_members(&mut self, local: LocalId, members: &Members<'a>) {
        let owner = self.locals[local.index()];
        for &(name, function) in members.get(&local).into_iter().flatten() {
            let (name, declared) = (self.store.name(name), self.declare_ahead(function));
            if let Some(table) = self.store.table_mut(owner).filter(|table| table.sealing == Sealing::Open) {
                table.properties.entry(name).or_insert(Property::new(declared));
            }
        }
    }
}

fn members_defined(block: &Block) -> Members<'_> {
    let mut members = Members::default();
    for stat in &block.stats {
        if let StatKind::Function { target, function } = &stat.kind
            && let Expr { kind: ExprKind::Field { object, name }, .. } = &**target
            && let ExprKind::Local(owner) = object.kind
        {
            members.entry(owner).or_default().push((&name.text, *function));
        }
    }
    members
}
