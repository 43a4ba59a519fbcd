//! `require`: finds a bundled module by its path, and runs it once.

mod placeholder;

use std::collections::HashMap;
use std::sync::LazyLock;

use luauc_core::bytes::before_zero;
use luauc_core::{Call, Error, Function, Result, Return, Root, Status, Table, Thread, Value, ensure_room, program};
use luauc_modules::{Manifest, NO_MODULE};

const NO_CONTEXT: &str = "require is not supported in this context";
/// How many times over a path may be in memory while it is followed.
const PATH_COPIES: usize = 8;

static MANIFEST: LazyLock<Manifest> =
    LazyLock::new(|| Manifest::decode(program::manifest()).expect("the compiler wrote the manifest"));
static MODULE_BY_NAME: LazyLock<HashMap<Vec<u8>, usize>> = LazyLock::new(|| {
    (0..program::module_count()).map(|module| (program::module_name(module).bytes().into(), module)).collect()
});
/// What each module returned, by its number from 1. One that returned `nil` runs again, as it does officially.
static RESULTS: Root = Root::new();

/// Adds the global `require`.
pub fn open(globals: Table) -> Result<()> {
    RESULTS.set(Table::new()?);
    globals.set_named("require", Function::native("require", require)?)
}

fn require(call: &mut Call) -> Result<Return> {
    let module = find(call)?;
    let (results, key) = (RESULTS.get().as_table().expect("require was opened"), module as i64 + 1);
    let known = results.get_at(key);
    if !known.is_nil() {
        return placeholder::note_use(known).map(|()| known.into());
    }
    let stand_in = MANIFEST.modules[module].has_exports.then(placeholder::new).transpose()?;
    if let Some(stand_in) = stand_in {
        results.set_at(key, stand_in)?;
    }
    let result = run(call, module)?;
    let result = stand_in.map_or(Ok(result), |stand_in| placeholder::settle(stand_in, result))?;
    results.set_at(key, result).map(|()| result.into())
}

/// A path is relative to the nearest Luau function on the stack, so `pcall(require, path)` works.
pub fn find(call: &Call) -> Result<usize> {
    let caller = call.levels().map(|level| level.describe()).find(|function| function.line.is_some());
    let caller = caller.ok_or_else(|| call.error(NO_CONTEXT))?;
    if call.count() == 0 {
        return Err(call.argument_error(1, "string expected, got nil"));
    }
    let path = call.string(1)?;
    ensure_room(path.len().saturating_mul(PATH_COPIES))?;
    let locate = || {
        let requirer = MODULE_BY_NAME.get(&caller.source).ok_or(NO_CONTEXT)?;
        let node = luauc_modules::locate(&mut &*MANIFEST, &MANIFEST.modules[*requirer].node, path.bytes())?;
        Ok(MANIFEST.node(node).module.ok_or(NO_MODULE)? as usize)
    };
    locate().map_err(|message: Vec<u8>| Error::with_text(message))
}

/// Runs a module in a coroutine and with globals of its own.
fn run(call: &mut Call, module: usize) -> Result<Value> {
    let environment = luauc_stdlib::new_environment()?;
    let thread = call.keep(Thread::new(program::module_function(module, environment)?.into())?)?;
    if program::has_environments() {
        luauc_stdlib::set_thread_environment(thread, environment)?;
    }
    match call.resume(thread, 0) {
        Ok(_) if thread.status() != Status::Dead => Err(call.error("module can not yield")),
        Ok(1) => Ok(call.pop()),
        Ok(_) => Err(call.error("module must return a single value")),
        Err(error) => Err(match error.into_value().to_str()? {
            Some(cause) => call.formatted_error(&[b"error while running module: ", before_zero(cause.bytes())]),
            None => call.error("unknown error while running module"),
        }),
    }
}
