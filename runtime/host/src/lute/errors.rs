//! The system's errors in libuv's words, which programs for Lute look for.

use std::io::{self, ErrorKind};

use luauc_core::Error;

pub fn cause(error: &io::Error) -> String {
    let known = match error.kind() {
        ErrorKind::AlreadyExists => "file already exists",
        ErrorKind::DirectoryNotEmpty => "directory not empty",
        ErrorKind::IsADirectory => "illegal operation on a directory",
        ErrorKind::NotADirectory => "not a directory",
        ErrorKind::NotFound => "no such file or directory",
        ErrorKind::OutOfMemory => "not enough memory",
        _ => "",
    };
    let text = error.to_string();
    match text.rsplit_once(" (os error") {
        _ if !known.is_empty() => known.into(),
        Some((words, _)) => words.to_ascii_lowercase(),
        None => text,
    }
}

/// The parts and then the cause. It has no position, as none has that ends a wait in Lute.
pub fn failure(parts: &[&[u8]], error: &io::Error) -> Error {
    Error::with_text([&parts.concat(), &b": "[..], cause(error).as_bytes()].concat())
}
