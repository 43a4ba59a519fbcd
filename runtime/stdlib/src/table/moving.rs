//! `table.move`.

use luauc_core::{Call, Error, Result, Return, Table, Value};

use super::span;

/// Up to this many indices, visiting each is as cheap as finding out whether the tables are sparse.
const ALWAYS_DENSE: usize = 1024;

/// Copies `count` elements from index `from` of the source to index `to` of the target.
struct Move {
    source: Table,
    target: Table,
    from: i32,
    to: i32,
    count: usize,
}

pub fn move_(call: &mut Call) -> Result<Return> {
    let (source, from, last, to) = (call.table(1)?, call.int(2)?, call.int(3)?, call.int(4)?);
    let target = call.optional(5, Call::table)?.unwrap_or(source);
    if last < from {
        return Ok(target.into());
    }
    let count = last.checked_sub(from).and_then(|distance| distance.checked_add(1));
    let count = count.ok_or_else(|| call.argument_error(3, "too many elements to move"))?;
    let end = to.checked_add(count - 1).ok_or_else(|| call.argument_error(4, "destination wrap around"))?;
    target.check_writable()?;
    if to > 0 && to as usize - 1 <= target.array_size() {
        target.reserve_array(end as usize)?;
    }
    let work = Move { source, target, from, to, count: count as usize };
    if work.is_within_arrays() {
        work.copy_block()?;
    } else if work.is_sparse() {
        work.copy_entries()?;
    } else {
        work.copy_each()?;
    }
    Ok(target.into())
}

impl Move {
    fn is_within_arrays(&self) -> bool {
        let covers = |table: Table, first| table.with_elements(|elements| span(elements, first, self.count).is_some());
        covers(self.source, self.from) && covers(self.target, self.to)
    }

    fn copy_block(&self) -> Result<()> {
        let (from, to) = (self.from as usize - 1, self.to as usize - 1);
        self.target.with_elements_changing(to..to + self.count, |target| {
            if self.source == self.target {
                target.copy_within(from..from + self.count, to);
            } else {
                self.source
                    .with_elements(|source| target[to..][..self.count].copy_from_slice(&source[from..][..self.count]));
            }
        })
    }

    fn is_sparse(&self) -> bool {
        let is_small = |table: Table| table.entries().nth(self.count / 2).is_none();
        self.count > ALWAYS_DENSE && is_small(self.source) && is_small(self.target)
    }

    /// Takes time by the size of the tables, however wide the range.
    fn copy_entries(&self) -> Result<()> {
        let (moved, replaced) = (self.entries_from(self.source, self.from)?, self.entries_from(self.target, self.to)?);
        let set = |offset: i64, value| self.target.set_at(i64::from(self.to) + offset, value);
        replaced.into_iter().try_for_each(|(offset, _)| set(offset, Value::NIL))?;
        moved.into_iter().try_for_each(|(offset, value)| set(offset, value))
    }

    /// The entries of a table in the range that starts at `first`, by their distance from it.
    fn entries_from(&self, table: Table, first: i32) -> Result<Vec<(i64, Value)>> {
        let mut found = Vec::new();
        for (key, value) in table.entries() {
            let Some(index) = key.as_number().filter(|&index| f64::from(index as i32) == index) else { continue };
            let offset = index as i64 - i64::from(first);
            if (0..self.count as i64).contains(&offset) {
                found.try_reserve(1).map_err(|_| Error::out_of_memory())?;
                found.push((offset, value));
            }
        }
        Ok(found)
    }

    fn copy_each(&self) -> Result<()> {
        let (from, to, count) = (i64::from(self.from), i64::from(self.to), self.count as i64);
        let copy = |offset: i64| self.target.set_at(to + offset, self.source.get_at(from + offset));
        let would_overwrite = self.source == self.target && (from + 1..from + count).contains(&to);
        if would_overwrite { (0..count).rev().try_for_each(copy) } else { (0..count).try_for_each(copy) }
    }
}
