//! Constants, and the numbers by which code names what its [`Context`](crate::Context) holds.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

impl FunctionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for FunctionId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "f{}", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StringId(pub u32);

/// Zero is the empty shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StaticId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TemplateId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Nil,
    Boolean(bool),
    /// The bits of the number.
    Number(u64),
    Integer(i64),
    String(StringId),
    /// The one closure of a function that captures nothing.
    Closure(FunctionId),
    /// A library value, which is in this static slot from the start.
    Import(StaticId),
}

impl Constant {
    pub fn number(number: f64) -> Constant {
        let canonical = luauc_abi::value::CANONICAL_NAN | number.to_bits() & 1 << 63;
        Constant::Number(if number.is_nan() { canonical } else { number.to_bits() })
    }

    pub fn as_number(self) -> Option<f64> {
        if let Constant::Number(bits) = self { Some(f64::from_bits(bits)) } else { None }
    }

    /// Whether it is written out in the source, or folded from such. The official compiler has no others.
    pub fn is_literal(self) -> bool {
        !matches!(self, Constant::Closure(_) | Constant::Import(_))
    }

    /// None for an import, which may be anything.
    pub fn truthiness(self) -> Option<bool> {
        (!matches!(self, Constant::Import(_))).then_some(!matches!(self, Constant::Nil | Constant::Boolean(false)))
    }
}

#[derive(Clone, Copy)]
pub enum TemplateValue {
    /// Neither a closure nor an import.
    Constant(Constant),
    Table(TemplateId),
}

/// A table constructor that holds only constants.
pub struct Template {
    /// It has the keys of the first pairs.
    pub shape: ShapeId,
    pub elements: Vec<TemplateValue>,
    pub pairs: Vec<(Constant, TemplateValue)>,
}
