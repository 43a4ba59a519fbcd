//! The static library that every executable is linked with: the whole runtime, and the symbols that start it.
//!
//! An optional part has a `luauc_install_` function, and the linker drops the part unless a program names that.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int};

use luauc_abi::program::Program;
use luauc_core::{Call, Function, Result, Return, Table, program};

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
    match unsafe { program::run(description, |call| luauc_stdlib::run(fill_in_require, call)) } {
        Ok(code) => code.to_number().map_or(1, |code| code as c_int),
        Err(message) => program::abort(&String::from_utf8_lossy(&message)),
    }
}

#[unsafe(no_mangle)]
extern "C" fn luauc_install_evaluator() {
    luauc_eval::install();
}

/// A program that never names `require` can still come across it in `_G`.
fn fill_in_require(_: &mut Call, globals: Table) -> Result<()> {
    fn left_out(call: &mut Call) -> Result<Return> {
        Err(call.error("'require' was left out of this executable, because its source never uses that name"))
    }
    globals.set_named("require", Function::native("require", left_out)?)
}
