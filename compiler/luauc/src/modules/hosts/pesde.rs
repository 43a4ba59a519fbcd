//! The host that a project declares to pesde, the package manager.

use std::path::{Path, PathBuf};

use luauc_hosts::Host;

use crate::modules::disk::absolute;
use crate::source::Source;

/// The `environment` in the nearest `pesde.toml` at or above a file, with that manifest's path.
///
/// A manifest that cannot be read declares nothing. Nor does `luau`: such a package's own scripts and tests are
/// commonly run by another host.
pub fn declared_for(file: &Path) -> Option<(&'static Host, PathBuf)> {
    let file = absolute(file).ok()?;
    let manifest = file.ancestors().skip(1).map(|folder| folder.join("pesde.toml")).find(|path| path.is_file())?;
    let keys: toml::Table = String::from_utf8_lossy(&Source::decode(&manifest).ok()?.text).parse().ok()?;
    let host = Host::named(keys.get("target")?.get("environment")?.as_str()?)?;
    host.has_modules().then_some((host, manifest))
}
