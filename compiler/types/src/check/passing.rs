//! What happens to a table that is passed, returned or stored as a declared type, and so gains a second name.

use luauc_syntax::ast::{Expr, ExprKind};

use super::Checker;
use super::flow::Path;
use crate::model::{BasicTypes, Indexer, Property, Sealing, Table, Type, TypeId};

/// How far into the constructors within a table its use as a declared type reaches.
const MAX_GROWTH_DEPTH: u32 = 4;

impl Checker<'_, '_> {
    /// Gives an open table the indexer and the optional properties of a type that it is used as, since they may be
    /// filled in through that type.
    pub(super) fn grow_to_fit(&mut self, given: TypeId, wanted: TypeId, depth: u32) {
        let Some(id) = self.inferred_table(given).filter(|_| depth < MAX_GROWTH_DEPTH) else { return };
        let Type::Table(own) = self.store[id].clone() else { return };
        if own.sealing != Sealing::Open {
            return;
        }
        let mut shapes = self.store.members(wanted);
        shapes.retain(|&shape| self.store.basic_types(shape) == BasicTypes::TABLE && self.store.fits(given, shape));
        let Some(&shape) = shapes.first() else { return };
        // `table.insert` and `pairs` say nothing of an empty table, and their `any` would hide what is stored later.
        let says_nothing = |it: &Indexer| {
            own.properties.is_empty() && it.value == TypeId::ANY && (it.key == TypeId::NUMBER || it.is_read_only)
        };
        let offered = self.store.indexer(shape).filter(|it| !says_nothing(it));
        let indexer = own.indexer.or(offered.map(|it| Indexer::new(it.key, it.value)));
        let mut added = Vec::new();
        for part in self.store.parts(shape) {
            let Type::Table(table) = self.store[part].clone() else { continue };
            self.store.spend(table.properties.len());
            for (&name, property) in table.properties.iter().filter(|_| table.sealing == Sealing::Declared) {
                match own.properties.get(&name) {
                    Some(inner) => self.grow_to_fit(inner.value, property.value, depth + 1),
                    None if self.store.property(given, name).is_none() => {
                        added.push((name, Property::new(property.value)))
                    }
                    None => {}
                }
            }
        }
        drop(own);
        if let Some(table) = self.store.table_mut(id) {
            table.indexer = indexer;
            table.properties.extend(added);
        }
    }

    /// The type to hold against the wanted one. More may be known of a table in a variable than its own type says.
    pub(super) fn passed_as(&mut self, expr: &Expr, given: TypeId, wanted: TypeId) -> TypeId {
        let Type::Table(table) = self.store.get(given) else { return given };
        let Some(path) = self.path(expr).filter(|_| !self.store.basic_types(wanted).is_all()) else { return given };
        if !self.store.is_assignable(given, wanted) {
            let narrowed = self.with_narrowed_fields(&table, path);
            if self.store.is_assignable(narrowed, wanted) {
                return narrowed;
            }
        } else if table.sealing != Sealing::Declared
            && matches!(expr.kind, ExprKind::Local(_))
            // A list or map that is built up and then handed over is meant to have the type that it is handed over as.
            && !self.filled_later.contains(&given)
        {
            let fixed = self.as_if_declared(&table);
            if !self.store.is_assignable(fixed, wanted) && self.store.fits(fixed, wanted) {
                return fixed;
            }
        }
        given
    }

    /// A copy whose fields are as tests and assignments have left them.
    fn with_narrowed_fields(&mut self, table: &Table, path: Path) -> TypeId {
        let mut copy = self.counted_copy(table);
        for (&name, property) in &mut copy.properties {
            if let Some(known) = self.flow.known_field(path, name) {
                property.value = self.store.intern(Type::Link(known));
            }
        }
        self.store.table(copy)
    }

    /// A variable goes on using the numbers, strings, booleans and named types in its table as such. In this copy they
    /// are as fixed as an annotation would make them, and the rest stay inferred.
    fn as_if_declared(&mut self, table: &Table) -> TypeId {
        let mut copy = Table { sealing: Sealing::Declared, ..self.counted_copy(table) };
        let elements = copy.indexer.iter_mut().flat_map(|indexer| [&mut indexer.key, &mut indexer.value]);
        for value in copy.properties.values_mut().map(|property| &mut property.value).chain(elements) {
            if !self.store.is_plain(*value) && !matches!(self.store[*value], Type::Applied(..)) {
                *value = self.store.intern(Type::Link(*value));
            }
        }
        self.store.table(copy)
    }

    /// It is empty once the budget is spent, which also silences the statement's errors.
    fn counted_copy(&mut self, table: &Table) -> Table {
        if self.store.spend(table.properties.len()) { table.clone() } else { Table::default() }
    }
}
