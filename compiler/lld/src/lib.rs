//! LLD, LLVM's linker, as a part of luauc's own executable.
#![allow(unsafe_code)]

mod fork;

use std::ffi::{CString, OsString};
use std::io;
use std::os::unix::ffi::OsStringExt;

pub use fork::{Outcome, in_child_process};
// LLD calls LLVM, so this puts LLVM after it in luauc's own link.
use llvm_sys as _;

/// False if LLD's libraries were not installed when luauc was built.
pub const IS_AVAILABLE: bool = cfg!(has_lld);

/// Does what the command `ld.lld` would.
///
/// LLD resets LLVM's options, takes over signals, and exits on a damaged input, so it gets a fork of this process.
pub fn link(arguments: Vec<OsString>) -> io::Result<Outcome> {
    let arguments = ["ld.lld".into()].into_iter().chain(arguments).map(|argument| CString::new(argument.into_vec()));
    let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
    in_child_process(|| call_lld(&arguments))
}

#[cfg(has_lld)]
fn call_lld(arguments: &[CString]) -> bool {
    unsafe extern "C" {
        fn luauc_lld_link(arguments: *const *const std::ffi::c_char, count: usize) -> bool;
    }
    let pointers: Vec<_> = arguments.iter().map(|argument| argument.as_ptr()).collect();
    // SAFETY: these are that many C strings, and they outlive the call.
    unsafe { luauc_lld_link(pointers.as_ptr(), pointers.len()) }
}

#[cfg(not(has_lld))]
fn call_lld(_arguments: &[CString]) -> bool {
    false
}
