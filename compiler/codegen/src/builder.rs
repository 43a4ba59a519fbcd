//! A short way to write the instructions of one LLVM function.
//!
//! Inkwell fails only on operands of the wrong type or a builder with no position. Those are bugs of this crate, so
//! they panic here.

use inkwell::basic_block::BasicBlock;
use inkwell::builder::BuilderError;
use inkwell::intrinsics::Intrinsic;
use inkwell::types::{BasicType, BasicTypeEnum, FunctionType};
use inkwell::values::{
    BasicMetadataValueEnum, BasicValue, BasicValueEnum, CallSiteValue, FunctionValue, InstructionOpcode as Opcode,
    PhiValue,
};
use inkwell::{FloatPredicate, IntPredicate};
use luauc_ir::code::FunctionId;

use crate::symbols::{Symbols, Types};

pub type V<'c> = BasicValueEnum<'c>;
pub type Label<'c> = BasicBlock<'c>;

pub struct Builder<'s, 'c> {
    pub symbols: &'s Symbols<'c>,
    pub types: Types<'c>,
    pub function: FunctionValue<'c>,
    inner: inkwell::builder::Builder<'c>,
}

pub fn address_of(function: FunctionValue) -> V {
    function.as_global_value().as_basic_value_enum()
}

#[track_caller]
fn built<T>(result: Result<T, BuilderError>) -> T {
    result.expect("the instruction is well formed")
}

/// A value that several paths each give, for the block where they meet.
pub struct Join<'c> {
    label: Label<'c>,
    incoming: Vec<(V<'c>, Label<'c>)>,
}

macro_rules! binary_operations {
    ($($name:ident: $opcode:ident),*) => {$(
        pub fn $name(&self, a: V<'c>, b: V<'c>) -> V<'c> {
            self.binary(Opcode::$opcode, a, b)
        }
    )*};
}

impl<'s, 'c> Builder<'s, 'c> {
    pub fn new(symbols: &'s Symbols<'c>, function: FunctionValue<'c>) -> Self {
        let builder = Builder { symbols, types: symbols.types, function, inner: symbols.context.create_builder() };
        builder.enter(builder.label());
        builder
    }

    /// For one of the bodies of a Luau function, which debuggers see under its name.
    pub fn for_body(symbols: &'s Symbols<'c>, function: FunctionValue<'c>, id: FunctionId) -> Self {
        let builder = Builder::new(symbols, function);
        if let Some(debug) = &symbols.debug {
            function.set_subprogram(debug.describe(id));
            builder.set_line(symbols.program.function(id).line, []);
        }
        builder
    }

    /// Tells debuggers where the next instructions come from: a line, and one in each function inlined there.
    pub fn set_line(&self, line: u32, inlined: impl IntoIterator<Item = (FunctionId, u32)>) {
        if let Some((debug, own)) = self.symbols.debug.as_ref().zip(self.function.get_subprogram()) {
            let inside = |call, (function, line)| debug.inlined_location(function, line, call);
            self.inner.set_current_debug_location(inlined.into_iter().fold(debug.location(own, line, None), inside));
        }
    }

    pub fn parameter(&self, index: usize) -> V<'c> {
        self.function.get_nth_param(index as u32).expect("the function has this parameter")
    }

    pub fn i64(&self, value: impl Into<i64>) -> V<'c> {
        self.bits(value.into() as u64)
    }

    pub fn bits(&self, value: u64) -> V<'c> {
        self.types.i64.into_int_type().const_int(value, false).into()
    }

    pub fn i32(&self, value: u32) -> V<'c> {
        self.types.i32.into_int_type().const_int(value.into(), false).into()
    }

    pub fn i8(&self, value: u8) -> V<'c> {
        self.types.i8.into_int_type().const_int(value.into(), false).into()
    }

    pub fn bool(&self, value: bool) -> V<'c> {
        self.types.i1.into_int_type().const_int(value.into(), false).into()
    }

    pub fn f64(&self, value: f64) -> V<'c> {
        self.types.f64.into_float_type().const_float(value).into()
    }

    pub fn label(&self) -> Label<'c> {
        self.symbols.context.append_basic_block(self.function, "")
    }

    pub fn enter(&self, label: Label<'c>) {
        self.inner.position_at_end(label);
    }

    pub fn here(&self) -> Label<'c> {
        self.inner.get_insert_block().expect("the builder has a position")
    }

    pub fn jump(&self, target: Label<'c>) {
        built(self.inner.build_unconditional_branch(target));
    }

    pub fn branch(&self, condition: V<'c>, then: Label<'c>, otherwise: Label<'c>) {
        built(self.inner.build_conditional_branch(condition.into_int_value(), then, otherwise));
    }

    /// As [`Builder::branch`], given how often each side is taken.
    pub fn weighted_branch(&self, condition: V<'c>, [then, otherwise]: [Label<'c>; 2], counts: [u64; 2]) {
        let branch = built(self.inner.build_conditional_branch(condition.into_int_value(), then, otherwise));
        self.symbols.mark_weights(branch, counts);
    }

    /// Goes on if the condition holds, and otherwise to `target`.
    pub fn unless(&self, condition: V<'c>, target: Label<'c>) {
        let next = self.label();
        self.branch(condition, next, target);
        self.enter(next);
    }

    /// As [`Builder::unless`], for a condition that nearly always holds.
    pub fn require(&self, condition: V<'c>, cold: Label<'c>) {
        let next = self.label();
        let branch = built(self.inner.build_conditional_branch(condition.into_int_value(), next, cold));
        self.symbols.mark_likely(branch);
        self.enter(next);
    }

    pub fn switch(&self, value: V<'c>, otherwise: Label<'c>, cases: impl Iterator<Item = (u32, Label<'c>)>) {
        let cases: Vec<_> = cases.map(|(case, label)| (self.i32(case).into_int_value(), label)).collect();
        built(self.inner.build_switch(value.into_int_value(), otherwise, &cases));
    }

    pub fn ret(&self, value: V<'c>) {
        built(self.inner.build_return(Some(&value)));
    }

    pub fn ret_nothing(&self) {
        built(self.inner.build_return(None));
    }

    pub fn unreachable(&self) {
        built(self.inner.build_unreachable());
    }

    pub fn phi(&self, ty: BasicTypeEnum<'c>) -> PhiValue<'c> {
        built(self.inner.build_phi(ty, ""))
    }

    pub fn join(&self) -> Join<'c> {
        Join { label: self.label(), incoming: Vec::new() }
    }

    /// Ends the current path with its value.
    pub fn give(&self, join: &mut Join<'c>, value: V<'c>) {
        join.incoming.push((value, self.here()));
        self.jump(join.label);
    }

    /// Gives the value if the condition holds, and otherwise goes on.
    pub fn give_if(&self, join: &mut Join<'c>, condition: V<'c>, value: V<'c>) {
        join.incoming.push((value, self.here()));
        let next = self.label();
        self.branch(condition, join.label, next);
        self.enter(next);
    }

    /// Gives the last path's value, and goes on where the paths meet.
    pub fn meet(&self, mut join: Join<'c>, value: V<'c>) -> V<'c> {
        self.give(&mut join, value);
        self.enter(join.label);
        let phi = self.phi(value.get_type());
        join.incoming.iter().for_each(|(value, from)| phi.add_incoming(&[(value, *from)]));
        phi.as_basic_value()
    }

    /// As [`Builder::meet`] for a boxed value, which the earlier paths may all have given as a number.
    pub fn meet_as_bits(&self, join: Join<'c>, value: V<'c>) -> V<'c> {
        let ty = join.incoming.first().map_or(self.types.i64, |(earlier, _)| earlier.get_type());
        self.bit_cast(self.meet(join, self.bit_cast(value, ty)), self.types.i64)
    }

    pub fn bit_cast(&self, value: V<'c>, ty: BasicTypeEnum<'c>) -> V<'c> {
        self.cast(Opcode::BitCast, value, ty)
    }

    pub fn binary(&self, opcode: Opcode, a: V<'c>, b: V<'c>) -> V<'c> {
        built(self.inner.build_binop(opcode, a, b, ""))
    }

    binary_operations!(add: Add, sub: Sub, and: And, or: Or, xor: Xor, shl: Shl, shr: LShr, fadd: FAdd, fsub: FSub, fmul: FMul, fdiv: FDiv);

    /// An addition, subtraction or multiplication of integers that is known not to overflow.
    pub fn exact(&self, opcode: Opcode, a: V<'c>, b: V<'c>) -> V<'c> {
        let result = self.binary(opcode, a, b);
        if let Some(instruction) = result.as_instruction_value().filter(|_| result != a && result != b) {
            instruction.set_no_signed_wrap_flag(true).expect("the operation can overflow");
        }
        result
    }

    pub fn not(&self, condition: V<'c>) -> V<'c> {
        self.xor(condition, self.bool(true))
    }

    pub fn fneg(&self, value: V<'c>) -> V<'c> {
        match value {
            V::VectorValue(vector) => built(self.inner.build_float_neg(vector, "")).into(),
            _ => built(self.inner.build_float_neg(value.into_float_value(), "")).into(),
        }
    }

    pub fn compare(&self, predicate: IntPredicate, a: V<'c>, b: V<'c>) -> V<'c> {
        built(self.inner.build_int_compare(predicate, a.into_int_value(), b.into_int_value(), "")).into()
    }

    pub fn eq(&self, a: V<'c>, b: V<'c>) -> V<'c> {
        self.compare(IntPredicate::EQ, a, b)
    }

    pub fn ne(&self, a: V<'c>, b: V<'c>) -> V<'c> {
        self.compare(IntPredicate::NE, a, b)
    }

    /// Of unsigned integers.
    pub fn below(&self, a: V<'c>, b: V<'c>) -> V<'c> {
        self.compare(IntPredicate::ULT, a, b)
    }

    /// Of signed integers.
    pub fn less(&self, a: V<'c>, b: V<'c>) -> V<'c> {
        self.compare(IntPredicate::SLT, a, b)
    }

    pub fn fcompare(&self, predicate: FloatPredicate, a: V<'c>, b: V<'c>) -> V<'c> {
        match a {
            V::VectorValue(a) => built(self.inner.build_float_compare(predicate, a, b.into_vector_value(), "")).into(),
            _ => {
                built(self.inner.build_float_compare(predicate, a.into_float_value(), b.into_float_value(), "")).into()
            }
        }
    }

    pub fn select(&self, condition: V<'c>, then: V<'c>, otherwise: V<'c>) -> V<'c> {
        match condition {
            V::VectorValue(components) => built(self.inner.build_select(components, then, otherwise, "")),
            _ => built(self.inner.build_select(condition.into_int_value(), then, otherwise, "")),
        }
    }

    pub fn cast(&self, opcode: Opcode, value: V<'c>, ty: BasicTypeEnum<'c>) -> V<'c> {
        built(self.inner.build_cast(opcode, value, ty, ""))
    }

    /// Truncates an integer, or extends it with zeros.
    pub fn resize(&self, value: V<'c>, ty: BasicTypeEnum<'c>) -> V<'c> {
        built(self.inner.build_int_cast_sign_flag(value.into_int_value(), ty.into_int_type(), false, "")).into()
    }

    pub fn widen(&self, value: V<'c>) -> V<'c> {
        self.resize(value, self.types.i64)
    }

    pub fn component(&self, vector: V<'c>, component: u32) -> V<'c> {
        built(self.inner.build_extract_element(vector.into_vector_value(), self.i32(component).into_int_value(), ""))
    }

    pub fn vector<const COUNT: usize>(&self, components: [V<'c>; COUNT]) -> V<'c> {
        let empty = components[0].get_type().into_float_type().vec_type(COUNT as u32).get_poison();
        let insert = |vector, (component, value)| {
            built(self.inner.build_insert_element(vector, value, self.i32(component).into_int_value(), ""))
        };
        (0..).zip(components).fold(empty, insert).into()
    }

    /// Two numbers, of which only the first is given.
    pub fn first_of_pair(&self, number: V<'c>) -> V<'c> {
        let pair = self.types.f64.into_float_type().vec_type(2).get_poison();
        built(self.inner.build_insert_element(pair, number, self.i32(0).into_int_value(), "")).into()
    }

    pub fn pointer_bits(&self, pointer: V<'c>) -> V<'c> {
        self.cast(Opcode::PtrToInt, pointer, self.types.i64)
    }

    /// Room for `count` values on the native stack.
    pub fn alloca(&self, count: V<'c>) -> V<'c> {
        built(self.inner.build_array_alloca(self.types.i64, count.into_int_value(), "")).into()
    }

    /// The address of item `index` in an array of `item`s.
    #[allow(unsafe_code)]
    pub fn element(&self, item: BasicTypeEnum<'c>, base: V<'c>, index: V<'c>) -> V<'c> {
        // SAFETY: a single index fits any item type, so LLVM reads nothing out of bounds.
        built(unsafe { self.inner.build_gep(item, base.into_pointer_value(), &[index.into_int_value()], "") }).into()
    }

    pub fn raw_load(&self, ty: BasicTypeEnum<'c>, address: V<'c>) -> V<'c> {
        built(self.inner.build_load(ty, address.into_pointer_value(), ""))
    }

    pub fn raw_store(&self, address: V<'c>, value: V<'c>) -> inkwell::values::InstructionValue<'c> {
        built(self.inner.build_store(address.into_pointer_value(), value))
    }

    /// The two may overlap.
    pub fn move_bytes(&self, to: V<'c>, from: V<'c>, count: V<'c>) {
        built(self.inner.build_memmove(
            to.into_pointer_value(),
            1,
            from.into_pointer_value(),
            1,
            count.into_int_value(),
        ));
    }

    pub fn call_site(&self, ty: FunctionType<'c>, callee: V<'c>, arguments: &[V<'c>]) -> CallSiteValue<'c> {
        let arguments: Vec<BasicMetadataValueEnum> = arguments.iter().map(|&argument| argument.into()).collect();
        built(self.inner.build_indirect_call(ty, callee.into_pointer_value(), &arguments, ""))
    }

    /// A function that returns nothing gives `false`.
    pub fn call(&self, callee: FunctionValue<'c>, arguments: &[V<'c>]) -> V<'c> {
        self.call_pointer(callee.get_type(), address_of(callee), arguments)
    }

    pub fn call_pointer(&self, ty: FunctionType<'c>, callee: V<'c>, arguments: &[V<'c>]) -> V<'c> {
        self.call_site(ty, callee, arguments).try_as_basic_value().basic().unwrap_or_else(|| self.bool(false))
    }

    pub fn intrinsic(&self, name: &str, overloads: &[BasicTypeEnum<'c>], arguments: &[V<'c>]) -> V<'c> {
        let declaration =
            Intrinsic::find(name).and_then(|intrinsic| intrinsic.get_declaration(&self.symbols.module, overloads));
        self.call(declaration.expect("LLVM has this intrinsic"), arguments)
    }

    /// An intrinsic whose result has the type of its first operand.
    pub fn apply(&self, name: &str, arguments: &[V<'c>]) -> V<'c> {
        self.intrinsic(name, &[arguments[0].get_type().as_basic_type_enum()], arguments)
    }
}
