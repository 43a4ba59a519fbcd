//! The `bit32` library.

use std::ops::{BitAnd, BitOr, BitXor};

use luauc_core::{Call, Result, Return, Table};

use crate::library::{Functions, add_library, int_or, last_first};

const FUNCTIONS: &Functions = &[
    ("arshift", arshift),
    ("band", |call| combine(call, u32::MAX, u32::bitand).map(Return::from)),
    ("bnot", |call| Ok((!call.unsigned(1)?).into())),
    ("bor", |call| combine(call, 0, u32::bitor).map(Return::from)),
    ("btest", |call| Ok((combine(call, u32::MAX, u32::bitand)? != 0).into())),
    ("bxor", |call| combine(call, 0, u32::bitxor).map(Return::from)),
    ("byteswap", |call| Ok(call.unsigned(1)?.swap_bytes().into())),
    ("countlz", |call| Ok(call.unsigned(1)?.leading_zeros().into())),
    ("countrz", |call| Ok(call.unsigned(1)?.trailing_zeros().into())),
    ("extract", extract),
    ("lrotate", |call| displace(call, |bits, distance| bits.rotate_left(distance as u32))),
    ("lshift", |call| displace(call, shift_left)),
    ("replace", replace),
    ("rrotate", |call| displace(call, |bits, distance| bits.rotate_right(distance as u32))),
    ("rshift", |call| displace(call, |bits, distance| shift_left(bits, distance.saturating_neg()))),
];

pub fn open(globals: Table) -> Result<()> {
    add_library(globals, "bit32", FUNCTIONS).map(drop)
}

#[inline(always)]
fn combine(call: &Call, start: u32, operation: impl Fn(u32, u32) -> u32) -> Result<u32> {
    let mut bits = start;
    for index in 0..call.count() {
        bits = operation(bits, call.unsigned(index + 1)?);
    }
    Ok(bits)
}

#[inline(always)]
fn displace(call: &Call, operation: impl FnOnce(u32, i32) -> u32) -> Result<Return> {
    last_first(call, Call::unsigned, Call::int).map(|(bits, distance)| operation(bits, distance).into())
}

/// A negative distance shifts right.
fn shift_left(bits: u32, distance: i32) -> u32 {
    if distance < 0 { bits.unbounded_shr(distance.unsigned_abs()) } else { bits.unbounded_shl(distance as u32) }
}

fn arshift(call: &mut Call) -> Result<Return> {
    let (bits, distance) = (call.unsigned(1)?, call.int(2)?);
    Ok(if distance < 0 {
        bits.unbounded_shl(distance.unsigned_abs())
    } else {
        (bits as i32 >> distance.min(31)) as u32
    }
    .into())
}

/// The lowest bit of the field that the arguments from `position` name, and a mask as wide as it.
fn field(call: &Call, position: usize) -> Result<(i32, u32)> {
    let (start, width) = (call.int(position)?, int_or(call, position + 1, 1)?);
    call.check(start >= 0, position, "field cannot be negative")?;
    call.check(width > 0, position + 1, "width must be positive")?;
    // As on the official VM, a sum past 2^31 passes, and both then count modulo 32.
    if start.wrapping_add(width) > 32 {
        return Err(call.error("trying to access non-existent bits"));
    }
    Ok((start % 32, u32::MAX >> (31 - (width - 1) % 32)))
}

fn extract(call: &mut Call) -> Result<Return> {
    let (bits, (start, mask)) = (call.unsigned(1)?, field(call, 2)?);
    Ok((bits >> start & mask).into())
}

fn replace(call: &mut Call) -> Result<Return> {
    let (bits, new, (start, mask)) = (call.unsigned(1)?, call.unsigned(2)?, field(call, 3)?);
    Ok((bits & !(mask << start) | (new & mask) << start).into())
}
