//! The extensions that install Lune's API.

use super::install;

#[unsafe(no_mangle)]
extern "C" fn luauc_install_lune() {
    install(luauc_host::open);
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_lune_globals() {
    install(luauc_host::open_globals);
}

macro_rules! lune_modules {
    ($($module:ident)*) => {$(
        #[unsafe(export_name = concat!("luauc_install_lune_", stringify!($module)))]
        extern "C" fn $module() {
            install(|_| luauc_host::provide(stringify!($module), luauc_host::$module::open()?));
        }
    )*};
}

lune_modules!(datetime fs process regex serde stdio task);
