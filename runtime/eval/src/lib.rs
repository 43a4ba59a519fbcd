//! `loadstring`: it parses and lowers a text as the compiler does, and encodes the register code for the evaluator in
//! `luauc_core::loaded`.

mod chunk_name;
mod context;
mod encode;
mod limits;
mod liveness;
mod shortcuts;

use std::sync::atomic::{AtomicBool, Ordering};

use luauc_core::bytes::{self, before_zero};
use luauc_core::{Call, Error, Function, Result, Return, Str, Table, Value, ensure_room, loaded, program};
use luauc_syntax::Chunk;

/// Sets the global `loadstring`. No coroutine may have run yet.
pub fn install() {
    loaded::reserve_stack();
    let function = Function::native("loadstring", loadstring);
    if function.and_then(|function| luauc_stdlib::globals().set_named("loadstring", function)).is_err() {
        program::abort("not enough memory");
    }
}

fn loadstring(call: &mut Call) -> Result<Return> {
    let text = call.string(1)?;
    let name = call.optional(2, Call::string)?.unwrap_or(text);
    let source = chunk_name(name.bytes())?;
    ensure_room_to_load(text.bytes())?;
    match compile_text(text.bytes(), source, luauc_stdlib::thread_environment(), |_| ()) {
        Ok(function) => Ok(function.into()),
        Err(error) => call.results([Value::NIL, error.into_value()]),
    }
}

/// What messages call a text that is loaded under this name.
pub fn chunk_name(name: &[u8]) -> Result<Str> {
    Str::new(chunk_name::shown(before_zero(name)))
}

/// The main function of a text whose chunk name is `source`. `prepare` sees the syntax tree before it is compiled.
pub fn load(text: &[u8], source: Str, environment: Table, prepare: impl FnOnce(&mut Chunk)) -> Result<Function> {
    ensure_room_to_load(text)?;
    compile_text(text, source, environment, prepare)
}

fn compile_text(text: &[u8], source: Str, environment: Table, prepare: impl FnOnce(&mut Chunk)) -> Result<Function> {
    static HAS_SHORTCUTS: AtomicBool = AtomicBool::new(false);
    if !HAS_SHORTCUTS.swap(true, Ordering::Relaxed) {
        shortcuts::add_all(luauc_stdlib::globals())?;
    }
    // The parser and the lowering recurse as deep as the text is nested.
    loaded::on_empty_stack(|| {
        let parsed = luauc_syntax::parse(text);
        let mut chunk = parsed.map_err(|error| refusal(source, error.span.first_line, &error.message_bytes))?;
        prepare(&mut chunk);
        let function = Value::from(context::compile(&chunk, source, environment)?);
        Ok(function.as_function().expect("a loaded function is a function"))
    })
}

/// The error for a text that cannot be loaded.
#[cold]
fn refusal(source: Str, line: u32, reason: &[u8]) -> Error {
    Error::with_text(bytes::formatted(&[source.bytes(), format!(":{line}: ").as_bytes(), before_zero(reason)]))
}

/// The parser and the lowering have no way to fail for lack of memory, so the most that they can need is tried first.
fn ensure_room_to_load(text: &[u8]) -> Result<()> {
    const BYTES_PER_TOKEN: usize = 512;
    const BYTES_PER_BYTE: usize = 8;
    /// Not worth a pass to count its tokens.
    const SHORT: usize = 4 << 10;
    let tokens = if text.len() <= SHORT { text.len() } else { luauc_syntax::count_tokens(text) };
    ensure_room(tokens.saturating_mul(BYTES_PER_TOKEN).saturating_add(text.len().saturating_mul(BYTES_PER_BYTE)))
}
