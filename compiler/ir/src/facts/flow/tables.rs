//! The flow analysis of tables: making them, reading and storing keys, and finding metamethods.

use indexmap::IndexMap;
use luauc_syntax::ast::{Expr, ExprKind, TableItem};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::sets::{Object, Origin};
use super::store::{ContextId, Flags, Name, Part, Place};
use super::value::{Flow, Flows};
use super::walk::Walker;
use crate::kinds::{Metamethods, ValueKinds};

/// How many tables are followed through `__index` or `__newindex`.
const MAX_CHAIN: usize = 12;

#[derive(Clone, Copy)]
pub(super) enum Key {
    Name(Name),
    Computed(Flow),
}

impl Key {
    fn flow(self) -> Flow {
        if let Key::Computed(flow) = self { flow } else { Flow::of(ValueKinds::STRING) }
    }
}

/// The fields of one name, in all tables.
#[derive(Default)]
struct Namesakes {
    tables: Vec<Object>,
    /// It is made only when needed, since to join many tables merges them.
    joined: Option<Place>,
}

#[derive(Default)]
pub(super) struct Tables<'a> {
    /// The expression of each [`Origin`].
    pub origins: IndexMap<*const Expr, &'a Expr, FxBuildHasher>,
    by_site: FxHashMap<(ContextId, Origin, bool), Object>,
    /// The objects that stand for a single table.
    singles: FxHashSet<Object>,
    /// The fields to which each constructor gives a value.
    given: FxHashSet<(Origin, Name)>,
    by_name: FxHashMap<Name, Namesakes>,
    /// The metamethods that are functions in some table.
    pub metamethods: Metamethods,
    /// Those of the standard library, by name.
    pub libraries: IndexMap<&'a [u8], Object, FxBuildHasher>,
}

impl<'a> Walker<'a> {
    pub fn new_table(&mut self, at: &'a Expr) -> Flow {
        let object = self.new_object(at, false);
        self.store.table(object, ValueKinds::TABLE)
    }

    /// An expression may make a second object, which goes with its first.
    pub fn new_object(&mut self, at: &'a Expr, is_second: bool) -> Object {
        let origin = Origin(self.tables.origins.insert_full(at, at).0 as u32);
        if let Some(&known) = self.tables.by_site.get(&(self.at.context, origin, is_second)) {
            return known;
        }
        let object = self.store.sets.new_object((!is_second).then_some(origin));
        self.tables.by_site.insert((self.at.context, origin, is_second), object);
        self.tables.singles.extend(self.at.runs_once.then_some(object));
        if let ExprKind::Table(items) = &at.kind {
            let names = items.iter().filter_map(field_name);
            self.tables.given.extend(names.map(|name| (origin, self.names.intern(name))));
        }
        object
    }

    pub fn tables_of(&mut self, flow: Flow) -> Vec<Object> {
        self.store.sets.current(self.store.sets.members(flow.tables).iter().copied())
    }

    /// All that is stored under a name, in any table.
    fn any_field(&mut self, name: Name) -> Flow {
        let namesakes = self.tables.by_name.entry(name).or_default();
        let place = namesakes.joined.unwrap_or_else(|| *namesakes.joined.insert(self.store.new_place()));
        for table in std::mem::take(&mut namesakes.tables) {
            let stored = self.store.part(table, Part::Field(name));
            self.store.add(place, stored);
        }
        self.store.get(place)
    }

    fn own_field(&mut self, table: Object, name: Name) -> Flow {
        let (flags, mut flow) = (self.store.flags(table), self.store.part(table, Part::Field(name)));
        flow.is_unsure |= flags.contains(Flags::FOREIGN);
        if flags.contains(Flags::LOST) {
            let stray = self.store.part(self.losses.strays, Part::Field(name));
            flow = self.store.join(flow, stray);
            flow.is_unsure |= !self.names.is_assigned(name) && !self.names.is_metamethod(name);
        }
        if flags.contains(Flags::HAS_NAMES) {
            let mut named = self.store.part(table, Part::Named);
            // Most such fields are copies of ones that the program assigns by name.
            if self.names.is_assigned(name) {
                let same = self.any_field(name);
                named = Flow {
                    kinds: named.kinds & same.kinds,
                    has_fractions: named.has_fractions && same.has_fractions,
                    natives: named.natives & same.natives,
                    is_opaque: named.is_opaque && same.is_opaque,
                    is_unsure: named.is_unsure && same.is_unsure,
                    tables: self.store.sets.intersection(same.tables, named.tables),
                    functions: self.store.sets.intersection(same.functions, named.functions),
                    ..named
                };
                if self.store.part(table, Part::Named).may_be_unknown(ValueKinds::ANY) {
                    named = same;
                }
            } else if self.names.is_metamethod(name) {
                return flow;
            }
            let defined = self.store.part(table, Part::Defined);
            flow = self.store.join_all([flow, named, defined]);
        }
        flow
    }

    /// The values under any name, other than inherited ones.
    fn own_names(&mut self, table: Object) -> Flow {
        let parts = self.store.fields(table).into_iter().map(Part::Field).chain([Part::Named]);
        let flows: Vec<Flow> = parts.map(|part| self.store.part(table, part)).collect();
        self.store.join_all(flows)
    }

    fn own_entry(&mut self, table: Object, key: Key) -> Flow {
        let key = match key {
            Key::Name(name) => return self.own_field(table, name),
            Key::Computed(key) => key,
        };
        let is_name = key.kinds - ValueKinds::NIL == ValueKinds::STRING && !key.is_unsure;
        let elements = if is_name { Flow::default() } else { self.store.part(table, Part::Element) };
        let names = if key.may_be_name() { self.own_names(table) } else { Flow::default() };
        let flow = self.store.join(elements, names);
        Flow { is_unsure: flow.is_unsure || self.has_unseen_entries(table), ..flow }
    }

    /// Whether code out of sight may have stored to it.
    pub fn has_unseen_entries(&mut self, table: Object) -> bool {
        let (flags, strays) = (self.store.flags(table), self.losses.strays);
        flags.contains(Flags::FOREIGN)
            || flags.contains(Flags::LOST)
                && (self.store.part(strays, Part::Key) != Flow::default() || !self.store.fields(strays).is_empty())
    }

    fn unknown_entry(&mut self, object: Flow, key: Key) -> Flow {
        match key {
            _ if !object.may_be_unknown_table() => Flow::default(),
            Key::Name(name) if self.names.is_assigned(name) => self.any_field(name),
            Key::Computed(_) if object.is_opaque => self.opaque(),
            _ => Flow::unsure(),
        }
    }

    pub fn raw_entry(&mut self, object: Flow, key: Key) -> Flow {
        let mut flows: Vec<Flow> = self.tables_of(object).into_iter().map(|table| self.own_entry(table, key)).collect();
        flows.push(self.unknown_entry(object, key));
        self.store.join_all(flows).or_absent()
    }

    pub fn raw_field(&mut self, object: Flow, name: Name) -> Flow {
        self.raw_entry(object, Key::Name(name))
    }

    pub fn element(&mut self, object: Flow) -> Flow {
        self.raw_entry(object, Key::Computed(Flow::of(ValueKinds::NUMBER)))
    }

    /// The keys and the values of a traversal.
    pub fn entries(&mut self, object: Flow) -> [Flow; 2] {
        let mut key = self.store.parts(object.tables, Part::Key);
        for table in self.tables_of(object) {
            key.kinds.set(ValueKinds::STRING, key.may_be_name() || !self.store.fields(table).is_empty());
            key.is_unsure |= self.has_unseen_entries(table);
        }
        let any_key = Key::Computed(Flow::of(ValueKinds::ANY));
        let unknown = self.unknown_entry(object, any_key);
        [self.store.join(key, unknown).without_nil(), self.raw_entry(object, any_key).without_nil()]
    }

    /// The field of this name in the metatables that a value may have.
    pub fn metamethod(&mut self, object: Flow, name: Name) -> Flow {
        let metatables = self.store.parts(object.tables, Part::Metatable);
        let known = self.raw_field(metatables.known_tables(), name);
        if !object.may_be_unknown_table() && !metatables.may_be_unknown_table() {
            return known;
        }
        let lost = self.store.part(self.losses.metatable, Part::Field(name));
        // An unknown metatable may have any table as its `__index`.
        let flow = self.store.join(known, lost);
        Flow { is_unsure: flow.is_unsure || metatables.may_be_unknown_table(), ..flow }
    }

    /// Calls the metamethod of this name that any of the operands has.
    pub fn call_metamethod(&mut self, name: Name, operands: &[Flow], at: Option<&'a Expr>) -> Flow {
        let found: Vec<Flow> = operands.iter().map(|&operand| self.metamethod(operand, name)).collect();
        let functions = self.store.join_all(found).only_functions();
        self.call(functions, &Flows::of(operands), at).at(0)
    }

    /// Whether a table that is looked at for a name has it for sure, so that what it inherits does not count.
    fn hides_inherited(&mut self, table: Object, name: Name, own: Flow) -> bool {
        let is_given = self.store.sets.origin(table).is_some_and(|origin| self.tables.given.contains(&(origin, name)));
        is_given && !own.may_be_absent || self.tables.singles.contains(&table) && !own.functions.is_empty()
    }

    /// Given the expression of the read, a small `__index` function gets a context for it alone.
    pub fn index(&mut self, object: Flow, key: Key, at: Option<&'a Expr>) -> Flow {
        let (mut found, mut holders, mut seen) = (Flow::default(), object.only_tables(), Vec::new());
        for _ in 0..MAX_CHAIN {
            let (unknown, mut heirs) = (self.unknown_entry(holders, key), Vec::new());
            found = self.store.join(found, unknown);
            for table in self.tables_of(holders) {
                if !seen.contains(&table) {
                    seen.push(table);
                    let own = self.own_entry(table, key);
                    found = self.store.join(found, own);
                    heirs.extend(
                        (!matches!(key, Key::Name(name) if self.hides_inherited(table, name, own))).then_some(table),
                    );
                }
            }
            let heirs = Flow { tables: self.store.sets.of(&heirs), ..holders };
            let handler = self.metamethod(heirs, self.names.index);
            let computed = self.call(handler.only_functions(), &Flows::of([heirs, key.flow()]), at).at(0);
            found = self.store.join(found, computed);
            holders = handler.only_tables();
            if holders.tables.is_empty() && (!holders.may_be_unknown_table() || heirs.may_be_unknown_table()) {
                break;
            }
        }
        Flow { kinds: found.kinds - ValueKinds::NIL, ..found }.or_absent()
    }

    pub fn field(&mut self, object: Flow, name: &'a [u8]) -> Flow {
        let is_lane = matches!(name, [b'w'..=b'z' | b'W'..=b'Z']) && object.kinds.contains(ValueKinds::VECTOR);
        let (key, lane) = (Key::Name(self.names.intern(name)), Flow::of(ValueKinds::NUMBER));
        match is_lane {
            true if object.kinds.contains(ValueKinds::TABLE) => {
                let field = self.index(object, key, None);
                self.store.join(field, lane)
            }
            true => Flow { has_fractions: true, ..lane },
            false => self.index(object, key, None),
        }
    }

    pub fn assign_entry(&mut self, object: Flow, key: Key, value: Flow) {
        let mut holders = object.only_tables();
        for _ in 0..MAX_CHAIN {
            self.assign_raw(holders, key, value);
            let handler = self.metamethod(holders, self.names.new_index);
            self.call(handler.only_functions(), &Flows::of([holders, key.flow(), value]), None);
            holders = handler.known_tables();
            if holders.tables.is_empty() {
                return;
            }
        }
    }

    pub fn assign_raw(&mut self, object: Flow, key: Key, value: Flow) {
        let may_be_absent = value.may_be_absent || value.kinds.contains(ValueKinds::NIL);
        let value = Flow { may_be_absent, ..value.without_nil() };
        let mut tables = self.tables_of(object);
        let is_foreign = tables.iter().any(|&table| self.store.flags(table).contains(Flags::FOREIGN));
        if object.may_be_unknown_table() || is_foreign {
            tables.push(self.losses.strays);
            [key.flow(), value].into_iter().for_each(|flow| self.lose(flow));
            if let Key::Name(name) = key
                && self.names.is_metamethod(name)
            {
                self.store.add_to_part(self.losses.metatable, Part::Field(name), value.only_functions());
            }
        }
        for table in tables {
            match key {
                Key::Name(name) => self.assign_field(table, name, value),
                Key::Computed(key) => self.assign_computed(table, key, value),
            }
        }
    }

    fn assign_field(&mut self, table: Object, name: Name, value: Flow) {
        let is_new = self.store.add_to_part(table, Part::Field(name), value);
        if !value.functions.is_empty() && self.names.is_metamethod(name) {
            self.tables.metamethods |= Metamethods::named(self.names.text(name));
        }
        let namesakes = self.tables.by_name.entry(name).or_default();
        match namesakes.joined {
            Some(joined) => self.store.add(joined, value),
            None => namesakes.tables.extend(is_new.then_some(table)),
        }
    }

    fn assign_computed(&mut self, table: Object, key: Flow, value: Flow) {
        self.store.add_to_part(table, Part::Key, key.without_nil());
        if key.may_be_name() {
            self.store.add_flags(table, Flags::HAS_NAMES);
            self.store.add_to_part(table, Part::Named, value);
            // A read by a constant name may overlook it.
            self.call_unseen(value, None);
        }
        if key.is_unsure || !key.kinds.is_within(ValueKinds::STRING | ValueKinds::NIL) {
            self.store.add_to_part(table, Part::Element, value);
        }
    }

    /// Notes `object[key] = function ... end`, as in a loop that makes a wrapper for each method.
    pub fn note_definition(&mut self, object: &'a Expr, key: &'a Expr, function: Flow) {
        let (object, key) = (self.expr(object), self.expr(key));
        for table in self.tables_of(object).into_iter().filter(|_| key.may_be_name()) {
            self.store.add_to_part(table, Part::Defined, function);
        }
    }

    pub fn set_metatable(&mut self, object: Flow, metatable: Flow) {
        let metatable = metatable.only_tables();
        self.tables_of(object)
            .into_iter()
            .for_each(|table| _ = self.store.add_to_part(table, Part::Metatable, metatable));
        if object.may_be_unknown_table() {
            self.lose_metatables(metatable);
        }
        if metatable.may_be_unknown_table() {
            self.lose(object);
        }
        // The library calls these too.
        let object = object.only_tables();
        for name in ["__tostring", "__eq", "__lt", "__le", "__len"] {
            let name = self.names.intern(name.as_bytes());
            let functions = self.raw_field(metatable.known_tables(), name).only_functions();
            self.call(functions, &Flows::of([object; 2]), None);
        }
    }
}

pub(super) fn field_name(item: &TableItem) -> Option<&[u8]> {
    match item {
        TableItem::Named { name, .. } => Some(&name.text),
        TableItem::Keyed { key: Expr { kind: ExprKind::String(name), .. }, .. } => Some(name),
        _ => None,
    }
}
