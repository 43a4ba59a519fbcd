//! The hash part: open addressing with linear probing.
//!
//! Removing an entry leaves its key with a `nil` value until the part is rebuilt, so `next` can go on from it. Such a
//! key is only ever compared by its bits, since it may be dead.

use luauc_abi::value::Tag;

use super::MAX_PART;
use crate::heap::storage;
use crate::{Error, Result, Str, Value};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Node {
    /// `nil` in a node that was never used.
    pub key: Value,
    pub value: Value,
}

/// Followed by the nodes.
#[repr(C)]
struct Fields {
    mask: u32,
    /// How many more keys may be added.
    room: u32,
}

#[derive(Clone, Copy)]
pub(super) struct HashPart(*mut Fields);

const EMPTY: Node = Node { key: Value::NIL, value: Value::NIL };

fn room_in(capacity: usize) -> usize {
    capacity - capacity.div_ceil(4)
}

#[inline(always)]
fn mix(bits: u64) -> u32 {
    ((bits ^ bits >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

#[inline(always)]
fn hash_of(key: Value) -> u32 {
    if let Some(number) = key.as_number() {
        mix((number + 0.0).to_bits())
    } else if let Some(string) = key.as_string() {
        string.hash()
    } else if let Some(vector) = key.as_vector() {
        vector.0.iter().fold(0, |hash, lane| mix(u64::from(hash) << 32 | u64::from((lane + 0.0).to_bits())))
    } else {
        mix(key.as_integer().map_or(key.bits(), |integer| integer as u64))
    }
}

impl HashPart {
    #[inline(always)]
    pub fn at(contents: *mut Value) -> HashPart {
        HashPart(contents.cast())
    }

    pub fn contents(self) -> *mut Value {
        self.0.cast()
    }

    pub fn with_room(count: usize) -> Result<HashPart> {
        let capacity = (count + count.div_ceil(3)).next_power_of_two().max(4);
        if capacity > MAX_PART {
            return Err(Error::runtime("table overflow"));
        }
        let part = HashPart::at(storage::allocate(1 + 2 * capacity)?);
        part.fields().mask = capacity as u32 - 1;
        part.clear();
        Ok(part)
    }

    pub fn duplicate(self) -> Result<HashPart> {
        let words = storage::words(self.contents());
        let copy = storage::allocate(words)?;
        // SAFETY: both are distinct storage of this size.
        unsafe { copy.copy_from_nonoverlapping(self.contents(), words) };
        Ok(HashPart::at(copy))
    }

    #[inline(always)]
    fn fields<'a>(self) -> &'a mut Fields {
        // SAFETY: the storage is live while its table refers to it, and each borrow is short.
        unsafe { &mut *self.0 }
    }

    #[inline(always)]
    pub fn nodes<'a>(self) -> &'a mut [Node] {
        // SAFETY: `mask + 1` nodes follow the fields.
        unsafe { std::slice::from_raw_parts_mut(self.0.add(1).cast(), self.fields().mask as usize + 1) }
    }

    pub fn clear(self) {
        self.nodes().fill(EMPTY);
        self.fields().room = room_in(self.nodes().len()) as u32;
    }

    /// The first node from `hash` on that is unused or whose key `matches`. Some node is always unused.
    #[inline(always)]
    fn probe<'a>(self, hash: u32, matches: impl Fn(&Node) -> bool) -> std::result::Result<&'a mut Node, &'a mut Node> {
        let mask = self.fields().mask as usize;
        let mut index = hash as usize;
        loop {
            // SAFETY: the mask keeps the index among the nodes.
            let node = unsafe { self.nodes().get_unchecked_mut(index & mask) };
            if matches(node) {
                return Ok(node);
            }
            if node.key.is_nil() {
                return Err(node);
            }
            index = index.wrapping_add(1);
        }
    }

    #[inline(always)]
    pub fn find_string<'a>(self, key: Str) -> Option<&'a mut Node> {
        if !key.is_short() {
            return self.find_by_contents(key.into());
        }
        self.probe(key.stored_hash(), |node| node.key.is(key.into())).ok()
    }

    #[inline(always)]
    pub fn find<'a>(self, key: Value) -> Option<&'a mut Node> {
        if let Some(number) = key.as_number() {
            // Compared as numbers, zero and negative zero are one key, and any other value is a NaN.
            return self.probe(mix((number + 0.0).to_bits()), |node| f64::from_bits(node.key.bits()) == number).ok();
        }
        if key.bits() >= Tag::Buffer.bits() {
            return if key.is_nil() { None } else { self.probe(mix(key.bits()), |node| node.key.is(key)).ok() };
        }
        self.find_by_contents(key)
    }

    #[inline(never)]
    fn find_by_contents<'a>(self, key: Value) -> Option<&'a mut Node> {
        // A removed key may be dead, so only its bits are looked at.
        let matches = |node: &Node| node.key.is(key) || (!node.value.is_nil() && key.raw_equals(node.key));
        let hash = hash_of(key);
        match self.probe(hash, |node| !node.value.is_nil() && matches(node)) {
            Ok(node) => Some(node),
            Err(_) => self.probe(hash, matches).ok(),
        }
    }

    pub fn index_of(self, key: Value) -> Option<usize> {
        let node: *const Node = self.find(key)?;
        Some((node as usize - self.nodes().as_ptr() as usize) / size_of::<Node>())
    }

    /// Adds a key that is not there, unless the part is full.
    #[inline]
    pub fn try_insert(self, key: Value, value: Value) -> bool {
        let (Ok(node) | Err(node)) = self.probe(hash_of(key), |node| node.value.is_nil());
        if node.key.is_nil() {
            let Some(room) = self.fields().room.checked_sub(1) else { return false };
            self.fields().room = room;
        }
        *node = Node { key, value };
        true
    }

    /// Adds a key that is not there, to a part that has room.
    #[inline]
    pub fn insert_new(self, key: Value, value: Value) {
        assert!(self.try_insert(key, value));
    }

    /// Takes away the place that a removed key still has.
    pub fn forget_removed(self, key: Value) {
        while let Some(node) = self.find(key) {
            node.key = Value::MISS;
        }
    }

    /// Moves the values of the keys from `first + 1` on into `elements`.
    pub fn take_range(self, first: usize, elements: &mut [Value]) {
        if elements.len() < self.nodes().len() {
            for (offset, element) in elements.iter_mut().enumerate() {
                if let Some(node) = self.find((first + offset + 1).into()) {
                    *element = std::mem::replace(&mut node.value, Value::NIL);
                }
            }
            return;
        }
        for node in self.nodes() {
            if let Some(element) =
                super::array_position(node.key).and_then(|at| elements.get_mut(at.checked_sub(first)?))
            {
                *element = std::mem::replace(&mut node.value, Value::NIL);
            }
        }
    }
}
