//! An HTTP server. Its listener and each of its connections are futures in the background.

mod connection;
mod deadline;

use std::cell::RefCell;
use std::future::poll_fn;
use std::io;
use std::net::SocketAddr;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, ready};

use hyper::{Request, Response};
use tungstenite::handshake::server::create_response_with_body;

use super::body::Whole;
use super::limits::Limits;
use super::tcp::Listener;
use super::tls::Identity;
use super::websocket::{self, WebSocket};
use crate::events::{Wakers, background};

/// After this many new connections, the others get a turn.
const ACCEPTS_PER_TURN: usize = 128;

/// It is dropped if the client goes first.
pub type Answer = Pin<Box<dyn Future<Output = Response<Whole>>>>;

/// What a host does with requests. It is called from the event loop, so it can only [post](crate::scheduler::post) Luau
/// code to be run.
pub trait Handler {
    /// The request's body is whole and decompressed. The framing of the response is set here, whatever its headers say.
    fn answer(self: Rc<Self>, request: Request<Vec<u8>>, peer: SocketAddr) -> Answer;

    /// If not, a request for a WebSocket is answered as any other, and opens one if that is with its [`socket_acceptance`].
    fn takes_sockets(&self) -> bool;

    fn take_socket(self: Rc<Self>, socket: WebSocket);
}

#[derive(Clone, Default)]
pub struct Settings {
    /// Other servers may listen on the same port.
    pub shares_port: bool,
    /// With one, it speaks TLS.
    pub identity: Option<Identity>,
}

/// None unless it is a proper request for a WebSocket.
pub fn socket_acceptance<T>(request: &Request<T>) -> Option<Response<Whole>> {
    websocket::is_upgrade(request.headers()).then(|| create_response_with_body(request, Whole::default).ok())?
}

/// It runs until it is stopped, even if this is dropped.
pub struct Server {
    pub address: SocketAddr,
    /// None once it has been stopped.
    listener: RefCell<Option<Listener>>,
    /// The futures that must hear of that.
    stop_wakers: RefCell<Wakers>,
    limits: &'static Limits,
    identity: Option<Identity>,
}

impl Server {
    pub fn start(address: SocketAddr, handler: Rc<dyn Handler>, settings: Settings) -> io::Result<Rc<Server>> {
        let (limits, listener) = (Limits::get()?, Listener::bind(address, settings.shares_port)?);
        let address = listener.address()?;
        let listener = RefCell::new(Some(listener));
        let server =
            Rc::new(Server { address, listener, stop_wakers: RefCell::default(), limits, identity: settings.identity });
        let accepting = server.clone();
        background::spawn(async move {
            accepting.wake_on_stop().await;
            poll_fn(|context| accepting.accept_all(context, &handler)).await;
        });
        Ok(server)
    }

    /// Closes the listener at once, and each connection when it has no request left to answer. WebSockets stay open.
    /// Tells whether it was running.
    pub fn stop(&self) -> bool {
        self.stop_wakers.borrow_mut().wake_all();
        self.listener.take().is_some()
    }

    fn is_stopped(&self) -> bool {
        self.listener.borrow().is_none()
    }

    /// Once is enough, since a future in the background keeps its waker.
    async fn wake_on_stop(&self) {
        poll_fn(|context| {
            self.stop_wakers.borrow_mut().add(context);
            Poll::Ready(())
        })
        .await
    }

    fn accept_all(self: &Rc<Self>, context: &Context, handler: &Rc<dyn Handler>) -> Poll<()> {
        let mut listener = self.listener.borrow_mut();
        let Some(listener) = listener.as_mut() else { return Poll::Ready(()) };
        for _ in 0..ACCEPTS_PER_TURN {
            let (socket, peer) = ready!(listener.accept(context));
            background::spawn(connection::serve(self.clone(), handler.clone(), socket, peer));
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }
}
