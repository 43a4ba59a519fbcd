//! Writes results so that a reader sees either the old file or the whole new one.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use crate::diagnostic::{Diagnostic, Result};
use crate::scratch::Scratch;

#[derive(Clone, Copy)]
pub enum Mode {
    Data = 0o666,
    Executable = 0o777,
}

/// Refuses, before the long part of a build, an output that cannot or must not be written.
pub fn check<'a>(output: &Path, mut inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
    let refuse = |reason: String| {
        Err(Diagnostic::error(format!("cannot write {}: {reason}", output.display())).help("name another with -o"))
    };
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    if output.is_dir() || output.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return refuse("it is a folder".into());
    }
    if !folder_of(output).is_dir() {
        return refuse(format!("there is no folder {}", folder_of(output).display()));
    }
    match identity(output).and_then(|own| inputs.find(|&input| identity(input) == Some(own))) {
        Some(input) => refuse(format!("that would overwrite the source file {}", input.display())),
        None => Ok(()),
    }
}

pub fn write(path: &Path, bytes: &[u8], mode: Mode) -> Result<()> {
    let written = match fs::metadata(path) {
        // Such as /dev/null or a pipe.
        Ok(existing) if !existing.is_file() => fs::write(path, bytes),
        // A link stays, and what it leads to is replaced.
        _ => replace(fs::canonicalize(path).as_deref().unwrap_or(path), bytes, mode),
    };
    written.map_err(|error| Diagnostic::io("write", path, error))
}

pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::io("write to", "standard output".as_ref(), error))
        }
        _ => Ok(()),
    }
}

pub fn replace(path: &Path, bytes: &[u8], mode: Mode) -> io::Result<()> {
    let temporary = Scratch::make(|builder| {
        builder.prefix(".luauc-").permissions(Permissions::from_mode(mode as u32));
        // The crate's errors name the temporary file, which would mean nothing to the user.
        let file = builder.tempfile_in(folder_of(path)).map_err(|error| error.kind())?;
        Ok(file.into_temp_path().keep()?)
    })?;
    fs::write(temporary.path(), bytes)?;
    fs::rename(temporary.path(), path)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
