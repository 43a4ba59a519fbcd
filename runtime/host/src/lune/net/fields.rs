//! Headers, queries and bodies, between Luau's values and hyper's.

use hyper::HeaderMap;
use hyper::body::Bytes;
use hyper::header::{HeaderName, HeaderValue};
use luauc_core::{Call, Result, Table, Value};

use crate::library::{bytes_of, invalid_option, string};

pub fn body_from(call: &Call, value: Value) -> Result<Bytes> {
    if value.is_nil() {
        return Ok(Bytes::new());
    }
    let bytes = bytes_of(value)?.filter(|_| value.as_number().is_none());
    let bytes = bytes.ok_or_else(|| invalid_option(call, "body", "string or buffer", value))?;
    luauc_core::ensure_room(bytes.bytes().len())?;
    Ok(Bytes::copy_from_slice(bytes.bytes()))
}

pub fn headers_from(call: &Call, value: Value) -> Result<HeaderMap> {
    let mut headers = HeaderMap::new();
    for_each_pair(call, "headers", value, |name, value| {
        let complain = |reason| call.error(format!("invalid header '{}': {reason}", name.escape_ascii()));
        let name = HeaderName::from_bytes(name).map_err(|_| complain("that is not a header's name"))?;
        let value = HeaderValue::from_bytes(value)
            .map_err(|_| complain("its value has a line break or a control character"))?;
        headers.try_append(name, value).map(drop).map_err(|_| complain("there are too many headers"))
    })?;
    Ok(headers)
}

/// Visits a table that maps names to strings or to lists of them. It may be `nil`.
pub fn for_each_pair(
    call: &Call,
    option: &str,
    map: Value,
    mut visit: impl FnMut(&[u8], &[u8]) -> Result<()>,
) -> Result<()> {
    if map.is_nil() {
        return Ok(());
    }
    let text = |part: Value| part.to_str()?.ok_or_else(|| invalid_option(call, option, "string", part));
    for (name, value) in map.as_table().ok_or_else(|| invalid_option(call, option, "table", map))?.entries() {
        let name = text(name)?;
        match value.as_table() {
            Some(list) => list.entries().try_for_each(|(_, item)| visit(name.bytes(), text(item)?.bytes()))?,
            None => visit(name.bytes(), text(value)?.bytes())?,
        }
    }
    Ok(())
}

/// Each name and its value, a line each. As in Lune, a header that is repeated has its first value.
pub fn header_lines(headers: &HeaderMap) -> Result<Value> {
    let (mut lines, mut last) = (Vec::with_capacity(512), None);
    for (name, value) in headers.iter().filter(|&(name, _)| last.replace(name) != Some(name)) {
        [name.as_str().as_bytes(), b"\n", value.as_bytes(), b"\n"]
            .iter()
            .for_each(|part| lines.extend_from_slice(part));
    }
    string(lines)
}

/// From what [`header_lines`] made.
pub fn headers_table(lines: &[u8]) -> Result<Value> {
    let (table, mut lines) = (Table::new()?, lines.split(|&byte| byte == b'\n'));
    while let (Some(name), Some(value)) = (lines.next(), lines.next()) {
        table.set(string(name)?, string(value)?)?;
    }
    table.freeze();
    Ok(table.into())
}

/// A name that is repeated has a list of its values.
pub fn query_table(query: &[u8]) -> Result<Value> {
    let table = Table::new()?;
    for (name, value) in url::form_urlencoded::parse(query) {
        let (name, value) = (string(&*name)?, string(&*value)?);
        let known = table.get(name);
        match known.as_table() {
            Some(list) => list.push(value)?,
            None if known.is_nil() => table.set(name, value)?,
            None => table.set(name, Table::from_values(&[known, value])?)?,
        }
    }
    table.entries().filter_map(|(_, value)| value.as_table()).for_each(Table::freeze);
    table.freeze();
    Ok(table.into())
}
