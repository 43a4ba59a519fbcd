//! Adding a key that has no place yet, and deciding which part of the table gets it.

use super::hash::HashPart;
use super::shape::Origin;
use super::{MAX_PART, Table, array_position};
use crate::heap::storage;
use crate::{Error, Result, Value};

const MIN_ARRAY: usize = 4;
const MIN_SLOTS: usize = 4;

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
        if self.hash_part().is_some_and(|part| part.try_insert(key, value)) {
            return Ok(());
        }
        self.rebalance(key, value)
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
            return self.rebalance((size + 1).into(), value);
        }
        self.grow_array((size + 1).next_power_of_two().max(MIN_ARRAY))?;
        self.array()[size] = value;
        self.raw().border = size as u32 + 1;
        Ok(())
    }

    /// Adds an entry while sharing out all of them anew between the array and a hash part.
    fn rebalance(self, key: Value, value: Value) -> Result<()> {
        let before = self.array().len();
        let keyed = || {
            let from = |position| self.entry_from(position);
            std::iter::successors(from(before), move |entry| from(entry.0))
                .map(|(_, key, value)| (key, value))
                .chain([(key, value)])
        };
        let size = if keyed().any(|(key, _)| array_position(key).is_some_and(|position| position < MAX_PART)) {
            self.best_array_size(keyed().map(|entry| entry.0), key)
        } else {
            before
        };
        let in_array = |key: Value| array_position(key).filter(|&position| position < size);
        let evicted = self.array().get(size..).map_or(0, count_present);
        let hashed = evicted + keyed().filter(|entry| in_array(entry.0).is_none()).count();
        if self.only_array_changes(key, size, evicted) {
            self.resize_array(size)?;
            self.array()[in_array(key).expect("the key was counted into the array")] = value;
            return Ok(());
        }

        // The size is settled before anything moves, so that a failure loses nothing.
        let part = HashPart::with_room(hashed + hashed / 4)?;
        let mut moved = Vec::new();
        for (key, value) in keyed() {
            match in_array(key) {
                Some(position) => moved.push((position, value)),
                None => part.insert_new(key, value),
            }
        }
        for (position, &value) in self.array().iter().enumerate().skip(size).filter(|(_, value)| !value.is_nil()) {
            part.insert_new((position + 1).into(), value);
        }
        if size != before {
            self.resize_array(size)?;
        }
        moved.into_iter().for_each(|(position, value)| self.array()[position] = value);
        self.set_hash_part(part);
        Ok(())
    }

    /// Whether a table with a shape can keep it, since the new key and every element fit an array of `size`.
    fn only_array_changes(self, key: Value, size: usize, evicted: usize) -> bool {
        self.hash_part().is_none() && evicted == 0 && array_position(key).is_some_and(|position| position < size)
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
