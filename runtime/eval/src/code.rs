//! The register code that loaded functions are made of.
//!
//! Registers are used as a stack, and one counts as taken only once it has been written. So the live registers at any
//! instruction are simply the first few, and the collector never sees a stale one.

pub type Register = u16;
/// The index of an instruction.
pub type Point = u32;
/// An index in the function's constants.
pub type Constant = u32;

/// A register, or from [`Operand::FIRST_CONSTANT`] up, one of the first constants.
#[derive(Clone, Copy, PartialEq)]
pub struct Operand(pub u16);

impl Operand {
    /// No function has this many registers.
    pub const FIRST_CONSTANT: u16 = 512;
}

/// The registers from `first`, and then perhaps the pending results, which the instructions just before have made.
#[derive(Clone, Copy)]
pub struct List {
    pub first: Register,
    pub count: u8,
    pub has_tail: bool,
}

/// How many results go to registers. With none given, they all stay pending.
pub type Wanted = Option<u8>;

#[derive(Clone, Copy)]
pub struct Instruction {
    pub op: Op,
    pub line: u32,
    /// How many registers are live when it starts.
    pub live: Register,
}

#[derive(Clone, Copy)]
#[rustfmt::skip]
pub enum Op {
    Move { to: Register, value: Operand },
    Load { to: Register, constant: Constant },
    /// Sets all the registers from `first` to `nil`.
    Clear { first: Register },

    /// Replaces the value in a register by a cell that holds it.
    NewCell { register: Register },
    GetCell { to: Register, cell: Register },
    SetCell { cell: Register, value: Operand },
    GetCapture { to: Register, index: u8 },
    GetCapturedCell { to: Register, index: u8 },
    SetCapturedCell { index: u8, value: Operand },
    GetGlobal { to: Register, name: Constant },
    SetGlobal { name: Constant, value: Operand },
    Index { to: Register, object: Operand, key: Operand },
    SetIndex { object: Operand, key: Operand, value: Operand },

    Add { to: Register, left: Operand, right: Operand },
    Sub { to: Register, left: Operand, right: Operand },
    Mul { to: Register, left: Operand, right: Operand },
    Div { to: Register, left: Operand, right: Operand },
    FloorDiv { to: Register, left: Operand, right: Operand },
    Mod { to: Register, left: Operand, right: Operand },
    Pow { to: Register, left: Operand, right: Operand },
    Negate { to: Register, value: Operand },
    Not { to: Register, value: Operand },
    Length { to: Register, value: Operand },
    Concat { to: Register, first: Register, count: u8 },

    /// A table with `size` nils, and with the keys of the template if that is not `nil`.
    NewTable { to: Register, template: Operand, size: u32 },
    SetList { table: Register, before: u32, values: List },
    /// A closure like the constant, followed by a `Capture` for each of its captures. If `is_shared`, it is the
    /// constant itself wherever the environment and the captures agree; one more capture says if those have been set.
    Closure { to: Register, template: Constant, capture_count: u8, is_shared: bool },
    Capture(Capture),

    /// The callee is in the register before the arguments, and the results go there.
    Call { arguments: List, wanted: Wanted },
    /// The object is the first argument, and the results go in its place.
    CallMethod { name: Constant, arguments: List, wanted: Wanted },
    Varargs { to: Register, wanted: Wanted },
    Return(List),
    ReturnOne(Operand),

    Jump(Point),
    /// These jump if their test comes out as `when`.
    JumpIfTruthy { value: Operand, when: bool, target: Point },
    JumpIfEqual { left: Operand, right: Operand, when: bool, target: Point },
    JumpIfLess { left: Operand, right: Operand, when: bool, target: Point },
    JumpIfLessEqual { left: Operand, right: Operand, when: bool, target: Point },
    /// The counter, the limit and the step are in the registers from `base`.
    ForStart { base: Register, exit: Point },
    ForNext { base: Register, body: Point },
    /// The generator, the state and the control are in the registers from `base`, and the loop's variables follow.
    IterStart { base: Register, next: Point },
    IterNext { base: Register, count: u8, body: Point },
}

/// Where a new closure gets one of its captures.
#[derive(Clone, Copy)]
pub enum Capture {
    Register(Register),
    /// A capture of the running closure.
    Inherited(u8),
    /// The new closure.
    Itself,
}

const _: () = assert!(size_of::<Op>() == 12);
