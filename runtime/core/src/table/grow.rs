//! Adding a key that has no place yet, and deciding which part of the table gets it.
//!
//! The sizes of both parts follow the official VM, since programs see them in the order of `pairs` and in `#`.

use luauc_abi::object::flag;
use luauc_abi::rows::shape::MAX_SLOTS;

use super::hash::{self, HashPart, Node};
use super::layout::NilSlots;
use super::shape::{KeyForm, Place, Shape, Transition};
use super::{MAX_PART, Table, array_position, dense};
use crate::heap::storage;
use crate::{Error, Result, Value, heap, program};

const MIN_SLOTS: usize = 4;
/// A hash part becomes dense when it has been rebuilt this often in a row without growing, or once if it is larger than
/// the second.
const MAX_REBUILDS: u16 = 200;
const MAX_REBUILT_PART: usize = 256;
/// The nodes of the first two dense parts of a table. From there on they double.
const FIRST_DENSE_SIZES: [usize; 2] = [4, 16];
/// A larger array keeps its size until an index is added, since counting its elements takes time.
const MAX_RECOUNTED_ARRAY: usize = 256;

fn check_key(key: Value) -> Result<()> {
    if key.is_nil() {
        Err(Error::runtime("table index is nil"))
    } else if key.as_number().is_some_and(f64::is_nan) {
        Err(Error::runtime("table index is NaN"))
    } else if key.as_vector().is_some_and(|vector| vector.0.iter().any(|component| component.is_nan())) {
        Err(Error::runtime("table index contains NaN"))
    } else {
        Ok(())
    }
}

fn has_official_hash(key: Value) -> bool {
    !key.is_object() || key.as_string().is_some() || key.as_integer().is_some()
}

/// The room for a dense part that takes the place of one with `before` nodes. A table whose keys come and go must not be
/// rebuilt for every new one.
fn dense_room(count: usize, before: usize) -> usize {
    let room = if count > before { count } else { (count + count / 4).max((2 * count).min(MAX_REBUILT_PART)) };
    FIRST_DENSE_SIZES.into_iter().find(|&size| count <= size).unwrap_or(0).max(room)
}

fn index_position(key: Value) -> Option<usize> {
    array_position(key).filter(|&position| position < MAX_PART)
}

/// No array that is half full could reach an index beyond twice the number of entries, of which one is being added.
#[inline(always)]
fn may_join_empty_array(key: Value, node_count: usize) -> bool {
    key.as_number().is_some() && index_position(key).is_some_and(|position| position < 2 * (node_count + 1))
}

fn count_present(values: &[Value]) -> usize {
    values.iter().filter(|value| !value.is_nil()).count()
}

impl Table {
    /// The caller has seen to the write barrier for the key and the value.
    #[inline(never)]
    pub(super) fn add(self, key: Value, value: Value, form: KeyForm) -> Result<()> {
        let name = key.as_string();
        if name.is_none() {
            check_key(key)?;
        }
        if value.is_nil() && !self.makes_place_for_nil(key) {
            return Ok(());
        }
        match name.and_then(|name| self.shape().with_field(name.field(), self.slots(), form)) {
            Some(transition) if transition.was_full && self.recounts_array() => {
                self.add_slot_and_recount(transition, Node::new(key, value))
            }
            Some(transition) => self.add_slot(transition, value),
            None if array_position(key) == Some(self.array().len()) => self.add_after_array(value),
            None => self.add_hashed(Node::new(key, value)),
        }
    }

    /// The official VM makes a place for a key even to store `nil`, which can move others. That is left out where the
    /// order would differ anyway, and where it would cost a record its shape.
    fn makes_place_for_nil(self, key: Value) -> bool {
        let name = key.as_string();
        if self.shape().is_dictionary() || self.shape().slot_count() == 0 || self.shape().is_map() {
            !key.is_object() || name.is_some_and(|name| name.is_short())
        } else {
            index_position(key).is_some() || name.is_some_and(|name| name.field() != 0)
        }
    }

    /// Adds a field if that takes no call: the cache has the transition, and the table has the slot.
    #[inline(always)]
    pub(crate) fn try_add_cached(self, field: u32, value: Value) -> bool {
        if self.shape().is_dictionary() || self.has_flag(flag::SLOW_STORE | flag::BARRIER) {
            return false;
        }
        let Some(transition) = self.shape().cached_with_field(field, self.slots()) else { return false };
        let slot = self.slots().get_mut(usize::from(transition.slot));
        let Some(slot) = slot.filter(|_| !transition.was_full || self.array().is_empty()) else { return false };
        (*slot, self.raw().shape) = (value, transition.to.start());
        true
    }

    /// The common cases of a store to a field that compiled code leaves to the runtime. False if this is none of them.
    #[inline(always)]
    pub(crate) fn try_set_slot(self, field: u32, value: Value) -> bool {
        if self.has_flag(flag::SLOW_STORE) {
            return false;
        }
        if self.has_flag(flag::BARRIER) && value.is_object() {
            self.barrier_at(program::field_name(field).into(), value);
        }
        match self.shape().place(field) {
            Place::Slot(slot) => self.slots()[slot] = value,
            Place::Absent => {
                let transition = self.shape().with_field(field, self.slots(), KeyForm::Name);
                let plain = transition.filter(|transition| !transition.was_full || self.array().is_empty());
                return plain.is_some_and(|transition| self.add_slot(transition, value).is_ok());
            }
            Place::Hashed => return false,
        }
        true
    }

    /// Likewise for an object as the new key of a table that is empty or has only a full dense part.
    #[inline(always)]
    pub(crate) fn try_grow_dense(self, key: Value, value: Value) -> bool {
        if !key.has_identity() || value.is_nil() || self.has_flag(flag::SLOW_STORE) {
            return false;
        }
        let old = match self.hash_part() {
            _ if !self.array().is_empty() => return false,
            Some(part) if part.is_dense() && part.find_dense(key).is_none() => part.nodes(),
            None if self.shape().has_no_nodes() && self.shape().slot_count() == 0 => &mut [],
            _ => return false,
        };
        let present = || old.iter().filter(|node| node.is_present());
        let Ok(part) = HashPart::dense(dense_room(present().count() + 1, old.len())) else { return false };
        present().for_each(|node| _ = part.append(node.key, node.value));
        self.set_hash_part(part);
        self.barrier_at(key, value);
        part.append(key, value)
    }

    /// Likewise for a store just after the array.
    #[inline(always)]
    pub(crate) fn try_extend(self, key: Value, value: Value) -> bool {
        let is_plain =
            key.is((self.raw().array_size + 1).into()) && !value.is_nil() && !self.has_flag(flag::SLOW_STORE);
        is_plain && {
            self.barrier_at(key, value);
            self.add_after_array(value).is_ok()
        }
    }

    #[inline(always)]
    fn add_slot(self, Transition { to, slot, .. }: Transition, value: Value) -> Result<()> {
        if usize::from(slot) == self.slots().len() {
            self.grow_slots()?;
        }
        self.raw().shape = to.start();
        self.slots()[usize::from(slot)] = value;
        Ok(())
    }

    /// Whether the array is resized along with a full hash part, though no key outside it is an index. The official VM
    /// always does so. Here an array that holds nothing yet keeps the size that was asked for.
    #[inline(always)]
    fn recounts_array(self) -> bool {
        self.array().len() <= MAX_RECOUNTED_ARRAY && self.array().iter().any(|value| !value.is_nil())
    }

    #[inline(never)]
    fn add_slot_and_recount(self, transition: Transition, entry: Node) -> Result<()> {
        let (size, outside) = self.best_array_size(std::iter::empty(), Value::NIL);
        if outside > 0 {
            self.become_dictionary()?;
            return self.rebalance(entry);
        }
        if size != self.array().len() {
            self.resize_array(size)?;
        }
        self.add_slot(transition, entry.value)
    }

    fn nil_slots(self) -> NilSlots {
        NilSlots::of(&self.slots()[..self.shape().slot_count()])
    }

    /// The official VM rebuilds the hash part whenever it resizes the array. This does so for a table with a shape.
    #[inline]
    fn rebuild_shape(self, keeps_size: bool) {
        if !self.shape().has_no_nodes() {
            self.raw().shape = self.shape().rebuilt(keeps_size, self.nil_slots()).start();
        }
    }

    #[inline(never)]
    fn grow_slots(self) -> Result<()> {
        let before = self.slots();
        let capacity = (before.len() * 2).clamp(MIN_SLOTS, MAX_SLOTS);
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
        if size == 0 && self.shape() == Shape::EMPTY {
            return self.start_array(value);
        }
        if self.hash_part().is_some() || count_present(self.array()) < size {
            return self.rebalance(Node::new((size + 1).into(), value));
        }
        self.resize_array((size + 1).next_power_of_two())?;
        self.array()[size] = value;
        self.rebuild_shape(false);
        Ok(())
    }

    fn add_hashed(self, entry: Node) -> Result<()> {
        let shape = self.shape();
        let part = match self.hash_part() {
            None if shape.has_no_nodes() => None,
            // The table may keep its shape, if the array grows to take the key.
            None if index_position(entry.key).is_some()
                && shape.slot_count() > 0
                && !shape.layout().has_room_for(entry, self.nil_slots()) =>
            {
                None
            }
            None => self.become_dictionary()?,
            part => part,
        };
        if heap::is_partly_traced(self) {
            part.and_then(|part| part.displaced_by(entry)).inspect(|&key| heap::log(self, key));
        }
        if part.is_some_and(|part| part.try_insert(entry)) { Ok(()) } else { self.rebalance(entry) }
    }

    /// Gives the table the hash part that its shape stands for, if that has any nodes.
    fn become_dictionary(self) -> Result<Option<HashPart>> {
        let part = match self.shape().unused_room() {
            Some(0) => return Ok(None),
            Some(room) => HashPart::with_room(room)?,
            None if self.shape().layout().node_count() == 0 => return Ok(None),
            None => HashPart::with_layout(self.shape().layout(), self.slots())?,
        };
        self.set_hash_part(part);
        Ok(Some(part))
    }

    /// Grows the array part to at least `size`, and over the keys that directly follow.
    pub fn reserve_array(self, mut size: usize) -> Result<()> {
        if size <= self.array().len() {
            return Ok(());
        }
        self.check_not_lent();
        let Some(old) = self.hash_part() else {
            return self.resize_array(size).map(|()| self.rebuild_shape(true));
        };
        while !self.get(size + 1).is_nil() {
            size += 1;
        }
        let part = if old.is_dense() { HashPart::dense(old.capacity()) } else { HashPart::with_room(old.capacity()) }?;
        self.resize_array(size)?;
        self.share_out(old.nodes().iter().rev().filter(|node| node.is_present()).copied(), Some(part));
        self.set_hash_part(part);
        Ok(())
    }

    /// Puts each entry in the array if its key belongs there, and otherwise in a new hash part that has room.
    #[inline(always)]
    fn share_out(self, entries: impl Iterator<Item = Node>, part: Option<HashPart>) {
        for node in entries {
            let position = if self.array().is_empty() { None } else { array_position(node.key) };
            match position.and_then(|position| self.array().get_mut(position)) {
                Some(element) => *element = node.value,
                None => part.expect("the key was counted as one outside the array").insert_new(node),
            }
        }
    }

    /// The commonest case of [`Table::rebalance`]: every node of a scattered part is in use, and no array results.
    #[inline(never)]
    pub(super) fn try_double(self, old: &[Node], entry: Node) -> bool {
        let stays = |node: &Node| node.is_present() && !may_join_empty_array(node.key, old.len());
        if !self.array().is_empty() || !stays(&entry) || !old.iter().all(stays) {
            return false;
        }
        let Ok(part) = HashPart::with_room(old.len() + 1) else { return false };
        let (nodes, mut used_from) = (part.nodes(), part.fields().used_from);
        old.iter().rev().chain([&entry]).for_each(|&node| _ = hash::insert(nodes, &mut used_from, node));
        part.fields().used_from = used_from;
        self.set_hash_part(part);
        true
    }

    /// Adds an entry while sharing out all of them anew between the array and a new hash part.
    #[inline(never)]
    fn rebalance(self, entry: Node) -> Result<()> {
        let old: &[Node] = self.hash_part().map_or(&[], |part| part.nodes());
        let keyed = || old.iter().rev().filter(|node| node.is_present()).copied().chain([entry]);
        let is_index = |key| match self.array() {
            [] => may_join_empty_array(key, old.len()),
            _ => index_position(key).is_some(),
        };
        let mut count = 1 + old.iter().map(|node| usize::from(node.is_present())).sum::<usize>();
        let has_index = is_index(entry.key) || old.iter().any(|node| is_index(node.key) && node.is_present());
        let (before, mut size) = (self.array().len(), self.array().len());
        if has_index || self.recounts_array() {
            let outside;
            (size, outside) = self.best_array_size(keyed().map(|node| node.key), entry.key);
            count = outside;
        }
        if count > 0
            && self.hash_part().is_none()
            && self.shape().slot_count() > 0
            && self.become_dictionary()?.is_some()
        {
            return self.rebalance(entry);
        }
        // All memory is there before anything moves, so that a failure loses nothing.
        let part = (count > 0).then(|| self.next_part(count, entry.key)).transpose()?;
        let cut_off = self.array().iter().enumerate().skip(size).filter(|(_, value)| !value.is_nil());
        for (position, &value) in cut_off {
            part.expect("the element was counted").insert_new(Node::new((position + 1).into(), value));
        }
        if size != before {
            self.resize_array(size)?;
        }
        match self.hash_part() {
            // The nodes of a dense part do not hold the hashes of their keys.
            Some(before) if before.is_dense() && part.is_some_and(|part| !part.is_dense()) => {
                self.share_out(keyed().map(|node| Node::new(node.key, node.value)), part)
            }
            _ => self.share_out(keyed(), part),
        }
        match part {
            Some(part) => self.set_hash_part(part),
            None if self.hash_part().is_none() => self.rebuild_shape(false),
            None => self.set_keyed_storage(Shape::EMPTY, self.pointer().wrapping_add(1).cast(), 0),
        }
        Ok(())
    }

    /// An empty hash part to take the place of the table's own, for `count` entries with `new_key` among them.
    fn next_part(self, count: usize, new_key: Value) -> Result<HashPart> {
        let old = self.hash_part();
        let before = old.map_or(0, HashPart::capacity);
        let rebuilds = old.filter(|_| count <= before).map_or(0, |old| old.fields().rebuilds.saturating_add(1));
        let is_restless = rebuilds > MAX_REBUILDS || rebuilds > 0 && count > MAX_REBUILT_PART;
        let was_dense = old.is_some_and(HashPart::is_dense);
        let mut nodes = old.iter().filter(|_| !was_dense).flat_map(|old| old.nodes());
        let is_dense = (was_dense || is_restless || !has_official_hash(new_key))
            && dense::can_hold(new_key)
            && nodes.all(|node| !node.is_present() || dense::can_hold(node.key));
        let part = match is_dense {
            true => HashPart::dense(dense_room(count, before))?,
            false if is_restless || !has_official_hash(new_key) => HashPart::with_room(dense_room(count, before))?,
            false => HashPart::with_room(count)?,
        };
        part.fields().rebuilds = rebuilds;
        Ok(part)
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
