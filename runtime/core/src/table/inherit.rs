//! Lookups through chains of `__index` tables, and the cache of them that compiled code reads.
//!
//! A class that is asked often gets a row of values by field number; see [`luauc_abi::rows`]. A change to a table that
//! a cached answer may depend on comes through here: such a table is a metatable, or is flagged `INHERITED`. The rows
//! keep nothing alive, since each value is reachable through its chain for as long as it is cached.
//!
//! Many programs give each object a metatable of its own, such as `{ __index = Class }`. Such a class *borrows* the row of
//! another with the same `__index`. If that row moves or goes, its old entries are free, so the borrower misses and asks
//! again. No other row takes the same start until all are dropped.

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

/// The size of the direct-mapped table of the classes that lend their rows.
const LENDERS: usize = 64;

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
    /// By a hash of their `__index`. Each is only a guess, since the class may have changed or died.
    lenders: [u32; LENDERS],
    /// The classes that may have borrowed a row, each once, and for each class whether it is among them.
    borrowers: Vec<u32>,
    is_borrower: Vec<bool>,
}

static CACHE: Global<RefCell<Cache>> = Global::new(RefCell::new(Cache {
    addresses: Vec::new(),
    lookups: Vec::new(),
    nothing: Vec::new(),
    entries: Vec::new(),
    next_start: 0,
    rows: HashTable::new(),
    fields: Vec::new(),
    lenders: [0; LENDERS],
    borrowers: Vec::new(),
    is_borrower: Vec::new(),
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

    /// The class whose row serves a table's class: one with the same `__index`, or else that class itself.
    fn lender_for(&mut self, table: Table) -> u32 {
        let (class, parent) = (table.class_number(), table.metamethod(Metamethod::Index));
        if parent.as_table().is_none() || self.lookups[class as usize] >= LOOKUPS_FOR_ROW {
            return class;
        }
        let lender =
            &mut self.lenders[foldhash::fast::FixedState::default().hash_one(parent.bits()) as usize % LENDERS];
        if class::metatable_of(*lender).is_some_and(|other| other.get_string(Metamethod::Index.key()).is(parent)) {
            return *lender;
        }
        *lender = class;
        self.addresses[class as usize] = self.no_row();
        class
    }

    fn borrow_row(&mut self, class: u32, lender: u32) {
        if !self.is_borrower[class as usize] {
            let Ok(()) = self.borrowers.try_reserve(1) else { return };
            self.borrowers.push(class);
            self.is_borrower[class as usize] = true;
        }
        self.addresses[class as usize] = self.addresses[lender as usize];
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
        for class in self.borrowers.drain(..) {
            (self.addresses[class as usize], self.is_borrower[class as usize]) = (no_row, false);
        }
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
    heap::room_for_one(&mut cache.is_borrower)?;
    heap::room_for_one(&mut cache.addresses)?;
    let no_row = cache.no_row();
    cache.addresses.push(no_row);
    cache.lookups.push(0);
    cache.is_borrower.push(false);
    state().inherited = Ptr(cache.addresses.as_mut_ptr());
    Ok(())
}

/// It allocates nothing, since it is part of a collection.
pub(super) fn remove_class(class: u32) {
    let cache = &mut *CACHE.borrow_mut();
    cache.addresses[class as usize] = cache.no_row();
    if std::mem::take(&mut cache.lookups[class as usize]) < LOOKUPS_FOR_ROW {
        return;
    }
    if let Ok(found) = cache.rows.find_entry(class_hash(class), |row| row.class == class) {
        let row = found.remove().0;
        row.fields.iter().for_each(|&field| row.forget(field, &mut cache.entries));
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

/// The function that decides a name which `table` lacks, after the table on its chain that has that as `__index`.
#[inline(always)]
pub(crate) fn handler(mut table: Table, name: Str) -> Option<(Table, Value)> {
    for _ in 1..MAX_CHAIN {
        let index = table.metamethod(Metamethod::Index);
        let Some(next) = index.as_table() else { return index.as_function().map(|_| (table, index)) };
        if next.class_number() == 0 || !next.get_string(name).is_nil() {
            return None;
        }
        table = next;
    }
    None
}

/// As [`lookup`], through the cache.
#[inline]
pub(crate) fn lookup_field(table: Table, name: Str) -> Value {
    cached(table, name.field()).unwrap_or_else(|| lookup_and_cache(table, name))
}

#[inline(always)]
pub(crate) fn cached(table: Table, field: u32) -> Option<Value> {
    let entry = CACHE.borrow().entry(table.class_number(), field);
    (entry.field == field).then(|| Value::from_bits(entry.value))
}

#[inline(never)]
fn lookup_and_cache(table: Table, name: Str) -> Value {
    let find = || lookup(table, |parent| parent.get_string(name));
    let (cache, field, class) = (&mut *CACHE.borrow_mut(), name.field(), table.class_number());
    if field == 0 || cache.fields[field as usize].changes >= MAX_CHANGES {
        return find();
    }
    let lender = cache.lender_for(table);
    let known = cache.entry(lender, field);
    let value = if known.field == field { Value::from_bits(known.value) } else { find() };
    if known.field != field {
        if value.is(Value::MISS) {
            // Such a class would otherwise look for a lender every time.
            cache.is_asked_often(class);
            return value;
        }
        if !cache.is_asked_often(lender) || !watch_chain(lender, name) {
            return value;
        }
        cache.insert(lender, Inherited { value: value.bits(), field });
    }
    if lender != class && watch_class(class) {
        cache.borrow_row(class, lender);
    }
    value
}

/// Notes that a class's `__index` matters to the cache. False if the collector could remove it.
#[inline(always)]
fn watch_class(number: u32) -> bool {
    class::watch(number);
    class::metatable_of(number).is_none_or(watch_values)
}

/// Likewise for the values of a table.
#[inline(always)]
fn watch_values(table: Table) -> bool {
    class::watch(table.class_number());
    !table.weakness().values
}

/// Likewise for all that a class's answer for `name` depends on.
fn watch_chain(mut number: u32, name: Str) -> bool {
    while let Some(metatable) = class::metatable_of(number) {
        let parent = metatable.get_string(Metamethod::Index.key()).as_table();
        if !watch_class(number) || !parent.is_none_or(watch_values) {
            return false;
        }
        match parent {
            Some(parent) if parent.get_string(name).is_nil() => number = parent.class_number(),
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
