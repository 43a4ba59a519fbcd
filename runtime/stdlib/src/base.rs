//! The global functions.

use luauc_core::shortcut::{Results, Shortcut, int};
use luauc_core::{
    Call, Error, Function, Metamethod, Result, Return, Str, Table, Userdata, Value, add_shortcuts, allocated_bytes,
    number, pcall_function, set_builtin_iterators, xpcall_function,
};

use crate::library::{Functions, add_functions, before_zero, int_or, with_position};
use crate::output;
use crate::radix::Numeral;

const FUNCTIONS: &Functions = &[
    ("assert", assert),
    ("collectgarbage", collectgarbage),
    ("error", error),
    ("gcinfo", gcinfo),
    ("getmetatable", getmetatable),
    ("newproxy", newproxy),
    ("print", print),
    ("rawequal", |call| Ok(call.any(1)?.raw_equals(call.any(2)?).into())),
    ("rawget", |call| Ok(call.table(1)?.get(call.any(2)?).into())),
    ("rawlen", rawlen),
    ("rawset", rawset),
    ("select", select),
    ("setmetatable", setmetatable),
    ("tonumber", tonumber),
    ("tostring", |call| Ok(call.to_text(call.any(1)?)?.into())),
    ("type", |call| Ok(call.any(1)?.type_of().name_string().into())),
    ("typeof", |call| Ok(call.any(1)?.type_string().into())),
];

pub fn open(globals: Table) -> Result<()> {
    add_functions(globals, FUNCTIONS)?;
    globals.set_named("_G", globals)?;
    globals.set_named("_VERSION", Str::new("Luau")?)?;
    globals.set_named("pcall", pcall_function()?)?;
    globals.set_named("xpcall", xpcall_function()?)?;

    add_shortcuts! {
        globals;
        "rawequal", 2 => |_, [a, b, ..]| a.raw_equals(b);
        "rawset", 3 => |_, [table, key, value, _]| table.as_table()?.set(key, value).ok().map(|()| table)?;
    }?;

    let pairs_step = Function::native("", next)?.with_shortcut::<Next>();
    let ipairs_step = Function::native("", next_element)?.with_shortcut::<NextElement>();
    let next = Function::native("next", next)?.with_shortcut::<Next>();
    set_builtin_iterators(next, pairs_step, ipairs_step);
    globals.set_named("next", next)?;
    globals.set_named("pairs", Function::native("pairs", iterate)?.with_captures(&[pairs_step.into(), Value::NIL])?)?;
    globals.set_named("ipairs", Function::native("ipairs", iterate)?.with_captures(&[ipairs_step.into(), 0.into()])?)
}

fn assert(call: &mut Call) -> Result<Return> {
    if call.any(1)?.is_truthy() {
        return Ok(Return::Pushed(call.count()));
    }
    let message = call.optional(2, Call::string)?;
    let message = message.as_ref().map_or(&b"assertion failed!"[..], |message| before_zero(message.bytes()));
    Err(call.formatted_error(&[message]))
}

fn error(call: &mut Call) -> Result<Return> {
    Err(Error::with_value(match int_or(call, 2, 1)? {
        level @ 1.. => with_position(call, level as usize, call.argument(1))?,
        _ => call.argument(1),
    }))
}

fn collectgarbage(call: &mut Call) -> Result<Return> {
    match call.optional(1, Call::string)?.as_ref().map(|option| before_zero(option.bytes())) {
        None | Some(b"collect") => {
            call.collect_garbage();
            Ok(Return::NONE)
        }
        Some(b"count") => gcinfo(call),
        Some(_) => Err(call.error("collectgarbage must be called with 'count' or 'collect'")),
    }
}

fn gcinfo(_: &mut Call) -> Result<Return> {
    Ok((allocated_bytes() / 1024).into())
}

fn getmetatable(call: &mut Call) -> Result<Return> {
    let value = call.any(1)?;
    let disguise = value.metamethod(Metamethod::Metatable);
    Ok(if disguise.is_nil() { value.metatable().into() } else { disguise.into() })
}

fn setmetatable(call: &mut Call) -> Result<Return> {
    let (table, metatable) = (call.table(1)?, call.argument(2));
    if metatable.as_table().is_none() && (!metatable.is_nil() || call.count() < 2) {
        return Err(call.type_error(2, "nil or table"));
    }
    if !table.metamethod(Metamethod::Metatable).is_nil() {
        return Err(call.error("cannot change a protected metatable"));
    }
    table.set_metatable(metatable.as_table()).map(|()| table.into())
}

fn newproxy(call: &mut Call) -> Result<Return> {
    let wants_metatable = call.argument(1);
    if !wants_metatable.is_nil() && wants_metatable.as_boolean().is_none() {
        return Err(call.type_error(1, "nil or boolean"));
    }
    let metatable = wants_metatable.is_truthy().then(Table::new).transpose()?;
    Ok(Userdata::new("userdata", metatable, Value::NIL)?.into())
}

fn print(call: &mut Call) -> Result<Return> {
    for position in 1..=call.count() {
        let value = call.argument(position);
        let write = |text: &[u8]| {
            if position > 1 {
                output::write(b"\t");
            }
            output::write(text);
        };
        match (value.as_string(), value.as_number()) {
            (Some(string), _) => write(string.bytes()),
            (_, Some(number)) => write(number::Text::new(number).bytes()),
            _ => write(call.to_text(value)?.bytes()),
        }
    }
    output::write(b"\n");
    Ok(Return::NONE)
}

fn rawlen(call: &mut Call) -> Result<Return> {
    let value = call.argument(1);
    let len = value.as_table().map(Table::len).or(value.as_string().map(Str::len));
    len.map(Return::from).ok_or_else(|| call.argument_error(1, "table or string expected"))
}

fn rawset(call: &mut Call) -> Result<Return> {
    let table = call.table(1)?;
    table.set(call.any(2)?, call.any(3)?).map(|()| table.into())
}

fn select(call: &mut Call) -> Result<Return> {
    if call.argument(1).as_string().is_some_and(|selector| selector.bytes().starts_with(b"#")) {
        return Ok((call.count() - 1).into());
    }
    let (index, available) = (call.int(1)?, call.count() - 1);
    let distance = index.unsigned_abs() as usize;
    call.check(index > 0 || (1..=available).contains(&distance), 1, "index out of range")?;
    Ok(Return::Pushed(if index < 0 { distance } else { available.saturating_sub(distance - 1) }))
}

fn tonumber(call: &mut Call) -> Result<Return> {
    let base = int_or(call, 2, 10)?;
    if base == 10 {
        return Ok(call.any(1)?.to_number().into());
    }
    let text = call.string(1)?;
    call.check((2..=36).contains(&base), 2, "base out of range")?;
    Ok(Numeral::parse(text.bytes(), base as u32).map(|numeral| numeral.unsigned() as f64).into())
}

/// `pairs` and `ipairs`, which capture their generator and its first control value.
fn iterate(call: &mut Call) -> Result<Return> {
    let (table, this) = (call.table(1)?, call.function());
    call.results([this.capture(0), table.into(), this.capture(1)])
}

fn next(call: &mut Call) -> Result<Return> {
    match call.table(1)?.next(call.argument(2))? {
        Some((key, value)) => call.results([key, value]),
        None => Ok(Value::NIL.into()),
    }
}

fn next_element(call: &mut Call) -> Result<Return> {
    let index = call.int(2)?.wrapping_add(1);
    let element = call.table(1)?.get_at(index.into());
    if element.is_nil() { Ok(Return::NONE) } else { call.results([index.into(), element]) }
}

struct Next;

impl Shortcut for Next {
    #[inline(always)]
    fn apply(_: u32, [table, key, ..]: [Value; 4]) -> Option<Results> {
        Some(table.as_table()?.next(key).ok()?.map_or(Value::NIL.into(), |(key, value)| Results::Two(key, value)))
    }
}

struct NextElement;

impl Shortcut for NextElement {
    #[inline(always)]
    fn apply(_: u32, [table, previous, ..]: [Value; 4]) -> Option<Results> {
        let index = int(previous)?.checked_add(1)?;
        let element = table.as_table()?.get_at(index.into());
        Some(if element.is_nil() { Results::Nothing } else { Results::Two(index.into(), element) })
    }
}
