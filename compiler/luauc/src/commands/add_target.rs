//! `luauc target add`: builds runtimes from the sources that luauc carries.

use std::fs;
use std::path::Path;

use luauc_embedded::Build;

use crate::diagnostic::{Diagnostic, Result};
use crate::output;
use crate::runtime::{self, Runtime};
use crate::scratch::Scratch;
use crate::toolchain::{CLibrary, Target, Toolchain};

const GET_RUST: &str = "install Rust from https://rustup.rs";

/// A short name adds both of its targets, as far as Rust has libraries for them.
pub fn add(toolchain: &Toolchain, names: &[String], copy_folder: Option<&Path>) -> Result<()> {
    let (mut targets, mut builds) = (Vec::<Target>::new(), Vec::new());
    for name in names {
        let candidates = toolchain.candidates(Some(name))?;
        for target in &candidates {
            if targets.iter().any(|added| added.triple == target.triple) {
                continue;
            }
            if Runtime::find(target).is_err() {
                let Some(build) = find_tools(target)? else { continue };
                builds.push((target.clone(), build));
            }
            targets.push(target.clone());
        }
        if !candidates.iter().any(|target| targets.iter().any(|added| added.triple == target.triple)) {
            return Err(lacks_rust(&toolchain.target(Some(name), false)?));
        }
    }
    if !builds.is_empty() {
        let (lacking, builds): (Vec<_>, Vec<_>) = builds.into_iter().unzip();
        build_all(&lacking, &builds)?;
    }
    if let Some(folder) = copy_folder {
        targets.iter().try_for_each(|target| copy(target, folder))?;
    }
    super::targets::list(toolchain, targets)
}

fn find_tools(target: &Target) -> Result<Option<Build>> {
    let Some(mut build) = Build::find(&target.triple) else { return Ok(None) };
    if target.c_library() == CLibrary::Glibc && target.has_own_tools()? {
        build.c_compiler = Some(target.find_linker()?);
    }
    Ok(Some(build))
}

fn lacks_rust(target: &Target) -> Diagnostic {
    match which::which(luauc_embedded::usual_rustc()) {
        Ok(_) => Diagnostic::error(format!("Rust's standard library for {} is not installed", target.triple))
            .help(format!("run: rustup target add {}", target.triple)),
        Err(_) => Diagnostic::error("building a runtime needs Rust, and `rustc` was not found").help(GET_RUST),
    }
}

fn copy(target: &Target, folder: &Path) -> Result<()> {
    let archive = match Runtime::find(target)? {
        Runtime::Embedded(archive) => archive.into(),
        Runtime::File(path) => fs::read(&path).map_err(|error| Diagnostic::io("read", &path, error))?,
    };
    fs::create_dir_all(folder).map_err(|error| Diagnostic::io("make", folder, error))?;
    output::write(&folder.join(runtime::file_name(target)), &archive, output::Mode::Data)
}

/// Keeps those that build, even if another does not.
fn build_all(targets: &[Target], builds: &[Build]) -> Result<()> {
    let no_home = || Diagnostic::error("there is no home folder to keep runtimes in").help("set LUAUC_DATA_DIR");
    let places = targets.iter().map(|target| runtime::added_path(target).ok_or_else(no_home));
    let places = places.collect::<Result<Vec<_>>>()?;
    let folder = output::folder_of(&places[0]);
    // Minutes of building must not end at a folder that cannot be written.
    fs::create_dir_all(folder)
        .and_then(|()| tempfile::tempfile_in(folder).map_err(|error| error.kind().into()))
        .map_err(|error| Diagnostic::io("write to", folder, error).help("set LUAUC_DATA_DIR"))?;

    let scratch = Scratch::folder()?;
    let workspace = scratch.path();
    luauc_embedded::write_sources(workspace).map_err(|error| Diagnostic::io("write to", workspace, error))?;
    let archives = luauc_embedded::build_all(builds, workspace, luauc_embedded::STAMP);
    let archives = archives.map_err(|error| Diagnostic::io("run", "cargo".as_ref(), error).help(GET_RUST))?;
    for (built, place) in archives.iter().zip(&places).filter_map(|(built, place)| Some((built.as_ref()?, place))) {
        let archive = fs::read(built).map_err(|error| Diagnostic::io("read", built, error))?;
        output::write(place, &archive, output::Mode::Data)?;
    }
    match targets.iter().zip(&archives).find(|(_, built)| built.is_none()) {
        None => Ok(()),
        Some((target, _)) => {
            let rust = env!("CARGO_PKG_RUST_VERSION");
            Err(Diagnostic::error(format!("the runtime for {} did not build", target.triple))
                .note(format!("it needs Rust {rust} or later, access to crates.io, and a C compiler for the target"))
                .help(target.install_command()))
        }
    }
}
