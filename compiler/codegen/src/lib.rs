//! From a compiled [`Program`] to object files. This is the only crate that uses LLVM.

mod builder;
mod convention;
pub mod crash;
mod data;
mod debug;
mod description;
mod diagnostics;
mod fast;
mod generic;
mod machine;
mod memory;
mod probes;
mod records;
mod stack;
mod symbols;
mod units;
mod values;

pub use debug::SourceFiles;
use inkwell::context::Context;
use luauc_ir::Program;
pub use units::{Unit, partition};

use crate::machine::Machine;
use crate::stack::FrameSizes;
use crate::symbols::Symbols;
use crate::units::Part;

pub const LLVM_VERSION: u32 = 22;

#[derive(Clone, Debug)]
pub struct Target {
    pub triple: String,
    /// LLVM's name for it, or `native`.
    pub cpu: String,
    pub features: String,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub target: Target,
    /// What `require` knows of the bundled files.
    pub manifest: Vec<u8>,
    /// The symbols that install optional parts of the runtime.
    pub extensions: Vec<String>,
    /// Given if the objects are to have debug information.
    pub sources: Option<SourceFiles>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Object,
    Assembly,
    Llvm,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("LLVM cannot compile for {triple}: {reason}")]
    Target { triple: String, reason: String },
    #[error("LLVM failed, which is a bug in luauc: {0}")]
    Llvm(String),
}

/// Compiles one unit of a program. Units can be compiled on different threads.
pub fn emit(program: &Program, unit: &Unit, settings: &Settings, output: Output) -> Result<Vec<u8>, Error> {
    let machine = Machine::new(&settings.target, unit.effort)?;
    let mut frame_sizes = FrameSizes::new();
    loop {
        let context = Context::create();
        let symbols = Symbols::new(&context, &machine, program, settings.sources.as_ref(), &frame_sizes);
        define(&symbols, unit, settings);
        let (bytes, messages) = diagnostics::collect(&context, || machine.compile(&symbols.module, output));
        drop(symbols);
        if let Some(error) = messages.errors.into_iter().next() {
            return Err(Error::Llvm(error));
        }
        let larger: FrameSizes = messages.warnings.iter().filter_map(|text| stack::parse_warning(text)).collect();
        if larger.is_empty() {
            return bytes.inspect(|_| luauc_ir::set_current_function(None));
        }
        frame_sizes.extend(larger);
    }
}

fn define(symbols: &Symbols, unit: &Unit, settings: &Settings) {
    let program = symbols.program;
    for &part in &unit.parts {
        luauc_ir::set_current_function(part.function().map(|function| program.describe(function)));
        match part {
            Part::Description => description::define(symbols, settings),
            Part::Generic(function) => generic::define(symbols, function),
            Part::Fast(function) => fast::define(symbols, function),
        }
    }
    luauc_ir::set_current_function(Some(unit.describe(program)));
    symbols.debug.iter().for_each(debug::DebugInfo::finish);
}
