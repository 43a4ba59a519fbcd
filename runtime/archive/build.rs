//! Gives the runtime its stamp and, for musl and Windows, its C library, so that linking a program takes no other
//! file. It also tells `luauc-embedded` where this crate's sources are.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// MinGW's start-up code, then what imports from the system's DLLs. The first to have a symbol supplies it.
const WINDOWS_LIBRARIES: [&str; 10] =
    ["mingw32", "mingwex", "msvcrt", "kernel32", "advapi32", "bcrypt", "dbghelp", "userenv", "ws2_32", "ntdll"];

fn main() -> Result<()> {
    println!("cargo::metadata=root={}", env!("CARGO_MANIFEST_DIR"));
    // Only a build for one particular luauc has more in its stamp than the version.
    let stamp = env::var("LUAUC_RUNTIME_STAMP").unwrap_or_else(|_| env!("CARGO_PKG_VERSION").into());
    println!("cargo::rustc-env=LUAUC_RUNTIME_STAMP={stamp}");
    println!("cargo::rerun-if-env-changed=LUAUC_RUNTIME_STAMP");
    let triple = env::var("TARGET")?;
    println!("cargo::rustc-env=LUAUC_RUNTIME_TRIPLE={triple}");

    if triple.contains("-musl") {
        let folder = ask(Command::new(env::var("RUSTC")?).args(["--print", "target-libdir", "--target", &triple]))?;
        bundle(&folder.join("self-contained"), "rcrt1.o", &["c"])?;
    } else if triple.contains("-windows-") {
        let compiler = env::var(format!("CC_{}", triple.replace('-', "_"))).unwrap_or("x86_64-w64-mingw32-gcc".into());
        let start = ask(Command::new(compiler).arg("-print-file-name=crt2.o"))?;
        bundle(start.parent().ok_or("MinGW does not tell where its library is")?, "crt2.o", &WINDOWS_LIBRARIES)?;
    }
    Ok(())
}

fn ask(command: &mut Command) -> Result<PathBuf> {
    let answer =
        command.output().map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
    Ok(String::from_utf8(answer.stdout)?.trim_end().into())
}

/// rustc copies the members of static libraries into the one that it makes, so the object that starts a program goes
/// into a library of its own.
fn bundle(folder: &Path, start: &str, libraries: &[&str]) -> Result<()> {
    let path = folder.join(start);
    let object = fs::read(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let header =
        format!("!<arch>\n{:<16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", format!("{start}/"), 0, 0, 0, 644, object.len());
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("libstart.a"), [header.as_bytes(), &object, &b"\n"[..object.len() % 2]].concat())?;
    println!("cargo::rustc-link-search=native={}", out.display());
    println!("cargo::rustc-link-search=native={}", folder.display());
    ["start"].iter().chain(libraries).for_each(|name| println!("cargo::rustc-link-lib=static={name}"));
    Ok(())
}
