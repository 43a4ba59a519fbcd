//! The runtime's static library for a target: finding it, and checking that it is the right one.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use object::read::archive::ArchiveFile;
use object::{Architecture, Object};

use crate::diagnostic::{Diagnostic, Result};
use crate::folders;
use crate::toolchain::{self, Target};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const STAMP_PREFIX: &[u8] = b"luauc_stamp_";

#[cfg(feature = "embedded-runtime")]
const EMBEDDED: Option<(&str, &[u8])> = Some((luauc_embedded::STAMP, luauc_embedded::HOST_ARCHIVE));
#[cfg(not(feature = "embedded-runtime"))]
const EMBEDDED: Option<(&str, &[u8])> = None;

pub enum Runtime {
    Embedded(&'static [u8]),
    File(PathBuf),
}

impl Runtime {
    pub fn find(target: &Target) -> Result<Runtime> {
        if let Some(path) = folders::variable("LUAUC_RUNTIME") {
            return Runtime::open(path, target).map_err(|error| error.help("correct or unset LUAUC_RUNTIME"));
        }
        if let Some((_, archive)) = EMBEDDED.filter(|_| target.is_host()) {
            return Ok(Runtime::Embedded(archive));
        }
        let help = format!("run: luauc target add {}", target.short_name());
        let shipped = folders::installation().map(|folder| folder.join(file_name(target)));
        match [added_path(target), shipped].into_iter().flatten().find(|path| path.exists()) {
            Some(path) => Runtime::open(path, target).map_err(|error| error.help(help)),
            None => {
                Err(Diagnostic::error(format!("the runtime for {} is not installed", target.short_name())).help(help))
            }
        }
    }

    /// A file for the linker, written to `folder` if need be.
    pub fn file(&self, folder: &Path) -> Result<Cow<'_, Path>> {
        match self {
            Runtime::File(path) => Ok(path.into()),
            Runtime::Embedded(archive) => {
                let path = folder.join("runtime.a");
                fs::write(&path, archive).map_err(|error| Diagnostic::io("write", &path, error))?;
                Ok(path.into())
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
        let bytes = fs::read(&path).map_err(|error| Diagnostic::io("read the runtime", &path, error))?;
        let refuse = |reason: String| Err(Diagnostic::error(format!("the runtime {} {reason}", path.display())));
        let Some((stamp, architecture)) = identify(&bytes) else {
            return refuse("is damaged, or is not luauc's".into());
        };
        if architecture != target.architecture() {
            return refuse(format!("is for {}, not for {}", toolchain::describe(architecture), target.short_name()));
        }
        // A runtime or a luauc that was built apart from the other has only a version to go by.
        let fits = match EMBEDDED {
            Some((own, _)) => stamp == own || stamp == VERSION,
            None => stamp.split('_').next() == Some(VERSION),
        };
        if fits {
            Ok(Runtime::File(path))
        } else {
            refuse(format!("is version {stamp}, but luauc needs {}", own_stamp()))
        }
    }
}

/// Where `luauc target add` puts a runtime. Each build of luauc has a folder, so that several can be in use.
pub fn added_path(target: &Target) -> Option<PathBuf> {
    Some(folders::data()?.join("runtimes").join(own_stamp()).join(file_name(target)))
}

fn own_stamp() -> &'static str {
    EMBEDDED.map_or(VERSION, |(stamp, _)| stamp)
}

pub fn file_name(target: &Target) -> String {
    format!("{}.a", target.triple)
}

fn identify(bytes: &[u8]) -> Option<(Cow<'_, str>, Architecture)> {
    let archive = ArchiveFile::parse(bytes).ok()?;
    // This notices a file that was cut short.
    archive.members().try_for_each(|member| member?.data(bytes).map(drop)).ok()?;
    let symbol =
        archive.symbols().ok()??.map_while(|symbol| symbol.ok()).find(|s| s.name().starts_with(STAMP_PREFIX))?;
    let member = archive.member(symbol.offset()).ok()?.data(bytes).ok()?;
    Some((
        String::from_utf8_lossy(&symbol.name()[STAMP_PREFIX.len()..]),
        object::File::parse(member).ok()?.architecture(),
    ))
}
