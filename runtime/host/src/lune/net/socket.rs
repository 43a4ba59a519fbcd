//! `net.socket`, and the WebSockets that it and `net.serve` give.

use hyper::HeaderMap;
use hyper::body::Bytes;
use luauc_core::{Call, Result, Return, Root, Value};

use super::connection::Connection;
use super::{await_with, parse_url};
use crate::library::{Class, bytes_argument, returned};
use crate::network::client;
use crate::network::websocket::{Message, WebSocket};

const NORMAL_CLOSURE: f64 = 1000.0;

static SOCKET: Class = Class {
    name: "Websocket",
    metatable: Root::new(),
    methods: &[("close", close), ("next", next), ("send", send)],
    metamethods: &[],
    field,
};

pub fn open() -> Result<()> {
    SOCKET.open(|call| SOCKET.index(call))
}

pub fn connect(call: &mut Call) -> Result<Return> {
    const ACTION: &str = "open a WebSocket to";
    let url = parse_url(call, ACTION, call.string(1)?.bytes())?;
    let peer = client::shown(&url);
    await_with(call, ACTION, peer.clone(), WebSocket::connect(url, HeaderMap::new()), move |socket| {
        new_object(socket, peer.clone()).map(Return::from)
    })
}

pub fn new_object(socket: WebSocket, peer: String) -> Result<Value> {
    Connection::new_object(&SOCKET, socket, peer)
}

fn field(payload: Value, name: &[u8]) -> Result<Value> {
    let code = Connection::<WebSocket>::in_payload(payload).inner.borrow().close_code();
    Ok(code.filter(|_| name == b"closeCode").map(f64::from).into())
}

fn next(call: &mut Call) -> Result<Return> {
    Connection::<WebSocket>::operate(call, &SOCKET, "receive from", |socket, context| {
        socket
            .receive(context)
            .map(|message| Ok(message.map(Message::into_data).map_or(Ok(Value::NIL.into()), returned)))
    })
}

fn send(call: &mut Call) -> Result<Return> {
    let bytes = bytes_argument(call, 2)?;
    // tungstenite makes a second copy.
    luauc_core::ensure_room(bytes.bytes().len().saturating_mul(2))?;
    let bytes = Bytes::copy_from_slice(bytes.bytes());
    let mut message = Some(if call.argument(3).is_truthy() {
        Message::Binary(bytes)
    } else {
        Message::Text(bytes.try_into().map_err(|_| call.argument_error(2, "a text message must be UTF-8"))?)
    });
    Connection::<WebSocket>::operate(call, &SOCKET, "send to", move |socket, context| {
        message.take().map_or(Ok(()), |message| socket.queue(context, message))?;
        socket.flush(context).map_ok(|()| Ok(Return::NONE))
    })
}

fn close(call: &mut Call) -> Result<Return> {
    let code = call.optional(2, Call::number)?.unwrap_or(NORMAL_CLOSURE).trunc();
    call.check((1000.0..=4999.0).contains(&code), 2, "close code must be from 1000 to 4999")?;
    let mut code = Some(code as u16);
    Connection::<WebSocket>::operate(call, &SOCKET, "close the WebSocket to", move |socket, context| {
        code.take().map_or(Ok(()), |code| socket.close(context, code, String::new()))?;
        socket.finish_closing(context).map(|()| Ok(Ok(Return::NONE)))
    })
}
