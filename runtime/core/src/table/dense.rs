//! The form of a hash part whose order no program can rely on: one that has objects as keys, or that has long been
//! rebuilt again and again because its keys come and go.
//!
//! Entries fill the nodes in the order in which they came, so adding one moves nothing and a traversal meets no gaps.
//! Keys are compared and hashed by their bits. The buckets, at which chains start, lie together after the nodes, so that
//! they stay in the cache and a new part needs nothing else cleared.

use luauc_abi::object;

use super::hash::{END, HashPart, Node, UNUSED};
use crate::{Result, Value};

const BUCKETS_PER_NODE: usize = 2;

/// Whether a key equals no value with other bits, unless that is a negative zero.
#[inline(always)]
pub(super) fn can_hold(key: Value) -> bool {
    key.has_identity() || key.has_one_encoding() || key.is(0.into())
}

impl HashPart {
    #[inline]
    pub fn dense(count: usize) -> Result<HashPart> {
        let capacity = count.next_power_of_two();
        let bucket_shift = u64::BITS - capacity.ilog2() - BUCKETS_PER_NODE.ilog2();
        HashPart::allocate(capacity, BUCKETS_PER_NODE * size_of::<u32>(), bucket_shift as u16)
    }

    #[inline(always)]
    fn first_bucket(self) -> *mut u32 {
        self.node(self.fields().mask).wrapping_add(1).cast()
    }

    #[inline(always)]
    pub(super) fn clear_dense(self) {
        self.fields().end = 0;
        // SAFETY: the part has a node and this many buckets. Compiled code reads the first node even if it is unused.
        unsafe {
            self.node(0).write(UNUSED);
            std::slice::from_raw_parts_mut(self.first_bucket(), BUCKETS_PER_NODE * self.capacity()).fill(END);
        }
    }

    #[inline(always)]
    pub fn is_dense(self) -> bool {
        self.fields().bucket_shift != 0
    }

    /// The index of the first node in the key's chain.
    #[inline(always)]
    pub(super) fn bucket<'a>(self, key: Value) -> &'a mut u32 {
        let hash = (key.bits() ^ key.bits() >> 32).wrapping_mul(object::HashPart::DENSE_MULTIPLIER);
        // SAFETY: the shift leaves the index of a bucket, and each borrow is short.
        unsafe { &mut *self.first_bucket().add((hash >> self.fields().bucket_shift) as usize) }
    }

    /// The node of a key, even if its entry has been removed. No key has two.
    #[inline(always)]
    pub(super) fn find_dense<'a>(self, key: Value) -> Option<&'a mut Node> {
        self.search_from(*self.bucket(key), |node| node.key.is(key)).map(|(_, node)| node)
    }

    /// Adds an entry whose key has no node, unless the part is full.
    #[inline(always)]
    pub(super) fn append(self, key: Value, value: Value) -> bool {
        let index = self.fields().end;
        if index > self.fields().mask {
            return false;
        }
        self.fields().end += 1;
        let next = std::mem::replace(self.bucket(key), index);
        // SAFETY: it is a node of this part.
        unsafe { self.node(index).write(Node { key, value, next, ..UNUSED }) };
        true
    }
}
