//! The operating system, which is Unix. Paths, arguments and contents are bytes.

pub mod child;
pub mod environment;
pub mod events;
pub mod files;
pub mod streams;
pub mod terminal;

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

fn path(bytes: &[u8]) -> &Path {
    OsStr::from_bytes(bytes).as_ref()
}
