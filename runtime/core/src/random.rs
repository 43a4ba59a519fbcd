//! The generator behind `math.random`: PCG-XSH-RR, on the stream that the official VM uses.

use std::cell::Cell;

use crate::global::Global;

const MULTIPLIER: u64 = 6364136223846793005;
const INCREMENT: u64 = 105;

static STATE: Global<Cell<u64>> = Global::new(Cell::new(0));

pub fn seed(seed: u64) {
    STATE.set(INCREMENT.wrapping_add(seed).wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT));
}

#[inline]
fn next() -> u64 {
    let state = STATE.get();
    STATE.set(state.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT));
    ((((state >> 18) ^ state) >> 27) as u32).rotate_right((state >> 59) as u32).into()
}

/// A number from 0 to 1.
pub fn fraction() -> f64 {
    (next() | next() << 32) as f64 / (1u128 << 64) as f64
}

/// A whole number from `low` to `high`, which span from 1 to 2^32 - 1 numbers.
pub fn between(low: i64, high: i64) -> i64 {
    low + (((high - low + 1) as u64 * next()) >> 32) as i64
}
