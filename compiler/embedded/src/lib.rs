//! The runtime as `luauc` carries it: static libraries for some targets, the sources for the others, and the licences.

mod cargo;

use std::io;
use std::path::Path;

pub use cargo::{Build, build_all, usual_rustc};

/// The version and a hash of the sources. An archive built from them has it in the name of a symbol.
pub const STAMP: &str = env!("LUAUC_RUNTIME_STAMP");

pub static ARCHIVES: &[Archive] = include!(concat!(env!("OUT_DIR"), "/archives.rs"));

static SOURCES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

pub struct Archive {
    pub triple: &'static str,
    pub bytes: &'static [u8],
    /// The XXH3 hash that the bytes had when luauc was built.
    pub checksum: u64,
}

/// The licences that go with executables.
pub mod notices {
    pub const RUNTIME: &str = include_str!("../notices/runtime.txt");
    pub const CRATES: &str = include_str!(concat!(env!("OUT_DIR"), "/crates.txt"));
    pub const GLIBC: &str = include_str!("../notices/glibc.txt");
    pub const MINGW: &str = include_str!("../notices/mingw.txt");
    pub const MUSL: &str = include_str!("../notices/musl.txt");
}

/// Writes a Cargo workspace that [`build_all`] can build.
pub fn write_sources(workspace: &Path) -> io::Result<()> {
    SOURCES.iter().try_for_each(|(name, bytes)| cargo::write_if_changed(&workspace.join(name), bytes))
}
