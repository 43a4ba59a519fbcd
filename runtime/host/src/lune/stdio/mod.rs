//! `@lune/stdio`.

mod prompt;

use std::task::{Context, Poll};

use luauc_core::{Call, Result, Return, Table};
use luauc_stdlib::output;

use crate::events::loop_state;
use crate::library::{Functions, choose, module, returned};
use crate::lune::format::Formatter;
use crate::scheduler;
use crate::system::streams::{Amount, Reader};

const COLOURS: &[(&str, u8)] = &[
    ("reset", 0),
    ("black", 30),
    ("red", 31),
    ("green", 32),
    ("yellow", 33),
    ("blue", 34),
    ("magenta", 35),
    ("purple", 35),
    ("cyan", 36),
    ("white", 37),
];
const STYLES: &[(&str, u8)] = &[("reset", 0), ("bold", 1), ("dim", 2)];

const FUNCTIONS: &Functions = &[
    ("color", |call| escape_sequence(call, "color", COLOURS)),
    ("ewrite", |call| write(call, output::write_error)),
    ("format", format),
    ("prompt", prompt::prompt),
    ("readLine", |call| read(call, Amount::Line)),
    ("readToEnd", |call| read(call, Amount::All)),
    ("style", |call| escape_sequence(call, "style", STYLES)),
    ("write", |call| write(call, output::write_promptly)),
];

loop_state! {
    static INPUT: Option<Reader> = None;
}

pub fn open() -> Result<Table> {
    module(FUNCTIONS, &[])
}

fn escape_sequence(call: &Call, what: &str, codes: &[(&str, u8)]) -> Result<Return> {
    returned(format!("\x1b[{}m", choose(call, what, call.string(1)?, codes)?))
}

fn format(call: &mut Call) -> Result<Return> {
    let arguments = call.arguments().to_vec();
    returned(Formatter::plain().values(call, &arguments)?)
}

fn write(call: &Call, sink: fn(&[u8])) -> Result<Return> {
    sink(call.string(1)?.bytes());
    Ok(Return::NONE)
}

fn read(call: &mut Call, amount: Amount) -> Result<Return> {
    scheduler::complete(call, move |call, context| take_input(call, context, amount, |bytes| returned(bytes)))
}

fn with_input<T>(action: impl FnOnce(&mut Reader) -> T) -> T {
    INPUT.with_borrow_mut(|input| action(input.get_or_insert_with(Reader::standard_input)))
}

/// One attempt to read from standard input.
fn take_input<T>(
    call: &Call,
    context: &Context,
    amount: Amount,
    take: impl FnOnce(&[u8]) -> Result<T>,
) -> Poll<Result<T>> {
    let complain = |error| call.error(format!("cannot read standard input: {error}"));
    with_input(|input| input.read(context, amount).map(|bytes| take(bytes.map_err(complain)?)))
}
