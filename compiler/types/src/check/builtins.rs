//! The library functions that a signature alone does not describe.

use luauc_syntax::ast::{Expr, ExprKind};

use super::Checker;
use super::calls::Call;
use super::flow::Path;
use crate::model::{Access, BasicTypes, Pack, Sealing, Signature, Source, Tail, Test, Type, TypeFunction, TypeId};

impl<'a> Checker<'a, '_> {
    /// None, with nothing done, for any other function.
    pub(super) fn call_builtin(&mut self, signature: &Signature, call: &Call<'a>) -> Option<Pack> {
        let Source::Library(name) = signature.source else { return None };
        let name = self.store[name].clone();
        if let (b"assert", [subject, rest @ ..], []) = (&*name, call.arguments, &call.implicit[..]) {
            return Some(self.assert(subject, rest));
        }
        let (given, results) = self.call_one(signature, call);
        let first = given.get(0).unwrap_or(TypeId::ANY);
        Some(match &*name {
            b"setmetatable" => {
                let result = self.with_metatable(first, given.get_or_nil(1));
                self.retype_first_argument(call, result)
            }
            b"getmetatable" if self.store.members(first).len() == 1 && self.store.metatable(first).is_some() => {
                Pack::of([self.store.reduce(TypeFunction::GetMetatable, &[first]).unwrap_or(TypeId::ANY)])
            }
            // On failure there is a message, whatever the function returns.
            b"pcall" | b"xpcall" if results.tail == Tail::None => Pack { tail: Pack::ANY.tail, ..results },
            b"select" if call.argument(0).is_some_and(|first| matches!(first.kind, ExprKind::String(_))) => {
                Pack::of([TypeId::NUMBER])
            }
            b"table.insert" => {
                if let (Some(table), Some(&element)) = (self.inferred_table(first), given.types.last()) {
                    let element = if given.tail == Tail::None { element } else { TypeId::ANY };
                    self.add_element(table, TypeId::NUMBER, element, call.span_at(given.types.len() - 1));
                }
                results
            }
            b"table.clone" => Pack::of([self.copy(first)]),
            b"table.freeze" => {
                let frozen = self.frozen(first);
                self.retype_first_argument(call, frozen)
            }
            b"string.format" => {
                self.check_format(&given, call);
                results
            }
            b"string.find" | b"string.gmatch" | b"string.match" => self.matches(&name, first, call).unwrap_or(results),
            _ => results,
        })
    }

    fn assert(&mut self, subject: &'a Expr, rest: &'a [Expr]) -> Pack {
        let condition = self.condition(subject, TypeId::ANY);
        let message = Pack::of([self.store.union([TypeId::STRING, TypeId::NIL])]);
        self.assuming(&condition.when_false, |this| this.checked_list(rest, &message));
        self.flow.apply(&condition.when_true);
        let passed = match self.store.narrow(condition.value, Test::Truthy, true) {
            // What is known of a variable may be out of date, so only a literal makes the failure sure.
            TypeId::NEVER if !matches!(subject.kind, ExprKind::Boolean(_) | ExprKind::Nil) => TypeId::ANY,
            passed => passed,
        };
        Pack { types: vec![passed], ..Pack::ANY }
    }

    fn with_metatable(&mut self, table: TypeId, metatable: TypeId) -> TypeId {
        let is_modelled = self.store.basic_types(table) == BasicTypes::TABLE && self.store.members(table).len() == 1;
        match self.store.basic_types(metatable) {
            BasicTypes::NIL => table,
            _ if is_modelled => self.store.intern(Type::WithMetatable { table, metatable }),
            _ => TypeId::ANY,
        }
    }

    /// For a function that changes a table and returns it.
    fn retype_first_argument(&mut self, call: &Call, result: TypeId) -> Pack {
        if let Some(Expr { kind: ExprKind::Local(local), .. }) = call.argument(0) {
            self.flow.apply(&vec![(Path::of(*local), Some(result))]);
        }
        Pack::of([result])
    }

    fn frozen(&mut self, original: TypeId) -> TypeId {
        let Type::Table(shared) = self.store.get(original) else { return original };
        if !self.store.spend(shared.properties.len()) {
            return TypeId::ANY;
        }
        let mut table = (*shared).clone();
        table.properties.values_mut().for_each(|property| property.access = Access::ReadOnly);
        if table.sealing == Sealing::Open {
            table.sealing = Sealing::Sealed;
        }
        self.store.table(table)
    }

    /// The copy of an inferred table may grow apart from it, and that of a frozen one may be changed.
    fn copy(&mut self, original: TypeId) -> TypeId {
        match self.store.get(original) {
            Type::Table(table) if table.sealing != Sealing::Declared => TypeId::ANY,
            Type::Table(table) if table.properties.values().any(|it| it.access == Access::ReadOnly) => TypeId::ANY,
            _ => original,
        }
    }
}
