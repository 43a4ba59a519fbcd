//! LLVM's target machines and its optimiser.

use std::ffi::CStr;
use std::sync::Once;

use inkwell::OptimizationLevel;
use inkwell::llvm_sys::support::LLVMParseCommandLineOptions;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{self, CodeModel, FileType, InitializationConfig, RelocMode, TargetMachine, TargetTriple};

use crate::{Error, Output, Target};

/// How hard LLVM works on a unit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    None,
    /// Little is left to find in code that is full of calls, and the stock passes would nearly double its build time.
    Light,
    Full,
}

impl Effort {
    fn passes(self) -> Option<&'static str> {
        match self {
            Effort::None => None,
            Effort::Light => Some("function(early-cse<memssa>,simplifycfg,loop-mssa(licm))"),
            Effort::Full => Some("default<O2>"),
        }
    }
}

#[allow(unsafe_code)]
fn set_options() {
    let arguments = [
        c"luauc",
        // LLVM 22's peephole optimiser can recurse without end on a phi that a loop moves between integer and
        // floating-point registers (llvm/llvm-project#216271). With this limit it leaves phis alone.
        c"-rewrite-phi-limit=1",
        // Exits and bounds checks keep a loop's own counter alive, so strength reduction only adds more counters.
        c"-disable-lsr",
    ]
    .map(CStr::as_ptr);
    // SAFETY: the arguments are C strings, and no other thread uses LLVM before it has started.
    unsafe { LLVMParseCommandLineOptions(arguments.len() as i32, arguments.as_ptr(), c"".as_ptr()) }
}

pub struct Machine {
    machine: TargetMachine,
    pub effort: Effort,
    pub is_x86: bool,
    /// Its processor is a level such as `x86-64-v2`, which LLVM would tune for the old Intel model that began it.
    pub is_x86_level: bool,
    /// It has the calling convention `preserve_most`.
    pub can_preserve_registers: bool,
}

impl Machine {
    pub fn new(target: &Target, effort: Effort) -> Result<Machine, Error> {
        static START: Once = Once::new();
        START.call_once(|| {
            let config = InitializationConfig::default();
            targets::Target::initialize_x86(&config);
            targets::Target::initialize_aarch64(&config);
            targets::Target::initialize_arm(&config);
            set_options();
        });
        let fail = |reason: String| Error::Target { triple: target.triple.clone(), reason };
        let (cpu, features) = match target.cpu.as_str() {
            "native" => {
                (TargetMachine::get_host_cpu_name().to_string(), TargetMachine::get_host_cpu_features().to_string())
            }
            _ => (target.cpu.clone(), target.features.clone()),
        };
        // On 32-bit ARM, NEON flushes subnormal numbers to zero, and the scalar instructions do not.
        let is_arm32 = target.triple.starts_with("arm") && !target.triple.starts_with("arm64")
            || target.triple.starts_with("thumb");
        let features = if is_arm32 { format!("{features},-neon") } else { features };
        let triple = TargetTriple::create(&target.triple);
        let level = if effort > Effort::None { OptimizationLevel::Default } else { OptimizationLevel::None };
        let machine = targets::Target::from_triple(&triple)
            .map_err(|reason| fail(reason.to_string()))?
            .create_target_machine(&triple, &cpu, &features, level, RelocMode::PIC, CodeModel::Small)
            .ok_or_else(|| fail(format!("it has no machine for the CPU {cpu}")))?;
        let is_x86 = target.triple.starts_with("x86_64");
        Ok(Machine {
            machine,
            effort,
            is_x86,
            is_x86_level: cpu.starts_with("x86-64"),
            can_preserve_registers: is_x86 || target.triple.starts_with("aarch64"),
        })
    }

    pub fn prepare(&self, module: &Module) {
        module.set_triple(&self.machine.get_triple());
        module.set_data_layout(&self.machine.get_target_data().get_data_layout());
    }

    pub fn pointer_size(&self) -> usize {
        self.machine.get_target_data().get_pointer_byte_size(None) as usize
    }

    pub fn compile(&self, module: &Module, output: Output) -> Result<Vec<u8>, Error> {
        let fail = |reason: inkwell::support::LLVMString| Error::Llvm(reason.to_string());
        if luauc_ir::verifies() {
            module.verify().map_err(fail)?;
        }
        if let Some(passes) = self.effort.passes() {
            let options = PassBuilderOptions::create();
            // Loops are full of exits, so copies of them cost much and gain little.
            options.set_loop_unrolling(false);
            module.run_passes(passes, &self.machine, options).map_err(fail)?;
        }
        let file_type = match output {
            Output::Llvm => return Ok(module.print_to_string().to_bytes().into()),
            Output::Assembly => FileType::Assembly,
            Output::Object => FileType::Object,
        };
        let buffer = self.machine.write_to_memory_buffer(module, file_type).map_err(fail)?;
        let bytes = buffer.as_slice();
        Ok(if output == Output::Assembly { bytes.strip_suffix(&[0]).unwrap_or(bytes) } else { bytes }.into())
    }
}
