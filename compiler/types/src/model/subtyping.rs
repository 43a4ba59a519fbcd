//! Whether a value of one type may be used where another is wanted.
//!
//! Inside its own function a generic fits anything and takes anything, as it does for `luau-analyze`.

use rustc_hash::FxHashSet;

use super::{
    Access, BasicTypes, Constant, Pack, Property, Sealing, Signature, Source, Store, Table, Tail, Type, TypeId,
};

struct Comparison<'a> {
    store: &'a mut Store,
    rule: Rule,
    /// The pairs that hold, or that are being compared and so are taken to.
    assumed: FxHashSet<(TypeId, TypeId, Rule)>,
    depth: u32,
}

/// What is asked of the properties and elements of tables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rule {
    /// What is read from the given table fits what is wanted.
    Reading,
    /// Also, what may be stored through the wanted type fits the given one. So mutable properties are invariant.
    ReadingAndWriting,
    /// The comparison of such a stored value. An inferred type takes anything, since it may be narrower than is meant.
    Storing,
}

impl Store {
    /// For a value that is only read.
    pub fn fits(&mut self, given: TypeId, wanted: TypeId) -> bool {
        Comparison { store: self, rule: Rule::Reading, assumed: FxHashSet::default(), depth: 0 }.fits(given, wanted)
    }

    /// For a value that may also be changed through the wanted type.
    pub fn is_assignable(&mut self, given: TypeId, wanted: TypeId) -> bool {
        let rule = Rule::ReadingAndWriting;
        Comparison { store: self, rule, assumed: FxHashSet::default(), depth: 0 }.fits(given, wanted)
    }

    /// Whether some value may have both types, judging by kinds and singletons alone.
    pub fn overlaps(&mut self, first: TypeId, second: TypeId) -> bool {
        self.may_hold(first, second, 0)
    }

    /// Whether a cast between them can be right. Tables are unrelated if a property of both cannot have both types.
    pub fn are_related(&mut self, first: TypeId, second: TypeId) -> bool {
        let (Type::Table(one), Type::Table(other)) = (self.get(first), self.get(second)) else {
            return self.overlaps(first, second);
        };
        one.sealing != Sealing::Declared
            || one.properties.iter().all(|(name, own)| {
                other.properties.get(name).is_none_or(|its| {
                    [own, its].iter().any(|it| self.basic_types(it.value).is_empty())
                        || self.overlaps(own.value, its.value)
                })
            })
    }

    pub(super) fn may_hold(&mut self, first: TypeId, second: TypeId, depth: u32) -> bool {
        if !self.step(depth) {
            return true;
        }
        match (self.get(first), self.get(second)) {
            (Type::Singleton(one), Type::Singleton(other)) => one == other,
            (Type::Union(members), _) => members.iter().any(|&member| self.may_hold(member, second, depth + 1)),
            (_, Type::Union(members)) => members.iter().any(|&member| self.may_hold(first, member, depth + 1)),
            _ => self.basic_types(first).intersects(self.basic_types(second)),
        }
    }
}

impl Comparison<'_> {
    fn fits(&mut self, given: TypeId, wanted: TypeId) -> bool {
        if given == wanted || !self.store.step(self.depth) {
            return true;
        }
        if self.rule == Rule::Storing && (self.is_inferred(given) || self.is_inferred(wanted)) {
            return true;
        }
        let (given, wanted) = (self.store.follow(given), self.store.follow(wanted));
        match (&self.store[given], &self.store[wanted]) {
            _ if given == wanted => return true,
            (Type::Any | Type::Never | Type::Generic { .. }, _) => return true,
            (_, Type::Any | Type::Unknown | Type::Generic { .. }) => return true,
            (Type::Singleton(one) | Type::Literal(one), Type::Singleton(other)) => return one == other,
            (Type::Singleton(one) | Type::Literal(one), Type::Primitive(kind)) => return one.kind() == *kind,
            (Type::Primitive(_), Type::Primitive(_) | Type::Singleton(_)) => return false,
            _ => {}
        }
        if !self.assumed.insert((given, wanted, self.rule)) {
            return true;
        }
        self.depth += 1;
        let holds = self.compare(given, wanted);
        self.depth -= 1;
        if !holds {
            self.assumed.remove(&(given, wanted, self.rule));
        }
        holds
    }

    fn compare(&mut self, given: TypeId, wanted: TypeId) -> bool {
        match (self.store[given].clone(), self.store[wanted].clone()) {
            (Type::Union(members), _) => {
                members.iter().all(|&member| self.fits(member, wanted)) || self.store.is_any(given)
            }
            (_, Type::Intersection(parts)) => parts.iter().all(|&part| self.fits(given, part)),
            (_, Type::Literal(constant)) => constant.kind().contains(self.store.basic_types(given)),
            (Type::Intersection(parts), _) => {
                let members = self.store.members(given);
                if members != [given] {
                    return members.into_iter().all(|member| self.fits(member, wanted));
                }
                // One table of several might pass merely by lacking an optional property that another gets wrong.
                let is_table = |id| matches!(self.store.get(id), Type::Table(_));
                let are_tables = parts.iter().copied().chain([wanted]).all(is_table);
                !are_tables && parts.iter().any(|&part| self.fits(part, wanted)) || self.compare_whole(given, wanted)
            }
            _ => self.compare_whole(given, wanted),
        }
    }

    /// For a given type that is not taken apart further.
    fn compare_whole(&mut self, given: TypeId, wanted: TypeId) -> bool {
        match (self.store[given].clone(), self.store[wanted].clone()) {
            (_, Type::Union(members)) => {
                members.iter().any(|&member| self.fits(given, member))
                    || given == TypeId::BOOLEAN && self.fits(TypeId::TRUE, wanted) && self.fits(TypeId::FALSE, wanted)
            }
            (Type::Function(given), Type::Function(wanted)) => self.function(&given, &wanted),
            (_, Type::Function(_)) => self.store.metamethod(given, b"__call").is_some(),
            (_, Type::WithMetatable { table, .. }) => self.store.metatable(given).is_some() && self.fits(given, table),
            // The library only reads the options and lists that it is given.
            (_, Type::Table(_)) if self.rule == Rule::ReadingAndWriting && self.store.is_from_library(wanted) => {
                self.with_rule(Rule::Reading, given, wanted)
            }
            (_, Type::Table(table)) => match self.store.basic_types(given) {
                BasicTypes::STRING | BasicTypes::VECTOR => table.indexer.is_none() && self.properties(given, &table),
                kinds if kinds.is_all() || !kinds.contains(BasicTypes::TABLE) => false,
                _ => self.properties(given, &table) && self.indexer(given, &table),
            },
            _ => false,
        }
    }

    fn properties(&mut self, given: TypeId, wanted: &Table) -> bool {
        let is_inferred = wanted.sealing != Sealing::Declared;
        wanted.properties.iter().all(|(&name, &property)| match self.store.whole_property(given, name) {
            // `{ parent = nil }` declares a field that is assigned later.
            Some(_) if is_inferred && property.value == TypeId::NIL => true,
            Some(own) if is_inferred => self.with_rule(Rule::Reading, own.value, property.value),
            Some(own) => self.property(given, own, property),
            None => self.store.may_be_nil(property.value),
        })
    }

    fn property(&mut self, table: TypeId, own: Property, wanted: Property) -> bool {
        let checks_access = self.rule == Rule::ReadingAndWriting;
        let can_read = match (own.access, wanted.access) {
            (_, Access::WriteOnly) => true,
            (Access::WriteOnly, _) => !checks_access || wanted.access == Access::ReadOnly,
            _ => self.fits(own.value, wanted.value),
        };
        let Some(stored) = wanted.written().filter(|_| can_read && checks_access) else { return can_read };
        match own.written() {
            Some(place) => !self.is_declared(table) || self.with_rule(Rule::Storing, stored, place),
            None => wanted.access == Access::WriteOnly || self.store.is_any(own.value) || self.store.is_any(stored),
        }
    }

    fn with_rule(&mut self, rule: Rule, given: TypeId, wanted: TypeId) -> bool {
        let outer = std::mem::replace(&mut self.rule, rule);
        let holds = self.fits(given, wanted);
        self.rule = outer;
        holds
    }

    fn is_inferred(&self, id: TypeId) -> bool {
        match &self.store[id] {
            Type::Table(table) => table.sealing != Sealing::Declared,
            Type::Function(signature) => signature.source == Source::Definition,
            Type::Union(members) => members.iter().any(|&member| matches!(self.store[member], Type::Link(_))),
            other => matches!(other, Type::Link(_)),
        }
    }

    /// Whether annotations give all its properties their types.
    fn is_declared(&mut self, table: TypeId) -> bool {
        let parts = self.store.own_tables(table);
        parts.into_iter().all(|part| matches!(&self.store[part], Type::Table(it) if it.sealing == Sealing::Declared))
    }

    fn indexer(&mut self, given: TypeId, wanted: &Table) -> bool {
        let Some(indexer) = wanted.indexer else { return true };
        if let Some(own) = self.store.indexer(given) {
            let is_mutable = wanted.sealing == Sealing::Declared && !indexer.is_read_only;
            let may_add_keys = self.rule == Rule::ReadingAndWriting && is_mutable && !self.store.is_any(own.value);
            let keys_agree = self.with_rule(Rule::Storing, indexer.key, own.key)
                || !(may_add_keys && self.is_declared(given)) && self.fits(own.key, indexer.key);
            return keys_agree
                && match wanted.sealing {
                    Sealing::Declared => self.property(given, own.as_property(), indexer.as_property()),
                    Sealing::Open | Sealing::Sealed => self.with_rule(Rule::Reading, own.value, indexer.value),
                };
        }
        let Type::Table(table) = self.store[given].clone() else { return true };
        let is_record = table.sealing == Sealing::Declared && !table.properties.is_empty();
        if is_record && self.store.basic_types(indexer.key) == BasicTypes::NUMBER {
            return false;
        }
        table.properties.iter().filter(|(name, _)| !wanted.properties.contains_key(name)).all(|(&name, property)| {
            let key = self.store.intern(Type::Singleton(Constant::String(name)));
            property.value == TypeId::NIL || !self.fits(key, indexer.key) || self.fits(property.value, indexer.value)
        })
    }

    fn function(&mut self, given: &Signature, wanted: &Signature) -> bool {
        let (given, wanted) = (self.store.erase_generics(given), self.store.erase_generics(wanted));
        // `(...any) -> ...any` and `(...never) -> ...unknown` are how programs say "any function".
        self.pack(&wanted.parameters, &given.parameters) && self.pack(&given.results, &wanted.results)
    }

    /// Values beyond those wanted are dropped, as they are at run time.
    fn pack(&mut self, given: &Pack, wanted: &Pack) -> bool {
        let count = given.types.len().max(wanted.types.len());
        let tails_agree = match (given.tail, wanted.tail) {
            (Tail::Repeated(given), Tail::Repeated(wanted)) => self.fits(given, wanted),
            _ => true,
        };
        tails_agree
            && (0..count).all(|position| match (given.get(position), wanted.get(position)) {
                (Some(given), Some(wanted)) => self.fits(given, wanted),
                (None, Some(wanted)) => self.store.may_be_nil(wanted),
                (_, None) => true,
            })
    }
}
