//! Reads the settings in a `.config.luau`. That is a program, so it is compiled and run like any other.

use luauc_modules::Reason;

use super::config::Definitions;
use super::{Bundle, Runner};
use crate::source::Source;

/// What official messages call it.
const CHUNK_NAME: &str = "config";
const REPORTER: &[u8] = include_bytes!("config_reporter.luau");
/// Parts the report from anything that the configuration prints itself.
const MARK: &[u8] = b"\0\0luauc\0";

pub fn read(mut source: Source, runner: Runner) -> Result<Definitions, Reason> {
    let placed = |error: luauc_syntax::SyntaxError| format!("{CHUNK_NAME}:{error}").into_bytes();
    luauc_syntax::parse(&source.text).map_err(placed)?;
    // The file's lines keep their numbers.
    source.text = [b"local function configuration(...) ", &source.text[..], b"\nend\n", REPORTER].concat();
    let chunk = luauc_syntax::parse(&source.text).map_err(placed)?;
    let output =
        runner(&Bundle::of_one(CHUNK_NAME, source, chunk)).map_err(|error| error.title().as_bytes().to_vec())?;

    let start =
        output.windows(MARK.len()).rposition(|window| window == MARK).map_or(output.len(), |at| at + MARK.len());
    let mut fields = output[start..].split(|&byte| byte == 0).map(<[u8]>::to_vec);
    match fields.next().as_deref() {
        Some(b"settings") => Ok(std::iter::from_fn(|| fields.next().zip(fields.next())).collect()),
        _ => Err(fields.next().unwrap_or_else(|| "configuration ended without a result".into())),
    }
}
