//! Makes one Cargo workspace of the runtime's crates, which may lie in a checkout or in separate packages.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml::{Table, Value};
use walkdir::WalkDir;

use crate::Result;

/// Contents by relative path.
pub type Files = BTreeMap<String, Vec<u8>>;

pub fn gather() -> Result<Files> {
    let own_folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    // A package has a lock file of its own. In a checkout, the nearest is beside the workspace's manifest.
    let root = own_folder.ancestors().find(|folder| folder.join("Cargo.lock").is_file());
    let mut files = Files::new();
    let mut shared = Table::new();
    if let Some(root) = root {
        files.insert("Cargo.lock".into(), fs::read(root.join("Cargo.lock"))?);
        if let Some(Value::Table(workspace)) = read_manifest(root)?.remove("workspace") {
            shared = workspace;
        }
    }
    files.insert("Cargo.toml".into(), b"[workspace]\nresolver = \"3\"\nmembers = [\"luauc-*\"]\n".into());
    for (variable, folder) in env::vars_os() {
        if variable.to_str().is_some_and(|name| name.starts_with("DEP_LUAUC_") && name.ends_with("_ROOT")) {
            add_crate(Path::new(&folder), &shared, &mut files)?;
        }
    }
    Ok(files)
}

fn add_crate(folder: &Path, shared: &Table, files: &mut Files) -> Result<()> {
    let manifest = standalone(read_manifest(folder)?, shared);
    let name = manifest["package"]["name"].as_str().ok_or("a package has no name")?;
    files.insert(format!("{name}/Cargo.toml"), manifest.to_string().into());
    println!("cargo::rerun-if-changed={}", folder.join("Cargo.toml").display());
    for part in ["src", "build.rs", "profile.toml", "LICENSE-UNICODE"]
        .map(|part| folder.join(part))
        .iter()
        .filter(|part| part.exists())
    {
        println!("cargo::rerun-if-changed={}", part.display());
        for entry in WalkDir::new(part) {
            let path = entry?.into_path();
            if path.is_file() {
                files.insert(format!("{name}/{}", path.strip_prefix(folder)?.display()), fs::read(&path)?);
            }
        }
    }
    Ok(())
}

fn read_manifest(folder: &Path) -> Result<Table> {
    Ok(fs::read_to_string(folder.join("Cargo.toml"))?.parse()?)
}

/// Keeps what the library needs, fills in what it inherits, and points it at its siblings.
fn standalone(mut manifest: Table, shared: &Table) -> Table {
    const KEPT: [&str; 6] = ["package", "lib", "features", "dependencies", "build-dependencies", "target"];
    manifest.retain(|key, _| KEPT.contains(&key));
    for (section, entries) in &mut manifest {
        let inherited = shared.get(if section == "package" { "package" } else { "dependencies" });
        for (key, value) in entries.as_table_mut().into_iter().flatten() {
            if let (Value::Table(for_target), "target") = (&mut *value, section.as_str()) {
                *for_target = standalone(std::mem::take(for_target), shared);
            } else if key.starts_with("luauc-") {
                *value = Table::from_iter([("path".into(), format!("../{key}").into())]).into();
            } else if let (Some(_), Some(actual)) = (value.get("workspace"), inherited.and_then(|table| table.get(key)))
            {
                *value = actual.clone();
            }
        }
    }
    manifest
}
