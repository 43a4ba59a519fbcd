//! Gathers the runtime's sources, and builds the host's static library from them.

#[path = "../src/cargo.rs"]
mod cargo;
#[path = "../src/elf_layout.rs"]
mod elf_layout;
#[path = "../src/pools.rs"]
mod pools;
mod workspace;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::{env, fs};

use xxhash_rust::xxh3::Xxh3;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let files = workspace::gather()?;
    let stamp = stamp(&files);

    // Cargo edits the lock file of the copy that it builds.
    let (kept, built) = (out.join("sources"), out.join("workspace"));
    let mut list = String::new();
    for (name, bytes) in &files {
        cargo::write_if_changed(&kept.join(name), bytes)?;
        cargo::write_if_changed(&built.join(name), bytes)?;
        list += &format!("({name:?}, include_bytes!({:?})),\n", kept.join(name));
    }
    fs::write(out.join("sources.rs"), format!("&[{list}]"))?;

    // Nothing that Clippy checks is ever run.
    let archive = if cfg!(clippy) { kept.join("Cargo.toml") } else { build(&built, &stamp)? };
    println!("cargo::rustc-env=LUAUC_HOST_ARCHIVE={}", archive.display());
    println!("cargo::rustc-env=LUAUC_RUNTIME_STAMP={stamp}");
    Ok(())
}

/// Covers the code and how it is compiled, but not the manifests, whose form depends on how luauc was installed.
fn stamp(files: &workspace::Files) -> String {
    let mut hash = Xxh3::new();
    hash.update(include_bytes!("../src/cargo.rs"));
    for (name, bytes) in files.iter().filter(|(name, _)| name.contains("/src/") || name.ends_with("/profile.toml")) {
        hash.update(name.as_bytes());
        hash.update(bytes);
    }
    format!("{}_{:016x}", env!("CARGO_PKG_VERSION"), hash.digest())
}

fn build(workspace: &Path, stamp: &str) -> Result<PathBuf> {
    let triple = env::var("TARGET")?;
    let status = cargo::build_command(workspace, &triple, stamp).stdout(Stdio::null()).status()?;
    if !status.success() {
        return Err("the runtime did not build".into());
    }
    let archive = workspace.with_file_name("runtime.a");
    cargo::write_if_changed(&archive, &pools::split_pools(fs::read(cargo::archive_in(workspace, &triple))?))?;
    Ok(archive)
}
