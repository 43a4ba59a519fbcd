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
