//! The runtime's static library for a target: finding it, and checking that it is the right one.

use std::fs::File;
use std::path::{Path, PathBuf};

use object::ReadCache;
use object::read::archive::ArchiveFile;
use xxhash_rust::xxh3::xxh3_64;

use crate::diagnostic::{Diagnostic, Result};
use crate::folders;
use crate::toolchain::Target;

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[cfg(feature = "embedded-runtime")]
const STAMP: Option<&str> = Some(luauc_embedded::STAMP);
#[cfg(not(feature = "embedded-runtime"))]
const STAMP: Option<&str> = None;

pub enum Runtime {
    Embedded(&'static [u8]),
    File(PathBuf),
}

/// What an archive says of itself, in the names of two symbols.
struct Label {
    stamp: String,
    triple: Option<String>,
}

impl Runtime {
    pub fn find(target: &Target) -> Result<Runtime> {
        if let Some(path) = chosen(target) {
            return Runtime::open(path, target).map_err(|error| error.help("correct or unset LUAUC_RUNTIME"));
        }
        let help = format!("run: luauc target add {}", target.triple);
        match (embedded(target), installed(target)) {
            (Some((archive, checksum)), _) if xxh3_64(archive) == checksum => Ok(Runtime::Embedded(archive)),
            (_, Some(path)) => Runtime::open(path, target).map_err(|error| error.help(help)),
            (Some(_), None) => {
                Err(Diagnostic::error(format!("the runtime for {} inside luauc is damaged", target.triple))
                    .help("download or install luauc again"))
            }
            (None, None) => {
                Err(Diagnostic::error(format!("the runtime for {} is not installed", target.triple)).help(help))
            }
        }
    }

    pub fn fingerprint(&self) -> Option<[u64; 4]> {
        match self {
            Runtime::Embedded(_) => None,
            Runtime::File(path) => crate::cache::fingerprint(path),
        }
    }

    fn open(path: PathBuf, target: &Target) -> Result<Runtime> {
        let refuse = |reason: String| Err(Diagnostic::error(format!("the runtime {} {reason}", path.display())));
        let Some(Label { stamp, triple }) = Label::read(&path)? else {
            return refuse("is damaged, or is not luauc's".into());
        };
        // A runtime or a luauc that was built apart from the other has only a version to go by.
        let fits = match STAMP {
            Some(own) => stamp == own || stamp == VERSION,
            None => stamp.split('_').next() == Some(VERSION),
        };
        match triple {
            _ if !fits => refuse(format!("is version {stamp}, but luauc needs {}", STAMP.unwrap_or(VERSION))),
            Some(triple) if triple == target.triple => Ok(Runtime::File(path)),
            Some(triple) => refuse(format!("is for {triple}, not for {}", target.triple)),
            None => refuse("does not say which target it is for".into()),
        }
    }
}

/// Whether there is anything for [`Runtime::find`] to check.
pub fn is_installed(target: &Target) -> bool {
    match folders::variable("LUAUC_RUNTIME").filter(|path| !path.is_dir()) {
        Some(only) => {
            Label::read(&only).is_ok_and(|label| label.and_then(|it| it.triple).as_ref() == Some(&target.triple))
        }
        None => chosen(target).is_some() || embedded(target).is_some() || installed(target).is_some(),
    }
}

/// Where `luauc target add` puts a runtime. Each build of luauc has a folder, so that several can be in use.
pub fn added_path(target: &Target) -> Option<PathBuf> {
    Some(folders::data()?.join("runtimes").join(STAMP.unwrap_or(VERSION)).join(file_name(target)))
}

pub fn file_name(target: &Target) -> String {
    format!("{}.a", target.triple)
}

/// `LUAUC_RUNTIME` is one archive, or a folder with those of some targets.
fn chosen(target: &Target) -> Option<PathBuf> {
    let path = folders::variable("LUAUC_RUNTIME")?;
    if path.is_dir() { Some(path.join(file_name(target))).filter(|path| path.exists()) } else { Some(path) }
}

fn installed(target: &Target) -> Option<PathBuf> {
    let shipped = folders::installation().map(|folder| folder.join(file_name(target)));
    [added_path(target), shipped].into_iter().flatten().find(|path| path.exists())
}

/// With its checksum.
#[cfg(feature = "embedded-runtime")]
fn embedded(target: &Target) -> Option<(&'static [u8], u64)> {
    let archive = luauc_embedded::ARCHIVES.iter().find(|archive| archive.triple == target.triple)?;
    Some((archive.bytes, archive.checksum))
}

#[cfg(not(feature = "embedded-runtime"))]
fn embedded(_target: &Target) -> Option<(&'static [u8], u64)> {
    None
}

impl Label {
    /// None if the file is not a whole archive with a stamp.
    fn read(path: &Path) -> Result<Option<Label>> {
        let open = || File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (length, file) = open().map_err(|error| Diagnostic::io("read the runtime", path, error))?;
        let contents = ReadCache::new(file);
        let Ok(archive) = ArchiveFile::parse(&contents) else { return Ok(None) };
        let is_whole = archive.members().all(|member| {
            member.is_ok_and(|member| member.file_range().0.saturating_add(member.file_range().1) <= length)
        });
        let named = |prefix: &[u8]| {
            let mut symbols = archive.symbols().ok()??.map_while(|symbol| symbol.ok());
            symbols.find_map(|symbol| Some(String::from_utf8_lossy(symbol.name().strip_prefix(prefix)?).into_owned()))
        };
        Ok(named(b"luauc_stamp_").filter(|_| is_whole).map(|stamp| Label { stamp, triple: named(b"luauc_triple_") }))
    }
}
