//! Equality and order.

use std::mem::offset_of;

use inkwell::{FloatPredicate, IntPredicate};
use luauc_abi::entry::Entry;
use luauc_abi::object::{self, MAX_SHORT_STRING};
use luauc_abi::state::RuntimeState;
use luauc_abi::value::{MISS, TRUE, Tag};
use luauc_ir::ValueKinds;
use luauc_ir::code::Comparison;
use luauc_ir::constants::Constant;
use luauc_ir::ssa::{Node, Op, Type};

use super::Fast;
use crate::builder::V;
use crate::memory::AliasClass;
use crate::symbols::CONSTANTS;

impl<'c> Fast<'_, 'c> {
    pub(super) fn compare(&mut self, node: &Node, comparison: Comparison) -> V<'c> {
        let (b, [x, y]) = (self.b, self.inputs(node));
        let (of_integers, of_numbers) = match comparison {
            Comparison::Equal => (IntPredicate::EQ, FloatPredicate::OEQ),
            Comparison::Less => (IntPredicate::SLT, FloatPredicate::OLT),
            Comparison::LessEqual => (IntPredicate::SLE, FloatPredicate::OLE),
        };
        match self.input_type(node, 0) {
            Type::Int(_) | Type::Integer => b.compare(of_integers, x, y),
            Type::Number => b.fcompare(of_numbers, x, y),
            Type::Vector => self.vectors_equal(x, y),
            _ if comparison == Comparison::Equal => self.values_equal(node, x, y),
            _ => self.on_numbers_or(node, comparison.entry(), |_, x, y| b.fcompare(of_numbers, x, y)),
        }
    }

    /// A constant string is compared by its offset, so that LLVM can turn a chain of such tests into a jump.
    pub(super) fn is_same(&self, node: &Node) -> V<'c> {
        let (b, [x, y]) = (self.b, self.inputs(node));
        let Op::Constant(Constant::String(string)) = self.body[node.inputs[1]].op else { return b.eq(x, y) };
        let first = b.tagged(b.symbols.variable(CONSTANTS), Tag::String);
        b.eq(b.sub(x, first), b.i64(b.symbols.data.string(string)))
    }

    fn values_equal(&mut self, node: &Node, x: V<'c>, y: V<'c>) -> V<'c> {
        // What decides is the type of one operand, so it is the one of which more is known.
        let kinds = [0, 1].map(|index| self.input_type(node, index).kinds());
        let (known, kinds) =
            if kinds[0].bits().count_ones() <= kinds[1].bits().count_ones() { (x, kinds[0]) } else { (y, kinds[1]) };
        let (b, is_same) = (self.b, self.b.eq(x, y));
        let (mut join, other, slow) = (b.join(), b.label(), b.label());
        // Constant answers let LLVM jump straight to where each leads.
        let no_number = b.label();
        b.unless(b.has_kinds(known, ValueKinds::NUMBER, kinds), no_number);
        b.give_if(&mut join, b.fcompare(FloatPredicate::OEQ, b.unbox_number(x), b.unbox_number(y)), b.bool(true));
        b.give(&mut join, b.bool(false));
        b.enter(no_number);
        b.unless(b.has_kinds(known, ValueKinds::STRING, kinds), other);
        b.require(b.or(is_same, b.below(self.byte_count(known), b.bits(MAX_SHORT_STRING as u64 + 1))), slow);
        b.give(&mut join, is_same);
        b.enter(other);
        let has_no_hook = b.eq(b.load_u32(b.state(0), offset_of!(RuntimeState, has_eq), AliasClass::Runtime), b.i64(0));
        b.require(b.and(b.not(b.below(known, b.bits(Tag::Buffer.bits()))), has_no_hook), slow);
        b.give(&mut join, is_same);
        b.enter(slow);
        if node.site.is_some() {
            let answer = self.call_with_frame(node, Entry::Equal, &[x, y]);
            return b.meet(join, b.ne(answer, b.i32(0)));
        }
        let answer = b.rare_runtime(Entry::TryEqual, &[x, y]);
        self.or_exit(node, b.ne(answer, b.bits(MISS)));
        b.meet(join, b.eq(answer, b.bits(TRUE)))
    }

    /// Most pairs differ in their first byte, and most of the others are one string.
    pub(super) fn order_of_strings(&self, node: &Node) -> V<'c> {
        let (b, strings) = (self.b, self.inputs::<2>(node));
        let [x, y] = strings.map(|string| {
            let byte = b.load(b.types.i8, b.offset(b.address(string), size_of::<object::String>()), AliasClass::Fixed);
            b.select(b.eq(self.byte_count(string), b.i64(0)), b.i64(0), b.widen(byte))
        });
        let mut join = b.join();
        b.give_if(&mut join, b.or(b.ne(x, y), b.eq(strings[0], strings[1])), b.sub(x, y));
        b.meet(join, b.runtime(Entry::CompareStrings, &strings))
    }
}
