//! The array part as a sequence: its length, appending, and resizing.

use std::ops::Range;

use luauc_abi::Ptr;
use luauc_abi::object::{self, flag};

use super::{MAX_PART, Table};
use crate::heap::storage;
use crate::loans::{self, Access};
use crate::{Error, Result, Value};

/// Lets the first few appends grow an array where it is.
pub(super) const MIN_STORAGE: usize = 4;

impl Table {
    /// `#t` without `__len`.
    #[inline]
    pub fn len(self) -> usize {
        let border = self.find_border();
        if border < self.array().len() {
            self.raw().border = border as u32;
        }
        border
    }

    /// As [`Table::len`], but the table does not remember the answer. Where there are holes, this is the border beside
    /// the last answer if there is one, and otherwise the one that a binary search finds, as on the official VM.
    #[inline]
    pub(crate) fn find_border(self) -> usize {
        let array = self.array();
        if array.last().is_none_or(|last| !last.is_nil()) {
            return array.len();
        }
        let is_border = |at: usize| at < array.len() && array[at].is_nil() && (at == 0 || !array[at - 1].is_nil());
        match self.raw().border as usize {
            guess if is_border(guess) => guess,
            guess if guess >= array.len() => search_border(array),
            guess if is_border(guess + 1) && (guess == 0 || !array[guess - 1].is_nil()) => guess + 1,
            guess if is_border(guess.wrapping_sub(1)) => guess - 1,
            _ => search_border(array),
        }
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// `t[#t + 1] = value`
    #[inline]
    pub fn push(self, value: impl Into<Value>) -> Result<()> {
        let (len, value) = (self.len(), value.into());
        let key = (len as u32 + 1).into();
        if !self.quick_extend(key, value) && !self.try_extend(key, value) {
            self.set(key, value)?;
        }
        self.raw().border = len as u32 + 1;
        Ok(())
    }

    /// Removes and gives the last element, or none if the length is zero.
    #[inline]
    pub fn pop(self) -> Result<Option<Value>> {
        let Some(last) = self.len().checked_sub(1) else { return Ok(None) };
        self.check_writable()?;
        self.raw().border = last as u32;
        Ok(Some(std::mem::replace(&mut self.array()[last], Value::NIL).shared()))
    }

    /// Removes and gives the element at an index from 1 to the length, and moves the later ones down.
    #[inline]
    pub fn remove(self, index: usize) -> Result<Option<Value>> {
        let len = self.len();
        if !(1..=len).contains(&index) {
            return Ok(None);
        }
        self.with_elements_changing(index - 1..len, |elements| {
            let removed = elements[index - 1];
            elements.copy_within(index..len, index - 1);
            elements[len - 1] = Value::NIL;
            Some(removed)
        })
    }

    /// Inserts at an index from 1 to the length, if the array has room to move the later elements up, and more.
    #[inline]
    pub fn insert_in_place(self, index: usize, value: Value) -> bool {
        let len = self.len();
        let shift = |elements: &mut [Value]| {
            elements.copy_within(index - 1..len, index);
            elements[index - 1] = value;
        };
        let is_inserted = (1..=len).contains(&index)
            && len + 1 < self.array().len()
            && self.with_elements_changing(index - 1..len + 1, shift).is_ok();
        if is_inserted {
            self.raw().border = len as u32 + 1;
        }
        is_inserted
    }

    /// The size of the array part, nils included.
    #[inline]
    pub fn array_size(self) -> usize {
        self.array().len()
    }

    /// What a place of the array part holds, counted from zero.
    #[inline]
    pub fn element(self, position: usize) -> Value {
        self.share_elements();
        self.array()[position]
    }

    /// Lends the array part, nils included, to `action`, under the [rules for loans](crate#the-rules-for-loans).
    #[inline]
    pub fn with_elements<R>(self, action: impl FnOnce(&[Value]) -> R) -> R {
        self.share_elements();
        loans::lend(self.pointer().cast(), Access::Read, || action(self.array()))
    }

    /// As [`Table::with_elements`], to change them. Fails if the table is frozen.
    #[inline]
    pub fn with_elements_mut<R>(self, action: impl FnOnce(&mut [Value]) -> R) -> Result<R> {
        self.with_elements_changing(0..usize::MAX, action)
    }

    /// As [`Table::with_elements_mut`], where `action` changes no element outside `positions`, counted from zero.
    #[inline]
    pub fn with_elements_changing<R>(
        self,
        positions: Range<usize>,
        action: impl FnOnce(&mut [Value]) -> R,
    ) -> Result<R> {
        self.check_writable()?;
        self.share_elements();
        let result = loans::lend(self.pointer().cast(), Access::Write, || action(self.array()));
        self.barrier_for_elements(positions);
        Ok(result)
    }

    /// Goes with a store of an object to an element or a slot whose key is not at hand.
    #[inline(never)]
    pub(super) fn barrier_for_place(self, place: *const Value, value: Value) {
        let position = (place as usize).wrapping_sub(self.array().as_ptr() as usize) / size_of::<Value>();
        if position < self.array().len() { self.barrier_at((position + 1).into(), value) } else { self.barrier() }
    }

    /// Follows a change to these places of the array.
    #[inline(always)]
    fn barrier_for_elements(self, positions: Range<usize>) {
        #[inline(never)]
        fn note_changes(table: Table, positions: Range<usize>) {
            let changed = table.array().iter().enumerate().take(positions.end).skip(positions.start);
            if changed.len() > table.array().len() / 2 {
                return table.barrier();
            }
            let changed = changed.take_while(|_| table.has_flag(flag::BARRIER));
            changed.for_each(|(position, &value)| table.barrier_at((position + 1).into(), value));
        }
        if self.has_flag(flag::BARRIER) {
            note_changes(self, positions);
        }
    }

    /// Comes before any reading of many elements at once.
    #[inline(always)]
    pub(super) fn share_elements(self) {
        #[cold]
        fn share_all(table: Table) {
            table.array().iter().for_each(|value| _ = value.shared());
            table.raw().header.extra ^= object::Table::OWNS_ELEMENTS | object::Table::LENDS_ELEMENTS;
        }
        if self.raw().header.extra & object::Table::OWNS_ELEMENTS != 0 {
            share_all(self);
        }
    }

    /// Exchanges two places of the array part, counted from zero, even in a frozen table.
    #[inline]
    pub fn swap_elements(self, a: usize, b: usize) {
        self.check_not_lent();
        self.array().swap(a, b);
        self.barrier_for_elements(a..a + 1);
        self.barrier_for_elements(b..b + 1);
    }

    #[inline(always)]
    pub(super) fn check_not_lent(self) {
        if self.is_frozen() {
            loans::check_not_lent(self.pointer().cast());
        }
    }

    /// Gives an empty array its first element.
    #[inline(always)]
    pub(super) fn start_array(self, value: Value) -> Result<()> {
        let (contents, raw) = (storage::allocate(MIN_STORAGE)?, self.raw());
        (raw.array, raw.array_size, raw.border) = (Ptr(contents.cast()), 1, object::Table::UNKNOWN_BORDER);
        raw.header.extra &= !object::Table::INLINE_ARRAY;
        self.array()[0] = value;
        self.barrier_for_storage();
        Ok(())
    }

    /// A table whose array part is `size` copies of a value.
    pub fn filled(size: usize, value: Value) -> Result<Table> {
        if size > object::Table::MAX_INLINE_ARRAY as usize {
            let table = Table::new()?;
            return table.resize_array_with(size, value).map(|()| table);
        }
        Table::with_array(size).inspect(|table| table.array().fill(value))
    }

    /// Sets the size of the array, dropping elements or adding nils.
    #[inline(always)]
    pub(super) fn resize_array(self, size: usize) -> Result<()> {
        self.resize_array_with(size, Value::NIL)
    }

    /// Only a new table may be given anything but `nil`.
    fn resize_array_with(self, size: usize, filler: Value) -> Result<()> {
        if size > MAX_PART {
            return Err(Error::runtime("table overflow"));
        }
        self.raw().border = object::Table::UNKNOWN_BORDER;
        let before = self.array();
        let contents = match self.array_storage() {
            Some(old) if size == 0 => {
                storage::free(old);
                self.pointer().cast()
            }
            Some(old) if size <= MIN_STORAGE && storage::words(old) == MIN_STORAGE => old,
            Some(old) => storage::resize(old, size.max(MIN_STORAGE))?,
            None if size <= before.len() => {
                self.raw().array_size = size as u32;
                return Ok(());
            }
            None => {
                let contents = storage::allocate(size.max(MIN_STORAGE))?;
                // SAFETY: the new storage is distinct, and larger than the inline array.
                unsafe { contents.copy_from_nonoverlapping(before.as_ptr(), before.len()) };
                contents
            }
        };
        let raw = self.raw();
        let kept = size.min(raw.array_size as usize);
        (raw.array, raw.array_size) = (Ptr(contents.cast()), size as u32);
        raw.header.extra &= !object::Table::INLINE_ARRAY;
        self.array()[kept..].fill(filler);
        self.barrier_for_storage();
        Ok(())
    }
}

/// A border of an array that ends in `nil`.
fn search_border(array: &[Value]) -> usize {
    let (mut low, mut span) = (0, array.len());
    while span > 1 {
        let half = span / 2;
        if !array[low + half].is_nil() {
            low += half;
        }
        span -= half;
    }
    low + usize::from(!array[low].is_nil())
}
