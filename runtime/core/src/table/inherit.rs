//! Lookups through chains of `__index` tables, and the per-class caches of them that compiled code reads.
//!
//! A class gets a row of values by field number once it has been asked often enough to pay for one. Every table that a
//! cached answer depends on is flagged `INHERITED`, so that a change to it comes through here. The rows keep nothing
//! alive: each value is reachable through its chain for as long as it is cached.

use luauc_abi::Ptr;
use luauc_abi::object::flag;

use super::Table;
use crate::global::{Global, state};
use crate::{Metamethod, Result, Str, Value, heap, program};

pub(crate) const MAX_CHAIN: usize = 100;
/// A field that changes this often in a class table, such as a counter, is no longer cached.
const MAX_CHANGES: u8 = 16;
const MAX_ROWS: usize = 2048;

#[derive(Clone, Copy, Default)]
struct Field {
    is_cached: bool,
    changes: u8,
}

struct Caches {
    /// What compiled code reads: for each class, its row or the shared one that is all `MISS`.
    rows: Vec<Ptr<u64>>,
    unknown: Vec<Value>,
    /// For each class, the lookups made while it had no row.
    misses: Vec<u32>,
    owned: Vec<(u32, Vec<Value>)>,
    fields: Vec<Field>,
}

static CACHES: Global<Caches> = Global::new(Caches {
    rows: Vec::new(),
    unknown: Vec::new(),
    misses: Vec::new(),
    owned: Vec::new(),
    fields: Vec::new(),
});

impl Caches {
    fn unknown_row(&mut self) -> Ptr<u64> {
        Ptr(self.unknown.as_mut_ptr().cast())
    }

    #[inline(always)]
    fn entry<'a>(&self, class: u32, field: u16) -> &'a mut Value {
        // SAFETY: a row has an entry for zero and every field number, and lives as long as it is listed.
        unsafe { &mut *self.rows[class as usize].0.add(field.into()).cast() }
    }

    /// Whether the class has a row, which it may get now.
    fn earns_row(&mut self, class: u32) -> bool {
        if self.rows[class as usize].0 != self.unknown_row().0 {
            return true;
        }
        let misses = &mut self.misses[class as usize];
        *misses = misses.saturating_add(1);
        if (*misses as usize) < 8 + self.unknown.len() / 16 || self.owned.len() >= MAX_ROWS {
            return false;
        }
        let mut row = Vec::new();
        if row.try_reserve_exact(self.unknown.len()).is_err() {
            return false;
        }
        row.extend_from_slice(&self.unknown);
        self.rows[class as usize] = Ptr(row.as_mut_ptr().cast());
        self.owned.push((class, row));
        true
    }
}

pub(super) fn start() -> Result<()> {
    let caches = CACHES.get();
    caches.unknown = vec![Value::MISS; program::field_count() + 1];
    caches.fields = vec![Field::default(); caches.unknown.len()];
    add_class()?;
    // Tables without a metatable inherit `nil` for everything.
    caches.rows[0] = Ptr(vec![Value::NIL; caches.unknown.len()].leak().as_mut_ptr().cast());
    Ok(())
}

pub(super) fn add_class() -> Result<()> {
    let caches = CACHES.get();
    heap::room_for_one(&mut caches.misses)?;
    heap::room_for_one(&mut caches.rows)?;
    let row = caches.unknown_row();
    caches.rows.push(row);
    caches.misses.push(0);
    state().inherited = Ptr(caches.rows.as_mut_ptr());
    Ok(())
}

pub(super) fn remove_class(class: u32) {
    let caches = CACHES.get();
    caches.misses[class as usize] = 0;
    let unknown = caches.unknown_row();
    if std::mem::replace(&mut caches.rows[class as usize], unknown).0 != unknown.0 {
        caches.owned.retain(|(owner, _)| *owner != class);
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
    let cached = *CACHES.get().entry(table.class_number(), name.field());
    if cached.is(Value::MISS) { lookup_and_cache(table, name) } else { cached }
}

#[inline(never)]
fn lookup_and_cache(table: Table, name: Str) -> Value {
    let value = lookup(table, |parent| parent.get_string(name));
    let (caches, field) = (CACHES.get(), name.field());
    if field != 0
        && !value.is(Value::MISS)
        && caches.fields[usize::from(field)].changes < MAX_CHANGES
        && caches.earns_row(table.class_number())
        && watch_chain(table, name)
    {
        caches.fields[usize::from(field)].is_cached = true;
        *caches.entry(table.class_number(), field) = value;
    }
    value
}

/// Flags the tables that the answer for `name` depends on. False if the collector could change one of them.
fn watch_chain(mut table: Table, name: Str) -> bool {
    let watch = |watched: Table| {
        watched.add_flag(flag::INHERITED);
        watched.metatable().inspect(|metatable| metatable.add_flag(flag::INHERITED));
        !watched.weakness().values
    };
    while let Some(metatable) = table.metatable() {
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
    let caches = CACHES.get();
    let field = &mut caches.fields[usize::from(name.field())];
    if table.has_flag(flag::INHERITED) && field.is_cached {
        *field = Field { is_cached: false, changes: field.changes + 1 };
        caches.owned.iter().for_each(|(class, _)| *caches.entry(*class, name.field()) = Value::MISS);
    }
}

/// Drops every row if any depends on `table`. Classes have to earn them again, which bounds the cost of repeats.
#[inline]
pub(super) fn table_changed(table: Table) {
    if table.has_flag(flag::INHERITED) {
        let caches = CACHES.get();
        let unknown = caches.unknown_row();
        for (class, _) in caches.owned.drain(..) {
            (caches.rows[class as usize], caches.misses[class as usize]) = (unknown, 0);
        }
    }
}
