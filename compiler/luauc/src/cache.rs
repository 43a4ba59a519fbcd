//! Finished executables, kept under a hash of all that went into them.
//!
//! An entry appears by a rename and carries a checksum, so builds need no lock, and a damaged entry is only a miss.
//! No failure here fails a build.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::hash::Hash;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use xxhash_rust::xxh3::Xxh3;

use crate::diagnostic::{Diagnostic, Result};
use crate::{folders, output};

const DEFAULT_MEGABYTES: u64 = 256;
/// A temporary file this old was left by a build that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

pub struct Entry {
    key: u128,
    folder: PathBuf,
    limit: u64,
}

impl Entry {
    /// The key also covers luauc itself, with LLVM. None if there is nowhere to keep a cache.
    pub fn new(inputs: impl Hash) -> Result<Option<Entry>> {
        let megabytes = match folders::variable("LUAUC_CACHE_SIZE") {
            None => DEFAULT_MEGABYTES,
            Some(text) => text.to_str().and_then(|text| text.parse().ok()).ok_or_else(|| {
                Diagnostic::error(format!("LUAUC_CACHE_SIZE is `{}`, not a number of megabytes", text.display()))
            })?,
        };
        let Some((compiler, folder)) = own_files().zip(folder()) else { return Ok(None) };
        Ok(Some(Entry { key: digest((compiler, inputs)), folder, limit: megabytes.saturating_mul(1 << 20) }))
    }

    pub fn read(&self) -> Option<Vec<u8>> {
        let bytes = fs::read(self.path()).ok()?;
        let (executable, checksum) = bytes.split_last_chunk()?;
        (*checksum == self.checksum(executable)).then(|| {
            // Its time decides when it is dropped.
            let _ = File::open(self.path()).and_then(|file| file.set_modified(SystemTime::now()));
            executable.into()
        })
    }

    pub fn write(&self, executable: &[u8]) {
        let bytes = [executable, &self.checksum(executable)].concat();
        let _ =
            fs::create_dir_all(&self.folder).and_then(|()| output::replace(&self.path(), &bytes, output::Mode::Data));
        let _ = trim(&self.folder, self.limit);
    }

    fn path(&self) -> PathBuf {
        self.folder.join(format!("{:032x}", self.key))
    }

    fn checksum(&self, executable: &[u8]) -> [u8; 16] {
        digest((self.key, executable)).to_le_bytes()
    }
}

/// Changes when the file does, for tools that are too big to hash at every build.
pub fn fingerprint(path: &Path) -> Option<[u64; 4]> {
    fs::metadata(path).ok().map(|file| [file.ino(), file.size(), file.mtime() as u64, file.mtime_nsec() as u64])
}

/// Fingerprints of this executable and of the shared libraries that it has loaded.
fn own_files() -> Option<BTreeSet<[u64; 4]>> {
    let mappings = fs::read("/proc/self/maps").ok()?;
    let paths = mappings.split(|&byte| byte == b'\n').filter_map(|line| {
        // A path ends its line, and nothing before it has a slash.
        Some(Path::new(OsStr::from_bytes(&line[line.iter().position(|&byte| byte == b'/')?..])))
    });
    // A file that was replaced while in use has no fingerprint, and then there is no key.
    BTreeSet::from_iter(paths).into_iter().map(fingerprint).collect()
}

/// Gives the number of bytes freed.
pub fn clear() -> Result<u64> {
    let Some(folder) = folder().filter(|folder| folder.exists()) else { return Ok(0) };
    trim(&folder, 0).map_err(|error| Diagnostic::io("empty", &folder, error))
}

fn folder() -> Option<PathBuf> {
    Some(folders::cache()?.join("programs"))
}

fn digest(value: impl Hash) -> u128 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.digest128()
}

/// Drops the entries used longest ago until the rest fit. Files that luauc did not name are left alone.
fn trim(folder: &Path, limit: u64) -> io::Result<u64> {
    let mut entries = Vec::new();
    for file in fs::read_dir(folder)?.flatten() {
        let (Ok(name), Ok(details)) = (file.file_name().into_string(), file.metadata()) else { continue };
        let used = details.modified()?;
        if name.len() == 32 && name.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            entries.push((used, details.len(), file.path()));
        } else if name.starts_with(".luauc-") && used.elapsed().is_ok_and(|age| age > ABANDONED_AFTER) {
            let _ = fs::remove_file(file.path());
        }
    }
    entries.sort();
    let (mut total, mut freed) = (0, 0);
    for (_, size, path) in entries.iter().rev() {
        total += size;
        if total > limit || limit == 0 {
            match fs::remove_file(path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => freed += size,
            }
        }
    }
    Ok(freed)
}
