//! A server's WebSockets.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use luauc_core::{Call, Result, Return, Root, Table, Value};

use crate::held::Held;
use crate::library::{Class, text_argument};
use crate::lute::callbacks::Callback;
use crate::lute::net::callback_option;
use crate::lute::net::socket::{self, Event, Socket};
use crate::network::websocket::WebSocket;

/// What fits in a goodbye beside its code.
const MAX_REASON: usize = 123;

static SOCKET: Class = Class {
    name: "ServerWebSocketHandle",
    metatable: Root::new(),
    methods: &[("close", close), ("send", send)],
    metamethods: &[],
    field: |_, _| Ok(Value::NIL),
};

pub struct Sockets {
    /// For opening, messages, draining and closing.
    handlers: [Option<Callback>; 4],
    /// By the identity of their objects.
    open: Rc<RefCell<BTreeMap<u64, Rc<Socket>>>>,
}

pub fn open() -> Result<()> {
    if SOCKET.metatable.get().is_nil() { SOCKET.open(|call| SOCKET.index(call)) } else { Ok(()) }
}

impl Sockets {
    /// Runs Luau code.
    pub fn new(call: &mut Call, options: Table) -> Result<Sockets> {
        let mut handler = |name| callback_option(call, options, name);
        let handlers = [handler("open")?, handler("message")?, handler("drain")?, handler("close")?];
        Ok(Sockets { handlers, open: Rc::default() })
    }

    pub fn start(&self, connection: WebSocket) -> Result<()> {
        let (socket, object) = Socket::new(&SOCKET, connection)?;
        let (identity, object) = (object.identity(), Rc::new(Held::new(object)?));
        let (open, [on_open, on_message, on_drain, on_close]) = (self.open.clone(), self.handlers.clone());
        open.borrow_mut().insert(identity, socket.clone());
        socket.start(move |event| {
            let handler = match event {
                Event::Opened => &on_open,
                Event::Received(_) => &on_message,
                Event::Drained => &on_drain,
                Event::Closed(..) => {
                    open.borrow_mut().remove(&identity);
                    &on_close
                }
            };
            if let Some(handler) = handler {
                let object = object.clone();
                handler.post(move || Ok([vec![object.get()], event.into_arguments()?].concat()));
            }
        });
        Ok(())
    }

    pub fn close_all(&self) {
        self.open.borrow().values().for_each(|socket| socket.close(socket::GOING_AWAY, String::new()));
    }
}

/// Gives the length, and at least 1; or -1 if some of it has to wait; or 0 if the socket has closed.
fn send(call: &mut Call) -> Result<Return> {
    let (socket, message) = (Socket::argument(call, &SOCKET)?, socket::message_argument(call)?);
    let length = message.len().max(1) as f64;
    Ok(socket.send(message).map_or(0.0, |is_sent| if is_sent { length } else { -1.0 }).into())
}

fn close(call: &mut Call) -> Result<Return> {
    let (socket, code) =
        (Socket::argument(call, &SOCKET)?, call.optional(2, Call::int)?.unwrap_or(socket::NORMAL.into()));
    let code = u16::try_from(code).map_err(|_| call.error(format!("invalid websocket close code {code}")))?;
    let mut reason = call.optional(3, text_argument)?.unwrap_or_default();
    while reason.len() > MAX_REASON {
        reason.pop();
    }
    socket.close(code, reason);
    Ok(Return::NONE)
}
