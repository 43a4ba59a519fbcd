//! `@lute/net/server`: starting and closing servers.

mod requests;
mod sockets;

use std::cell::RefCell;
use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::rc::Rc;

use luauc_core::{Call, Function, Result, Return, Table, Value, resource};

use self::sockets::Sockets;
use super::callback_option;
use crate::held::Held;
use crate::library::{module, option, string, with_descriptors};
use crate::lute::callbacks::Callback;
use crate::lute::errors::cause;
use crate::lute::fields;
use crate::network::server::{Server, Settings};
use crate::network::tls::Identity;

const DEFAULT_HOST: &str = "127.0.0.1";
const DEFAULT_PORT: f64 = 3000.0;

/// What a server does with its clients.
struct Handlers {
    request: Option<Callback>,
    sockets: Option<Sockets>,
    /// What `serve` returned, until the server is closed.
    object: RefCell<Option<Held>>,
}

pub fn open() -> Result<Table> {
    sockets::open()?;
    module(&[("serve", serve)], &[])
}

fn serve(call: &mut Call) -> Result<Return> {
    let options = match call.argument(1).as_function() {
        Some(handler) => fields(&[("handler", handler.into())])?,
        None => call.argument(1),
    };
    let options = options.as_table().ok_or_else(|| call.error("serve requires a handler function or config table"))?;
    call.keep(options)?;
    let host = text_option(call, options, "hostname")?.unwrap_or_else(|| DEFAULT_HOST.into());
    let port = option(call, options, "port")?.to_number().unwrap_or(DEFAULT_PORT);
    let shares_port = option(call, options, "reuseport")?.as_boolean() == Some(true);
    let identity = option(call, options, "tls")?.as_table().map(|tls| identity(call, tls)).transpose()?;
    let request = callback_option(call, options, "handler")?;
    let sockets = option(call, options, "websocket")?.as_table().map(|it| Sockets::new(call, it)).transpose()?;
    if request.is_none() && sockets.is_none() {
        return Err(call.error("config table requires a handler function, websocket config, or both"));
    }
    let handlers = Rc::new(Handlers { request, sockets, object: RefCell::new(None) });
    let settings = Settings { shares_port, identity };
    let server = with_descriptors(call, || Server::start(address_of(&host, port)?, handlers.clone(), settings.clone()));
    let server = server.map_err(|error| match error.kind() {
        io::ErrorKind::AddrInUse => {
            call.error(format!("failed to listen on port {port}, is it already in use? consider the reuseport option"))
        }
        _ => call.error(format!("failed to listen on port {port} of '{host}': {}", cause(&error))),
    })?;
    let port = f64::from(server.address.port());
    let close =
        Function::native("close", close)?.with_captures(&[resource::new(Rc::new((server, handlers.clone())))?])?;
    let upgrade = Function::native("upgrade", requests::upgrade)?;
    let object = fields(&[
        ("hostname", string(host)?),
        ("port", port.into()),
        ("close", close.into()),
        ("upgrade", upgrade.into()),
    ])?;
    handlers.object.replace(Some(Held::new(object)?));
    Ok(object.into())
}

fn text_option(call: &mut Call, options: Table, name: &str) -> Result<Option<String>> {
    Ok(super::text_option(call, options, name)?.map(|text| String::from_utf8_lossy(&text).into()))
}

/// Of a name's addresses, one of IPv4 is preferred.
fn address_of(host: &str, port: f64) -> io::Result<SocketAddr> {
    let port = u16::try_from(port as i64).map_err(|_| io::Error::other("a port is from 0 to 65535"))?;
    let best = (host, port).to_socket_addrs()?.min_by_key(SocketAddr::is_ipv6);
    best.ok_or_else(|| io::Error::other("the name has no address"))
}

/// Runs Luau code.
fn identity(call: &mut Call, tls: Table) -> Result<Identity> {
    let mut file = |name| {
        let file = text_option(call, tls, name)?;
        file.ok_or_else(|| call.error(format!("tls config requires '{name}' (string)")))
    };
    let (certificates, key) = (file("certfilename")?, file("keyfilename")?);
    if text_option(call, tls, "cafilename")?.is_some() {
        return Err(call.error("tls config: 'cafilename' is not supported by luauc, which does not verify clients"));
    }
    Identity::read(certificates.as_ref(), key.as_ref()).map_err(|error| call.error(format!("tls config: {error}")))
}

/// Tells whether the server was running.
fn close(call: &mut Call) -> Result<Return> {
    let parts = resource::get::<(Rc<Server>, Rc<Handlers>)>(call.function().capture(0));
    let (server, handlers) = &*parts.expect("`serve` set the capture");
    handlers.object.take();
    handlers.sockets.iter().for_each(Sockets::close_all);
    Ok(server.stop().into())
}

impl Handlers {
    fn object(&self) -> Value {
        self.object.borrow().as_ref().map_or(Value::NIL, Held::get)
    }
}
