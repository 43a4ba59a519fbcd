//! Strings, and the set of interned ones.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use luauc_abi::object::{self, Header, Kind, MAX_BYTES, MAX_SHORT_STRING, flag, key_hash};

use crate::global::{Global, state};
use crate::value::handle;
use crate::{Error, Result, Value, bytes, heap, program};

handle!(
    /// An immutable string of bytes.
    Str, object::String, String
);

/// The set is in this many parts, so that growing or sweeping one is a short pause.
const SHARDS: usize = 64;

struct Interned {
    shards: [HashTable<Str>; SHARDS],
    /// Those made since the last collection, which are all that a minor one can free, each with its [`set_hash`].
    young: Vec<(Str, u64)>,
}

static INTERNED: Global<RefCell<Interned>> =
    Global::new(RefCell::new(Interned { shards: [const { HashTable::new() }; SHARDS], young: Vec::new() }));

/// It goes by bits of the hash that the shards themselves do not use.
#[inline(always)]
fn shard_of(hash: u64) -> usize {
    (hash >> 40) as usize % SHARDS
}

/// Quicker than the hash that a string has as a key.
#[inline(always)]
fn set_hash(bytes: &[u8]) -> u64 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

fn rehash(string: &Str) -> u64 {
    set_hash(string.bytes())
}

impl Str {
    #[inline]
    pub fn new(bytes: impl AsRef<[u8]>) -> Result<Str> {
        match *bytes.as_ref() {
            [byte] => Ok(Str::character(byte)),
            ref bytes if bytes.len() <= MAX_SHORT_STRING => intern(bytes),
            ref bytes => allocate(bytes.len(), |target| target.copy_from_slice(bytes)),
        }
    }

    /// A string of `len` bytes, every one of which `fill` writes.
    pub fn build(len: usize, fill: impl FnOnce(&mut [u8])) -> Result<Str> {
        if len > MAX_SHORT_STRING {
            return allocate(len, fill);
        }
        let bytes = &mut [0; MAX_SHORT_STRING][..len];
        fill(bytes);
        Str::new(bytes)
    }

    #[inline]
    pub fn character(byte: u8) -> Str {
        Str::at(Value::from_bits(state().characters[usize::from(byte)]).address())
    }

    /// A constant string is in read-only memory, so it is never borrowed mutably.
    #[inline(always)]
    fn fields(&self) -> &object::String {
        // SAFETY: the string is live by the rule for handles.
        unsafe { &*self.pointer() }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: `len` bytes follow the fields, and never change.
        unsafe { std::slice::from_raw_parts(self.pointer().add(1).cast(), self.len()) }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.fields().len as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The bytes from `first` to `last` as `string.sub` counts them.
    pub fn sub(self, first: i64, last: i64) -> Result<Str> {
        let len = self.len() as i64;
        let from_start = |position: i64| if position < 0 { position + len + 1 } else { position };
        let (first, last) = (from_start(first).max(1), from_start(last).min(len));
        match last - first + 1 {
            count if count == len => Ok(self),
            ..=0 => Str::new(""),
            _ => Str::new(&self.bytes()[first as usize - 1..last as usize]),
        }
    }

    #[inline(always)]
    pub(crate) fn is_short(self) -> bool {
        self.len() <= MAX_SHORT_STRING
    }

    /// Its number among the program's field names, or zero.
    #[inline(always)]
    pub(crate) fn field(self) -> u32 {
        match self.fields().header.extra {
            object::String::LARGE_FIELD => self.large_field(),
            field => field.into(),
        }
    }

    /// As [`Str::field`], after giving it a spare number if it has none and can take one.
    pub(crate) fn number_as_field(self) -> u32 {
        let is_constant = self.fields().header.flags & flag::PERMANENT == flag::PERMANENT;
        if self.field() == 0 && self.is_short() && !is_constant {
            self.raw().header.extra = program::take_spare_field(self).unwrap_or(0);
        }
        self.field()
    }

    #[cold]
    #[inline(always)]
    fn large_field(self) -> u32 {
        // SAFETY: the number follows the bytes of a string that is marked so.
        unsafe { self.pointer().add(1).byte_add(self.len()).cast::<u32>().read_unaligned() }
    }

    /// Zero unless it has been a key.
    #[inline(always)]
    pub(crate) fn stored_hash(self) -> u32 {
        self.fields().hash
    }

    #[inline]
    pub(crate) fn hash(self) -> u32 {
        if self.stored_hash() == 0 {
            // The compiler gives constants their hash, so this is a heap string.
            self.raw().hash = key_hash(self.bytes());
        }
        self.stored_hash()
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Str) -> bool {
        self.0 == other.0 || (!self.is_short() && self.bytes() == other.bytes())
    }
}

impl AsRef<[u8]> for Str {
    fn as_ref(&self) -> &[u8] {
        self.bytes()
    }
}

#[inline]
fn allocate(len: usize, fill: impl FnOnce(&mut [u8])) -> Result<Str> {
    if len > MAX_BYTES {
        return Err(Error::too_big());
    }
    let string: *mut object::String = heap::allocate(Header::new(Kind::String, 0), size_of::<object::String>() + len)?;
    // SAFETY: the allocation has room for the fields and `len` bytes.
    unsafe {
        ((*string).len, (*string).hash) = (len as u32, 0);
        fill(std::slice::from_raw_parts_mut(string.add(1).cast(), len));
    }
    Ok(Str::at(string))
}

#[inline(never)]
fn intern(text: &[u8]) -> Result<Str> {
    let hash = set_hash(text);
    let known =
        INTERNED.borrow().shards[shard_of(hash)].find(hash, |string| bytes::equal(string.bytes(), text)).copied();
    known.inspect(|string| heap::revive(string.pointer().cast())).map_or_else(|| add_interned(text, hash), Ok)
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
    *next == SHARDS
}
