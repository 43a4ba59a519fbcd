//! The `debug` library.

use std::cell::Cell;

use luauc_core::{Call, Function, FunctionDescription, Result, Return, StackLevel, Str, Table, Thread, number};

use crate::builder::Builder;
use crate::library::{add_library, before_zero, int_or};

/// Gives what `debug.info` says in place of a chunk name, if that differs.
pub type SourceNames = fn(&[u8]) -> Option<Vec<u8>>;

thread_local! {
    static SOURCE_NAMES: Cell<SourceNames> = const { Cell::new(|_| None) };
}

pub fn set_source_names(names: SourceNames) {
    SOURCE_NAMES.set(names);
}

pub fn open(globals: Table) -> Result<()> {
    add_library(globals, "debug", &[("info", info), ("traceback", traceback)]).map(drop)
}

/// The coroutine that the first argument names, unless it is the running one, and the position of the next argument.
fn other_thread(call: &Call) -> (Option<Thread>, usize) {
    let named = call.argument(1).as_thread();
    (named.filter(|&thread| thread != Thread::current()), 1 + usize::from(named.is_some()))
}

fn levels_from(call: &Call, thread: Option<Thread>, first: usize) -> impl Iterator<Item = StackLevel> {
    let own = thread.is_none().then(|| call.levels());
    own.into_iter().flatten().chain(thread.into_iter().flat_map(Thread::levels)).skip(first)
}

fn checked_level(call: &Call, position: usize, level: i32) -> Result<usize> {
    usize::try_from(level).map_err(|_| call.argument_error(position, "level can't be negative"))
}

fn info(call: &mut Call) -> Result<Return> {
    let (thread, position) = other_thread(call);
    let subject = match (call.argument(position).to_number(), call.argument(1).as_function()) {
        (Some(level), _) => levels_from(call, thread, checked_level(call, position, number::to_i32(level))?)
            .next()
            .map(|level| (level.describe(), level.function())),
        (_, Some(function)) => Some((function.describe(), Some(function))),
        _ => return Err(call.argument_error(position, "function or level expected")),
    };
    let options = call.string(position + 1)?;
    let Some((description, function)) = subject else { return Ok(Return::NONE) };
    let options = before_zero(options.bytes());
    let mut count = 0;
    for (index, option) in options.iter().enumerate() {
        call.check(!options[..index].contains(option), position + 1, "duplicate option")?;
        match push_answer(call, *option, &description, function)? {
            0 => return Err(call.argument_error(position + 1, "invalid option")),
            pushed => count += pushed,
        }
    }
    Ok(Return::Pushed(count))
}

/// Gives how many values it has pushed, which is none for an unknown option.
fn push_answer(call: &mut Call, option: u8, about: &FunctionDescription, function: Option<Function>) -> Result<usize> {
    match option {
        b's' => call.push(Str::new(SOURCE_NAMES.get()(&about.source).as_deref().unwrap_or(&about.source))?)?,
        b'l' => call.push(about.line.map_or(-1.0, f64::from))?,
        b'n' => call.push(Str::new(&about.name)?)?,
        b'f' => call.push(function)?,
        b'a' => return call.push_all(&[about.parameters.into(), about.is_vararg.into()]).map(|()| 2),
        _ => return Ok(0),
    }
    Ok(1)
}

fn traceback(call: &mut Call) -> Result<Return> {
    let (thread, position) = other_thread(call);
    let message = call.optional(position, Call::string)?;
    let first = checked_level(call, position + 1, int_or(call, position + 1, thread.is_none().into())?)?;
    let mut text = Builder::new();
    if let Some(message) = message {
        text.push(before_zero(message.bytes()))?;
        text.push_byte(b'\n')?;
    }
    for level in levels_from(call, thread, first).filter(|level| !level.function().is_some_and(Function::is_native)) {
        level.write_line(|piece| text.push(piece))?;
    }
    Ok(text.finish()?.into())
}
