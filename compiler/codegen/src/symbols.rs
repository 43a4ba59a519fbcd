//! One LLVM module, and the names, types and metadata that its functions share.

use std::cell::RefCell;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType};
use inkwell::values::{BasicValue, FunctionValue, GlobalValue, InstructionValue, MetadataValue};
use inkwell::{AddressSpace, GlobalVisibility};
use luauc_abi::entry::{self, Effect, Entry};
use luauc_abi::frame::REGISTER_ARGUMENTS;
use luauc_ir::code::FunctionId;
use luauc_ir::{Program, ValueKinds};
use rustc_hash::FxHashMap;

use crate::builder::V;
use crate::data::Data;
use crate::debug::{DebugInfo, SourceFiles};
use crate::machine::{Effort, Machine};
use crate::memory::AliasClass;
use crate::stack::FrameSizes;

pub const CONSTANTS: &str = "luau.constants";
pub const CLOSURES: &str = "luau.closures";
pub const STATICS: &str = "luau.statics";
pub const PROBES: &str = "luau.probes";
pub const SHAPES: &str = "luau.shapes";

/// LLVM's number for the calling convention.
const PRESERVE_MOST: u32 = 14;
/// LLVM's encoding of `memory(read)`: the read bit for each of its sorts of location.
const READS_MEMORY: u64 = 0b01_01_01_01_01_01;
/// `memory(inaccessiblemem: readwrite)`: both bits for the second sort.
const USES_OWN_MEMORY: u64 = 0b11_00;

#[derive(Clone, Copy)]
pub struct Types<'c> {
    pub i1: BasicTypeEnum<'c>,
    pub i8: BasicTypeEnum<'c>,
    pub i16: BasicTypeEnum<'c>,
    pub i32: BasicTypeEnum<'c>,
    pub i64: BasicTypeEnum<'c>,
    pub f32: BasicTypeEnum<'c>,
    pub f64: BasicTypeEnum<'c>,
    pub vector: BasicTypeEnum<'c>,
    pub lanes: BasicTypeEnum<'c>,
    pub pointer: BasicTypeEnum<'c>,
    pub uniform: FunctionType<'c>,
}

pub struct Symbols<'c> {
    pub context: &'c Context,
    /// It refers to the module until it is dropped.
    pub debug: Option<DebugInfo<'c>>,
    pub module: Module<'c>,
    pub machine: &'c Machine,
    pub program: &'c Program,
    pub frame_sizes: &'c FrameSizes,
    pub data: Data<'c>,
    pub types: Types<'c>,
    alias_classes: RefCell<FxHashMap<AliasClass, MetadataValue<'c>>>,
    likely: MetadataValue<'c>,
    alias_class_kind: u32,
    weights_kind: u32,
}

pub fn function_type<'c>(
    result: BasicTypeEnum<'c>,
    parameters: impl IntoIterator<Item = BasicTypeEnum<'c>>,
) -> FunctionType<'c> {
    result.fn_type(&parameters.into_iter().map(BasicMetadataTypeEnum::from).collect::<Vec<_>>(), false)
}

impl<'c> Symbols<'c> {
    pub fn new(
        context: &'c Context,
        machine: &'c Machine,
        program: &'c Program,
        sources: Option<&'c SourceFiles>,
        frame_sizes: &'c FrameSizes,
    ) -> Self {
        let module = context.create_module("luau");
        machine.prepare(&module);
        let (i32, i64, pointer) =
            (context.i32_type().into(), context.i64_type().into(), context.ptr_type(AddressSpace::default()).into());
        let types = Types {
            i1: context.bool_type().into(),
            i8: context.i8_type().into(),
            i16: context.i16_type().into(),
            i32,
            i64,
            f32: context.f32_type().into(),
            f64: context.f64_type().into(),
            vector: context.f32_type().vec_type(4).into(),
            lanes: context.f64_type().vec_type(luauc_ir::ssa::LANES as u32).into(),
            pointer,
            uniform: function_type(i64, [pointer, i64, i32].into_iter().chain([i64; REGISTER_ARGUMENTS])),
        };
        let weight = |weight| context.i32_type().const_int(weight, false).into();
        Symbols {
            context,
            debug: sources.map(|sources| DebugInfo::new(context, &module, program, sources)),
            module,
            machine,
            program,
            frame_sizes,
            data: Data::new(program),
            types,
            alias_classes: Default::default(),
            likely: context.metadata_node(&[context.metadata_string("branch_weights").into(), weight(2000), weight(1)]),
            alias_class_kind: context.get_kind_id("tbaa"),
            weights_kind: context.get_kind_id("prof"),
        }
    }

    /// The address of data that some unit or the runtime defines.
    pub fn variable(&self, name: &str) -> V<'c> {
        let declare = || {
            let global = self.module.add_global(self.types.i8.array_type(0), None, name);
            global.set_visibility(GlobalVisibility::Hidden);
            global.set_alignment(8);
            global
        };
        self.module.get_global(name).unwrap_or_else(declare).as_basic_value_enum()
    }

    /// Defines data, which is private to the unit if it has no name. It must not have been declared.
    pub fn define(&self, name: &str, contents: V<'c>, is_constant: bool) -> GlobalValue<'c> {
        let global = self.module.add_global(contents.get_type(), None, name);
        global.set_initializer(&contents);
        global.set_constant(is_constant);
        global.set_alignment(8);
        if name.is_empty() {
            global.set_linkage(Linkage::Private)
        } else {
            global.set_visibility(GlobalVisibility::Hidden)
        }
        global
    }

    pub fn add_attribute(&self, function: FunctionValue<'c>, name: &str, value: u64) {
        let attribute = self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value);
        function.add_attribute(AttributeLoc::Function, attribute);
    }

    pub fn function(&self, name: &str, ty: FunctionType<'c>) -> FunctionValue<'c> {
        self.function_with(name, ty, |_| {})
    }

    fn function_with(
        &self,
        name: &str,
        ty: FunctionType<'c>,
        describe: impl FnOnce(FunctionValue<'c>),
    ) -> FunctionValue<'c> {
        self.module.get_function(name).unwrap_or_else(|| {
            let function = self.module.add_function(name, ty, None);
            self.add_attribute(function, "nounwind", 0);
            if self.machine.is_x86_level {
                function
                    .add_attribute(AttributeLoc::Function, self.context.create_string_attribute("tune-cpu", "generic"));
            }
            describe(function);
            function
        })
    }

    pub fn entry_point(&self, entry: Entry) -> FunctionValue<'c> {
        let signature = entry.signature();
        if let Some(declared) = self.module.get_function(signature.symbol) {
            return declared;
        }
        let parameters = signature.parameters.iter().filter_map(|&ty| self.machine_type(ty));
        let ty = match self.machine_type(signature.result) {
            Some(result) => function_type(result, parameters),
            None => self.context.void_type().fn_type(&parameters.map(Into::into).collect::<Vec<_>>(), false),
        };
        self.function_with(signature.symbol, ty, |function| {
            function.as_global_value().set_visibility(GlobalVisibility::Hidden);
            self.describe_effect(function, signature.effect);
        })
    }

    /// A private function with the entry point's type, which leaves the general registers as they were.
    pub fn shim(&self, entry: Entry) -> FunctionValue<'c> {
        self.function_with(
            &format!("{}.shim", entry.signature().symbol),
            self.entry_point(entry).get_type(),
            |function| {
                function.set_linkage(Linkage::Internal);
                function.set_call_conventions(PRESERVE_MOST);
                self.add_attribute(function, "noinline", 0);
                self.describe_effect(function, entry.signature().effect);
            },
        )
    }

    fn describe_effect(&self, function: FunctionValue<'c>, effect: Effect) {
        let attributes: &[_] = match effect {
            Effect::Computes => &[("memory", USES_OWN_MEMORY), ("willreturn", 0)],
            Effect::Reads => &[("memory", READS_MEMORY), ("willreturn", 0)],
            Effect::Caches => &[("memory", READS_MEMORY | USES_OWN_MEMORY), ("willreturn", 0)],
            Effect::Any => &[],
        };
        attributes.iter().for_each(|&(name, value)| self.add_attribute(function, name, value));
    }

    pub fn machine_type(&self, ty: entry::Type) -> Option<BasicTypeEnum<'c>> {
        match ty {
            entry::Type::Void => None,
            entry::Type::Value | entry::Type::I64 => Some(self.types.i64),
            entry::Type::U32 => Some(self.types.i32),
            entry::Type::F64 => Some(self.types.f64),
            entry::Type::Pointer | entry::Type::Frame => Some(self.types.pointer),
        }
    }

    fn luau_function(&self, function: FunctionId, suffix: &str, ty: FunctionType<'c>) -> FunctionValue<'c> {
        self.luau_symbol(&format!("luau.{}.{}{suffix}", function.0, self.program.name(function)), ty)
    }

    /// A function that holds Luau code.
    pub fn luau_symbol(&self, name: &str, ty: FunctionType<'c>) -> FunctionValue<'c> {
        self.function_with(name, ty, |function| {
            function.as_global_value().set_visibility(GlobalVisibility::Hidden);
            // Inlining is the work of luauc's own optimiser, and Luau has no tail calls.
            self.add_attribute(function, "noinline", 0);
            function.add_attribute(
                AttributeLoc::Function,
                self.context.create_string_attribute("disable-tail-calls", "true"),
            );
        })
    }

    /// What the function's closures call.
    pub fn uniform_entry(&self, function: FunctionId) -> FunctionValue<'c> {
        match self.program.fast_body(function) {
            Some(_) => self.luau_function(function, "", self.types.uniform),
            None => self.generic_body(function),
        }
    }

    pub fn generic_body(&self, function: FunctionId) -> FunctionValue<'c> {
        self.luau_function(function, ".generic", self.types.uniform)
    }

    /// Takes the parent frame, the closure unless that is shared, and the parameters. It does not store a count of
    /// results that is always the same. An expected number comes back in a floating-point register, boxed all the same.
    pub fn direct_entry(&self, function: FunctionId) -> FunctionValue<'c> {
        let parameters = self.program.function(function).parameters.iter().map(|&kinds| match kinds {
            ValueKinds::NUMBER => self.types.f64,
            ValueKinds::VECTOR => self.types.vector,
            _ => self.types.i64,
        });
        let gives_number = self.program.function(function).expected_result == ValueKinds::NUMBER;
        let result = if gives_number { self.types.f64 } else { self.types.i64 };
        let ty = function_type(result, [self.types.pointer, self.types.i64].into_iter().chain(parameters));
        self.luau_function(function, ".direct", ty)
    }

    pub fn mark_likely(&self, branch: InstructionValue<'c>) {
        branch.set_metadata(self.likely, self.weights_kind).expect("the weights are a node");
    }

    /// Says how often each side of a branch is taken.
    pub fn mark_weights(&self, branch: InstructionValue<'c>, counts: [u64; 2]) {
        let shift = counts[0].max(counts[1]).checked_ilog2().unwrap_or(0).saturating_sub(20);
        let [then, otherwise] =
            counts.map(|count| self.context.i32_type().const_int((count >> shift) + 1, false).into());
        let weights =
            self.context.metadata_node(&[self.context.metadata_string("branch_weights").into(), then, otherwise]);
        branch.set_metadata(weights, self.weights_kind).expect("the weights are a node");
    }

    /// Says that the pointer which an instruction makes is to an object of this size.
    pub fn mark_readable(&self, cast: InstructionValue<'c>, size: usize) {
        let size = self.context.metadata_node(&[self.context.i64_type().const_int(size as u64, false).into()]);
        cast.set_metadata(size, self.context.get_kind_id("dereferenceable")).expect("the size is a node");
    }

    pub fn mark_alias_class(&self, access: InstructionValue<'c>, alias_class: AliasClass) {
        if self.machine.effort == Effort::None || matches!(alias_class, AliasClass::New | AliasClass::Nodes) {
            return;
        }
        let context = self.context;
        let tag = *self.alias_classes.borrow_mut().entry(alias_class).or_insert_with(|| {
            let zero = context.i64_type().const_zero().into();
            let root = context.metadata_node(&[context.metadata_string("luau").into()]);
            let ty = context.metadata_node(&[
                context.metadata_string(&format!("{alias_class:?}")).into(),
                root.into(),
                zero,
            ]);
            context.metadata_node(&[ty.into(), ty.into(), zero])
        });
        access.set_metadata(tag, self.alias_class_kind).expect("the tag is a node");
    }
}
