//! `net.serve`: each request and each WebSocket gets a task of its own.

use std::cell::Cell;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::rc::Rc;
use std::task::{Poll, Waker};

use hyper::header::{CONTENT_TYPE, HeaderValue, UPGRADE};
use hyper::{Request, Response, StatusCode};
use luauc_core::{Call, Function, Result, Return, Root, Table, Thread, Value, resource};
use luauc_stdlib::output;

use super::fields::{body_from, headers_from};
use super::{message, port_argument, socket};
use crate::held::Held;
use crate::library::{Class, failure, invalid_option, option, string, with_descriptors};
use crate::network::body::Whole;
use crate::network::server::{Answer, Handler, Server, Settings};
use crate::network::websocket::WebSocket;
use crate::scheduler::{self, EndWatch};

static HANDLE: Class =
    Class { name: "ServeHandle", metatable: Root::new(), methods: &[], metamethods: &[], field: handle_field };

struct Handlers {
    request: Option<Held>,
    socket: Option<Held>,
}

/// Where a request's task leaves its response for the connection. Only the connection keeps it alive.
#[derive(Default)]
struct Mailbox {
    response: Cell<Option<Response<Whole>>>,
    waker: Cell<Option<Waker>>,
    watch: Cell<Option<EndWatch>>,
}

pub fn open() -> Result<()> {
    HANDLE.open(|call| HANDLE.index(call))
}

pub fn serve(call: &mut Call) -> Result<Return> {
    let port = port_argument(call, 1)?;
    let (ip, request, socket) = match (call.argument(2).as_function(), call.argument(2).as_table()) {
        (Some(function), _) => (None, Some(Held::new(function)?), None),
        (_, Some(options)) => (
            address_option(call, options)?,
            handler_option(call, options, "handleRequest")?,
            handler_option(call, options, "handleWebSocket")?,
        ),
        _ => return Err(call.type_error(2, "function or table")),
    };
    call.check(request.is_some() || socket.is_some(), 2, "it has neither 'handleRequest' nor 'handleWebSocket'")?;
    let address = SocketAddr::new(ip.unwrap_or(Ipv4Addr::LOCALHOST.into()), port);
    let handlers = Rc::new(Handlers { request, socket });
    let server = with_descriptors(call, || Server::start(address, handlers.clone(), Settings::default()));
    let server = server.map_err(|error| failure(call, "listen on", address.to_string().as_bytes(), error))?;
    HANDLE.instance(resource::new(server)?).map(Return::from)
}

fn address_option(call: &mut Call, options: Table) -> Result<Option<IpAddr>> {
    let value = option(call, options, "address")?;
    if value.is_nil() {
        return Ok(None);
    }
    let given = value.as_string().ok_or_else(|| invalid_option(call, "address", "string", value))?;
    let text = String::from_utf8_lossy(given.bytes());
    let ip = text.trim_start_matches("http://").trim_start_matches("https://").parse();
    ip.map(Some).map_err(|_| failure(call, "listen on", given.bytes(), "an IP address such as 0.0.0.0 is expected"))
}

fn handler_option(call: &mut Call, options: Table, name: &str) -> Result<Option<Held>> {
    match option(call, options, name)? {
        value if value.is_nil() => Ok(None),
        value if value.as_function().is_some() => Held::new(value).map(Some),
        value => Err(invalid_option(call, name, "function", value)),
    }
}

fn server_in(payload: Value) -> Rc<Server> {
    resource::get(payload).expect("a handle's payload is its server")
}

fn handle_field(payload: Value, name: &[u8]) -> Result<Value> {
    match name {
        b"ip" => string(server_in(payload).address.ip().to_string()),
        b"port" => Ok(f64::from(server_in(payload).address.port()).into()),
        // It knows its server, because programs for Lune before 0.11 call it with a dot.
        b"stop" => Ok(Function::native("stop", stop)?.with_captures(&[payload])?.into()),
        _ => Ok(Value::NIL),
    }
}

fn stop(call: &mut Call) -> Result<Return> {
    if server_in(call.function().capture(0)).stop() {
        Ok(Return::NONE)
    } else {
        Err(call.error("Server already stopped"))
    }
}

impl Handler for Handlers {
    fn answer(self: Rc<Self>, request: Request<Vec<u8>>, peer: SocketAddr) -> Answer {
        if self.request.is_none() {
            let mut response = with_status(StatusCode::UPGRADE_REQUIRED, "Upgrade Required");
            response.headers_mut().insert(UPGRADE, HeaderValue::from_static("websocket"));
            return Box::pin(std::future::ready(response));
        }
        let mailbox = Rc::new(Mailbox::default());
        let sender = Rc::downgrade(&mailbox);
        scheduler::post(move |call| {
            let task = new_task(&self.request).and_then(|task| Ok((task, message::new_request(request, peer)?)));
            let receiver = sender.clone();
            let deliver = move |call: &mut Call, result: Result<Option<Value>>| {
                let response = result.and_then(|result| result.map(|result| response_from(call, result)).transpose());
                let response = response.unwrap_or_else(complain);
                if let Some(mailbox) = receiver.upgrade() {
                    let failed = || with_status(StatusCode::INTERNAL_SERVER_ERROR, "Lune: Internal server error");
                    mailbox.response.set(Some(response.unwrap_or_else(failed)));
                    mailbox.waker.take().into_iter().for_each(Waker::wake);
                }
            };
            match task {
                Ok((task, request)) => {
                    let watch = scheduler::spawn_watched(call, task, &[request], move |call, result| {
                        deliver(call, Ok(result))
                    })?;
                    sender.upgrade().inspect(|mailbox| mailbox.watch.set(watch));
                }
                Err(error) => deliver(call, Err(error)),
            }
            Ok(())
        });
        Box::pin(std::future::poll_fn(move |context| {
            mailbox.response.take().map(Poll::Ready).unwrap_or_else(|| {
                mailbox.waker.set(Some(context.waker().clone()));
                Poll::Pending
            })
        }))
    }

    fn takes_sockets(&self) -> bool {
        self.socket.is_some()
    }

    fn take_socket(self: Rc<Self>, socket: WebSocket) {
        scheduler::post(move |call| {
            match new_task(&self.socket).and_then(|task| Ok((task, socket::new_object(socket, "the client".into())?))) {
                Ok((task, socket)) => scheduler::spawn(call, task, &[socket])?,
                Err(error) => _ = complain(error),
            }
            Ok(())
        });
    }
}

fn new_task(handler: &Option<Held>) -> Result<Thread> {
    scheduler::new_task(handler.as_ref().expect("the server has this handler").get())
}

/// Reports an error that is not the handler's own, and that no Luau code could catch.
fn complain(error: luauc_core::Error) -> Option<Response<Whole>> {
    let message = error.into_value().as_string();
    let message = message.as_ref().map_or(&b"an error in a metamethod"[..], |message| message.bytes());
    output::write_error(&[b"cannot answer a client: ", message, b"\n"].concat());
    None
}

fn with_status(status: StatusCode, body: &'static str) -> Response<Whole> {
    let mut response = Response::new(Whole(body.into()));
    *response.status_mut() = status;
    response
}

/// Runs Luau code. The result must be kept alive, and nothing is left pushed.
fn response_from(call: &mut Call, result: Value) -> Result<Response<Whole>> {
    let Some(table) = result.as_table() else {
        if !(result.is_nil() || result.as_string().is_some() || result.as_buffer().is_some()) {
            return Err(
                call.error(format!("the handler returned a {}, not a string, buffer or table", result.type_name()))
            );
        }
        let mut response = Response::new(Whole(body_from(call, result)?));
        response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("text/plain"));
        return Ok(response);
    };
    let field = |call: &mut Call, name| call.index(table, string(name)?);
    let mut response = Response::new(Whole::default());
    *response.status_mut() = field(call, "status").and_then(|value| status_from(call, value))?;
    *response.headers_mut() = field(call, "headers").and_then(|value| headers_from(call, value))?;
    response.body_mut().0 = field(call, "body").and_then(|value| body_from(call, value))?;
    Ok(response)
}

fn status_from(call: &Call, value: Value) -> Result<StatusCode> {
    if value.is_nil() {
        return Ok(StatusCode::OK);
    }
    let number = value.to_number().ok_or_else(|| invalid_option(call, "status", "number", value))?;
    let status = StatusCode::from_u16(number as u16).ok().filter(|status| !status.is_informational());
    status.ok_or_else(|| call.error(format!("invalid status {number}; it must be from 200 to 999")))
}
