//! Reporting errors, at once or after the rest of the module has had its chance to put them right.

use luauc_syntax::Mode;
use luauc_syntax::ast::Span;

use super::Checker;
use super::operators::Operation;
use crate::TypeError;
use crate::model::{Access, BasicTypes, Name, Property, Type, TypeFunction, TypeId};

/// A fault that later code can mend, by adding to a table or by assigning a global.
pub enum DeferredError<'a> {
    Mismatch { given: TypeId, wanted: TypeId },
    MissingKey { object: TypeId, name: Name },
    Operation(Operation),
    Call(TypeId),
    UnknownGlobal(&'a [u8]),
}

impl<'a> Checker<'a, '_> {
    /// In strict mode.
    pub(super) fn report(&mut self, span: Span, message: String) {
        if self.mode == Mode::Strict {
            self.report_in_any_mode(span, message);
        }
    }

    pub(super) fn report_in_any_mode(&mut self, span: Span, message: String) {
        if !self.store.is_exhausted() {
            self.resolved.errors.push(TypeError { span, message });
        }
    }

    pub(super) fn defer(&mut self, span: Span, error: DeferredError<'a>) {
        if self.mode == Mode::Strict && !self.store.is_exhausted() {
            self.deferred.push((span, error));
        }
    }

    /// Reports a value that does not fit where it is used.
    pub(super) fn require(&mut self, given: TypeId, wanted: TypeId, span: Span) {
        self.note_use(given, wanted);
        self.grow_to_fit(given, wanted, 0);
        self.store.missed_in_open_table = false;
        if self.mode != Mode::Strict || self.store.is_assignable(given, wanted) {
            return;
        }
        if self.store.missed_in_open_table {
            self.defer(span, DeferredError::Mismatch { given, wanted });
        } else {
            self.report_mismatch(given, wanted, span);
        }
    }

    pub(super) fn report_deferred(&mut self) {
        for (span, computed) in std::mem::take(&mut self.resolved.computed) {
            self.store.refill();
            self.require_result(computed, span);
        }
        for (span, error) in std::mem::take(&mut self.deferred) {
            self.store.refill();
            match error {
                DeferredError::Mismatch { given, wanted } if !self.store.is_assignable(given, wanted) => {
                    self.report_mismatch(given, wanted, span);
                }
                DeferredError::MissingKey { object, name } if self.store.property(object, name).is_none() => {
                    self.report_missing_key(object, name, span);
                }
                DeferredError::Operation(operation) => _ = self.operate(operation, span),
                DeferredError::Call(callee) => self.require_callable(callee, span),
                DeferredError::UnknownGlobal(name) if !self.globals.contains_key(name) => {
                    let name = String::from_utf8_lossy(name);
                    self.report(span, format!("Unknown global '{name}'; consider assigning to it first"));
                }
                _ => {}
            }
        }
    }

    /// Reports a use of a type function that has no result for its operands.
    pub(super) fn require_result(&mut self, computed: TypeId, span: Span) {
        let Type::Computed(function, operands) = self.store[computed].clone() else { return };
        if self.store.reduce(function, &operands).is_some() {
            return;
        }
        let (first, last) = (self.store.show(operands[0]), self.store.show(operands[operands.len() - 1]));
        let message = match function {
            TypeFunction::KeyOf | TypeFunction::RawKeyOf => {
                format!("Type '{first}' does not have keys, so '{}' is invalid", self.store.show(computed))
            }
            TypeFunction::Index | TypeFunction::RawGet => format!("Property '{last}' does not exist on type '{first}'"),
            _ => format!("Type function instance {} is uninhabited", self.store.show(computed)),
        };
        self.report(span, message);
    }

    pub(super) fn report_missing_key(&mut self, object: TypeId, name: Name, span: Span) {
        let (members, key, whole) = (self.store.members(object), self.store.show_name(name), self.store.show(object));
        let mut lacking = members.clone();
        lacking.retain(|&member| self.store.property(member, name).is_none());
        let message = if lacking.len() < members.len() {
            let each: Vec<_> = lacking.iter().take(4).map(|&member| format!("'{}'", self.store.show(member))).collect();
            let more = if each.len() < lacking.len() { ", ..." } else { "" };
            format!("Key '{key}' is missing from {}{more} in the type '{whole}'", each.join(", "))
        } else if members.len() == 1 && self.store.basic_types(object) == BasicTypes::TABLE {
            format!("Key '{key}' not found in table '{whole}'")
        } else {
            format!("Type '{whole}' does not have key '{key}'")
        };
        self.report(span, message);
    }

    pub(super) fn report_missing_fields(&mut self, given: TypeId, wanted: TypeId, missing: &[Name], span: Span) {
        let mut names: Vec<_> = missing.iter().map(|&name| format!("'{}'", self.store.show_name(name))).collect();
        names.sort();
        let fields = match &names[..] {
            [others @ .., last] if !others.is_empty() => format!("fields {}, and {last}", others.join(", ")),
            _ => format!("field {}", names.concat()),
        };
        let (given, wanted) = (self.store.show(given), self.store.show(wanted));
        let message =
            format!("Table type '{given}' not compatible with type '{wanted}' because the former is missing {fields}");
        self.report(span, message);
    }

    fn report_mismatch(&mut self, given: TypeId, wanted: TypeId, span: Span) {
        let mut message = self.mismatch(given, wanted);
        if self.store.fits(given, wanted) {
            let reason = self.access_conflict(given, wanted);
            return self.report(span, format!("{message}; {reason}"));
        }
        let wanted = self.store.without_nil(wanted);
        if let (BasicTypes::TABLE, Type::Table(table)) = (self.store.basic_types(given), self.store.get(wanted)) {
            let mut missing = Vec::new();
            for (&name, property) in &table.properties {
                match self.store.property(given, name) {
                    None if !self.store.may_be_nil(property.value) => missing.push(name),
                    Some(value) if !self.store.fits(value, property.value) => {
                        let (key, cause) = (self.store.show_name(name), self.mismatch(value, property.value));
                        message += &format!("; property '{key}' is not compatible. {cause}");
                        return self.report(span, message);
                    }
                    _ => {}
                }
            }
            if !missing.is_empty() {
                return self.report_missing_fields(given, wanted, &missing, span);
            }
        }
        self.report(span, message);
    }

    /// Why a table that could be read as the wanted type cannot be used as one.
    fn access_conflict(&mut self, given: TypeId, wanted: TypeId) -> String {
        let wanted = self.store.without_nil(wanted);
        let mut pairs = Vec::new();
        if let Type::Table(table) = self.store.get(wanted) {
            for (&name, &property) in &table.properties {
                let subject = format!("property '{}'", self.store.show_name(name));
                pairs.extend(self.store.whole_property(given, name).map(|own| (subject, own, property)));
            }
            let indexers = self.store.indexer(given).zip(table.indexer);
            pairs.extend(indexers.map(|(own, its)| ("each element".into(), own.as_property(), its.as_property())));
        }
        let explain = |(subject, own, its): (String, Property, Property)| match (own.written(), its.written()) {
            _ if own.access == Access::WriteOnly && its.access != Access::WriteOnly => {
                Some(format!("{subject} is write-only in the former"))
            }
            (None, Some(_)) => Some(format!("{subject} is read-only in the former")),
            (Some(place), Some(stored)) if !self.store.fits(stored, place) => {
                let (place, stored) = (self.store.show(place), self.store.show(stored));
                Some(format!(
                    "{subject} must stay a '{place}', but the latter lets a '{stored}' be stored unless it is marked `read`"
                ))
            }
            _ => None,
        };
        pairs.into_iter().find_map(explain).unwrap_or("a mutable property must have the same type in both".into())
    }

    fn mismatch(&mut self, given: TypeId, wanted: TypeId) -> String {
        let [given, wanted] = [given, wanted]
            .map(|id| if matches!(self.store[id], Type::Computed(..)) { self.store.expand(id) } else { id });
        // A literal is shown by its value only where the value is what is wrong.
        let given = match self.store.get(given) {
            Type::Literal(constant) if self.store.basic_types(wanted).contains(constant.kind()) => {
                self.store.intern(Type::Singleton(constant))
            }
            _ => given,
        };
        format!("Type '{}' could not be converted into '{}'", self.store.show(given), self.store.show(wanted))
    }
}
