//! `net.tcp`.

use std::net::SocketAddr;

use luauc_core::{Call, Result, Return, Root, Value};

use super::connection::Connection;
use super::{await_with, port_argument};
use crate::library::{Class, bytes_argument, invalid_option, option, returned, size_argument, string, text_argument};
use crate::network::duplex::Duplex;
use crate::network::stream::Stream;

struct Tcp {
    duplex: Duplex,
    local: Option<SocketAddr>,
    remote: Option<SocketAddr>,
}

static TCP: Class = Class {
    name: "Tcp",
    metatable: Root::new(),
    methods: &[("close", close), ("read", read), ("write", write)],
    metamethods: &[],
    field,
};

pub fn open() -> Result<()> {
    TCP.open(|call| TCP.index(call))
}

pub fn connect(call: &mut Call) -> Result<Return> {
    let (host, port) = (text_argument(call, 1)?, port_argument(call, 2)?);
    let (uses_tls, ttl) = match call.argument(3).as_table() {
        Some(options) => (option(call, options, "tls")?.is_truthy(), option(call, options, "ttl")?),
        None => (call.optional(3, Call::boolean)?.unwrap_or(false), Value::NIL),
    };
    let ttl = (!ttl.is_nil())
        .then(|| ttl.to_number().ok_or_else(|| invalid_option(call, "ttl", "number", ttl)))
        .transpose()?;
    let peer = if host.contains(':') { format!("[{host}]:{port}") } else { format!("{host}:{port}") };
    let work = async move {
        let stream = Stream::connect(&host, port, uses_tls).await?;
        ttl.map_or(Ok(()), |ttl| stream.socket().set_ttl(ttl as u32)).map(|()| stream)
    };
    await_with(call, "connect to", peer.clone(), work, move |stream| {
        let (local, remote) = (stream.socket().local_addr().ok(), stream.socket().peer_addr().ok());
        Connection::new_object(&TCP, Tcp { duplex: Duplex::new(stream), local, remote }, peer.clone()).map(Return::from)
    })
}

fn field(payload: Value, name: &[u8]) -> Result<Value> {
    let Tcp { local, remote, .. } = *Connection::<Tcp>::in_payload(payload).inner.borrow();
    match (name, local, remote) {
        (b"localIp", Some(address), _) | (b"remoteIp", _, Some(address)) => string(address.ip().to_string()),
        (b"localPort", Some(address), _) | (b"remotePort", _, Some(address)) => Ok(f64::from(address.port()).into()),
        _ => Ok(Value::NIL),
    }
}

/// As in Lune, it gives an empty string at the end.
fn read(call: &mut Call) -> Result<Return> {
    let most = size_argument(call, 2)?;
    Connection::operate(call, &TCP, "read from", move |tcp: &mut Tcp, context| {
        tcp.duplex.read(context, most, |bytes| returned(bytes))
    })
}

fn write(call: &mut Call) -> Result<Return> {
    // The first attempt comes before anything can collect, and only that one looks at the bytes.
    let (bytes, mut queued) = (bytes_argument(call, 2)?, None);
    Connection::operate(call, &TCP, "write to", move |tcp: &mut Tcp, context| {
        let end = *queued.insert(queued.map_or_else(|| tcp.duplex.queue(bytes.bytes()), Ok)?);
        tcp.duplex.send(context, end).map_ok(|()| Ok(Return::NONE))
    })
}

fn close(call: &mut Call) -> Result<Return> {
    Connection::operate(call, &TCP, "close", |tcp: &mut Tcp, context| {
        tcp.duplex.close(context).map_ok(|()| Ok(Return::NONE))
    })
}
