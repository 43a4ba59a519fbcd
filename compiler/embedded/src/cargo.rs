//! How Cargo turns the runtime's sources into a static library. The build script uses this too.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

pub fn build_command(workspace: &Path, triple: &str, stamp: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(["rustc", "--package", "luauc-archive", "--crate-type", "staticlib", "--target", triple]);
    command
        .args(["--features", "host", "--profile", "runtime", "--config"])
        .arg(workspace.join("luauc-archive/profile.toml"));
    command.arg("--manifest-path").arg(workspace.join("Cargo.toml"));
    // An outer build holds the lock on its own folders.
    command.env("CARGO_TARGET_DIR", workspace.join("target")).env("CARGO_BUILD_BUILD_DIR", workspace.join("target"));
    command.env("LUAUC_RUNTIME_STAMP", stamp).env_remove("RUSTC_WORKSPACE_WRAPPER");
    // The user's own flags, such as `target-cpu=native`, must not reach every program that they ship. Nor must the
    // folders that panic messages would name.
    let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let folders = cargo_home.iter().map(|home| (home.as_path(), "cargo")).chain([(workspace, "runtime")]);
    let mut flags: Vec<_> = folders.map(|(from, to)| format!("--remap-path-prefix={}={to}", from.display())).collect();
    // On ARM, LLVM would merge unrelated statics, and the linker could then drop none of what any of them refers to.
    flags.extend((!triple.starts_with("x86_64")).then(|| "-Cllvm-args=-enable-global-merge=false".into()));
    command.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
    command
}

/// What [`build_command`] makes.
pub fn archive_in(workspace: &Path, triple: &str) -> PathBuf {
    workspace.join("target").join(triple).join("runtime/libluauc_archive.a")
}

/// Cargo rebuilds whatever was touched.
pub fn write_if_changed(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, bytes)
}
