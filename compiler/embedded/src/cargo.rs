//! How Cargo turns the runtime's sources into static libraries. The build script uses this too.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io, thread};

/// Link-time optimisation keeps only one processor busy, so several runtimes are built at once, each in a folder of
/// its own. More folders than this would mostly repeat the crates that run during a build.
const MAX_AT_ONCE: usize = 3;

/// The runtime for one target, and the tools that make it.
pub struct Build {
    pub triple: String,
    rustc: PathBuf,
    /// For the crates that have parts in C. Without it they use the target's usual one.
    pub c_compiler: Option<PathBuf>,
}

impl Build {
    /// None unless Rust's standard library for the target is installed: for the usual compiler, or else for the one
    /// that `scripts/setup --cross` leaves in luauc's data folder where rustup cannot download.
    pub fn find(triple: &str) -> Option<Build> {
        let has_library = |rustc: &PathBuf| {
            let answer = Command::new(rustc).args(["--print", "target-libdir", "--target", triple]).output();
            answer.is_ok_and(|answer| Path::new(String::from_utf8_lossy(&answer.stdout).trim_end()).is_dir())
        };
        let spare = data_folder().map(|folder| folder.join("rust/rustc"));
        let rustc = [usual_rustc()].into_iter().chain(spare).find(has_library)?;
        // That C uses nothing of the library that differs between glibc and musl, and few have a compiler for musl.
        let c_compiler = match triple {
            _ if !triple.contains("-musl") => None,
            _ if triple.starts_with(env::consts::ARCH) => Some("cc".into()),
            _ => Some(triple.replace("armv7", "arm").replace("unknown-linux-musl", "linux-gnu") + "-gcc"),
        };
        Some(Build { triple: triple.into(), rustc, c_compiler: c_compiler.map(PathBuf::from) })
    }

    /// Gives the archive's path, or None if Cargo failed, and has said why.
    fn run(&self, workspace: &Path, output: &Path, stamp: &str) -> io::Result<Option<PathBuf>> {
        let triple = self.triple.as_str();
        let mut command = command();
        command.args(["rustc", "--package", "luauc-archive", "--crate-type", "staticlib", "--target", triple]);
        command.args(["--features", "host", "--profile", "runtime", "--config"]);
        command.arg(workspace.join("luauc-archive/profile.toml"));
        command.arg("--manifest-path").arg(workspace.join("Cargo.toml"));
        // An outer build holds the lock on its own folders.
        command.env("CARGO_TARGET_DIR", output).env("CARGO_BUILD_BUILD_DIR", output);
        command.env("RUSTC", &self.rustc).env("LUAUC_RUNTIME_STAMP", stamp).env_remove("RUSTC_WORKSPACE_WRAPPER");

        // The user's own flags, such as `target-cpu=native`, must not reach every program that they ship. Nor must the
        // folders that panic messages would name.
        let cargo_home = variable("CARGO_HOME").or_else(|| Some(variable("HOME")?.join(".cargo")));
        let folders = cargo_home.iter().map(|home| (home.as_path(), "cargo"));
        let folders = folders.chain([(workspace, "runtime"), (output, "built")]);
        let mut flags: Vec<_> =
            folders.map(|(from, to)| format!("--remap-path-prefix={}={to}", from.display())).collect();
        // Hot code is marked for inlining. Copying less of the rest takes a sixth off a small executable, at no cost in speed.
        let sparing = ["inlinedefault-threshold=100", "unroll-runtime=false", "unroll-threshold=50"];
        flags.extend(sparing.map(|option| format!("-Cllvm-args=-{option}")));
        if !triple.starts_with("x86_64") {
            // LLVM would merge unrelated statics, and the linker could then drop none of what any of them refers to.
            flags.push("-Cllvm-args=-enable-global-merge=false".into());
        }
        if triple.contains("-windows-") {
            // Nor could it drop a function without a section of its own, which only this target lacks by default.
            flags.push("-Zfunction-sections".into());
            command.env("RUSTC_BOOTSTRAP", "1");
        }
        command.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
        // Some compilers check copies by default, with functions that only glibc has.
        command.env("CFLAGS", "-U_FORTIFY_SOURCE");
        let chosen = format!("CC_{}", triple.replace('-', "_"));
        command.envs(self.c_compiler.iter().filter(|_| variable(&chosen).is_none()).map(|path| (&chosen, path)));

        let is_built = command.stdout(io::stderr()).status()?.success();
        Ok(is_built.then(|| output.join(triple).join("runtime/libluauc_archive.a")))
    }
}

/// Gives, for each in order, the archive's path, or None if Cargo failed, and has said why.
pub fn build_all(builds: &[Build], workspace: &Path, stamp: &str) -> io::Result<Vec<Option<PathBuf>>> {
    let at_once = thread::available_parallelism().map_or(1, usize::from).min(MAX_AT_ONCE);
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for (index, share) in builds.chunks(builds.len().div_ceil(at_once).max(1)).enumerate() {
            let output = workspace.join(format!("target-{index}"));
            let work = move || Vec::from_iter(share.iter().map(|build| build.run(workspace, &output, stamp)));
            threads.push(scope.spawn(work));
        }
        threads.into_iter().flat_map(|thread| thread.join().expect("running Cargo does not panic")).collect()
    })
}

pub fn command() -> Command {
    Command::new(variable("CARGO").unwrap_or_else(|| "cargo".into()))
}

pub fn usual_rustc() -> PathBuf {
    variable("RUSTC").unwrap_or_else(|| "rustc".into())
}

fn data_folder() -> Option<PathBuf> {
    let base = || variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")));
    variable("LUAUC_DATA_DIR").or_else(|| Some(base()?.join("luauc")))
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// Cargo rebuilds whatever was touched.
pub fn write_if_changed(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, bytes)
}
