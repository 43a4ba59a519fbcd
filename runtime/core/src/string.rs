//! Strings, and the set of interned ones.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use luauc_abi::object::{self, Header, Kind, MAX_BYTES, MAX_SHORT_STRING, hash_bytes};

use crate::global::{Global, state};
use crate::value::handle;
use crate::{Error, Result, Value, heap};

handle!(
    /// An immutable string of bytes.
    Str, object::String, String
);

struct Interned {
    set: HashTable<Str>,
    /// Those made since the last collection, which are all that a minor one can free.
    young: Vec<Str>,
}

static INTERNED: Global<Interned> = Global::new(Interned { set: HashTable::new(), young: Vec::new() });

/// The set takes its tags from the top bits of a hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

fn set_hash(string: &Str) -> u64 {
    widen(string.fields().hash)
}

impl Str {
    pub fn new(bytes: impl AsRef<[u8]>) -> Result<Str> {
        match *bytes.as_ref() {
            [byte] => Ok(Str::character(byte)),
            ref bytes if bytes.len() <= MAX_SHORT_STRING => intern(bytes),
            ref bytes => allocate(bytes.len(), 0, |target| target.copy_from_slice(bytes)),
        }
    }

    /// A string of `len` bytes, every one of which `fill` writes.
    pub fn build(len: usize, fill: impl FnOnce(&mut [u8])) -> Result<Str> {
        if len > MAX_SHORT_STRING {
            return allocate(len, 0, fill);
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

    /// The hash of a short string, or of a long one whose hash is known.
    #[inline(always)]
    pub(crate) fn stored_hash(self) -> u32 {
        self.fields().hash
    }

    pub(crate) fn hash(self) -> u32 {
        if self.stored_hash() == 0 && !self.is_short() {
            // The compiler gives long constants a nonzero hash, so this is a heap string.
            self.raw().hash = hash_bytes(self.bytes()).max(1);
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
fn allocate(len: usize, hash: u32, fill: impl FnOnce(&mut [u8])) -> Result<Str> {
    if len > MAX_BYTES {
        return Err(Error::too_big());
    }
    let string: *mut object::String = heap::allocate(Header::new(Kind::String, 0), size_of::<object::String>() + len)?;
    // SAFETY: the allocation has room for the fields and `len` bytes.
    unsafe {
        ((*string).len, (*string).hash) = (len as u32, hash);
        fill(std::slice::from_raw_parts_mut(string.add(1).cast(), len));
    }
    Ok(Str::at(string))
}

fn intern(bytes: &[u8]) -> Result<Str> {
    let hash = hash_bytes(bytes);
    let interned = INTERNED.get();
    if interned.set.try_reserve(1, set_hash).is_err() || interned.young.try_reserve(1).is_err() {
        return Err(Error::out_of_memory());
    }
    match interned.set.entry(widen(hash), |string| string.stored_hash() == hash && string.bytes() == bytes, set_hash) {
        Entry::Occupied(found) => Ok(*found.get()),
        Entry::Vacant(vacant) => {
            let string = allocate(bytes.len(), hash, |target| target.copy_from_slice(bytes))?;
            vacant.insert(string);
            interned.young.push(string);
            Ok(string)
        }
    }
}

/// Interns the program's constants, which must come before any other string, and then every string of one byte.
pub(crate) fn start(constants: impl ExactSizeIterator<Item = Str>) -> Result<()> {
    let set = &mut INTERNED.get().set;
    set.reserve(constants.len() + 1024, set_hash);
    for string in constants {
        set.insert_unique(set_hash(&string), string, set_hash);
    }
    for byte in 0..=u8::MAX {
        state().characters[usize::from(byte)] = Value::from(intern(&[byte])?).bits();
    }
    Ok(())
}

/// Forgets the strings that the collector has just left unmarked.
pub(crate) fn sweep(is_full: bool) {
    let Interned { set, young } = INTERNED.get();
    let is_live = |string: Str| heap::is_marked(string.pointer().cast());
    if is_full {
        set.retain(|string| is_live(*string));
        set.shrink_to(set.len() * 2 + young.len(), set_hash);
        young.clear();
    }
    for dead in young.drain(..).filter(|string| !is_live(*string)) {
        if let Ok(entry) = set.find_entry(set_hash(&dead), |string| string.0 == dead.0) {
            entry.remove();
        }
    }
}
