//! What the compiler knows of the standard library, which no program can change.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::ValueKinds;
use crate::ssa::{BitOp, Element, IntegerOp, MathFn, NumberOp, VectorFn};

/// The globals that are tables of the library.
pub const LIBRARIES: [&str; 11] =
    ["bit32", "buffer", "coroutine", "debug", "integer", "math", "os", "string", "table", "utf8", "vector"];

/// Library values that are numbers.
pub fn number_constant(global: &[u8], member: &[u8]) -> Option<f64> {
    match (global, member) {
        (b"math", b"pi") => Some(std::f64::consts::PI),
        (b"math", b"huge") => Some(f64::INFINITY),
        _ => None,
    }
}

#[derive(Debug, PartialEq)]
pub struct Builtin {
    pub name: &'static str,
    /// What its first result may be.
    pub result: ValueKinds,
    /// Whether a call that returns gives exactly one result.
    pub is_single: bool,
    pub lowering: Lowering,
}

/// How a call becomes instructions, when its arguments allow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lowering {
    Call,
    Math(MathFn),
    Math2(NumberOp),
    /// `math.min` or `math.max`.
    Extreme(NumberOp),
    Clamp,
    Lerp,
    Map,
    IsNan,
    IsInfinite,
    IsFinite,
    Random,
    /// An operation over any number of arguments.
    BitFold(BitOp),
    BitTest,
    BitNot,
    Bit1(BitOp),
    Shift(BitOp),
    Extract,
    Replace,
    Read(Element),
    Write(Element),
    BufferLength,
    CopyBytes,
    StringLength,
    Byte,
    Char,
    Sub,
    Insert,
    Remove,
    Integer(IntegerOp),
    VectorCreate,
    Vector(VectorFn),
    Type,
    TypeOf,
    ToString,
    ToNumber,
    Assert,
    Error,
    Select,
    RawGet,
    RawLength,
    SetMetatable,
    GetMetatable,
    Pairs,
    Ipairs,
    Next,
}

const fn single(name: &'static str, result: ValueKinds, lowering: Lowering) -> Builtin {
    Builtin { name, result, is_single: true, lowering }
}

const fn multiple(name: &'static str, result: ValueKinds, lowering: Lowering) -> Builtin {
    Builtin { name, result, is_single: false, lowering }
}

const fn number(name: &'static str, lowering: Lowering) -> Builtin {
    single(name, ValueKinds::NUMBER, lowering)
}

const fn math(name: &'static str, function: MathFn) -> Builtin {
    number(name, Lowering::Math(function))
}

const fn string(name: &'static str) -> Builtin {
    single(name, ValueKinds::STRING, Lowering::Call)
}

const fn write(name: &'static str, element: Element) -> Builtin {
    multiple(name, ValueKinds::NIL, Lowering::Write(element))
}

const fn vector(name: &'static str, lowering: Lowering) -> Builtin {
    single(name, ValueKinds::VECTOR, lowering)
}

const fn integer(name: &'static str, op: IntegerOp) -> Builtin {
    single(name, ValueKinds::OTHER, Lowering::Integer(op))
}

const fn integer_order(name: &'static str, is_signed: bool, or_equal: bool, is_reversed: bool) -> Builtin {
    single(name, ValueKinds::BOOLEAN, Lowering::Integer(IntegerOp::Compare { is_signed, or_equal, is_reversed }))
}

const NUMBER_OR_NIL: ValueKinds = ValueKinds::NUMBER.union(ValueKinds::NIL);

static BUILTINS: &[Builtin] = {
    use Lowering::*;
    &[
        multiple("assert", ValueKinds::ANY, Assert),
        number("collectgarbage", Call).or_nothing(),
        multiple("error", ValueKinds::empty(), Error),
        number("gcinfo", Call),
        single("getfenv", ValueKinds::TABLE, Call),
        single("getmetatable", ValueKinds::ANY, GetMetatable),
        multiple("ipairs", ValueKinds::FUNCTION, Ipairs),
        multiple("loadstring", ValueKinds::ANY, Call),
        single("newproxy", ValueKinds::OTHER, Call),
        multiple("next", ValueKinds::ANY, Next),
        multiple("pairs", ValueKinds::FUNCTION, Pairs),
        multiple("pcall", ValueKinds::BOOLEAN, Call),
        multiple("print", ValueKinds::NIL, Call),
        single("rawequal", ValueKinds::BOOLEAN, Call),
        single("rawget", ValueKinds::ANY, RawGet),
        number("rawlen", RawLength),
        single("rawset", ValueKinds::TABLE, Call),
        multiple("require", ValueKinds::ANY, Call),
        multiple("select", ValueKinds::ANY, Select),
        multiple("setfenv", ValueKinds::ANY, Call),
        single("setmetatable", ValueKinds::TABLE, SetMetatable),
        single("tonumber", NUMBER_OR_NIL, ToNumber),
        single("tostring", ValueKinds::STRING, ToString),
        single("type", ValueKinds::STRING, Type),
        single("typeof", ValueKinds::STRING, TypeOf),
        multiple("unpack", ValueKinds::ANY, Call),
        multiple("xpcall", ValueKinds::BOOLEAN, Call),
        math("math.abs", MathFn::Abs),
        math("math.acos", MathFn::Acos),
        math("math.asin", MathFn::Asin),
        math("math.atan", MathFn::Atan),
        number("math.atan2", Math2(NumberOp::Atan2)),
        math("math.ceil", MathFn::Ceil),
        number("math.clamp", Clamp),
        math("math.cos", MathFn::Cos),
        math("math.cosh", MathFn::Cosh),
        math("math.deg", MathFn::Deg),
        math("math.exp", MathFn::Exp),
        math("math.floor", MathFn::Floor),
        number("math.fmod", Math2(NumberOp::Fmod)),
        multiple("math.frexp", ValueKinds::NUMBER, Call),
        single("math.isfinite", ValueKinds::BOOLEAN, IsFinite),
        single("math.isinf", ValueKinds::BOOLEAN, IsInfinite),
        single("math.isnan", ValueKinds::BOOLEAN, IsNan),
        number("math.ldexp", Call),
        number("math.lerp", Lerp),
        math("math.log", MathFn::Log),
        math("math.log10", MathFn::Log10),
        number("math.map", Map),
        number("math.max", Extreme(NumberOp::Max)),
        number("math.min", Extreme(NumberOp::Min)),
        multiple("math.modf", ValueKinds::NUMBER, Call),
        number("math.noise", Call),
        number("math.pow", Math2(NumberOp::Pow)),
        math("math.rad", MathFn::Rad),
        number("math.random", Random),
        math("math.round", MathFn::Round),
        math("math.sign", MathFn::Sign),
        math("math.sin", MathFn::Sin),
        math("math.sinh", MathFn::Sinh),
        math("math.sqrt", MathFn::Sqrt),
        math("math.tan", MathFn::Tan),
        math("math.tanh", MathFn::Tanh),
        number("bit32.arshift", Shift(BitOp::ShiftRightSigned)),
        number("bit32.band", BitFold(BitOp::And)),
        number("bit32.bnot", BitNot),
        number("bit32.bor", BitFold(BitOp::Or)),
        single("bit32.btest", ValueKinds::BOOLEAN, BitTest),
        number("bit32.bxor", BitFold(BitOp::Xor)),
        number("bit32.byteswap", Bit1(BitOp::SwapBytes)),
        number("bit32.countlz", Bit1(BitOp::LeadingZeros)),
        number("bit32.countrz", Bit1(BitOp::TrailingZeros)),
        number("bit32.extract", Extract),
        number("bit32.lrotate", Shift(BitOp::RotateLeft)),
        number("bit32.lshift", Shift(BitOp::ShiftLeft)),
        number("bit32.replace", Replace),
        number("bit32.rrotate", Shift(BitOp::RotateRight)),
        number("bit32.rshift", Shift(BitOp::ShiftRight)),
        multiple("buffer.copy", ValueKinds::NIL, CopyBytes),
        single("buffer.create", ValueKinds::BUFFER, Call),
        single("buffer.fromstring", ValueKinds::BUFFER, Call),
        number("buffer.len", BufferLength),
        number("buffer.readbits", Call),
        number("buffer.readf32", Read(Element::F32)),
        number("buffer.readf64", Read(Element::F64)),
        number("buffer.readi16", Read(Element::I16)),
        number("buffer.readi32", Read(Element::I32)),
        number("buffer.readi8", Read(Element::I8)),
        single("buffer.readinteger", ValueKinds::OTHER, Call),
        string("buffer.readstring"),
        number("buffer.readu16", Read(Element::U16)),
        number("buffer.readu32", Read(Element::U32)),
        number("buffer.readu8", Read(Element::U8)),
        string("buffer.tostring"),
        write("buffer.writef32", Element::F32),
        write("buffer.writef64", Element::F64),
        write("buffer.writei16", Element::I16),
        write("buffer.writei32", Element::I32),
        write("buffer.writei8", Element::I8),
        write("buffer.writeu16", Element::U16),
        write("buffer.writeu32", Element::U32),
        write("buffer.writeu8", Element::U8),
        single("coroutine.create", ValueKinds::OTHER, Call),
        multiple("coroutine.resume", ValueKinds::BOOLEAN, Call),
        string("coroutine.status"),
        single("coroutine.wrap", ValueKinds::FUNCTION, Call),
        integer("integer.add", IntegerOp::Add),
        integer("integer.arshift", IntegerOp::ShiftRightSigned),
        integer("integer.band", IntegerOp::And),
        integer("integer.bnot", IntegerOp::Not),
        integer("integer.bor", IntegerOp::Or),
        single("integer.bswap", ValueKinds::OTHER, Call),
        single("integer.btest", ValueKinds::BOOLEAN, Call),
        integer("integer.bxor", IntegerOp::Xor),
        single("integer.clamp", ValueKinds::OTHER, Call),
        single("integer.countlz", ValueKinds::OTHER, Call),
        single("integer.countrz", ValueKinds::OTHER, Call),
        single("integer.create", ValueKinds::OTHER.union(ValueKinds::NIL), Integer(IntegerOp::Create)),
        single("integer.div", ValueKinds::OTHER, Call),
        single("integer.extract", ValueKinds::OTHER, Call),
        single("integer.fromstring", ValueKinds::OTHER.union(ValueKinds::NIL), Call),
        integer_order("integer.ge", true, true, true),
        integer_order("integer.gt", true, false, true),
        single("integer.idiv", ValueKinds::OTHER, Call),
        integer_order("integer.le", true, true, false),
        single("integer.lrotate", ValueKinds::OTHER, Call),
        integer("integer.lshift", IntegerOp::ShiftLeft),
        integer_order("integer.lt", true, false, false),
        single("integer.max", ValueKinds::OTHER, Call),
        single("integer.min", ValueKinds::OTHER, Call),
        single("integer.mod", ValueKinds::OTHER, Call),
        integer("integer.mul", IntegerOp::Mul),
        integer("integer.neg", IntegerOp::Negate),
        single("integer.rem", ValueKinds::OTHER, Call),
        single("integer.replace", ValueKinds::OTHER, Call),
        single("integer.rrotate", ValueKinds::OTHER, Call),
        integer("integer.rshift", IntegerOp::ShiftRight),
        integer("integer.sub", IntegerOp::Sub),
        number("integer.tonumber", Integer(IntegerOp::ToNumber)),
        single("integer.udiv", ValueKinds::OTHER, Call),
        integer_order("integer.uge", false, true, true),
        integer_order("integer.ugt", false, false, true),
        integer_order("integer.ule", false, true, false),
        integer_order("integer.ult", false, false, false),
        single("integer.urem", ValueKinds::OTHER, Call),
        number("os.clock", Call),
        single("os.time", NUMBER_OR_NIL, Call),
        multiple("string.byte", NUMBER_OR_NIL, Byte),
        single("string.char", ValueKinds::STRING, Char),
        multiple("string.find", NUMBER_OR_NIL, Call),
        string("string.format"),
        single("string.gmatch", ValueKinds::FUNCTION, Call),
        multiple("string.gsub", ValueKinds::STRING, Call),
        number("string.len", StringLength),
        string("string.lower"),
        multiple("string.match", NUMBER_OR_NIL.union(ValueKinds::STRING), Call),
        string("string.pack"),
        string("string.rep"),
        string("string.reverse"),
        single("string.split", ValueKinds::TABLE, Call),
        single("string.sub", ValueKinds::STRING, Sub),
        string("string.upper"),
        single("table.clone", ValueKinds::TABLE, Call),
        string("table.concat"),
        single("table.create", ValueKinds::TABLE, Call),
        single("table.find", NUMBER_OR_NIL, Call),
        single("table.freeze", ValueKinds::TABLE, Call),
        number("table.getn", RawLength),
        multiple("table.insert", ValueKinds::NIL, Insert),
        single("table.isfrozen", ValueKinds::BOOLEAN, Call),
        number("table.maxn", Call),
        single("table.move", ValueKinds::TABLE, Call),
        single("table.pack", ValueKinds::TABLE, Call),
        multiple("table.remove", ValueKinds::ANY, Remove),
        multiple("table.sort", ValueKinds::NIL, Call),
        multiple("table.unpack", ValueKinds::ANY, Call),
        string("utf8.char"),
        vector("vector.abs", Vector(VectorFn::Abs)),
        number("vector.angle", Call),
        vector("vector.ceil", Vector(VectorFn::Ceil)),
        vector("vector.clamp", Vector(VectorFn::Clamp)),
        vector("vector.create", VectorCreate),
        vector("vector.cross", Vector(VectorFn::Cross)),
        number("vector.dot", Vector(VectorFn::Dot)),
        vector("vector.floor", Vector(VectorFn::Floor)),
        vector("vector.lerp", Vector(VectorFn::Lerp)),
        number("vector.magnitude", Vector(VectorFn::Magnitude)),
        vector("vector.max", Vector(VectorFn::Max)),
        vector("vector.min", Vector(VectorFn::Min)),
        vector("vector.normalize", Vector(VectorFn::Normalize)),
        vector("vector.sign", Vector(VectorFn::Sign)),
    ]
};

/// A [`Builtin`] in less room than a reference takes.
#[derive(Clone, Copy, PartialEq)]
pub struct BuiltinId(u16);

impl BuiltinId {
    pub fn get(self) -> &'static Builtin {
        &BUILTINS[usize::from(self.0)]
    }
}

impl Builtin {
    pub fn id(&'static self) -> BuiltinId {
        BuiltinId(((std::ptr::from_ref(self).addr() - BUILTINS.as_ptr().addr()) / size_of::<Builtin>()) as u16)
    }

    pub fn path(&self) -> Path {
        match self.name.split_once('.') {
            Some((global, member)) => (global.as_bytes(), Some(member.as_bytes())),
            None => (self.name.as_bytes(), None),
        }
    }

    const fn or_nothing(self) -> Builtin {
        multiple(self.name, self.result.union(ValueKinds::NIL), self.lowering)
    }
}

pub type Path = (&'static [u8], Option<&'static [u8]>);

static BY_PATH: LazyLock<FxHashMap<Path, &'static Builtin>> =
    LazyLock::new(|| BUILTINS.iter().map(|builtin| (builtin.path(), builtin)).collect());

pub fn find(global: &[u8], member: Option<&[u8]>) -> Option<&'static Builtin> {
    let by_path: &FxHashMap<(&[u8], Option<&[u8]>), &'static Builtin> = &BY_PATH;
    by_path.get(&(global, member)).copied()
}

pub fn is_library(global: &[u8]) -> bool {
    LIBRARIES.iter().any(|name| name.as_bytes() == global)
}

/// Whether a module that has not assigned this global, or has assigned `nil`, sees a value in it.
pub fn is_predefined(global: &[u8], globals: crate::Globals) -> bool {
    if globals.absent.iter().any(|name| name.as_bytes() == global) {
        return false;
    }
    let is_extra = globals.extra.iter().any(|name| name.as_bytes() == global);
    is_library(global) || find(global, None).is_some() || matches!(global, b"_G" | b"_VERSION") || is_extra
}
