//! The operations of SSA nodes.

use luauc_abi::entry::Entry;

use super::Type;
use crate::code::{Arithmetic, Comparison, Exponent, FunctionId};
use crate::constants::{Constant, ShapeId, StaticId, StringId, TemplateId};

/// Where an operation on a table or on values of any type would run code or fail, it takes its node's exit. With a
/// site in place of the exit, it does the whole of the language's operation, on operands of any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Held as its type says.
    Constant(Constant),
    /// Register 0 or a parameter, as the call passed it.
    Parameter(u32),
    /// Whether this call comes from the generic body, to go on at a loop head.
    IsReentry,
    Phi,

    /// Its input, checked to have the node's type.
    Guard,
    /// Its input, which has the node's type in this block.
    Narrow,
    /// Exits unless its input is true.
    Check,
    /// A constant as an ordinary value, so that it can have a slot in the frame.
    Hold,
    /// Allocates, if its input is a vector or an `integer`.
    Box,
    /// As `Box`, for the store to a table that follows, whose inputs it takes, and before the last of them the value
    /// now in that place if it is known. If the table owns a box there, this writes into it, and the store is skipped.
    ReboxField(StringId),
    ReboxElement,
    /// As `Box`, for the key of the read that follows. It allocates nothing.
    BoxKey,
    Unbox,
    /// A boxed value of any type, as a number that is NaN unless the value is one.
    NumberOrNan,
    ToNumber,
    /// Exits unless the number is an integer of the node's type.
    ToInt,
    /// A number truncated to a machine integer, or the least of those if it does not fit.
    Truncate,
    /// The low 32 bits of an integer.
    Wrap,

    Is(Type),
    IsTruthy,
    Not,
    /// Whether two boxed values have the same bits.
    IsSame,
    /// Whether an integer is at least zero, and below another that is not negative.
    IsBelow,
    /// An integer with the sign of the first string minus the second.
    OrderOfStrings,
    /// Of integers, of numbers, of vectors for equality, or of boxed values.
    Compare(Comparison),
    /// The second input if the first is true, and otherwise the third.
    Select,

    /// On integers, numbers, vectors or boxed values.
    Arithmetic(Arithmetic),
    /// `^` on boxed values, where the exponent is this constant.
    Raise(Exponent),
    Negate,
    Math(MathFn),
    Math2(NumberOp),
    /// On the low 32 bits of integers. The distance of a shift is below 32.
    Bit(BitOp),
    Integer(IntegerOp),
    /// A vector of four numbers.
    MakeVector,
    Component(u8),
    Vector(VectorFn),

    /// The length of a string or a buffer.
    ByteCount,
    /// Whether the bytes from `first` to `end` after an integer lie within a length.
    Fits {
        first: i32,
        end: i32,
    },
    /// From a string or a buffer, at an offset that is in bounds.
    Read(Element),
    Write(Element),
    /// Takes a buffer and an offset for the target, the same for the source, and a count. All are in bounds.
    CopyBytes,
    /// The string of one byte.
    Character,

    GetStatic(StaticId),
    SetStatic(StaticId),
    GetCapture {
        index: u32,
        is_fixed: bool,
    },
    NewCell,
    GetCell,
    SetCell,
    NewClosure(FunctionId),
    /// Takes the first values of the slots, and then those of the array.
    NewTable {
        shape: ShapeId,
        slot_count: u32,
        field_count: u32,
        array_size: u32,
    },
    CopyTemplate(TemplateId),

    /// A read with an exit takes that too if the value does not have the node's type.
    GetField(StringId),
    /// As `GetField`, for a name that is likely inherited and must be present.
    GetMethod(StringId),
    /// A metamethod's field, ignoring the table's own metatable.
    GetOwn(StringId),
    /// As `GetOwn`, of the table's metatable.
    GetMetamethod(StringId),
    /// The key is an integer, a number or boxed.
    GetIndex,
    /// As `GetIndex`, for a key that is likely no number.
    GetKey(LikelyKey),
    /// As `GetIndex` with an integer, ignoring the metatable.
    GetRaw,
    /// The element at a position counted from zero, or `nil` beyond the array part.
    GetElement,
    SetField(StringId),
    SetIndex(Border),
    SetKey,
    /// As `SetField` and `SetIndex`, but exit unless the key is present. So they never reshape the table.
    ReplaceField(StringId),
    ReplaceIndex,
    /// `#` of a table or a string.
    Length,
    RawLength,
    IsPlainlyIterable,
    SetMetatable,
    /// `table.insert` at the end, given the length before.
    Append,
    /// `table.remove` at the end, given the length before.
    Pop,

    /// This and the next two are tested before the unchecked version of a loop, in place of a check at each access.
    ArraySize,
    HasShape(ShapeId),
    /// Whether a store to the table needs nothing of the runtime.
    TakesStores {
        of_objects: bool,
    },
    /// As `GetIndex` and `SetIndex`, for an integer that is within the array part.
    GetWithin,
    SetWithin,
    /// As `GetField` and `SetField`, for a field that is in this slot.
    GetSlot(StringId, u8),
    SetSlot(u8),
    /// As `GetWithin` and `SetWithin`, for that element and those after it. One that is no number is read as a NaN.
    GetLanes,
    SetLanes,
    /// A number in every lane, or a NaN if the input is none.
    Splat,
    HasNoNan,

    /// An entry of the transfer area.
    Get(u32),
    Put(u32),
    ResultCount,
    SetResultCount,
    VarargCount,
    /// The extra argument at a position counted from zero, or `nil`.
    Vararg,
    /// Makes the extra arguments the pending results, and gives the first.
    LoadVarargs,
    /// Takes the callee, and then the arguments that [`Callee`] says.
    Call(Callee),
    /// Takes the entry point's parameters other than the frame.
    Runtime(Entry),
}

impl Op {
    /// The name of the field that it reads or assigns.
    pub(crate) fn field_name(self) -> Option<StringId> {
        match self {
            Op::GetField(name) | Op::GetMethod(name) | Op::GetSlot(name, _) => Some(name),
            Op::SetField(name) | Op::ReplaceField(name) => Some(name),
            _ => None,
        }
    }

    /// Whether it is a read that, with an exit, can check the type of its result too.
    pub(crate) fn is_checked_read(self) -> bool {
        matches!(self, Op::GetField(_) | Op::GetMethod(_) | Op::GetIndex | Op::GetKey(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// Any value, with the count and the register arguments of the uniform convention.
    Unknown,
    /// As `Unknown`, for a closure of this function.
    Uniform(FunctionId),
    /// A closure of this function, with exactly its parameters, held as it expects them.
    Direct(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LikelyKey {
    String,
    /// A table or a function.
    Object,
    Any,
}

/// What a store to an element likely does to the table's length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Border {
    Stays,
    Grows,
    Shrinks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MathFn {
    Abs,
    Acos,
    Asin,
    Atan,
    Ceil,
    Cos,
    Cosh,
    Deg,
    Exp,
    Floor,
    Log,
    Log2,
    Log10,
    Rad,
    Round,
    Sign,
    Sin,
    Sinh,
    Sqrt,
    Tan,
    Tanh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NumberOp {
    Atan2,
    Fmod,
    Pow,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitOp {
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    RotateLeft,
    RotateRight,
    SwapBytes,
    LeadingZeros,
    TrailingZeros,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntegerOp {
    /// From a whole number in a machine integer.
    Create,
    ToNumber,
    Not,
    Negate,
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    /// Whether the first is less than the second, or if reversed greater.
    Compare {
        is_signed: bool,
        or_equal: bool,
        is_reversed: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VectorFn {
    Abs,
    Ceil,
    Floor,
    Cross,
    Dot,
    Magnitude,
    Normalize,
    Min,
    Max,
    Sign,
    /// It exits unless the bounds are in order.
    Clamp,
    /// The third input is a number.
    Lerp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

impl Element {
    pub fn size(self) -> u32 {
        match self {
            Element::I8 | Element::U8 => 1,
            Element::I16 | Element::U16 => 2,
            Element::I32 | Element::U32 | Element::F32 => 4,
            Element::F64 => 8,
        }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Element::I8 | Element::I16 | Element::I32)
    }

    pub fn ty(self) -> Type {
        if matches!(self, Element::F32 | Element::F64) {
            return Type::Number;
        }
        let count = 1 << (8 * self.size());
        let min = if self.is_signed() { -count / 2 } else { 0 };
        Type::Int(super::Range::new(min, min + count - 1))
    }
}
