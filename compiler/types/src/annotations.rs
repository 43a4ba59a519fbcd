//! What a program's annotations claim, for the optimiser. Nothing is inferred, so `typeof` claims nothing.

use luauc_syntax::ast;
use rustc_hash::FxHashMap;

use crate::Module;
use crate::model::{BasicTypes, Pack, Store, TypeId};
use crate::program::in_order;
use crate::resolve::{Interface, resolve};

/// A type that is written in the program, or a part of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Declared(TypeId);

pub struct Annotations {
    store: Store,
    /// For each module, those of locals and casts, by where each starts.
    written: Vec<FxHashMap<u32, TypeId>>,
    /// For each module, the results of each function.
    results: Vec<Vec<Option<Pack>>>,
}

impl Annotations {
    pub fn resolve(modules: &[Module]) -> Annotations {
        let mut store = Store::new();
        let (mut written, mut results) = (vec![FxHashMap::default(); modules.len()], vec![Vec::new(); modules.len()]);
        in_order(modules, |index, imports| {
            let resolved = resolve(&mut store, modules[index].chunk, &imports);
            written[index] = resolved.written;
            results[index] = resolved.functions.into_iter().map(|header| header.results).collect();
            Interface { value: TypeId::ANY, aliases: resolved.exports, is_complete: true }
        });
        Annotations { store, written, results }
    }

    /// The annotation of a local or a cast.
    pub fn written(&self, module: usize, annotation: &ast::Type) -> Option<Declared> {
        self.written[module].get(&annotation.span.start).copied().map(Declared)
    }

    pub fn result(&self, module: usize, function: ast::FunctionId, position: usize) -> Option<Declared> {
        self.results[module][function.index()].as_ref()?.types.get(position).copied().map(Declared)
    }

    pub fn basic_types(&mut self, Declared(id): Declared) -> BasicTypes {
        self.store.refill();
        self.store.basic_types(id)
    }

    /// Of a table that may be optional.
    pub fn field(&mut self, Declared(table): Declared, name: &[u8]) -> Option<Declared> {
        self.store.refill();
        let (table, name) = (self.store.without_nil(table), self.store.name(name));
        self.store.property(table, name).map(Declared)
    }

    /// The key and the value of an indexer, in a table that may be optional.
    pub fn entry(&mut self, Declared(table): Declared) -> Option<[Declared; 2]> {
        self.store.refill();
        let table = self.store.without_nil(table);
        let &[table] = &self.store.members(table)[..] else { return None };
        self.store.indexer(table).map(|indexer| [indexer.key, indexer.value].map(Declared))
    }
}
