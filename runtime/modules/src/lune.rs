//! The modules that the name `@lune` stands for.

use crate::{Start, is_separator};

/// Each is linked by the extension `luauc_install_lune_NAME`.
pub const MODULES: [&str; 7] = ["datetime", "fs", "process", "regex", "serde", "stdio", "task"];
const UNSUPPORTED: [&str; 3] = ["luau", "net", "roblox"];

/// What follows `@lune/` in a path, if that is how it starts.
pub fn name_in(path: &[u8]) -> Option<&[u8]> {
    match Start::of(path)? {
        Start::Alias(alias, [separator, name @ ..]) if alias == b"lune" && is_separator(separator) => Some(name),
        _ => None,
    }
}

/// One of [`MODULES`], or the whole text of the error.
pub fn locate(name: &[u8]) -> Result<&'static str, Vec<u8>> {
    MODULES.into_iter().find(|module| module.as_bytes() == name).ok_or_else(|| {
        if UNSUPPORTED.iter().any(|module| module.as_bytes() == name) {
            failure(name, "this Lune module is not supported")
        } else {
            failure(name, &format!("no such Lune module; those supported are {}", MODULES.join(", ")))
        }
    })
}

pub fn failure(name: &[u8], reason: &str) -> Vec<u8> {
    [b"error requiring module \"@lune/", name, b"\": ", reason.as_bytes()].concat()
}
