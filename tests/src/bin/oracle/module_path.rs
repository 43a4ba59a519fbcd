//! What a module's path means on disk: its file, its configuration, and its neighbours.

use std::path::{self, Path, PathBuf};

use path_clean::clean;

const EXTENSIONS: [&str; 2] = ["luau", "lua"];

/// A module or a folder, spelled the way it was reached, because that spelling becomes the chunk name.
#[derive(Clone, Default)]
pub struct ModulePath(PathBuf);

pub enum Lookup {
    Missing,
    Ambiguous,
    /// A folder with no `init` file, which can be passed through but not required.
    Folder,
    File(PathBuf),
}

impl ModulePath {
    /// The module that `file` holds. A path with no source extension stands for itself.
    pub fn of_file(file: &Path) -> Self {
        let is_source = file.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found == *known));
        Self(clean(match file.with_extension("") {
            _ if !is_source => file.to_owned(),
            stem if stem.ends_with("init") => stem.join(".."),
            stem => stem,
        }))
    }

    /// The command never looks into the root folder.
    pub fn parent(&self) -> Option<Self> {
        let parent = clean(self.0.join(".."));
        absolute(&parent).parent().is_some().then_some(Self(parent))
    }

    /// `.config.luau` is not a module.
    pub fn child(&self, name: &str) -> Option<Self> {
        (name != ".config").then(|| Self(clean(self.0.join(name))))
    }

    pub fn look_up(&self) -> Lookup {
        let sources = |stem: &Path| {
            let files = EXTENSIONS.map(|extension| PathBuf::from(format!("{}.{extension}", stem.display())));
            files.into_iter().filter(|file| file.is_file()).collect::<Vec<_>>()
        };
        let beside = if self.0.ends_with("init") { Vec::new() } else { sources(&self.0) };
        match (self.0.is_dir(), &beside[..], &sources(&self.0.join("init"))[..]) {
            (false, [], _) => Lookup::Missing,
            (true, [], []) => Lookup::Folder,
            (false, [file], _) | (true, [], [file]) => Lookup::File(file.clone()),
            _ => Lookup::Ambiguous,
        }
    }

    pub fn file(&self) -> Option<PathBuf> {
        match self.look_up() {
            Lookup::File(file) => Some(file),
            _ => None,
        }
    }

    /// The `.luaurc` and the `.config.luau` in this folder.
    pub fn configurations(&self) -> [Option<PathBuf>; 2] {
        [".luaurc", ".config.luau"].map(|name| Some(self.0.join(name)).filter(|file| file.is_file()))
    }
}

pub fn chunk_name(file: &Path) -> String {
    let file = clean(file);
    let prefix = if file.is_absolute() || file.starts_with("..") { "" } else { "./" };
    format!("@{prefix}{}", file.display())
}

pub fn absolute(path: &Path) -> PathBuf {
    clean(path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}
