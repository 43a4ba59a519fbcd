//! Reading the file of `--profile-use`, and telling when it no longer fits the program.

use std::path::Path;

use luauc_ir::Program;
use luauc_profile::Profile;

use crate::diagnostic::{Diagnostic, Result};

const RECORD_AGAIN: &str = "delete it, build with --profile-generate, and run that executable";
/// How many of the functions that a profile lacks are named.
const NAMED: usize = 3;

pub fn read(path: &Path) -> Result<Profile> {
    let bytes = std::fs::read(path).map_err(|error| Diagnostic::io("read the profile", path, error))?;
    Profile::parse(&bytes).map_err(|fault| {
        Diagnostic::error(format!("cannot use the profile {}: {fault}", path.display())).help(RECORD_AGAIN)
    })
}

/// The note for a program that was built with a profile, if that lacks any of its functions.
pub fn staleness(program: &Program) -> Option<Diagnostic> {
    let unknown: Vec<_> = program.function_ids().filter(|&id| program.function(id).usage.is_none()).collect();
    let names: Vec<String> = unknown.iter().take(NAMED).map(|&id| program.describe(id)).collect();
    let (count, total) = (unknown.len(), program.functions.len());
    let others = if count > NAMED { ", …" } else { "" };
    let title = format!("the profile is stale: it lacks {count} of {total} functions ({}{others})", names.join(", "));
    let note = Diagnostic::error(title).into_note().note("those are new or have changed, and are built without it");
    (count > 0).then(|| note.help(RECORD_AGAIN))
}
