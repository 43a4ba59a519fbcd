//! `@lute/io`.

use luauc_core::{Call, Error, Result, Return, Table};
use luauc_stdlib::output;

use super::errors::cause;
use crate::events::loop_state;
use crate::library::{module, returned};
use crate::scheduler;
use crate::system::streams::{Amount, Reader};

const MAX_READ: usize = 64 << 10;

loop_state! {
    static INPUT: Option<Reader> = None;
}

pub fn open() -> Result<Table> {
    module(&[("read", read), ("write", write)], &[])
}

/// Gives whatever has arrived: a line from a terminal, and any amount from a pipe.
fn read(call: &mut Call) -> Result<Return> {
    scheduler::complete(call, |_, context| {
        INPUT.with_borrow_mut(|input| {
            let input = input.get_or_insert_with(Reader::standard_input);
            input.read(context, Amount::UpTo(MAX_READ)).map(|outcome| match outcome {
                Ok([]) => Err(Error::with_text("end of file")),
                Ok(bytes) => returned(bytes),
                Err(error) => Err(Error::with_text(cause(&error))),
            })
        })
    })
}

fn write(call: &mut Call) -> Result<Return> {
    let texts = (1..=call.count()).map(|position| call.string(position)).collect::<Result<Vec<_>>>()?;
    texts.iter().for_each(|text| output::write_promptly(text.bytes()));
    Ok(Return::NONE)
}
