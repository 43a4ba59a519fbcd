//! `net.request`.

use hyper::header::{ACCEPT, HeaderValue, USER_AGENT};
use hyper::{HeaderMap, Method};
use luauc_core::{Call, Result, Return, Table, Value};
use url::Url;

use super::fields::{body_from, for_each_pair, headers_from};
use super::{await_with, message, parse_url};
use crate::library::{bytes_of, invalid_option, option};
use crate::lune::globals::VERSION;
use crate::network::client::{self, Request};

const ACTION: &str = "request";

pub fn request(call: &mut Call) -> Result<Return> {
    let mut request = match (call.argument(1).as_string(), call.argument(1).as_table()) {
        (Some(url), _) => plain_request(parse_url(call, ACTION, url.bytes())?),
        (_, Some(options)) => read_options(call, options)?,
        _ => return Err(call.type_error(1, "string or table")),
    };
    let agent =
        HeaderValue::try_from(VERSION.to_ascii_lowercase().replace(' ', "/")).expect("the version is plain text");
    for (name, value) in [(USER_AGENT, agent), (ACCEPT, HeaderValue::from_static("*/*"))] {
        if !request.headers.contains_key(&name) {
            request.headers.try_insert(name, value).map_err(|_| call.error("there are too many headers"))?;
        }
    }
    let subject = client::shown(&request.url);
    await_with(call, ACTION, subject, client::fetch(request), |response| {
        message::new_response(response).map(Return::from)
    })
}

fn plain_request(url: Url) -> Request {
    Request { method: Method::GET, url, headers: HeaderMap::new(), body: Default::default(), decompresses: true }
}

/// Runs Luau code.
fn read_options(call: &mut Call, options: Table) -> Result<Request> {
    let url = option(call, options, "url")?;
    let url = url.as_string().ok_or_else(|| invalid_option(call, "url", "string", url))?;
    let mut request = plain_request(parse_url(call, ACTION, url.bytes())?);
    let query = option(call, options, "query")?;
    for_each_pair(call, "query", query, |name, value| {
        let text = |bytes| str::from_utf8(bytes).map_err(|_| call.error("invalid option 'query' (invalid UTF-8)"));
        request.url.query_pairs_mut().append_pair(text(name)?, text(value)?);
        Ok(())
    })?;
    request.method = option(call, options, "method").and_then(|value| method_from(call, value))?;
    request.headers = option(call, options, "headers").and_then(|value| headers_from(call, value))?;
    request.body = option(call, options, "body").and_then(|value| body_from(call, value))?;
    let more = option(call, options, "options")?;
    if !more.is_nil() {
        let more = more.as_table().ok_or_else(|| invalid_option(call, "options", "table", more))?;
        request.decompresses = option(call, more, "decompress")?.as_boolean() != Some(false);
    }
    Ok(request)
}

fn method_from(call: &Call, value: Value) -> Result<Method> {
    if value.is_nil() {
        return Ok(Method::GET);
    }
    let name = bytes_of(value)?.filter(|_| value.as_number().is_none());
    let name = name.ok_or_else(|| invalid_option(call, "method", "string", value))?;
    Method::from_bytes(&name.bytes().trim_ascii().to_ascii_uppercase())
        .map_err(|_| call.error(format!("invalid method '{}'", name.bytes().escape_ascii())))
}
