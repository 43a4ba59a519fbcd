//! Stack checks, and starting a function again on a new segment of stack when one fails.
//!
//! The runtime keeps room under the limit for frames of up to [`MAX_PLAIN_FRAME`] bytes. A body with a larger one is
//! entered through a small function that checks first. Only LLVM knows the size in the end, so each body tells it what
//! was assumed, and a unit in which that was too little is compiled again.

use std::collections::BTreeMap;
use std::mem::offset_of;

use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::types::{BasicTypeEnum, FunctionType};
use inkwell::values::FunctionValue;
use luauc_abi::entry::Entry;
use luauc_abi::frame::MAX_PLAIN_FRAME;
use luauc_abi::state::RuntimeState;
use luauc_ir::code::FunctionId;

use crate::builder::{Builder, V, address_of};
use crate::convention::PARENT;
use crate::memory::AliasClass;
use crate::symbols::Symbols;

/// The bytes that LLVM gave to frames that were assumed to be smaller, by the symbols of their bodies.
pub type FrameSizes = BTreeMap<String, usize>;

const BODY_SUFFIX: &str = ".body";
/// For the return address and the arguments on the stack, which LLVM leaves out of a frame's size.
const CALL_BYTES: usize = 256;
/// The room for each argument that is set aside.
const ARGUMENT_BYTES: usize = 16;

/// How to start a function again.
#[derive(Clone, Copy)]
pub struct Restart<'c> {
    entry: FunctionValue<'c>,
    /// The size of its frame, if that is not a plain one.
    large_frame: Option<usize>,
}

/// Starts the body of `entry`, whose frame is expected to take no more than `estimate` bytes.
pub fn begin_body<'s, 'c>(
    symbols: &'s Symbols<'c>,
    entry: FunctionValue<'c>,
    id: FunctionId,
    estimate: usize,
) -> (Builder<'s, 'c>, Restart<'c>) {
    let name = entry.get_name().to_string_lossy();
    let body_name = format!("{name}{BODY_SUFFIX}");
    let measured = [&*name, &body_name].into_iter().filter_map(|name| symbols.frame_sizes.get(name)).max();
    let size = measured.map_or(estimate, |size| size + size / 8) + CALL_BYTES;
    let restart = Restart { entry, large_frame: (size > MAX_PLAIN_FRAME).then_some(size) };
    let body = match restart.large_frame {
        None => entry,
        Some(_) => {
            let body = symbols.luau_symbol(&body_name, entry.get_type());
            body.set_linkage(Linkage::Internal);
            body.as_global_value().set_visibility(inkwell::GlobalVisibility::Default);
            let b = Builder::new(symbols, entry);
            b.check_stack_for(b.alloca(b.i32(1)), b.bits(size as u64), restart, b.bits(size as u64));
            b.ret(b.call(body, &entry.get_params()));
            body
        }
    };
    let assumed = (size.max(MAX_PLAIN_FRAME) - CALL_BYTES).to_string();
    body.add_attribute(AttributeLoc::Function, symbols.context.create_string_attribute("warn-stack-size", &assumed));
    (Builder::for_body(symbols, body, id), restart)
}

/// The symbol and the size in LLVM's warning that a frame is larger than was assumed.
pub fn parse_warning(text: &str) -> Option<(String, usize)> {
    let (size, rest) = text.split_once("stack frame size (")?.1.split_once(')')?;
    Some((rest.split_once("in function '")?.1.rsplit_once('\'')?.0.into(), size.parse().ok()?))
}

impl<'c> Builder<'_, 'c> {
    /// Goes on if the stack has room for the frame and for `extra` more values. Otherwise the whole call happens again
    /// on a new segment, so the function must have done nothing yet that a program could observe.
    pub fn check_stack(&self, frame: V<'c>, extra: Option<V<'c>>, restart: Restart<'c>) {
        let list = extra.map_or(self.bits(0), |count| self.shl(count, self.i64(3)));
        let room = self.add(list, self.bits(restart.large_frame.unwrap_or(0) as u64));
        self.check_stack_for(frame, list, restart, room);
    }

    fn check_stack_for(&self, place: V<'c>, bytes_below: V<'c>, restart: Restart<'c>, room: V<'c>) {
        let limit =
            self.load(self.types.pointer, self.state(offset_of!(RuntimeState, stack_limit)), AliasClass::Runtime);
        let is_full = self.label();
        self.require(self.below(self.add(self.pointer_bits(limit), bytes_below), self.pointer_bits(place)), is_full);
        let next = self.here();
        self.enter(is_full);
        self.store(self.state(offset_of!(RuntimeState, restart)), address_of(restart.entry), AliasClass::Runtime);
        if room != self.bits(0) {
            self.store(self.state(offset_of!(RuntimeState, restart_room)), room, AliasClass::Runtime);
        }
        self.ret(self.call(restarter(self.symbols, restart.entry.get_type()), &self.function.get_params()));
        self.enter(next);
    }
}

/// A function of this type that calls the one in `RuntimeState::restart` on a new segment.
fn restarter<'c>(symbols: &Symbols<'c>, ty: FunctionType<'c>) -> FunctionValue<'c> {
    let result = ty.get_return_type().expect("every entry gives a value");
    let parameters = ty.get_param_types().into_iter().map(BasicTypeEnum::try_from);
    let parameters: Vec<_> = parameters.map(|ty| ty.expect("a parameter is a plain value")).collect();
    let letter = |ty: &BasicTypeEnum| match ty {
        BasicTypeEnum::FloatType(_) => 'f',
        BasicTypeEnum::VectorType(_) => 'v',
        BasicTypeEnum::IntType(_) if *ty == symbols.types.i32 => 'w',
        BasicTypeEnum::IntType(_) => 'i',
        _ => 'p',
    };
    let name = format!("luau.restart.{}", [result].iter().chain(&parameters).map(letter).collect::<String>());
    let outer = symbols.function(&name, ty);
    if outer.count_basic_blocks() > 0 {
        return outer;
    }
    let takes_area = symbols.context.void_type().fn_type(&[symbols.types.pointer.into()], false);
    let inner = symbols.function(&format!("{name}.call"), takes_area);
    for function in [outer, inner] {
        function.set_linkage(Linkage::Internal);
        ["noinline", "cold"].into_iter().for_each(|attribute| symbols.add_attribute(function, attribute, 0));
    }

    let b = Builder::new(symbols, inner);
    let area = b.parameter(0);
    let arguments = parameters.iter().enumerate();
    let arguments: Vec<V> =
        arguments.map(|(index, &ty)| b.load(ty, b.offset(area, ARGUMENT_BYTES * index), AliasClass::Frame)).collect();
    let entry = b.load(b.types.pointer, b.state(offset_of!(RuntimeState, restart)), AliasClass::Runtime);
    b.store(area, b.call_pointer(ty, entry, &arguments), AliasClass::Frame);
    b.ret_nothing();

    let b = Builder::new(symbols, outer);
    let area = b.alloca(b.i32((parameters.len() * ARGUMENT_BYTES / 8) as u32));
    for (index, argument) in outer.get_param_iter().enumerate() {
        b.store(b.offset(area, ARGUMENT_BYTES * index), argument, AliasClass::Frame);
    }
    b.runtime(Entry::GrowStack, &[b.parameter(PARENT), address_of(inner), area]);
    b.ret(b.load(result, area, AliasClass::Frame));
    outer
}
