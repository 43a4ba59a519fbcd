//! The messages that arrive: a server's requests and a client's responses. Each field is made when it is read.
//!
//! The payload of both lists the head, as a resource, and the body.

use std::any::Any;
use std::net::SocketAddr;
use std::rc::Rc;

use hyper::http::{request, response};
use hyper::{Request, Response};
use luauc_core::{Result, Root, Table, Value, resource};

use super::fields::{headers_table, query_table};
use crate::library::{Class, string};

static REQUEST: Class =
    Class { name: "Request", metatable: Root::new(), methods: &[], metamethods: &[], field: request_field };
static RESPONSE: Class =
    Class { name: "Response", metatable: Root::new(), methods: &[], metamethods: &[], field: response_field };

pub fn open() -> Result<()> {
    REQUEST.open(|call| REQUEST.index(call))?;
    RESPONSE.open(|call| RESPONSE.index(call))
}

pub fn new_request(request: Request<Vec<u8>>, peer: SocketAddr) -> Result<Value> {
    let (head, body) = request.into_parts();
    new_message(&REQUEST, Rc::new((head, peer)), &body)
}

pub fn new_response(response: Response<Vec<u8>>) -> Result<Value> {
    let (head, body) = response.into_parts();
    new_message(&RESPONSE, Rc::new(head), &body)
}

fn new_message(class: &Class, head: Rc<dyn Any>, body: &[u8]) -> Result<Value> {
    class.instance(Table::from_values(&[resource::new(head)?, string(body)?])?)
}

fn head_and_body<T: Any>(payload: Value) -> (Rc<T>, Value) {
    let parts = payload.as_table().and_then(|parts| Some((resource::get(parts.get_at(1))?, parts.get_at(2))));
    parts.expect("`new_message` made the payload")
}

fn request_field(payload: Value, name: &[u8]) -> Result<Value> {
    let (parts, body) = head_and_body::<(request::Parts, SocketAddr)>(payload);
    let (head, peer) = &*parts;
    match name {
        b"body" => Ok(body),
        b"headers" => headers_table(&head.headers),
        b"ip" => string(peer.ip().to_string()),
        b"method" => string(head.method.as_str()),
        b"path" => string(head.uri.path()),
        b"port" => Ok(f64::from(peer.port()).into()),
        b"query" => query_table(head.uri.query().unwrap_or_default()),
        _ => Ok(Value::NIL),
    }
}

fn response_field(payload: Value, name: &[u8]) -> Result<Value> {
    let (head, body) = head_and_body::<response::Parts>(payload);
    match name {
        b"body" => Ok(body),
        b"headers" => headers_table(&head.headers),
        b"ok" => Ok(head.status.is_success().into()),
        b"statusCode" => Ok(f64::from(head.status.as_u16()).into()),
        b"statusMessage" => string(head.status.canonical_reason().unwrap_or_default()),
        _ => Ok(Value::NIL),
    }
}
