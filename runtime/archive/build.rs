//! Gives the runtime its stamp, and tells `luauc-embedded` where this crate's sources are.

fn main() {
    println!("cargo::metadata=root={}", env!("CARGO_MANIFEST_DIR"));
    // Only a build for one particular luauc has more in its stamp than the version.
    let stamp = std::env::var("LUAUC_RUNTIME_STAMP").unwrap_or_else(|_| env!("CARGO_PKG_VERSION").into());
    println!("cargo::rustc-env=LUAUC_RUNTIME_STAMP={stamp}");
    println!("cargo::rerun-if-env-changed=LUAUC_RUNTIME_STAMP");
}
