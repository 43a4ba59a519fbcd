//! `table.sort`.
//!
//! A program can see the order of equal elements, and each comparison. So the general sort compares and swaps exactly
//! as the official VM does: quicksort on the median of three, with heapsort once it goes too deep. Plain numbers and
//! strings show neither, and get a faster sort.

use std::ops::Deref;

use luauc_core::{Call, Error, Result, Return, Str, Table, Value};

/// Below this, making keys costs more than it saves.
const MIN_KEYED: usize = 12;

pub fn sort(call: &mut Call) -> Result<Return> {
    let table = call.table(1)?;
    let len = table.len();
    table.check_writable()?;
    let size = table.array_size();
    // The official VM resizes such an array when the table gets its first other key, and so notices the change.
    let is_fragile = len == size && !size.is_power_of_two() && table.entry_from(size).is_none();
    let sort_plain =
        |elements: &mut [Value]| sort_numbers(&mut elements[..len]).or_else(|| sort_strings(&mut elements[..len]));
    match call.optional(2, Call::callback)? {
        Some(order) => call.call_repeatedly(order, |call, order| {
            let precedes = |_: &mut _, a, b| Ok(order.call(&[a, b]).is_truthy());
            Sorter { call, table, size, precedes }.quicksort(0, len, len)
        })?,
        None if len >= MIN_KEYED && table.with_elements_mut(sort_plain)?.is_some() => {}
        None => {
            let precedes = |call: &mut &mut Call, a, b| call.less(a, b);
            Sorter { call: &mut *call, table, size, precedes }.quicksort(0, len, len)?;
        }
    }
    if is_fragile && table.entry_from(size).is_some() { Err(modified(call)) } else { Ok(Return::NONE) }
}

#[cold]
fn modified(call: &Call) -> Error {
    call.error("table modified during sorting")
}

/// A key for each element. None if one has none, or there is not the memory.
fn keys<K>(elements: &[Value], key: impl Fn(Value) -> Option<K>) -> Option<Vec<K>> {
    key(elements[0])?;
    let mut keys = Vec::new();
    keys.try_reserve_exact(elements.len()).ok()?;
    elements.iter().try_for_each(|&element| key(element).map(|key| keys.push(key)))?;
    Some(keys)
}

fn sort_numbers(elements: &mut [Value]) -> Option<()> {
    // Turns the bits of numbers into integers in the same order, and back.
    let flip = |bits: i64| bits ^ (bits >> 63 & i64::MAX);
    // NaN has no place in the order, and -0 can be told from the 0 that it equals.
    let is_plain = |number: &f64| !number.is_nan() && number.to_bits() != (-0f64).to_bits();
    let mut keys =
        keys(elements, |value| value.as_number().filter(is_plain).map(|number| flip(number.to_bits() as i64)))?;
    keys.sort_unstable();
    elements.iter_mut().zip(keys).for_each(|(element, key)| *element = f64::from_bits(flip(key) as u64).into());
    Some(())
}

fn sort_strings(elements: &mut [Value]) -> Option<()> {
    // The first bytes decide most comparisons without a visit to the strings.
    let head = |string: Str| (0..8).fold(0u64, |head, at| head << 8 | u64::from(*string.bytes().get(at).unwrap_or(&0)));
    let mut keys = keys(elements, |value| value.as_string().map(|string| (head(string), string)))?;
    keys.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.bytes().cmp(b.1.bytes())));
    elements.iter_mut().zip(keys).for_each(|(element, (_, string))| *element = string.into());
    Some(())
}

/// Sorts in place, by positions from zero, since a comparison may read or change the table.
struct Sorter<C, F> {
    call: C,
    table: Table,
    /// The size of the array part, which must not change.
    size: usize,
    precedes: F,
}

impl<C: Deref<Target = Call>, F: Fn(&mut C, Value, Value) -> Result<bool>> Sorter<C, F> {
    #[inline(always)]
    fn less(&mut self, a: usize, b: usize) -> Result<bool> {
        let (a, b) = (self.table.element(a), self.table.element(b));
        let is_less = (self.precedes)(&mut self.call, a, b)?;
        if self.table.array_size() != self.size {
            return Err(modified(&self.call));
        }
        Ok(is_less)
    }

    /// Swaps two elements if the second precedes the first, and tells whether it did.
    #[inline(never)]
    fn order(&mut self, first: usize, second: usize) -> Result<bool> {
        let is_reversed = self.less(second, first)?;
        if is_reversed {
            self.table.swap_elements(first, second);
        }
        Ok(is_reversed)
    }

    /// Only the smaller side recurses, so the depth is logarithmic.
    fn quicksort(&mut self, mut start: usize, mut end: usize, mut budget: usize) -> Result<()> {
        while start + 1 < end {
            if budget == 0 {
                return self.heapsort(start, end - start);
            }
            let (last, len) = (end - 1, end - start);
            let middle = start.midpoint(last);
            self.order(start, last)?;
            if len > 2 && !self.order(start, middle)? {
                self.order(middle, last)?;
            }
            if len <= 3 {
                break;
            }
            let pivot = self.partition(start, middle, last)?;
            budget = budget / 2 + budget / 4;
            if pivot - start < last - pivot {
                self.quicksort(start, pivot, budget)?;
                start = pivot + 1;
            } else {
                self.quicksort(pivot + 1, end, budget)?;
                end = pivot;
            }
        }
        Ok(())
    }

    /// Splits around the middle element and gives its new place. The ends stop the scans, if the order is consistent.
    fn partition(&mut self, first: usize, middle: usize, last: usize) -> Result<usize> {
        let pivot = last - 1;
        self.table.swap_elements(middle, pivot);
        let (mut low, mut high) = (first + 1, pivot - 1);
        loop {
            while self.less(low, pivot)? {
                self.check_inside(low < last)?;
                low += 1;
            }
            while self.less(pivot, high)? {
                self.check_inside(high > first)?;
                high -= 1;
            }
            if high < low {
                self.table.swap_elements(pivot, low);
                return Ok(low);
            }
            self.table.swap_elements(low, high);
            (low, high) = (low + 1, high - 1);
        }
    }

    #[inline(always)]
    fn check_inside(&self, is_inside: bool) -> Result<()> {
        if is_inside { Ok(()) } else { Err(self.call.error("invalid order function for sorting")) }
    }

    #[cold]
    fn heapsort(&mut self, start: usize, len: usize) -> Result<()> {
        (0..len / 2).rev().try_for_each(|root| self.sift_down(start, len, root))?;
        (1..len).rev().try_for_each(|remaining| {
            self.table.swap_elements(start, start + remaining);
            self.sift_down(start, remaining, 0)
        })
    }

    fn sift_down(&mut self, start: usize, len: usize, mut node: usize) -> Result<()> {
        loop {
            let mut largest = node;
            for child in 2 * node + 1..len.min(2 * node + 3) {
                if self.less(start + largest, start + child)? {
                    largest = child;
                }
            }
            if largest == node {
                return Ok(());
            }
            self.table.swap_elements(start + node, start + largest);
            node = largest;
        }
    }
}
