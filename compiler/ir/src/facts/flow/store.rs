//! The abstract values of the flow analysis, and the places that hold them.
//!
//! Kinds flow one way, from a value into a place. Tables and functions that meet in one place are merged into one
//! group, which keeps the analysis close to linear.

use crate::code::{Arithmetic, FunctionId};
use crate::kinds::{Metamethods, ValueKinds};

/// Which of the program's functions a value may be.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Callee {
    #[default]
    None,
    One(FunctionId),
    Many,
}

impl Callee {
    pub fn join(self, other: Callee) -> Callee {
        match (self, other) {
            (Callee::None, only) | (only, Callee::None) => only,
            _ if self == other => self,
            _ => Callee::Many,
        }
    }
}

/// An abstract value: what may flow out of an expression, or into a place.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Flow {
    pub kinds: ValueKinds,
    /// It may be the `nil` of a key that is absent.
    pub may_be_absent: bool,
    /// Some of it comes from where the analysis cannot see.
    pub is_opaque: bool,
    /// Some of its numbers seem to have a fraction, or to be huge.
    pub has_fractions: bool,
    pub callee: Callee,
    pub group: Option<GroupId>,
}

impl Flow {
    pub fn of(kinds: ValueKinds) -> Flow {
        Flow { kinds, ..Flow::default() }
    }

    /// A value that nothing is seen to flow to may be anything, as the parameter of a host's callback is.
    pub fn may_be_name(self) -> bool {
        self.kinds.contains(ValueKinds::STRING) || self.kinds.is_empty()
    }

    pub fn or_absent(self) -> Flow {
        Flow { may_be_absent: true, ..self }
    }
}

/// A variable, a field name or a [`Part`], which holds the join of all that is stored in it.
#[derive(Clone, Copy, PartialEq)]
pub struct Place(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GroupId(u32);

/// Parameters and results past this many share the last place.
pub const POSITIONS: usize = 8;

/// A part of the tables or functions of a group.
#[derive(Clone, Copy)]
pub enum Part {
    Element,
    Key,
    Metatable,
    Parameter(usize),
    Result(usize),
    /// The metamethod with this index in `Arithmetic::METAMETHODS`.
    Operator(usize),
}

impl Part {
    pub fn of_operator(name: &[u8]) -> Option<Part> {
        Arithmetic::METAMETHODS.iter().position(|known| known.as_bytes() == name).map(Part::Operator)
    }
}

const PARTS: usize = 3 + 2 * POSITIONS + Arithmetic::METAMETHODS.len();

#[derive(Clone, Copy, Default, PartialEq)]
pub struct GroupFlags {
    /// The metamethods stored in these tables.
    pub metamethods: Metamethods,
    /// Some call of these functions may give other than one result.
    pub has_other_counts: bool,
    /// Fields are assigned to these tables.
    pub has_fields: bool,
}

/// A node of a union-find structure, for the tables and functions that the analysis does not tell apart.
struct Group {
    merged_into: GroupId,
    /// The index of the first of its `PARTS` consecutive places.
    first_part: u32,
    flags: GroupFlags,
}

#[derive(Default)]
pub struct Store {
    places: Vec<Flow>,
    groups: Vec<Group>,
    pub has_changed: bool,
}

impl Store {
    pub fn new_place(&mut self) -> Place {
        self.places.push(Flow::default());
        Place(self.places.len() as u32 - 1)
    }

    pub fn new_group(&mut self) -> GroupId {
        let id = GroupId(self.groups.len() as u32);
        self.groups.push(Group { merged_into: id, first_part: self.places.len() as u32, flags: GroupFlags::default() });
        self.places.extend([Flow::default(); PARTS]);
        id
    }

    fn find(&mut self, mut id: GroupId) -> GroupId {
        loop {
            let parent = self.groups[id.0 as usize].merged_into;
            if parent == id {
                return id;
            }
            self.groups[id.0 as usize].merged_into = self.groups[parent.0 as usize].merged_into;
            id = parent;
        }
    }

    /// The same for all values of one group.
    pub fn group_of(&mut self, flow: Flow) -> Option<GroupId> {
        flow.group.map(|group| self.find(group))
    }

    fn group(&mut self, id: GroupId) -> &mut Group {
        let id = self.find(id);
        &mut self.groups[id.0 as usize]
    }

    pub fn get(&self, place: Place) -> Flow {
        self.places[place.0 as usize]
    }

    fn place_of(&mut self, group: GroupId, part: Part) -> Place {
        let offset = match part {
            Part::Element => 0,
            Part::Key => 1,
            Part::Metatable => 2,
            Part::Parameter(position) => 3 + position.min(POSITIONS - 1),
            Part::Result(position) => 3 + POSITIONS + position.min(POSITIONS - 1),
            Part::Operator(index) => 3 + 2 * POSITIONS + index,
        };
        Place(self.group(group).first_part + offset as u32)
    }

    pub fn part(&mut self, of: Flow, part: Part) -> Flow {
        of.group.map(|group| self.place_of(group, part)).map_or_else(Flow::default, |place| self.get(place))
    }

    pub fn add_to_part(&mut self, of: Flow, part: Part, flow: Flow) {
        if let Some(group) = of.group {
            let place = self.place_of(group, part);
            self.add(place, flow);
        }
    }

    pub fn flags(&mut self, of: Flow) -> GroupFlags {
        of.group.map_or_else(GroupFlags::default, |group| self.group(group).flags)
    }

    pub fn add_flags(&mut self, of: Flow, flags: GroupFlags) {
        let Some(group) = of.group else { return };
        let own = &mut self.group(group).flags;
        let before = *own;
        own.metamethods |= flags.metamethods;
        own.has_other_counts |= flags.has_other_counts;
        own.has_fields |= flags.has_fields;
        self.has_changed |= *own != before;
    }

    pub fn add(&mut self, place: Place, flow: Flow) {
        let mut pending = Vec::new();
        self.add_shallowly(place, flow, &mut pending);
        self.merge(pending);
    }

    pub fn join(&mut self, a: Flow, b: Flow) -> Flow {
        let mut pending = Vec::new();
        let joined = join_shallowly(a, b, &mut pending);
        self.merge(pending);
        joined
    }

    fn add_shallowly(&mut self, place: Place, flow: Flow, pending: &mut Vec<(GroupId, GroupId)>) {
        let before = self.get(place);
        let joined = join_shallowly(before, flow, pending);
        self.has_changed |= joined != before;
        self.places[place.0 as usize] = joined;
    }

    fn merge(&mut self, mut pending: Vec<(GroupId, GroupId)>) {
        while let Some((a, b)) = pending.pop() {
            let (kept, dropped) = (self.find(a), self.find(b));
            if kept == dropped {
                continue;
            }
            let Group { first_part, flags, .. } = *self.group(dropped);
            self.group(dropped).merged_into = kept;
            self.add_flags(Flow { group: Some(kept), ..Flow::default() }, flags);
            self.has_changed = true;
            for offset in 0..PARTS as u32 {
                let place = Place(self.group(kept).first_part + offset);
                self.add_shallowly(place, self.get(Place(first_part + offset)), &mut pending);
            }
        }
    }
}

fn join_shallowly(a: Flow, b: Flow, pending: &mut Vec<(GroupId, GroupId)>) -> Flow {
    pending.extend(a.group.zip(b.group).filter(|(a, b)| a != b));
    Flow {
        kinds: a.kinds | b.kinds,
        may_be_absent: a.may_be_absent || b.may_be_absent,
        is_opaque: a.is_opaque || b.is_opaque,
        has_fractions: a.has_fractions || b.has_fractions,
        callee: a.callee.join(b.callee),
        group: a.group.or(b.group),
    }
}
