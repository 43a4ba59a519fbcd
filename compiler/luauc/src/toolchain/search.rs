//! Finds a project's `toolchain.toml`. It can name commands to run, so not every file of that name is obeyed.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use path_clean::PathClean;
use toml::{Table, Value};

use super::FILE_NAME;
use super::file::TARGET_KEYS;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Source;

const ROOT: u32 = 0;

/// The nearest file at or above `start` that is luauc's and the user's own. Each that is passed over gets a note.
pub fn nearest(start: &Path, is_target: impl Fn(&str) -> bool) -> Result<Option<Source>> {
    let start = std::path::absolute(start).map_err(|error| Diagnostic::io("find", start, error))?.clean();
    for folder in start.ancestors().filter(|folder| folder.join(FILE_NAME).is_file()) {
        let path = folder.join(FILE_NAME);
        let ignore = |reason: &str| {
            let note = Diagnostic::error(format!("ignoring {}, {reason}", path.display())).into_note();
            note.help("to use it all the same, name it with --toolchain").print();
        };
        if !is_trusted(&path, folder, folder == start) {
            ignore("which belongs to another user");
            continue;
        }
        let source = Source::read(&path)?;
        if is_for_luauc(&String::from_utf8_lossy(&source.text), &is_target) {
            return Ok(Some(source));
        }
        ignore("which has none of luauc's settings");
    }
    Ok(None)
}

/// Whoever owns the program's own folder wrote the program too. Any other must be the user's, or root's.
fn is_trusted(file: &Path, folder: &Path, holds_program: bool) -> bool {
    let owners = [fs::metadata(folder), fs::symlink_metadata(file), fs::metadata(file)];
    let owners = owners.map(|details| details.ok().map(|details| details.uid()));
    let trusted = [Some(rustix::process::geteuid().as_raw()), Some(ROOT), owners[0].filter(|_| holds_program)];
    owners.iter().all(|owner| owner.is_some() && trusted.contains(owner))
}

/// Errs towards yes, so that a slip in a real file is reported and does not silently change the build.
fn is_for_luauc(text: &str, is_target: impl Fn(&str) -> bool) -> bool {
    let Ok(file) = text.parse::<Table>() else {
        let mut lines = text.split(['\n', '\r']).map(|line| line.trim_start_matches(['[', ' ', '\t']));
        return lines.any(|line| {
            let mut words = line.split(['.', ']', '=']).map(|word| word.trim().trim_matches(['"', '\'']));
            words.clone().any(&is_target) && !line.contains('=') || matches!(words.next(), Some("target" | "llvm"))
        });
    };
    let has_our_keys = |table: &Table| table.keys().all(|key| TARGET_KEYS.contains(&key.as_str()));
    // The header of a section may be missing or misspelt, or its target's name.
    has_our_keys(&file)
        || file.get("llvm").is_some_and(|llvm| llvm.is_integer() || file.len() == 1 && llvm.is_str())
        || sections(&file).any(|(outer, table)| {
            is_target(outer)
                || outer == "target" && has_our_keys(table)
                || sections(table).any(|(inner, keys)| is_target(inner) || outer == "target" && has_our_keys(keys))
        })
}

fn sections(table: &Table) -> impl Iterator<Item = (&str, &Table)> {
    table.iter().filter_map(|(name, value)| Some((name.as_str(), Value::as_table(value)?)))
}
