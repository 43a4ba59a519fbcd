//! Declarations and assignments, which are checked against declared types and add to inferred ones.

use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, FunctionId, LocalId, Span};

use super::Checker;
use super::flow::{Path, constant_access};
use crate::messages::{counted, is_or_are};
use crate::model::{Access, BasicTypes, Indexer, Name, Pack, Property, Sealing, Tail, Type, TypeId};

/// Where an assignment puts its value.
#[derive(Clone, Copy)]
enum Place<'a> {
    /// One that takes only values of this type.
    Declared(TypeId),
    /// A property that is not read back as the type that it takes.
    Setter(TypeId),
    /// A local without an annotation, which has the type of its latest value.
    Variable,
    Global(&'a [u8]),
    /// In a table whose type is inferred.
    Property(TypeId, Name),
    Element {
        table: TypeId,
        key: TypeId,
    },
}

impl<'a> Checker<'a, '_> {
    pub(super) fn local(&mut self, locals: &[LocalId], values: &'a [Expr], span: Span) {
        let declared: Vec<_> = locals.iter().map(|&local| self.annotation_of(local)).collect();
        let wanted = Pack::of(declared.iter().map(|declared| declared.unwrap_or(TypeId::ANY)).collect::<Vec<_>>());
        let given = self.initial_values(values, &wanted, span);
        for (value, &declared) in values.iter().zip(&wanted.types) {
            if let ExprKind::Table(items) = &value.kind {
                self.check_named_keys(items, declared);
            }
        }
        for (position, &local) in locals.iter().enumerate() {
            self.locals[local.index()] = declared[position].unwrap_or(given.get_or_nil(position));
        }
    }

    pub(super) fn assign(&mut self, targets: &'a [Expr], values: &'a [Expr], span: Span) {
        let places: Vec<_> = targets.iter().map(|target| self.place(target)).collect();
        let wanted = Pack::of(places.iter().map(|place| place.wanted()).collect::<Vec<_>>());
        let mut given = self.checked_list(values, &wanted);
        if values.last().is_some_and(Expr::is_multi_valued) && given.tail == Tail::None {
            given.tail = Pack::ANY.tail;
        }
        for (position, (target, place)) in targets.iter().zip(places).enumerate() {
            let span = values.get(position).map_or(span, |value| value.span);
            self.put(target, place, given.get_or_nil(position), span);
        }
    }

    pub(super) fn compound_assign(&mut self, op: BinaryOp, target: &'a Expr, value: &'a Expr, span: Span) {
        let operands = [self.value(target, TypeId::ANY), self.value(value, TypeId::ANY)];
        let result = self.binary(op, operands, span);
        // Only a plain place is found again: that of `t[f(function() end)]` would check the function twice.
        if self.path(target).is_some() && !self.store.is_any(result) {
            let place = self.place(target);
            self.require(result, place.wanted(), span);
            self.put(target, place, result, span);
        }
    }

    pub(super) fn define_function(&mut self, target: &'a Expr, function: FunctionId) {
        let (place, own) = (self.place(target), self.declare_ahead(function));
        match place {
            Place::Global(name) if !self.globals.contains_key(name) => _ = self.globals.insert(name, own),
            _ => self.put(target, place, own, target.span),
        }
        self.function(function, place.wanted());
        self.require(own, place.wanted(), target.span);
    }

    /// Adds to what the elements of an inferred table are known to be.
    pub(super) fn add_element(&mut self, id: TypeId, key: TypeId, value: TypeId, span: Span) {
        let (Type::Table(table), value) = (self.store[id].clone(), self.store.without_nil(value)) else { return };
        let indexer = match table.indexer {
            _ if table.sealing == Sealing::Declared || value == TypeId::NEVER => return,
            Some(old) => Indexer::new(self.widened(old.key, key), self.widened_value(old.value, value, span)),
            None if table.properties.is_empty() || !self.store.basic_types(key).contains(BasicTypes::STRING) => {
                Indexer::new(key, value)
            }
            None => Indexer::new(key, TypeId::ANY),
        };
        self.filled_later.extend(table.indexer.is_none().then_some(id));
        drop(table);
        self.store.table_mut(id).into_iter().for_each(|table| table.indexer = Some(indexer));
    }

    fn initial_values(&mut self, values: &'a [Expr], wanted: &Pack, span: Span) -> Pack {
        let given = self.checked_list(values, wanted);
        let (count, needed) = (given.types.len(), wanted.types.len());
        if values.last().is_some_and(Expr::is_multi_valued) && given.tail == Tail::None && count < needed {
            let has = counted(count, "value");
            self.report(span, format!("Function only returns {has}, but {needed} {} required here", is_or_are(needed)));
            return Pack { tail: Pack::ANY.tail, ..given };
        }
        given
    }

    fn place(&mut self, target: &'a Expr) -> Place<'a> {
        if let Some((object, name)) = constant_access(target) {
            let (owner, name) = (self.object(object), self.store.name(name));
            return self.property_place(owner, name, target.span);
        }
        match &target.kind {
            ExprKind::Local(local) if self.chunk.locals[*local].annotation.is_some() => {
                Place::Declared(self.locals[local.index()])
            }
            ExprKind::Global(name) => Place::Global(name),
            ExprKind::Index { object, key } => {
                let (owner, given) = (self.object(object), self.value(key, TypeId::ANY));
                if let Some(table) = self.inferred_table(owner) {
                    return Place::Element { table, key: given };
                }
                if self.store.indexer(owner).is_some_and(|indexer| indexer.is_read_only) {
                    self.report(
                        target.span,
                        format!("The elements of table '{}' are read-only", self.store.show(owner)),
                    );
                }
                let element = self.element(owner, given, [target.span, key.span]);
                // Any element may be removed.
                Place::Declared(self.store.union([element, TypeId::NIL]))
            }
            _ => Place::Variable,
        }
    }

    fn property_place(&mut self, owner: TypeId, name: Name, span: Span) -> Place<'a> {
        let tables = self.store.own_tables(owner);
        let shapes =
            || tables.iter().filter_map(|&id| if let Type::Table(it) = &self.store[id] { Some(it) } else { None });
        let is_own = shapes().any(|table| table.properties.contains_key(&name));
        let is_open = shapes().any(|table| table.sealing == Sealing::Open);
        let is_table = shapes().count() == tables.len();
        let property = self.store.whole_property(owner, name);
        let found = property.and_then(Property::written);
        let is_map =
            self.store.indexer(owner).is_some_and(|it| it.key == TypeId::STRING && self.store.is_plain(it.value));
        let key = self.store.show_name(name);
        match (self.inferred_table(owner), found) {
            (_, None) if property.is_some() => {
                self.report(span, format!("Property {key} of table '{}' is read-only", self.store.show(owner)));
            }
            (None, Some(taken)) if property.is_some_and(|it| it.access != Access::ReadWrite) => {
                return Place::Setter(taken);
            }
            (Some(table), _) if is_own || !is_map && (is_open || found.is_some()) => {
                return Place::Property(table, name);
            }
            (_, Some(declared)) if is_own || !is_table => return Place::Declared(declared),
            (_, Some(element)) => return Place::Declared(self.store.union([element, TypeId::NIL])),
            _ if is_open || self.store.metamethod(owner, b"__newindex").is_some() => {}
            _ if is_table => {
                self.report(span, format!("Cannot add property '{key}' to table '{}'", self.store.show(owner)));
            }
            _ => self.report_missing_key(owner, name, span),
        }
        Place::Declared(TypeId::ANY)
    }

    /// The constructor that a value comes from, with or without a metatable.
    pub(super) fn inferred_table(&mut self, owner: TypeId) -> Option<TypeId> {
        let [table] = self.store.own_tables(owner)[..] else { return None };
        matches!(&self.store[table], Type::Table(shape) if shape.sealing != Sealing::Declared).then_some(table)
    }

    fn put(&mut self, target: &Expr, place: Place<'a>, value: TypeId, span: Span) {
        let known = match place {
            Place::Declared(declared) => Some(self.store.narrow_by_assignment(declared, value)),
            Place::Setter(_) => None,
            Place::Variable => Some(value),
            Place::Global(name) => {
                self.globals.insert(name, TypeId::ANY);
                None
            }
            Place::Property(table, name) => {
                self.set_property(table, name, value, span);
                Some(value).filter(|&value| value != TypeId::NIL)
            }
            Place::Element { table, key } => return self.add_element(table, key, value, span),
        };
        if let Some(path) = self.path(target) {
            let is_declared = matches!((&target.kind, place), (ExprKind::Local(local), Place::Declared(declared))
                if known == Some(declared) && path == Path::of(*local));
            self.flow.assign(path, known.filter(|_| !is_declared));
        }
    }

    fn set_property(&mut self, id: TypeId, name: Name, value: TypeId, span: Span) {
        let old = self.store.table_mut(id).and_then(|table| table.properties.get(&name)).map(|old| old.value);
        let new = match old {
            None if value == TypeId::NIL => TypeId::ANY,
            None => value,
            Some(old) => self.widened_value(old, value, span),
        };
        self.store.table_mut(id).into_iter().for_each(|table| _ = table.properties.insert(name, Property::new(new)));
    }

    /// A place that held numbers, strings or booleans is taken to be meant for them.
    fn widened_value(&mut self, old: TypeId, value: TypeId, span: Span) -> TypeId {
        if self.store.is_plain(old) && !self.store.overlaps(value, old) && value != TypeId::NIL {
            self.require(value, old, span);
            return old;
        }
        self.widened(old, value)
    }

    /// The type of an inferred place once it has held another value.
    fn widened(&mut self, old: TypeId, value: TypeId) -> TypeId {
        if self.store.fits(value, old) && old != TypeId::NEVER { old } else { TypeId::ANY }
    }
}

impl Place<'_> {
    fn wanted(self) -> TypeId {
        if let Place::Declared(declared) | Place::Setter(declared) = self { declared } else { TypeId::ANY }
    }
}
