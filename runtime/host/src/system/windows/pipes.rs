//! Pipes and standard input. These cannot be polled here, so each read or write runs on a thread of its own.

use std::io::{self, ErrorKind, Read, Write};
use std::process::ChildStdin;
use std::task::{Context, Poll, ready};

use crate::events::pool::{self, Pending};

/// The most that one read or write moves.
const CHUNK: usize = 64 * 1024;

/// A stream, which is away on another thread while an operation that gives a `T` blocks on it.
struct Blocking<S, T> {
    stream: Option<S>,
    operation: Option<Pending<(S, io::Result<T>)>>,
}

impl<S: Send + 'static, T: Send + 'static> Blocking<S, T> {
    fn new(stream: S) -> Self {
        Blocking { stream: Some(stream), operation: None }
    }

    /// Does nothing while an earlier operation is under way.
    fn start(&mut self, work: impl FnOnce(&mut S) -> io::Result<T> + Send + 'static) -> io::Result<()> {
        if self.operation.is_none() {
            // It is lost only if a thread could not be started.
            let mut stream = self.stream.take().ok_or(ErrorKind::BrokenPipe)?;
            self.operation = Some(pool::run_apart(move || {
                let outcome = work(&mut stream);
                (stream, outcome)
            })?);
        }
        Ok(())
    }

    /// None if no operation was under way.
    fn finish(&mut self, context: &Context) -> Poll<io::Result<Option<T>>> {
        let Some(operation) = &self.operation else { return Poll::Ready(Ok(None)) };
        let (stream, outcome) = ready!(operation.poll_value(context));
        *self = Blocking::new(stream);
        Poll::Ready(outcome.map(Some))
    }
}

pub struct Input(Blocking<Box<dyn Read + Send>, Vec<u8>>);

impl Input {
    /// What is typed at a console comes as UTF-8.
    pub fn standard() -> Input {
        Input::pipe(io::stdin())
    }

    /// From a child's standard output or standard error.
    pub fn pipe(pipe: impl Read + Send + 'static) -> Input {
        Input(Blocking::new(Box::new(pipe)))
    }

    /// Appends what one read gives, and gives the count, which is zero at the end.
    pub fn read(&mut self, context: &Context, buffer: &mut Vec<u8>) -> Poll<io::Result<usize>> {
        self.0.start(|stream| {
            let mut bytes = vec![0; CHUNK];
            let count = stream.read(&mut bytes)?;
            bytes.truncate(count);
            Ok(bytes)
        })?;
        let bytes = ready!(self.0.finish(context))?.unwrap_or_default();
        buffer.extend_from_slice(&bytes);
        Poll::Ready(Ok(bytes.len()))
    }
}

pub struct Output(Blocking<ChildStdin, ()>);

impl Output {
    pub fn new(pipe: ChildStdin) -> io::Result<Output> {
        Ok(Output(Blocking::new(pipe)))
    }

    /// Takes at least one of the bytes, and gives the count.
    pub fn write(&mut self, context: &Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        ready!(self.flush(context))?;
        let taken = bytes[..bytes.len().min(CHUNK)].to_vec();
        let count = taken.len();
        Poll::Ready(self.0.start(move |pipe| pipe.write_all(&taken)).map(|()| count))
    }

    /// Waits until the system has all that was taken.
    pub fn flush(&mut self, context: &Context) -> Poll<io::Result<()>> {
        self.0.finish(context).map_ok(drop)
    }
}
