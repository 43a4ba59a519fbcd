//! `@lune/serde`.

mod compression;
mod data;
mod hash;
mod json;
mod toml;
mod yaml;

use std::borrow::Cow;

use luauc_core::{Call, Result, Return, Table, Value};

use self::data::{Data, Fault, Outcome};
use crate::library::{Functions, bytes_argument, choose, module, returned};

const FUNCTIONS: &Functions = &[
    ("compress", compression::compress),
    ("decode", decode),
    ("decompress", compression::decompress),
    ("encode", encode),
    ("hash", hash::hash),
    ("hmac", hash::hmac),
];

#[derive(Clone, Copy)]
struct Format {
    name: &'static str,
    /// Its second argument asks for the pretty form.
    encode: fn(&Data, bool) -> Outcome<Vec<u8>>,
    decode: fn(&str) -> Outcome<Value>,
}

const FORMATS: &[(&str, Format)] = &[
    ("json", Format { name: "JSON", encode: json::encode, decode: json::decode }),
    ("jsonc", Format { name: "JSON", encode: json::encode, decode: json::decode_lenient }),
    ("toml", Format { name: "TOML", encode: toml::encode, decode: toml::decode }),
    ("yaml", Format { name: "YAML", encode: yaml::encode, decode: yaml::decode }),
];

pub fn open() -> Result<Table> {
    module(FUNCTIONS, &[])
}

fn encode(call: &mut Call) -> Result<Return> {
    let format = choose(call, "format", call.string(1)?, FORMATS)?;
    let text = Data::of(call.argument(2)).and_then(|data| (format.encode)(&data, call.argument(3).is_truthy()));
    returned(text.map_err(|fault| fault.into_error(call, "encode", format.name))?)
}

fn decode(call: &mut Call) -> Result<Return> {
    let (format, bytes) = (choose(call, "format", call.string(1)?, FORMATS)?, bytes_argument(call, 2)?);
    let value = text_of(bytes.bytes()).and_then(|text| (format.decode)(&text));
    value.map(Return::from).map_err(|fault| fault.into_error(call, "decode", format.name))
}

/// UTF-8, or what a byte-order mark says.
fn text_of(bytes: &[u8]) -> Outcome<Cow<'_, str>> {
    let from_utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = units.as_chunks();
        let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<std::result::Result<_, _>>();
        let text = text.ok().filter(|_| rest.is_empty());
        text.map(Cow::Owned).ok_or_else(|| Fault::invalid("the text has a UTF-16 byte-order mark, but is not UTF-16"))
    };
    match bytes {
        [0xff, 0xfe, units @ ..] => from_utf16(units, u16::from_le_bytes),
        [0xfe, 0xff, units @ ..] => from_utf16(units, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, text @ ..] | text => str::from_utf8(text).map(Cow::Borrowed).map_err(|error| {
            let line = text[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
            Fault::invalid(format!("line {line} is not UTF-8"))
        }),
    }
}
