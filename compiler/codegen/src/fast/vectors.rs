//! The `vector` library. Components are combined in the official order, since that decides the rounding.

use inkwell::FloatPredicate;
use inkwell::values::InstructionOpcode as Opcode;
use luauc_ir::ValueKinds;
use luauc_ir::code::Arithmetic;
use luauc_ir::ssa::{Node, Type, VectorFn};

use super::Fast;
use crate::builder::{Join, V};

impl<'c> Fast<'_, 'c> {
    fn fold_components(&self, vector: V<'c>, combine: impl Fn(V<'c>, V<'c>) -> V<'c>) -> V<'c> {
        (1..self.b.symbols.program.options.vector_size.into())
            .fold(self.b.component(vector, 0), |all, component| combine(all, self.b.component(vector, component)))
    }

    /// Gives the result of arithmetic on boxed operands, not both numbers, if it is a vector. Otherwise control goes on.
    pub(super) fn give_vector_result(&mut self, node: &Node, operator: Arithmetic, join: &mut Join<'c>) {
        let scales = matches!(operator, Arithmetic::Mul | Arithmetic::Div);
        let may_be_vector = [0, 1].map(|side| self.input_type(node, side).kinds().contains(ValueKinds::VECTOR));
        let adds = matches!(operator, Arithmetic::Add | Arithmetic::Sub) && may_be_vector == [true; 2];
        if !self.b.symbols.program.traits.names_vector || !(adds || scales && may_be_vector.contains(&true)) {
            return;
        }
        let (b, other) = (self.b, self.b.label());
        let [x, y] = [0, 1].map(|side| {
            let (value, kinds, mut lanes) = (self.input(node, side), self.input_type(node, side).kinds(), b.join());
            if scales {
                let number = b.cast(Opcode::FPTrunc, b.unbox_number(value), b.types.f32);
                b.give_if(&mut lanes, b.has_kinds(value, ValueKinds::NUMBER, kinds), b.vector([number; 4]));
            }
            b.unless(b.has_kinds(value, ValueKinds::VECTOR, kinds), other);
            b.meet(lanes, b.unbox(value, Type::Vector))
        });
        let result = self.box_vector(node, self.float_arithmetic(operator, x, y));
        b.give(join, result);
        b.enter(other);
    }

    pub(super) fn vectors_equal(&self, x: V<'c>, y: V<'c>) -> V<'c> {
        self.fold_components(self.b.fcompare(FloatPredicate::OEQ, x, y), |all, component| self.b.and(all, component))
    }

    pub(super) fn vector_function(&mut self, node: &Node, function: VectorFn) -> V<'c> {
        let (b, x, y) = (self.b, self.input(node, 0), self.input(node, node.inputs.len().min(2) - 1));
        let dot = || self.fold_components(b.fmul(x, y), |sum, component| b.fadd(sum, component));
        let single = |number| b.cast(Opcode::FPTrunc, b.f64(number), b.types.f32);
        match function {
            VectorFn::Abs => b.apply("llvm.fabs", &[x]),
            VectorFn::Ceil => b.apply("llvm.ceil", &[x]),
            VectorFn::Floor => b.apply("llvm.floor", &[x]),
            VectorFn::Min | VectorFn::Max => self.extreme(function == VectorFn::Max, x, y),
            VectorFn::Sign => {
                let [below, zero, above] = [-1.0, 0.0, 1.0].map(|number| b.vector([single(number); 4]));
                let unless_above = b.select(b.fcompare(FloatPredicate::OLT, x, zero), below, zero);
                b.select(b.fcompare(FloatPredicate::OGT, x, zero), above, unless_above)
            }
            VectorFn::Clamp => {
                let high = self.input(node, 2);
                let are_ordered = b.fcompare(FloatPredicate::OLE, y, high);
                let [first, second, third] = [0, 1, 2].map(|component| b.component(are_ordered, component));
                self.or_exit(node, b.and(b.and(first, second), third));
                self.extreme(false, self.extreme(true, x, y), high)
            }
            VectorFn::Lerp => {
                let fraction = b.cast(Opcode::FPTrunc, self.input(node, 2), b.types.f32);
                let between = b.fadd(x, b.fmul(b.fsub(y, x), b.vector([fraction; 4])));
                b.select(b.fcompare(FloatPredicate::OEQ, fraction, single(1.0)), y, between)
            }
            VectorFn::Dot => b.cast(Opcode::FPExt, dot(), b.types.f64),
            VectorFn::Magnitude => b.cast(Opcode::FPExt, b.apply("llvm.sqrt", &[dot()]), b.types.f64),
            VectorFn::Normalize => b.fmul(x, b.vector([b.fdiv(single(1.0), b.apply("llvm.sqrt", &[dot()])); 4])),
            VectorFn::Cross => {
                let minor = |first, second| {
                    b.fsub(
                        b.fmul(b.component(x, first), b.component(y, second)),
                        b.fmul(b.component(x, second), b.component(y, first)),
                    )
                };
                b.vector([minor(1, 2), minor(2, 0), minor(0, 1), single(0.0)])
            }
        }
    }
}
