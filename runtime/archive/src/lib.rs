//! The static library that every executable is linked with: the whole runtime, and the symbols that start it.
//!
//! An optional part has a `luauc_install_` function, and the linker drops the part unless a program names that.

#![allow(unsafe_code)]

#[cfg(feature = "host")]
mod lune;

use std::ffi::{c_char, c_int, c_void};

use luauc_abi::program::Program;
use luauc_core::{Allocator, Result, Table, program};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Its name tells `luauc` which version of the runtime an archive holds.
#[unsafe(export_name = concat!("luauc_stamp_", env!("LUAUC_RUNTIME_STAMP")))]
static STAMP: u8 = 0;

/// Runs the program and gives its exit code. The standard library gets the arguments from the C library.
///
/// # Safety
///
/// As for [`program::run`].
#[unsafe(no_mangle)]
unsafe extern "C" fn luauc_main(_count: c_int, _arguments: *const *const c_char, description: *const Program) -> c_int {
    // SAFETY: the only caller is the compiled `main`, which passes its own program.
    match unsafe { program::run(description, luauc_stdlib::run) } {
        Ok(code) => code.to_number().map_or(1, |code| code as c_int),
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

/// The C library's part of it is a fifth of a small executable.
#[unsafe(no_mangle)]
extern "C" fn luauc_install_math() {
    install(luauc_stdlib::open_math);
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_os() {
    install(luauc_stdlib::open_os);
}

fn install(open: fn(Table) -> Result<()>) {
    if open(luauc_stdlib::globals()).is_err() {
        program::abort("not enough memory");
    }
}

/// Finds no frames. A stripped executable could not name them, and with this in view the optimiser drops the 300 KB
/// that Rust's panic handler has for reading debug information.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_visit: *const c_void, _state: *mut c_void) -> c_int {
    const END_OF_STACK: c_int = 5;
    END_OF_STACK
}
