//! Table constructors: inferring their types, or checking them field by field against a wanted one.

use luauc_syntax::ast::{Expr, ExprKind, Span, TableItem};

use super::Checker;
use crate::model::{BasicTypes, Constant, Indexer, Name, Pack, Property, Sealing, Table, Type, TypeId};

enum Key<'a> {
    Position,
    Name(Name),
    Computed(&'a Expr),
}

impl<'a> Checker<'a, '_> {
    pub(super) fn constructor(&mut self, items: &'a [TableItem], hint: TypeId) -> TypeId {
        let shape = self.shape_for(items, hint);
        let element_hint = shape.and_then(|shape| self.store.indexer(shape)).map_or(TypeId::ANY, |it| it.value);
        let mut table = Table { sealing: Sealing::Open, ..Table::default() };
        let (mut keys, mut elements) = (Vec::new(), Vec::new());
        for item in items {
            self.store.refill();
            let (key, value) = self.split(item);
            match key {
                Key::Name(name) => {
                    let hint = shape.and_then(|shape| self.store.property(shape, name)).unwrap_or(TypeId::ANY);
                    table.properties.insert(name, Property::new(self.value(value, hint)));
                    continue;
                }
                Key::Position => keys.push(TypeId::NUMBER),
                Key::Computed(key) => keys.push(self.value(key, TypeId::ANY)),
            }
            elements.push(self.value(value, element_hint));
        }
        if !keys.is_empty() {
            elements.retain(|&element| element != TypeId::NIL);
            let value = if elements.is_empty() { TypeId::ANY } else { self.join_values(elements) };
            table.indexer = Some(Indexer::new(self.join_values(keys), value));
        }
        let id = self.store.table(table);
        self.current.tables.push(id);
        id
    }

    /// None, with nothing done, if the wanted type does not settle which shape is meant.
    pub(super) fn check_constructor(&mut self, items: &'a [TableItem], wanted: TypeId, span: Span) -> Option<TypeId> {
        let shape = self.shape_for(items, wanted)?;
        let mut tables = Vec::new();
        for part in self.store.parts(shape) {
            match &self.store[part] {
                Type::Table(table) if table.sealing == Sealing::Declared => tables.push(table.clone()),
                _ => return None,
            }
        }
        let (indexer, mut given) = (self.store.indexer(shape), Table::default());
        if indexer.is_none() && tables.iter().all(|table| table.properties.is_empty()) {
            return None;
        }
        for item in items {
            self.store.refill();
            match (self.split(item), indexer) {
                ((Key::Name(name), value), _) => {
                    let wanted = match self.store.property(shape, name) {
                        Some(own) if tables.iter().any(|table| table.properties.contains_key(&name)) => own,
                        Some(element) => self.store.union([element, TypeId::NIL]),
                        None => TypeId::ANY,
                    };
                    given.properties.insert(name, Property::new(self.check(value, wanted)));
                }
                ((Key::Position, value), Some(indexer)) => self.check_element(value, indexer),
                ((Key::Computed(key), value), Some(indexer)) => {
                    self.check(key, if tables.len() == 1 { indexer.key } else { TypeId::ANY });
                    self.check(value, if tables.len() == 1 { indexer.value } else { TypeId::ANY });
                }
                ((key, value), None) => {
                    if let Key::Computed(key) = key {
                        self.value(key, TypeId::ANY);
                        given.indexer = Some(Indexer::ANY);
                    }
                    self.value(value, TypeId::ANY);
                }
            }
        }
        let mut missing = Vec::new();
        for (&name, property) in tables.iter().flat_map(|table| &table.properties).filter(|_| given.indexer.is_none()) {
            if self.store.spend(1) && !given.properties.contains_key(&name) && !self.store.may_be_nil(property.value) {
                missing.push(name);
            }
        }
        if !missing.is_empty() {
            let given = self.store.table(given);
            self.report_missing_fields(given, shape, &missing, span);
        }
        Some(shape)
    }

    /// Reports named fields that the indexer of a local's type does not allow. Elsewhere they pass as extra properties.
    pub(super) fn check_named_keys(&mut self, items: &'a [TableItem], declared: TypeId) {
        let Type::Table(table) = self.store.get(declared) else { return };
        let Some(indexer) = table.indexer.filter(|_| table.sealing == Sealing::Declared) else { return };
        for item in items {
            if let (Key::Name(name), value) = self.split(item)
                && !table.properties.contains_key(&name)
            {
                let key = self.store.intern(Type::Singleton(Constant::String(name)));
                self.require(key, indexer.key, value.span);
            }
        }
    }

    /// Joins the alternatives of one expression, where an empty constructor stands for a value like the others.
    pub(super) fn join_values(&mut self, mut types: Vec<TypeId>) -> TypeId {
        let is_empty = |id: &TypeId| matches!(&self.store[*id], Type::Table(table) if table.properties.is_empty() && table.indexer.is_none());
        if types.iter().any(is_empty) && types.len() > 1 {
            return TypeId::ANY;
        }
        types.dedup();
        types.into_iter().fold(TypeId::NEVER, |joined, next| {
            self.store.refill();
            self.store.join(joined, next)
        })
    }

    fn check_element(&mut self, value: &'a Expr, indexer: Indexer) {
        if !self.store.overlaps(TypeId::NUMBER, indexer.key) {
            let message = "Unexpected array-like table item: the indexer key type of this table is not `number`.";
            self.report(value.span, message.into());
        }
        self.checked_list(std::slice::from_ref(value), &Pack::of([indexer.value]));
    }

    fn split(&mut self, item: &'a TableItem) -> (Key<'a>, &'a Expr) {
        match item {
            TableItem::Positional(value) => (Key::Position, value),
            TableItem::Named { name, value } => (Key::Name(self.store.name(&name.text)), value),
            TableItem::Keyed { key: Expr { kind: ExprKind::String(text), .. }, value } => {
                (Key::Name(self.store.name(text)), value)
            }
            TableItem::Keyed { key, value } => (Key::Computed(key), value),
        }
    }

    /// The one member of a type that the constructor can be, judging by the literals in its fields.
    fn shape_for(&mut self, items: &'a [TableItem], expected: TypeId) -> Option<TypeId> {
        let mut shapes = self.store.members(expected);
        shapes.retain(|&member| self.store.basic_types(member).contains(BasicTypes::TABLE));
        for item in items {
            if shapes.len() < 2 || !self.store.spend(shapes.len()) {
                break;
            }
            if let (Key::Name(name), value) = self.split(item)
                && matches!(value.kind, ExprKind::String(_) | ExprKind::Boolean(_))
            {
                let tag = self.value(value, TypeId::ANY);
                shapes.retain(|&shape| match self.store.property(shape, name) {
                    Some(own) => self.store.fits(tag, own),
                    None => self.store.indexer(shape).is_none(),
                });
            }
        }
        match shapes[..] {
            [only] if self.store.basic_types(only) == BasicTypes::TABLE => Some(only),
            _ => None,
        }
    }
}
