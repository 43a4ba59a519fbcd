//! The references that a table holds, strong and weak: all at once, by entry, or by a range of places.

use std::ops::Range;

use super::class::Weakness;
use super::hash::Node;
use super::{Table, array_position};
use crate::heap::{Tracer, prefetch, prefetch_marks};
use crate::{Type, Value};

/// Strings, vectors and integers are values, so a weak table never loses them.
fn is_weakly_held(value: Value) -> bool {
    value.is_object() && !matches!(value.type_of(), Type::String | Type::Vector | Type::Integer)
}

impl Weakness {
    #[inline(always)]
    fn is_any(self) -> bool {
        self.keys || self.values
    }

    /// Reports the strong references of an entry.
    #[inline(always)]
    fn trace(self, key: Value, value: Value, tracer: &mut impl Tracer) {
        let strong = |value, is_weak| if is_weak && is_weakly_held(value) { Value::NIL } else { value };
        tracer.values(&[strong(key, self.keys), strong(value, self.values)]);
    }
}

/// The part of `places` that lies in a slice, whose first item is the place `start`, with its own first place.
fn part_within<'a, T>(items: &'a [T], start: usize, places: &Range<usize>) -> (usize, &'a [T]) {
    let [first, end] = [places.start, places.end].map(|place| place.saturating_sub(start).min(items.len()));
    (start + first, &items[first..end])
}

impl Table {
    #[inline(always)]
    fn nodes<'a>(self) -> &'a mut [Node] {
        self.hash_part().map_or(&mut [][..], |part| part.nodes())
    }

    /// The places are those of the array, and then the nodes of the hash part that may hold an entry.
    #[inline(always)]
    pub(crate) fn place_count(self) -> usize {
        self.array().len() + self.nodes().len()
    }

    #[inline(always)]
    pub(crate) fn is_in_array(self, key: Value) -> bool {
        array_position(key).is_some_and(|position| position < self.array().len())
    }

    #[inline(always)]
    pub(crate) fn is_weak(self) -> bool {
        self.weakness().is_any()
    }

    /// Reports the values at these indices, from 1, as strong references. The array may have shrunk since they were set.
    pub(crate) fn trace_indices(self, indices: Range<usize>, tracer: &mut impl Tracer) {
        match self.array().get(indices.start - 1..indices.end - 1) {
            Some(elements) => tracer.values(elements),
            None => indices.for_each(|index| self.trace_entry((index as f64).into(), tracer)),
        }
    }

    /// Checks what compiled code takes for granted.
    pub(crate) fn verify_slots(self) {
        let has_moved = self.shape().is_of_constructor() && self.keyed_storage().is_some();
        assert!(!has_moved, "a table with the shape of a constructor does not hold its own slots");
    }

    #[inline(always)]
    fn trace_storage(self, tracer: &mut impl Tracer) {
        self.keyed_storage().inspect(|&contents| tracer.storage(contents));
        self.array_storage().inspect(|&contents| tracer.storage(contents));
    }

    #[inline(always)]
    pub(crate) fn trace(self, tracer: &mut impl Tracer) {
        self.trace_storage(tracer);
        if let Some(metatable) = self.metatable() {
            tracer.value(metatable.into());
            if self.is_weak() {
                return self.trace_weak(tracer);
            }
        }
        tracer.values(self.array());
        tracer.values(self.slots());
        for node in self.nodes() {
            if node.is_present() {
                tracer.values(&[node.key, node.value]);
            }
        }
    }

    #[inline(never)]
    fn trace_weak(self, tracer: &mut impl Tracer) {
        tracer.weak_table(self);
        let weakness = self.weakness();
        self.entries().for_each(|(key, value)| weakness.trace(key, value, tracer));
    }

    /// Traces a range of places, and with the first of them all else that the table refers to. If the table is weak, each
    /// of those entries also goes to `weak_entry`.
    pub(crate) fn trace_places<T: Tracer>(
        self,
        places: Range<usize>,
        tracer: &mut T,
        mut weak_entry: impl FnMut(&mut T, Value, Value),
    ) {
        let weakness = self.weakness();
        let mut trace_entry = |tracer: &mut T, key, value| {
            weakness.trace(key, value, tracer);
            if weakness.is_any() {
                weak_entry(tracer, key, value);
            }
        };
        if places.start == 0 {
            self.trace_storage(tracer);
            tracer.value(self.metatable().into());
            if self.hash_part().is_none() {
                self.shape().order(0).for_each(|(name, slot)| trace_entry(tracer, name, self.slots()[slot]));
            }
        }
        let (first, elements) = part_within(self.array(), 0, &places);
        let (_, nodes) = part_within(self.nodes(), self.array().len(), &places);
        elements.iter().copied().for_each(prefetch_marks);
        nodes.iter().flat_map(|node| [node.key, node.value]).for_each(prefetch_marks);
        if weakness.values {
            (first + 1..).zip(elements).for_each(|(index, &value)| trace_entry(tracer, index.into(), value));
        } else {
            tracer.values(elements);
        }
        nodes.iter().filter(|node| node.is_present()).for_each(|node| trace_entry(tracer, node.key, node.value));
    }

    /// The key as the table holds it, which may be another object than an equal one, and the place of its value.
    #[inline(always)]
    fn entry<'a>(self, key: Value) -> Option<(Value, &'a mut Value)> {
        match self.hash_part().filter(|_| !self.is_in_array(key)) {
            Some(part) => {
                let node = key.as_string().map_or_else(|| part.find(key), |string| part.find_string(string))?;
                Some((node.key, &mut node.value))
            }
            None => self.place(key).map(|place| (key, place)),
        }
    }

    /// As [`Table::get_at`], but an owned box stays so.
    #[inline(always)]
    pub(crate) fn peek_at(self, index: i64) -> Value {
        self.array().get(index.wrapping_sub(1) as usize).copied().unwrap_or_else(|| self.get(index as f64))
    }

    #[inline(always)]
    pub(crate) fn prefetch_element(self, key: Value) {
        array_position(key).inspect(|&position| prefetch(self.array().as_ptr().wrapping_add(position)));
    }

    /// Traces the strong references of one entry, if it is there. With a `nil` key, it traces the table's storage.
    #[inline(always)]
    pub(crate) fn trace_entry(self, key: Value, tracer: &mut impl Tracer) {
        if key.is_nil() {
            self.trace_storage(tracer);
        } else if let Some((key, &mut value)) = self.entry(key) {
            self.weakness().trace(key, value, tracer);
        }
    }

    /// Removes an entry if its key or value `is_dead`, and otherwise gives it.
    pub(crate) fn clear_entry_if_dead(self, key: Value, is_dead: impl Fn(Value) -> bool) -> Option<(Value, Value)> {
        let (key, value) = (!key.is_nil()).then(|| self.entry(key))??;
        if is_dead(key) || is_dead(*value) {
            *value = Value::NIL;
        }
        (!value.is_nil()).then_some((key, *value))
    }

    /// Removes the entries whose key or value `is_dead`.
    pub(crate) fn clear_dead(self, is_dead: impl Fn(Value) -> bool) {
        for value in self.array().iter_mut().chain(self.slots()).filter(|value| is_dead(**value)) {
            *value = Value::NIL;
        }
        for node in self.nodes() {
            if node.is_present() && (is_dead(node.key) || is_dead(node.value)) {
                node.value = Value::NIL;
            }
        }
    }
}
