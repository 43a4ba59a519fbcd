//! One client of a server: its requests, and how its connection ends.

use std::cell::Cell;
use std::convert::Infallible;
use std::future::poll_fn;
use std::io::{self, ErrorKind, IoSlice};
use std::net::SocketAddr;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Poll, ready};
use std::time::Duration;

use hyper::body::Incoming;
use hyper::header::{CONNECTION, CONTENT_LENGTH, HeaderValue, TRANSFER_ENCODING};
use hyper::server::conn::http1::Builder;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use tungstenite::handshake::server::create_response_with_body;
use tungstenite::protocol::Role;

use super::deadline::{Phase, Progress};
use super::{Handler, Server};
use crate::events::Timer;
use crate::network::body::{self, Whole};
use crate::network::limits::MAX_HEAD_SIZE;
use crate::network::stream::{ForHyper, Stream};
use crate::network::tcp::Socket;
use crate::network::websocket::{self, WebSocket};

/// How long to go on reading from a client that has been refused.
const LINGER: Duration = Duration::from_secs(2);
const TIMED_OUT: &[u8] = b"HTTP/1.1 408 Request Timeout\r\nconnection: close\r\ncontent-length: 0\r\n\r\n";

/// What becomes of the stream when HTTP has done with it.
#[derive(Clone, Copy)]
enum Sequel {
    Close,
    /// The client may still be sending.
    Linger,
    WebSocket,
}

struct Client {
    server: Rc<Server>,
    handler: Rc<dyn Handler>,
    peer: SocketAddr,
    progress: Progress,
    sequel: Cell<Sequel>,
}

pub async fn serve(server: Rc<Server>, handler: Rc<dyn Handler>, socket: Socket, peer: SocketAddr) {
    server.wake_on_stop().await;
    let Ok(stream) = Stream::accept(socket, server.identity.as_ref()) else { return };
    let progress = Progress::new(stream);
    let client = Client { server, handler, peer, progress, sequel: Cell::new(Sequel::Close) };
    let service = service_fn(|request| Box::pin(client.respond(request)));
    let mut builder = Builder::new();
    // Without `half_close`, hyper would drop the request of a client that ends its side and goes on reading.
    builder.half_close(true).max_header_size(MAX_HEAD_SIZE).header_read_timeout(None);
    let mut connection = builder.serve_connection(ForHyper(&client.progress), service);

    let (mut timer, mut is_stopping) = (None, false);
    let outcome = poll_fn(|context| {
        client.progress.begin_turn();
        if client.server.is_stopped() && !std::mem::replace(&mut is_stopping, true) {
            Pin::new(&mut connection).graceful_shutdown();
        }
        match connection.poll_without_shutdown(context) {
            Poll::Pending
                if is_stopping && client.progress.phase() == Phase::Head && client.progress.is_awaiting_request() =>
            {
                Poll::Ready(Some(Ok(())))
            }
            Poll::Pending => client.progress.poll_expired(context, &mut timer, client.server.limits).map(|()| None),
            ended => ended.map(Some),
        }
    })
    .await;

    let unread = connection.into_parts().read_buf;
    let is_awaiting_request = client.progress.is_awaiting_request();
    let mut stream = client.progress.into_stream();
    match (outcome, client.sequel.get()) {
        (None, _) if is_awaiting_request => {
            let _ = poll_fn(|context| Poll::Ready(stream.write(context, &[IoSlice::new(TIMED_OUT)]))).await;
        }
        (Some(Ok(())), Sequel::WebSocket) => {
            let socket = WebSocket::new(stream, &unread, Role::Server, client.server.limits);
            client.handler.take_socket(socket);
        }
        (Some(Ok(())), Sequel::Linger) => linger(stream).await,
        (Some(Err(error)), _) if error.is_parse() => linger(stream).await,
        _ => {}
    }
}

/// Closing a socket with bytes unread resets it, and the client could then miss the refusal.
async fn linger(mut stream: Stream) {
    let mut timer = Timer::after(LINGER);
    let _ = poll_fn(|context| stream.end_writing(context)).await;
    poll_fn(|context| {
        if timer.poll_due(context).is_ready()
            || !matches!(ready!(stream.read_with(context, usize::MAX, <[u8]>::len)), Ok(1..))
        {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await
}

impl Client {
    async fn respond(&self, request: Request<Incoming>) -> Result<Response<Whole>, Infallible> {
        self.progress.enter(Phase::Body);
        let response = if self.handler.takes_sockets() && websocket::is_upgrade(request.headers()) {
            self.upgrade(request)
        } else {
            self.handle(request).await.unwrap_or_else(|error| self.refuse(error))
        };
        self.progress.enter(Phase::Idle);
        Ok(response)
    }

    async fn handle(&self, request: Request<Incoming>) -> io::Result<Response<Whole>> {
        let ((mut head, body), limit) = (request.into_parts(), self.server.limits.request_body);
        let bytes = body::receive(body, limit).await?;
        self.progress.enter(Phase::Handling);
        let bytes = body::decode(&mut head.headers, bytes, limit).await?;
        let wants_head_only = head.method == Method::HEAD;
        let mut response = self.handler.clone().answer(Request::from_parts(head, bytes), self.peer).await;
        if response.status() == StatusCode::SWITCHING_PROTOCOLS {
            self.sequel.set(Sequel::WebSocket);
        }
        // A wrong length would make the client take the rest of this body for the next response.
        if !(response.body().0.is_empty() && (wants_head_only || response.status() == StatusCode::NOT_MODIFIED)) {
            response.headers_mut().remove(CONTENT_LENGTH);
        }
        response.headers_mut().remove(TRANSFER_ENCODING);
        Ok(response)
    }

    fn upgrade(&self, request: Request<Incoming>) -> Response<Whole> {
        match create_response_with_body(&request, Whole::default) {
            Ok(response) => {
                self.sequel.set(Sequel::WebSocket);
                response
            }
            Err(error) => self.refuse(io::Error::other(error)),
        }
    }

    fn refuse(&self, error: io::Error) -> Response<Whole> {
        self.sequel.set(Sequel::Linger);
        let mut response = Response::new(Whole(format!("The request is refused: {error}\n").into()));
        *response.status_mut() = match error.kind() {
            ErrorKind::FileTooLarge | ErrorKind::OutOfMemory => StatusCode::PAYLOAD_TOO_LARGE,
            _ => StatusCode::BAD_REQUEST,
        };
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        response
    }
}
