//! The data that describes a program to the runtime, and the `main` that hands it over.

use std::mem::offset_of;

use inkwell::types::BasicType;
use inkwell::values::BasicValue;
use luauc_abi::object::{Closure, Kind, MAX_SHORT_STRING};
use luauc_abi::profile::ProbedFunction;
use luauc_abi::program::{self as abi, FunctionInfo, List, MAIN_SYMBOL, NO_NAME};
use luauc_ir::Program;
use luauc_ir::constants::{ShapeId, StringId};

use crate::Settings;
use crate::builder::{Builder, V, address_of};
use crate::data::permanent;
use crate::symbols::{CLOSURES, CONSTANTS, PROBES, SHAPES, STATICS, Symbols};

/// The call depth of the official VM.
const CALL_DEPTH: u64 = 20_000;
const MAX_STACK: u64 = 256 << 20;

/// Constant bytes, with addresses at some places.
#[derive(Default)]
struct Record<'c> {
    bytes: Vec<u8>,
    addresses: Vec<(usize, V<'c>)>,
    /// Where the structure being filled starts.
    start: usize,
}

impl<'c> Record<'c> {
    fn of_bytes(bytes: Vec<u8>) -> Self {
        Record { bytes, ..Record::default() }
    }

    fn of_words(words: impl Iterator<Item = u32>) -> Self {
        Record::of_bytes(words.flat_map(u32::to_le_bytes).collect())
    }

    /// Adds a zeroed `T`, whose fields are set next.
    fn begin<T>(&mut self) {
        self.start = self.bytes.len();
        self.bytes.resize(self.start + size_of::<T>(), 0);
    }

    fn set<const SIZE: usize>(&mut self, offset: usize, bytes: [u8; SIZE]) {
        self.bytes[self.start + offset..][..SIZE].copy_from_slice(&bytes);
    }

    fn set_address(&mut self, offset: usize, address: V<'c>) {
        self.addresses.push((self.start + offset, address));
    }

    fn set_list(&mut self, offset: usize, (items, len): (V<'c>, usize)) {
        self.set_address(offset + offset_of!(List<u8>, items), items);
        self.set(offset + offset_of!(List<u8>, len), (len as u64).to_le_bytes());
    }

    /// Gives its address, and the number of `T`s that it holds.
    fn define<T>(mut self, symbols: &Symbols<'c>, name: &str) -> (V<'c>, usize) {
        let (mut parts, mut end): (Vec<V>, _) = (Vec::new(), 0);
        self.addresses.sort_by_key(|&(offset, _)| offset);
        for (offset, address) in self.addresses {
            parts.extend([symbols.context.const_string(&self.bytes[end..offset], false).into(), address]);
            end = offset + symbols.machine.pointer_size();
        }
        parts.push(symbols.context.const_string(&self.bytes[end..], false).into());
        let global = symbols.define(name, symbols.context.const_struct(&parts, true).into(), true);
        (global.as_basic_value_enum(), self.bytes.len() / size_of::<T>())
    }
}

/// Comes before the unit's functions, which would declare what this defines.
pub fn define(symbols: &Symbols, settings: &Settings) {
    let types = symbols.types;
    define_closures(symbols);
    let description = describe(symbols, settings);
    let (i32, pointer) = (types.i32.into(), types.pointer.into());
    let main = Builder::new(symbols, symbols.function("main", types.i32.fn_type(&[i32, pointer], false)));
    let start = symbols.function(MAIN_SYMBOL, types.i32.fn_type(&[i32, pointer, pointer], false));
    main.ret(main.call(start, &[main.parameter(0), main.parameter(1), description]));
}

fn define_closures(symbols: &Symbols) {
    let mut record = Record::default();
    for function in symbols.program.function_ids().filter(|&function| symbols.program.function(function).is_shared) {
        record.begin::<Closure>();
        record.set(0, permanent(Kind::Closure, 0, function.0).to_le_bytes());
        record.set_address(offset_of!(Closure, code), address_of(symbols.uniform_entry(function)));
    }
    record.define::<Closure>(symbols, CLOSURES);
}

fn describe<'c>(symbols: &Symbols<'c>, settings: &Settings) -> V<'c> {
    let (program, data) = (symbols.program, &symbols.data);
    let constants = &program.constants;
    let zeroed = |name, count: u32, size: u32| {
        (
            symbols
                .define(name, symbols.types.i8.array_type(count * size).const_zero().into(), false)
                .as_basic_value_enum(),
            count as usize,
        )
    };
    let short = (0..constants.strings.len() as u32)
        .map(StringId)
        .filter(|&string| constants.string(string).len() <= MAX_SHORT_STRING);
    let shapes = (0..).map(ShapeId).zip(&constants.shapes).skip(1).flat_map(|(id, shape)| {
        [data.shape(id), shape.room, shape.fields.len() as u32]
            .into_iter()
            .chain(shape.fields.iter().map(|field| field.0))
    });
    let modules = program.modules.iter().flat_map(|&(name, function)| [data.string(name), function.0]);
    let imports = constants.imports.iter().flat_map(|(slot, import)| {
        [slot.0, data.string(import.global), import.member.map_or(NO_NAME, |member| data.string(member))]
    });
    let globals = program.open_globals.iter().flat_map(|&(name, slot)| [data.string(name), slot.0]);
    let probed = program.probed.iter().flat_map(|function| {
        let probes = &function.probes;
        let sizes = [probes.count_words(), probes.values.len(), probes.calls.len()];
        [data.string(function.key)].into_iter().chain(sizes.map(|size| size as u32))
    });
    let probe_words = program.probed.last().map_or(0, |last| last.first_word + last.probes.word_count());
    let lists = [
        (offset_of!(abi::Program, probed), Record::of_words(probed).define::<ProbedFunction>(symbols, "")),
        (offset_of!(abi::Program, probe_words), zeroed(PROBES, probe_words as u32, 8)),
        (offset_of!(abi::Program, constants), Record::of_bytes(data.bytes()).define::<u8>(symbols, CONSTANTS)),
        (
            offset_of!(abi::Program, strings),
            Record::of_words(short.map(|string| data.string(string))).define::<u32>(symbols, ""),
        ),
        (
            offset_of!(abi::Program, fields),
            Record::of_words(constants.fields.iter().map(|&name| data.string(name))).define::<u32>(symbols, ""),
        ),
        (offset_of!(abi::Program, shapes), Record::of_words(shapes).define::<u32>(symbols, "")),
        (offset_of!(abi::Program, shape_entries), zeroed(SHAPES, data.shape_entry_count(), 4)),
        (offset_of!(abi::Program, functions), functions(symbols).define::<FunctionInfo>(symbols, "")),
        (offset_of!(abi::Program, modules), Record::of_words(modules).define::<abi::ModuleInfo>(symbols, "")),
        (offset_of!(abi::Program, statics), zeroed(STATICS, constants.static_count, 8)),
        (offset_of!(abi::Program, imports), Record::of_words(imports).define::<abi::Import>(symbols, "")),
        (offset_of!(abi::Program, globals), Record::of_words(globals).define::<abi::SharedGlobal>(symbols, "")),
        (offset_of!(abi::Program, manifest), Record::of_bytes(settings.manifest.clone()).define::<u8>(symbols, "")),
        (offset_of!(abi::Program, extensions), extensions(symbols, settings).define::<u64>(symbols, "")),
    ];
    let mut record = Record::default();
    record.begin::<abi::Program>();
    lists.into_iter().for_each(|(offset, list)| record.set_list(offset, list));
    record.set(offset_of!(abi::Program, stack_size), stack_size(program).to_le_bytes());
    record.set(offset_of!(abi::Program, field_count), u64::from(constants.field_count()).to_le_bytes());
    record.set(offset_of!(abi::Program, vector_size), u64::from(program.options.vector_size).to_le_bytes());
    record.set(offset_of!(abi::Program, has_environments), u64::from(program.traits.has_environments).to_le_bytes());
    record.define::<abi::Program>(symbols, "").0
}

fn functions<'c>(symbols: &Symbols<'c>) -> Record<'c> {
    let (program, mut record) = (symbols.program, Record::default());
    for id in program.function_ids() {
        let function = program.function(id);
        record.begin::<FunctionInfo>();
        record.set_address(offset_of!(FunctionInfo, entry), address_of(symbols.uniform_entry(id)));
        if program.has_generic_body(id) {
            record.set_address(offset_of!(FunctionInfo, generic_body), address_of(symbols.generic_body(id)));
        }
        record.set(
            offset_of!(FunctionInfo, name),
            function.name.map_or(NO_NAME, |name| symbols.data.string(name)).to_le_bytes(),
        );
        record.set(offset_of!(FunctionInfo, module), function.module.to_le_bytes());
        record.set(offset_of!(FunctionInfo, line), function.line.to_le_bytes());
        record.set(offset_of!(FunctionInfo, parameters), (function.parameters.len() as u16).to_le_bytes());
        record.set(offset_of!(FunctionInfo, is_vararg), u16::from(function.is_vararg).to_le_bytes());
    }
    record
}

fn extensions<'c>(symbols: &Symbols<'c>, settings: &Settings) -> Record<'c> {
    let mut record = Record::default();
    for name in &settings.extensions {
        record.begin::<u64>();
        record.set_address(0, address_of(symbols.function(name, symbols.context.void_type().fn_type(&[], false))));
    }
    record
}

/// One level may take a fast frame with its spills, a generic frame and those of `pcall`.
fn stack_size(program: &Program) -> u64 {
    let slots =
        |id| program.function(id).register_count + program.fast_body(id).map_or(0, |body| body.frame.home_count);
    let most = program.function_ids().filter(|&id| !program.function(id).is_main).map(slots).max().unwrap_or(0);
    (CALL_DEPTH * (1024 + 32 * u64::from(most))).min(MAX_STACK)
}
