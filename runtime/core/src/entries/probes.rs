//! The probes of a program that records a profile. They run no code, and leave the pending results alone.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use luauc_abi::profile::{CALLEES, COUNT_BITS, FIRST_METAMETHOD, NOT_SMALL_INTEGER, slot_bits};

use crate::Metamethod::{self, Add, Call, Concat, Div, Eq, FloorDiv, Iter, Le, Len, Lt, Mod, Mul, Negate, Pow, Sub};
use crate::{Type, Value, ops, program};

/// In the order of their bits, after the two for indexing.
const METAMETHODS: [&[Metamethod]; 7] =
    [&[Len], &[Eq], &[Lt, Le], &[Concat], &[Add, Sub, Mul, Div, FloorDiv, Mod, Pow, Negate], &[Call], &[Iter]];

fn words<'a, const COUNT: usize>(first: *mut u8) -> &'a [AtomicU64; COUNT] {
    // SAFETY: compiled code passes the address of that many words of the program's data.
    unsafe { &*first.cast() }
}

fn kind_bit(value: Value) -> u32 {
    let kinds = [Type::Nil, Type::Boolean, Type::Number, Type::String, Type::Table, Type::Function, Type::Vector];
    let own = value.type_of();
    1 << kinds.into_iter().chain([Type::Buffer]).take_while(|&kind| kind != own).count()
}

fn number_bits(number: f64) -> u32 {
    if (number as i64 as f64).to_bits() == number.to_bits() && number.abs() <= (1u64 << 48) as f64 {
        0
    } else {
        NOT_SMALL_INTEGER
    }
}

fn metamethod_bits(value: Value, key: Value) -> u32 {
    if key.is(Value::MISS) {
        let has_any = |group: &[Metamethod]| group.iter().any(|&each| !value.metamethod(each).is_nil());
        return METAMETHODS.into_iter().zip(2..).map(|(group, bit)| u32::from(has_any(group)) << bit).sum();
    }
    value.as_table().map_or(0b11, |table| {
        u32::from(ops::try_index(table, key).is(Value::MISS)) | u32::from(!ops::stores_directly(table, key)) << 1
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_probe_value(word: *mut u8, value: Value, key: Value) {
    let details = match value.as_number() {
        Some(number) => number_bits(number),
        None if value.as_string().is_some() || value.metatable().is_none() => 0,
        None => metamethod_bits(value, key) << FIRST_METAMETHOD,
    };
    let slot = value.as_table().zip(key.as_string()).and_then(|(table, name)| table.slot_of(name));
    let details = details | slot.map_or(0, |slot| slot_bits(slot as u32));
    let [word] = words(word);
    word.store(word.load(Relaxed) | u64::from(kind_bit(value) | details), Relaxed);
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_probe_callee(first: *mut u8, callee: Value) {
    let Some(number) = callee.as_function().map(|function| u64::from(function.number())) else { return };
    let suits = |word: &&AtomicU64| word.load(Relaxed) == 0 || word.load(Relaxed) >> COUNT_BITS == number;
    if let Some(word) = words::<CALLEES>(first).iter().find(suits).filter(|_| number < program::function_count()) {
        word.store((word.load(Relaxed) + 1) | number << COUNT_BITS, Relaxed);
    }
}
