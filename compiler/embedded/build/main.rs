//! Gathers the runtime's sources and licences, and builds this machine's static libraries from them.

#[path = "../src/cargo.rs"]
mod cargo;
mod notices;
mod workspace;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use xxhash_rust::xxh3::{Xxh3, xxh3_64};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Names a folder from `luauc target add --into`, whose runtimes luauc then carries in place of new ones.
const GIVEN_RUNTIMES: &str = "LUAUC_EMBED_RUNTIMES";

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let files = workspace::gather()?;
    let stamp = stamp(&files);
    println!("cargo::rustc-env=LUAUC_RUNTIME_STAMP={stamp}");

    // Cargo edits the lock file of the copy that it builds.
    let (kept, built) = (out.join("sources"), out.join("workspace"));
    let mut list = String::new();
    for (name, bytes) in &files {
        cargo::write_if_changed(&kept.join(name), bytes)?;
        cargo::write_if_changed(&built.join(name), bytes)?;
        list += &format!("({name:?}, include_bytes!({:?})),\n", kept.join(name));
    }
    fs::write(out.join("sources.rs"), format!("&[{list}]"))?;
    fs::write(out.join("crates.txt"), notices::gather(&built)?)?;

    println!("cargo::rerun-if-env-changed={GIVEN_RUNTIMES}");
    let archives = match env::var_os(GIVEN_RUNTIMES) {
        Some(folder) => archives_in(folder.as_ref())?,
        // Nothing that Clippy checks is ever run.
        None if cfg!(clippy) => Vec::new(),
        None => build(&built, &stamp)?,
    };
    let mut list = String::new();
    for (triple, path) in archives {
        let checksum = xxh3_64(&fs::read(&path)?);
        list += &format!("Archive {{ triple: {triple:?}, bytes: include_bytes!({path:?}), checksum: {checksum} }},\n");
    }
    Ok(fs::write(out.join("archives.rs"), format!("&[{list}]"))?)
}

/// Covers the code and how it is compiled, but not the manifests, whose form depends on how luauc was installed.
fn stamp(files: &workspace::Files) -> String {
    let mut hash = Xxh3::new();
    hash.update(include_bytes!("../src/cargo.rs"));
    let counts = |name: &str| name.contains("/src/") || name.ends_with("/build.rs") || name.ends_with("/profile.toml");
    for (name, bytes) in files.iter().filter(|(name, _)| counts(name)) {
        hash.update(name.as_bytes());
        hash.update(bytes);
    }
    format!("{}_{:016x}", env!("CARGO_PKG_VERSION"), hash.digest())
}

/// Each with its triple.
fn archives_in(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut archives = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let triple = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".a")).map(String::from);
        archives.extend(triple.map(|triple| (triple, path)));
    }
    archives.sort();
    Ok(archives)
}

/// For this machine's own triple, and for musl too if Rust's library for that is installed.
fn build(workspace: &Path, stamp: &str) -> Result<Vec<(String, PathBuf)>> {
    let own = env::var("TARGET")?;
    let mut triples = vec![own.clone(), own.replace("-gnu", "-musl")];
    triples.dedup();
    let builds: Vec<_> = triples.iter().filter_map(|triple| cargo::Build::find(triple)).collect();
    let paths = cargo::build_all(&builds, workspace, stamp)?;
    let check = |(build, path): (cargo::Build, Option<PathBuf>)| {
        let path = path.ok_or_else(|| format!("the runtime for {} did not build", build.triple))?;
        Ok((build.triple, path))
    };
    builds.into_iter().zip(paths).map(check).collect()
}
