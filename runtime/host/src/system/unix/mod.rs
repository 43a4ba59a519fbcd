//! What is particular to Unix. The folder for another system exports the same names.

mod child;
pub mod machine;
mod pipes;
mod terminal;
mod watch;

use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::{fs, io};

pub use child::{Exit, SHELL, pass_shell_line};
pub use pipes::{Input, Output};
use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
pub use terminal::{Keys, terminal_shows_colours, terminal_size};
pub use watch::Watch;

use super::entries::EntryKind;

pub const HOME_VARIABLE: &str = "HOME";
pub const TEMPORARY_VARIABLES: &[&str] = &["TMPDIR", "TMP", "TEMP", "TEMPDIR"];
/// The variable that names it, and the one to take without that.
pub const USER_SHELL: (&str, &str) = ("SHELL", "/bin/sh");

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

/// That of an entry which is not a file, a folder or a link.
pub fn special_kind(file_type: fs::FileType) -> EntryKind {
    match file_type {
        _ if file_type.is_block_device() => EntryKind::BlockDevice,
        _ if file_type.is_char_device() => EntryKind::CharacterDevice,
        _ if file_type.is_fifo() => EntryKind::Pipe,
        _ if file_type.is_socket() => EntryKind::Socket,
        _ => EntryKind::Other,
    }
}

pub fn symbolic_link(target: &Path, new: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, new)
}

pub fn create_as_executable(options: &mut fs::OpenOptions) {
    options.mode(0o777);
}

pub fn is_same_variable(one: &[u8], other: &[u8]) -> bool {
    one == other
}

/// Lets other sockets listen on the same port.
pub fn share_port(socket: &socket2::Socket) -> io::Result<()> {
    socket.set_reuse_address(true).and_then(|()| socket.set_reuse_port(true))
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
