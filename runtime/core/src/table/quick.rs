//! The common reads and stores by key, which compiled code tries first. In hash parts they compare keys by their bits.
//!
//! Each is small enough to need few registers, and leaves any other case to the general code, having changed nothing.

use luauc_abi::object::{self, flag};

use super::array::MIN_STORAGE;
use super::hash::{self, HashPart, Node};
use super::shape::Shape;
use super::{Table, array_position, inherit};
use crate::global::state;
use crate::{Str, Value, heap};

impl HashPart {
    /// Where the chain of a key starts, if that is quick to tell. A string that has no hash yet has never been a key.
    #[inline(always)]
    fn chain_of(self, key: Value) -> Option<u32> {
        if self.is_dense() {
            return Some(*self.bucket(key));
        }
        let hash = key.as_string().map(|string| string.stored_hash()).or(key.as_number().map(hash::number_hash))?;
        Some(hash & self.fields().mask)
    }
}

impl Table {
    /// Whether the key can be nowhere but in the hash part, and no value with other bits equals it.
    #[inline(always)]
    fn is_only_hashed(self, key: Value) -> bool {
        match (key.as_number(), key.as_string()) {
            (Some(number), _) => number.abs() > 0.0 && array_position(key).is_none_or(|at| at > self.array().len()),
            (_, Some(string)) => string.is_short(),
            _ => key.has_identity(),
        }
    }

    /// `table[key]`
    #[inline(always)]
    pub(crate) fn quick_get(self, key: Value) -> Option<Value> {
        let Some(part) = self.hash_part() else { return self.quick_get_shaped(key) };
        match part.search_from(part.chain_of(key)?, |node| node.key.is(key) && node.is_present()) {
            Some((index, node)) => {
                state().last_found = index.into();
                Some(node.value)
            }
            None => (self.class_number() == 0 && self.is_only_hashed(key)).then_some(Value::NIL),
        }
    }

    #[inline(always)]
    fn quick_get_shaped(self, key: Value) -> Option<Value> {
        let Some(name) = key.as_string() else {
            let element = array_position(key).and_then(|position| self.array().get(position));
            return Some(element.map_or(Value::NIL, |value| value.shared()))
                .filter(|own| !own.is_nil() || self.class_number() == 0);
        };
        let own = self.slot_of(name).and_then(|slot| self.slots().get(slot)).map(|value| value.shared());
        own.filter(|own| !own.is_nil()).or_else(|| inherit::cached(self, name.field()))
    }

    /// A store just after a full array of up to two elements, whose storage has room. No key is elsewhere.
    #[inline(always)]
    pub(crate) fn quick_extend(self, key: Value, value: Value) -> bool {
        let size = self.array().len();
        let is_plain =
            self.shape() == Shape::EMPTY && !self.has_flag(flag::SLOW_STORE | flag::BARRIER) && !value.is_nil();
        if !is_plain || !matches!(size, 1 | 2) || !key.is((size as u32 + 1).into()) || self.array_storage().is_none() {
            return false;
        }
        if self.array()[0].is_nil() || self.array()[size - 1].is_nil() {
            return false;
        }
        const _: () = assert!(MIN_STORAGE >= 4);
        (self.raw().array_size, self.raw().border) = (2 * size as u32, object::Table::UNKNOWN_BORDER);
        self.array()[2 * size - 1] = Value::NIL;
        self.array()[size] = value;
        true
    }

    /// The hash part, if stores to it need no more than the write barrier.
    #[inline(always)]
    fn open_hash_part(self) -> Option<HashPart> {
        self.hash_part().filter(|_| !self.has_flag(flag::SLOW_STORE))
    }

    /// A store to a slot that the table has, or that the cache of additions gives it.
    #[inline(always)]
    fn quick_set_slot(self, name: Str, value: Value) -> bool {
        let place = self.slot_of(name).filter(|_| !self.has_flag(flag::SLOW_STORE | flag::BARRIER));
        match place.and_then(|slot| self.slots().get_mut(slot)) {
            Some(place) => *place = value,
            None => return !value.is_nil() && name.field() != 0 && self.try_add_cached(name.field(), value),
        }
        true
    }

    /// A store to a dense part that has room, to the key that was read last, to a slot, or as [`Table::quick_extend`].
    #[inline(always)]
    pub(crate) fn quick_set(self, key: Value, value: Value) -> bool {
        let Some(part) = self.open_hash_part() else {
            return key
                .as_string()
                .map_or_else(|| self.quick_extend(key, value), |name| self.quick_set_slot(name, value));
        };
        match part.nodes().get_mut(state().last_found as usize).filter(|node| node.key.is(key) && node.is_present()) {
            Some(node) => node.value = value,
            None if !part.is_dense() || !self.is_only_hashed(key) => return false,
            None => match part.find_dense(key) {
                Some(node) => node.value = value,
                None if value.is_nil() || part.append(key, value) => {}
                None => return false,
            },
        }
        self.barrier_at(key, value);
        true
    }

    /// A store of a string or a number as a key of a scattered part, or as the first key of all.
    #[inline(always)]
    pub(crate) fn quick_set_scattered(self, key: Value, value: Value) -> bool {
        if self.has_flag(flag::SLOW_STORE) || key.has_identity() || !self.is_only_hashed(key) {
            return false;
        }
        let entry = Node::new(key, value);
        let is_set = match self.hash_part() {
            Some(part) if part.is_dense() || heap::is_partly_traced(self) => false,
            Some(part) => part.try_insert(entry) || self.try_double(part.nodes(), entry),
            None => {
                let is_field = key.as_string().is_some_and(|name| name.field() != 0);
                self.shape() == Shape::EMPTY && !is_field && self.try_double(&[], entry)
            }
        };
        if is_set {
            self.barrier_at(key, value);
        }
        is_set
    }
}
