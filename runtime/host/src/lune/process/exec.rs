//! `process.exec`: feeds a child and gathers its output, both at once, until it ends.

use std::io::{self, ErrorKind};
use std::task::{Context, Poll, ready};

use luauc_core::{Call, Result, Return};
use luauc_stdlib::output;

use super::create;
use super::options::{Handling, Request};
use crate::library::{failure, record, string};
use crate::scheduler;
use crate::system::child::{Child, Connection, Ending};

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
    scheduler::complete(call, move |call, context| {
        let ending = ready!(run.advance(context));
        Poll::Ready(run.result(ending.map_err(|error| failure(call, "run", &run.request.launch.program, error))?))
    })
}

impl Run {
    fn advance(&mut self, context: &Context) -> Poll<io::Result<Ending>> {
        let input = self.request.input.as_deref().unwrap_or_default();
        if let Poll::Ready(outcome) = self.child.input.write_all(context, input, &mut self.written) {
            // A child need not read all of its input.
            outcome.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
            self.child.input.close();
        }
        for (reader, handling) in self.child.outputs.iter_mut().zip(self.request.outputs) {
            while let Poll::Ready(bytes @ [_, ..]) = reader.fill(context)? {
                // Lune shows both streams on standard output.
                if handling == Handling::CaptureAndShow {
                    output::write(bytes);
                }
            }
        }
        if self.child.outputs.iter().all(|reader| reader.has_ended()) {
            self.child.ending(context)
        } else {
            Poll::Pending
        }
    }

    fn result(&self, ending: Ending) -> Result<Return> {
        let code = match ending {
            Ending::Code(code) => code,
            Ending::Signal(signal) => SIGNAL_BASE + signal,
        };
        let [output, errors] = self.child.outputs.each_ref().map(|reader| string(reader.buffered()));
        let fields = [("ok", (code == 0).into()), ("code", code.into()), ("stdout", output?), ("stderr", errors?)];
        record(&fields).map(Return::from)
    }
}
