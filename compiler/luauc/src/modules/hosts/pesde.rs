//! The host that a project declares to pesde, the package manager.

use std::path::{Path, PathBuf};

use luauc_hosts::Host;

use crate::diagnostic::{Diagnostic, Result};
use crate::modules::disk::absolute;
use crate::source::Source;

/// The `environment` in the nearest `pesde.toml` at or above a file, with that manifest's path.
///
/// A manifest that cannot be read gets a warning. `luau` declares nothing: such a package's own scripts and tests are
/// commonly run by another host.
pub fn declared_for(file: &Path) -> Option<(&'static Host, PathBuf)> {
    let file = absolute(file).ok()?;
    let manifest = file.ancestors().skip(1).map(|folder| folder.join("pesde.toml")).find(|path| path.is_file())?;
    let keys = read(&manifest).inspect_err(|error| error.clone().into_warning().print()).ok()?;
    let host = Host::named(&keys.get("target")?.get("environment")?.as_str()?.to_ascii_lowercase())?;
    host.has_modules().then_some((host, manifest))
}

fn read(manifest: &Path) -> Result<toml::Table> {
    let source = Source::read(manifest)?;
    String::from_utf8_lossy(&source.text).parse().map_err(|error: toml::de::Error| {
        let title = format!("this file is passed over in choosing the host: {}", error.message());
        Diagnostic::error(title).at(manifest, &source.text, error.span().unwrap_or_default())
    })
}
