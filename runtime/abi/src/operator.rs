//! The arithmetic and comparison operators, and what they do to numbers. Folding and running both use these.

use crate::entry::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Mod,
    Pow,
}

impl Arithmetic {
    /// That of each operator in turn, and then that of negation.
    pub const METAMETHODS: [&str; 8] = ["__add", "__sub", "__mul", "__div", "__idiv", "__mod", "__pow", "__unm"];

    /// The entry point that does the whole operation.
    pub fn entry(self) -> Entry {
        [Entry::Add, Entry::Sub, Entry::Mul, Entry::Div, Entry::FloorDiv, Entry::Mod, Entry::Pow][self as usize]
    }

    pub const fn metamethod(self) -> &'static str {
        Arithmetic::METAMETHODS[self as usize]
    }

    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Arithmetic::Add => a + b,
            Arithmetic::Sub => a - b,
            Arithmetic::Mul => a * b,
            Arithmetic::Div => a / b,
            Arithmetic::FloorDiv => (a / b).floor(),
            Arithmetic::Mod => a - (a / b).floor() * b,
            Arithmetic::Pow => luauc_math::pow(a, b),
        }
    }
}

/// The constant exponents for which the official VM does not call `pow`, and so may round differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exponent {
    Half,
    Two,
    Three,
}

impl Exponent {
    /// `right` is the right operand, if that is a constant number.
    pub fn of(operator: Arithmetic, right: Option<f64>) -> Option<Exponent> {
        match right.filter(|_| operator == Arithmetic::Pow)? {
            0.5 => Some(Exponent::Half),
            2.0 => Some(Exponent::Two),
            3.0 => Some(Exponent::Three),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn apply(self, base: f64) -> f64 {
        match self {
            Exponent::Half => base.sqrt(),
            Exponent::Two => base * base,
            Exponent::Three => base * base * base,
        }
    }
}

/// The other three are these with their operands exchanged or their result negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Less,
    LessEqual,
}

impl Comparison {
    /// The entry point that does the whole operation.
    pub fn entry(self) -> Entry {
        [Entry::Equal, Entry::Less, Entry::LessEqual][self as usize]
    }

    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> bool {
        match self {
            Comparison::Equal => a == b,
            Comparison::Less => a < b,
            Comparison::LessEqual => a <= b,
        }
    }
}
