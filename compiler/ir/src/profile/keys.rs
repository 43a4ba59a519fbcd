//! The names of functions in a profile, such as `vector.luau:add:9c1f04d27be35a60`.
//!
//! The last part is a hash of what the function's probes depend on, and of the fields that it names. It leaves out lines,
//! other constants and other functions, so those can be edited. Functions that agree in all of it are numbered.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3;

use crate::Program;
use crate::code::{Function, Op, Source};
use crate::constants::Constant;

pub(super) fn of(program: &Program) -> Vec<String> {
    let mut taken: FxHashMap<String, u32> = FxHashMap::default();
    let key_of = |(id, function): (_, &Function)| {
        let module = String::from_utf8_lossy(program.constants.string(program.modules[function.module as usize].0));
        let file = module.rsplit(['/', '\\']).next().unwrap_or_default();
        // The entry has no file in its key, so that one profile serves copies of it that run other inputs.
        let file = if function.module == 0 { "" } else { file };
        let name = if function.name.is_some() || function.is_main { program.name(id) } else { "".into() };
        let key = format!("{file}:{name}:{:016x}", hash(program, function));
        let key = key.replace(|letter: char| !letter.is_ascii_graphic(), "_");
        let count = taken.entry(key.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { key } else { format!("{key}:{count}") }
    };
    program.function_ids().zip(&program.functions).map(key_of).collect()
}

fn hash(program: &Program, function: &Function) -> u64 {
    let mut hasher = Xxh3::new();
    hasher.update(&(function.parameters.len() as u32).to_le_bytes());
    for op in function.code.iter().map(|instruction| &instruction.op) {
        let registers = op.operands().into_iter().map(|operand| match operand.source {
            Source::Register(register) => register,
            Source::Constant(_) => u32::MAX,
        });
        hasher.update(&[letter(op)]);
        registers.chain(op.written()).chain(op.jump_target()).for_each(|word| hasher.update(&word.to_le_bytes()));
        let name = match *op {
            Op::Index { key, .. } | Op::SetIndex { key, .. } => key.constant(),
            Op::Method { name, .. } => Some(Constant::String(name)),
            _ => None,
        };
        if let Some(Constant::String(name)) = name {
            hasher.update(program.constants.string(name));
        }
    }
    hasher.digest()
}

/// Tells apart the instructions that have probes.
fn letter(op: &Op) -> u8 {
    match op {
        Op::Arithmetic { .. } | Op::Negate { .. } => b'a',
        Op::Length { .. } => b'#',
        Op::Compare { .. } => b'<',
        Op::Index { .. } => b'g',
        Op::SetIndex { .. } => b's',
        Op::Method { .. } => b'm',
        Op::Call { .. } => b'c',
        Op::Return(_) => b'r',
        Op::LoopHead { .. } => b'l',
        Op::IterStart { .. } | Op::IterNext { .. } => b'i',
        _ => b'.',
    }
}
