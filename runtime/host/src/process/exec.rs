//! `process.exec`: feeds a child and gathers its output, both at once, until it ends.

use std::io::{self, ErrorKind};

use luauc_core::{Call, Result, Return};
use luauc_stdlib::output;

use super::create;
use super::options::{Handling, Request};
use crate::library::{failure, record, string};
use crate::scheduler::{self, Step};
use crate::system::child::{Child, Connection, Ending};
use crate::system::events::Interest;
use crate::system::streams::Amount;

/// What shells add to the number of the signal that ended a program.
const SIGNAL_BASE: i32 = 128;

struct Run {
    request: Request,
    child: Child,
    written: usize,
}

pub fn exec(call: &mut Call) -> Result<Return> {
    let request = Request::read(call)?;
    let [output, errors] = request.outputs.map(|handling| match handling {
        Handling::Capture | Handling::CaptureAndShow => Connection::Pipe,
        Handling::Forward => Connection::Shared,
        Handling::Discard => Connection::None,
    });
    let input = if request.input.is_some() { Connection::Pipe } else { Connection::None };
    let child = create::start(call, &request.launch, [input, output, errors])?;
    let mut run = Run { request, child, written: 0 };
    scheduler::complete(call, move |call| {
        let mut interest = Interest::default();
        match run.advance(&mut interest).map_err(|error| failure(call, "run", &run.request.launch.program, error))? {
            Some(ending) => run.result(ending).map(Step::Done),
            None => Ok(Step::Blocked(interest)),
        }
    })
}

impl Run {
    fn advance(&mut self, interest: &mut Interest) -> io::Result<Option<Ending>> {
        let rest = &self.request.input.as_deref().unwrap_or_default()[self.written..];
        let written = match self.child.input.write(rest, interest) {
            // A child need not read all of its input.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => rest.len(),
            outcome => outcome?,
        };
        self.written += written;
        if written == rest.len() {
            self.child.input.close();
        }
        for (reader, handling) in self.child.outputs.iter_mut().zip(self.request.outputs) {
            while let Some(bytes @ [_, ..]) = reader.fill(interest)? {
                // Lune shows both streams on standard output.
                if handling == Handling::CaptureAndShow {
                    output::write(bytes);
                }
            }
        }
        if self.child.outputs.iter().all(|reader| reader.has_ended()) { self.child.ending(interest) } else { Ok(None) }
    }

    fn result(&mut self, ending: Ending) -> Result<Return> {
        let code = match ending {
            Ending::Code(code) => code,
            Ending::Signal(signal) => SIGNAL_BASE + signal,
        };
        let [output, errors] = self.child.outputs.each_mut().map(|reader| {
            string(reader.read(Amount::All, &mut Interest::default()).ok().flatten().unwrap_or_default())
        });
        let fields = [("ok", (code == 0).into()), ("code", code.into()), ("stdout", output?), ("stderr", errors?)];
        record(&fields).map(Return::from)
    }
}
