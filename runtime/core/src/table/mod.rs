//! Tables: an array part, and either a shape with slots or a hash part.
//!
//! Nothing here looks at metamethods. A key whose value is `nil` is absent, whether or not it still has a place.
//! When the last element of the array is not `nil`, the key after it is not in the hash part, so a border is always
//! found in the array.

mod array;
pub(crate) mod class;
mod dense;
mod evaluated;
mod grow;
mod hash;
pub(crate) mod inherit;
mod layout;
pub(crate) mod packing;
mod quick;
pub(crate) mod shape;
mod trace;

use luauc_abi::Ptr;
use luauc_abi::entry::CLEARS_BARRIER;
use luauc_abi::object::{self, Header, Kind, flag};

use self::hash::HashPart;
use self::shape::{Place, Shape};
use crate::heap::{self, storage};
use crate::value::handle;
use crate::{Error, Result, Str, Value};

handle!(
    /// A Luau table.
    Table, object::Table, Table
);

/// The most entries in an array part or a hash part.
const MAX_PART: usize = 1 << 27;

impl PartialEq for Table {
    fn eq(&self, other: &Table) -> bool {
        self.0 == other.0
    }
}

/// The position in an array of `key`, if it is a whole number. Those below 1 wrap to huge positions.
#[inline(always)]
fn array_position(key: Value) -> Option<usize> {
    let number = f64::from_bits(key.bits());
    // A cast would have to saturate.
    let whole = (number + luauc_abi::value::ROUNDER).to_bits() as i32;
    (f64::from(whole) == number).then_some((whole as u32).wrapping_sub(1) as usize)
}

impl Table {
    pub fn new() -> Result<Table> {
        Table::with_array(0)
    }

    /// The slots and the array of a table that has just been made, which take values without a barrier.
    pub(crate) fn new_places<'a>(self) -> [&'a mut [Value]; 2] {
        [self.slots(), self.array()]
    }

    /// A table whose array part is `size` nils.
    pub fn with_array(size: usize) -> Result<Table> {
        Table::with_shape(Shape::EMPTY, 0, size)
    }

    /// A table with these elements and one field, as `{ name = value, ... }` makes it.
    pub fn with_field_and_values(name: &str, value: Value, values: &[Value]) -> Result<Table> {
        let table = Table::with_shape(Shape::EMPTY, 1, values.len())?;
        table.set_named(name, value)?;
        table.array().copy_from_slice(values);
        Ok(table)
    }

    pub fn from_values(values: &[Value]) -> Result<Table> {
        let table = Table::with_array(values.len())?;
        table.array().copy_from_slice(values);
        Ok(table)
    }

    #[inline]
    pub(crate) fn with_shape(shape: Shape, slot_capacity: usize, array_size: usize) -> Result<Table> {
        let inline_array = if array_size <= object::Table::MAX_INLINE_ARRAY as usize { array_size } else { 0 };
        let header = Header::new(Kind::Table, object::Table::extra(slot_capacity as u32, inline_array > 0));
        let inline_count = slot_capacity + inline_array;
        let raw: *mut object::Table = heap::allocate(header, size_of::<object::Table>() + inline_count * 8)?;
        // SAFETY: the allocation has room for the fields and the inline values.
        unsafe {
            let slots = raw.add(1).cast::<u64>();
            raw.write(object::Table {
                header,
                shape: shape.start(),
                array_size: inline_array as u32,
                border: object::Table::UNKNOWN_BORDER,
                class: 0,
                instance_class: 0,
                slots: Ptr(slots),
                array: Ptr(slots.add(slot_capacity)),
            });
            std::slice::from_raw_parts_mut(slots.cast(), inline_count).fill(Value::NIL);
        }
        let table = Table::at(raw);
        if array_size > inline_array {
            table.resize_array(array_size)?;
        }
        Ok(table)
    }

    #[inline(always)]
    pub(crate) fn has_flag(self, flags: u8) -> bool {
        self.raw().header.flags & flags != 0
    }

    #[inline(always)]
    fn add_flag(self, flags: u8) {
        self.raw().header.flags |= flags;
    }

    /// Goes with a change to any number of entries, or to the metatable.
    #[inline(always)]
    fn barrier(self) {
        heap::barrier(self.pointer().cast());
    }

    /// Goes with a store. The key counts too: a place whose value was `nil` did not keep its key alive.
    #[inline(always)]
    fn barrier_at(self, key: Value, value: Value) {
        #[inline(never)]
        fn note_store(table: Table, key: Value, value: Value) {
            if !heap::log_store(table, key, value) {
                table.barrier();
            }
        }
        if self.has_flag(flag::BARRIER) && (value.is_object() || key.is_object() && !value.is_nil()) {
            note_store(self, key, value);
        }
    }

    /// Goes with new storage for the entries that it has.
    #[inline(always)]
    fn barrier_for_storage(self) {
        if self.has_flag(flag::BARRIER) {
            heap::storage_changed(self);
        }
    }

    #[inline(always)]
    fn shape(self) -> Shape {
        Shape::at(self.raw().shape)
    }

    /// The array part. The borrow must end before the table is resized.
    #[inline(always)]
    fn array<'a>(self) -> &'a mut [Value] {
        // SAFETY: the pointer is to `array_size` values, and is not null even when there are none.
        unsafe { std::slice::from_raw_parts_mut(self.raw().array.0.cast(), self.raw().array_size as usize) }
    }

    /// All the slots, used or not; none in a dictionary. The borrow must end before the table is resized.
    #[inline(always)]
    fn slots<'a>(self) -> &'a mut [Value] {
        let capacity = self.raw().header.extra & object::Table::SLOT_CAPACITY_MASK;
        // SAFETY: the pointer is to that many values, and is not null even when there are none.
        unsafe { std::slice::from_raw_parts_mut(self.raw().slots.0.cast(), capacity.into()) }
    }

    #[inline(always)]
    fn hash_part(self) -> Option<HashPart> {
        self.shape().is_dictionary().then(|| HashPart::at(self.raw().slots.0.cast()))
    }

    /// The storage of the slots or the hash part, unless they are inline. Compiled code counts on that for a table with
    /// the shape of a constructor: its slots move only as it gains a field, and no change leads to such a shape.
    #[inline(always)]
    fn keyed_storage(self) -> Option<*mut Value> {
        let slots = self.raw().slots.0.cast::<Value>();
        (slots != self.pointer().wrapping_add(1).cast()).then_some(slots)
    }

    #[inline(always)]
    fn array_storage(self) -> Option<*mut Value> {
        let raw = self.raw();
        (raw.array_size > 0 && raw.header.extra & object::Table::INLINE_ARRAY == 0).then_some(raw.array.0.cast())
    }

    /// Replaces the slots or the hash part, and frees what held them.
    fn set_keyed_storage(self, shape: Shape, contents: *mut Value, slot_capacity: usize) {
        if let Some(old) = self.keyed_storage() {
            storage::free(old);
        }
        let raw = self.raw();
        (raw.shape, raw.slots) = (shape.start(), Ptr(contents.cast()));
        raw.header.extra = raw.header.extra & !object::Table::SLOT_CAPACITY_MASK | slot_capacity as u16;
        self.barrier_for_storage();
    }

    fn set_hash_part(self, part: HashPart) {
        self.set_keyed_storage(Shape::DICTIONARY, part.contents(), 0);
    }

    /// The place of a key, if it has one. The borrow must end before the table is resized.
    #[inline(always)]
    fn place<'a>(self, key: Value) -> Option<&'a mut Value> {
        if let Some(string) = key.as_string() {
            return self.string_place(string);
        }
        if let Some(element) = array_position(key).and_then(|position| self.array().get_mut(position)) {
            return Some(element);
        }
        self.hash_part()?.find(key).map(|node| &mut node.value)
    }

    #[inline(always)]
    fn string_place<'a>(self, key: Str) -> Option<&'a mut Value> {
        match self.shape().place(key.field()) {
            Place::Slot(slot) => self.slots().get_mut(slot),
            Place::Absent => None,
            Place::Hashed => HashPart::at(self.raw().slots.0.cast()).find_string(key).map(|node| &mut node.value),
        }
    }

    /// The slot that its shape has for a name.
    #[inline(always)]
    pub(crate) fn slot_of(self, name: Str) -> Option<usize> {
        if let Place::Slot(slot) = self.shape().place(name.field()) { Some(slot) } else { None }
    }

    #[inline(always)]
    pub fn get(self, key: impl Into<Value>) -> Value {
        self.place(key.into()).map_or(Value::NIL, |value| value.shared())
    }

    #[inline(always)]
    pub(crate) fn get_string(self, key: Str) -> Value {
        self.string_place(key).map_or(Value::NIL, |value| value.shared())
    }

    #[inline]
    pub fn get_at(self, index: i64) -> Value {
        let element = usize::try_from(index.wrapping_sub(1)).ok().and_then(|position| self.array().get(position));
        element.map(|value| value.shared()).unwrap_or_else(|| self.get(index as f64))
    }

    pub fn get_named(self, name: &str) -> Result<Value> {
        Ok(self.get_string(Str::new(name)?))
    }

    #[inline]
    pub fn set(self, key: impl Into<Value>, value: impl Into<Value>) -> Result<()> {
        self.store(key.into(), value.into(), shape::KeyForm::Computed)
    }

    #[inline]
    pub fn set_at(self, index: i64, value: impl Into<Value>) -> Result<()> {
        self.set(index as f64, value)
    }

    pub fn set_named(self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.store(Str::new(name)?.into(), value.into(), shape::KeyForm::Name)
    }

    #[inline(always)]
    pub(crate) fn store(self, key: Value, value: Value, form: shape::KeyForm) -> Result<()> {
        if self.has_flag(flag::FROZEN | flag::METATABLE | flag::INHERITED) {
            return self.store_watched(key, value, form);
        }
        self.store_unwatched(key, value, form)
    }

    #[inline(always)]
    fn store_unwatched(self, key: Value, value: Value, form: shape::KeyForm) -> Result<()> {
        self.barrier_at(key, value);
        match self.place(key) {
            Some(place) => *place = value,
            None => self.add(key, value, form)?,
        }
        Ok(())
    }

    /// Readies the table for a new value in the place of a key that is present, and gives that place or else null.
    /// It leaves the table as it is, so the address has [`CLEARS_BARRIER`] added if the caller must clear that flag.
    #[inline(always)]
    pub(crate) fn place_to_replace(self, key: Value, value: Value) -> *mut u8 {
        let Some(place) = self.place(key).filter(|value| !value.is_nil() && !self.is_frozen()) else {
            return std::ptr::null_mut();
        };
        let mut place = std::ptr::from_mut(place).cast::<u8>();
        if self.has_flag(flag::BARRIER) && value.is_object() && !heap::log_store(self, key, value) {
            heap::add_remembered(self.pointer().cast());
            place = place.wrapping_add(CLEARS_BARRIER);
        }
        if let Some(name) = key.as_string().filter(|_| self.has_flag(flag::INHERITED)) {
            inherit::field_changed(self, name);
        }
        place
    }

    #[inline(never)]
    fn store_watched(self, key: Value, value: Value, form: shape::KeyForm) -> Result<()> {
        self.check_writable()?;
        let is_change = !self.get(key).is(value);
        self.store_unwatched(key, value, form)?;
        if let (true, Some(name)) = (is_change, key.as_string()) {
            inherit::field_changed(self, name);
            class::field_changed(self, name, value);
        }
        Ok(())
    }

    #[inline]
    pub fn check_writable(self) -> Result<()> {
        self.check_not_lent();
        if self.is_frozen() { Err(Error::runtime("attempt to modify a readonly table")) } else { Ok(()) }
    }

    #[inline]
    pub fn is_frozen(self) -> bool {
        self.has_flag(flag::FROZEN)
    }

    pub fn freeze(self) {
        self.add_flag(flag::FROZEN);
    }

    /// Undoes [`Table::freeze`]. Programs cannot, but `require` fills in the placeholder of a cyclic module.
    pub fn thaw(self) {
        self.check_not_lent();
        self.raw().header.flags &= !flag::FROZEN;
    }

    /// Removes every entry, and keeps the room.
    pub fn clear(self) -> Result<()> {
        self.check_writable()?;
        self.array().fill(Value::NIL);
        self.raw().border = object::Table::UNKNOWN_BORDER;
        self.slots().fill(Value::NIL);
        match self.hash_part() {
            Some(part) => part.clear(),
            None => self.raw().shape = self.shape().cleared().start(),
        }
        inherit::table_changed(self);
        class::table_cleared(self);
        Ok(())
    }

    /// A copy with the same entries and metatable, which is not frozen.
    pub fn duplicate(self) -> Result<Table> {
        let copy = match self.hash_part() {
            Some(part) => {
                let copy = Table::with_array(self.array().len())?;
                copy.set_hash_part(part.duplicate()?);
                copy
            }
            None => Table::with_shape(self.shape(), self.slots().len(), self.array().len())?,
        };
        copy.slots().iter_mut().zip(self.slots()).for_each(|(to, from)| *to = from.shared());
        self.share_elements();
        copy.array().copy_from_slice(self.array());
        (copy.raw().border, copy.raw().class) = (self.raw().border, self.raw().class);
        copy.add_flag(self.raw().header.flags & flag::GUARDED);
        Ok(copy)
    }

    /// The first entry at or after `position`, and the position after it. Positions start at zero and run through the
    /// array, then the slots or the hash part.
    #[inline(never)]
    pub fn entry_from(self, position: usize) -> Option<(usize, Value, Value)> {
        self.find_entry(position)
    }

    /// [`Table::entry_from`] for the few callers that are worth a copy of it.
    #[inline(always)]
    pub(crate) fn find_entry(self, mut position: usize) -> Option<(usize, Value, Value)> {
        let array = self.array();
        while let Some(&value) = array.get(position) {
            position += 1;
            if !value.is_nil() {
                return Some((position, (position as u32).into(), value.shared()));
            }
        }
        let first = position - array.len();
        let (skipped, key, value) = match self.hash_part() {
            Some(part) => {
                let (skipped, node) = part.nodes().get(first..)?.iter().enumerate().find(|(_, n)| !n.value.is_nil())?;
                (skipped, node.key, node.value)
            }
            None => {
                let slots = self.slots();
                let values = self.shape().order(first).map_while(|(key, slot)| Some((key, *slots.get(slot)?)));
                let (skipped, (key, value)) = values.enumerate().find(|(_, (_, value))| !value.is_nil())?;
                (skipped, key, value.shared())
            }
        };
        Some((position + skipped + 1, key, value))
    }

    pub fn entries(self) -> impl Iterator<Item = (Value, Value)> {
        std::iter::successors(self.entry_from(0), move |entry| self.entry_from(entry.0)).map(|entry| (entry.1, entry.2))
    }

    /// Luau's `next`.
    #[inline]
    pub fn next(self, key: Value) -> Result<Option<(Value, Value)>> {
        let position = if key.is_nil() { Some(0) } else { self.position_after(key) };
        let position = position.ok_or_else(|| Error::runtime("invalid key to 'next'"))?;
        Ok(self.find_entry(position).map(|(_, key, value)| (key, value)))
    }

    #[inline]
    fn position_after(self, key: Value) -> Option<usize> {
        let size = self.array().len();
        if let Some(position) = array_position(key).filter(|&position| position < size) {
            return Some(position + 1);
        }
        match (self.hash_part(), self.shape().place(key.as_string().map_or(0, Str::field))) {
            (Some(part), _) => Some(size + part.index_of(key)? + 1),
            (None, Place::Slot(slot)) => Some(size + self.shape().order(0).position(|(_, own)| own == slot)? + 1),
            (None, _) => None,
        }
    }
}
