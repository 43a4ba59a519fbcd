//! Choosing the types of a call's generics from its arguments.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BasicTypes, Bindings, Pack, Sealing, Signature, Store, Tail, Type, TypeId};

/// Which occurrence of a generic decides its type. The highest wins, and the others are then checked against it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    /// A parameter of a function that was passed.
    Accepted,
    Passed,
    /// Part of a table or alias whose type was written down.
    Stored,
}

struct Solution {
    found: FxHashMap<TypeId, Option<(Priority, TypeId)>>,
    seen: FxHashSet<(TypeId, TypeId)>,
    depth: u32,
}

impl Store {
    /// The signature for these arguments, with a type chosen for each generic.
    pub fn instance_for(&mut self, signature: &Signature, arguments: &Pack) -> Signature {
        let mut solution = Solution::new(signature);
        solution.learn(self, &signature.parameters, arguments);
        solution.instance(self, signature)
    }
}

impl Solution {
    fn new(signature: &Signature) -> Solution {
        let found = signature.generics.iter().map(|&generic| (generic, None)).collect();
        Solution { found, seen: FxHashSet::default(), depth: 0 }
    }

    fn learn(&mut self, store: &mut Store, parameters: &Pack, arguments: &Pack) {
        if !self.found.is_empty() {
            self.pack(store, parameters, arguments, Priority::Passed);
        }
    }

    /// The signature with the choices made. A generic of which nothing was learned is `any`.
    fn instance(&self, store: &mut Store, signature: &Signature) -> Signature {
        let choose = |found: Option<(Priority, TypeId)>| match found {
            None | Some((_, TypeId::NIL | TypeId::NEVER)) => TypeId::ANY,
            Some((_, chosen)) => chosen,
        };
        let bindings: Bindings = self.found.iter().map(|(&generic, &found)| (generic, choose(found))).collect();
        let mut instance = store.instantiate(signature, &bindings);
        // `table.create(3, 0)` may be meant as a `{ number? }`, so in a table that is returned the choice is not final.
        let mut inferred = bindings.clone();
        for (generic, chosen) in &mut inferred {
            let is_stored = matches!(self.found[generic], Some((Priority::Stored, _)));
            if !is_stored && !matches!(store[*chosen], Type::Any | Type::Pack(_)) {
                *chosen = store.intern(Type::Link(*chosen));
            }
        }
        for (result, &written) in instance.results.types.iter_mut().zip(&signature.results.types) {
            if !matches!(store[written], Type::Generic { .. }) && store.basic_types(*result).contains(BasicTypes::TABLE)
            {
                *result = store.substitute(written, &inferred);
            }
        }
        instance
    }

    fn visit(&mut self, store: &mut Store, pattern: TypeId, given: TypeId, priority: Priority) {
        if let Some(found) = self.found.get_mut(&pattern) {
            *found = Some(match *found {
                Some((earlier, _)) if earlier < priority => (priority, given),
                Some((earlier, chosen)) if earlier == priority => (priority, store.join(chosen, given)),
                Some(higher) => higher,
                None => (priority, given),
            });
        } else if store.step(self.depth) && self.seen.insert((pattern, given)) {
            self.depth += 1;
            self.descend(store, pattern, given, priority);
            self.depth -= 1;
        }
    }

    fn descend(&mut self, store: &mut Store, pattern: TypeId, given: TypeId, priority: Priority) {
        let inner = if priority == Priority::Accepted { priority } else { Priority::Stored };
        match (store[pattern].clone(), store[given].clone()) {
            (Type::Applied(_, patterns), _) if patterns.is_empty() => {}
            (Type::Applied(alias, patterns), Type::Applied(other, arguments)) if alias == other => {
                let priority = if store.basic_types(given) == BasicTypes::TABLE { inner } else { priority };
                patterns.iter().zip(arguments.iter()).for_each(|(&own, &its)| self.visit(store, own, its, priority));
            }
            (Type::Applied(..) | Type::Link(_), _) => {
                let expansion = store.expand(pattern);
                self.visit(store, expansion, given, priority);
            }
            (Type::Pack(pattern), Type::Pack(given)) => self.pack(store, &pattern, &given, priority),
            (Type::Union(_), _) => self.union(store, pattern, given, priority),
            (Type::Intersection(parts), _) => parts.iter().for_each(|&part| self.visit(store, part, given, priority)),
            (Type::WithMetatable { table, .. }, _) => self.visit(store, table, given, priority),
            (Type::Table(_) | Type::Function(_), _) => {
                store.members(given).into_iter().for_each(|member| self.structure(store, pattern, member, priority));
            }
            _ => {}
        }
    }

    fn structure(&mut self, store: &mut Store, pattern: TypeId, given: TypeId, priority: Priority) {
        match (store[pattern].clone(), store.get(given)) {
            (Type::Table(table), shape) => {
                let is_inferred = matches!(shape, Type::Table(given) if given.sealing != Sealing::Declared);
                let priority = if is_inferred || priority == Priority::Accepted { priority } else { Priority::Stored };
                for (&name, property) in &table.properties {
                    if let Some(value) = store.property(given, name) {
                        self.visit(store, property.value, value, priority);
                    }
                }
                if let Some(indexer) = table.indexer {
                    // An empty constructor says nothing, but neither may the other arguments speak for it.
                    let own = store.indexer(given).map_or([TypeId::ANY; 2], |own| [own.key, own.value]);
                    self.visit(store, indexer.key, own[0], priority);
                    self.visit(store, indexer.value, own[1], priority);
                }
            }
            (Type::Function(pattern), Type::Function(given)) => {
                let given = store.erase_generics(&given);
                self.pack(store, &pattern.parameters, &given.parameters, Priority::Accepted);
                self.pack(store, &pattern.results, &given.results, priority.min(Priority::Passed));
            }
            (Type::Function(pattern), _) if store.basic_types(given) != BasicTypes::NIL => {
                self.pack(store, &pattern.results, &Pack::ANY, priority.min(Priority::Passed));
            }
            _ => {}
        }
    }

    /// Each member given goes to the members of the pattern that are of its kind, or else to a bare generic.
    fn union(&mut self, store: &mut Store, pattern: TypeId, given: TypeId, priority: Priority) {
        let (bare, shaped): (Vec<_>, Vec<_>) =
            store.members(pattern).into_iter().partition(|member| self.found.contains_key(member));
        for member in store.members(given) {
            let mut matching = shaped.clone();
            matching.retain(|&shape| store.overlaps(shape, member));
            let is_unclear =
                store.basic_types(member).is_all() || matching.iter().any(|&shape| !store.fits(member, shape));
            if matching.is_empty() || is_unclear {
                bare.iter().for_each(|&generic| self.visit(store, generic, member, priority));
            }
            if matching.len() > 1 || !bare.is_empty() {
                matching.retain(|&shape| store.fits(member, shape));
            }
            matching.into_iter().for_each(|shape| self.visit(store, shape, member, priority));
        }
    }

    fn pack(&mut self, store: &mut Store, pattern: &Pack, given: &Pack, priority: Priority) {
        for (position, &each) in pattern.types.iter().enumerate() {
            if let Some(given) = given.get(position) {
                self.visit(store, each, given, priority);
            }
        }
        let rest = given.after(pattern.types.len());
        match pattern.tail {
            Tail::Repeated(each) => {
                let given = rest.types.iter().copied().chain(rest.get(rest.types.len()));
                given.for_each(|given| self.visit(store, each, given, priority));
            }
            Tail::Generic(generic) => {
                // What a passed function accepts decides a pack, so that `pcall(f, x)` checks `x`.
                let priority = if priority == Priority::Accepted { Priority::Stored } else { priority };
                let rest = store.intern(Type::Pack(Rc::new(rest)));
                match self.found.get_mut(&generic) {
                    Some(Some((earlier, chosen))) if *earlier == priority && *chosen != rest => *chosen = TypeId::ANY,
                    Some(Some((earlier, _))) if *earlier >= priority => {}
                    Some(found) => *found = Some((priority, rest)),
                    None => {}
                }
            }
            Tail::None => {}
        }
    }
}
