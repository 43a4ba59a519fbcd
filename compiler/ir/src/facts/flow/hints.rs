//! The last walks, which turn what flows out of each expression into a hint.

use luauc_syntax::ast::{Expr, ExprKind, LocalId};
use rustc_hash::FxHashMap;

use super::names::constant_key;
use super::sets::Set;
use super::store::{ContextId, Part};
use super::value::Flow;
use super::walk::Walker;
use super::{Access, AccessId, Guesses, Hint, Numbers};
use crate::code::FunctionId;
use crate::kinds::{Metamethods, ValueKinds};

/// How many tables are followed through `__index` or `__newindex`, in search of a function.
const MAX_CHAIN: usize = 4;

/// What has been seen so far, in all contexts.
#[derive(Default)]
pub(super) struct Recorder {
    guesses: Guesses,
    /// The kinds of each local, and whether it may be absent.
    locals: FxHashMap<(usize, LocalId), (ValueKinds, bool)>,
    /// For each function, whether it always gives one result.
    are_single: Vec<bool>,
    /// By the tables of a value, and whether it may be others.
    metamethods: FxHashMap<(Set, bool), Metamethods>,
}

impl Hint {
    /// One that serves two contexts. In one where nothing flows, the expression never runs.
    fn join(self, other: Hint) -> Hint {
        let [first, second] = [self, other].map(|hint| hint.kinds.is_empty() && hint.is_sure);
        if first || second {
            let kept = if first { other } else { self };
            return Hint { access: self.access, metamethod: self.metamethod, ..kept };
        }
        let all = [self.function, self.rival, other.function, other.rival].into_iter().flatten();
        let mut functions: Vec<FunctionId> = all.collect();
        functions.sort_unstable();
        functions.dedup();
        let is_any = |hint: Hint| hint.function.is_none() && hint.kinds.contains(ValueKinds::FUNCTION);
        functions.retain({
            let is_few = functions.len() <= 2 && !is_any(self) && !is_any(other);
            move |_| is_few
        });
        Hint {
            kinds: self.kinds | other.kinds,
            metamethods: self.metamethods | other.metamethods,
            may_be_guarded: self.may_be_guarded || other.may_be_guarded,
            function: functions.first().copied(),
            rival: functions.get(1).copied(),
            is_sure: self.is_sure && other.is_sure && functions.len() < 2,
            gives_one_result: self.gives_one_result && other.gives_one_result,
            builtin: self.builtin.filter(|_| self.builtin == other.builtin),
            numbers: if other.numbers == Numbers::Others { other.numbers } else { self.numbers },
            ..self
        }
    }
}

impl<'a> Walker<'a> {
    pub fn record(mut self) -> Guesses {
        self.store.is_frozen = true;
        let reached = (0..).map(ContextId).zip(&self.contexts.all).filter(|(_, context)| context.is_reached);
        let reached: Vec<_> = reached.map(|(id, context)| (id, context.function, context.results)).collect();
        let count = self.contexts.definitions.len();
        let (mut are_single, mut firsts) = (vec![true; count], vec![(ValueKinds::empty(), false); count]);
        for &(_, function, results) in &reached {
            let (results, (kinds, is_doubtful)) = (self.store.list(results), &mut firsts[function.index()]);
            are_single[function.index()] &= results.is_single();
            *kinds |= results.at(0).kinds;
            *is_doubtful |= results.at(0).may_be_absent;
        }
        self.recorder = Some(Recorder { are_single, ..Recorder::default() });
        reached.iter().for_each(|&(id, ..)| self.walk(id));

        let Recorder { mut guesses, locals, .. } = self.recorder.take().unwrap_or_default();
        for ((module, local), (kinds, may_be_absent)) in locals {
            let usage = self.survey.modules[module].usage[local.index()];
            let is_present = !may_be_absent || (usage.is_computed_with && !usage.is_tested);
            if is_present && matches!(kinds, ValueKinds::NUMBER | ValueKinds::VECTOR) {
                guesses.locals.insert((module, local), kinds);
            }
        }
        for (function, (first, is_reached)) in
            (0..).map(FunctionId).zip(firsts.into_iter().zip(self.reached_functions()))
        {
            guesses.give_numbers.extend((first == (ValueKinds::NUMBER, false)).then_some(function));
            guesses.unreached.extend((!is_reached).then_some(function));
        }
        guesses
    }

    fn guesses(&mut self) -> &mut Guesses {
        &mut self.recorder.as_mut().expect("hints are made only in the last walks").guesses
    }

    fn metamethods(&mut self, flow: Flow) -> Metamethods {
        let key = (flow.tables, flow.may_be_unknown_table());
        if let Some(&known) = self.recorder.as_ref().and_then(|recorder| recorder.metamethods.get(&key)) {
            return known;
        }
        let mut found = Metamethods::empty();
        for name in self.names.metamethods() {
            let (bit, mut holder) = (Metamethods::named(self.names.text(name)), flow);
            for _ in 0..MAX_CHAIN {
                let handler = self.metamethod(holder, name);
                let forwards = bit == Metamethods::NEWINDEX && handler.kinds.contains(ValueKinds::TABLE);
                found.set(bit, found.contains(bit) || forwards || !handler.only_functions().kinds.is_empty());
                holder = handler.known_tables();
            }
        }
        self.recorder.as_mut().map(|recorder| recorder.metamethods.insert(key, found));
        found
    }

    fn hint(&mut self, flow: Flow) -> Hint {
        let is_object = flow.kinds.is_empty() || flow.kinds.intersects(ValueKinds::TABLE | ValueKinds::OTHER);
        let mut metamethods = if is_object { self.metamethods(flow) } else { Metamethods::empty() };
        // What comes from out of sight comes from the host, whose objects compute their fields.
        if flow.is_unsure && flow.kinds.is_empty() && self.survey.traits.globals.has_host_modules {
            metamethods |= Metamethods::INDEX;
        }
        // If this runs at all, the analysis has missed where its value comes from.
        if flow == Flow::default() {
            metamethods |= self.tables.metamethods & (Metamethods::INDEX | Metamethods::NEWINDEX);
        }
        let is_other = flow.is_opaque || !flow.natives.is_empty() || metamethods.contains(Metamethods::CALL);
        let members = self.store.sets.members(flow.functions);
        let functions: Option<Vec<FunctionId>> = members.iter().map(|&object| self.function_of(object)).collect();
        let are_single = &self.recorder.as_ref().expect("hints are made only in the last walks").are_single;
        let is_single = |all: &Vec<FunctionId>| !all.is_empty() && all.iter().all(|each| are_single[each.index()]);
        let gives_one_result = !is_other && !flow.is_unsure && functions.as_ref().is_some_and(is_single);
        let few = functions.filter(|all| all.len() <= 2 && !flow.is_opaque).unwrap_or_default();
        let is_only_library = flow.functions.is_empty() && flow.natives.is_empty() && flow.tables.is_empty();
        Hint {
            kinds: flow.kinds,
            builtin: flow.builtin().filter(|_| is_only_library && !flow.is_unsure),
            metamethods,
            may_be_guarded: metamethods.contains(Metamethods::NEWINDEX),
            function: few.first().copied(),
            rival: few.get(1).copied(),
            is_sure: !is_other && !flow.is_unsure && few.len() < 2,
            gives_one_result,
            numbers: if flow.has_fractions { Numbers::Others } else { Numbers::Unknown },
            ..Hint::NONE
        }
    }

    fn member_hint(&mut self, object: &'a Expr, name: &'a [u8], flow: Flow) -> Hint {
        let hint = self.hint(flow);
        match self.sibling_method(object, name).filter(|_| !flow.functions.is_empty()) {
            Some(function) if hint.function.is_none() => Hint { function: Some(function), is_sure: false, ..hint },
            _ => hint,
        }
    }

    pub fn note(&mut self, expr: &'a Expr, flow: Flow) {
        if self.recorder.is_some() {
            let hint = match constant_key(expr) {
                Some((object, name)) => self.member_hint(object, name, flow),
                None => self.hint(flow),
            };
            let hint = Hint { builtin: self.builtin(expr).or(hint.builtin), ..hint };
            self.guesses().values.entry(expr).and_modify(|known| *known = known.join(hint)).or_insert(hint);
        }
    }

    pub fn note_method(&mut self, call: &'a Expr, object: &'a Expr, name: &'a [u8], [receiver, method]: [Flow; 2]) {
        if self.recorder.is_some() {
            let hint = self.member_hint(object, name, method);
            self.guesses().methods.entry(call).and_modify(|known| *known = known.join(hint)).or_insert(hint);
            self.note_access(object, receiver, name);
        }
    }

    /// Comes after the operator's first operand has been noted.
    pub fn note_operator(&mut self, first: &'a Expr, handler: Flow) {
        if let Some(function) = self.only_function(handler).filter(|_| self.recorder.is_some())
            && let Some(hint) = self.guesses().values.get_mut(&std::ptr::from_ref(first))
        {
            hint.metamethod.get_or_insert(function);
        }
    }

    pub fn note_local(&mut self, local: LocalId) {
        if self.recorder.is_some() {
            let narrowed = std::mem::take(&mut self.at.narrowed);
            let flow = self.local(local);
            self.at.narrowed = narrowed;
            let known = self.recorder.as_mut().map(|all| all.locals.entry((self.at.module, local)).or_default());
            known.into_iter().for_each(|known| *known = (known.0 | flow.kinds, known.1 || flow.may_be_absent));
        }
    }

    /// Comes after the table whose field is read or assigned has been noted.
    pub fn note_access(&mut self, object: &'a Expr, flow: Flow, name: &'a [u8]) {
        if self.recorder.is_none() {
            return;
        }
        let (field, is_unknown) = (self.names.intern(name), flow.may_be_unknown_table());
        let mut seen = Access { has_others: is_unknown, may_inherit: is_unknown, ..Access::default() };
        for table in self.tables_of(flow) {
            let origin = self.store.sets.origin(table).map(|origin| self.tables.origins[origin.0 as usize]);
            let is_open = self.store.part(table, Part::Key) != Flow::default() || self.has_unseen_entries(table);
            let field_count = (!is_open).then(|| self.store.fields(table).len());
            match origin.filter(|origin| matches!(origin.kind, ExprKind::Table(_))) {
                Some(constructor) => seen.records.push((constructor, field_count)),
                None => seen.has_others = true,
            }
            seen.may_be_nil |= self.store.part(table, Part::Field(field)).may_be_absent;
            seen.may_inherit |= self.store.part(table, Part::Metatable) != Flow::default();
        }
        let Guesses { values, accesses, .. } = self.guesses();
        let Some(hint) = values.get_mut(&std::ptr::from_ref(object)) else { return };
        let AccessId(index) = *hint.access.get_or_insert_with(|| {
            accesses.push(Access { name: name.into(), ..Access::default() });
            AccessId(accesses.len() as u32 - 1)
        });
        accesses[index as usize].add(seen);
    }
}

impl Access {
    fn add(&mut self, other: Access) {
        const MAX_RECORDS: usize = 64;
        for record in other.records {
            if !self.records.contains(&record) {
                self.has_others |= self.records.len() == MAX_RECORDS;
                self.records.extend((self.records.len() < MAX_RECORDS).then_some(record));
            }
        }
        self.has_others |= other.has_others;
        self.may_be_nil |= other.may_be_nil;
        self.may_inherit |= other.may_inherit;
    }
}
