//! Loops. A body is checked once, with what was known before the first iteration.

use luauc_syntax::ast::{Block, Expr, ExprKind, LocalId};

use super::Checker;
use super::flow::{Mark, Refinements};
use crate::model::{BasicTypes, Indexer, Pack, Type, TypeId};

pub struct Loop {
    start: Mark,
    breaks: Vec<Refinements>,
    continues: bool,
}

/// Past this many, the ways out of a loop add nothing to what is known after it.
const MAX_BREAKS: usize = 32;

impl<'a> Checker<'a, '_> {
    pub(super) fn while_loop(&mut self, test: &'a Expr, body: &'a Block) -> bool {
        let condition = self.condition(test, TypeId::ANY);
        let (end, mut ends) = self.loop_body(&condition.when_true, |this| this.block(body));
        if !matches!(test.kind, ExprKind::Boolean(true)) {
            ends.extend(end.into_iter().chain([Refinements::new()]));
        }
        self.rejoin(&ends)
    }

    pub(super) fn repeat_loop(&mut self, body: &'a Block, test: &'a Expr) -> bool {
        let (end, mut ends) = self.loop_body(&Refinements::new(), |this| {
            let goes_on = this.block(body) || this.current.loops.last().is_some_and(|own| own.continues);
            let condition = this.condition(test, TypeId::ANY);
            this.flow.apply(&condition.when_true);
            goes_on && !matches!(test.kind, ExprKind::Boolean(false))
        });
        ends.extend(end);
        self.rejoin(&ends)
    }

    pub(super) fn for_loop(&mut self, locals: &[LocalId], each: &Pack, body: &'a Block) {
        for (position, &local) in locals.iter().enumerate() {
            let (given, declared) = (each.get(position).unwrap_or(TypeId::ANY), self.annotation_of(local));
            self.require(given, declared.unwrap_or(TypeId::ANY), self.chunk.locals[local].span);
            self.locals[local.index()] = declared.unwrap_or(given);
        }
        let (end, mut ends) = self.loop_body(&Refinements::new(), |this| this.block(body));
        ends.extend(end.into_iter().chain([Refinements::new()]));
        self.rejoin(&ends);
    }

    pub(super) fn leave_iteration(&mut self, is_break: bool) {
        let Some(innermost) = self.current.loops.last_mut() else { return };
        innermost.continues |= !is_break;
        if is_break && innermost.breaks.len() < MAX_BREAKS {
            innermost.breaks.push(self.flow.since(innermost.start));
        }
    }

    /// The types of the variables of `for ... in values`.
    pub(super) fn iteration(&mut self, values: &'a [Expr]) -> Pack {
        let (list, span) = (self.list(values, &Pack::default()), values[0].span);
        let subject = self.present(list.get(0).unwrap_or(TypeId::ANY), span);
        let (subject, arguments) = match self.store.metamethod(subject, b"__iter").map(|it| self.store.get(it)) {
            Some(Type::Function(start)) => {
                let started = self.results_for(&start, &Pack::of([subject]));
                (started.get(0).unwrap_or(TypeId::ANY), started.after(1))
            }
            _ => (subject, list.after(1)),
        };
        if let Type::Function(signature) = self.store.get(subject) {
            let mut each = self.results_for(&signature, &arguments);
            each.types.iter_mut().take(1).for_each(|first| *first = self.store.without_nil(*first));
            if each.types.is_empty() {
                each.types.extend(each.get(0).map(|first| self.store.without_nil(first)));
            }
            return each;
        }
        let (mut key, mut value) = (TypeId::NEVER, TypeId::NEVER);
        for member in self.store.members(subject) {
            if !self.store.basic_types(member).intersects(BasicTypes::TABLE | BasicTypes::FUNCTION) {
                self.report(span, format!("Cannot call a value of type {}", self.store.show(member)));
            }
            let own = self.store.indexer(member).filter(|_| self.store.metamethod(member, b"__iter").is_none());
            let own = own.unwrap_or(Indexer::ANY);
            (key, value) = (self.store.join(key, own.key), self.store.join(value, own.value));
        }
        Pack::of([key, self.store.without_nil(value)])
    }

    /// Gives what holds at the end of the body, if that is reached, and at each `break`.
    fn loop_body(
        &mut self,
        entry: &Refinements,
        body: impl FnOnce(&mut Self) -> bool,
    ) -> (Option<Refinements>, Vec<Refinements>) {
        let start = self.flow.mark();
        self.current.loops.push(Loop { start, breaks: Vec::new(), continues: false });
        let end = self.assuming(entry, |this| body(this).then(|| this.flow.since(start)));
        (end, self.current.loops.pop().map(|ended| ended.breaks).unwrap_or_default())
    }
}
