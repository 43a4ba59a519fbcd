//! Where luauc keeps files of its own.

use std::env;
use std::path::PathBuf;

/// Built programs. None if the user has no home.
pub fn cache() -> Option<PathBuf> {
    variable("LUAUC_CACHE_DIR").or_else(|| base("XDG_CACHE_HOME", ".cache"))
}

/// Runtimes for other targets.
pub fn data() -> Option<PathBuf> {
    variable("LUAUC_DATA_DIR").or_else(|| base("XDG_DATA_HOME", ".local/share"))
}

/// What came with `bin/luauc` in a distributed archive.
pub fn installation() -> Option<PathBuf> {
    Some(env::current_exe().ok()?.parent()?.parent()?.join("lib/luauc"))
}

pub fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn base(name: &str, in_home: &str) -> Option<PathBuf> {
    let base = variable(name).filter(|path| path.is_absolute()).or_else(|| Some(home()?.join(in_home)));
    Some(base?.join("luauc"))
}

/// A static glibc would load the system's own modules to look a user up, and those may be for another version of it.
fn home() -> Option<PathBuf> {
    if cfg!(target_feature = "crt-static") { variable("HOME") } else { env::home_dir() }
}
