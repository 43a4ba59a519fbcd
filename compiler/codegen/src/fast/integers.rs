//! The `integer` library.

use inkwell::IntPredicate::{SLE, SLT, ULE, ULT};
use inkwell::values::InstructionOpcode as Opcode;
use luauc_ir::ssa::{IntegerOp, Node};

use super::Fast;
use crate::builder::V;

impl<'c> Fast<'_, 'c> {
    pub(super) fn integer(&self, node: &Node, op: IntegerOp) -> V<'c> {
        let (b, x, y) = (self.b, self.input(node, 0), self.input(node, node.inputs.len() - 1));
        // A negative distance shifts the other way, and a long one shifts everything out.
        let shift = |opcode, distance, otherwise| {
            b.select(b.below(distance, b.i64(64)), b.binary(opcode, x, distance), otherwise)
        };
        let back = |opcode| shift(opcode, b.sub(b.i64(0), y), b.i64(0));
        match op {
            IntegerOp::Create => x,
            IntegerOp::ToNumber => b.cast(Opcode::SIToFP, x, b.types.f64),
            IntegerOp::Not => b.xor(x, b.i64(-1)),
            IntegerOp::Negate => b.sub(b.i64(0), x),
            IntegerOp::Add => b.add(x, y),
            IntegerOp::Sub => b.sub(x, y),
            IntegerOp::Mul => b.binary(Opcode::Mul, x, y),
            IntegerOp::And => b.and(x, y),
            IntegerOp::Or => b.or(x, y),
            IntegerOp::Xor => b.xor(x, y),
            IntegerOp::ShiftLeft => shift(Opcode::Shl, y, back(Opcode::LShr)),
            IntegerOp::ShiftRight => shift(Opcode::LShr, y, back(Opcode::Shl)),
            IntegerOp::ShiftRightSigned => {
                let capped = b.apply("llvm.umin", &[y, b.i64(63)]);
                b.select(b.less(y, b.i64(0)), back(Opcode::Shl), b.binary(Opcode::AShr, x, capped))
            }
            IntegerOp::Compare { is_signed, or_equal, is_reversed } => {
                let predicate = [[ULT, ULE], [SLT, SLE]][usize::from(is_signed)][usize::from(or_equal)];
                if is_reversed { b.compare(predicate, y, x) } else { b.compare(predicate, x, y) }
            }
        }
    }
}
