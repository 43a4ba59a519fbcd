//! The evaluator's instructions, and the layout of its frames.

use luauc_abi::frame::{Site, VARARG_SLOTS};
use luauc_abi::operator::{Arithmetic, Comparison, Exponent};
use luauc_abi::value::Tag;

use crate::Value;

/// A slot of the frame. The [`Assembler`](super::Assembler) gives these out, and makes the frame large enough for them.
#[derive(Clone, Copy, PartialEq)]
pub struct Register(pub(super) u16);

impl Register {
    /// The table that holds the extra arguments if the frame has no room for them.
    pub(super) const VARARG_TABLE: Register = Register(VARARG_SLOTS as u16);
    /// The buffer that holds the frame, if that is too large for the native stack.
    pub(super) const FRAME_BUFFER: Register = Register(Self::VARARG_TABLE.0 + 1);
    /// Always holds `nil`.
    pub const NIL: Register = Register(Self::FRAME_BUFFER.0 + 1);
    /// The running closure, which is register 0. The parameters follow it.
    pub(super) const CLOSURE: Register = Register(Self::NIL.0 + 1);

    #[inline(always)]
    pub(super) const fn plus(self, count: u16) -> Register {
        Register(self.0 + count)
    }
}

/// A value that the function keeps alive. Objects never move, so instructions hold it themselves.
#[derive(Clone, Copy)]
pub struct Constant(pub(super) Value);

/// An item of an instruction's list: a constant, or a register in bits that no value has.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Operand(pub(super) u64);

impl Operand {
    const FIRST_REGISTER: u64 = Tag::Constant.bits();

    /// # Safety
    ///
    /// `slots` are those of a frame of the function that has this operand.
    #[inline(always)]
    pub(super) unsafe fn read(self, slots: *const Value) -> Value {
        match self.0.wrapping_sub(Self::FIRST_REGISTER) {
            // SAFETY: the frame has a slot for each register.
            slot @ ..=0xFFFF => unsafe { *slots.add(slot as usize) },
            _ => Value::from_bits(self.0),
        }
    }
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand(Operand::FIRST_REGISTER + u64::from(register.0))
    }
}

impl From<Constant> for Operand {
    fn from(constant: Constant) -> Operand {
        Operand(constant.0.bits())
    }
}

/// Every instruction reads all its operands before it writes `to`. A `name` is a string, and `field` its number.
///
/// Results of a number known only at run time are pending: their first is in the register `first`, and the rest are in
/// the transfer area.
#[derive(Clone, Copy)]
#[repr(u8)]
#[rustfmt::skip]
pub enum Op {
    /// The assembler puts this first where the entry cannot do all: it takes the parameters that came in the transfer
    /// area, and keeps any extra arguments, in the `room` slots from `spare` if they fit.
    Start { keeps_varargs: bool, parameters: u16, spare: Register, room: u16 },
    Move { to: Register, value: Register },
    Load { to: Register, value: Constant },

    NewCell { to: Register, value: Register },
    GetCell { to: Register, cell: Register },
    SetCell { cell: Register, value: Register },
    GetCapture { to: Register, index: u16 },
    GetCapturedCell { to: Register, index: u16 },
    SetCapturedCell { index: u16, value: Register },
    GetGlobal { to: Register, field: u16, name: Constant },
    /// As `GetGlobal`. The list has a class, and the result wherever the environment has that class and no such global
    /// of its own. With `skips_next`, that is the result of the next instruction too.
    Import { skips_next: bool, to: Register, field: u16, name: Constant },
    SetGlobal { value: Register, field: u16, name: Constant },

    Index { to: Register, object: Register, key: Register },
    /// The key is the number `position + 1`.
    Element { to: Register, object: Register, position: u32 },
    Field { to: Register, object: Register, field: u16, name: Constant },
    SetIndex { object: Register, key: Register, value: Register },
    SetField { object: Register, value: Register, field: u16, name: Constant },
    /// The list has what strings have under this name, or `nil`. With `keeps_results`, the first of the pending results
    /// follows, and those stay as they are.
    Method { keeps_results: bool, to: Register, object: Register, field: u16, name: Constant },

    /// Any operator. The commonest have instructions of their own.
    Arithmetic { operator: Arithmetic, to: Register, left: Register, right: Register },
    Add { to: Register, left: Register, right: Register },
    Sub { to: Register, left: Register, right: Register },
    Mul { to: Register, left: Register, right: Register },
    Div { to: Register, left: Register, right: Register },
    /// With `is_reversed`, the number is the left operand. Only a metamethod can tell.
    AddNumber { is_reversed: bool, to: Register, left: Register, right: f64 },
    MulNumber { is_reversed: bool, to: Register, left: Register, right: f64 },
    SubNumber { to: Register, left: Register, right: f64 },
    DivNumber { to: Register, left: Register, right: f64 },
    ModNumber { to: Register, left: Register, right: f64 },
    /// `right` is the number that `exponent` stands for.
    Raise { exponent: Exponent, to: Register, left: Register, right: f64 },
    Negate { to: Register, value: Register },
    Not { to: Register, value: Register },
    Length { to: Register, value: Register },
    Compare { comparison: Comparison, to: Register, left: Register, right: Register },
    /// These two take a list.
    Concat { to: Register },
    Interpolate { to: Register },

    /// The list has values for the first `field_count` names of a [pattern](crate::Table::pattern), and then elements.
    NewTable { field_count: u8, to: Register, array_size: u32, pattern: Constant },
    /// Copies a table, and the tables that are its values.
    CopyTemplate { to: Register, template: Constant },
    /// Stores the pending results after the first `before` elements.
    SetList { table: Register, first: Register, before: u32 },
    /// A closure like `template`, whose captures are the list. If `is_shared`, it is `template` itself wherever the
    /// environment and the captures agree with those of the first time; one more capture says if there has been one.
    NewClosure { is_shared: bool, to: Register, template: Constant },

    /// Calls leave their results pending, with the first in `to`. Past `count`, these arguments are [`Register::NIL`].
    Call { count: u8, to: Register, callee: Register, arguments: [Register; 3] },
    CallWithList { to: Register, callee: Register },
    /// The arguments are the list and then the pending results.
    CallWithResults { to: Register, callee: Register, first: Register },
    /// Makes the extra arguments the pending results.
    LoadVarargs { first: Register },
    /// Fills the registers after `first`, up to `count` in all, with the other pending results and then with `nil`.
    TakeResults { first: Register, count: u16 },
    Return { value: Register },
    ReturnList,
    ReturnWithResults { first: Register },

    Jump,
    JumpIfTruthy { value: Register },
    JumpIfFalsy { value: Register },
    /// These jump if their test comes out as `when`.
    JumpIfEqual { when: bool, left: Register, right: Register },
    JumpIfLess { when: bool, left: Register, right: Register },
    JumpIfLessEqual { when: bool, left: Register, right: Register },
    /// The constant [has one encoding](Value::has_one_encoding), and no metatable of its own.
    JumpIfIdentical { when: bool, left: Register, right: Constant },
    JumpIfEqualNumber { when: bool, left: Register, right: f64 },
    JumpIfLessNumber { when: bool, left: Register, right: f64 },
    JumpIfLessEqualNumber { when: bool, left: Register, right: f64 },
    JumpIfGreaterNumber { when: bool, left: Register, right: f64 },
    JumpIfGreaterEqualNumber { when: bool, left: Register, right: f64 },
    /// The counter, the limit, the step and the loop's variable are in the registers from `base`. The first jumps if
    /// the loop does not run, and the second if it goes on.
    ForStart { base: Register },
    ForNext { base: Register },
    /// For a step that is positive.
    ForNextUp { base: Register },
    /// The generator, the state and the control are in the registers from `base`, and at least two for the loop's
    /// `count` variables follow. The first always jumps, and the second if the loop goes on.
    IterStart { base: Register },
    IterNext { base: Register, count: u16 },
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Instruction {
    pub op: Op,
    /// How many bytes from here its site is.
    pub site: u32,
    /// Likewise for its jump's target, or for its list, which starts with its length.
    pub link: i32,
}

const _: () = assert!(size_of::<Instruction>() == 24);

impl Instruction {
    #[inline(always)]
    pub fn site(this: *const Instruction) -> *mut Site {
        // SAFETY: callers pass an instruction of a running function.
        unsafe { this.byte_add((*this).site as usize).cast_mut().cast() }
    }

    #[inline(always)]
    pub fn target(this: *const Instruction) -> *const Instruction {
        // SAFETY: as above.
        let link = unsafe { (*this).link };
        // As an offset from the pointer, LLVM would make every instruction of the evaluator's loop set such an offset.
        std::ptr::with_exposed_provenance(this.expose_provenance().wrapping_add_signed(link as isize))
    }

    #[inline(always)]
    pub fn list<'a>(this: *const Instruction) -> &'a [Operand] {
        let start = Instruction::target(this).cast::<Operand>();
        // SAFETY: as above, for one that has a list.
        unsafe { std::slice::from_raw_parts(start.add(1), (*start).0 as usize) }
    }
}
