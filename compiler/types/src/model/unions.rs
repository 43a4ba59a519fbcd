//! Building unions and intersections, and taking them apart.

use rustc_hash::FxHashSet;

use super::{AliasId, Sealing, Store, Type, TypeId};

/// The most members that an intersection of unions may multiply out to. Past that it is `any`.
const MAX_PRODUCT: usize = 256;
/// The most literals that one inferred union remembers.
const MAX_LITERALS: usize = 8;

impl Store {
    /// Exactly these members. It expands no alias, so it is safe while aliases are being defined.
    pub fn union(&mut self, members: impl IntoIterator<Item = TypeId>) -> TypeId {
        let members = distinct(members.into_iter().filter(|&member| member != TypeId::NEVER));
        match members[..] {
            [] => TypeId::NEVER,
            [only] => only,
            _ => self.intern(Type::Union(members.into())),
        }
    }

    pub fn intersection(&mut self, parts: impl IntoIterator<Item = TypeId>) -> TypeId {
        let parts = distinct(parts.into_iter().filter(|&part| part != TypeId::UNKNOWN));
        match parts[..] {
            [] => TypeId::UNKNOWN,
            [only] => only,
            _ => self.intern(Type::Intersection(parts.into())),
        }
    }

    /// The alternatives of a type, none of them a union or `never`. They keep their aliases, for messages.
    pub fn members(&mut self, id: TypeId) -> Vec<TypeId> {
        let mut members = Vec::new();
        self.add_members(id, &mut members, &mut FxHashSet::default(), 0);
        members
    }

    /// The parts of an intersection, followed and flattened. Any other type is its own only part.
    pub fn parts(&mut self, id: TypeId) -> Vec<TypeId> {
        let (mut parts, mut pending) = (Vec::new(), vec![id]);
        while let Some(next) = pending.pop() {
            if !self.step(0) {
                return vec![TypeId::ANY];
            }
            let next = self.follow(next);
            match &self[next] {
                Type::Intersection(inner) => pending.extend(inner.iter().rev()),
                _ => parts.push(next),
            }
        }
        parts
    }

    /// Whether an alias leads back to itself through nothing but aliases, unions and intersections.
    pub fn is_circular(&self, alias: AliasId) -> bool {
        let (mut pending, mut seen) = (vec![self[alias].body], FxHashSet::default());
        while let Some(next) = pending.pop().filter(|_| seen.len() < MAX_PRODUCT) {
            match &self[next] {
                Type::Applied(other, _) if *other == alias => return true,
                Type::Applied(other, _) if seen.insert(next) => pending.push(self[*other].body),
                Type::Union(inner) | Type::Intersection(inner) if seen.insert(next) => {
                    pending.extend(inner.iter().take(MAX_PRODUCT))
                }
                _ => {}
            }
        }
        false
    }

    pub fn without_nil(&mut self, id: TypeId) -> TypeId {
        let members = self.members(id);
        let kept: Vec<_> = members.iter().copied().filter(|&member| self.follow(member) != TypeId::NIL).collect();
        if kept.len() == members.len() { id } else { self.union(kept) }
    }

    /// The inferred type of a value that may be either. Constructors of unlike shapes make it `any`.
    pub fn join(&mut self, first: TypeId, second: TypeId) -> TypeId {
        if first == second || second == TypeId::NEVER {
            return first;
        }
        if first == TypeId::NEVER {
            return second;
        }
        let all = distinct([self.members(first), self.members(second)].concat());
        let followed: FxHashSet<_> = all.iter().map(|&member| self.follow(member)).collect();
        if followed.contains(&TypeId::ANY) {
            return TypeId::ANY;
        }
        if followed.contains(&TypeId::UNKNOWN) {
            return TypeId::UNKNOWN;
        }
        let has_both_booleans = followed.contains(&TypeId::TRUE) && followed.contains(&TypeId::FALSE);
        let (mut kept, mut literals, mut example) = (Vec::new(), 0, None);
        for member in all {
            match self.get(member) {
                Type::Singleton(_) if has_both_booleans && [TypeId::TRUE, TypeId::FALSE].contains(&member) => {
                    kept.push(TypeId::BOOLEAN);
                }
                Type::Singleton(constant) | Type::Literal(constant)
                    if followed.contains(&self.intern(Type::Primitive(constant.kind()))) => {}
                Type::Literal(_) if literals == MAX_LITERALS => {}
                Type::Literal(_) => {
                    literals += 1;
                    kept.push(member);
                }
                _ if self.is_constructed(member) => match example {
                    Some(earlier) if self.fits(member, earlier) && self.fits(earlier, member) => {}
                    Some(_) => return TypeId::ANY,
                    None => kept.push(*example.insert(member)),
                },
                _ => kept.push(member),
            }
        }
        self.union(kept)
    }

    pub fn join_all(&mut self, types: impl IntoIterator<Item = TypeId>) -> TypeId {
        types.into_iter().fold(TypeId::NEVER, |joined, next| self.join(joined, next))
    }

    /// Whether an expression made it, and no alias names it.
    fn is_constructed(&self, id: TypeId) -> bool {
        match &self[id] {
            Type::Table(table) => table.sealing != Sealing::Declared,
            Type::Function(_) | Type::WithMetatable { .. } => true,
            _ => false,
        }
    }

    fn add_members(&mut self, id: TypeId, members: &mut Vec<TypeId>, seen: &mut FxHashSet<TypeId>, depth: u32) {
        if !self.step(depth) {
            return members.push(TypeId::ANY);
        }
        let target = self.expand(id);
        if depth > 0 && !seen.insert(target) {
            return;
        }
        match self[target].clone() {
            Type::Never => {}
            Type::Union(inner) => inner.iter().for_each(|&member| self.add_members(member, members, seen, depth + 1)),
            Type::Intersection(parts) => {
                let mut products = vec![Vec::new()];
                for &part in parts.iter() {
                    let mut choices = Vec::new();
                    self.add_members(part, &mut choices, &mut FxHashSet::default(), depth + 1);
                    let count = products.len() * choices.len();
                    if count > MAX_PRODUCT || !self.spend(count * parts.len()) {
                        return members.push(TypeId::ANY);
                    }
                    let extend = |chosen: &Vec<TypeId>| -> Vec<_> {
                        choices.iter().map(|&choice| [&chosen[..], &[choice]].concat()).collect()
                    };
                    products = products.iter().flat_map(extend).collect();
                }
                if products.len() == 1 {
                    return members.push(id);
                }
                for chosen in products {
                    if chosen.iter().all(|&part| self.overlaps(part, chosen[0])) {
                        members.push(self.intersection(chosen));
                    }
                }
            }
            _ => members.push(id),
        }
    }
}

fn distinct(types: impl IntoIterator<Item = TypeId>) -> Vec<TypeId> {
    let mut seen = FxHashSet::default();
    types.into_iter().filter(|&id| seen.insert(id)).collect()
}
