//! `luauc targets`.

use crate::diagnostic::{Diagnostic, Result};
use crate::link::Linker;
use crate::output;
use crate::runtime::Runtime;
use crate::toolchain::{Target, Toolchain};

pub fn list(toolchain: &Toolchain) -> Result<()> {
    output::print(toolchain.targets.iter().map(status).collect::<String>().as_bytes())
}

pub fn status(target: &Target) -> String {
    let linker = Linker::find(target, false).and_then(|linker| linker.check_c_library());
    let mut missing: Vec<Diagnostic> = [linker.err(), Runtime::find(target).err()].into_iter().flatten().collect();
    let emulator = target.find_emulator().err();
    let state = match (missing.is_empty(), &emulator) {
        (false, _) => "not ready",
        (true, Some(_)) => "ready to build, but not to run here",
        (true, None) if target.is_host() => "ready (this machine)",
        (true, None) => "ready",
    };
    missing.extend(emulator);
    let mut text = format!("{:<31}{:<8}{state}\n", target.triple, target.short_name());
    for problem in missing {
        text += &format!("    {}\n", problem.title());
        text.extend(problem.suggestion().map(|suggestion| format!("        {suggestion}\n")));
    }
    text
}
