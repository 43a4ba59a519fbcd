//! `@lune/serde`.

mod compression;
mod data;
mod hash;
mod json;
mod toml;
mod yaml;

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
    let text = str::from_utf8(bytes.bytes()).map_err(Fault::invalid);
    let value = text.and_then(|text| (format.decode)(text.strip_prefix('\u{feff}').unwrap_or(text)));
    value.map(Return::from).map_err(|fault| fault.into_error(call, "decode", format.name))
}
