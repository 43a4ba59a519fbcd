//! Adding a key that has no place yet, and deciding which part of the table gets it.
//!
//! The sizes of both parts follow the official VM, since programs see them in the order of `pairs` and in `#`.

use luauc_abi::object::flag;

use super::hash::{HashPart, Node};
use super::shape::{Origin, Place, Shape};
use super::{MAX_PART, Table, array_position};
use crate::heap::storage;
use crate::{Error, Result, Value};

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

/// The least size of a hash part that is made for a key. Keys that hash by address have no order to keep.
fn least_room(key: Value) -> usize {
    if key.as_string().is_some() || key.as_number().is_some() { 1 } else { 4 }
}

fn index_position(key: Value) -> Option<usize> {
    array_position(key).filter(|&position| position < MAX_PART)
}

fn count_present(values: &[Value]) -> usize {
    values.iter().filter(|value| !value.is_nil()).count()
}

impl Table {
    /// The caller has seen to the write barrier for the key and the value.
    #[inline(never)]
    pub(super) fn add(self, key: Value, value: Value, origin: Origin) -> Result<()> {
        let name = key.as_string();
        if name.is_none() {
            check_key(key)?;
        }
        if value.is_nil() {
            return Ok(());
        }
        match name.and_then(|name| self.shape().with_field(name.field(), origin)) {
            Some(shape) => self.add_slot(shape, value),
            None if array_position(key) == Some(self.array().len()) => self.add_after_array(value),
            None => self.add_hashed(Node::new(key, value)),
        }
    }

    /// The common cases of a store to a field that compiled code leaves to the runtime. False if this is none of them.
    #[inline(always)]
    pub(crate) fn try_set_slot(self, field: u16, value: Value) -> bool {
        if self.has_flag(flag::SLOW_STORE) {
            return false;
        }
        self.barrier();
        match self.shape().place(field) {
            Place::Slot(slot) => self.slots()[slot] = value,
            Place::Absent if value.is_nil() => {}
            _ => {
                return self
                    .shape()
                    .with_field(field, Origin::Written)
                    .is_some_and(|shape| self.add_slot(shape, value).is_ok());
            }
        }
        true
    }

    /// Likewise for a store just after the array.
    #[inline(always)]
    pub(crate) fn try_extend(self, key: Value, value: Value) -> bool {
        let is_plain =
            key.is((self.raw().array_size + 1).into()) && !value.is_nil() && !self.has_flag(flag::SLOW_STORE);
        is_plain && {
            self.barrier();
            self.add_after_array(value).is_ok()
        }
    }

    #[inline(always)]
    fn add_slot(self, shape: Shape, value: Value) -> Result<()> {
        let slot = shape.slot_count() - 1;
        if slot == self.slots().len() {
            self.grow_slots()?;
        }
        self.raw().shape = shape.offset();
        self.slots()[slot] = value;
        Ok(())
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

    #[inline]
    fn add_after_array(self, value: Value) -> Result<()> {
        let size = self.array().len();
        if self.hash_part().is_some() || count_present(self.array()) < size {
            return self.rebalance(Node::new((size + 1).into(), value));
        }
        self.resize_array((size + 1).next_power_of_two())?;
        self.array()[size] = value;
        self.raw().border = size as u32 + 1;
        Ok(())
    }

    fn add_hashed(self, entry: Node) -> Result<()> {
        let part = match self.hash_part() {
            None if self.shape().room() > 0
                && (self.shape().slot_count() == 0 || index_position(entry.key).is_none()) =>
            {
                Some(self.become_dictionary()?)
            }
            part => part,
        };
        if part.is_some_and(|part| part.try_insert(entry)) { Ok(()) } else { self.rebalance(entry) }
    }

    fn become_dictionary(self) -> Result<HashPart> {
        let (shape, slots) = (self.shape(), self.slots());
        let present = slots.iter().enumerate().filter(|(_, value)| !value.is_nil());
        let mut part = HashPart::with_room(shape.room())?;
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

    /// Adds an entry while sharing out all of them anew between the array and a new hash part.
    #[inline(never)]
    fn rebalance(self, entry: Node) -> Result<()> {
        let old: &[Node] = self.hash_part().map_or(&[], |part| part.nodes());
        let keyed = || old.iter().rev().filter(|node| node.is_present()).copied().chain([entry]);
        let (mut count, has_index) = keyed()
            .fold((0, false), |(count, has_index), node| (count + 1, has_index || index_position(node.key).is_some()));
        let (before, mut size) = (self.array().len(), self.array().len());
        if has_index {
            let outside;
            (size, outside) = self.best_array_size(keyed().map(|node| node.key), entry.key);
            count = outside;
        }
        if count > 0 && self.hash_part().is_none() && self.shape().slot_count() > 0 {
            let part = self.become_dictionary()?;
            let is_added = array_position(entry.key) != Some(before) && part.try_insert(entry);
            return if is_added { Ok(()) } else { self.rebalance(entry) };
        }
        // A large table whose keys come and go must not be rebuilt for every new one.
        let slack = if count > MAX_TIGHT_PART && count <= old.len() { count / 4 } else { 0 };

        // All memory is there before anything moves, so that a failure loses nothing.
        let part = (count > 0).then(|| HashPart::with_room((count + slack).max(least_room(entry.key)))).transpose()?;
        let insert = |node| part.expect("the key was counted as one outside the array").insert_new(node);
        for (position, &value) in self.array().iter().enumerate().skip(size).filter(|(_, value)| !value.is_nil()) {
            insert(Node::new((position + 1).into(), value));
        }
        if size != before {
            self.resize_array(size)?;
        }
        for node in keyed() {
            match array_position(node.key).filter(|&position| has_index && position < size) {
                Some(position) => self.array()[position] = node.value,
                None => insert(node),
            }
        }
        match part {
            Some(part) => self.set_hash_part(part),
            None if old.is_empty() => {}
            None => self.set_keyed_storage(Shape::empty(), self.pointer().wrapping_add(1).cast(), 0),
        }
        Ok(())
    }

    /// The largest power of two that would be more than half full, extended over the keys that directly follow it and
    /// by as much again. Also gives a number of entries that covers those left outside.
    fn best_array_size(self, keyed: impl Iterator<Item = Value>, new_key: Value) -> (usize, usize) {
        let bucket = |position: usize| (usize::BITS - position.leading_zeros()) as usize;
        let mut counts = [0; MAX_PART.ilog2() as usize + 1];
        let (mut rest, mut total): (&[Value], _) = (self.array(), 0);
        for (index, count) in counts.iter_mut().enumerate().take(bucket(rest.len()) + 1) {
            let (part, after) = rest.split_at(rest.len().min(1 << index.saturating_sub(1)));
            (*count, rest) = (count_present(part), after);
            total += *count;
        }
        for key in keyed {
            index_position(key).inspect(|&position| counts[bucket(position)] += 1);
            total += 1;
        }
        let (mut size, mut inside, mut below) = (0, 0, 0);
        for (index, count) in counts.into_iter().enumerate().take(bucket(total) + 2) {
            below += count;
            if count > 0 && below > (1 << index) / 2 {
                (size, inside) = (1 << index, below);
            }
        }
        let extend = |mut size: usize| {
            while array_position(new_key) == Some(size) || !self.get(size + 1).is_nil() {
                size += 1;
            }
            size
        };
        let following = extend(size) - size;
        (if following == 0 { size } else { extend(size + 2 * following) }, total - inside - following)
    }
}
