//! The places that hold abstract values. Each remembers who has read it, and wakes those when it changes.

use std::collections::VecDeque;

use bitflags::bitflags;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::sets::{Object, Set, Sets};
use super::value::{Flow, Flows, Rest};
use crate::kinds::ValueKinds;

/// The values of a list past this many share one place.
const POSITIONS: usize = 8;

/// A variable, a [`Part`] or a position in a [`List`], which holds the join of all that is stored in it.
#[derive(Clone, Copy, PartialEq)]
pub struct Place(u32);

/// The arguments or results that several calls or returns give.
#[derive(Clone, Copy)]
pub struct List(u32);

/// A function as it is analysed for some of its calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ContextId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(pub u32);

/// A part of the tables or functions of an object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    /// It is absent if `nil` may be stored there.
    Field(Name),
    /// The values of computed keys that are strings, and of the others.
    Named,
    Element,
    /// The functions among the first that were defined where they were stored, and so are copies of no field.
    Defined,
    Key,
    Metatable,
}

bitflags! {
    #[derive(Clone, Copy, Default, PartialEq)]
    pub struct Flags: u8 {
        /// It goes where the analysis cannot follow.
        const LOST = 1;
        /// It has a [`Part::Named`].
        const HAS_NAMES = 1 << 1;
        /// It is a module of the host.
        const FOREIGN = 1 << 2;
        /// It is a merger of functions, and is called.
        const CALLED = 1 << 3;
    }
}

/// One walk of one context.
#[derive(Clone, Copy, PartialEq)]
pub struct Reader(ContextId, u32);

#[derive(Default)]
struct Slot {
    flow: Flow,
    readers: SmallVec<[Reader; 2]>,
}

struct Positions {
    fixed: Vec<Place>,
    /// It also stands for the other fields, as something to read.
    rest: Place,
    /// The length of the shortest list, once there is one.
    fewest: Option<usize>,
    is_open: bool,
}

struct Contents {
    flags: Flags,
    /// It stands for the flags, as something to read. The second stands for the list of fields.
    signals: [Place; 2],
    parts: Vec<(Part, Place)>,
    /// The names of the fields that are assigned.
    fields: Vec<Name>,
    /// The arguments and results of a merger of functions.
    lists: Option<[List; 2]>,
}

#[derive(Default)]
pub struct Store {
    pub sets: Sets,
    slots: Vec<Slot>,
    lists: Vec<Positions>,
    contents: FxHashMap<Object, Contents>,
    parts: FxHashMap<(Object, Part), Place>,
    pub reader: Option<Reader>,
    /// For each context, how often it has been walked, and whether it waits to be again.
    walks: Vec<(u32, bool)>,
    waiting: VecDeque<ContextId>,
    /// Stores are ignored.
    pub is_frozen: bool,
}

impl Store {
    pub fn new_context(&mut self) -> ContextId {
        let context = ContextId(self.walks.len() as u32);
        self.walks.push((0, false));
        self.wake(context);
        context
    }

    pub fn wake(&mut self, context: ContextId) {
        if !std::mem::replace(&mut self.walks[context.0 as usize].1, true) {
            self.waiting.push_back(context);
        }
    }

    /// How often it has been walked, if it waits to be again.
    pub fn waits(&self, context: ContextId) -> Option<u32> {
        let (count, waits) = self.walks[context.0 as usize];
        waits.then_some(count)
    }

    pub fn next_waiting(&mut self) -> Option<(ContextId, u32)> {
        while let Some(context) = self.waiting.pop_front() {
            if let Some(count) = self.waits(context) {
                return Some((context, count));
            }
        }
        None
    }

    /// Makes the context the reader, and gives the one before.
    pub fn begin_walk(&mut self, context: ContextId) -> Option<Reader> {
        let (count, waits) = &mut self.walks[context.0 as usize];
        (*count, *waits) = (*count + 1, false);
        self.reader.replace(Reader(context, *count))
    }

    pub fn new_place(&mut self) -> Place {
        self.slots.push(Slot::default());
        Place(self.slots.len() as u32 - 1)
    }

    pub fn get(&mut self, place: Place) -> Flow {
        let slot = &mut self.slots[place.0 as usize];
        slot.readers.extend(self.reader.filter(|reader| slot.readers.last() != Some(reader)));
        slot.flow
    }

    fn touch(&mut self, place: Place) {
        for Reader(context, walk) in std::mem::take(&mut self.slots[place.0 as usize].readers) {
            if self.walks[context.0 as usize].0 == walk {
                self.wake(context);
            }
        }
    }

    pub fn add(&mut self, place: Place, flow: Flow) {
        self.add_shallowly(place, flow);
        self.finish_mergers();
    }

    fn add_shallowly(&mut self, place: Place, flow: Flow) {
        if self.is_frozen {
            return;
        }
        let before = self.slots[place.0 as usize].flow;
        let joined = self.join_shallowly(before, flow);
        if joined != before {
            self.slots[place.0 as usize].flow = joined;
            self.touch(place);
        }
    }

    pub fn join(&mut self, a: Flow, b: Flow) -> Flow {
        let joined = self.join_shallowly(a, b);
        self.finish_mergers();
        joined
    }

    pub fn join_all(&mut self, flows: impl IntoIterator<Item = Flow>) -> Flow {
        flows.into_iter().fold(Flow::default(), |all, flow| self.join(all, flow))
    }

    fn join_shallowly(&mut self, a: Flow, b: Flow) -> Flow {
        Flow {
            kinds: a.kinds | b.kinds,
            may_be_absent: a.may_be_absent || b.may_be_absent,
            is_unsure: a.is_unsure || b.is_unsure,
            is_opaque: a.is_opaque || b.is_opaque,
            opaque_part: match (a.is_opaque, b.is_opaque) {
                (true, true) => a.opaque_part.filter(|_| a.opaque_part == b.opaque_part),
                (true, false) => a.opaque_part,
                (false, is_opaque) => b.opaque_part.filter(|_| is_opaque),
            },
            has_fractions: a.has_fractions || b.has_fractions,
            natives: a.natives | b.natives,
            tables: self.sets.union(a.tables, b.tables),
            functions: self.sets.union(a.functions, b.functions),
        }
    }

    pub fn join_lists(&mut self, a: Flows, b: Flows) -> Flows {
        match (a.fixed.len(), a.rest, b.fixed.len(), b.rest) {
            (0, Rest::Pending, ..) => b,
            (.., 0, Rest::Pending) => a,
            (first, _, second, _) => {
                let fixed = (0..first.max(second)).map(|at| self.join(a.at(at), b.at(at))).collect();
                let is_open = first != second || a.further().or(b.further()).is_some();
                let further = self.join_all(a.further().into_iter().chain(b.further()));
                Flows { fixed, rest: if is_open { Rest::Open(further) } else { Rest::None } }
            }
        }
    }

    pub fn new_list(&mut self) -> List {
        let rest = self.new_place();
        self.lists.push(Positions { fixed: Vec::new(), rest, fewest: None, is_open: false });
        List(self.lists.len() as u32 - 1)
    }

    pub fn list(&mut self, list: List) -> Flows {
        let Positions { ref fixed, rest, fewest, is_open } = self.lists[list.0 as usize];
        let (places, further) = (fixed.clone(), self.get(rest));
        let mut fixed: Vec<Flow> = places.into_iter().map(|place| self.get(place)).collect();
        let Some(fewest) = fewest else { return Flows { fixed, rest: Rest::Pending } };
        fixed.iter_mut().skip(fewest).for_each(|flow| flow.may_be_absent = true);
        let rest = if is_open || fewest < fixed.len() { Rest::Open(further) } else { Rest::None };
        Flows { fixed, rest }
    }

    pub fn add_to_list(&mut self, list: List, flows: &Flows) {
        self.add_to_list_shallowly(list, flows);
        self.finish_mergers();
    }

    fn add_to_list_shallowly(&mut self, list: List, flows: &Flows) {
        let (index, count) = (list.0 as usize, flows.fixed.len().min(POSITIONS));
        let Positions { ref fixed, rest, fewest, is_open } = self.lists[index];
        if self.is_frozen {
            return;
        }
        for _ in fixed.len()..count {
            let place = self.new_place();
            self.add_shallowly(place, self.slots[rest.0 as usize].flow);
            self.lists[index].fixed.push(place);
            self.touch(rest);
        }
        for (position, place) in self.lists[index].fixed.clone().into_iter().enumerate() {
            flows.fixed.get(position).copied().or(flows.further()).inspect(|&flow| self.add_shallowly(place, flow));
        }
        flows.all().skip(count).for_each(|flow| self.add_shallowly(rest, flow));
        let own = &mut self.lists[index];
        if flows.rest != Rest::Pending {
            own.fewest = Some(fewest.map_or(count, |fewest| fewest.min(count)));
        }
        own.is_open |= flows.all().count() > count;
        if (own.fewest, own.is_open) != (fewest, is_open) {
            self.touch(rest);
        }
    }

    fn contents(&mut self, object: Object) -> &mut Contents {
        let object = self.sets.find(object);
        if !self.contents.contains_key(&object) {
            let signals = [self.new_place(), self.new_place()];
            let contents =
                Contents { flags: Flags::empty(), signals, parts: Vec::new(), fields: Vec::new(), lists: None };
            self.contents.insert(object, contents);
        }
        self.contents.get_mut(&object).expect("it has just been added")
    }

    /// The reader is also woken when the object is merged.
    pub fn flags(&mut self, object: Object) -> Flags {
        let &mut Contents { flags, signals: [signal, _], .. } = self.contents(object);
        self.get(signal);
        flags
    }

    pub fn add_flags(&mut self, object: Object, flags: Flags) {
        let is_frozen = self.is_frozen;
        let contents = self.contents(object);
        if !contents.flags.contains(flags) && !is_frozen {
            contents.flags |= flags;
            let [signal, _] = contents.signals;
            self.touch(signal);
        }
    }

    pub fn fields(&mut self, object: Object) -> Vec<Name> {
        let Contents { fields, signals: [_, signal], .. } = self.contents(object);
        let (fields, signal) = (fields.clone(), *signal);
        self.get(signal);
        fields
    }

    /// The arguments and the results of a merger of functions.
    pub fn lists_of(&mut self, object: Object) -> [List; 2] {
        self.contents(object).lists.unwrap_or_else(|| {
            let lists = [self.new_list(), self.new_list()];
            *self.contents(object).lists.insert(lists)
        })
    }

    pub fn place_of(&mut self, object: Object, part: Part) -> Place {
        let object = self.sets.find(object);
        self.parts.get(&(object, part)).copied().unwrap_or_else(|| {
            let place = self.new_place();
            self.parts.insert((object, part), place);
            self.contents(object).parts.push((part, place));
            place
        })
    }

    pub fn part(&mut self, object: Object, part: Part) -> Flow {
        let place = self.place_of(object, part);
        self.get(place)
    }

    /// The join of one part of all the tables.
    pub fn parts(&mut self, tables: Set, part: Part) -> Flow {
        let flows: Vec<Flow> = self.sets.members(tables).iter().map(|&table| self.part(table, part)).collect();
        self.join_all(flows)
    }

    /// Tells whether it is a field that the object did not have.
    pub fn add_to_part(&mut self, object: Object, part: Part, flow: Flow) -> bool {
        let is_new = self.add_to_part_shallowly(object, part, flow);
        self.finish_mergers();
        is_new
    }

    fn add_to_part_shallowly(&mut self, object: Object, part: Part, flow: Flow) -> bool {
        let place = self.place_of(object, part);
        let is_new = self.slots[place.0 as usize].flow == Flow::default() && flow != Flow::default() && !self.is_frozen;
        self.add_shallowly(place, flow);
        let (Part::Field(name), true) = (part, is_new) else { return false };
        let contents = self.contents(object);
        contents.fields.push(name);
        let [_, signal] = contents.signals;
        self.touch(signal);
        true
    }

    fn finish_mergers(&mut self) {
        while let Some((member, merger)) = self.sets.mergers.pop() {
            // Whoever used its lists has read its flags, and so will use those of the merger.
            let Some(Contents { flags, signals, parts, .. }) = self.contents.remove(&member) else { continue };
            self.add_flags(merger, flags);
            signals.into_iter().for_each(|signal| self.touch(signal));
            for (part, place) in parts {
                self.add_to_part_shallowly(merger, part, self.slots[place.0 as usize].flow);
                self.touch(place);
            }
        }
    }

    /// A value that is just these tables.
    pub fn table(&mut self, object: Object, kinds: ValueKinds) -> Flow {
        Flow { tables: self.sets.of(&[object]), ..Flow::of(kinds) }
    }
}
