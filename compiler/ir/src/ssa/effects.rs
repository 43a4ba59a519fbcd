//! What each node reads and writes.

use std::ops::BitOr;

use luauc_abi::entry::Entry;

use super::{Body, Op, Value};
use crate::Kinds;
use crate::constants::{Constants, StaticId, StringId};

/// A set of parts of the program's state. Statics and fields share their bits with some others of their sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct State(u128);

impl State {
    pub const NONE: State = State(0);
    pub const ALL: State = State(u128::MAX);
    /// The transfer area and the count of results.
    pub const RESULTS: State = State(1);
    /// The values of keys that are not strings.
    const ELEMENTS: State = State(1 << 1);
    /// Which metatables tables have, and the metamethods in those.
    const METATABLES: State = State(1 << 2);
    const BYTES: State = State(1 << 3);
    const CELLS: State = State(1 << 4);
    /// What only the runtime changes, such as environments and the random generator.
    const HIDDEN: State = State(1 << 5);
    const FIELDS: State = State((u64::MAX as u128) << 64);
    const TABLES: State = State(State::ELEMENTS.0 | State::METATABLES.0 | State::FIELDS.0);

    fn of_static(slot: StaticId) -> State {
        State(1 << (8 + slot.0 % 56))
    }

    fn of_field(name: StringId) -> State {
        State(1 << (64 + name.0 % 64))
    }

    pub fn overlaps(self, other: State) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self == State::NONE
    }
}

impl BitOr for State {
    type Output = State;

    fn bitor(self, other: State) -> State {
        State(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Effects {
    pub reads: State,
    pub writes: State,
}

impl Body {
    /// `may_be_weak` tells that a collection can change tables.
    pub(crate) fn effects(&self, value: Value, constants: &Constants, may_be_weak: bool) -> Effects {
        let node = &self[value];
        let reads = |reads| Effects { reads, writes: State::NONE };
        let writes = |writes| Effects { reads: State::ALL, writes };
        let may_be_name = |key: Value| self[key].ty.kinds().contains(Kinds::STRING);
        let mut effects = match node.op {
            _ if self.may_run_code(value) => writes(State::ALL),
            Op::GetStatic(slot) => reads(State::of_static(slot)),
            Op::SetStatic(slot) => writes(State::of_static(slot)),
            Op::GetCapture { is_fixed: false, .. } => reads(State::HIDDEN),
            Op::GetCell => reads(State::CELLS),
            Op::SetCell => writes(State::CELLS),
            Op::Read(_) if self[node.inputs[0]].ty.kinds() == Kinds::BUFFER => reads(State::BYTES),
            Op::Write(_) => writes(State::BYTES),
            Op::GetField(name) | Op::GetMethod(name) => reads(State::of_field(name) | State::METATABLES),
            Op::GetIndex if may_be_name(node.inputs[1]) => reads(State::TABLES),
            Op::GetIndex | Op::Length => reads(State::ELEMENTS | State::METATABLES),
            Op::GetRaw | Op::RawLength => reads(State::ELEMENTS),
            // Any new key can move elements into or out of the array part.
            Op::GetElement => reads(State::TABLES),
            Op::IsPlainlyIterable => reads(State::METATABLES),
            Op::Compare(_) if node.exit.is_some() => reads(State::METATABLES),
            Op::SetField(name) if constants.string(name).starts_with(b"__") => writes(State::of_field(name) | State::METATABLES),
            Op::SetField(name) => writes(State::of_field(name)),
            Op::SetIndex(_) if may_be_name(node.inputs[1]) => writes(State::TABLES),
            Op::SetIndex(_) | Op::Append | Op::Runtime(Entry::SetList | Entry::TryPop) => writes(State::ELEMENTS),
            Op::SetMetatable => writes(State::METATABLES),
            Op::Get(_) | Op::ResultCount => reads(State::RESULTS),
            Op::Put(_) | Op::SetResultCount | Op::LoadVarargs => writes(State::RESULTS),
            Op::Runtime(Entry::Spread | Entry::NextEntry | Entry::TryConcat) => writes(State::RESULTS),
            Op::Runtime(Entry::Random | Entry::RandomBetween) => writes(State::HIDDEN),
            Op::Runtime(Entry::RawGet | Entry::TryGetMetatable) => reads(State::TABLES),
            _ => Effects::default(),
        };
        if may_be_weak && node.site.is_some() {
            effects.writes = effects.writes | State::TABLES;
        }
        effects
    }

    fn may_run_code(&self, value: Value) -> bool {
        let node = &self[value];
        let only_allocates = matches!(node.op, Op::Box | Op::Runtime(Entry::Substring | Entry::TryConcat | Entry::Spread | Entry::SetList));
        node.site.is_some() && !only_allocates && !self.makes_object(value)
    }

    /// Whether each run of the node gives an object that differs from all others.
    pub(crate) fn makes_object(&self, value: Value) -> bool {
        matches!(self[value].op, Op::NewCell | Op::NewClosure(_) | Op::NewTable { .. } | Op::CopyTemplate(_))
    }

    /// Whether the node passes its frame on every time, and not just on a slow path.
    pub fn always_calls(&self, value: Value) -> bool {
        let node = &self[value];
        match node.op {
            Op::NewTable { array_size, .. } => array_size > luauc_abi::object::Table::MAX_INLINE_ARRAY,
            Op::Call(_) | Op::Runtime(_) | Op::CopyTemplate(_) => node.site.is_some(),
            _ => false,
        }
    }
}
