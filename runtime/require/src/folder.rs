//! Where the program's modules would be on this machine.

use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;

use luauc_core::program;
use luauc_modules::files::place_of;

use crate::{MANIFEST, MODULE_BY_NAME};

/// What stands for the entry's folder. It is absolute.
pub static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| match &MANIFEST.folder {
    Some(folder) => path_of(folder),
    None => {
        let started_as = || std::fs::canonicalize(luauc_core::command_line::words().next()?).ok();
        let executable = std::env::current_exe().ok().or_else(started_as);
        let folder = executable.as_deref().and_then(Path::parent).map(Path::to_path_buf);
        folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default()
    }
});

/// Makes `debug.info` name a module by its absolute path, without an extension or `init`.
pub fn name_sources_absolutely() {
    luauc_stdlib::set_source_names(|name| {
        let is_module =
            MODULE_BY_NAME.contains_key(name) || crate::DISK.get().is_some_and(|disk| (disk.has_name)(name));
        let place = (is_module && name.starts_with(b".")).then(|| place_of(&joined(&FOLDER, name)))?;
        Some(place.into_os_string().into_encoded_bytes())
    });
}

/// The chunk names of the bundled modules, with their numbers.
pub fn bundled_names() -> impl Iterator<Item = (usize, Vec<u8>)> {
    (0..program::module_count()).map(|module| (module, program::module_name(module).bytes().into()))
}

/// Follows a path from a folder by its text alone, as `require` does.
pub fn joined(folder: &Path, path: &[u8]) -> PathBuf {
    let mut joined = folder.to_path_buf();
    for part in path_of(path).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => _ = joined.pop(),
            _ => joined.push(part),
        }
    }
    joined
}

/// Not every system can take other bytes than UTF-8 for a path.
pub fn path_of(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
