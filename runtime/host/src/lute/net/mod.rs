//! `@lute/net`, and what its client and server share. Their options of a wrong type count as absent, as in Lute.

pub mod client;
pub mod server;
mod socket;

use hyper::HeaderMap;
use hyper::header::{HeaderName, HeaderValue};
use luauc_core::{Call, Result, Table, Value};

use super::callbacks::Callback;
use crate::library::{module, option};

pub fn open() -> Result<Table> {
    module(&[], &[("client", client::open()?.into()), ("server", server::open()?.into())])
}

/// Runs Luau code.
fn text_option(call: &mut Call, options: Table, name: &str) -> Result<Option<Vec<u8>>> {
    let Some(text) = option(call, options, name)?.to_str()? else { return Ok(None) };
    luauc_core::ensure_room(text.len()).map(|()| Some(text.bytes().into()))
}

/// Runs Luau code.
fn callback_option(call: &mut Call, options: Table, name: &str) -> Result<Option<Callback>> {
    option(call, options, name)?.as_function().map(Callback::new).transpose()
}

/// Runs Luau code. `side` is `request` or `response`, for messages.
fn headers_option(call: &mut Call, options: Table, side: &str) -> Result<HeaderMap> {
    let (mut headers, given) = (HeaderMap::new(), option(call, options, "headers")?);
    let complain = |part| call.error(format!("invalid {side} header {part}"));
    for (name, value) in given.as_table().into_iter().flat_map(Table::entries) {
        let (Some(name), Some(value)) = (name.as_string(), value.to_str()?) else { continue };
        let name = HeaderName::from_bytes(name.bytes()).map_err(|_| complain("name"))?;
        let value =
            HeaderValue::from_bytes(value.bytes()).ok().filter(|value| side != "request" || value.to_str().is_ok());
        headers.try_append(name, value.ok_or_else(|| complain("value"))?).map_err(|_| complain("count"))?;
    }
    Ok(headers)
}

/// The second argument, if it is a table.
fn options_argument(call: &mut Call) -> Result<Table> {
    let options = Value::as_table(call.argument(2)).map_or_else(Table::new, Ok)?;
    call.keep(options)
}
