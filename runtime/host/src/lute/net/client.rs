//! `@lute/net/client`.

use std::io;

use hyper::header::{ACCEPT, CONTENT_TYPE, HeaderValue};
use hyper::{HeaderMap, Method, Response};
use luauc_core::{Call, Error, Function, Result, Return, Root, Table, Value};
use url::Url;

use super::socket::{self, Event, Socket};
use super::{callback_option, headers_option, options_argument, text_option};
use crate::library::{Class, module, string};
use crate::lute::errors::failure;
use crate::lute::fields;
use crate::network::client::{self, Request};
use crate::network::websocket::WebSocket;
use crate::scheduler;

const REQUEST_FAILED: &str = "network request failed";
const CONNECT_FAILED: &str = "websocket connect failed";

static SOCKET: Class = Class {
    name: "WebSocketHandle",
    metatable: Root::new(),
    methods: &[("close", close), ("send", send)],
    metamethods: &[],
    field: |_, _| Ok(Value::NIL),
};

pub fn open() -> Result<Table> {
    SOCKET.open(|call| SOCKET.index(call))?;
    module(&[("request", request), ("websocket", websocket)], &[])
}

/// One without a scheme is for HTTP, as curl has it.
fn url_argument(call: &Call, action: &str) -> Result<Url> {
    let text = String::from_utf8_lossy(call.string(1)?.bytes()).into_owned();
    let has_scheme = text.split_once("://").is_some_and(|(scheme, _)| !scheme.contains(['/', '?']));
    let url = Url::parse(&if has_scheme { text } else { format!("http://{text}") });
    url.map_err(|error| Error::with_text(format!("{action}: invalid URL: {error}")))
}

fn wait_for<T>(
    call: &mut Call,
    action: &'static str,
    work: impl Future<Output = io::Result<T>> + 'static,
    mut finish: impl FnMut(T) -> Result<Value> + 'static,
) -> Result<Return> {
    let mut work = Box::pin(work);
    scheduler::complete(call, move |_, context| {
        let outcome = work.as_mut().poll(context).map_err(|error| failure(&[action.as_bytes()], &error));
        outcome.map(|outcome| finish(outcome?).map(Return::from))
    })
}

fn request(call: &mut Call) -> Result<Return> {
    let (url, options) = (url_argument(call, REQUEST_FAILED)?, options_argument(call)?);
    let method = text_option(call, options, "method")?.map_or(Ok(Method::GET), |name| Method::from_bytes(&name));
    let method = method.map_err(|_| call.error("invalid request method"))?;
    let body = text_option(call, options, "body")?.unwrap_or_default();
    if matches!(method, Method::GET | Method::HEAD) && !body.is_empty() {
        return Err(call.error(format!("{method} requests cannot include a body")));
    }
    let mut headers = headers_option(call, options, "request")?;
    let form = (!body.is_empty()).then_some((CONTENT_TYPE, "application/x-www-form-urlencoded"));
    // Those that curl adds.
    for (name, value) in [(ACCEPT, "*/*")].into_iter().chain(form) {
        if !headers.contains_key(&name) {
            headers.try_insert(name, HeaderValue::from_static(value)).map_err(|_| call.error("too many headers"))?;
        }
    }
    let request = Request { method, url, headers, body: body.into(), decompresses: false };
    wait_for(call, REQUEST_FAILED, client::fetch(request), describe)
}

fn describe(response: Response<Vec<u8>>) -> Result<Value> {
    fields(&[
        ("body", string(response.body())?),
        ("headers", headers_table(response.headers())?),
        ("status", f64::from(response.status().as_u16()).into()),
        ("ok", response.status().is_success().into()),
    ])
}

/// Lute keeps the server's spelling of each name, which hyper does not tell. So any spelling finds a header here.
fn headers_table(headers: &HeaderMap) -> Result<Value> {
    let table = Table::new()?;
    for name in headers.keys() {
        let values: Vec<_> = headers.get_all(name).iter().map(HeaderValue::as_bytes).collect();
        table.set(capitalised(name.as_ref())?, string(values.join(&b", "[..]))?)?;
    }
    let find = Function::native("", |call| {
        let name = call.argument(2).as_string().map(|name| capitalised(name.bytes())).transpose()?;
        Ok(call.table(1)?.get(name).into())
    })?;
    table.set_metatable(Some(module(&[], &[("__index", find.into())])?)).map(|()| table.into())
}

/// As in `Content-Type`.
fn capitalised(name: &[u8]) -> Result<Value> {
    let mut name = name.to_ascii_lowercase();
    name.split_mut(|&byte| byte == b'-').filter_map(<[u8]>::first_mut).for_each(u8::make_ascii_uppercase);
    string(name)
}

fn websocket(call: &mut Call) -> Result<Return> {
    let (url, options) = (url_argument(call, CONNECT_FAILED)?, options_argument(call)?);
    let headers = headers_option(call, options, "request")?;
    let mut handler = |name| callback_option(call, options, name);
    let handlers = [handler("onopen")?, handler("onmessage")?, handler("onclose")?, handler("onerror")?];
    wait_for(call, CONNECT_FAILED, WebSocket::connect(url, headers), move |connection| {
        let (socket, object) = Socket::new(&SOCKET, connection)?;
        let [on_open, on_message, on_close, on_error] = handlers.clone();
        socket.start(move |event| {
            if let (Event::Closed(socket::LOST, _), Some(on_error)) = (&event, &on_error) {
                on_error.post(|| Ok(vec![string("the connection was lost")?]));
            }
            let handler = match event {
                Event::Opened => on_open.as_ref(),
                Event::Received(_) => on_message.as_ref(),
                Event::Closed(..) => on_close.as_ref(),
                Event::Drained => None,
            };
            handler.inspect(|handler| handler.post(|| event.into_arguments()));
        });
        Ok(object)
    })
}

fn send(call: &mut Call) -> Result<Return> {
    let sent = Socket::argument(call, &SOCKET)?.send(socket::message_argument(call)?);
    sent.map(|_| Return::NONE).ok_or_else(|| call.error("Invalid or closed websocket"))
}

fn close(call: &mut Call) -> Result<Return> {
    Socket::argument(call, &SOCKET)?.close(socket::NORMAL, String::new());
    Ok(Return::NONE)
}
