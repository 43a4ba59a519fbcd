//! The `vector` library. Lanes are combined in the official order, since that decides the rounding.

use inkwell::FloatPredicate;
use inkwell::values::InstructionOpcode as Opcode;
use luauc_ir::ssa::{Node, VectorFn};

use super::Fast;
use crate::builder::V;

impl<'c> Fast<'_, 'c> {
    fn fold_lanes(&self, vector: V<'c>, combine: impl Fn(V<'c>, V<'c>) -> V<'c>) -> V<'c> {
        (1..self.b.symbols.program.options.vector_size.into())
            .fold(self.b.lane(vector, 0), |all, lane| combine(all, self.b.lane(vector, lane)))
    }

    pub(super) fn vectors_equal(&self, x: V<'c>, y: V<'c>) -> V<'c> {
        self.fold_lanes(self.b.fcompare(FloatPredicate::OEQ, x, y), |all, lane| self.b.and(all, lane))
    }

    pub(super) fn vector_function(&self, node: &Node, function: VectorFn) -> V<'c> {
        let (b, x, y) = (self.b, self.input(node, 0), self.input(node, node.inputs.len() - 1));
        let dot = || self.fold_lanes(b.fmul(x, y), |sum, lane| b.fadd(sum, lane));
        let single = |number| b.cast(Opcode::FPTrunc, b.f64(number), b.types.f32);
        match function {
            VectorFn::Abs => b.apply("llvm.fabs", &[x]),
            VectorFn::Ceil => b.apply("llvm.ceil", &[x]),
            VectorFn::Floor => b.apply("llvm.floor", &[x]),
            VectorFn::Min | VectorFn::Max => self.extreme(function == VectorFn::Max, x, y),
            VectorFn::Dot => b.cast(Opcode::FPExt, dot(), b.types.f64),
            VectorFn::Magnitude => b.cast(Opcode::FPExt, b.apply("llvm.sqrt", &[dot()]), b.types.f64),
            VectorFn::Normalize => b.fmul(x, b.vector([b.fdiv(single(1.0), b.apply("llvm.sqrt", &[dot()])); 4])),
            VectorFn::Cross => {
                let minor = |first, second| {
                    b.fsub(b.fmul(b.lane(x, first), b.lane(y, second)), b.fmul(b.lane(x, second), b.lane(y, first)))
                };
                b.vector([minor(1, 2), minor(2, 0), minor(0, 1), single(0.0)])
            }
        }
    }
}
