//! The heap verifier that runs after each marking under stress.
//!
//! It traces from the roots with no regard for marks. A missing write barrier shows as a reachable object that is young
//! or unmarked, and a missing root as a reference to a cell that an earlier collection poisoned. While the old are being
//! marked, it checks instead that no object that has been traced refers strongly to an unmarked one.

use hashbrown::HashTable;
use luauc_abi::object::{Header, Kind, flag};
use luauc_abi::value::Tag;

use super::collect::Phase;
use super::roots::{Tracer, trace_object, trace_roots};
use super::{block, is_marked, is_old, mark, storage};
use crate::{Table, Value};

struct Verifier {
    phase: Phase,
    /// Whether the references now reported must be to marked objects.
    expects_marks: bool,
    seen: HashTable<*mut Header>,
    pending: Vec<*mut Header>,
}

impl Verifier {
    fn check(&self, object: *mut Header, kinds: &[Kind]) {
        // SAFETY: the heap stays mapped unless memory runs out, so even a stale reference into a block can be read.
        let Header { kind, flags, .. } = unsafe { *object };
        let require = |holds: bool, fault: &str| assert!(holds, "heap check: {object:?}, one of {kinds:?}, {fault}");
        require(kinds.iter().any(|&expected| expected as u8 == kind), "is of another kind");
        require(is_old(object), "is reachable but young");
        require(is_marked(object) || !self.expects_marks, "is reachable but unmarked");
        if flags & flag::PERMANENT != flag::PERMANENT {
            require(flags & flag::BARRIER != 0, "is old, but has no barrier");
            let is_in_bitmap = flags & flag::LARGE == 0 && self.phase != Phase::Clearing;
            require(!is_in_bitmap || block::has_mark(object) == is_marked(object), "disagrees with its block");
        }
    }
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
        self.check(object, kinds);
        let hash = |object: &*mut Header| (*object as usize as u64 >> 3).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        if *tag != Tag::String && self.seen.find(hash(&object), |seen| *seen == object).is_none() {
            self.seen.insert_unique(hash(&object), object, hash);
            self.pending.push(object);
            value.as_table().inspect(|table| table.verify_slots());
        }
    }

    fn storage(&mut self, contents: *mut Value) {
        self.check(storage::header_of(contents), &[Kind::Storage]);
    }

    fn weak_table(&mut self, table: Table) {
        let expects_marks = std::mem::replace(&mut self.expects_marks, self.phase != Phase::Marking);
        table.entries().for_each(|(key, value)| self.values(&[key, value]));
        self.expects_marks = expects_marks;
    }
}

#[cold]
pub(super) fn check_heap(phase: Phase) {
    let mut verifier = Verifier { phase, expects_marks: true, seen: HashTable::new(), pending: Vec::new() };
    let mut untraced = mark::untraced();
    untraced.iter_mut().for_each(|objects| super::sort_by_address(objects, |&object| object as usize));
    trace_roots(&mut verifier);
    while let Some(object) = verifier.pending.pop() {
        let is_traced = |untraced: &Vec<_>| is_marked(object) && untraced.binary_search(&object).is_err();
        verifier.expects_marks = phase != Phase::Marking || untraced.as_ref().is_some_and(is_traced);
        trace_object(object, &mut verifier);
    }
}
