//! Chooses the processor to compile for, and makes sure that LLVM knows it.

use luauc_codegen::{Output, Settings, Unit};
use luauc_ir::{Module, OptLevel, Options};

use crate::diagnostic::{Diagnostic, Result};
use crate::source::Source;
use crate::toolchain::Target;

const NATIVE: &str = "native";

/// A processor from the command line brings its own features.
pub fn choose(mut target: Target, named: Option<&str>) -> Result<Target> {
    if let Some(cpu) = named {
        (target.cpu, target.features) = (cpu.into(), String::new());
    }
    if target.cpu == NATIVE && !target.is_host() {
        let title = format!("the CPU `native` is this machine's, which is not {}", target.short_name());
        return Err(Diagnostic::error(title).help("name the other machine's, such as --cpu cortex-a72"));
    }
    let usual = target.usual()?;
    if (&target.cpu, &target.features) != (&usual.cpu, &usual.features) {
        check(&target)?;
    }
    Ok(target)
}

/// What `native` means here. A cache may be shared between machines.
pub fn identity(target: &Target) -> Option<String> {
    let details = (target.cpu == NATIVE).then(|| std::fs::read_to_string("/proc/cpuinfo").ok())??;
    let is_stable = |line: &&str| ["model", "flags", "Features", "CPU part"].iter().any(|key| line.starts_with(key));
    Some(details.lines().take_while(|line| !line.is_empty()).filter(is_stable).collect())
}

pub fn for_codegen(target: &Target) -> luauc_codegen::Target {
    luauc_codegen::Target { triple: target.triple.clone(), cpu: target.cpu.clone(), features: target.features.clone() }
}

/// LLVM has no way to ask. Given a name that it does not know, it prints a warning and may then abort.
fn check(target: &Target) -> Result<()> {
    let trial =
        luauc_lld::in_child_process(|| compile_sample(for_codegen(target)).inspect_err(Diagnostic::print).is_ok());
    let trial = trial.map_err(|error| Diagnostic::io("start", "a process".as_ref(), error))?;
    if trial.status.success() && trial.stderr.is_empty() {
        return Ok(());
    }
    let complaint = String::from_utf8_lossy(&trial.stderr);
    let complaint = complaint.lines().next().unwrap_or_default().split(" (ignoring").next().unwrap_or_default();
    let llc = format!("llc-{} -mtriple={} -mcpu=help", luauc_codegen::LLVM_VERSION, target.triple);
    Err(Diagnostic::error(format!("cannot build for the CPU `{}` on {}", target.cpu, target.short_name()))
        .note(format!("LLVM says: {complaint}"))
        .help(format!("`{llc}` lists the processors and features")))
}

fn compile_sample(target: luauc_codegen::Target) -> Result<()> {
    let source = Source { path: "sample".into(), text: b"return ... * 2".into() };
    let module = Module { name: "sample".into(), chunk: source.parse()?, requires: Default::default() };
    let options = Options { level: OptLevel::O0, vector_size: 3, globals: Default::default() };
    let program = luauc_ir::compile(&[module], options, Default::default());
    let settings = Settings { target, manifest: Vec::new(), extensions: Vec::new(), sources: None };
    let object = luauc_codegen::emit(&program, &Unit::whole(&program), &settings, Output::Object);
    object.map(drop).map_err(|error| Diagnostic::error(error.to_string()))
}
