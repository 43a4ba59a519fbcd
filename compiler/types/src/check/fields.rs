//! Reading `object.name` and `object[key]`.

use luauc_syntax::ast::{Expr, ExprKind, Span};

use super::Checker;
use super::problems::DeferredError;
use crate::model::{Access, BasicTypes, Name, Sealing, Table, Type, TypeId};

impl<'a> Checker<'a, '_> {
    pub(super) fn field(&mut self, whole: &Expr, object: &'a Expr, name: &[u8]) -> TypeId {
        let owner = self.object(object);
        self.member(object, owner, name, whole.span)
    }

    /// A field or method of an object whose type has been found.
    pub(super) fn member(&mut self, object: &Expr, owner: TypeId, name: &[u8], span: Span) -> TypeId {
        let name = self.store.name(name);
        let Some(known) = self.path(object).and_then(|path| self.flow.known_field(path, name)) else {
            return self.property(owner, name, span);
        };
        // The owner may have been narrowed since.
        match self.store.property(owner, name) {
            Some(declared) if self.store.is_any(known) || self.store.is_any(declared) => TypeId::ANY,
            Some(declared) if self.store.members(known).len() > 1 => self.store.narrow_by_overlap(known, declared),
            _ => known,
        }
    }

    pub(super) fn index(&mut self, whole: &Expr, object: &'a Expr, key: &'a Expr) -> TypeId {
        if let ExprKind::String(name) = &key.kind {
            return self.field(whole, object, name);
        }
        let (owner, given) = (self.object(object), self.value(key, TypeId::ANY));
        self.element(owner, given, [whole.span, key.span])
    }

    /// The type of something that is indexed.
    pub(super) fn object(&mut self, object: &'a Expr) -> TypeId {
        let owner = self.value(object, TypeId::ANY);
        if self.uses.contains_key(&owner) {
            let indexable = self.store.table(Table::default());
            self.note_use(owner, indexable);
        }
        self.present(owner, object.span)
    }

    /// Reports a value that may be nil, and gives its type for when it is not.
    pub(super) fn present(&mut self, id: TypeId, span: Span) -> TypeId {
        if self.store.is_any(id) {
            return TypeId::ANY;
        }
        let present = self.store.without_nil(id);
        if present == id || present == TypeId::NEVER {
            return id;
        }
        self.report(span, format!("Value of type '{}' could be nil", self.store.show(id)));
        present
    }

    fn property(&mut self, owner: TypeId, name: Name, span: Span) -> TypeId {
        self.store.missed_in_open_table = false;
        let property = self.store.whole_property(owner, name);
        if property.is_some_and(|property| property.access == Access::WriteOnly) {
            let (key, owner) = (self.store.show_name(name), self.store.show(owner));
            self.report(span, format!("Property {key} of table '{owner}' is write-only"));
        }
        property.map(|property| property.value).unwrap_or_else(|| {
            if self.store.missed_in_open_table {
                self.defer(span, DeferredError::MissingKey { object: owner, name });
            } else {
                self.report_missing_key(owner, name, span);
            }
            TypeId::ANY
        })
    }

    /// The spans are those of the whole and of the key.
    pub(super) fn element(&mut self, owner: TypeId, key: TypeId, spans: [Span; 2]) -> TypeId {
        let members = self.store.members(owner);
        let mut values = Vec::new();
        for &member in &members {
            if !self.store.basic_types(member).intersects(BasicTypes::TABLE | BasicTypes::VECTOR) {
                self.report(spans[0], format!("Expected type table, got '{}' instead", self.store.show(member)));
            }
            let Some(indexer) = self.store.indexer(member) else {
                let is_record = matches!(self.store.get(owner), Type::Table(table)
                    if table.sealing == Sealing::Declared && !table.properties.is_empty());
                if is_record && self.store.basic_types(key) == BasicTypes::NUMBER {
                    self.report(spans[0], format!("Cannot add indexer to table '{}'", self.store.show(owner)));
                }
                return TypeId::ANY;
            };
            let Type::Table(table) = self.store.get(member) else {
                values.push(if self.store.fits(key, indexer.key) { indexer.value } else { TypeId::ANY });
                continue;
            };
            let may_name_property =
                !table.properties.is_empty() && self.store.basic_types(key).contains(BasicTypes::STRING);
            if may_name_property && !self.store.fits(key, indexer.key) {
                return TypeId::ANY;
            }
            if table.sealing == Sealing::Declared && members.len() == 1 {
                self.require(key, indexer.key, spans[1]);
            }
            values.push(indexer.value);
        }
        self.store.join_all(values)
    }
}
