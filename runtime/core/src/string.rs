//! Strings, and the set of interned ones.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use luauc_abi::object::{self, Header, Kind, MAX_BYTES, MAX_SHORT_STRING, key_hash};

use crate::global::{Global, state};
use crate::value::handle;
use crate::{Error, Result, Value, heap};

handle!(
    /// An immutable string of bytes.
    Str, object::String, String
);

/// A short string, with a quicker hash than the one that it has as a key.
#[derive(Clone, Copy)]
struct Short {
    string: Str,
    hash: u64,
}

struct Interned {
    set: HashTable<Short>,
    /// Those made since the last collection, which are all that a minor one can free.
    young: Vec<Short>,
}

static INTERNED: Global<Interned> = Global::new(Interned { set: HashTable::new(), young: Vec::new() });

#[inline(always)]
fn set_hash(bytes: &[u8]) -> u64 {
    foldhash::fast::FixedState::default().hash_one(bytes)
}

/// Equality of slices of one length, without a call.
#[inline(always)]
fn are_same(a: &[u8], b: &[u8]) -> bool {
    let ((a_words, _), (b_words, _)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    match (a.first_chunk::<4>(), a_words.is_empty()) {
        (None, _) => a.iter().zip(b).all(|(a, b)| a == b),
        (first, true) => first == b.first_chunk() && a.last_chunk::<4>() == b.last_chunk(),
        _ => a_words.iter().zip(b_words).all(|(a, b)| a == b) && a.last_chunk::<8>() == b.last_chunk(),
    }
}

impl Str {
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
    pub(crate) fn field(self) -> u16 {
        self.fields().header.extra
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

fn intern(bytes: &[u8]) -> Result<Str> {
    let (hash, Interned { set, young }) = (set_hash(bytes), INTERNED.get());
    let is_same = |short: &Short| short.hash == hash && short.string.len() == bytes.len() && are_same(short.string.bytes(), bytes);
    if let Some(found) = set.find(hash, is_same) {
        return Ok(found.string);
    }
    if set.try_reserve(1, |short| short.hash).is_err() || young.try_reserve(1).is_err() {
        return Err(Error::out_of_memory());
    }
    let short = Short { string: allocate(bytes.len(), |target| target.copy_from_slice(bytes))?, hash };
    set.insert_unique(hash, short, |short| short.hash);
    young.push(short);
    Ok(short.string)
}

/// Interns the program's constants, which must come before any other string, and then every string of one byte.
pub(crate) fn start(constants: impl ExactSizeIterator<Item = Str>) -> Result<()> {
    let set = &mut INTERNED.get().set;
    set.reserve(constants.len() + 1024, |short| short.hash);
    for string in constants {
        let hash = set_hash(string.bytes());
        set.insert_unique(hash, Short { string, hash }, |short| short.hash);
    }
    for byte in 0..=u8::MAX {
        state().characters[usize::from(byte)] = Value::from(intern(&[byte])?).bits();
    }
    Ok(())
}

/// Forgets the strings that the collector has just left unmarked.
pub(crate) fn sweep(is_full: bool) {
    let Interned { set, young } = INTERNED.get();
    let is_live = |short: &Short| heap::is_marked(short.string.pointer().cast());
    if is_full {
        set.retain(|short| is_live(short));
        set.shrink_to(set.len() * 2 + young.len(), |short| short.hash);
        young.clear();
    }
    for dead in young.drain(..).filter(|short| !is_live(short)) {
        if let Ok(entry) = set.find_entry(dead.hash, |short| short.string.0 == dead.string.0) {
            entry.remove();
        }
    }
}
