//! The memory in which an executable from `--profile-generate` records what it sees. Profiles on disk hold these bits,
//! so a change to them needs a new version of that format.

/// Bit `n` of a value's word says that it was a nil, boolean, number, string, table, function, vector, buffer or other
/// value, in that order.
pub const KINDS: u32 = (1 << 9) - 1;
/// A number was not a whole one of up to 48 bits, or was -0.
pub const NOT_SMALL_INTEGER: u32 = 1 << 9;
/// From this bit up: `__index` or `__newindex` would have run code, or there was a `__len`, `__eq`, a metamethod of
/// order, `__concat`, one of arithmetic, `__call` or `__iter`.
pub const FIRST_METAMETHOD: u32 = 10;
/// From this bit up, for a table whose shape had the field that was asked for: the bits of the slot, and then as many
/// with those inverted. Version 1 of the format has none of them.
const FIRST_SLOT_BIT: u32 = 19;
const SLOT_BITS: u32 = 6;
const SLOT_MASK: u32 = (1 << SLOT_BITS) - 1;

pub const fn slot_bits(slot: u32) -> u32 {
    let both =
        if slot <= SLOT_MASK { slot | (slot ^ SLOT_MASK) << SLOT_BITS } else { SLOT_MASK | SLOT_MASK << SLOT_BITS };
    both << FIRST_SLOT_BIT
}

/// The slot in a value's word, if only one was seen.
pub fn only_slot(bits: u32) -> Option<u8> {
    let [set, clear] = [0, SLOT_BITS].map(|start| bits >> (FIRST_SLOT_BIT + start) & SLOT_MASK);
    (set ^ clear == SLOT_MASK).then_some(set as u8)
}

/// The metamethods in a value's word, from the lowest bit.
pub const fn metamethods(bits: u32) -> u16 {
    ((bits % (1 << FIRST_SLOT_BIT)) >> FIRST_METAMETHOD) as u16
}

/// The words of a call, one for each of the first functions that it reached.
pub const CALLEES: usize = 4;
/// Such a word has the function's number above this many bits of count.
pub const COUNT_BITS: u32 = 40;

/// A function has a word for each count, then one for each value, and then [`CALLEES`] for each call.
#[repr(C)]
pub struct ProbedFunction {
    /// Offset of the string that names it in a profile.
    pub key: u32,
    pub counts: u32,
    pub values: u32,
    pub calls: u32,
}

#[test]
fn a_slot_counts_only_if_no_other_was_seen() {
    assert_eq!([0, 5, 63].map(|slot| only_slot(slot_bits(slot) | slot_bits(slot) | KINDS)), [0, 5, 63].map(Some));
    assert_eq!([KINDS, slot_bits(1) | slot_bits(3), slot_bits(64)].map(only_slot), [None; 3]);
    assert_eq!(metamethods(slot_bits(7) | 5 << FIRST_METAMETHOD), 5);
}
