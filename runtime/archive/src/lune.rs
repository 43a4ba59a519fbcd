//! The extensions that install Lune's API.

use luauc_host::{built_ins, lune};

use super::install;

#[unsafe(no_mangle)]
extern "C" fn luauc_install_lune() {
    install(lune::open);
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_lune_globals() {
    install(lune::open_globals);
}

macro_rules! lune_modules {
    ($($module:ident)*) => {$(
        #[unsafe(export_name = concat!("luauc_install_lune_", stringify!($module)))]
        extern "C" fn $module() {
            install(|_| built_ins::provide(stringify!($module), lune::$module::open()?));
        }
    )*};
}

lune_modules!(datetime fs luau net process regex serde stdio task);
