//! Links with the LLD that is part of luauc. The runtime's archive holds the C library too.

use std::ffi::OsString;
use std::os::unix::process::ExitStatusExt;
use std::{fs, io};

use object::Architecture;
use rustix::process::Signal;

use super::Files;
use crate::diagnostic::{Diagnostic, Result};
use crate::failure::REPORT_IT;
use crate::scratch;
use crate::toolchain::{CLibrary, Target};

/// Only debuggers read these, since nothing unwinds.
const WITHOUT_UNWIND_TABLES: &str =
    "OVERWRITE_SECTIONS { /DISCARD/ : { *(.eh_frame .gcc_except_table* .ARM.exidx* .ARM.extab* .comment) } }";

pub fn check(target: &Target) -> Result<()> {
    luauc_lld::IS_AVAILABLE.then_some(()).ok_or_else(|| {
        let package = format!("liblld-{}-dev", luauc_codegen::LLVM_VERSION);
        Diagnostic::error(format!("this luauc was built without LLD, which links for {}", target.triple))
            .help(format!("install LLD's libraries ({package} on Debian or Ubuntu), then build luauc again"))
    })
}

pub fn link(target: &Target, files: &Files, keeps_symbols: bool) -> Result<()> {
    let mut options = vec!["--gc-sections", "--threads=1"];
    options.extend((!keeps_symbols).then_some("--strip-all"));
    let mut inputs = files.inputs.clone();
    if target.c_library() == CLibrary::Mingw {
        options.extend(["-m", "i386pep", "--subsystem=console", "--no-insert-timestamp"]);
    } else {
        // musl's start-up code applies the relocations, so the program needs no loader to be placed at random.
        options.extend(["-static", "-pie", "--no-dynamic-linker", "-z", "text", "-z", "noexecstack"]);
        if target.architecture() != Architecture::X86_64 {
            options.extend(["-z", super::ARM_PAGE_SIZE]);
        }
        if !keeps_symbols {
            let script = files.folder.join("script");
            fs::write(&script, WITHOUT_UNWIND_TABLES).map_err(|error| scratch::unwritable(&script, error))?;
            inputs.push(script);
        }
    }
    let paths = ["-o".into(), files.output.clone()].into_iter().chain(inputs).map(OsString::from);
    let outcome = luauc_lld::link(options.into_iter().map(OsString::from).chain(paths).collect());
    let outcome = outcome.map_err(|error| Diagnostic::io("start", "the linker".as_ref(), error))?;
    match outcome.status.signal().and_then(Signal::from_named_raw) {
        _ if outcome.status.success() => Ok(()),
        // This is how a write to a mapped file finds the disk full.
        Some(Signal::BUS) => Err(scratch::unwritable(&files.output, io::Error::from(rustix::io::Errno::NOSPC))),
        _ => Err(files.explain(format!("linking failed ({})", outcome.status), &outcome.stderr, REPORT_IT.into())),
    }
}
