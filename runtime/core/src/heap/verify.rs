//! The heap verifier that runs after each marking under stress.
//!
//! It traces from the roots with no regard for marks. A missing write barrier shows as a reachable object that is
//! unmarked, and a missing root as a reference to a cell that an earlier collection poisoned.

use hashbrown::HashTable;
use luauc_abi::object::{Header, Kind};
use luauc_abi::value::Tag;

use super::roots::{Tracer, trace_object, trace_roots};
use super::{is_marked, storage};
use crate::{Table, Value};

#[derive(Default)]
struct Verifier {
    seen: HashTable<*mut Header>,
    pending: Vec<*mut Header>,
}

fn check(object: *mut Header, kinds: &[Kind]) {
    // SAFETY: the heap stays mapped unless memory runs out, so even a stale reference into a block can be read.
    let kind = unsafe { (*object).kind };
    assert!(kinds.iter().any(|&expected| expected as u8 == kind), "heap check: {object:?} is not one of {kinds:?}");
    assert!(is_marked(object), "heap check: {object:?}, one of {kinds:?}, is reachable but unmarked");
}

impl Tracer for Verifier {
    fn value(&mut self, value: Value) {
        const KINDS: [(Tag, &[Kind]); 6] = [
            (Tag::String, &[Kind::String]),
            (Tag::Table, &[Kind::Table]),
            (Tag::Function, &[Kind::Closure]),
            (Tag::Vector, &[Kind::Vector]),
            (Tag::Buffer, &[Kind::Buffer]),
            (Tag::Other, &[Kind::Cell, Kind::Integer, Kind::Thread, Kind::Userdata]),
        ];
        let Some((tag, kinds)) = KINDS.iter().find(|(tag, _)| value.has_tag(*tag)) else { return };
        let object = value.address();
        check(object, kinds);
        let hash = |object: &*mut Header| (*object as usize as u64 >> 3).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        if *tag != Tag::String && self.seen.find(hash(&object), |seen| *seen == object).is_none() {
            self.seen.insert_unique(hash(&object), object, hash);
            self.pending.push(object);
        }
    }

    fn storage(&mut self, contents: *mut Value) {
        check(storage::header_of(contents), &[Kind::Storage]);
    }

    fn weak_table(&mut self, table: Table) {
        table.entries().for_each(|(key, value)| self.values(&[key, value]));
    }
}

pub(super) fn all_reachable_is_marked() {
    let mut verifier = Verifier::default();
    trace_roots(&mut verifier);
    while let Some(object) = verifier.pending.pop() {
        trace_object(object, &mut verifier);
    }
}
