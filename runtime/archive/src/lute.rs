//! The extensions that install Lute's API.

use luauc_host::{built_ins, lute};

use super::install;

#[unsafe(no_mangle)]
extern "C" fn luauc_install_lute() {
    install(lute::open);
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_lute_globals() {
    install(lute::open_globals);
}

macro_rules! lute_modules {
    ($($extension:ident: $name:literal = $open:path,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $extension() {
            install(|_| built_ins::provide($name, $open()?));
        }
    )*};
}

lute_modules! {
    luauc_install_lute_crypto: "crypto" = lute::crypto::open,
    luauc_install_lute_fs: "fs" = lute::fs::open,
    luauc_install_lute_io: "io" = lute::io::open,
    luauc_install_lute_luau: "luau" = lute::luau::open,
    luauc_install_lute_net: "net" = lute::net::open,
    luauc_install_lute_net_client: "net/client" = lute::net::client::open,
    luauc_install_lute_net_server: "net/server" = lute::net::server::open,
    luauc_install_lute_process: "process" = lute::process::open,
    luauc_install_lute_system: "system" = lute::system::open,
    luauc_install_lute_task: "task" = lute::task::open,
    luauc_install_lute_time: "time" = lute::time::open,
}
