//! Whether a value of one type may be used where another is wanted.
//!
//! Properties are covariant here, though officially they are invariant: that loses few real mistakes. Inside its own
//! function a generic fits anything and takes anything, as it does for `luau-analyze`.

use rustc_hash::FxHashSet;

use super::{BasicTypes, Constant, Pack, Sealing, Signature, Store, Table, Tail, Type, TypeId};

struct Comparison<'a> {
    store: &'a mut Store,
    /// The pairs that hold, or that are being compared and so are taken to.
    assumed: FxHashSet<(TypeId, TypeId)>,
    depth: u32,
}

impl Store {
    pub fn fits(&mut self, given: TypeId, wanted: TypeId) -> bool {
        Comparison { store: self, assumed: FxHashSet::default(), depth: 0 }.fits(given, wanted)
    }

    /// Whether some value may have both types, judging by kinds and singletons alone.
    pub fn overlaps(&mut self, first: TypeId, second: TypeId) -> bool {
        self.may_hold(first, second, 0)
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
        if !self.assumed.insert((given, wanted)) {
            return true;
        }
        self.depth += 1;
        let holds = self.compare(given, wanted);
        self.depth -= 1;
        if !holds {
            self.assumed.remove(&(given, wanted));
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
                parts.iter().any(|&part| self.fits(part, wanted)) || self.compare_whole(given, wanted)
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
        wanted.properties.iter().all(|(&name, property)| match self.store.property(given, name) {
            // `{ parent = nil }` declares a field that is assigned later.
            Some(_) if is_inferred && property.value == TypeId::NIL => true,
            Some(value) => self.fits(value, property.value),
            None => self.store.may_be_nil(property.value),
        })
    }

    fn indexer(&mut self, given: TypeId, wanted: &Table) -> bool {
        let Some(indexer) = wanted.indexer else { return true };
        if let Some(own) = self.store.indexer(given) {
            let keys_agree = self.fits(own.key, indexer.key) || self.fits(indexer.key, own.key);
            return keys_agree && self.fits(own.value, indexer.value);
        }
        let Type::Table(table) = self.store[given].clone() else { return true };
        if table.sealing == Sealing::Declared && !table.properties.is_empty() {
            return self.store.basic_types(indexer.key) != BasicTypes::NUMBER || self.store.is_any(indexer.value);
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
