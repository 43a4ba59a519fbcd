//! Building a string of unknown length, in reused memory, with an error where it grows too large.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use luauc_core::{Call, Error, MAX_BYTES, Result, Str, Value, number};

/// Larger memory is given back rather than kept for the next builder.
const MAX_SPARE: usize = 256 * 1024;

thread_local! {
    static SPARE: Cell<ManuallyDrop<Vec<u8>>> = const { Cell::new(ManuallyDrop::new(Vec::new())) };
}

pub struct Builder(Vec<u8>);

impl Builder {
    #[inline]
    pub fn new() -> Builder {
        Builder(ManuallyDrop::into_inner(SPARE.take()))
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// The text so far, with room for `extra` more bytes.
    #[inline(always)]
    pub fn reserve(&mut self, extra: usize) -> Result<&mut Vec<u8>> {
        if extra > self.0.capacity() - self.0.len() {
            self.grow(extra)?;
        }
        Ok(&mut self.0)
    }

    #[cold]
    fn grow(&mut self, extra: usize) -> Result<()> {
        let len = self.0.len();
        if len.saturating_add(extra) > MAX_BYTES {
            return Err(Error::too_big());
        }
        let extra = extra.max(len.max(256).min(MAX_BYTES - len));
        self.0.try_reserve_exact(extra).map_err(|_| Error::out_of_memory())
    }

    #[inline(always)]
    pub fn push_byte(&mut self, byte: u8) -> Result<()> {
        self.reserve(1).map(|text| text.push(byte))
    }

    #[inline(always)]
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        match *bytes {
            [] => Ok(()),
            [byte] => self.push_byte(byte),
            _ => self.reserve(bytes.len()).map(|text| text.extend_from_slice(bytes)),
        }
    }

    #[inline]
    pub fn push_repeated(&mut self, byte: u8, count: usize) -> Result<()> {
        if count == 0 { Ok(()) } else { self.reserve(count).map(|text| text.resize(text.len() + count, byte)) }
    }

    /// Appends a string or a number. False for any other value.
    #[inline(always)]
    pub fn push_plain(&mut self, value: Value) -> Result<bool> {
        match (value.as_string(), value.as_number()) {
            (Some(string), _) => self.push(string.bytes())?,
            (_, Some(number)) => self.push(number::Text::new(number).bytes())?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Runs Luau code: appends what `tostring` gives.
    #[inline]
    pub fn push_any(&mut self, call: &mut Call, value: Value) -> Result<()> {
        if self.push_plain(value)? { Ok(()) } else { call.write_text(value, &mut self.0) }
    }

    #[inline]
    pub fn finish(self) -> Result<Str> {
        Str::new(self.bytes())
    }
}

impl Drop for Builder {
    #[inline]
    fn drop(&mut self) {
        if self.0.capacity() <= MAX_SPARE {
            self.0.clear();
            ManuallyDrop::into_inner(SPARE.replace(ManuallyDrop::new(std::mem::take(&mut self.0))));
        }
    }
}
