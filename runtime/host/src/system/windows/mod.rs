//! What is particular to Windows. It exports the same names as the folder for Unix.

mod child;
pub mod machine;
mod pipes;
mod terminal;
mod watch;

use std::borrow::Cow;
use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::os::windows::fs::{symlink_dir, symlink_file};
use std::path::{Path, PathBuf};
use std::{fs, io};

pub use child::{Exit, SHELL, pass_shell_line};
pub use pipes::{Input, Output};
pub use terminal::{Keys, terminal_shows_colours, terminal_size};
pub use watch::Watch;

use super::entries::EntryKind;

pub const HOME_VARIABLE: &str = "USERPROFILE";
pub const TEMPORARY_VARIABLES: &[&str] = &["TMP", "TEMP"];
/// The variable that names it, and the one to take without that.
pub const USER_SHELL: (&str, &str) = ("COMSPEC", "cmd.exe");
/// `WSAEMFILE`.
const TOO_MANY_SOCKETS: i32 = 10024;

/// Equal for all the paths to one name of a file. The system itself refuses to copy one hard link onto another.
pub type FileId = PathBuf;

/// From UTF-8. The system's names can hold half of a surrogate pair, which comes to a program as three bytes and
/// goes back as it was.
pub fn path(mut bytes: &[u8]) -> Cow<'_, Path> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Path::new(text).into();
    }
    let mut units = Vec::new();
    while let Some(chunk) = bytes.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        let (unit, length) = match bytes[chunk.valid().len()..] {
            [] => (None, 0),
            [0xED, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, ..] => {
                (Some(0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F)), 3)
            }
            _ => (Some(char::REPLACEMENT_CHARACTER as u16), chunk.invalid().len()),
        };
        units.extend(unit);
        bytes = &bytes[chunk.valid().len() + length..];
    }
    PathBuf::from(OsString::from_wide(&units)).into()
}

/// Follows links, on the drives that can.
pub fn file_id(path: &Path) -> io::Result<FileId> {
    path.canonicalize().or_else(|_| path.metadata().and_then(|_| std::path::absolute(path)))
}

/// That of an entry which is not a file, a folder or a link.
pub fn special_kind(_: fs::FileType) -> EntryKind {
    EntryKind::Other
}

/// A link to a folder is of its own kind here.
pub fn symbolic_link(target: &Path, new: &Path) -> io::Result<()> {
    let is_to_folder = new.parent().is_some_and(|folder| folder.join(target).is_dir());
    if is_to_folder { symlink_dir(target, new) } else { symlink_file(target, new) }
}

/// A file's name decides that here.
pub fn create_as_executable(_: &mut fs::OpenOptions) {}

pub fn is_same_variable(one: &[u8], other: &[u8]) -> bool {
    one.eq_ignore_ascii_case(other)
}

/// Lets other sockets listen on the same port.
pub fn share_port(socket: &socket2::Socket) -> io::Result<()> {
    socket.set_reuse_address(true)
}

pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    error.raw_os_error() == Some(TOO_MANY_SOCKETS)
}

/// There is no limit that a process could raise.
pub fn raise_descriptor_limit() -> bool {
    false
}
