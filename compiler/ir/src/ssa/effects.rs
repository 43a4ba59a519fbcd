//! What each node reads and writes.

use std::ops::BitOr;

use luauc_abi::entry::Entry;

use super::{Body, Graph, Op, Value};
use crate::constants::{StaticId, StringId};
use crate::{Program, ValueKinds};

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
    pub const TABLES: State = State(State::ELEMENTS.0 | State::METATABLES.0 | State::FIELDS.0);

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
    pub(crate) fn effects(&self, value: Value, program: &Program) -> Effects {
        let node = &self[value];
        let mut writes =
            if self.may_run_code(value) { State::ALL } else { self.writes(node.op, &node.inputs, program) };
        if program.traits.may_be_weak && node.site.is_some() {
            writes = writes | State::TABLES;
        }
        Effects { reads: self.reads(node.op, &node.inputs), writes }
    }

    fn may_be_name(&self, key: Value) -> bool {
        self[key].ty.kinds().contains(ValueKinds::STRING)
    }

    /// What the value of a node that writes nothing depends on.
    pub(crate) fn reads(&self, op: Op, inputs: &[Value]) -> State {
        match op {
            Op::GetStatic(slot) => State::of_static(slot),
            Op::GetCapture { is_fixed: false, .. } => State::HIDDEN,
            Op::GetCell => State::CELLS,
            Op::Read(_) if self[inputs[0]].ty.kinds() == ValueKinds::BUFFER => State::BYTES,
            Op::GetField(name) | Op::GetMethod(name) => State::of_field(name) | State::METATABLES,
            Op::GetIndex | Op::GetKey if self.may_be_name(inputs[1]) => State::TABLES,
            Op::GetIndex | Op::GetKey | Op::Length => State::ELEMENTS | State::METATABLES,
            Op::GetRaw | Op::RawLength => State::ELEMENTS,
            // Any new key can move elements into or out of the array part.
            Op::GetElement | Op::Runtime(Entry::RawGet | Entry::TryGetMetatable) => State::TABLES,
            Op::ArraySize | Op::HasShape(_) | Op::TakesStores { .. } | Op::GetWithin | Op::GetSlot(..) => State::TABLES,
            Op::IsPlainlyIterable => State::METATABLES,
            Op::Compare(_) if self[inputs[0]].ty.is_boxed() => State::METATABLES,
            Op::Get(_) | Op::ResultCount | Op::Parameter(_) => State::RESULTS,
            _ => State::NONE,
        }
    }

    fn writes(&self, op: Op, inputs: &[Value], program: &Program) -> State {
        match op {
            Op::SetStatic(slot) => State::of_static(slot),
            Op::SetCell => State::CELLS,
            Op::Write(_) => State::BYTES,
            Op::SetField(name) if program.constants.string(name).starts_with(b"__") => {
                State::of_field(name) | State::METATABLES
            }
            Op::SetField(name) | Op::ReplaceField(name) => State::of_field(name),
            Op::SetIndex(_) | Op::SetKey if self.may_be_name(inputs[1]) => State::TABLES,
            Op::SetIndex(_) | Op::SetKey | Op::ReplaceIndex | Op::SetWithin | Op::Append | Op::Pop => State::ELEMENTS,
            Op::SetSlot(_) => State::FIELDS,
            Op::Runtime(Entry::SetList) => State::ELEMENTS | State::RESULTS,
            Op::SetMetatable => State::METATABLES,
            Op::Put(_) | Op::SetResultCount | Op::LoadVarargs | Op::Runtime(Entry::Spread | Entry::NextEntry) => {
                State::RESULTS
            }
            Op::Runtime(Entry::Random | Entry::RandomBetween) => State::HIDDEN,
            _ => State::NONE,
        }
    }

    /// For each loop, all that it may write.
    pub(crate) fn loop_writes(&self, graph: &Graph, program: &Program) -> Vec<State> {
        let mut all = vec![State::NONE; self.loops.len()];
        for &block in &self.order {
            let writes = self[block]
                .nodes
                .iter()
                .fold(State::NONE, |writes, &value| writes | self.effects(value, program).writes);
            graph.loops_around(block).for_each(|index| all[index] = all[index] | writes);
        }
        all
    }

    fn may_run_code(&self, value: Value) -> bool {
        let node = &self[value];
        let only_allocates = matches!(
            node.op,
            Op::Box | Op::Runtime(Entry::Substring | Entry::PackedString | Entry::Spread | Entry::SetList)
        );
        node.site.is_some() && !only_allocates && !self.makes_object(value)
    }

    /// Whether each run of the node gives an object that differs from all others.
    pub fn makes_object(&self, value: Value) -> bool {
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
