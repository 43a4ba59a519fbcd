//! The official compiler's limits on one function, with its messages.
//!
//! It runs out of registers sooner than this does, since here only the length of one list is held against them.

use luauc_lower::{Capture, Constant, LoweredFunction, Op, Results};
use luauc_syntax::ast::{Chunk, FunctionId, LocalId};

const MAX_LOCALS: u32 = 200;
const MAX_CAPTURES: usize = 200;
const MAX_LIST: usize = 255;
/// No function that the official compiler accepts comes near this.
const MAX_REGISTERS: u32 = 1024;

pub struct Excess {
    pub line: u32,
    pub reason: String,
}

#[cold]
fn too_many(what: &str, chunk: &Chunk, local: LocalId, limit: usize) -> Excess {
    let (name, line) = (String::from_utf8_lossy(&chunk.locals[local].name), chunk.locals[local].span.first_line);
    Excess { line, reason: format!("Out of {what} registers when trying to allocate {name}: exceeded limit {limit}") }
}

#[cold]
fn out_of_registers(count: usize) -> String {
    format!("Out of registers when trying to allocate {count} registers: exceeded limit {MAX_LIST}")
}

pub fn check_local(chunk: &Chunk, local: LocalId, in_scope: u32) -> Result<(), Excess> {
    if in_scope > MAX_LOCALS { Err(too_many("local", chunk, local, MAX_LOCALS as usize)) } else { Ok(()) }
}

pub fn check_function(chunk: &Chunk, id: FunctionId, function: &LoweredFunction<()>) -> Result<(), Excess> {
    let local = |capture: &Capture| if let Capture::Local(local) = capture { Some(*local) } else { None };
    if let Some(local) = function.captures.iter().filter_map(local).nth(MAX_CAPTURES) {
        return Err(too_many("upvalue", chunk, local, MAX_CAPTURES));
    }
    for instruction in &function.code {
        if let Some(reason) = check_instruction(&instruction.op) {
            return Err(Excess { line: instruction.span.first_line, reason });
        }
    }
    if function.register_count > MAX_REGISTERS {
        return Err(Excess { line: chunk.functions[id].span.first_line, reason: out_of_registers(1) });
    }
    Ok(())
}

fn check_instruction(op: &Op<()>) -> Option<String> {
    let (tail, too_long) =
        (usize::from(op.tail().is_some()), |what| format!("Exceeded {what} count limit; simplify the code to compile"));
    let needed = match op {
        Op::Return(values) if values.fixed.len() + tail >= MAX_LIST => return Some(too_long("return")),
        Op::Call { results: Results::Fixed { count, .. }, .. } | Op::Varargs { count, .. }
            if *count as usize >= MAX_LIST =>
        {
            return Some(too_long("result"));
        }
        Op::Call { arguments, .. } => 1 + arguments.fixed.len() + tail,
        Op::Concat { parts, .. } => parts.len(),
        Op::Interpolate { parts, .. } => {
            1 + parts.iter().filter(|part| !matches!(part.constant(), Some(Constant::String(_)))).count()
        }
        _ => 0,
    };
    (needed > MAX_LIST).then(|| out_of_registers(needed))
}
