//! The probes of a generic body, in a program that records a profile.

use luauc_abi::entry::Entry;
use luauc_abi::profile::CALLEES;
use luauc_abi::value::MISS;
use luauc_ir::code::{Point, Source};
use luauc_ir::profile::Probed;

use crate::builder::{Builder, V};
use crate::memory::AliasClass;
use crate::symbols::PROBES;

/// The items at a point, with their indices, of a list that is in the order of the points.
fn at<T>(items: &[T], point: Point, point_of: impl Fn(&T) -> Point) -> impl Iterator<Item = (usize, &T)> {
    let first = items.partition_point(|item| point_of(item) < point);
    items.iter().enumerate().skip(first).take_while(move |(_, item)| point_of(item) == point)
}

/// Emits those that come before the instruction at `point`.
pub fn emit<'c>(b: &Builder<'_, 'c>, function: &Probed, point: Point, value: impl Fn(Source) -> V<'c>) {
    let probes = &function.probes;
    let word = |index| b.offset(b.symbols.variable(PROBES), size_of::<u64>() * (function.first_word + index));
    let add = |index, amount| {
        b.store(word(index), b.add(b.load_value(word(index), AliasClass::New), amount), AliasClass::New)
    };
    at(&probes.blocks, point, |&start| start).for_each(|(index, _)| add(index, b.i64(1)));
    for (index, _) in at(&probes.result_counts, point, |&after| after) {
        let count = b.resize(b.result_count(), b.types.i32);
        add(probes.blocks.len() + index, b.widen(b.ne(count, b.i32(1))));
    }
    for (index, probe) in at(&probes.values, point, |probe| probe.point) {
        let (watched, key) = (value(Source::Register(probe.register)), probe.key.map_or(b.bits(MISS), &value));
        b.runtime(Entry::ProbeValue, &[word(probes.count_words() + index), watched, key]);
    }
    for (index, &(_, callee)) in at(&probes.calls, point, |&(call, _)| call) {
        let first = word(probes.count_words() + probes.values.len() + CALLEES * index);
        b.runtime(Entry::ProbeCallee, &[first, value(Source::Register(callee))]);
    }
}
