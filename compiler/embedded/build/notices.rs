//! Collects the licences of the crates that are in the runtime, from the files that come with them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Result, cargo};

/// Between them they use every crate that any target does.
const PLATFORMS: [&str; 2] = ["x86_64-unknown-linux-musl", "x86_64-pc-windows-gnu"];

/// Each distinct text once, under the names of its crates.
pub fn gather(workspace: &Path) -> Result<String> {
    let mut command = cargo::command();
    command.args(["metadata", "--format-version=1", "--features=luauc-archive/host", "--manifest-path"]);
    command.arg(workspace.join("Cargo.toml")).args(PLATFORMS.map(|triple| format!("--filter-platform={triple}")));
    let answer = command.output()?;
    if !answer.status.success() {
        return Err(format!("cannot list the runtime's crates: {}", String::from_utf8_lossy(&answer.stderr)).into());
    }
    let metadata: Value = serde_json::from_slice(&answer.stdout)?;

    let mut users: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for package in linked_packages(&metadata) {
        let (name, licence) = (text(&package["name"]), text(&package["license"]));
        let folder = Path::new(text(&package["manifest_path"])).with_file_name("");
        let files = licence_files(&folder, licence)?;
        for file in &files {
            let notice = String::from_utf8_lossy(&fs::read(file)?).replace("\r\n", "\n");
            users.entry(notice.trim_matches('\n').into()).or_default().insert(name);
        }
        if files.is_empty() && !package["source"].is_null() {
            let notice = format!("Under the licence {licence}; see {}", text(&package["repository"]));
            users.entry(notice).or_default().insert(name);
        }
    }
    let notices = users.iter().map(|(notice, names)| (Vec::from_iter(names.iter().copied()).join(", "), notice));
    Ok(BTreeSet::from_iter(notices).iter().map(|(names, notice)| format!("\n== {names} ==\n\n{notice}\n")).collect())
}

/// Those that the archive depends on, leaving out what runs only during its build.
fn linked_packages(metadata: &Value) -> Vec<&Value> {
    let by_id = |list| BTreeMap::from_iter(items(list).map(|item| (text(&item["id"]), item)));
    let (packages, nodes) = (by_id(&metadata["packages"]), by_id(&metadata["resolve"]["nodes"]));
    let mut found: Vec<_> = packages.values().copied().filter(|package| package["name"] == "luauc-archive").collect();
    let mut next = 0;
    while let Some(&package) = found.get(next) {
        for dependency in items(&nodes[text(&package["id"])]["deps"]) {
            let package = packages[text(&dependency["pkg"])];
            let is_linked = items(&dependency["dep_kinds"]).any(|kind| kind["kind"].is_null())
                && items(&package["targets"]).all(|target| target["kind"][0] != "proc-macro");
            if is_linked && !found.iter().any(|known| known["id"] == package["id"]) {
                found.push(package);
            }
        }
        next += 1;
    }
    found
}

/// Where a crate offers the MIT licence as one choice, only that one.
fn licence_files(folder: &Path, licence: &str) -> Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    let starts = ["LICENSE", "LICENCE", "COPYING", "NOTICE"];
    files.retain(|path| path.is_file() && starts.iter().any(|start| name(path).starts_with(start)));
    if !licence.contains("AND") && files.iter().any(|path| name(path).contains("MIT")) {
        files.retain(|path| name(path).contains("MIT"));
    }
    Ok(files)
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
