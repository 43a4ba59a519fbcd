//! Abstract objects, and the interned sets of them that values carry.
//!
//! A set that would grow too large has its members merged into one object, which keeps the analysis close to linear.
//! Older sets still name those members, so they are looked up with [`Sets::find`].

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

const MAX_MEMBERS: usize = 32;

/// The closures of one function, the tables that one expression makes in one context, or a merger of several.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Object(pub u32);

/// The expression that makes a table. Objects with the same one are merged before any others are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin(pub u32);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set(u32);

impl Set {
    pub const EMPTY: Set = Set(0);

    pub fn is_empty(self) -> bool {
        self == Set::EMPTY
    }
}

pub struct Sets {
    /// The members of each, in order.
    members: IndexSet<Rc<[Object]>, FxBuildHasher>,
    unions: FxHashMap<(Set, Set), Set>,
    merged_into: Vec<Object>,
    origins: Vec<Option<Origin>>,
    /// Each object that has been merged, with the new one that is yet to get its contents.
    pub mergers: Vec<(Object, Object)>,
}

impl Default for Sets {
    fn default() -> Self {
        Sets {
            members: [Rc::default()].into_iter().collect(),
            unions: FxHashMap::default(),
            merged_into: Vec::new(),
            origins: Vec::new(),
            mergers: Vec::new(),
        }
    }
}

impl Sets {
    pub fn new_object(&mut self, origin: Option<Origin>) -> Object {
        let object = Object(self.origins.len() as u32);
        self.origins.push(origin);
        self.merged_into.push(object);
        object
    }

    pub fn origin(&self, object: Object) -> Option<Origin> {
        self.origins[object.0 as usize]
    }

    /// The object itself, or the merger that it is now part of.
    pub fn find(&mut self, mut object: Object) -> Object {
        loop {
            let parent = self.merged_into[object.0 as usize];
            if parent == object {
                return object;
            }
            self.merged_into[object.0 as usize] = self.merged_into[parent.0 as usize];
            object = parent;
        }
    }

    pub fn of(&mut self, members: &[Object]) -> Set {
        Set(self.members.get_index_of(members).unwrap_or_else(|| self.members.insert_full(members.into()).0) as u32)
    }

    pub fn members(&self, set: Set) -> Rc<[Object]> {
        self.members[set.0 as usize].clone()
    }

    /// The members as they are after all mergers so far.
    pub fn current(&mut self, members: impl IntoIterator<Item = Object>) -> Vec<Object> {
        let mut found: Vec<Object> = members.into_iter().map(|object| self.find(object)).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn union(&mut self, a: Set, b: Set) -> Set {
        if a == b || a.is_empty() || b.is_empty() {
            return a.max(b);
        }
        if let Some(&known) = self.unions.get(&(a.min(b), a.max(b))) {
            return known;
        }
        let (first, second) = (self.members(a), self.members(b));
        let mut members = self.current(first.iter().chain(&*second).copied());
        if members.len() > MAX_MEMBERS {
            members = self.shrink(members);
        }
        let union = self.of(&members);
        self.unions.insert((a.min(b), a.max(b)), union);
        union
    }

    pub fn intersection(&mut self, a: Set, b: Set) -> Set {
        let others = self.current(self.members(b).iter().copied());
        let mut members = self.members(a).to_vec();
        members.retain(|&object| others.contains(&self.find(object)));
        self.of(&members)
    }

    fn shrink(&mut self, mut members: Vec<Object>) -> Vec<Object> {
        self.unions = FxHashMap::default();
        members.sort_by_key(|&object| self.origin(object));
        let are_alike = |&a: &Object, &b: &Object| self.origin(a).is_some() && self.origin(a) == self.origin(b);
        let groups: Vec<&[Object]> = members.chunk_by(are_alike).collect();
        if groups.len() > MAX_MEMBERS * 3 / 4 {
            return vec![self.merge(&members, None)];
        }
        let merge =
            |group: &[Object]| if group.len() > 1 { self.merge(group, self.origin(group[0])) } else { group[0] };
        let mut merged: Vec<Object> = groups.into_iter().map(merge).collect();
        merged.sort_unstable();
        merged
    }

    fn merge(&mut self, members: &[Object], origin: Option<Origin>) -> Object {
        let merger = self.new_object(origin);
        for &member in members {
            self.merged_into[member.0 as usize] = merger;
            self.mergers.push((member, merger));
        }
        merger
    }
}
