//! Tables of globals: those of modules and coroutines, `getfenv` and `setfenv`.

use luauc_core::{Call, Error, Function, Result, Return, Root, Str, Table, Thread, program};

use crate::library::{add_functions, indexing_metatable, int_or};

static MAIN: Root = Root::new();
/// The environment of each coroutine that does not use that of the main chunk. It is made when first needed.
static BY_THREAD: Root = Root::new();

pub(crate) fn open(globals: Table) -> Result<()> {
    // The extension that implements `loadstring` replaces this one.
    add_functions(globals, &[("loadstring", left_out)])?;
    if program::has_environments() {
        open_environments(globals)
    } else {
        add_functions(globals, &[("getfenv", left_out), ("setfenv", left_out)])
    }
}

/// Adds `getfenv` and `setfenv`. Loaded code can use them even where compiled code keeps no table of globals.
pub fn open_environments(globals: Table) -> Result<()> {
    add_functions(globals, &[("getfenv", getfenv), ("setfenv", setfenv)])
}

/// A module's own table of globals, which inherits from `_G`.
pub fn new_environment() -> Result<Table> {
    let environment = Table::new()?;
    environment.set_metatable(Some(indexing_metatable(crate::globals())?)).map(|()| environment)
}

pub(crate) fn new_main_environment() -> Result<Table> {
    new_environment().inspect(|&environment| MAIN.set(environment))
}

/// What `getfenv(0)` gives, and what code from `loadstring` starts with.
pub fn thread_environment() -> Table {
    let own = BY_THREAD.get().as_table().and_then(|by_thread| by_thread.get(Thread::current()).as_table());
    own.or(MAIN.get().as_table()).unwrap_or_else(crate::globals)
}

/// Sets the [`thread_environment`] of a coroutine, and of those that it creates from now on.
pub fn set_thread_environment(thread: Thread, environment: Table) -> Result<()> {
    let by_thread = match BY_THREAD.get().as_table() {
        Some(by_thread) => by_thread,
        None => {
            let (by_thread, metatable) = (Table::new()?, Table::new()?);
            metatable.set_named("__mode", Str::character(b'k'))?;
            by_thread.set_metatable(Some(metatable))?;
            BY_THREAD.set(by_thread);
            by_thread
        }
    };
    by_thread.set(thread, environment)
}

/// Gives a new coroutine the environment of the running one.
#[inline]
pub(crate) fn inherit(thread: Thread) -> Result<()> {
    match BY_THREAD.get().as_table() {
        Some(by_thread) => by_thread.set(thread, by_thread.get(Thread::current())),
        None => Ok(()),
    }
}

fn left_out(call: &mut Call) -> Result<Return> {
    let name = String::from_utf8_lossy(&call.function().describe().name).into_owned();
    Err(call.error(format!("'{name}' was left out of this executable, because its source never uses that name")))
}

fn function_at(call: &Call, level: i32) -> Result<Option<Function>> {
    call.check(level >= 0, 1, "level must be non-negative")?;
    let level = call.levels().nth(level as usize).ok_or_else(|| call.argument_error(1, "invalid level"))?;
    Ok(level.function())
}

fn getfenv(call: &mut Call) -> Result<Return> {
    let function = match call.argument(1).as_function() {
        None => function_at(call, int_or(call, 1, 1)?)?,
        given => given,
    };
    Ok(function.and_then(Function::environment).unwrap_or_else(thread_environment).into())
}

fn setfenv(call: &mut Call) -> Result<Return> {
    let environment = call.table(2)?;
    let function = match call.argument(1).as_function() {
        None => function_at(call, call.int(1)?)?,
        given => given,
    };
    if call.argument(1).to_number() == Some(0.0) {
        return set_thread_environment(Thread::current(), environment).map(|()| Return::NONE);
    }
    let refusal = || -> Error { call.error("'setfenv' cannot change environment of given object") };
    function.filter(|function| function.set_environment(environment)).map(Return::from).ok_or_else(refusal)
}
