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

#[derive(Clone, Copy)]
pub(crate) struct Effects {
    /// What the value of a node that writes nothing depends on.
    pub reads: AliasSet,
    pub writes: AliasSet,
}

impl Effects {
    const PURE: Effects = Effects::reading(AliasSet::NONE);
    const ANY: Effects = Effects { reads: AliasSet::ALL, writes: AliasSet::ALL };

    const fn reading(reads: AliasSet) -> Effects {
        Effects { reads, writes: AliasSet::NONE }
    }

    const fn writing(writes: AliasSet) -> Effects {
        Effects { reads: AliasSet::NONE, writes }
    }

    /// An entry point that is not listed may do anything.
    fn of_entry(entry: Entry) -> Effects {
        match entry {
            Entry::TypeName | Entry::Substring | Entry::PackedString | Entry::PlainText | Entry::ToNumber => {
                Effects::PURE
            }
            Entry::RawGet | Entry::TryGetMetatable => Effects::reading(AliasSet::TABLES),
            Entry::SetList => Effects::writing(AliasSet::ELEMENTS | AliasSet::RESULTS),
            Entry::Spread | Entry::NextEntry => Effects::writing(AliasSet::RESULTS),
            Entry::Random | Entry::RandomBetween => Effects::writing(AliasSet::HIDDEN),
            _ => Effects::ANY,
        }
    }
}

impl Body {
    pub(crate) fn effects(&self, value: Value, program: &Program) -> Effects {
        let node = &self[value];
        let mut effects = self.direct_effects(node.op, &node.inputs, program);
        if self.may_run_code(value) {
            effects.writes = AliasSet::ALL;
        } else if program.traits.may_be_weak && node.site.is_some() {
            // A collection removes entries from weak tables.
            effects.writes = effects.writes | AliasSet::TABLES;
        }
        effects
    }

    /// Those of an operation that calls no metamethod. The match has no default, so a new operation must state its own.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(crate) fn direct_effects(&self, op: Op, inputs: &[Value], program: &Program) -> Effects {
        let (reading, writing) = (Effects::reading, Effects::writing);
        let may_be_name = |key: Value| self[key].ty.kinds().contains(ValueKinds::STRING);
        match op {
            Op::GetStatic(slot) => reading(AliasSet::of_static(slot)),
            Op::GetCapture { is_fixed: false, .. } => reading(AliasSet::HIDDEN),
            Op::GetCell => reading(AliasSet::CELLS),
            Op::Read(_) if self[inputs[0]].ty.kinds() == ValueKinds::BUFFER => reading(AliasSet::BYTES),
            Op::GetField(name) | Op::GetMethod(name) => reading(AliasSet::of_field(name) | AliasSet::METATABLES),
            Op::GetIndex | Op::GetKey(_) if may_be_name(inputs[1]) => reading(AliasSet::TABLES),
            Op::GetIndex | Op::GetKey(_) | Op::Length => reading(AliasSet::ELEMENTS | AliasSet::METATABLES),
            Op::GetRaw | Op::RawLength => reading(AliasSet::ELEMENTS),
            // Any new key can move elements into or out of the array part.
            Op::GetElement | Op::ArraySize | Op::GetWithin | Op::GetLanes => reading(AliasSet::TABLES),
            Op::HasShape(_) | Op::TakesStores { .. } | Op::GetSlot(..) => reading(AliasSet::TABLES),
            Op::IsPlainlyIterable | Op::GetOwn(_) | Op::GetMetamethod(_) => reading(AliasSet::METATABLES),
            Op::Compare(_) if self[inputs[0]].ty.is_boxed() => reading(AliasSet::METATABLES),
            Op::Get(_) | Op::ResultCount | Op::Parameter(_) => reading(AliasSet::RESULTS),

            Op::SetStatic(slot) => writing(AliasSet::of_static(slot)),
            Op::SetCell => writing(AliasSet::CELLS),
            Op::Write(_) | Op::CopyBytes => writing(AliasSet::BYTES),
            Op::ReboxField(_) | Op::ReboxElement | Op::BoxKey => writing(AliasSet::HIDDEN),
            Op::SetField(name) if program.constants.string(name).starts_with(b"__") => {
                writing(AliasSet::of_field(name) | AliasSet::METATABLES)
            }
            Op::SetField(name) | Op::ReplaceField(name) => writing(AliasSet::of_field(name)),
            Op::SetIndex(_) | Op::SetKey if may_be_name(inputs[1]) => writing(AliasSet::TABLES),
            Op::SetIndex(_) | Op::SetKey | Op::ReplaceIndex | Op::SetWithin => writing(AliasSet::ELEMENTS),
            Op::Append | Op::Pop | Op::SetLanes => writing(AliasSet::ELEMENTS),
            Op::SetSlot(_) => writing(AliasSet::FIELDS),
            Op::SetMetatable => writing(AliasSet::METATABLES),
            Op::Put(_) | Op::SetResultCount | Op::LoadVarargs => writing(AliasSet::RESULTS),

            Op::Call(_) => Effects::ANY,
            Op::Runtime(entry) => Effects::of_entry(entry),

            // `makes_object` keeps these from being merged or hoisted.
            Op::NewCell | Op::NewClosure(_) | Op::NewTable { .. } | Op::CopyTemplate(_) => Effects::PURE,
            // Strings, the sizes of buffers, fixed captures and a call's extra arguments never change.
            Op::Read(_) | Op::ByteCount | Op::OrderOfStrings | Op::Character => Effects::PURE,
            Op::GetCapture { is_fixed: true, .. } | Op::VarargCount | Op::Vararg | Op::IsReentry => Effects::PURE,
            Op::Constant(_) | Op::Phi | Op::Guard | Op::Narrow | Op::Check | Op::Hold => Effects::PURE,
            Op::Box | Op::Unbox | Op::NumberOrNan | Op::ToNumber | Op::ToInt | Op::Truncate | Op::Wrap => Effects::PURE,
            Op::Is(_)
            | Op::IsTruthy
            | Op::Not
            | Op::IsSame
            | Op::IsBelow
            | Op::Fits { .. }
            | Op::Compare(_)
            | Op::Select => Effects::PURE,
            Op::Arithmetic(_) | Op::Raise(_) | Op::Negate | Op::Math(_) | Op::Math2(_) | Op::Bit(_) => Effects::PURE,
            Op::Splat | Op::HasNoNan => Effects::PURE,
            Op::Integer(_) | Op::MakeVector | Op::Component(_) | Op::Vector(_) => Effects::PURE,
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

    pub(crate) fn may_run_code(&self, value: Value) -> bool {
        let node = &self[value];
        let only_allocates = matches!(
            node.op,
            Op::Box
                | Op::ReboxField(_)
                | Op::ReboxElement
                | Op::Runtime(
                    Entry::Substring | Entry::PackedString | Entry::PlainText | Entry::Spread | Entry::SetList
                )
        );
        node.site.is_some() && !only_allocates && !self.makes_object(value)
    }

    /// Whether nothing could tell that the node had run twice. It neither writes, nor calls, nor collects.
    pub fn is_repeatable(&self, value: Value, program: &Program) -> bool {
        self[value].site.is_none() && self.effects(value, program).writes.is_empty()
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
