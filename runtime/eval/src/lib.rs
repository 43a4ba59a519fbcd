//! `loadstring`, and the evaluator that runs what it loads.
//!
//! `compile` turns the syntax tree into the register code that `code` defines, and `run` evaluates that on the
//! runtime's own values, frames and operations.

mod chunk_name;
mod code;
mod compile;
mod run;

use luauc_core::{Call, Error, Function, Result, Return, Str, Value, loaded, program};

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
    let source = Str::new(chunk_name::shown(before_zero(name.bytes())))?;
    // The parser and the compiler recurse as deep as the text is nested.
    let outcome = loaded::on_empty_stack(|| match luauc_syntax::parse(text.bytes()) {
        Ok(chunk) => compile::compile(&chunk, source, luauc_stdlib::thread_environment()),
        Err(error) => Err(refusal(source, error.span.first_line, &error.message_bytes)),
    });
    match outcome {
        Ok(function) => Ok(function.into()),
        Err(error) => call.results([Value::NIL, error.into_value()]),
    }
}

/// The error for a text that cannot be loaded.
#[cold]
fn refusal(source: Str, line: u32, reason: &[u8]) -> Error {
    /// Where the official VM cuts the message.
    const MAX_MESSAGE: usize = 511;
    let mut message = [source.bytes(), format!(":{line}: ").as_bytes(), before_zero(reason)].concat();
    message.truncate(MAX_MESSAGE);
    Str::new(message).map_or_else(|error| error, Error::with_value)
}

fn before_zero(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}
