//! The runtime as `luauc` carries it: a static library for the host, and the sources for other targets.

mod cargo;
mod elf_layout;
mod pools;

use std::io;
use std::path::Path;

pub use cargo::{archive_in, build_command};
pub use pools::split_pools;

/// The version and a hash of the sources. An archive built from them has it in the name of a symbol.
pub const STAMP: &str = env!("LUAUC_RUNTIME_STAMP");

pub static HOST_ARCHIVE: &[u8] = include_bytes!(env!("LUAUC_HOST_ARCHIVE"));

static SOURCES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

/// Writes a Cargo workspace that [`build_command`] can build.
pub fn write_sources(workspace: &Path) -> io::Result<()> {
    SOURCES.iter().try_for_each(|(name, bytes)| cargo::write_if_changed(&workspace.join(name), bytes))
}
