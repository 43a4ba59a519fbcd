//! A WebSocket, of either end, that runs in the background and tells of what happens to it.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::rc::Rc;
use std::task::{Context, Poll, Waker, ready};
use std::time::Duration;

use hyper::body::Bytes;
use luauc_core::{Call, Result, Value, resource};

use crate::events::{Timer, Wakers, background};
use crate::library::{Class, bytes_argument, string};
use crate::lute::buffer;
use crate::network::websocket::{Message, WebSocket};

/// Codes for closing.
pub const NORMAL: u16 = 1000;
pub const GOING_AWAY: u16 = 1001;
pub const LOST: u16 = 1006;

/// How long a peer has to answer a goodbye.
const LINGER: Duration = Duration::from_secs(2);

pub enum Event {
    Opened,
    Received(Message),
    /// All that had to wait has been sent.
    Drained,
    /// With the code and the reason. It is the last.
    Closed(u16, String),
}

pub struct Socket {
    /// None once it has closed.
    connection: RefCell<Option<WebSocket>>,
    is_backed_up: Cell<bool>,
    driver: RefCell<Wakers>,
}

impl Socket {
    /// With the object that stands for it.
    pub fn new(class: &Class, connection: WebSocket) -> Result<(Rc<Socket>, Value)> {
        let connection = RefCell::new(Some(connection));
        let socket = Rc::new(Socket { connection, is_backed_up: Cell::new(false), driver: RefCell::default() });
        class.instance(resource::new(socket.clone())?).map(|object| (socket, object))
    }

    pub fn argument(call: &Call, class: &Class) -> Result<Rc<Socket>> {
        Ok(resource::get(class.payload(call, 1)?).expect("`new` made the payload"))
    }

    /// It keeps the program running until it has closed.
    pub fn start(self: Rc<Self>, tell: impl Fn(Event) + 'static) {
        background::spawn(async move {
            tell(Event::Opened);
            poll_fn(|context| self.advance(context, &tell)).await;
            let mut connection = self.connection.take().expect("only this takes it");
            tell(Event::Closed(connection.close_code().unwrap_or(LOST), connection.close_reason().into()));
            // Closing a connection with bytes unread resets it, and the peer could then miss the goodbye.
            let mut timer = Timer::after(LINGER);
            poll_fn(|context| {
                while timer.poll_due(context).is_pending() {
                    ready!(connection.finish_closing(context));
                    let Some(_) = ready!(connection.receive(context)) else { break };
                }
                Poll::Ready(())
            })
            .await;
        });
    }

    /// Whether the system has taken all of it at once. None if the socket has closed.
    pub fn send(&self, message: Message) -> Option<bool> {
        self.operate(|connection, context| {
            connection.queue(context, message).ok()?;
            let is_sent = connection.flush(context).is_ready();
            self.is_backed_up.set(self.is_backed_up.get() || !is_sent);
            Some(is_sent)
        })
    }

    pub fn close(&self, code: u16, reason: String) {
        self.operate(|connection, context| connection.close(context, code, reason).ok());
    }

    /// Does what needs no waiting, and leaves the rest to the background.
    fn operate<T>(&self, operation: impl FnOnce(&mut WebSocket, &Context) -> Option<T>) -> Option<T> {
        self.driver.borrow_mut().wake_all();
        operation(self.connection.borrow_mut().as_mut()?, &Context::from_waker(Waker::noop()))
    }

    /// Ready once either end has started to close it.
    fn advance(&self, context: &Context, tell: &impl Fn(Event)) -> Poll<()> {
        self.driver.borrow_mut().add(context);
        let mut connection = self.connection.borrow_mut();
        let Some(connection) = connection.as_mut().filter(|it| it.close_code().is_none()) else {
            return Poll::Ready(());
        };
        if matches!(connection.flush(context), Poll::Ready(Ok(()))) && self.is_backed_up.take() {
            tell(Event::Drained);
        }
        let Some(message) = ready!(connection.receive(context)) else { return Poll::Ready(()) };
        tell(Event::Received(message));
        // One at a time, so that messages do not pile up ahead of their handlers.
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

impl Event {
    pub fn into_arguments(self) -> Result<Vec<Value>> {
        Ok(match self {
            Event::Opened | Event::Drained => Vec::new(),
            Event::Received(Message::Binary(bytes)) => vec![buffer(&bytes)?],
            Event::Received(text) => vec![string(text.into_data())?],
            Event::Closed(code, reason) => vec![f64::from(code).into(), string(reason)?],
        })
    }
}

/// A buffer makes a binary message, and a string one of text.
pub fn message_argument(call: &Call) -> Result<Message> {
    let bytes = bytes_argument(call, 2)?;
    // tungstenite makes a second copy.
    luauc_core::ensure_room(bytes.len().saturating_mul(2))?;
    let bytes = Bytes::copy_from_slice(bytes.bytes());
    match call.argument(2).as_buffer() {
        Some(_) => Ok(Message::Binary(bytes)),
        None => bytes.try_into().map(Message::Text).map_err(|_| call.argument_error(2, "a text message must be UTF-8")),
    }
}
