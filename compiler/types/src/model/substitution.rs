//! Putting types in the place of generics.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Access, AliasId, Pack, Sealing, Signature, Store, Tail, Type, TypeId};

/// What each generic stands for. A generic pack has a [`Type::Pack`], or `any`.
pub type Bindings = FxHashMap<TypeId, TypeId>;

struct Substitution<'a> {
    store: &'a mut Store,
    bindings: &'a Bindings,
    /// A type met inside itself stays as it is, where its generics act as `any`.
    done: FxHashMap<TypeId, TypeId>,
    depth: u32,
}

impl Store {
    pub fn substitute(&mut self, id: TypeId, bindings: &Bindings) -> TypeId {
        if bindings.is_empty() { id } else { Substitution::new(self, bindings).visit(id) }
    }

    pub fn substitute_pack(&mut self, pack: &Pack, bindings: &Bindings) -> Pack {
        if bindings.is_empty() { pack.clone() } else { Substitution::new(self, bindings).pack(pack) }
    }

    /// The signature without the generics that are bound.
    pub fn instantiate(&mut self, signature: &Signature, bindings: &Bindings) -> Signature {
        Signature {
            generics: signature.generics.iter().copied().filter(|generic| !bindings.contains_key(generic)).collect(),
            parameters: self.substitute_pack(&signature.parameters, bindings),
            results: self.substitute_pack(&signature.results, bindings),
            source: signature.source,
        }
    }

    /// The signature with `any` for each of its generics.
    pub fn erase_generics(&mut self, signature: &Signature) -> Signature {
        self.instantiate(signature, &signature.generics.iter().map(|&generic| (generic, TypeId::ANY)).collect())
    }

    pub(super) fn apply(&mut self, alias: AliasId, arguments: &[TypeId]) -> TypeId {
        let mut bindings = Bindings::default();
        for (position, parameter) in self[alias].parameters.clone().into_iter().enumerate() {
            let argument = match arguments.get(position) {
                Some(&given) => given,
                None => self.substitute(parameter.default.unwrap_or(TypeId::ANY), &bindings),
            };
            bindings.insert(parameter.generic, argument);
        }
        self.substitute(self[alias].body, &bindings)
    }
}

impl<'a> Substitution<'a> {
    fn new(store: &'a mut Store, bindings: &'a Bindings) -> Self {
        Substitution { store, bindings, done: FxHashMap::default(), depth: 0 }
    }

    fn visit(&mut self, id: TypeId) -> TypeId {
        if let Some(&known) = self.bindings.get(&id).or_else(|| self.done.get(&id)) {
            return known;
        }
        if !self.store.step(self.depth) {
            return TypeId::ANY;
        }
        self.done.insert(id, id);
        self.depth += 1;
        let result = self.rebuild(id);
        self.depth -= 1;
        self.done.insert(id, result);
        result
    }

    fn rebuild(&mut self, id: TypeId) -> TypeId {
        let rebuilt = match self.store[id].clone() {
            // A copy of an open table would miss what is added to it later.
            Type::Table(mut table) if table.sealing != Sealing::Open && self.store.spend(table.properties.len()) => {
                let copy = Rc::make_mut(&mut table);
                for property in copy.properties.values_mut() {
                    property.value = self.visit(property.value);
                    if let Access::WrittenAs(written) = &mut property.access {
                        *written = self.visit(*written);
                    }
                }
                if let Some(indexer) = &mut copy.indexer {
                    (indexer.key, indexer.value) = (self.visit(indexer.key), self.visit(indexer.value));
                }
                Type::Table(table)
            }
            Type::WithMetatable { table, metatable } => {
                Type::WithMetatable { table: self.visit(table), metatable: self.visit(metatable) }
            }
            Type::Function(signature) if !signature.generics.iter().any(|own| self.bindings.contains_key(own)) => {
                let (parameters, results) = (self.pack(&signature.parameters), self.pack(&signature.results));
                Type::Function(Rc::new(Signature { parameters, results, ..(*signature).clone() }))
            }
            Type::Union(members) => Type::Union(self.list(&members).into()),
            Type::Intersection(parts) => Type::Intersection(self.list(&parts).into()),
            Type::Applied(alias, arguments) => Type::Applied(alias, self.list(&arguments).into()),
            Type::Computed(function, operands) => Type::Computed(function, self.list(&operands).into()),
            Type::Pack(pack) => Type::Pack(Rc::new(self.pack(&pack))),
            Type::Link(target) => Type::Link(self.visit(target)),
            _ => return id,
        };
        match rebuilt {
            _ if rebuilt == self.store[id] => id,
            Type::Table(_) | Type::Function(_) => self.store.add(rebuilt),
            _ => self.store.intern(rebuilt),
        }
    }

    fn list(&mut self, types: &[TypeId]) -> Vec<TypeId> {
        self.store.spend(types.len());
        types.iter().map(|&id| self.visit(id)).collect()
    }

    fn pack(&mut self, pack: &Pack) -> Pack {
        let mut types = self.list(&pack.types);
        let tail = match pack.tail {
            Tail::Repeated(each) => Tail::Repeated(self.visit(each)),
            Tail::Generic(generic) => match self.bindings.get(&generic).map(|&bound| self.store[bound].clone()) {
                Some(Type::Pack(rest)) if self.store.spend(rest.types.len()) => {
                    types.extend(&rest.types);
                    rest.tail
                }
                Some(_) => Tail::Repeated(TypeId::ANY),
                None => pack.tail,
            },
            Tail::None => Tail::None,
        };
        Pack { types, tail }
    }
}
