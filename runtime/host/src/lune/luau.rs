//! `@lune/luau`, on the evaluator.

use flate2::Crc;
use luauc_core::{Call, Error, Function, Result, Return, Str, Table, Value, program};

use super::globals;
use crate::library::{invalid_option, module, option, string};

const DEFAULT_NAME: &str = "luau.load(...)";
/// What `compile` returns is this, a version byte, the CRC-32 of the source in four little-endian bytes, and the source.
/// No source starts this way, and no official bytecode does.
const MAGIC: &[u8] = b"\x1bluauc";
/// Programs store what `compile` returns, so `load` must go on reading every version that was released.
const VERSION: u8 = 1;

pub fn open() -> Result<Table> {
    module(&[("compile", compile), ("load", load)], &[])
}

fn checksum(source: &[u8]) -> [u8; 4] {
    let mut crc = Crc::new();
    crc.update(source);
    crc.sum().to_le_bytes()
}

/// The source in what `compile` returned, or else the text itself.
fn source_in(text: &[u8]) -> std::result::Result<&[u8], String> {
    const DAMAGED: &str = "the compiled chunk is damaged or cut short";
    /// Official bytecode starts with its own version and that of its types, which are small numbers.
    const BYTECODE: &str = "this is bytecode of the official compiler, which luauc cannot run; load its source instead";
    match (text.strip_prefix(MAGIC), text) {
        (Some([VERSION, rest @ ..]), _) => match rest.split_first_chunk() {
            Some((&expected, source)) if checksum(source) == expected => Ok(source),
            _ => Err(DAMAGED.into()),
        },
        (Some([version, ..]), _) if *version > VERSION => {
            Err(format!("the compiled chunk has format {version}, and this release of luauc reads up to {VERSION}"))
        }
        (None, [..b'\t', ..] | [..b' ', ..=3, ..]) => Err(BYTECODE.into()),
        (_, [first, ..]) if *first == MAGIC[0] => Err(DAMAGED.into()),
        _ => Ok(text),
    }
}

fn compile_source(call: &Call, source: &[u8], name: &[u8], environment: Table) -> Result<Function> {
    luauc_eval::load(source, luauc_eval::chunk_name(name)?, environment, |_| ()).map_err(|error| {
        match error.into_value() {
            failure if Error::is_out_of_memory(failure) => Error::out_of_memory(),
            message => {
                let message = message.as_string();
                call.formatted_error(&[b"syntax error: ", message.as_ref().map_or(&[], Str::bytes)])
            }
        }
    })
}

fn compile(call: &mut Call) -> Result<Return> {
    let source = call.string(1).and_then(|source| call.keep(source))?;
    if let Some(options) = call.optional(2, Call::table)? {
        for name in ["optimizationLevel", "coverageLevel", "debugLevel"] {
            let level = option(call, options, name)?;
            match level.to_number() {
                Some(level) if !(0.0..3.0).contains(&level.trunc()) => {
                    return Err(call.error(format!("'{name}' must be one of: 0, 1, or 2 - got {level}")));
                }
                None if !level.is_nil() => return Err(invalid_option(call, name, "number", level)),
                _ => {}
            }
        }
    }
    compile_source(call, source.bytes(), b"=luau.compile(...)", luauc_stdlib::globals())?;
    let header = [MAGIC, &[VERSION], &checksum(source.bytes())].concat();
    let fill = |target: &mut [u8]| {
        let (head, tail) = target.split_at_mut(header.len());
        head.copy_from_slice(&header);
        tail.copy_from_slice(source.bytes());
    };
    Ok(Str::build(header.len() + source.len(), fill)?.into())
}

fn load(call: &mut Call) -> Result<Return> {
    let text = call.string(1).and_then(|text| call.keep(text))?;
    let (mut name, mut custom, mut injects) = (call.argument(2), Value::NIL, Value::NIL);
    if let Some(options) = name.as_table() {
        name = option(call, options, "debugName")?;
        custom = option(call, options, "environment")?;
        injects = option(call, options, "injectGlobals")?;
    } else if !name.is_nil() && name.as_string().is_none() {
        return Err(call.type_error(2, "string or table"));
    }
    let name = if name.is_nil() { string(DEFAULT_NAME)? } else { name };
    let name = name.to_str()?.ok_or_else(|| invalid_option(call, "debugName", "string", name))?;
    let environment = match custom.as_table() {
        Some(custom) => copy_of(custom, injects.as_boolean() != Some(false))?,
        None if custom.is_nil() => shared_environment()?,
        None => return Err(invalid_option(call, "environment", "table", custom)),
    };
    let source = source_in(text.bytes()).map_err(|reason| call.error(reason))?;
    compile_source(call, source, name.bytes(), environment).map(Return::from)
}

fn shared_environment() -> Result<Table> {
    let environment = globals::module_environment()?;
    luauc_require::connect_globals(environment).map(|()| environment)
}

/// Loaded code gets a copy of the table that it is given. With `injects`, that starts as a copy of the program's globals.
fn copy_of(custom: Table, injects: bool) -> Result<Table> {
    let environment = if injects { luauc_stdlib::new_environment()? } else { Table::new()? };
    if injects {
        let in_slots = program::global_names().enumerate().map(|(index, name)| (name.into(), program::global(index)));
        let mut assigned = globals::module_environment()?.entries().chain(in_slots);
        assigned.try_for_each(|(name, value)| environment.set(name, value))?;
    } else {
        environment.set_metatable(custom.metatable())?;
    }
    custom.entries().try_for_each(|(name, value)| environment.set(name, value)).map(|()| environment)
}
