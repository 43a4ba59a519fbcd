//! `@lune/stdio`.

mod prompt;

use std::cell::RefCell;

use luauc_core::{Call, Result, Return, Table};
use luauc_stdlib::output;

use crate::format::Formatter;
use crate::library::{Functions, choose, module, returned};
use crate::scheduler::{self, Step};
use crate::system::events::Interest;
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

thread_local! {
    static INPUT: RefCell<Reader> = RefCell::new(Reader::standard_input());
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
    scheduler::complete(call, move |call| take_input(call, amount, |bytes| returned(bytes).map(Step::Done)))
}

/// One attempt to read from standard input.
fn take_input(call: &Call, amount: Amount, take: impl FnOnce(&[u8]) -> Result<Step>) -> Result<Step> {
    INPUT.with_borrow_mut(|input| {
        let mut interest = Interest::default();
        let bytes = input.read(amount, &mut interest);
        let bytes = bytes.map_err(|error| call.error(format!("cannot read standard input: {error}")))?;
        bytes.map_or(Ok(Step::Blocked(interest)), take)
    })
}
