//! Single entries of folders: their kinds, links to them, and opening and moving them.

use std::fs::{self, File, FileType, Metadata};
use std::io::{self, ErrorKind};
use std::path::Path;

use super::os::{self, file_id, path};

#[derive(Clone, Copy, PartialEq)]
pub enum EntryKind {
    BlockDevice,
    CharacterDevice,
    File,
    Folder,
    Link,
    Pipe,
    Socket,
    Other,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub reads: bool,
    pub writes: bool,
    pub appends: bool,
    pub truncates: bool,
    pub creates: bool,
    pub must_be_new: bool,
    /// If it is created, on a system that records this.
    pub is_executable: bool,
}

pub fn open(file: &[u8], access: Access) -> io::Result<File> {
    let mut options = File::options();
    options.read(access.reads).write(access.writes).append(access.appends).truncate(access.truncates);
    options.create(access.creates).create_new(access.must_be_new);
    if access.is_executable {
        os::create_as_executable(&mut options);
    }
    options.open(path(file))
}

/// Follows links.
pub fn inspect(target: &[u8]) -> io::Result<(EntryKind, Metadata)> {
    fs::metadata(path(target)).map(|details| (kind_of(details.file_type()), details))
}

/// In the order of the names' bytes. Links are not followed.
pub fn list(folder: &[u8]) -> io::Result<Vec<(Vec<u8>, EntryKind)>> {
    let describe = |entry: fs::DirEntry| {
        (entry.file_name().into_encoded_bytes(), entry.file_type().map_or(EntryKind::Other, kind_of))
    };
    let mut entries = fs::read_dir(path(folder))?.map(|entry| entry.map(describe)).collect::<io::Result<Vec<_>>>()?;
    entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    Ok(entries)
}

/// The folder above it must exist.
pub fn create_folder(folder: &[u8]) -> io::Result<()> {
    fs::create_dir(path(folder))
}

pub fn remove_empty_folder(folder: &[u8]) -> io::Result<()> {
    fs::remove_dir(path(folder))
}

pub fn link(existing: &[u8], new: &[u8]) -> io::Result<()> {
    fs::hard_link(path(existing), path(new))
}

pub fn symbolic_link(target: &[u8], new: &[u8]) -> io::Result<()> {
    os::symbolic_link(&path(target), &path(new))
}

/// Replaces the target. Copying a file onto itself does nothing.
pub fn copy_file(from: &[u8], to: &[u8]) -> io::Result<()> {
    let (from, to) = (&*path(from), &*path(to));
    if fs::metadata(from)?.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    if file_id(to).ok() == Some(file_id(from)?) { Ok(()) } else { fs::copy(from, to).map(drop) }
}

/// Renames, or between file systems copies everything and only then removes the original.
pub fn relocate(from: &[u8], to: &[u8]) -> io::Result<()> {
    let (from, to) = (&*path(from), &*path(to));
    match fs::rename(from, to) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices => match replicate(from, to)? {
            EntryKind::Folder => fs::remove_dir_all(from),
            _ => fs::remove_file(from),
        },
        outcome => outcome,
    }
}

/// Links stay links.
fn replicate(from: &Path, to: &Path) -> io::Result<EntryKind> {
    let kind = kind_of(fs::symlink_metadata(from)?.file_type());
    match kind {
        EntryKind::File => _ = fs::copy(from, to)?,
        EntryKind::Link => os::symbolic_link(&fs::read_link(from)?, to)?,
        EntryKind::Folder => {
            fs::create_dir(to).or_else(|error| if to.is_dir() { Ok(()) } else { Err(error) })?;
            for entry in fs::read_dir(from)? {
                let name = entry?.file_name();
                replicate(&from.join(&name), &to.join(&name))?;
            }
        }
        _ => return Err(io::Error::other(format!("{} is not a file, a directory or a link", from.display()))),
    }
    Ok(kind)
}

fn kind_of(file_type: FileType) -> EntryKind {
    match file_type {
        _ if file_type.is_symlink() => EntryKind::Link,
        _ if file_type.is_dir() => EntryKind::Folder,
        _ if file_type.is_file() => EntryKind::File,
        _ => os::special_kind(file_type),
    }
}
