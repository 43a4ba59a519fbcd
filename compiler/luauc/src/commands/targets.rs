//! `luauc targets`.

use crate::diagnostic::{Diagnostic, Result};
use crate::link::Linker;
use crate::output;
use crate::runtime::Runtime;
use crate::toolchain::{CLibrary, Target, Toolchain};

pub fn list(toolchain: &Toolchain, targets: impl IntoIterator<Item = Target>) -> Result<()> {
    let statuses = targets.into_iter().map(|target| status(toolchain, &target));
    output::print(statuses.collect::<Result<String>>()?.as_bytes())
}

/// The short name stands beside the target that it now means.
fn status(toolchain: &Toolchain, target: &Target) -> Result<String> {
    let linker = Linker::find(target, false).and_then(|linker| linker.check_c_library());
    let mut missing: Vec<Diagnostic> = [linker.err(), Runtime::find(target).err()].into_iter().flatten().collect();
    let emulator = target.find_emulator().err();
    let is_default = toolchain.target(Some(target.short_name()), false)?.triple == target.triple;
    let state = match (missing.is_empty(), &emulator) {
        (false, _) => "not ready",
        (true, Some(_)) => "ready to build, but not to run here",
        (true, None) if target.is_host() && is_default => "ready (this machine)",
        (true, None) => "ready",
    };
    missing.extend(emulator);
    let name = if is_default { target.short_name() } else { "" };
    let mut text = format!("{:<32}{name:<9}{state}\n", target.triple);
    if is_default && target.c_library() == CLibrary::Glibc {
        text += &if target.has_own_tools()? {
            format!("    {name} uses glibc, because toolchain.toml says how to link it\n")
        } else {
            format!("    {name} falls back to glibc and a C compiler, because its musl target is not ready\n")
        };
    }
    for problem in missing {
        text += &format!("    {}\n", problem.title());
        text.extend(problem.suggestion().map(|suggestion| format!("        {suggestion}\n")));
    }
    Ok(text)
}
