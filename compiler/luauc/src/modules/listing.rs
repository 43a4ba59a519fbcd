//! Lists the modules in a folder and those below it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use luauc_modules::files::{module_name, place_of};
use walkdir::WalkDir;

/// Their paths from `folder`, in a fixed order, if they start with `start`. Hidden files and folders are left out.
pub fn modules_in(folder: &Path, start: &[u8]) -> Vec<PathBuf> {
    files_in(folder, start).iter().filter_map(|file| Some(place_of(file).strip_prefix(folder).ok()?.into())).collect()
}

/// The files of those modules, with paths that start with `folder`.
pub fn files_in(folder: &Path, start: &[u8]) -> Vec<PathBuf> {
    let is_wanted = |name: &OsStr, depth: usize| match depth {
        1 if !start.is_empty() => name.as_bytes().starts_with(start),
        _ => !name.as_bytes().starts_with(b"."),
    };
    let entries = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    // What cannot be listed, such as a link that loops, cannot be required either.
    let entries = entries.filter_entry(|entry| is_wanted(entry.file_name(), entry.depth())).flatten();
    let files = entries.filter(|entry| entry.file_type().is_file() && module_name(entry.file_name()).is_some());
    files.map(|file| file.into_path()).collect()
}
