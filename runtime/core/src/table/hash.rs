//! The hash part: a scatter table whose chains run through its own nodes.
//!
//! Programs come to rely on the order of `pairs`, though the language does not promise one. So strings, numbers,
//! booleans and integers get the nodes that they would on the official VM: the same hash, the same sizes, and the same
//! choice among free nodes. Where there is no such order to keep, a part has the quicker [dense](super::dense) form.
//!
//! Removing an entry leaves its key with a `nil` value until the node is reused, so `next` can go on from it. Such a
//! key is only ever compared by its bits and its hash, since it may be dead.

use std::hash::BuildHasher;

use luauc_abi::object::{self, HashPart as Fields};

use super::layout::Layout;
use super::{MAX_PART, dense};
use crate::heap::storage;
use crate::{Error, Result, Str, Value, Vector};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Node {
    /// `nil` in a node that was never used.
    pub key: Value,
    pub value: Value,
    pub hash: u32,
    pub next: u32,
}

pub(super) const END: u32 = object::HashNode::END;
pub(super) const UNUSED: Node = Node { key: Value::NIL, value: Value::NIL, hash: u32::MAX, next: END };

const _: () = assert!(size_of::<Node>() == size_of::<object::HashNode>());

#[derive(Clone, Copy)]
pub(super) struct HashPart(*mut Fields);

#[inline(always)]
fn mix(bits: u64) -> u32 {
    ((bits ^ bits >> 32).wrapping_mul(Fields::DENSE_MULTIPLIER) >> 32) as u32
}

/// The closing rounds of MurmurHash64B over the two halves of a word.
#[inline(always)]
fn word_hash(bits: u64) -> u32 {
    let round =
        |(target, source): (u32, u32), distance: u32| (source, (target ^ source >> distance).wrapping_mul(0x5BD1_E995));
    [18, 22, 17, 19].into_iter().fold((bits as u32, (bits >> 32) as u32), round).1
}

#[inline(always)]
pub(super) fn number_hash(number: f64) -> u32 {
    word_hash(number.abs().to_bits())
}

#[inline(always)]
fn vector_hash(vector: Vector) -> u32 {
    let bits = vector.0.iter().fold(0, |bits, component| bits << 32 | u128::from((component + 0.0).to_bits()));
    (foldhash::fast::FixedState::default().hash_one(bits) >> 32) as u32
}

#[inline(always)]
fn hash_of(key: Value) -> u32 {
    if let Some(string) = key.as_string() {
        string.hash()
    } else if let Some(number) = key.as_number() {
        number_hash(number)
    } else if let Some(vector) = key.as_vector() {
        vector_hash(vector)
    } else if !key.is_object() {
        key.is_truthy().into()
    } else {
        key.as_integer().map_or_else(|| mix(key.bits()), |integer| word_hash(integer as u64))
    }
}

impl Node {
    #[inline(always)]
    pub fn new(key: Value, value: Value) -> Node {
        Node { key, value: value.shared(), hash: hash_of(key), next: END }
    }

    #[inline(always)]
    pub fn is_present(&self) -> bool {
        !self.value.is_nil()
    }
}

/// Adds an entry whose key is not there, unless no node is free. Every key whose home is taken by a key of its own
/// chain follows that one; a key that only borrowed the node is moved away.
#[inline(always)]
pub(super) fn insert(nodes: &mut [Node], used_from: &mut u32, entry: Node) -> bool {
    let mask = nodes.len() - 1;
    let home = entry.hash as usize & mask;
    let resident = nodes[home];
    if !resident.is_present() {
        nodes[home] = Node { next: resident.next, ..entry };
        return true;
    }
    let free = nodes[..*used_from as usize].iter().rposition(|node| node.key.is_nil());
    *used_from = free.unwrap_or(0) as u32;
    let Some(free) = free else { return false };
    let mut before = resident.hash as usize & mask;
    if before == home {
        nodes[free] = Node { next: resident.next, ..entry };
    } else {
        while nodes[before].next as usize != home {
            before = nodes[before].next as usize;
        }
        (nodes[free], nodes[home]) = (resident, Node { next: END, ..entry });
    }
    nodes[before].next = free as u32;
    true
}

impl HashPart {
    #[inline(always)]
    pub fn at(contents: *mut Value) -> HashPart {
        HashPart(contents.cast())
    }

    pub fn contents(self) -> *mut Value {
        self.0.cast()
    }

    #[inline]
    pub fn with_room(count: usize) -> Result<HashPart> {
        HashPart::allocate(count.next_power_of_two(), 0, 0)
    }

    /// An empty part, with this many bytes after its nodes for each of them.
    #[inline(always)]
    pub(super) fn allocate(capacity: usize, bytes_after: usize, bucket_shift: u16) -> Result<HashPart> {
        if capacity > MAX_PART {
            return Err(Error::runtime("table overflow"));
        }
        let words = size_of::<Fields>() / size_of::<Value>()
            + capacity * ((size_of::<Node>() + bytes_after) / size_of::<Value>());
        let part = HashPart::at(storage::allocate(words)?);
        *part.fields() = Fields { mask: capacity as u32 - 1, end: 0, used_from: 0, rebuilds: 0, bucket_shift };
        part.clear();
        Ok(part)
    }

    /// The part that a shape with this layout stands for.
    pub fn with_layout(layout: &Layout, slots: &[Value]) -> Result<HashPart> {
        let part = HashPart::with_room(layout.node_count())?;
        part.fields().used_from = layout.unpack(part.nodes(), |slot| slots[slot].shared());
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
    pub(super) fn fields<'a>(self) -> &'a mut Fields {
        // SAFETY: the storage is live while its table refers to it, and each borrow is short.
        unsafe { &mut *self.0 }
    }

    #[inline(always)]
    pub(super) fn node(self, index: u32) -> *mut Node {
        self.0.wrapping_add(1).cast::<Node>().wrapping_add(index as usize)
    }

    #[inline(always)]
    pub fn capacity(self) -> usize {
        self.fields().mask as usize + 1
    }

    /// All that may hold an entry.
    #[inline(always)]
    pub fn nodes<'a>(self) -> &'a mut [Node] {
        // SAFETY: at least that many nodes follow the fields.
        unsafe { std::slice::from_raw_parts_mut(self.node(0), self.fields().end as usize) }
    }

    #[inline]
    pub fn clear(self) {
        if self.is_dense() {
            return self.clear_dense();
        }
        let size = self.capacity() as u32;
        (self.fields().used_from, self.fields().end) = (size, size);
        self.nodes().fill(UNUSED);
    }

    /// The first node of a chain that matches, after its index.
    #[inline(always)]
    pub(super) fn search_from<'a>(
        self,
        mut index: u32,
        matches: impl Fn(&Node) -> bool,
    ) -> Option<(u32, &'a mut Node)> {
        while index != END {
            // SAFETY: a chain starts among the nodes, and a link leads to one of them.
            let node = unsafe { &mut *self.node(index) };
            if matches(node) {
                return Some((index, node));
            }
            index = node.next;
        }
        None
    }

    #[inline(always)]
    fn search<'a>(self, hash: u32, matches: impl Fn(&Node) -> bool) -> Option<&'a mut Node> {
        self.search_from(hash & self.fields().mask, matches).map(|(_, node)| node)
    }

    #[inline(always)]
    fn index(self, node: *const Node) -> usize {
        (node as usize - self.node(0) as usize) / size_of::<Node>()
    }

    #[inline(always)]
    pub fn find_string<'a>(self, key: Str) -> Option<&'a mut Node> {
        if self.is_dense() {
            return self.find_dense(key.into()).filter(|node| node.is_present());
        }
        let found = self.search(key.stored_hash(), |node| node.key.is(key.into()) && node.is_present());
        // A short string that has no hash yet has never been a key.
        if found.is_some() || key.is_short() { found } else { self.find_by_contents(key.into()) }
    }

    /// The node of a key that is present.
    #[inline(always)]
    pub fn find<'a>(self, key: Value) -> Option<&'a mut Node> {
        if self.is_dense() {
            return self.find_dense(without_negative_zero(key)).filter(|node| node.is_present());
        }
        if let Some(number) = key.as_number() {
            // Compared as numbers, zero and negative zero are one key, and any other value is a NaN.
            let matches = |node: &Node| f64::from_bits(node.key.bits()) == number && node.is_present();
            return self.search(number_hash(number), matches);
        }
        if key.has_identity() {
            return self.search(mix(key.bits()), |node| node.key.is(key) && node.is_present());
        }
        match key.as_vector() {
            Some(vector) => self.find_vector(vector),
            None => self.find_by_contents(key),
        }
    }

    #[inline(never)]
    fn find_vector<'a>(self, key: Vector) -> Option<&'a mut Node> {
        let hash = vector_hash(key);
        self.search(hash, |node| node.hash == hash && node.is_present() && node.key.as_vector() == Some(key))
    }

    #[inline(never)]
    fn find_by_contents<'a>(self, key: Value) -> Option<&'a mut Node> {
        let hash = hash_of(key);
        self.search(hash, |node| node.hash == hash && node.is_present() && key.raw_equals(node.key))
    }

    /// The position of a key that is present, or was until it was removed.
    #[inline]
    pub fn index_of(self, key: Value) -> Option<usize> {
        let node = match self.is_dense() {
            true => self.find_dense(without_negative_zero(key)),
            false => match key.as_string() {
                Some(string) => self.find_string(string),
                None => self.find(key),
            }
            .or_else(|| self.find_removed(key)),
        };
        node.map(|node| self.index(node))
    }

    /// An equal vector, integer or long string may be another object, and then only its hash can tell.
    fn find_removed<'a>(self, key: Value) -> Option<&'a mut Node> {
        let hash = hash_of(key);
        let is_alike = |node: &Node| node.hash == hash && !node.is_present() && node.key.has_same_tag(key);
        let same = self.search(hash, |node| node.key.is(key) && node.hash == hash);
        same.or_else(|| self.search(hash, is_alike).filter(|_| !key.has_one_encoding()))
    }

    /// The key of the one entry that adding this one may move to another node.
    pub fn displaced_by(self, entry: Node) -> Option<Value> {
        let resident = (!self.is_dense()).then(|| self.nodes()[(entry.hash & self.fields().mask) as usize])?;
        resident.is_present().then_some(resident.key)
    }

    /// Adds an entry, unless the part has no room for it. No key that is present may equal it and have other bits.
    #[inline(always)]
    pub fn try_insert(self, entry: Node) -> bool {
        let known = match self.is_dense() {
            true if !dense::can_hold(entry.key) => return false,
            true => self.find_dense(entry.key),
            false => self.search(entry.hash, |node| node.key.is(entry.key) && node.hash == entry.hash),
        };
        match known {
            Some(node) => node.value = entry.value,
            None => return self.insert(entry),
        }
        true
    }

    #[inline(always)]
    fn insert(self, entry: Node) -> bool {
        if self.is_dense() {
            self.append(entry.key, entry.value)
        } else {
            insert(self.nodes(), &mut self.fields().used_from, entry)
        }
    }

    /// Adds an entry to a new part that has room for it.
    #[inline]
    pub fn insert_new(self, entry: Node) {
        assert!(self.insert(entry));
    }
}

#[inline(always)]
fn without_negative_zero(key: Value) -> Value {
    if key.is((-0.0).into()) { 0.into() } else { key }
}
