//! What each node reads and writes.

use std::ops::BitOr;

use luauc_abi::entry::Entry;

use super::{Body, Graph, Op, Value};
use crate::constants::{StaticId, StringId};
use crate::{Program, ValueKinds};

/// A set of classes of memory. Two accesses may touch the same place only if their sets overlap.
///
/// Statics and field names are hashed to a fixed number of classes, so unrelated ones may seem to overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct AliasSet(u128);

impl AliasSet {
    pub const NONE: AliasSet = AliasSet(0);
    pub const ALL: AliasSet = AliasSet(u128::MAX);
    /// The transfer area and the count of results.
    pub const RESULTS: AliasSet = AliasSet(1);
    /// The values of keys that are not strings.
    const ELEMENTS: AliasSet = AliasSet(1 << 1);
    /// Which metatables tables have, and the metamethods in those.
    const METATABLES: AliasSet = AliasSet(1 << 2);
    const BYTES: AliasSet = AliasSet(1 << 3);
    const CELLS: AliasSet = AliasSet(1 << 4);
    /// What only the runtime changes, such as environments and the random generator.
    const HIDDEN: AliasSet = AliasSet(1 << 5);
    const FIELDS: AliasSet = AliasSet((u64::MAX as u128) << 64);
    pub const TABLES: AliasSet = AliasSet(AliasSet::ELEMENTS.0 | AliasSet::METATABLES.0 | AliasSet::FIELDS.0);

    fn of_static(slot: StaticId) -> AliasSet {
        AliasSet(1 << (8 + slot.0 % 56))
    }

    fn of_field(name: StringId) -> AliasSet {
        AliasSet(1 << (64 + name.0 % 64))
    }

    pub fn overlaps(self, other: AliasSet) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self == AliasSet::NONE
    }
}

impl BitOr for AliasSet {
    type Output = AliasSet;

    fn bitor(self, other: AliasSet) -> AliasSet {
        AliasSet(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Effects {
    pub reads: AliasSet,
    pub writes: AliasSet,
}

impl Body {
    pub(crate) fn effects(&self, value: Value, program: &Program) -> Effects {
        let node = &self[value];
        let mut writes =
            if self.may_run_code(value) { AliasSet::ALL } else { self.writes(node.op, &node.inputs, program) };
        if program.traits.may_be_weak && node.site.is_some() {
            writes = writes | AliasSet::TABLES;
        }
        Effects { reads: self.reads(node.op, &node.inputs), writes }
    }

    fn may_be_name(&self, key: Value) -> bool {
        self[key].ty.kinds().contains(ValueKinds::STRING)
    }

    /// What the value of a node that writes nothing depends on.
    pub(crate) fn reads(&self, op: Op, inputs: &[Value]) -> AliasSet {
        match op {
            Op::GetStatic(slot) => AliasSet::of_static(slot),
            Op::GetCapture { is_fixed: false, .. } => AliasSet::HIDDEN,
            Op::GetCell => AliasSet::CELLS,
            Op::Read(_) if self[inputs[0]].ty.kinds() == ValueKinds::BUFFER => AliasSet::BYTES,
            Op::GetField(name) | Op::GetMethod(name) => AliasSet::of_field(name) | AliasSet::METATABLES,
            Op::GetIndex | Op::GetKey if self.may_be_name(inputs[1]) => AliasSet::TABLES,
            Op::GetIndex | Op::GetKey | Op::Length => AliasSet::ELEMENTS | AliasSet::METATABLES,
            Op::GetRaw | Op::RawLength => AliasSet::ELEMENTS,
            // Any new key can move elements into or out of the array part.
            Op::GetElement | Op::Runtime(Entry::RawGet | Entry::TryGetMetatable) => AliasSet::TABLES,
            Op::ArraySize | Op::HasShape(_) | Op::TakesStores { .. } | Op::GetWithin | Op::GetSlot(..) => {
                AliasSet::TABLES
            }
            Op::IsPlainlyIterable => AliasSet::METATABLES,
            Op::Compare(_) if self[inputs[0]].ty.is_boxed() => AliasSet::METATABLES,
            Op::Get(_) | Op::ResultCount | Op::Parameter(_) => AliasSet::RESULTS,
            _ => AliasSet::NONE,
        }
    }

    fn writes(&self, op: Op, inputs: &[Value], program: &Program) -> AliasSet {
        match op {
            Op::SetStatic(slot) => AliasSet::of_static(slot),
            Op::SetCell => AliasSet::CELLS,
            Op::Write(_) => AliasSet::BYTES,
            Op::SetField(name) if program.constants.string(name).starts_with(b"__") => {
                AliasSet::of_field(name) | AliasSet::METATABLES
            }
            Op::SetField(name) | Op::ReplaceField(name) => AliasSet::of_field(name),
            Op::SetIndex(_) | Op::SetKey if self.may_be_name(inputs[1]) => AliasSet::TABLES,
            Op::SetIndex(_) | Op::SetKey | Op::ReplaceIndex | Op::SetWithin | Op::Append | Op::Pop => {
                AliasSet::ELEMENTS
            }
            Op::SetSlot(_) => AliasSet::FIELDS,
            Op::Runtime(Entry::SetList) => AliasSet::ELEMENTS | AliasSet::RESULTS,
            Op::SetMetatable => AliasSet::METATABLES,
            Op::Put(_) | Op::SetResultCount | Op::LoadVarargs | Op::Runtime(Entry::Spread | Entry::NextEntry) => {
                AliasSet::RESULTS
            }
            Op::Runtime(Entry::Random | Entry::RandomBetween) => AliasSet::HIDDEN,
            _ => AliasSet::NONE,
        }
    }

    /// For each loop, all that it may write.
    pub(crate) fn loop_writes(&self, graph: &Graph, program: &Program) -> Vec<AliasSet> {
        let mut all = vec![AliasSet::NONE; self.loops.len()];
        for &block in &self.order {
            let writes = self[block]
                .nodes
                .iter()
                .fold(AliasSet::NONE, |writes, &value| writes | self.effects(value, program).writes);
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
