//! Strings.

mod interned;

pub(crate) use interned::{start, sweep_old, sweep_young};
use luauc_abi::object::{self, Header, Kind, MAX_BYTES, MAX_SHORT_STRING, flag, key_hash};

use self::interned::{intern, intern_packed};
use crate::bytes::Packed;
use crate::global::state;
use crate::value::handle;
use crate::{Error, Result, Value, heap, program};

handle!(
    /// An immutable string of bytes.
    Str, object::String, String
);

impl Str {
    #[inline]
    pub fn new(bytes: impl AsRef<[u8]>) -> Result<Str> {
        match *bytes.as_ref() {
            [byte] => Ok(Str::character(byte)),
            ref bytes if bytes.len() <= MAX_SHORT_STRING => intern(bytes),
            ref bytes => allocate(bytes.len(), |target| target.copy_from_slice(bytes)),
        }
    }

    #[inline(always)]
    pub(crate) fn unpack(text: Packed) -> Result<Str> {
        if text.len == 1 { Ok(Str::character(text.bits as u8)) } else { intern_packed(text) }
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
