//! The types of SSA values: how each is held, and what is certain about it.

use std::fmt;

use crate::ValueKinds;
use crate::code::{Arithmetic, FunctionId};

/// The iterations that a vectorised loop does at once.
pub const LANES: i64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Of a node that gives no value.
    None,
    Boxed(ValueKinds),
    /// Boxed, and a closure of this function.
    Closure(FunctionId),
    /// Boxed, and of the language's type `integer`.
    BoxedInteger,
    Integer,
    Number,
    /// A whole number that is not -0, in a machine integer.
    Int(Range),
    Bool,
    Vector,
    /// [`LANES`] numbers side by side, in a vectorised loop.
    Lanes,
}

impl Type {
    pub const ANY: Type = Type::Boxed(ValueKinds::ANY);
    pub const TABLE: Type = Type::Boxed(ValueKinds::TABLE);
    pub const STRING: Type = Type::Boxed(ValueKinds::STRING);

    /// How a variable is held that is expected to be of these kinds.
    pub fn expecting(kinds: ValueKinds) -> Type {
        match kinds {
            ValueKinds::NUMBER => Type::Number,
            ValueKinds::VECTOR => Type::Vector,
            _ => Type::ANY,
        }
    }

    pub fn kinds(self) -> ValueKinds {
        match self {
            Type::None | Type::Lanes => ValueKinds::empty(),
            Type::Boxed(kinds) => kinds,
            Type::Closure(_) => ValueKinds::FUNCTION,
            Type::BoxedInteger | Type::Integer => ValueKinds::OTHER,
            Type::Number | Type::Int(_) => ValueKinds::NUMBER,
            Type::Bool => ValueKinds::BOOLEAN,
            Type::Vector => ValueKinds::VECTOR,
        }
    }

    pub fn is_boxed(self) -> bool {
        matches!(self, Type::Boxed(_) | Type::Closure(_) | Type::BoxedInteger)
    }

    pub fn allocates_when_boxed(self) -> bool {
        matches!(self, Type::Vector | Type::Integer)
    }

    pub fn may_be_object(self) -> bool {
        self.is_boxed() && self.kinds().intersects(ValueKinds::HEAP)
    }

    pub fn range(self) -> Option<Range> {
        if let Type::Int(range) = self { Some(range) } else { None }
    }

    /// The type of its values once they are boxed.
    pub fn boxed(self) -> Type {
        match self {
            Type::Integer => Type::BoxedInteger,
            _ if self.is_boxed() => self,
            _ => Type::Boxed(self.kinds()),
        }
    }

    /// Whether a value of this type has the other type too, as it is.
    pub fn is_within(self, other: Type) -> bool {
        match (self, other) {
            (Type::Int(own), Type::Int(other)) => own.is_within(other),
            (_, Type::Boxed(kinds)) => self.is_boxed() && self.kinds().is_within(kinds),
            _ => self == other,
        }
    }

    /// The best type that values of both can be converted to.
    pub fn join(self, other: Type) -> Type {
        match (self, other) {
            (Type::Int(a), Type::Int(b)) => Type::Int(a.hull(b)),
            _ if self == other => self,
            (Type::Integer, Type::BoxedInteger) | (Type::BoxedInteger, Type::Integer) => Type::Integer,
            _ => match self.kinds() | other.kinds() {
                ValueKinds::NUMBER => Type::Number,
                ValueKinds::VECTOR => Type::Vector,
                ValueKinds::BOOLEAN => Type::Bool,
                kinds => Type::Boxed(kinds),
            },
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::None => Ok(()),
            Type::Boxed(kinds) => kinds.fmt(out),
            Type::Closure(function) => function.fmt(out),
            Type::BoxedInteger => out.write_str("integer"),
            Type::Integer => out.write_str("i64"),
            Type::Number => out.write_str("f64"),
            Type::Int(Range { min, max }) => write!(out, "int {min}..{max}"),
            Type::Bool => out.write_str("i1"),
            Type::Vector => out.write_str("f32x4"),
            Type::Lanes => write!(out, "f64x{LANES}"),
        }
    }
}

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub min: i64,
    pub max: i64,
}

impl Range {
    /// Numbers hold every integer in this range, so machine arithmetic within it gives their results.
    pub const EXACT: Range = Range::around_zero(1 << 53);
    pub const I64: Range = Range::new(i64::MIN, i64::MAX);
    pub const I32: Range = Range::new(i32::MIN as i64, i32::MAX as i64);
    pub const U32: Range = Range::new(0, u32::MAX as i64);
    /// The length of any string, buffer, table or list of values.
    pub const LENGTH: Range = Range::new(0, 1 << 30);

    pub const fn new(min: i64, max: i64) -> Range {
        Range { min, max }
    }

    pub const fn around_zero(limit: i64) -> Range {
        Range::new(-limit, limit)
    }

    pub fn is_within(self, other: Range) -> bool {
        other.min <= self.min && self.max <= other.max
    }

    pub fn contains(self, value: i64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub fn hull(self, other: Range) -> Range {
        Range::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn overlap(self, other: Range) -> Option<Range> {
        Some(Range::new(self.min.max(other.min), self.max.min(other.max))).filter(|range| range.min <= range.max)
    }

    /// The range of the result, if integer arithmetic gives just what numbers would.
    pub fn apply(self, operator: Arithmetic, other: Range) -> Option<Range> {
        // Below this, a quotient cannot round up to the next integer.
        let divides_exactly = other.min > 0 && self.is_within(Range::around_zero(1 << 52));
        let range = match operator {
            Arithmetic::Add => Range::new(self.min + other.min, self.max + other.max),
            Arithmetic::Sub => Range::new(self.min - other.max, self.max - other.min),
            Arithmetic::Mul if (self.contains(0) && other.min < 0) || (other.contains(0) && self.min < 0) => {
                return None;
            }
            Arithmetic::Mul => self.over_corners(other, i64::saturating_mul),
            Arithmetic::FloorDiv if divides_exactly => self.over_corners(other, i64::div_euclid),
            Arithmetic::Mod if divides_exactly && other.max <= 1 << 52 => Range::new(0, other.max - 1),
            _ => return None,
        };
        range.is_within(Range::EXACT).then_some(range)
    }

    fn over_corners(self, other: Range, operation: fn(i64, i64) -> i64) -> Range {
        let along = |own| {
            let (a, b) = (operation(own, other.min), operation(own, other.max));
            Range::new(a.min(b), a.max(b))
        };
        along(self.min).hull(along(self.max))
    }
}
