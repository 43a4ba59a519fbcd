//! The calling convention: uniform calls, and the callee's frame, parameters and varargs.

use std::mem::offset_of;

use inkwell::module::Linkage;
use inkwell::values::BasicValue;
use luauc_abi::entry::Entry;
use luauc_abi::frame::{self, REGISTER_ARGUMENTS, VARARG_SLOTS};
use luauc_abi::object::Closure;
use luauc_ir::ValueKinds;
use luauc_ir::code::{Function, Register};

use crate::builder::{Builder, V, address_of};
use crate::memory::AliasClass;
use crate::stack::Restart;
use crate::symbols::function_type;

/// Positions among the parameters of an entry.
pub const PARENT: usize = 0;
pub const CLOSURE: usize = 1;
pub const COUNT: usize = 2;
pub const ARGUMENTS: usize = 3;

const HEADER_SLOTS: u32 = size_of::<frame::Frame>() as u32 / 8;

/// The slots that a function's frame starts with.
pub fn reserved_slots(function: &Function) -> u32 {
    if function.reads_varargs { VARARG_SLOTS } else { 0 }
}

/// The slot of a register in the function's generic frame.
pub fn register_slot(function: &Function, register: Register) -> u32 {
    reserved_slots(function) + register
}

#[derive(Clone, Copy)]
pub struct Frame<'c>(pub V<'c>);

/// The extra arguments, on the native stack.
#[derive(Clone, Copy)]
pub struct Varargs<'c> {
    pub values: V<'c>,
    pub count: V<'c>,
}

impl<'c> Builder<'_, 'c> {
    /// What a uniform call of a value of these kinds goes to.
    pub fn code_of(&self, callee: V<'c>, kinds: ValueKinds) -> V<'c> {
        let (mut code, other) = (self.join(), self.label());
        self.require(self.has_kinds(callee, ValueKinds::FUNCTION, kinds), other);
        self.give(&mut code, self.load_pointer(self.address(callee), offset_of!(Closure, code), AliasClass::Fixed));
        self.enter(other);
        self.meet(code, address_of(self.symbols.entry_point(Entry::Call)))
    }

    /// The same from a function of its own. gdb would stop twice on a line that has the branches.
    pub fn outlined_code_of(&self, callee: V<'c>) -> V<'c> {
        let ty = function_type(self.types.pointer, [self.types.i64]);
        let finder = self.symbols.function("luau.code_of", ty);
        if finder.count_basic_blocks() == 0 {
            finder.set_linkage(Linkage::Internal);
            let b = Builder::new(self.symbols, finder);
            b.ret(b.code_of(b.parameter(0), ValueKinds::ANY));
        }
        self.call(finder, &[callee])
    }

    pub fn new_frame(&self, slot_count: u32) -> Frame<'c> {
        Frame(self.alloca(self.i32(HEADER_SLOTS + slot_count)))
    }

    /// Changes the room that the frame has had from the start.
    pub fn resize_frame(&self, frame: Frame<'c>, slot_count: u32) {
        frame
            .0
            .as_instruction_value()
            .expect("a frame is an allocation")
            .set_operand(0, self.i32(HEADER_SLOTS + slot_count));
    }

    pub fn slot(&self, frame: Frame<'c>, slot: u32) -> V<'c> {
        self.offset(frame.0, size_of::<frame::Frame>() + 8 * slot as usize)
    }

    pub fn link(&self, frame: Frame<'c>) {
        self.store(self.offset(frame.0, offset_of!(frame::Frame, parent)), self.parameter(PARENT), AliasClass::Frame);
    }

    pub fn set_site(&self, frame: Frame<'c>, site: V<'c>) {
        self.store(self.offset(frame.0, offset_of!(frame::Frame, site)), site, AliasClass::Frame);
    }

    /// An argument of a uniform call, before anything has used the transfer area.
    pub fn argument(&self, index: usize) -> V<'c> {
        if index < REGISTER_ARGUMENTS {
            self.parameter(ARGUMENTS + index)
        } else {
            self.get_or_nil(index, self.parameter(COUNT))
        }
    }

    /// An entry of the transfer area, which holds `count` values.
    pub fn get_or_nil(&self, index: usize, count: V<'c>) -> V<'c> {
        self.select(self.below(self.i32(index as u32), count), self.get(index), self.nil())
    }

    /// Checks the stack, and moves the arguments after the parameters onto it.
    pub fn take_varargs(&self, frame: Frame<'c>, parameter_count: usize, restart: Restart<'c>) -> Varargs<'c> {
        let count =
            self.apply("llvm.usub.sat", &[self.widen(self.parameter(COUNT)), self.bits(parameter_count as u64)]);
        self.check_stack(frame.0, Some(count), restart);
        // The first few are always there, as `nil` if need be, so that most calls copy without a loop.
        let values = self.alloca(self.add(count, self.bits(REGISTER_ARGUMENTS as u64)));
        (0..REGISTER_ARGUMENTS).for_each(|index| {
            self.store(self.offset(values, 8 * index), self.argument(parameter_count + index), AliasClass::Frame)
        });
        let done = self.label();
        let first_few = self.bits(REGISTER_ARGUMENTS as u64);
        self.unless(self.below(first_few, count), done);
        // They were mostly just stored one by one, and wider loads would have to wait for those stores.
        let (before, again) = (self.here(), self.label());
        self.jump(again);
        self.enter(again);
        let index = self.phi(self.types.i64);
        let at = index.as_basic_value();
        let value =
            self.load_volatile(self.types.i64, self.value_at(self.transfer(parameter_count), at), AliasClass::Transfer);
        self.store(self.value_at(values, at), value, AliasClass::Frame);
        let next = self.add(at, self.i64(1));
        index.add_incoming(&[(&first_few, before), (&next, again)]);
        self.branch(self.below(next, count), again, done);
        self.enter(done);
        self.store(self.slot(frame, 0), self.pointer_bits(values), AliasClass::Frame);
        self.store(self.slot(frame, 1), count, AliasClass::Frame);
        Varargs { values, count }
    }

    pub fn stored_varargs(&self, frame: Frame<'c>) -> Varargs<'c> {
        let values = self.load(self.types.pointer, self.slot(frame, 0), AliasClass::Frame);
        Varargs { values, count: self.load_value(self.slot(frame, 1), AliasClass::Frame) }
    }

    /// `nil` beyond the last.
    pub fn vararg(&self, varargs: Varargs<'c>, index: V<'c>) -> V<'c> {
        let is_present = self.below(index, varargs.count);
        let address = self.value_at(varargs.values, self.select(is_present, index, self.i64(0)));
        self.select(is_present, self.load_value(address, AliasClass::Frame), self.nil())
    }

    /// Makes them the pending results, and gives the first.
    pub fn load_varargs(&self, varargs: Varargs<'c>) -> V<'c> {
        self.runtime(Entry::LoadResults, &[varargs.values, self.resize(varargs.count, self.types.i32)])
    }
}
