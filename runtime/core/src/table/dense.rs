//! The form of a hash part whose order no program can rely on: one that has objects as keys, or that has long been
//! rebuilt again and again because its keys come and go.
//!
//! Entries fill the nodes in the order in which they came, so adding one moves nothing and a traversal meets no gaps.
//! The chain of bucket `n` starts at the `hash` of node `n`. Keys are compared and hashed by their bits.

use super::hash::{END, HashPart, Node};
use crate::{Result, Value};

/// Whether a key equals no value with other bits, unless that is a negative zero.
#[inline(always)]
pub(super) fn can_hold(key: Value) -> bool {
    key.has_identity() || key.has_one_encoding() || key.is(0.into())
}

impl HashPart {
    #[inline]
    pub fn dense(count: usize) -> Result<HashPart> {
        let part = HashPart::with_room(count.max(2))?;
        part.fields().bucket_shift = (u64::BITS - part.capacity().ilog2()) as u16;
        part.fields().end = 0;
        Ok(part)
    }

    #[inline(always)]
    pub fn is_dense(self) -> bool {
        self.fields().bucket_shift != 0
    }

    /// The node whose `hash` starts the key's chain.
    #[inline(always)]
    fn bucket(self, key: Value) -> *mut Node {
        let hash = (key.bits() ^ key.bits() >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.node((hash >> self.fields().bucket_shift) as u32)
    }

    /// The node of a key, even if its entry has been removed. No key has two.
    #[inline(always)]
    pub(super) fn find_dense<'a>(self, key: Value) -> Option<&'a mut Node> {
        // SAFETY: the shift leaves the index of a node.
        self.search_from(unsafe { (*self.bucket(key)).hash }, |node| node.key.is(key))
    }

    /// Adds an entry whose key has no node, unless the part is full.
    #[inline(always)]
    pub(super) fn append(self, key: Value, value: Value) -> bool {
        let index = self.fields().end;
        if index > self.fields().mask {
            return false;
        }
        self.fields().end += 1;
        // SAFETY: both are nodes of this part. They may be the same one.
        unsafe {
            let (node, next) = (self.node(index), std::mem::replace(&mut (*self.bucket(key)).hash, index));
            ((*node).key, (*node).value, (*node).next) = (key, value, next);
        }
        true
    }
}

const _: () = assert!(super::hash::UNUSED.hash == END);
