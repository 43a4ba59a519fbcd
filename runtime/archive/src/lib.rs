//! The static library that every executable is linked with: the whole runtime, and the symbols that start it.
//!
//! An optional part has a `luauc_install_` function, and the linker drops the part unless a program names that.

#![allow(unsafe_code)]

#[cfg(feature = "host")]
mod lune;
#[cfg(feature = "host")]
mod lute;
#[cfg(target_env = "musl")]
mod memory;
mod profile;
mod unwinder;
#[cfg(windows)]
mod windows;

use std::ffi::{c_char, c_int};

use luauc_abi::program::Program;
use luauc_core::{Allocator, Result, Table, command_line, program};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Its name tells `luauc` which version of the runtime an archive holds.
#[unsafe(export_name = concat!("luauc_stamp_", env!("LUAUC_RUNTIME_STAMP")))]
static STAMP: u8 = 0;

/// And this one's, which target it is for.
#[unsafe(export_name = concat!("luauc_triple_", env!("LUAUC_RUNTIME_TRIPLE")))]
static TRIPLE: u8 = 0;

/// Runs the program and gives its exit code.
///
/// # Safety
///
/// As for [`command_line::set`] and [`program::run`].
#[unsafe(no_mangle)]
unsafe extern "C" fn luauc_main(count: c_int, arguments: *const *const c_char, description: *const Program) -> c_int {
    #[cfg(all(target_env = "musl", target_arch = "x86_64"))]
    memory::x86_64::choose_width();
    // SAFETY: the only caller is the compiled `main`, which passes on its own parameters.
    unsafe { command_line::set(count, arguments) };
    // SAFETY: it also passes its own program.
    match unsafe { program::run(description, luauc_stdlib::run) } {
        Ok(code) => {
            luauc_core::system::ending::finish();
            code.to_number().map_or(1, |code| code as c_int)
        }
        Err(message) => program::abort(&String::from_utf8_lossy(&message)),
    }
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_evaluator() {
    luauc_eval::install();
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_require() {
    install(luauc_require::open);
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_disk_require() {
    luauc_eval::install();
    install(luauc_require::open_disk);
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_absolute_sources() {
    luauc_require::name_sources_absolutely();
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_defines() {
    install(luauc_require::open_defines);
}

macro_rules! optional_libraries {
    ($($library:ident)*) => {$(
        #[unsafe(export_name = concat!("luauc_install_", stringify!($library)))]
        extern "C" fn $library() {
            install(luauc_stdlib::optional::$library);
        }
    )*};
}

optional_libraries!(bit32 buffer debug integer math os table utf8 vector);

fn install(open: fn(Table) -> Result<()>) {
    if open(luauc_stdlib::globals()).is_err() {
        program::abort("not enough memory");
    }
}
