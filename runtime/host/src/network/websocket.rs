//! WebSockets, from either end. Several tasks may send and receive on one.

use std::io::{self, ErrorKind, IoSlice, Read, Write};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use hyper::body::Bytes;
use hyper::header::{
    CONNECTION, HeaderName, HeaderValue, SEC_WEBSOCKET_ACCEPT, SEC_WEBSOCKET_KEY, SEC_WEBSOCKET_VERSION, UPGRADE,
};
use hyper::{HeaderMap, Method, StatusCode};
pub use tungstenite::Message;
use tungstenite::handshake::client::generate_key;
use tungstenite::handshake::derive_accept_key;
use tungstenite::protocol::frame::coding::CloseCode;
use tungstenite::protocol::{CloseFrame, Role, WebSocketConfig, WebSocketContext};
use tungstenite::{Error, Utf8Bytes};
use url::Url;

use super::client::{Exchange, Request};
use super::limits::Limits;
use super::stream::Stream;
use crate::events::Timer;

/// tungstenite's 128 KB would be most of what an idle socket costs.
const READ_SIZE: usize = 8 << 10;
/// After this many pings and pongs in a row, other tasks get a turn.
const CONTROL_FRAMES_PER_TURN: usize = 32;

pub struct WebSocket {
    /// None once the connection has ended.
    open: Option<Open>,
    close_code: Option<u16>,
    close_reason: Utf8Bytes,
}

struct Open {
    protocol: WebSocketContext,
    stream: Stream,
    role: Role,
    stall_limit: Duration,
    /// Runs while a client takes nothing of what a server has for it.
    stall: Option<Timer>,
}

/// A stream as tungstenite wants it, for the length of one call.
struct Borrowed<'a, 'b> {
    stream: &'a mut Stream,
    stall: &'a mut Option<Timer>,
    context: &'a Context<'b>,
}

impl WebSocket {
    pub async fn connect(url: Url, mut headers: HeaderMap) -> io::Result<WebSocket> {
        let (limits, key) = (Limits::get()?, generate_key());
        headers.insert(CONNECTION, HeaderValue::from_static("Upgrade"));
        headers.insert(UPGRADE, HeaderValue::from_static("websocket"));
        headers.insert(SEC_WEBSOCKET_VERSION, HeaderValue::from_static("13"));
        headers.insert(SEC_WEBSOCKET_KEY, HeaderValue::from_str(&key).map_err(io::Error::other)?);
        let request = Request { method: Method::GET, url, headers, body: Bytes::new(), decompresses: false };
        let (reply, exchange) = Exchange::start(&request).await?;
        if reply.status() != StatusCode::SWITCHING_PROTOCOLS {
            return Err(io::Error::other(format!("the server answered {}", reply.status())));
        }
        let accept = reply.headers().get(SEC_WEBSOCKET_ACCEPT);
        if !is_upgrade(reply.headers()) || accept.is_none_or(|accept| *accept != derive_accept_key(key.as_bytes())) {
            return Err(io::Error::other("the server's answer is not a WebSocket handshake"));
        }
        let (stream, unread) = exchange.into_stream().await?;
        Ok(WebSocket::new(stream, &unread, Role::Client, limits))
    }

    pub(super) fn new(stream: Stream, unread: &[u8], role: Role, limits: &Limits) -> WebSocket {
        let limit = Some(limits.socket_message);
        let settings =
            WebSocketConfig::default().read_buffer_size(READ_SIZE).max_message_size(limit).max_frame_size(limit);
        let protocol = WebSocketContext::from_partially_read(unread.into(), role, Some(settings));
        WebSocket {
            open: Some(Open { protocol, stream, role, stall_limit: limits.stall, stall: None }),
            close_code: None,
            close_reason: Utf8Bytes::default(),
        }
    }

    /// That of whichever end closed first: 1005 if it gave none, and 1006 if the connection was lost.
    pub fn close_code(&self) -> Option<u16> {
        self.close_code
    }

    /// What came with that code.
    pub fn close_reason(&self) -> &str {
        &self.close_reason
    }

    /// The next text or binary message, or none once the socket has closed for any reason. It answers pings.
    pub fn receive(&mut self, context: &Context) -> Poll<Option<Message>> {
        for _ in 0..CONTROL_FRAMES_PER_TURN {
            let Some(open) = &mut self.open else { return Poll::Ready(None) };
            match ready!(open.with(context, |protocol, stream| protocol.read(stream))) {
                Ok(message @ (Message::Text(_) | Message::Binary(_))) => return Poll::Ready(Some(message)),
                Ok(Message::Close(frame)) => {
                    if self.close_code.is_none() {
                        let (code, reason) = frame.map(|frame| (frame.code, frame.reason)).unzip();
                        (self.close_code, self.close_reason) =
                            (Some(code.unwrap_or(CloseCode::Status).into()), reason.unwrap_or_default());
                    }
                    self.end(context, CloseCode::Normal);
                }
                Ok(_) => {}
                Err(Error::Capacity(_)) => self.end(context, CloseCode::Size),
                Err(Error::Utf8(_)) => self.end(context, CloseCode::Invalid),
                Err(_) => self.end(context, CloseCode::Protocol),
            }
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }

    /// Adds a message to what [`WebSocket::flush`] sends.
    pub fn queue(&mut self, context: &Context, message: Message) -> io::Result<()> {
        let open = self.open.as_mut().filter(|_| self.close_code.is_none()).ok_or_else(closed)?;
        match open.with(context, |protocol, stream| protocol.write(stream, message)) {
            Poll::Ready(Err(error)) => Err(io::Error::other(error)),
            _ => Ok(()),
        }
    }

    pub fn flush(&mut self, context: &Context) -> Poll<io::Result<()>> {
        let open = self.open.as_mut().ok_or_else(closed)?;
        let outcome = open.with(context, |protocol, stream| protocol.flush(stream)).map_err(io::Error::other);
        if outcome.is_pending() && open.role == Role::Server {
            ready!(open.stall.get_or_insert_with(|| Timer::after(open.stall_limit)).poll_due(context));
            self.end(context, CloseCode::Policy);
            return Poll::Ready(Err(io::Error::new(
                ErrorKind::TimedOut,
                "the client has stalled, so the socket is closed",
            )));
        }
        outcome
    }

    /// Starts to close it, which [`WebSocket::finish_closing`] goes on with. What the peer has sent can still be received.
    pub fn close(&mut self, context: &Context, code: u16, reason: String) -> io::Result<()> {
        let open = self.open.as_mut().filter(|_| self.close_code.is_none()).ok_or_else(closed)?;
        (self.close_code, self.close_reason) = (Some(code), reason.into());
        open.say_goodbye(context, CloseFrame { code: code.into(), reason: self.close_reason.clone() });
        Ok(())
    }

    /// A peer that has gone already needs no goodbye, so this cannot fail.
    pub fn finish_closing(&mut self, context: &Context) -> Poll<()> {
        let _ = ready!(self.flush(context));
        // A client waits for the server to end the connection, and the program may never receive the client's answer.
        if let Some(open) = self.open.as_mut().filter(|open| open.role == Role::Server) {
            let _ = open.stream.end_writing(context);
        }
        Poll::Ready(())
    }

    /// Drops the connection, after one try at answering the peer's goodbye or telling it `reason`.
    fn end(&mut self, context: &Context, reason: CloseCode) {
        self.close_code.get_or_insert(CloseCode::Abnormal.into());
        if let Some(mut open) = self.open.take() {
            open.say_goodbye(context, CloseFrame { code: reason, reason: Utf8Bytes::default() });
            let _ = open.stream.end_writing(context);
        }
    }
}

/// Whether the headers of a request or a reply switch to WebSockets.
pub(super) fn is_upgrade(headers: &HeaderMap) -> bool {
    let lists = |name: HeaderName, word: &[u8]| {
        let mut words = headers.get_all(name).iter().flat_map(|value| value.as_bytes().split(|&byte| byte == b','));
        words.any(|listed| listed.trim_ascii().eq_ignore_ascii_case(word))
    };
    lists(UPGRADE, b"websocket") && lists(CONNECTION, b"upgrade")
}

fn closed() -> io::Error {
    io::Error::new(ErrorKind::NotConnected, "the socket has been closed")
}

impl Open {
    fn with<T>(
        &mut self,
        context: &Context,
        operation: impl FnOnce(&mut WebSocketContext, &mut Borrowed) -> Result<T, Error>,
    ) -> Poll<Result<T, Error>> {
        match operation(&mut self.protocol, &mut Borrowed { stream: &mut self.stream, stall: &mut self.stall, context })
        {
            Err(Error::Io(error)) if error.kind() == ErrorKind::WouldBlock => Poll::Pending,
            outcome => Poll::Ready(outcome),
        }
    }

    fn say_goodbye(&mut self, context: &Context, frame: CloseFrame) {
        let _ = self.with(context, |protocol, stream| protocol.close(stream, Some(frame)));
    }
}

fn or_would_block<T>(outcome: Poll<io::Result<T>>) -> io::Result<T> {
    match outcome {
        Poll::Ready(outcome) => outcome,
        Poll::Pending => Err(ErrorKind::WouldBlock.into()),
    }
}

impl Read for Borrowed<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        or_would_block(self.stream.read(self.context, buffer))
    }
}

impl Write for Borrowed<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        or_would_block(self.stream.write(self.context, &[IoSlice::new(bytes)])).inspect(|_| *self.stall = None)
    }

    fn flush(&mut self) -> io::Result<()> {
        or_would_block(self.stream.flush(self.context))
    }
}
