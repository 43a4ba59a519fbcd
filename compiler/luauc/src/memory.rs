//! Refuses at once a function that LLVM cannot compile in the memory that there is.

use luauc_ir::Program;
use rustix::process::{Resource, getrlimit};

use crate::diagnostic::{Diagnostic, Result};
use crate::failure::NEED_LESS;

/// LLVM holds a whole function at a time. This is a low estimate: usual instructions take over 4 KB.
const BYTES_PER_INSTRUCTION: u64 = 3000;

pub fn check(program: &Program) -> Result<()> {
    let need = |&function: &_| program.function(function).code.len() as u64 * BYTES_PER_INSTRUCTION;
    let limit = [getrlimit(Resource::As).current, installed()].into_iter().flatten().min().unwrap_or(u64::MAX);
    match program.function_ids().find(|function| need(function) > limit) {
        None => Ok(()),
        Some(function) => {
            Err(Diagnostic::error(format!("not enough memory to compile {}", program.describe(function)))
                .note(format!("it needs about {} MB, and there are {}", need(&function) >> 20, limit >> 20))
                .help(NEED_LESS))
        }
    }
}

/// The bytes of memory and swap.
fn installed() -> Option<u64> {
    let figures = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes = |name| figures.split_whitespace().skip_while(|&word| word != name).nth(1)?.parse::<u64>().ok();
    Some((kilobytes("MemTotal:")? + kilobytes("SwapTotal:")?) << 10)
}
