//! The messages that arrive: a server's requests and a client's responses. Each field is made when it is read.
//!
//! The payload of both is a list of Luau values. hyper's own head would pin its connection's buffer until a collection.

use std::net::{IpAddr, SocketAddr};

use hyper::{Request, Response, StatusCode};
use luauc_core::{Result, Root, Str, Table, Value};

use super::fields::{header_lines, headers_table, query_table};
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
    let octets = match peer.ip() {
        IpAddr::V4(ip) => string(ip.octets())?,
        IpAddr::V6(ip) => string(ip.octets())?,
    };
    REQUEST.instance(Table::from_values(&[
        string(request.body())?,
        header_lines(request.headers())?,
        string(request.method().as_str())?,
        string(request.uri().path())?,
        string(request.uri().query().unwrap_or_default())?,
        octets,
        f64::from(peer.port()).into(),
    ])?)
}

fn request_field(payload: Value, name: &[u8]) -> Result<Value> {
    let [body, headers, method, path, query, octets, port] = items(payload);
    match name {
        b"body" => Ok(body),
        b"headers" => headers_table(text(headers).bytes()),
        b"ip" => ip_text(text(octets).bytes()),
        b"method" => Ok(method),
        b"path" => Ok(path),
        b"port" => Ok(port),
        b"query" => query_table(text(query).bytes()),
        _ => Ok(Value::NIL),
    }
}

pub fn new_response(response: Response<Vec<u8>>) -> Result<Value> {
    let code = f64::from(response.status().as_u16()).into();
    RESPONSE.instance(Table::from_values(&[string(response.body())?, header_lines(response.headers())?, code])?)
}

fn response_field(payload: Value, name: &[u8]) -> Result<Value> {
    let [body, headers, code] = items(payload);
    let status = code.as_number().and_then(|code| StatusCode::from_u16(code as u16).ok()).expect("it came from one");
    match name {
        b"body" => Ok(body),
        b"headers" => headers_table(text(headers).bytes()),
        b"ok" => Ok(status.is_success().into()),
        b"statusCode" => Ok(code),
        b"statusMessage" => string(status.canonical_reason().unwrap_or_default()),
        _ => Ok(Value::NIL),
    }
}

fn items<const COUNT: usize>(payload: Value) -> [Value; COUNT] {
    let list = payload.as_table().expect("a message's payload is a list");
    std::array::from_fn(|index| list.get_at(index as i64 + 1))
}

fn text(item: Value) -> Str {
    item.as_string().expect("this item of a payload is a string")
}

fn ip_text(octets: &[u8]) -> Result<Value> {
    let ip = <[u8; 4]>::try_from(octets).map(IpAddr::from).or_else(|_| <[u8; 16]>::try_from(octets).map(IpAddr::from));
    string(ip.expect("an address has 4 or 16 octets").to_string())
}
