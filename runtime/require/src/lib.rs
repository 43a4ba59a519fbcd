//! `require`: finds a module by its path, and runs it once.

mod disk;
mod folder;
mod placeholder;
mod shared_globals;

pub use shared_globals::connect as connect_globals;
use std::collections::HashMap;
use std::sync::{LazyLock, OnceLock};

use luauc_core::bytes::before_zero;
use luauc_core::{
    Call, Error, Function, Result, Return, Root, Status, Str, Table, Thread, Value, ensure_room, program,
};
use luauc_modules::{Literal, Manifest, NO_MODULE};

pub use self::disk::{open as open_disk, resolve as resolve_on_disk};
pub use self::folder::name_sources_absolutely;

const NO_CONTEXT: &str = "require is not supported in this context";
/// How many times over a path may be in memory while it is followed.
const PATH_COPIES: usize = 8;

static MANIFEST: LazyLock<Manifest> =
    LazyLock::new(|| Manifest::decode(program::manifest()).expect("the compiler wrote the manifest"));
static MODULE_BY_NAME: LazyLock<HashMap<Vec<u8>, usize>> =
    LazyLock::new(|| folder::bundled_names().map(|(module, name)| (name, module)).collect());
static DISK: OnceLock<DiskModules> = OnceLock::new();
/// What each module returned, by its number from 1. One that returned `nil` runs again, as it does officially.
static RESULTS: Root = Root::new();

/// The modules that are not bundled. Only [`open_disk`] refers to these functions, so only it links the evaluator.
struct DiskModules {
    /// From the requirer's chunk name and a path.
    find: fn(&[u8], &[u8]) -> Found,
    name: fn(usize) -> Vec<u8>,
    has_name: fn(&[u8]) -> bool,
    load: fn(usize, Table) -> Result<Main>,
}

/// A module's number, or the whole text of the error.
type Found = std::result::Result<usize, Vec<u8>>;

/// A module's main chunk.
pub struct Main {
    pub function: Function,
    /// It returns its exports, and so may be required again while it runs.
    has_exports: bool,
}

/// Adds the global `require`.
pub fn open(globals: Table) -> Result<()> {
    RESULTS.set(Table::new()?);
    globals.set_named("require", Function::native("require", require)?)
}

/// Adds the constants of `--define` to the globals and to `_G`, for code that looks them up at run time.
pub fn open_defines(globals: Table) -> Result<()> {
    for (name, literal) in &MANIFEST.defines {
        let value = match literal {
            Literal::Nil => Value::NIL,
            Literal::Boolean(value) => (*value).into(),
            Literal::Number(value) => (*value).into(),
            Literal::String(text) => Str::new(text)?.into(),
        };
        for table in globals.get_named("_G")?.as_table().into_iter().chain([globals]) {
            table.set(Str::new(name)?, value)?;
        }
    }
    Ok(())
}

/// `environment` is its table of globals, where it has one.
pub fn main_of(module: usize, environment: Table) -> Result<Main> {
    match DISK.get().filter(|_| module >= program::module_count()) {
        Some(disk) => (disk.load)(module, environment),
        None => Ok(Main {
            function: program::module_function(module, environment)?,
            has_exports: MANIFEST.modules[module].has_exports,
        }),
    }
}

pub fn chunk_name(module: usize) -> Vec<u8> {
    match DISK.get().filter(|_| module >= program::module_count()) {
        Some(disk) => (disk.name)(module),
        None => program::module_name(module).bytes().into(),
    }
}

/// As the `luau` command has it.
pub fn require(call: &mut Call) -> Result<Return> {
    let module = find(call)?;
    let (results, key) = (RESULTS.get().as_table().expect("require was opened"), module as i64 + 1);
    let known = results.get_at(key);
    if !known.is_nil() {
        return placeholder::note_use(known).map(|()| known.into());
    }
    let environment = luauc_stdlib::new_environment()?;
    let Main { function, has_exports } = main_of(module, environment)?;
    let stand_in = has_exports.then(placeholder::new).transpose()?;
    if let Some(stand_in) = stand_in {
        results.set_at(key, stand_in)?;
    }
    let result = run(call, function, environment)?;
    let result = stand_in.map_or(Ok(result), |stand_in| placeholder::settle(stand_in, result))?;
    results.set_at(key, result).map(|()| result.into())
}

/// The name in a path, if it is under the alias of the host's own modules.
pub fn built_in_name(path: &[u8]) -> Option<Vec<u8>> {
    luauc_modules::name_under(&MANIFEST.built_ins.as_ref()?.alias, path)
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
    let (path, built_ins) = (path.bytes(), MANIFEST.built_ins.as_ref());
    if let Some(message) = built_ins.and_then(|built_ins| built_ins.refusal(path)) {
        return Err(Error::with_text(message));
    }
    let found = find_bundled(&caller.source, path)
        .or_else(|message| DISK.get().map_or(Err(message), |disk| (disk.find)(&caller.source, path)));
    found.map_err(|message| Error::with_text(built_ins.and_then(|built_ins| built_ins.miss(path)).unwrap_or(message)))
}

fn find_bundled(requirer: &[u8], path: &[u8]) -> Found {
    let requirer = MODULE_BY_NAME.get(requirer).ok_or(NO_CONTEXT)?;
    let node = luauc_modules::locate(&mut &*MANIFEST, &MANIFEST.modules[*requirer].node, path)?;
    Ok(MANIFEST.node(node).module.ok_or(NO_MODULE)? as usize)
}

/// Runs a module in a coroutine and with globals of its own.
fn run(call: &mut Call, function: Function, environment: Table) -> Result<Value> {
    let thread = call.keep(Thread::new(function.into())?)?;
    if function.environment().is_some() {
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
