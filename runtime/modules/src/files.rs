//! Which file on a disk a place stands for. A place is a path without an extension, and links in it are not resolved.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::{Miss, Rules};

const INIT: &str = "init";
const FILE_SUFFIXES: [&str; 2] = [".luau", ".lua"];
const FOLDER_SUFFIXES: [&str; 2] = ["/init.luau", "/init.lua"];

/// What may follow a place's path to name its file.
pub fn suffixes(place: &Path) -> impl Iterator<Item = &'static str> {
    FILE_SUFFIXES.into_iter().filter(|_| !place.ends_with(INIT)).chain(FOLDER_SUFFIXES)
}

/// The one of the [`suffixes`] whose file exists, or none for a mere folder.
pub fn suffix_on_disk(place: &Path, rules: Rules) -> Result<Option<&'static str>, Miss> {
    if place.ends_with(".config") && !rules.prefers_luaurc {
        return Err(Miss::NotFound);
    }
    let mut found = suffixes(place).filter(|suffix| with_suffix(place, suffix).is_file());
    match (found.next(), found.next(), place.is_dir()) {
        (None, _, false) => Err(Miss::NotFound),
        (_, Some(_), _) => Err(Miss::Ambiguous),
        (Some(suffix), _, true) if FILE_SUFFIXES.contains(&suffix) && !rules.allows_file_beside_folder => {
            Err(Miss::Ambiguous)
        }
        (suffix, ..) => Ok(suffix),
    }
}

pub fn with_suffix(place: &Path, suffix: &str) -> PathBuf {
    let mut file = place.as_os_str().to_owned();
    file.push(suffix);
    file.into()
}

/// A file's name without its extension, if it is that of a module.
pub fn module_name(file: &OsStr) -> Option<&OsStr> {
    let has_suffix = FILE_SUFFIXES.iter().any(|suffix| file.as_encoded_bytes().ends_with(suffix.as_bytes()));
    Path::new(file).file_stem().filter(|stem| has_suffix && stem.len() < file.len())
}

/// The place that a file stands for. Any other path is left as it is.
pub fn place_of(file: &Path) -> PathBuf {
    match file.file_name().and_then(module_name) {
        Some(name) if name == INIT => file.parent().unwrap_or(file).into(),
        Some(name) => file.with_file_name(name),
        None => file.into(),
    }
}

/// The way between two absolute paths.
pub fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    from.iter().skip(shared).map(|_| OsStr::new("..")).chain(to.iter().skip(shared)).collect()
}
