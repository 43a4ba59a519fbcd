//! A server's requests. Each runs the handler in a task of its own, whose error is the client's and not the program's.

use std::cell::Cell;
use std::future::{poll_fn, ready};
use std::net::SocketAddr;
use std::rc::Rc;
use std::task::{Poll, Waker};

use hyper::body::Bytes;
use hyper::header::{CONTENT_TYPE, HeaderValue};
use hyper::{Request, Response, StatusCode};
use luauc_core::{Call, Function, Result, Return, Table, Value, resource};

use super::Handlers;
use crate::library::{option, string};
use crate::lute::fields;
use crate::lute::net::{headers_option, text_option};
use crate::network::body::Whole;
use crate::network::server::{Answer, Handler, socket_acceptance};
use crate::network::websocket::WebSocket;
use crate::scheduler;

/// Where a request's task leaves its response for the connection. Only the first counts.
#[derive(Default)]
struct Exchange {
    /// The response that would open a WebSocket, while that is possible.
    acceptance: Cell<Option<Response<Whole>>>,
    response: Cell<Option<Response<Whole>>>,
    is_answered: Cell<bool>,
    waker: Cell<Option<Waker>>,
}

impl Exchange {
    fn answer(&self, response: Response<Whole>) {
        self.acceptance.take();
        if !self.is_answered.replace(true) {
            self.response.set(Some(response));
            self.waker.take().into_iter().for_each(Waker::wake);
        }
    }
}

impl Handler for Handlers {
    fn answer(self: Rc<Self>, request: Request<Vec<u8>>, _: SocketAddr) -> Answer {
        let acceptance = self.sockets.as_ref().and_then(|_| socket_acceptance(&request));
        let Some(handler) = self.request.clone() else {
            return Box::pin(ready(
                acceptance.unwrap_or_else(|| plain(StatusCode::NOT_FOUND, "No handler configured")),
            ));
        };
        let exchange = Rc::new(Exchange { acceptance: Cell::new(acceptance), ..Exchange::default() });
        let sender = exchange.clone();
        scheduler::post(move |call| {
            let task = resource::new(sender.clone()).and_then(|exchange| {
                let arguments = [handler.function().into(), describe(&request, exchange)?, self.object(), exchange];
                Ok((scheduler::new_task(Function::native("", handle)?.into())?, arguments))
            });
            match task {
                Ok((task, arguments)) => scheduler::spawn(call, task, &arguments),
                Err(error) => failed(error.into_value()).map(|response| sender.answer(response)),
            }
        });
        Box::pin(poll_fn(move |context| {
            exchange.waker.set(Some(context.waker().clone()));
            exchange.response.take().map_or(Poll::Pending, Poll::Ready)
        }))
    }

    /// The handler decides, by `server:upgrade`.
    fn takes_sockets(&self) -> bool {
        false
    }

    fn take_socket(self: Rc<Self>, socket: WebSocket) {
        scheduler::post(move |_| match &self.sockets {
            Some(sockets) if !self.object().is_nil() => sockets.start(socket),
            _ => Ok(()),
        });
    }
}

/// The table for the handler. Its metatable holds the exchange, out of the program's reach.
fn describe(request: &Request<Vec<u8>>, exchange: Value) -> Result<Value> {
    let (query, headers) = (Table::new()?, Table::new()?);
    let pairs = request.uri().query().unwrap_or_default().split('&').filter(|pair| pair.contains('='));
    // Of a name that is repeated, the first value counts.
    for (name, value) in pairs.rev().flat_map(|pair| url::form_urlencoded::parse(pair.as_bytes())) {
        query.set(string(&*name)?, string(&*value)?)?;
    }
    request.headers().iter().try_for_each(|(name, value)| headers.set(string(name)?, string(value)?))?;
    let described = fields(&[
        ("method", string(request.method().as_str().to_ascii_uppercase())?),
        ("path", string(request.uri().path())?),
        ("query", query.into()),
        ("headers", headers.into()),
        ("body", string(request.body())?),
    ])?;
    let hidden = fields(&[("__metatable", Value::FALSE), ("exchange", exchange)])?;
    described.as_table().map_or(Ok(()), |table| table.set_metatable(hidden.as_table())).map(|()| described)
}

/// Its arguments are the handler, the handler's own two, and the exchange.
fn handle(call: &mut Call) -> Result<Return> {
    let respond = Function::native("", respond)?.with_captures(&[call.argument(4)])?;
    call.continue_after_call(call.callback(1)?, &[call.argument(2), call.argument(3)], respond)
}

/// It captures the exchange, and gets what `pcall` would give of the handler.
fn respond(call: &mut Call) -> Result<Return> {
    let exchange = resource::get::<Exchange>(call.function().capture(0)).expect("`handle` set the capture");
    let (has_returned, result) = (call.argument(1).is_truthy(), call.argument(2));
    let response = if has_returned { response_from(call, result) } else { failed(result) };
    exchange.answer(response.or_else(|error| failed(error.into_value()))?);
    Ok(Return::NONE)
}

/// `server:upgrade(request)`: tells whether the request has become a WebSocket.
pub fn upgrade(call: &mut Call) -> Result<Return> {
    let hidden = call.table(1).and(call.table(2))?.metatable().map(|it| it.get_named("exchange")).transpose()?;
    let Some(exchange) = hidden.and_then(resource::get::<Exchange>) else { return Ok(false.into()) };
    Ok(exchange.acceptance.take().map(|acceptance| exchange.answer(acceptance)).is_some().into())
}

fn plain(status: StatusCode, body: impl Into<Bytes>) -> Response<Whole> {
    let mut response = Response::new(Whole(body.into()));
    *response.status_mut() = status;
    response
}

fn failed(error: Value) -> Result<Response<Whole>> {
    let message = error.to_str()?;
    let message = message.as_ref().map_or(&b"Server error"[..], |message| message.bytes());
    Ok(plain(StatusCode::INTERNAL_SERVER_ERROR, [b"Server error: ", message].concat()))
}

/// Runs Luau code.
fn response_from(call: &mut Call, result: Value) -> Result<Response<Whole>> {
    if let Some(page) = result.to_str()? {
        luauc_core::ensure_room(page.len())?;
        let mut response = plain(StatusCode::OK, page.bytes().to_vec());
        response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("text/html"));
        return Ok(response);
    }
    let Some(parts) = result.as_table() else {
        return Ok(plain(StatusCode::INTERNAL_SERVER_ERROR, "Handler must return a string or a response table"));
    };
    let number = option(call, parts, "status")?.to_number().unwrap_or(200.0);
    let status = StatusCode::from_u16(number as u16).ok().filter(|status| !status.is_informational());
    let status = status.ok_or_else(|| call.error(format!("invalid status {number}; it must be from 200 to 999")))?;
    let mut response = plain(status, text_option(call, parts, "body")?.unwrap_or_default());
    *response.headers_mut() = headers_option(call, parts, "response")?;
    Ok(response)
}
