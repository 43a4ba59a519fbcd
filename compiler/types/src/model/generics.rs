//! Choosing the types of a call's generics from its arguments.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BasicTypes, Bindings, Pack, Sealing, Signature, Store, Tail, Type, TypeId};

/// How firmly an occurrence of a generic decides it. The firmest wins, and the others are then checked against it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Firmness {
    /// A parameter of a function that was passed.
    Accepted,
    Passed,
    /// Part of a table or alias whose type was written down.
    Stored,
}

pub struct Solution {
    found: FxHashMap<TypeId, Option<(Firmness, TypeId)>>,
    seen: FxHashSet<(TypeId, TypeId)>,
    depth: u32,
}

impl Solution {
    pub fn new(signature: &Signature) -> Solution {
        let found = signature.generics.iter().map(|&generic| (generic, None)).collect();
        Solution { found, seen: FxHashSet::default(), depth: 0 }
    }

    pub fn learn(&mut self, store: &mut Store, parameters: &Pack, arguments: &Pack) {
        if !self.found.is_empty() {
            self.pack(store, parameters, arguments, Firmness::Passed);
        }
    }

    /// A generic of which nothing was learned is `any`.
    pub fn bindings(&self) -> Bindings {
        let choose = |found: Option<(Firmness, TypeId)>| match found {
            None | Some((_, TypeId::NIL | TypeId::NEVER)) => TypeId::ANY,
            Some((_, chosen)) => chosen,
        };
        self.found.iter().map(|(&generic, &found)| (generic, choose(found))).collect()
    }

    fn visit(&mut self, store: &mut Store, pattern: TypeId, given: TypeId, firmness: Firmness) {
        if let Some(found) = self.found.get_mut(&pattern) {
            *found = Some(match *found {
                Some((earlier, _)) if earlier < firmness => (firmness, given),
                Some((earlier, chosen)) if earlier == firmness => (firmness, store.join(chosen, given)),
                Some(firmer) => firmer,
                None => (firmness, given),
            });
        } else if store.step(self.depth) && self.seen.insert((pattern, given)) {
            self.depth += 1;
            self.descend(store, pattern, given, firmness);
            self.depth -= 1;
        }
    }

    fn descend(&mut self, store: &mut Store, pattern: TypeId, given: TypeId, firmness: Firmness) {
        let inner = if firmness == Firmness::Accepted { firmness } else { Firmness::Stored };
        match (store[pattern].clone(), store[given].clone()) {
            (Type::Applied(_, patterns), _) if patterns.is_empty() => {}
            (Type::Applied(alias, patterns), Type::Applied(other, arguments)) if alias == other => {
                let firmness = if store.basic_types(given) == BasicTypes::TABLE { inner } else { firmness };
                patterns.iter().zip(arguments.iter()).for_each(|(&own, &its)| self.visit(store, own, its, firmness));
            }
            (Type::Applied(..) | Type::Link(_), _) => {
                let expansion = store.expand(pattern);
                self.visit(store, expansion, given, firmness);
            }
            (Type::Pack(pattern), Type::Pack(given)) => self.pack(store, &pattern, &given, firmness),
            (Type::Union(_), _) => self.union(store, pattern, given, firmness),
            (Type::Intersection(parts), _) => parts.iter().for_each(|&part| self.visit(store, part, given, firmness)),
            (Type::WithMetatable { table, .. }, _) => self.visit(store, table, given, firmness),
            (Type::Table(_) | Type::Function(_), _) => {
                store.members(given).into_iter().for_each(|member| self.structure(store, pattern, member, firmness));
            }
            _ => {}
        }
    }

    fn structure(&mut self, store: &mut Store, pattern: TypeId, given: TypeId, firmness: Firmness) {
        match (store[pattern].clone(), store.get(given)) {
            (Type::Table(table), shape) => {
                let is_inferred = matches!(shape, Type::Table(given) if given.sealing != Sealing::Declared);
                let firmness = if is_inferred || firmness == Firmness::Accepted { firmness } else { Firmness::Stored };
                for (&name, property) in &table.properties {
                    if let Some(value) = store.property(given, name) {
                        self.visit(store, property.value, value, firmness);
                    }
                }
                if let Some(indexer) = table.indexer {
                    // An empty constructor says nothing, but neither may the other arguments speak for it.
                    let own = store.indexer(given).map_or([TypeId::ANY; 2], |own| [own.key, own.value]);
                    self.visit(store, indexer.key, own[0], firmness);
                    self.visit(store, indexer.value, own[1], firmness);
                }
            }
            (Type::Function(pattern), Type::Function(given)) => {
                let given = store.erase_generics(&given);
                self.pack(store, &pattern.parameters, &given.parameters, Firmness::Accepted);
                self.pack(store, &pattern.results, &given.results, firmness.min(Firmness::Passed));
            }
            (Type::Function(pattern), _) if store.basic_types(given) != BasicTypes::NIL => {
                self.pack(store, &pattern.results, &Pack::ANY, firmness.min(Firmness::Passed));
            }
            _ => {}
        }
    }

    /// Each member given goes to the members of the pattern that are of its kind, or else to a bare generic.
    fn union(&mut self, store: &mut Store, pattern: TypeId, given: TypeId, firmness: Firmness) {
        let (bare, shaped): (Vec<_>, Vec<_>) =
            store.members(pattern).into_iter().partition(|member| self.found.contains_key(member));
        for member in store.members(given) {
            let mut matching = shaped.clone();
            matching.retain(|&shape| store.overlaps(shape, member));
            let is_unclear =
                store.basic_types(member).is_all() || matching.iter().any(|&shape| !store.fits(member, shape));
            if matching.is_empty() || is_unclear {
                bare.iter().for_each(|&generic| self.visit(store, generic, member, firmness));
            }
            if matching.len() > 1 || !bare.is_empty() {
                matching.retain(|&shape| store.fits(member, shape));
            }
            matching.into_iter().for_each(|shape| self.visit(store, shape, member, firmness));
        }
    }

    fn pack(&mut self, store: &mut Store, pattern: &Pack, given: &Pack, firmness: Firmness) {
        for (position, &each) in pattern.types.iter().enumerate() {
            if let Some(given) = given.get(position) {
                self.visit(store, each, given, firmness);
            }
        }
        let rest = given.after(pattern.types.len());
        match pattern.tail {
            Tail::Repeated(each) => {
                let given = rest.types.iter().copied().chain(rest.get(rest.types.len()));
                given.for_each(|given| self.visit(store, each, given, firmness));
            }
            Tail::Generic(generic) => {
                // What a passed function accepts decides a pack, so that `pcall(f, x)` checks `x`.
                let firmness = if firmness == Firmness::Accepted { Firmness::Stored } else { firmness };
                let rest = store.intern(Type::Pack(Rc::new(rest)));
                match self.found.get_mut(&generic) {
                    Some(Some((earlier, chosen))) if *earlier == firmness && *chosen != rest => *chosen = TypeId::ANY,
                    Some(Some((earlier, _))) if *earlier >= firmness => {}
                    Some(found) => *found = Some((firmness, rest)),
                    None => {}
                }
            }
            Tail::None => {}
        }
    }
}
