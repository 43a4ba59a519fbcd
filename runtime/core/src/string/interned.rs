//! The set of interned strings, which holds every short one.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::{Str, allocate};
use crate::bytes::Packed;
use crate::global::{Global, state};
use crate::{Error, Result, Value, bytes, heap};

/// The set is in this many parts, so that growing or sweeping one is a short pause.
const SHARDS: usize = 64;

struct Interned {
    shards: [HashTable<Str>; SHARDS],
    /// Those made since the last collection, which are all that a minor one can free, each with its [`set_hash`].
    young: Vec<(Str, u64)>,
}

static INTERNED: Global<RefCell<Interned>> =
    Global::new(RefCell::new(Interned { shards: [const { HashTable::new() }; SHARDS], young: Vec::new() }));

/// A direct-mapped cache of the packed strings that were found last. It holds their text, so that a hit takes one load
/// where the set takes four in a row.
static RECENT: Global<[Cell<Recent>; 2048]> = Global::new([const { Cell::new(NOT_RECENT) }; _]);

#[derive(Clone, Copy)]
struct Recent {
    bits: [u64; 2],
    string: Option<Str>,
}

const NOT_RECENT: Recent = Recent { bits: [0; 2], string: None };

#[inline(always)]
fn recent(hash: u64) -> &'static Cell<Recent> {
    &RECENT[hash as usize % RECENT.len()]
}

/// It goes by bits of the hash that the shards themselves do not use.
#[inline(always)]
fn shard_of(hash: u64) -> usize {
    (hash >> 40) as usize % SHARDS
}

/// Quicker than the hash that a string has as a key.
fn set_hash(bytes: &[u8]) -> u64 {
    Packed::of(bytes).map_or_else(|| FixedState::default().hash_one(bytes), packed_hash)
}

#[inline(always)]
fn packed_hash(text: Packed) -> u64 {
    FixedState::default().hash_one(text.bits ^ (text.len as u128) << 120)
}

fn rehash(string: &Str) -> u64 {
    set_hash(string.bytes())
}

#[inline(never)]
pub(super) fn intern(text: &[u8]) -> Result<Str> {
    #[inline(never)]
    fn intern_longer(text: &[u8]) -> Result<Str> {
        let hash = set_hash(text);
        find(hash, |string| string.bytes() == text).map_or_else(|| add_interned(text, hash), Ok)
    }
    Packed::of(text).map_or_else(|| intern_longer(text), intern_packed)
}

#[inline(never)]
pub(super) fn intern_packed(text: Packed) -> Result<Str> {
    #[inline(never)]
    fn in_set(text: Packed, hash: u64) -> Result<Str> {
        let string = find(hash, |string| string.len() == text.len && Packed::of(string.bytes()) == Some(text));
        string.inspect(|_| recent(hash).set(Recent { bits: text.words(), string }));
        string.map_or_else(|| add_interned(&text.bits.to_le_bytes()[..text.len], hash), Ok)
    }
    let (hash, bits) = (packed_hash(text), text.words());
    match recent(hash).get() {
        // As arrays they would be stored and then compared in one load, which has to wait for both stores.
        Recent { bits: [low, high], string: Some(string) }
            if (low ^ bits[0]) | (high ^ bits[1]) == 0 && string.len() == text.len =>
        {
            heap::revive(string.pointer().cast());
            Ok(string)
        }
        _ => in_set(text, hash),
    }
}

#[inline(always)]
fn find(hash: u64, matches: impl FnMut(&Str) -> bool) -> Option<Str> {
    let known = INTERNED.borrow().shards[shard_of(hash)].find(hash, matches).copied();
    known.inspect(|string| heap::revive(string.pointer().cast()))
}

#[inline(never)]
fn add_interned(text: &[u8], hash: u64) -> Result<Str> {
    let Interned { shards, young } = &mut *INTERNED.borrow_mut();
    let set = &mut shards[shard_of(hash)];
    if set.try_reserve(1, rehash).is_err() || young.try_reserve(1).is_err() {
        return Err(Error::out_of_memory());
    }
    let string = allocate(text.len(), |target| _ = bytes::copy(target, text))?;
    set.insert_unique(hash, string, rehash);
    young.push((string, hash));
    heap::bound_young_list(young.len());
    Ok(string)
}

/// Interns the program's constants, which must come before any other string, and then every string of one byte.
pub(crate) fn start(constants: impl ExactSizeIterator<Item = Str>) -> Result<()> {
    let mut interned = INTERNED.borrow_mut();
    let room = (constants.len() + 1024) / SHARDS;
    interned.shards.iter_mut().for_each(|set| set.reserve(room, rehash));
    for string in constants {
        let hash = rehash(&string);
        interned.shards[shard_of(hash)].insert_unique(hash, string, rehash);
    }
    drop(interned);
    for byte in 0..=u8::MAX {
        state().characters[usize::from(byte)] = Value::from(intern(&[byte])?).bits();
    }
    Ok(())
}

/// Forgets the young strings that the collector has just left unmarked.
pub(crate) fn sweep_young() {
    let Interned { shards, young } = &mut *INTERNED.borrow_mut();
    for (dead, hash) in young.drain(..).filter(|(string, _)| !heap::is_marked(string.pointer().cast())) {
        if let Ok(entry) = shards[shard_of(hash)].find_entry(hash, |string| string.0 == dead.0) {
            entry.remove();
        }
        if recent(hash).get().string.is_some_and(|string| string.0 == dead.0) {
            recent(hash).set(NOT_RECENT);
        }
    }
}

/// Forgets the old strings that are unmarked, a shard at a time.
pub(crate) fn sweep_old(next: &mut usize, work: &mut heap::Work) -> bool {
    let Interned { shards, young } = &mut *INTERNED.borrow_mut();
    while work.left() > 0
        && let Some(set) = shards.get_mut(*next)
    {
        *next += 1;
        work.spend(1 + 2 * set.len());
        set.retain(|string| heap::is_marked(string.pointer().cast()));
        let (mut smaller, room) = (HashTable::new(), set.len() * 2 + young.capacity() / SHARDS);
        if room <= set.capacity() / 2 && smaller.try_reserve(room, rehash).is_ok() {
            set.drain().for_each(|string| _ = smaller.insert_unique(rehash(&string), string, rehash));
            *set = smaller;
        }
    }
    let is_dead = |string: Str| !heap::is_marked(string.pointer().cast());
    RECENT.iter().filter(|entry| entry.get().string.is_some_and(is_dead)).for_each(|entry| entry.set(NOT_RECENT));
    *next == SHARDS
}
