//! Lookups through chains of `__index` tables, and the cache of them that compiled code reads.
//!
//! A class that is asked often gets a row of values by field number; see [`luauc_abi::rows`]. A change to a table that
//! a cached answer may depend on comes through here: such a table is a metatable, or is flagged `INHERITED`. The rows
//! keep nothing alive, since each value is reachable through its chain for as long as it is cached.

use std::cell::RefCell;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use luauc_abi::Ptr;
use luauc_abi::object::flag;
use luauc_abi::rows::{Inherited, find_start};

use super::{Table, class};
use crate::global::{Global, state};
use crate::{Metamethod, Result, Str, Value, heap, program};

pub(crate) const MAX_CHAIN: usize = 100;
/// A field that changes this often in a class table, such as a counter, is no longer cached.
const MAX_CHANGES: u8 = 16;
/// A class gets a row after this many lookups, so a metatable that serves one short-lived object gets none.
const LOOKUPS_FOR_ROW: u8 = 8;
/// The least and the most starts that rows can choose from.
const MIN_STARTS: usize = 256;
const MAX_STARTS: usize = 1 << 20;
/// When the starts run out, their number doubles unless there are this many for each entry in use.
const SPARSE: usize = 64;

const FREE: Inherited = Inherited { value: 0, field: u32::MAX };

#[derive(Clone, Copy, Default)]
struct Field {
    is_cached: bool,
    changes: u8,
}

struct Row {
    class: u32,
    start: u32,
    /// Those that it has had entries for.
    fields: Vec<u32>,
}

struct Cache {
    /// What compiled code reads: for each class, the address of its row.
    addresses: Vec<Ptr<Inherited>>,
    /// For each class, the lookups made while it had no row.
    lookups: Vec<u8>,
    /// The row of class zero, since tables without a metatable inherit `nil` for everything. From its second entry on,
    /// every label is wrong, so that is the row of classes that have none.
    nothing: Vec<Inherited>,
    entries: Vec<Inherited>,
    next_start: u32,
    rows: HashTable<Row>,
    fields: Vec<Field>,
}

static CACHE: Global<RefCell<Cache>> = Global::new(RefCell::new(Cache {
    addresses: Vec::new(),
    lookups: Vec::new(),
    nothing: Vec::new(),
    entries: Vec::new(),
    next_start: 0,
    rows: HashTable::new(),
    fields: Vec::new(),
}));

fn class_hash(class: u32) -> u64 {
    foldhash::fast::FixedState::default().hash_one(class)
}

impl Cache {
    fn no_row(&mut self) -> Ptr<Inherited> {
        Ptr(self.nothing.as_mut_ptr().wrapping_add(1))
    }

    #[inline(always)]
    fn entry(&self, class: u32, field: u32) -> Inherited {
        // SAFETY: after every address there is an entry for zero and for each field number.
        unsafe { *self.addresses[class as usize].0.add(field as usize) }
    }

    /// Counts a lookup, and tells whether the class has had enough of them to deserve a row.
    fn is_asked_often(&mut self, class: u32) -> bool {
        let lookups = &mut self.lookups[class as usize];
        *lookups = lookups.saturating_add(1);
        *lookups >= LOOKUPS_FOR_ROW
    }

    /// Nothing is cached if memory is short.
    fn insert(&mut self, class: u32, new: Inherited) {
        self.fields[new.field as usize].is_cached = true;
        if let Some(row) = self.rows.find_mut(class_hash(class), |row| row.class == class) {
            let entry = &mut self.entries[(row.start + new.field) as usize];
            if entry.field == FREE.field && row.fields.try_reserve(1).is_ok() {
                row.fields.push(new.field);
                *entry = new;
                return;
            }
        }
        // Another row has the place, so this one moves.
        let mut moved = self.take_row(class);
        moved.push(new);
        let fields: Vec<u32> = moved.iter().map(|entry| entry.field).collect();
        let Some(start) = self.free_start(&fields).or_else(|| self.start_afresh()) else { return };
        if self.rows.try_reserve(1, |row| class_hash(row.class)).is_ok() {
            moved.into_iter().for_each(|entry| self.entries[(start + entry.field) as usize] = entry);
            self.addresses[class as usize] = Ptr(self.entries.as_mut_ptr().wrapping_add(start as usize));
            self.rows.insert_unique(class_hash(class), Row { class, start, fields }, |row| class_hash(row.class));
            self.next_start = start + 1;
        }
    }

    fn start_count(&self) -> usize {
        self.entries.len().saturating_sub(program::field_count())
    }

    fn free_start(&self, fields: &[u32]) -> Option<u32> {
        find_start(self.next_start..self.start_count() as u32, fields, |at| self.entries[at].field == FREE.field)
    }

    /// Drops every row to make room, and gives the first start.
    fn start_afresh(&mut self) -> Option<u32> {
        let used: usize = self.rows.iter().map(|row| row.fields.len()).sum();
        self.drop_rows();
        let starts = if self.start_count() < used * SPARSE { 2 * self.start_count() } else { self.start_count() };
        let size = starts.clamp(MIN_STARTS, MAX_STARTS) + program::field_count();
        self.entries.try_reserve_exact(size - self.entries.len()).ok()?;
        self.entries.resize(size, FREE);
        Some(0)
    }

    /// Leaves the class without a row, and gives the entries that it had.
    fn take_row(&mut self, class: u32) -> Vec<Inherited> {
        let Ok(found) = self.rows.find_entry(class_hash(class), |row| row.class == class) else { return Vec::new() };
        let Row { start, fields, .. } = found.remove().0;
        self.addresses[class as usize] = self.no_row();
        let take = |field: u32| {
            let entry = &mut self.entries[(start + field) as usize];
            (entry.field == field).then(|| std::mem::replace(entry, FREE))
        };
        fields.into_iter().filter_map(take).collect()
    }

    /// Classes must then be asked often again, which bounds the cost of repeats.
    fn drop_rows(&mut self) {
        let no_row = self.no_row();
        for Row { class, start, fields } in std::mem::take(&mut self.rows) {
            fields.into_iter().for_each(|field| self.entries[(start + field) as usize] = FREE);
            (self.addresses[class as usize], self.lookups[class as usize]) = (no_row, 0);
        }
        self.next_start = 0;
    }
}

pub(super) fn start() -> Result<()> {
    let (mut cache, count) = (CACHE.borrow_mut(), program::field_count() + 1);
    cache.nothing = (0..=count as u32).map(|field| Inherited { value: Value::NIL.bits(), field }).collect();
    cache.fields = vec![Field::default(); count];
    let nothing = Ptr(cache.nothing.as_mut_ptr());
    drop(cache);
    add_class()?;
    CACHE.borrow_mut().addresses[0] = nothing;
    Ok(())
}

pub(super) fn add_class() -> Result<()> {
    let cache = &mut *CACHE.borrow_mut();
    heap::room_for_one(&mut cache.lookups)?;
    heap::room_for_one(&mut cache.addresses)?;
    let no_row = cache.no_row();
    cache.addresses.push(no_row);
    cache.lookups.push(0);
    state().inherited = Ptr(cache.addresses.as_mut_ptr());
    Ok(())
}

/// It allocates nothing, since it is part of a collection.
pub(super) fn remove_class(class: u32) {
    let cache = &mut *CACHE.borrow_mut();
    if std::mem::take(&mut cache.lookups[class as usize]) < LOOKUPS_FOR_ROW {
        return;
    }
    if let Ok(found) = cache.rows.find_entry(class_hash(class), |row| row.class == class) {
        let row = found.remove().0;
        row.fields.iter().for_each(|&field| row.forget(field, &mut cache.entries));
        cache.addresses[class as usize] = cache.no_row();
    }
}

impl Row {
    fn forget(&self, field: u32, entries: &mut [Inherited]) {
        let entry = &mut entries[(self.start + field) as usize];
        if entry.field == field {
            *entry = FREE;
        }
    }
}

/// What `table` inherits for a key that it lacks, or `MISS` if the chain has more than tables in it.
#[inline]
pub(crate) fn lookup(mut table: Table, get: impl Fn(Table) -> Value) -> Value {
    for _ in 1..MAX_CHAIN {
        let index = table.metamethod(Metamethod::Index);
        let Some(next) = index.as_table() else { return if index.is_nil() { index } else { Value::MISS } };
        let value = get(next);
        if !value.is_nil() {
            return value;
        }
        table = next;
    }
    Value::MISS
}

/// As [`lookup`], through the cache.
#[inline]
pub(crate) fn lookup_field(table: Table, name: Str) -> Value {
    cached(table, name.field()).unwrap_or_else(|| lookup_and_cache(table, name))
}

#[inline(always)]
pub(super) fn cached(table: Table, field: u32) -> Option<Value> {
    let entry = CACHE.borrow().entry(table.class_number(), field);
    (entry.field == field).then(|| Value::from_bits(entry.value))
}

#[inline(never)]
fn lookup_and_cache(table: Table, name: Str) -> Value {
    let value = lookup(table, |parent| parent.get_string(name));
    let (cache, field) = (&mut *CACHE.borrow_mut(), name.field());
    if field != 0
        && !value.is(Value::MISS)
        && cache.fields[field as usize].changes < MAX_CHANGES
        && cache.is_asked_often(table.class_number())
        && watch_chain(table, name)
    {
        cache.insert(table.class_number(), Inherited { value: value.bits(), field });
    }
    value
}

/// Notes the metatables that the answer for `name` depends on. False if the collector could change the answer.
fn watch_chain(mut table: Table, name: Str) -> bool {
    let watch = |watched: Table| {
        class::watch_metatable_of(watched);
        !watched.weakness().values
    };
    while let Some(metatable) = table.metatable() {
        class::watch_metatable_of(table);
        let parent = table.metamethod(Metamethod::Index).as_table();
        if !watch(metatable) || !parent.is_none_or(watch) {
            return false;
        }
        match parent {
            Some(parent) if parent.get_string(name).is_nil() => table = parent,
            _ => break,
        }
    }
    true
}

pub(super) fn field_changed(table: Table, name: Str) {
    if name == Metamethod::Index.key() || name == Metamethod::Mode.key() {
        return table_changed(table);
    }
    let cache = &mut *CACHE.borrow_mut();
    let field = &mut cache.fields[name.field() as usize];
    if table.has_flag(flag::INHERITED) && field.is_cached {
        *field = Field { is_cached: false, changes: field.changes + 1 };
        cache.rows.iter().for_each(|row| row.forget(name.field(), &mut cache.entries));
    }
}

/// Drops every row if any may depend on `table`.
#[inline]
pub(super) fn table_changed(table: Table) {
    if table.has_flag(flag::INHERITED) || table.has_flag(flag::METATABLE) && class::is_watched(table) {
        CACHE.borrow_mut().drop_rows();
    }
}
