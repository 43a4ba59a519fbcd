//! What is particular to Unix. The folder for another system exports the same names.

mod child;
mod pipes;
mod terminal;

use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::{fs, io};

pub use child::{Exit, SHELL, pass_shell_line};
pub use pipes::{Input, Output};
use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
pub use terminal::{Keys, terminal_shows_colours, terminal_size};

pub const HOME_VARIABLE: &str = "HOME";

/// Equal for all the names of one file.
pub type FileId = (u64, u64);

/// A path, an argument or a variable, as the system takes it.
pub fn path(bytes: &[u8]) -> Cow<'_, Path> {
    Path::new(OsStr::from_bytes(bytes)).into()
}

/// Follows links.
pub fn file_id(path: &Path) -> io::Result<FileId> {
    fs::metadata(path).map(|details| (details.dev(), details.ino()))
}

pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    Errno::from_io_error(error) == Some(Errno::MFILE)
}

/// Doubles the soft limit on descriptors as far as the hard one allows, and tells whether it rose. Children inherit it,
/// and some are slow or wrong with a high one, so this is for when it has been reached.
pub fn raise_descriptor_limit() -> bool {
    let Rlimit { current: Some(current), maximum } = getrlimit(Resource::Nofile) else { return false };
    let raised = current.saturating_mul(2).min(maximum.unwrap_or(u64::MAX));
    raised > current && setrlimit(Resource::Nofile, Rlimit { current: Some(raised), maximum }).is_ok()
}
