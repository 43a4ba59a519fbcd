//! A connection, with or without TLS.

use std::io::{self, IoSlice, Read, Write};
use std::net::Shutdown;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use hyper::rt::ReadBufCursor;
use mio::net::TcpStream;

use super::tcp::{self, Socket};
use super::tls::{Identity, Session};
use crate::events::{Direction, loop_state};

const SCRATCH_SIZE: usize = 64 << 10;
/// Parts of up to this size in all are joined, which costs less than a gathering write and makes one TLS record.
const JOINED_SIZE: usize = 4 << 10;

loop_state! {
    /// All connections read and join through it, so an idle one has touched no more of its own buffer than it has received.
    static SCRATCH: Vec<u8> = Vec::new();
}

pub struct Stream {
    socket: Socket,
    session: Option<Box<Session>>,
}

impl Stream {
    /// `host` is a name or an address.
    pub async fn connect(host: &str, port: u16, uses_tls: bool) -> io::Result<Stream> {
        let mut socket = tcp::connect(host, port).await?;
        let session = if uses_tls { Some(Box::new(Box::pin(Session::start(&mut socket, host)).await?)) } else { None };
        Ok(Stream { socket, session })
    }

    /// With TLS, if the server has an identity.
    pub(super) fn accept(socket: Socket, identity: Option<&Identity>) -> io::Result<Stream> {
        Ok(Stream { socket, session: identity.map(Identity::accept).transpose()?.map(Box::new) })
    }

    /// For its addresses and options.
    pub fn socket(&self) -> &TcpStream {
        self.socket.get()
    }

    /// Whether the peer is known to have ended its side, with nothing left to read.
    pub(super) fn has_ended(&self) -> bool {
        self.socket().peek(&mut [0]).map_or_else(|error| error.kind() != io::ErrorKind::WouldBlock, |count| count == 0)
    }

    /// Gives zero at the end.
    pub fn read(&mut self, context: &Context, buffer: &mut [u8]) -> Poll<io::Result<usize>> {
        if let Some(session) = &mut self.session {
            return session.read(&mut self.socket, context, buffer);
        }
        let count = ready!(self.socket.poll(context, Direction::Read, |mut stream| stream.read(buffer)))?;
        if (1..buffer.len()).contains(&count) {
            self.socket.note_drained();
        }
        Poll::Ready(Ok(count))
    }

    /// Shows `take` what one read of at most `most` bytes gives, which is nothing at the end.
    pub fn read_with<T>(
        &mut self,
        context: &Context,
        most: usize,
        take: impl FnOnce(&[u8]) -> T,
    ) -> Poll<io::Result<T>> {
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.resize(SCRATCH_SIZE, 0);
            self.read(context, &mut scratch[..most.min(SCRATCH_SIZE)]).map_ok(|count| take(&scratch[..count]))
        })
    }

    /// What it takes may be sent only by [`Stream::flush`].
    pub fn write(&mut self, context: &Context, parts: &[IoSlice]) -> Poll<io::Result<usize>> {
        if parts.len() < 2 || parts.iter().map(|part| part.len()).sum::<usize>() > JOINED_SIZE {
            return self.write_as_given(context, parts);
        }
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.resize(SCRATCH_SIZE, 0);
            let len = (&mut scratch[..]).write_vectored(parts)?;
            self.write_as_given(context, &[IoSlice::new(&scratch[..len])])
        })
    }

    fn write_as_given(&mut self, context: &Context, parts: &[IoSlice]) -> Poll<io::Result<usize>> {
        match (&mut self.session, parts) {
            (Some(session), _) => {
                let first = parts.iter().find(|part| !part.is_empty());
                session.write(&mut self.socket, context, first.map_or(&[], |part| part))
            }
            (None, [only]) => self.socket.poll(context, Direction::Write, |mut stream| stream.write(only)),
            (None, _) => self.socket.poll(context, Direction::Write, |mut stream| stream.write_vectored(parts)),
        }
    }

    pub fn flush(&mut self, context: &Context) -> Poll<io::Result<()>> {
        self.session.as_mut().map_or(Poll::Ready(Ok(())), |session| session.flush(&mut self.socket, context))
    }

    /// Tells the peer that nothing more will be written. Reading goes on.
    pub fn end_writing(&mut self, context: &Context) -> Poll<io::Result<()>> {
        if let Some(session) = &mut self.session {
            ready!(session.end(&mut self.socket, context))?;
        }
        Poll::Ready(match self.socket().shutdown(Shutdown::Write) {
            Err(error) if error.kind() == io::ErrorKind::NotConnected => Ok(()),
            outcome => outcome,
        })
    }
}

/// What hyper reads and writes.
pub(super) trait Transport: Unpin {
    fn receive(&mut self, context: &Context, buffer: ReadBufCursor) -> Poll<io::Result<()>>;

    fn send(&mut self, context: &Context, parts: &[IoSlice]) -> Poll<io::Result<usize>>;

    fn with_stream<T>(&mut self, action: impl FnOnce(&mut Stream) -> T) -> T;
}

impl Transport for Stream {
    fn receive(&mut self, context: &Context, mut buffer: ReadBufCursor) -> Poll<io::Result<()>> {
        self.read_with(context, buffer.remaining(), |bytes| buffer.put_slice(bytes))
    }

    fn send(&mut self, context: &Context, parts: &[IoSlice]) -> Poll<io::Result<usize>> {
        self.write(context, parts)
    }

    fn with_stream<T>(&mut self, action: impl FnOnce(&mut Stream) -> T) -> T {
        action(self)
    }
}

/// Gives a [`Transport`] hyper's own traits.
pub(super) struct ForHyper<T>(pub T);

impl<T: Transport> hyper::rt::Read for ForHyper<T> {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context, buffer: ReadBufCursor) -> Poll<io::Result<()>> {
        self.0.receive(context, buffer)
    }
}

impl<T: Transport> hyper::rt::Write for ForHyper<T> {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.0.send(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        parts: &[IoSlice],
    ) -> Poll<io::Result<usize>> {
        self.0.send(context, parts)
    }

    /// Otherwise hyper would copy each body into a buffer that the connection keeps.
    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.0.with_stream(|stream| stream.flush(context))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.0.with_stream(|stream| stream.end_writing(context))
    }
}
