//! `luauc target add`: builds a runtime from the sources that luauc carries.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use crate::diagnostic::{Diagnostic, Result};
use crate::runtime::{self, Runtime};
use crate::scratch::Scratch;
use crate::toolchain::{Target, Toolchain};
use crate::{folders, output};

const GET_RUST: &str = "install Rust from https://rustup.rs";

pub fn add(toolchain: &Toolchain, names: &[String], copy_folder: Option<&Path>) -> Result<()> {
    let targets = names.iter().map(|name| toolchain.target(Some(name))).collect::<Result<Vec<_>>>()?;
    let lacking: Vec<_> = targets.iter().copied().filter(|target| Runtime::find(target).is_err()).collect();
    if !lacking.is_empty() {
        build_all(&lacking)?;
    }
    if let Some(folder) = copy_folder {
        targets.iter().try_for_each(|target| copy(target, folder))?;
    }
    output::print(targets.into_iter().map(super::targets::status).collect::<String>().as_bytes())
}

fn copy(target: &Target, folder: &Path) -> Result<()> {
    let archive = match Runtime::find(target)? {
        Runtime::Embedded(archive) => archive.into(),
        Runtime::File(path) => fs::read(&path).map_err(|error| Diagnostic::io("read", &path, error))?,
    };
    fs::create_dir_all(folder).map_err(|error| Diagnostic::io("make", folder, error))?;
    output::write(&folder.join(runtime::file_name(target)), &archive, output::Mode::Data)
}

/// One workspace serves them all, so that they share what is built for the host.
fn build_all(targets: &[&Target]) -> Result<()> {
    let compilers = targets.iter().map(|target| find_rustc(target)).collect::<Result<Vec<_>>>()?;
    let scratch = Scratch::folder()?;
    let workspace = scratch.path();
    luauc_embedded::write_sources(workspace).map_err(|error| Diagnostic::io("write to", workspace, error))?;
    targets.iter().zip(compilers).try_for_each(|(target, rustc)| build(workspace, target, &rustc))
}

fn build(workspace: &Path, target: &Target, rustc: &Path) -> Result<()> {
    let no_home = || Diagnostic::error("there is no home folder to keep runtimes in").help("set LUAUC_DATA_DIR");
    let place = runtime::added_path(target).ok_or_else(no_home)?;
    let folder = output::folder_of(&place);
    fs::create_dir_all(folder).map_err(|error| Diagnostic::io("make", folder, error).help("set LUAUC_DATA_DIR"))?;

    let mut cargo = luauc_embedded::build_command(workspace, &target.triple, luauc_embedded::STAMP);
    let status = cargo.env("RUSTC", rustc).stdout(io::stderr()).status();
    if !status.map_err(|error| Diagnostic::io("run", "cargo".as_ref(), error).help(GET_RUST))?.success() {
        return Err(Diagnostic::error(format!("the runtime for {} did not build", target.short_name()))
            .help(format!("it needs Rust {} or later, and access to crates.io", env!("CARGO_PKG_RUST_VERSION"))));
    }
    let built = luauc_embedded::archive_in(workspace, &target.triple);
    let archive = fs::read(&built).map_err(|error| Diagnostic::io("read", &built, error))?;
    output::write(&place, &luauc_embedded::split_pools(archive), output::Mode::Data)
}

/// The usual compiler, or else the one that `scripts/setup --cross` leaves where rustup cannot download.
fn find_rustc(target: &Target) -> Result<PathBuf> {
    let usual = folders::variable("RUSTC").unwrap_or_else(|| "rustc".into());
    let spare = folders::data().map(|folder| folder.join("rust/rustc"));
    let has_library = |rustc: &&PathBuf| {
        let answer = Command::new(rustc).args(["--print", "target-libdir", "--target", &target.triple]).output();
        answer.is_ok_and(|answer| Path::new(String::from_utf8_lossy(&answer.stdout).trim_end()).is_dir())
    };
    [&usual].into_iter().chain(&spare).find(has_library).cloned().ok_or_else(|| match which::which(&usual) {
        Ok(_) => Diagnostic::error(format!("Rust's standard library for {} is not installed", target.short_name()))
            .help(format!("run: rustup target add {}", target.triple)),
        Err(_) => Diagnostic::error("building a runtime needs Rust, and `rustc` was not found").help(GET_RUST),
    })
}
