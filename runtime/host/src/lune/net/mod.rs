//! `@lune/net`.

mod connection;
mod fields;
mod message;
mod request;
mod serve;
mod socket;
mod tcp;

use std::io;

use luauc_core::{Call, Result, Return, Table};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, percent_encode};
use url::Url;

use crate::library::{Functions, failure, module, returned};
use crate::scheduler;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

const FUNCTIONS: &Functions = &[
    ("request", request::request),
    ("serve", serve::serve),
    ("socket", socket::connect),
    ("urlDecode", url_decode),
    ("urlEncode", url_encode),
];

pub fn open() -> Result<Table> {
    [message::open, serve::open, socket::open, tcp::open].iter().try_for_each(|open| open())?;
    let parts = [
        ("http", module(&[("request", request::request), ("serve", serve::serve)], &[])?.into()),
        ("tcp", module(&[("connect", tcp::connect)], &[])?.into()),
        ("ws", module(&[("connect", socket::connect)], &[])?.into()),
    ];
    module(FUNCTIONS, &parts)
}

fn url_encode(call: &mut Call) -> Result<Return> {
    let text = call.string(1)?;
    call.check(call.argument(2).is_truthy() || str::from_utf8(text.bytes()).is_ok(), 1, "invalid UTF-8")?;
    returned(percent_encode(text.bytes(), ESCAPED).collect::<String>())
}

fn url_decode(call: &mut Call) -> Result<Return> {
    let bytes: Vec<u8> = percent_decode(call.string(1)?.bytes()).collect();
    call.check(call.argument(2).is_truthy() || str::from_utf8(&bytes).is_ok(), 1, "it decodes to invalid UTF-8")?;
    returned(bytes)
}

fn parse_url(call: &Call, action: &str, text: &[u8]) -> Result<Url> {
    let url = str::from_utf8(text).map_err(|_| failure(call, action, text, "invalid UTF-8"))?;
    Url::parse(url).map_err(|error| failure(call, action, text, format!("invalid URL: {error}")))
}

fn port_argument(call: &Call, position: usize) -> Result<u16> {
    let port = call.number(position)?.trunc();
    call.check((0.0..=u16::MAX.into()).contains(&port), position, "port must be from 0 to 65535").map(|()| port as u16)
}

/// Waits for `work`, which is dropped if the task is cancelled. Its error is `cannot ACTION 'SUBJECT': CAUSE`.
fn await_with<T>(
    call: &mut Call,
    action: &'static str,
    subject: String,
    work: impl Future<Output = io::Result<T>> + 'static,
    mut finish: impl FnMut(T) -> Result<Return> + 'static,
) -> Result<Return> {
    let mut work = Box::pin(work);
    scheduler::complete(call, move |call, context| {
        let outcome = work.as_mut().poll(context);
        outcome.map(|outcome| finish(outcome.map_err(|error| failure(call, action, subject.as_bytes(), error))?))
    })
}
