//! Adding a key that has no place yet, and deciding which part of the table gets it.

use super::hash::{HashPart, Node};
use super::shape::Origin;
use super::{MAX_PART, Table, array_position};
use crate::heap::storage;
use crate::{Error, Result, Value};

const MIN_ARRAY: usize = 4;
const MIN_SLOTS: usize = 4;
/// A hash part up to this size gets no more room than it needs.
const MAX_TIGHT_PART: usize = 256;

fn check_key(key: Value) -> Result<()> {
    if key.is_nil() {
        Err(Error::runtime("table index is nil"))
    } else if key.as_number().is_some_and(f64::is_nan) {
        Err(Error::runtime("table index is NaN"))
    } else if key.as_vector().is_some_and(|vector| vector.0.iter().any(|lane| lane.is_nan())) {
        Err(Error::runtime("table index contains NaN"))
    } else {
        Ok(())
    }
}

/// The least size of a hash part that is made for a key. That of a string follows the official VM.
fn least_room(key: Value) -> usize {
    if key.as_string().is_some() { 1 } else { 4 }
}

fn count_present(values: &[Value]) -> usize {
    values.iter().filter(|value| !value.is_nil()).count()
}

impl Table {
    /// The caller has seen to the write barrier for the key and the value.
    #[inline(never)]
    pub(super) fn add(self, key: Value, value: Value, origin: Origin) -> Result<()> {
        if let Some(name) = key.as_string() {
            if value.is_nil() {
                return Ok(());
            }
            if let Some(shape) = self.shape().with_field(name.field(), origin) {
                let slot = shape.slot_count() - 1;
                if slot == self.slots().len() {
                    self.grow_slots()?;
                }
                self.raw().shape = shape.offset();
                self.slots()[slot] = value;
                return Ok(());
            }
        } else {
            check_key(key)?;
            if value.is_nil() {
                return Ok(());
            }
            if array_position(key) == Some(self.array().len()) {
                return self.add_after_array(value);
            }
        }
        self.add_hashed(Node::new(key, value))
    }

    fn add_hashed(self, entry: Node) -> Result<()> {
        match self.hash_part() {
            Some(part) if part.try_insert(entry) => Ok(()),
            Some(part) => self.rebalance(part, entry),
            None => {
                let position = array_position(entry.key).filter(|&position| position < MAX_PART);
                let size = position.map_or(0, |_| self.best_array_size([entry.key].into_iter(), entry.key));
                if let Some(position) = position.filter(|&position| position < size) {
                    self.resize_array(size)?;
                    self.array()[position] = entry.value;
                    return Ok(());
                }
                self.become_dictionary(entry.key)?;
                self.add_hashed(entry)
            }
        }
    }

    fn become_dictionary(self, new_key: Value) -> Result<HashPart> {
        let (shape, slots) = (self.shape(), self.slots());
        let present = slots.iter().enumerate().filter(|(_, value)| !value.is_nil());
        let mut part = HashPart::with_room(shape.room().max(least_room(new_key)))?;
        for entry in present.map(|(slot, &value)| Node::new(shape.key(slot).into(), value)) {
            if !part.try_insert(entry) {
                let full = part;
                part = HashPart::with_room(2 * full.nodes().len())?;
                full.nodes().iter().rev().chain([&entry]).for_each(|&node| part.insert_new(node));
                storage::free(full.contents());
            }
        }
        self.set_hash_part(part);
        Ok(part)
    }

    fn grow_slots(self) -> Result<()> {
        let before = self.slots();
        let capacity = (before.len() * 2).clamp(MIN_SLOTS, luauc_abi::object::shape::MAX_SLOTS);
        let contents = storage::allocate(capacity)?;
        // SAFETY: the storage is new, and has room for `capacity` values.
        let slots = unsafe { std::slice::from_raw_parts_mut(contents, capacity) };
        for (index, slot) in slots.iter_mut().enumerate() {
            *slot = before.get(index).copied().unwrap_or(Value::NIL);
        }
        self.set_keyed_storage(self.shape(), contents, capacity);
        Ok(())
    }

    fn add_after_array(self, value: Value) -> Result<()> {
        let size = self.array().len();
        // A queue empties the front of its array, and must not keep doubling it.
        if size >= 16 && self.array()[0].is_nil() && count_present(self.array()) < size / 4 {
            let part = self.hash_part().map_or_else(|| self.become_dictionary(Value::NIL), Ok)?;
            return self.rebalance(part, Node::new((size + 1).into(), value));
        }
        self.grow_array((size + 1).next_power_of_two().max(MIN_ARRAY))?;
        self.array()[size] = value;
        self.raw().border = size as u32 + 1;
        Ok(())
    }

    /// Adds an entry while sharing out all of them anew between the array and a new hash part.
    fn rebalance(self, old: HashPart, entry: Node) -> Result<()> {
        let keyed = || old.nodes().iter().rev().filter(|node| node.is_present()).copied().chain([entry]);
        let (mut count, mut has_index) = (0, false);
        for node in keyed() {
            count += 1;
            has_index |= node.key.as_number().is_some() && array_position(node.key).is_some_and(|position| position < MAX_PART);
        }
        let before = self.array().len();
        let size = if has_index { self.best_array_size(keyed().map(|node| node.key), entry.key) } else { before };
        let in_array = |key: Value| if size > before { array_position(key).filter(|&position| position < size) } else { None };
        if size != before {
            count = self.array().get(size..).map_or(0, count_present) + keyed().filter(|node| in_array(node.key).is_none()).count();
        }
        // A large table whose keys come and go must not be rebuilt for every new one.
        let slack = if count > MAX_TIGHT_PART && count <= old.nodes().len() { count / 4 } else { 0 };

        // All memory is there before anything moves, so that a failure loses nothing.
        let part = HashPart::with_room((count + slack).max(least_room(entry.key)))?;
        for (position, &value) in self.array().iter().enumerate().skip(size).filter(|(_, value)| !value.is_nil()) {
            part.insert_new(Node::new((position + 1).into(), value));
        }
        if size != before {
            self.resize_array(size)?;
        }
        for node in keyed() {
            match in_array(node.key) {
                Some(position) => self.array()[position] = node.value,
                None => part.insert_new(node),
            }
        }
        self.set_hash_part(part);
        Ok(())
    }

    /// The largest power of two that would be more than half full, extended over the keys that directly follow it.
    fn best_array_size(self, keyed: impl Iterator<Item = Value>, new_key: Value) -> usize {
        let bucket = |position: usize| (usize::BITS - position.leading_zeros()) as usize;
        let mut counts = [0; MAX_PART.ilog2() as usize + 1];
        let mut rest: &[Value] = self.array();
        for (index, count) in counts.iter_mut().enumerate() {
            let (part, after) = rest.split_at(rest.len().min(1 << index.saturating_sub(1)));
            (*count, rest) = (count_present(part), after);
        }
        keyed.filter_map(array_position).filter(|&at| at < MAX_PART).for_each(|at| counts[bucket(at)] += 1);

        let (mut size, mut total) = (0, 0);
        for (index, count) in counts.into_iter().enumerate() {
            total += count;
            if total > (1 << index) / 2 {
                size = 1 << index;
            }
        }
        // A handful of keys without the first is no sequence yet, so its length stays zero.
        if counts[0] == 0 && total <= MIN_ARRAY {
            size = 0;
        }
        // Room that the program asked for stays, as long as the new key is no part of the sequence.
        if size < self.array().len() && array_position(new_key) != Some(self.array().len()) {
            size = self.array().len();
        }
        while array_position(new_key) == Some(size) || !self.get(size + 1).is_nil() {
            size += 1;
        }
        size
    }
}
