//! Files and folders.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub use fs::Metadata;

use super::os::{FileId, file_id, path};

pub fn read(file: &[u8]) -> io::Result<Vec<u8>> {
    fs::read(path(file))
}

pub fn write(file: &[u8], contents: &[u8]) -> io::Result<()> {
    fs::write(path(file), contents)
}

pub fn names_in(folder: &[u8]) -> io::Result<Vec<Vec<u8>>> {
    fs::read_dir(path(folder))?.map(|entry| Ok(entry?.file_name().into_encoded_bytes())).collect()
}

/// With the folders that lead to it.
pub fn create_folder(folder: &[u8]) -> io::Result<()> {
    fs::create_dir_all(path(folder))
}

pub fn remove_file(file: &[u8]) -> io::Result<()> {
    fs::remove_file(path(file))
}

/// With all that is in it.
pub fn remove_folder(folder: &[u8]) -> io::Result<()> {
    fs::remove_dir_all(path(folder))
}

/// Follows links. None if nothing is there.
pub fn metadata(target: &[u8]) -> io::Result<Option<Metadata>> {
    match fs::metadata(path(target)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub fn rename(from: &[u8], to: &[u8], overwrites: bool) -> io::Result<()> {
    fs::symlink_metadata(path(from))?;
    check_free(to, overwrites)?;
    fs::rename(path(from), path(to))
}

/// Copies a file, or a folder with all that is in it. Links are followed.
pub fn copy(from: &[u8], to: &[u8], overwrites: bool) -> io::Result<()> {
    let source = fs::metadata(path(from))?;
    let target = check_free(to, overwrites)?;
    let (from, to) = (&*path(from), &*path(to));
    if target.is_some() && file_id(to)? == file_id(from)? {
        return Err(io::Error::other("they are the same"));
    }
    if !source.is_dir() {
        return copy_file(from, to, &source);
    }
    // All is listed first, since the copy may go inside the original.
    let mut entries = Vec::new();
    list_tree(from, Path::new(""), &mut vec![file_id(from)?], &mut entries)?;
    match target {
        Some(target) if !target.is_dir() => fs::remove_file(to)?,
        Some(_) => {
            let (from, replaced) = (from.canonicalize()?, to.canonicalize()?);
            if from.starts_with(&replaced) || replaced.starts_with(&from) {
                return Err(io::Error::other("one is inside the other"));
            }
            fs::remove_dir_all(to)?;
        }
        None => {}
    }
    fs::create_dir_all(to)?;
    entries.iter().try_for_each(|(relative, details)| {
        let outcome = if details.is_dir() {
            fs::create_dir(to.join(relative))
        } else {
            copy_file(&from.join(relative), &to.join(relative), details)
        };
        outcome.map_err(|error| inside(relative, error))
    })
}

fn check_free(target: &[u8], overwrites: bool) -> io::Result<Option<Metadata>> {
    match metadata(target)? {
        Some(_) if !overwrites => Err(io::Error::other("the target already exists")),
        details => Ok(details),
    }
}

/// Opening a named pipe or a device could block for good.
fn copy_file(from: &Path, to: &Path, details: &Metadata) -> io::Result<()> {
    if details.is_file() { fs::copy(from, to).map(drop) } else { Err(io::Error::other("not a file or a directory")) }
}

fn list_tree(
    root: &Path,
    relative: &Path,
    parents: &mut Vec<FileId>,
    entries: &mut Vec<(PathBuf, Metadata)>,
) -> io::Result<()> {
    let names = fs::read_dir(root.join(relative)).and_then(|names| names.map(|entry| Ok(entry?.file_name())).collect());
    let names: Vec<_> = names.map_err(|error| inside(relative, error))?;
    for relative in names.into_iter().map(|name| relative.join(name)) {
        let details = fs::metadata(root.join(&relative)).map_err(|error| inside(&relative, error))?;
        let folder = details.is_dir().then(|| file_id(&root.join(&relative))).transpose()?;
        entries.push((relative.clone(), details));
        if let Some(folder) = folder {
            if parents.contains(&folder) {
                return Err(inside(&relative, io::Error::other("a link leads back to a directory that holds it")));
            }
            parents.push(folder);
            list_tree(root, &relative, parents, entries)?;
            parents.pop();
        }
    }
    Ok(())
}

fn inside(relative: &Path, error: io::Error) -> io::Error {
    io::Error::other(format!("./{}: {error}", relative.display()))
}
