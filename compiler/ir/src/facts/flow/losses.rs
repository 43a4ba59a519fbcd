//! The objects that go where the analysis cannot follow, with all that they hold or give.
//!
//! Only those can come back as unknown values. A function that is neither called nor lost gets no fast body and would
//! run at the speed of an interpreter, so whatever is in doubt counts as lost.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::sets::{Object, Set};
use super::store::{ContextId, Flags, Part, Store};
use super::value::{Flow, Flows};
use super::walk::Walker;

pub(super) struct Losses {
    tables: IndexSet<Object, FxBuildHasher>,
    functions: IndexSet<Object, FxBuildHasher>,
    seen: FxHashSet<Set>,
    /// It gets what is stored in unknown tables.
    pub strays: Object,
    /// It has the metamethods of all lost tables, and so serves as the metatable of unknown ones.
    pub metatable: Object,
    /// Code out of sight may get the value of any module.
    pub has_modules: bool,
}

impl Losses {
    pub fn new(store: &mut Store) -> Losses {
        let [strays, metatable] = [(); 2].map(|()| store.sets.new_object(None));
        let (tables, functions, seen) = Default::default();
        Losses { tables, functions, seen, strays, metatable, has_modules: false }
    }
}

impl Walker<'_> {
    pub fn lose(&mut self, flow: Flow) {
        if self.store.is_frozen {
            return;
        }
        if self.losses.seen.insert(flow.tables) {
            for &table in &*self.store.sets.members(flow.tables) {
                self.store.add_flags(table, Flags::LOST);
                self.losses.tables.insert(table);
            }
        }
        if self.losses.seen.insert(flow.functions) {
            self.losses.functions.extend(&*self.store.sets.members(flow.functions));
        }
    }

    /// As [`Walker::lose`], for a value that is likely to be called with anything if it is a function.
    pub fn escape(&mut self, flow: Flow) {
        self.lose(flow);
        self.call_unseen(flow, Some(self.opaque()));
    }

    /// Has its functions called with this for every argument, or else only reached.
    pub fn call_unseen(&mut self, flow: Flow, argument: Option<Flow>) {
        for &object in &*self.store.sets.members(flow.functions) {
            match (self.function_of(object), argument) {
                (Some(function), Some(argument)) => self.call_from_outside(ContextId(function.0), argument),
                (Some(function), None) => self.reach(ContextId(function.0)),
                (None, _) => _ = self.call_merger(object, &argument.map_or(Flows::PENDING, Flows::repeating)),
            }
        }
    }

    /// Makes the metamethods of these metatables ones that unknown tables may have.
    pub fn lose_metatables(&mut self, metatables: Flow) {
        self.lose(metatables);
        for name in self.names.metamethods() {
            let found = self.raw_field(metatables.known_tables(), name);
            self.store.add_to_part(self.losses.metatable, Part::Field(name), found.only_functions());
        }
    }

    pub fn follow_losses(&mut self) {
        let (globals, traits) = (self.survey.traits.globals, self.survey.traits);
        let has_modules = self.losses.has_modules || globals.loads_modules;
        for module in 0..if has_modules { self.modules.len() } else { 1 } {
            let value = self.require(module);
            self.lose(value);
        }
        let entry = self.context(self.main_context(0)).results;
        self.store.list(entry).all().for_each(|result| self.lose(result));
        if traits.has_environments || globals.are_open {
            for place in Vec::from_iter(self.globals.values().copied()) {
                let value = self.store.get(place);
                self.lose(value);
            }
        }
        let (mut tables, mut functions, mut metatables) = (0, 0, FxHashSet::default());
        loop {
            if let Some(&table) = self.losses.tables.get_index(tables) {
                tables += 1;
                let fields = self.store.fields(table).into_iter().map(Part::Field);
                for part in fields.chain([Part::Named, Part::Element, Part::Key]) {
                    let held = self.store.part(table, part);
                    self.lose(held);
                }
                let metatable = self.store.part(table, Part::Metatable);
                if metatables.insert(metatable.tables) {
                    self.lose_metatables(metatable);
                }
            } else if let Some(&object) = self.losses.functions.get_index(functions) {
                functions += 1;
                let flow = Flow { functions: self.store.sets.of(&[object]), ..Flow::default() };
                self.call_unseen(flow, Some(Flow::unsure()));
                let results = match self.function_of(object) {
                    Some(function) => self.context(ContextId(function.0)).results,
                    None => self.store.lists_of(object)[1],
                };
                self.store.list(results).all().for_each(|result| self.lose(result));
            } else {
                return;
            }
        }
    }
}
