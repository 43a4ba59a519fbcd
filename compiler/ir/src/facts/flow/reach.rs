//! Which functions the program is seen to call, or to hand to code that may. The others get no fast body.
//!
//! A function that is missed runs at the speed of an interpreter, so whatever the analysis loses sight of counts as called.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Callee, Flow, GroupId, POSITIONS, Part};
use super::walk::Walker;
use crate::code::FunctionId;

#[derive(Clone, Copy)]
pub(super) enum Use {
    Calls(Flow),
    /// It goes where the analysis cannot follow, and so does all that it holds or gives.
    Loses(Flow),
}

/// What the last walk has seen.
#[derive(Default)]
pub(super) struct Uses {
    by_function: FxHashMap<FunctionId, Vec<Use>>,
    /// Each table with a value that is assigned to one of its fields.
    fields: Vec<(Flow, Flow)>,
    /// The main functions of the modules that a plain call of `require` names.
    pub required: FxHashSet<FunctionId>,
    pub computes_paths: bool,
}

impl Walker<'_> {
    pub(super) fn note_use(&mut self, each: Use) {
        let (Use::Calls(flow) | Use::Loses(flow)) = each;
        if self.guesses.is_some() && flow.group.is_some() {
            self.uses.by_function.entry(self.function).or_default().push(each);
        }
    }

    pub(super) fn note_field(&mut self, table: Flow, value: Flow) {
        if table.is_opaque || table.group.is_none() {
            self.note_use(Use::Loses(value));
        } else if self.guesses.is_some() && value.group.is_some() {
            self.uses.fields.push((table, value));
        }
    }

    pub(super) fn unreached_functions(&mut self) -> FxHashSet<FunctionId> {
        let (traits, ids) = (self.survey.traits, (0..self.survey.function_count).map(FunctionId));
        // Code that is loaded at run time, or that has a table of the globals, may call anything.
        if traits.has_environments || traits.globals.are_open || traits.globals.loads_modules {
            return FxHashSet::default();
        }
        let mut members: FxHashMap<Option<GroupId>, Vec<Flow>> = FxHashMap::default();
        for places in &self.functions {
            members.entry(self.store.group_of(places.value)).or_default().push(places.value);
        }
        let mut fields: FxHashMap<Option<GroupId>, Vec<Flow>> = FxHashMap::default();
        for &(table, value) in &self.uses.fields {
            fields.entry(self.store.group_of(table)).or_default().push(value);
        }

        let (mut unreached, mut lost): (FxHashSet<_>, _) = (ids.collect(), FxHashSet::default());
        let mains = self.survey.modules.iter().map(|module| module.numbers[&luauc_syntax::ast::FunctionId::MAIN]);
        let mut pending = Vec::new();
        for main in mains {
            let places = &self.functions[main.index()];
            let is_followed = self.uses.required.contains(&main) && !self.uses.computes_paths;
            pending.push(if is_followed { Use::Calls(places.value) } else { Use::Loses(places.value) });
        }
        while let Some(each) = pending.pop() {
            match each {
                Use::Calls(Flow { callee: Callee::None, .. }) => {}
                Use::Calls(Flow { callee: Callee::One(function), .. }) => {
                    if unreached.remove(&function) {
                        pending.extend(self.uses.by_function.remove(&function).into_iter().flatten());
                    }
                }
                Use::Calls(any) => {
                    pending.extend(members.remove(&self.store.group_of(any)).into_iter().flatten().map(Use::Calls));
                }
                Use::Loses(flow) => {
                    pending.push(Use::Calls(flow));
                    let group = self.store.group_of(flow);
                    if group.is_some() && lost.insert(group) {
                        let parts = [Part::Element, Part::Key, Part::Metatable]
                            .into_iter()
                            .chain((0..POSITIONS).map(Part::Result));
                        pending.extend(parts.map(|part| Use::Loses(self.store.part(flow, part))));
                        pending.extend(fields.remove(&group).into_iter().flatten().map(Use::Loses));
                    }
                }
            }
        }
        unreached
    }
}
