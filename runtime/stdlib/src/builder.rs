//! Building a string of unknown length, in reused memory, with an error where it grows too large.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use luauc_core::{Call, Error, MAX_BYTES, Result, Str, Value, bytes, number};

/// Larger memory is given back rather than kept for the next builder.
const MAX_SPARE: usize = 1 << 20;
/// How much room beyond the need is prepared at once.
const STEP: usize = 4096;

thread_local! {
    static SPARE: Cell<ManuallyDrop<Vec<u8>>> = const { Cell::new(ManuallyDrop::new(Vec::new())) };
}

pub struct Builder {
    /// The text, and then room for more. The room is initialised so that short pieces can be stored directly.
    memory: Vec<u8>,
    len: usize,
}

impl Builder {
    #[inline]
    pub fn new() -> Builder {
        Builder { memory: ManuallyDrop::into_inner(SPARE.take()), len: 0 }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.memory[..self.len]
    }

    /// Adds `count` bytes, for the caller to write.
    #[inline(always)]
    fn extend(&mut self, count: usize) -> Result<&mut [u8]> {
        let (start, end) = (self.len, self.len + count);
        if end > self.memory.len() {
            self.grow(end)?;
        }
        self.len = end;
        Ok(&mut self.memory[start..end])
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Result<()> {
        if needed > MAX_BYTES {
            return Err(Error::too_big());
        }
        let size = (needed + STEP).min(MAX_BYTES);
        self.memory.try_reserve(size - self.memory.len()).map_err(|_| Error::out_of_memory())?;
        self.memory.resize(size, 0);
        Ok(())
    }

    #[inline(always)]
    pub fn push_byte(&mut self, byte: u8) -> Result<()> {
        self.extend(1).map(|room| room[0] = byte)
    }

    #[inline]
    pub fn push(&mut self, piece: &[u8]) -> Result<()> {
        bytes::copy(self.extend(piece.len())?, piece);
        Ok(())
    }

    #[inline]
    pub fn push_repeated(&mut self, byte: u8, count: usize) -> Result<()> {
        match count {
            0 => Ok(()),
            1 => self.push_byte(byte),
            _ => self.extend(count).map(|room| room.fill(byte)),
        }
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
        if self.push_plain(value)? { Ok(()) } else { self.push(call.to_text(value)?.bytes()) }
    }

    #[inline]
    pub fn finish(self) -> Result<Str> {
        Str::new(self.bytes())
    }
}

impl Drop for Builder {
    #[inline]
    fn drop(&mut self) {
        if self.memory.len() <= MAX_SPARE {
            ManuallyDrop::into_inner(SPARE.replace(ManuallyDrop::new(std::mem::take(&mut self.memory))));
        }
    }
}
