//! Arithmetic, `math` and `bit32`.

use std::f64::consts::PI;

use inkwell::FloatPredicate::{OGT, OLT};
use inkwell::values::InstructionOpcode as Opcode;
use luauc_abi::entry::Entry;
use luauc_ir::ValueKinds;
use luauc_ir::code::{Arithmetic, Exponent};
use luauc_ir::ssa::{BitOp, MathFn, Node, NumberOp, Op, Range, Type};

use super::Fast;
use crate::builder::V;

const RADIANS_PER_DEGREE: f64 = PI / 180.0;

impl<'c> Fast<'_, 'c> {
    pub(super) fn truncate(&self, number: V<'c>) -> V<'c> {
        let b = self.b;
        if b.symbols.machine.is_x86 {
            return b.intrinsic("llvm.x86.sse2.cvttsd2si64", &[], &[b.first_of_pair(number)]);
        }
        let fits = b.fcompare(OLT, b.apply("llvm.fabs", &[number]), b.f64(-(i64::MIN as f64)));
        b.select(fits, b.cast(Opcode::FPToSI, number, b.types.i64), b.i64(i64::MIN))
    }

    /// Some integer, and whether it is the number.
    pub(super) fn exact_integer(&self, number: V<'c>) -> (V<'c>, V<'c>) {
        let whole = self.truncate(number);
        (whole, self.is_same_number(whole, number))
    }

    fn is_same_number(&self, whole: V<'c>, number: V<'c>) -> V<'c> {
        let b = self.b;
        b.eq(b.box_number(b.cast(Opcode::SIToFP, whole, b.types.f64)), b.box_number(number))
    }

    pub(super) fn checked_integer(&mut self, node: &Node) -> V<'c> {
        let (b, number) = (self.b, self.input(node, 0));
        let Range { min, max } = node.ty.range().expect("the result is an integer");
        // If the range is about that of some number of bits, cutting the others off checks it, with no wide constants.
        if min <= Range::I32.min
            && (!min..=(!min).saturating_add(1)).contains(&max)
            && min.unsigned_abs().is_power_of_two()
        {
            let (whole, unused) = (self.truncate(number), b.i64(min.unsigned_abs().leading_zeros()));
            let cut = b.binary(Opcode::AShr, b.shl(whole, unused), unused);
            self.or_exit(node, self.is_same_number(cut, number));
            return whole;
        }
        let (whole, is_exact) = self.exact_integer(number);
        self.or_exit(node, is_exact);
        self.or_exit(node, self.has_type(whole, node.ty, ValueKinds::NUMBER));
        whole
    }

    pub(super) fn arithmetic(&mut self, node: &Node, operator: Arithmetic) -> V<'c> {
        let [x, y] = self.inputs(node);
        match node.ty {
            Type::Int(_) => self.integer_arithmetic(node, operator, x, y),
            Type::Number | Type::Vector | Type::Lanes => self.float_arithmetic(operator, x, y),
            _ => self.on_numbers_or(node, operator.entry(), |this, x, y| {
                this.b.box_number(this.float_arithmetic(operator, x, y))
            }),
        }
    }

    pub(super) fn raise(&mut self, node: &Node, exponent: Exponent) -> V<'c> {
        self.on_numbers_or(node, Entry::Pow, |this, base, _| this.b.box_number(this.b.raise(base, exponent)))
    }

    /// Works on two boxed operands inline if they are numbers, and otherwise calls the whole operation.
    pub(super) fn on_numbers_or(
        &mut self,
        node: &Node,
        whole: Entry,
        inline: impl FnOnce(&Self, V<'c>, V<'c>) -> V<'c>,
    ) -> V<'c> {
        let (b, operands) = (self.b, self.inputs::<2>(node));
        let (mut join, other) = (b.join(), b.label());
        (0..2).for_each(|index| {
            b.unless(b.has_kinds(operands[index], ValueKinds::NUMBER, self.input_type(node, index).kinds()), other)
        });
        b.give(&mut join, inline(self, b.unbox_number(operands[0]), b.unbox_number(operands[1])));
        b.enter(other);
        if let Op::Arithmetic(operator) = node.op {
            self.give_vector_result(node, operator, &mut join);
        }
        let result = self.call_with_frame(node, whole, &operands);
        b.meet(join, if node.ty == Type::Bool { b.ne(result, b.i32(0)) } else { result })
    }

    pub(super) fn float_arithmetic(&self, operator: Arithmetic, x: V<'c>, y: V<'c>) -> V<'c> {
        let b = self.b;
        match operator {
            Arithmetic::Add => b.fadd(x, y),
            Arithmetic::Sub => b.fsub(x, y),
            Arithmetic::Mul => b.fmul(x, y),
            Arithmetic::Div => b.fdiv(x, y),
            Arithmetic::FloorDiv => b.apply("llvm.floor", &[b.fdiv(x, y)]),
            Arithmetic::Mod => b.fsub(x, b.fmul(self.float_arithmetic(Arithmetic::FloorDiv, x, y), y)),
            Arithmetic::Pow => b.runtime(Entry::MathPow, &[x, y]),
        }
    }

    /// A divisor is positive.
    fn integer_arithmetic(&self, node: &Node, operator: Arithmetic, x: V<'c>, y: V<'c>) -> V<'c> {
        let b = self.b;
        let [dividend, divisor] =
            [0, 1].map(|index| self.input_type(node, index).range().expect("the operands are integers"));
        let quotient = || match (dividend.min >= 0, divisor.min == divisor.max) {
            (_, true) if (divisor.min as u64).is_power_of_two() => {
                b.binary(Opcode::AShr, x, b.i64(divisor.min.ilog2()))
            }
            (true, true) => b.binary(Opcode::UDiv, x, y),
            (false, true) => {
                let sign = b.binary(Opcode::AShr, x, b.i64(63));
                b.xor(b.binary(Opcode::UDiv, b.xor(x, sign), y), sign)
            }
            // Many processors divide numbers much faster than they do wide integers.
            (_, false) => {
                let [x, y] = [x, y].map(|operand| b.cast(Opcode::SIToFP, operand, b.types.f64));
                b.cast(
                    Opcode::FPToSI,
                    if dividend.min >= 0 { b.fdiv(x, y) } else { self.float_arithmetic(Arithmetic::FloorDiv, x, y) },
                    b.types.i64,
                )
            }
        };
        match operator {
            Arithmetic::Add => b.exact(Opcode::Add, x, y),
            Arithmetic::Sub => b.exact(Opcode::Sub, x, y),
            Arithmetic::Mul => b.exact(Opcode::Mul, x, y),
            Arithmetic::FloorDiv => quotient(),
            Arithmetic::Mod => b.sub(x, b.binary(Opcode::Mul, quotient(), y)),
            Arithmetic::Div | Arithmetic::Pow => unreachable!("these never give an integer"),
        }
    }

    pub(super) fn math(&self, node: &Node, function: MathFn) -> V<'c> {
        let (b, x) = (self.b, self.input(node, 0));
        match function {
            MathFn::Abs if node.ty.range().is_some() => b.apply("llvm.abs", &[x, b.bool(true)]),
            MathFn::Abs => b.apply("llvm.fabs", &[x]),
            MathFn::Ceil => b.apply("llvm.ceil", &[x]),
            MathFn::Floor => b.apply("llvm.floor", &[x]),
            MathFn::Round => b.apply("llvm.round", &[x]),
            MathFn::Sqrt => b.apply("llvm.sqrt", &[x]),
            MathFn::Deg => b.fdiv(x, b.f64(RADIANS_PER_DEGREE)),
            MathFn::Rad => b.fmul(x, b.f64(RADIANS_PER_DEGREE)),
            MathFn::Sign => b.select(
                b.fcompare(OGT, x, b.f64(0.0)),
                b.f64(1.0),
                b.select(b.fcompare(OLT, x, b.f64(0.0)), b.f64(-1.0), b.f64(0.0)),
            ),
            MathFn::Acos => b.runtime(Entry::MathAcos, &[x]),
            MathFn::Asin => b.runtime(Entry::MathAsin, &[x]),
            MathFn::Atan => b.runtime(Entry::MathAtan, &[x]),
            MathFn::Cos => b.runtime(Entry::MathCos, &[x]),
            MathFn::Cosh => b.runtime(Entry::MathCosh, &[x]),
            MathFn::Exp => b.runtime(Entry::MathExp, &[x]),
            MathFn::Log => b.runtime(Entry::MathLog, &[x]),
            MathFn::Log2 => b.runtime(Entry::MathLog2, &[x]),
            MathFn::Log10 => b.runtime(Entry::MathLog10, &[x]),
            MathFn::Sin => b.runtime(Entry::MathSin, &[x]),
            MathFn::Sinh => b.runtime(Entry::MathSinh, &[x]),
            MathFn::Tan => b.runtime(Entry::MathTan, &[x]),
            MathFn::Tanh => b.runtime(Entry::MathTanh, &[x]),
        }
    }

    /// The second of two numbers or vectors where it is beyond the first, and otherwise the first.
    pub(super) fn extreme(&self, is_max: bool, best: V<'c>, other: V<'c>) -> V<'c> {
        self.b.select(self.b.fcompare(if is_max { OGT } else { OLT }, other, best), other, best)
    }

    pub(super) fn math2(&self, node: &Node, function: NumberOp) -> V<'c> {
        let operands = self.inputs::<2>(node);
        match function {
            NumberOp::Min | NumberOp::Max if node.ty == Type::Number => {
                self.extreme(function == NumberOp::Max, operands[0], operands[1])
            }
            NumberOp::Min => self.b.apply("llvm.smin", &operands),
            NumberOp::Max => self.b.apply("llvm.smax", &operands),
            NumberOp::Atan2 => self.b.runtime(Entry::MathAtan2, &operands),
            NumberOp::Fmod => self.b.runtime(Entry::MathFmod, &operands),
            NumberOp::Pow => self.b.runtime(Entry::MathPow, &operands),
        }
    }

    pub(super) fn bit(&self, node: &Node, op: BitOp) -> V<'c> {
        let b = self.b;
        let [x, y] = [0, node.inputs.len() - 1].map(|index| b.resize(self.input(node, index), b.types.i32));
        b.widen(match op {
            BitOp::And => b.and(x, y),
            BitOp::Or => b.or(x, y),
            BitOp::Xor => b.xor(x, y),
            BitOp::ShiftLeft => b.shl(x, y),
            BitOp::ShiftRight => b.shr(x, y),
            BitOp::ShiftRightSigned => b.binary(Opcode::AShr, x, y),
            BitOp::RotateLeft => b.apply("llvm.fshl", &[x, x, y]),
            BitOp::RotateRight => b.apply("llvm.fshr", &[x, x, y]),
            BitOp::SwapBytes => b.apply("llvm.bswap", &[x]),
            BitOp::LeadingZeros => b.apply("llvm.ctlz", &[x, b.bool(false)]),
            BitOp::TrailingZeros => b.apply("llvm.cttz", &[x, b.bool(false)]),
        })
    }
}
