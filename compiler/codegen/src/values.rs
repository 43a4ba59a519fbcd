//! Boxed values: constants, tests of their types, and the parts of closures and cells.

use std::mem::offset_of;

use inkwell::IntPredicate;
use inkwell::values::InstructionOpcode as Opcode;
use luauc_abi::entry::Entry;
use luauc_abi::object::{Cell, Closure, Header, Integer, Vector, flag};
use luauc_abi::value::{ADDRESS_MASK, FALSE, NIL, NUMBER_LIMIT, TAG_SHIFT, TRUE, Tag};
use luauc_ir::ValueKinds;
use luauc_ir::code::Exponent;
use luauc_ir::constants::Constant;
use luauc_ir::ssa::Type;

use crate::builder::{Builder, V, address_of};
use crate::memory::AliasClass;
use crate::symbols::{CLOSURES, CONSTANTS};

/// The bits of a constant that is no object.
pub fn plain_bits(constant: Constant) -> Option<u64> {
    match constant {
        Constant::Nil => Some(NIL),
        Constant::Boolean(value) => Some(if value { TRUE } else { FALSE }),
        Constant::Number(bits) => Some(bits),
        _ => None,
    }
}

impl<'c> Builder<'_, 'c> {
    pub fn nil(&self) -> V<'c> {
        self.bits(NIL)
    }

    pub fn constant(&self, constant: Constant) -> V<'c> {
        let (data, in_symbol) =
            (&self.symbols.data, |name, offset: u32| self.offset(self.symbols.variable(name), offset as usize));
        match constant {
            Constant::String(string) => self.tagged(in_symbol(CONSTANTS, data.string(string)), Tag::String),
            Constant::Integer(value) => self.tagged(in_symbol(CONSTANTS, data.integer(value)), Tag::Other),
            Constant::Closure(function) => self.tagged(in_symbol(CLOSURES, data.closure(function)), Tag::Function),
            Constant::Import(slot) => self.load_value(self.static_slot(slot), AliasClass::Fixed),
            _ => self.bits(plain_bits(constant).expect("the other constants are no objects")),
        }
    }

    pub fn tagged(&self, object: V<'c>, tag: Tag) -> V<'c> {
        self.add(self.pointer_bits(object), self.bits(tag.bits()))
    }

    pub fn address(&self, value: V<'c>) -> V<'c> {
        self.cast(Opcode::IntToPtr, self.and(value, self.bits(ADDRESS_MASK)), self.types.pointer)
    }

    pub fn box_number(&self, number: V<'c>) -> V<'c> {
        self.bit_cast(number, self.types.i64)
    }

    /// Any value that is not a number gives a NaN.
    pub fn unbox_number(&self, value: V<'c>) -> V<'c> {
        self.bit_cast(value, self.types.f64)
    }

    /// A boxed value that has the type, held as the type says.
    pub fn unbox(&self, value: V<'c>, ty: Type) -> V<'c> {
        match ty {
            Type::Number => self.unbox_number(value),
            Type::Bool => self.eq(value, self.bits(TRUE)),
            Type::Integer => {
                self.load_value(self.offset(self.address(value), offset_of!(Integer, value)), AliasClass::Box)
            }
            Type::Vector => self.load(
                self.types.vector,
                self.offset(self.address(value), offset_of!(Vector, components)),
                AliasClass::Box,
            ),
            _ => value,
        }
    }

    pub fn raise(&self, base: V<'c>, exponent: Exponent) -> V<'c> {
        match exponent {
            Exponent::Half => self.apply("llvm.sqrt", &[base]),
            Exponent::Two => self.fmul(base, base),
            Exponent::Three => self.fmul(self.fmul(base, base), base),
        }
    }

    pub fn box_bool(&self, condition: V<'c>) -> V<'c> {
        self.select(condition, self.bits(TRUE), self.bits(FALSE))
    }

    pub fn is_nil(&self, value: V<'c>) -> V<'c> {
        self.eq(value, self.nil())
    }

    pub fn is_truthy(&self, value: V<'c>) -> V<'c> {
        self.below(value, self.bits(FALSE))
    }

    pub fn is_number(&self, value: V<'c>) -> V<'c> {
        self.below(value, self.bits(NUMBER_LIMIT))
    }

    pub fn is_object(&self, value: V<'c>) -> V<'c> {
        self.below(self.sub(value, self.bits(NUMBER_LIMIT)), self.bits(Tag::Constant.bits() - NUMBER_LIMIT))
    }

    pub fn has_tag(&self, value: V<'c>, tag: Tag) -> V<'c> {
        self.eq(self.resize(self.shr(value, self.i64(TAG_SHIFT)), self.types.i32), self.i32(tag as u32))
    }

    /// Whether a value is of the `wanted` kinds, given that it is of the `known` ones.
    pub fn has_kinds(&self, value: V<'c>, wanted: ValueKinds, known: ValueKinds) -> V<'c> {
        let (included, excluded) = (known & wanted, known - wanted);
        let is_any_of = |kinds: ValueKinds| {
            kinds.iter().map(|kind| self.has_kind(value, kind)).reduce(|a, b| self.or(a, b)).unwrap_or(self.bool(false))
        };
        if included.bits().count_ones() <= excluded.bits().count_ones() {
            is_any_of(included)
        } else {
            self.not(is_any_of(excluded))
        }
    }

    pub fn has_kind(&self, value: V<'c>, kind: ValueKinds) -> V<'c> {
        let tag = match kind {
            ValueKinds::NIL => return self.is_nil(value),
            ValueKinds::BOOLEAN => {
                return self.compare(IntPredicate::ULE, self.sub(value, self.bits(TRUE)), self.bits(FALSE - TRUE));
            }
            ValueKinds::NUMBER => return self.is_number(value),
            ValueKinds::STRING => Tag::String,
            ValueKinds::TABLE => Tag::Table,
            ValueKinds::FUNCTION => Tag::Function,
            ValueKinds::VECTOR => Tag::Vector,
            ValueKinds::BUFFER => Tag::Buffer,
            _ => Tag::Other,
        };
        self.has_tag(value, tag)
    }

    pub fn flags(&self, object: V<'c>) -> V<'c> {
        self.load(self.types.i8, self.offset(object, offset_of!(Header, flags)), AliasClass::Flags)
    }

    pub fn clear_flags(&self, object: V<'c>, flags: V<'c>) {
        self.store(
            self.offset(object, offset_of!(Header, flags)),
            self.and(self.flags(object), self.xor(flags, self.i8(u8::MAX))),
            AliasClass::Flags,
        );
    }

    pub fn capture(&self, closure: V<'c>, index: usize) -> V<'c> {
        self.offset(self.address(closure), size_of::<Closure>() + 8 * index)
    }

    pub fn cell_contents(&self, cell: V<'c>) -> V<'c> {
        self.offset(self.address(cell), offset_of!(Cell, value))
    }

    pub fn set_cell(&self, cell: V<'c>, value: V<'c>, may_be_object: bool) {
        self.store(self.cell_contents(cell), value, AliasClass::Cell);
        if may_be_object {
            let (remember, done) = (self.label(), self.label());
            self.require(
                self.eq(self.and(self.flags(self.address(cell)), self.i8(flag::BARRIER)), self.i8(0)),
                remember,
            );
            self.jump(done);
            self.enter(remember);
            self.runtime(Entry::Remember, &[cell]);
            self.jump(done);
            self.enter(done);
        }
    }

    /// Calls an entry point through a shim that saves the registers, so that the code around the call need not.
    pub fn rare_runtime(&self, entry: Entry, arguments: &[V<'c>]) -> V<'c> {
        if !self.symbols.machine.can_preserve_registers {
            return self.runtime(entry, arguments);
        }
        let shim = self.symbols.shim(entry);
        if shim.count_basic_blocks() == 0 {
            let inside = Builder::new(self.symbols, shim);
            inside.ret(inside.runtime(entry, &shim.get_params()));
        }
        let call = self.call_site(shim.get_type(), address_of(shim), arguments);
        call.set_call_convention(shim.get_call_conventions());
        call.try_as_basic_value().unwrap_basic()
    }

    pub fn runtime(&self, entry: Entry, arguments: &[V<'c>]) -> V<'c> {
        self.call(self.symbols.entry_point(entry), arguments)
    }
}
