//! Links LLD's libraries, if they are installed beside LLVM's.

use std::error::Error;
use std::path::Path;
use std::process::Command;

/// Each may need those after it.
const LIBRARIES: [&str; 4] = ["lldMinGW", "lldCOFF", "lldELF", "lldCommon"];

fn main() -> Result<(), Box<dyn Error>> {
    let llvm_config = std::env::var("DEP_LLVM_22_CONFIG_PATH")?;
    let ask = |question| -> Result<String, Box<dyn Error>> {
        Ok(String::from_utf8(Command::new(&llvm_config).arg(question).output()?.stdout)?.trim().into())
    };
    let (headers, libraries) = (ask("--includedir")?, ask("--libdir")?);
    println!("cargo::rustc-check-cfg=cfg(has_lld)");
    println!("cargo::rerun-if-changed=src/entry.cpp");
    let archives = LIBRARIES.map(|name| Path::new(&libraries).join(format!("lib{name}.a")));
    if !archives.iter().all(|path| path.exists()) || !Path::new(&headers).join("lld/Common/Driver.h").exists() {
        println!("cargo::warning=LLD's libraries are not in {libraries}, so luauc will build only for -gnu targets");
        println!("cargo::rerun-if-changed={libraries}");
        return Ok(());
    }

    let mut entry = cc::Build::new();
    for flag in ask("--cxxflags")?.split_whitespace() {
        entry.flag(flag);
    }
    entry.cpp(true).warnings(false).file("src/entry.cpp").try_compile("luauc_lld_entry")?;
    println!("cargo::rustc-link-search=native={libraries}");
    LIBRARIES.iter().for_each(|name| println!("cargo::rustc-link-lib=static:-bundle={name}"));
    ["z", "zstd"].iter().for_each(|name| println!("cargo::rustc-link-lib={name}"));
    println!("cargo::rustc-cfg=has_lld");
    Ok(())
}
