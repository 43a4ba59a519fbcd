//! Sets of the kinds of value that compiled code tells apart, and sets of metamethods.

use std::fmt;

use bitflags::bitflags;
use luauc_abi::operator::Arithmetic;

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct ValueKinds: u16 {
        const NIL = 1;
        const BOOLEAN = 1 << 1;
        const NUMBER = 1 << 2;
        const STRING = 1 << 3;
        const TABLE = 1 << 4;
        const FUNCTION = 1 << 5;
        const VECTOR = 1 << 6;
        const BUFFER = 1 << 7;
        /// A thread, userdata, integer or cell.
        const OTHER = 1 << 8;
    }
}

impl ValueKinds {
    pub const ANY: ValueKinds = ValueKinds::all();
    pub const FALSY: ValueKinds = ValueKinds::NIL.union(ValueKinds::BOOLEAN);
    pub const HEAP: ValueKinds = ValueKinds::FALSY.union(ValueKinds::NUMBER).complement();

    /// The kind that `type` calls `name`, where the name alone tells it.
    pub fn named(name: &[u8]) -> Option<ValueKinds> {
        let mut kinds = ValueKinds::ANY.difference(ValueKinds::OTHER).iter_names();
        kinds
            .find(|(known, _)| known.bytes().map(|byte| byte.to_ascii_lowercase()).eq(name.iter().copied()))
            .map(|k| k.1)
    }

    pub fn is_within(self, other: ValueKinds) -> bool {
        other.contains(self)
    }
}

impl fmt::Display for ValueKinds {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if *self == ValueKinds::ANY {
            return out.write_str("any");
        }
        out.write_str(&self.iter_names().map(|(name, _)| name.to_lowercase()).collect::<Vec<_>>().join("|"))
    }
}

bitflags! {
    /// Metamethods that make an operation run code.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Metamethods: u16 {
        /// An `__index` that is a function.
        const INDEX = 1;
        const NEWINDEX = 1 << 1;
        const LEN = 1 << 2;
        const EQ = 1 << 3;
        const ORDER = 1 << 4;
        const CONCAT = 1 << 5;
        const ARITHMETIC = 1 << 6;
        const CALL = 1 << 7;
        const ITER = 1 << 8;
    }
}

impl Metamethods {
    pub fn named(name: &[u8]) -> Metamethods {
        match name {
            b"__index" => Metamethods::INDEX,
            b"__newindex" => Metamethods::NEWINDEX,
            b"__len" => Metamethods::LEN,
            b"__eq" => Metamethods::EQ,
            b"__lt" | b"__le" => Metamethods::ORDER,
            b"__concat" => Metamethods::CONCAT,
            b"__call" => Metamethods::CALL,
            b"__iter" => Metamethods::ITER,
            _ if Arithmetic::METAMETHODS.iter().any(|known| known.as_bytes() == name) => Metamethods::ARITHMETIC,
            _ => Metamethods::empty(),
        }
    }
}
