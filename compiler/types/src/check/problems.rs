//! Reporting errors, at once or after the rest of the module has had its chance to put them right.

use luauc_syntax::Mode;
use luauc_syntax::ast::Span;

use super::Checker;
use crate::TypeError;
use crate::model::{BasicTypes, Name, Type, TypeId};

/// A fault that later code can mend, by adding to a table or by assigning a global.
pub enum DeferredError<'a> {
    Mismatch { given: TypeId, wanted: TypeId },
    MissingKey { object: TypeId, name: Name },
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
        self.note_use_as_map(given, wanted);
        self.store.missed_in_open_table = false;
        if self.mode != Mode::Strict || self.store.fits(given, wanted) {
            return;
        }
        if self.store.missed_in_open_table {
            self.defer(span, DeferredError::Mismatch { given, wanted });
        } else {
            self.report_mismatch(given, wanted, span);
        }
    }

    pub(super) fn report_deferred(&mut self) {
        for (span, error) in std::mem::take(&mut self.deferred) {
            self.store.refill();
            match error {
                DeferredError::Mismatch { given, wanted } if !self.store.fits(given, wanted) => {
                    self.report_mismatch(given, wanted, span);
                }
                DeferredError::MissingKey { object, name } if self.store.property(object, name).is_none() => {
                    self.report_missing_key(object, name, span);
                }
                DeferredError::UnknownGlobal(name) if !self.globals.contains_key(name) => {
                    let name = String::from_utf8_lossy(name);
                    self.report(span, format!("Unknown global '{name}'; consider assigning to it first"));
                }
                _ => {}
            }
        }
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

    fn mismatch(&mut self, given: TypeId, wanted: TypeId) -> String {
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
