//! Finds the programs in files and folders.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;
use walkdir::WalkDir;

/// The entry file of a program that has a folder of modules to itself.
const FOLDER_ENTRY: &str = "main.luau";

/// The Luau repository's benchmarks mark folders of modules with an empty file of this name.
const MODULE_FOLDER_MARK: &str = "bench_resource_directory";

#[derive(Clone, Debug)]
pub struct Program {
    /// The path below the searched folder, without the extension or a final `main`.
    pub name: String,
    /// The absolute path of the entry file.
    pub entry: PathBuf,
}

impl Program {
    pub fn folder(&self) -> &Path {
        self.entry.parent().unwrap_or(Path::new("/"))
    }

    pub fn file_name(&self) -> &OsStr {
        self.entry.file_name().unwrap_or_default()
    }

    /// Starts a command in the program's folder, which is what makes chunk names the same on every engine.
    pub fn command(&self, executable: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(executable);
        command.current_dir(self.folder());
        command
    }

    /// A program that runs this one through `loadstring`, and the folder that holds it. None if this one may need
    /// modules, which the loader would not have.
    pub fn loader(&self) -> Result<Option<(Program, TempDir)>> {
        let source = std::fs::read(&self.entry).with_context(|| format!("cannot read {}", self.entry.display()))?;
        if String::from_utf8_lossy(&source)
            .split(|letter: char| !letter.is_alphanumeric())
            .any(|word| word == "require")
        {
            return Ok(None);
        }
        let folder = tempfile::tempdir()?;
        let entry = folder.path().join("loader.luau");
        std::fs::write(&entry, luauc_fuzz::loader_of(&source, &self.file_name().to_string_lossy()))?;
        Ok(Some((Program { name: self.name.clone(), entry }, folder)))
    }
}

/// The programs at all of `paths`. Finding none at a path is an error, so that a mistyped one cannot pass.
pub fn find_all(paths: &[PathBuf]) -> Result<Vec<Program>> {
    let mut programs = Vec::new();
    for path in paths {
        let found = find(path)?;
        ensure!(!found.is_empty(), "no programs in {}", path.display());
        programs.extend(found);
    }
    Ok(programs)
}

/// The file `path` itself, or in name order each `.luau` and `.lua` file below it that is not just a module.
pub fn find(path: &Path) -> Result<Vec<Program>> {
    let root = path.canonicalize().with_context(|| format!("cannot open {}", path.display()))?;
    if root.is_file() {
        return Ok(vec![Program { name: name_below(&root, &root), entry: root }]);
    }
    let mut programs = Vec::new();
    let mut walk = WalkDir::new(&root).sort_by_file_name().into_iter();
    while let Some(item) = walk.next() {
        let item = item?;
        let path = item.path();
        let hidden = item.depth() > 0 && item.file_name().as_encoded_bytes().starts_with(b".");
        if !item.file_type().is_dir() {
            if !hidden && path.extension().is_some_and(|extension| extension == "luau" || extension == "lua") {
                programs.push(Program { name: name_below(&root, path), entry: path.to_owned() });
            }
        } else if hidden || path.join(MODULE_FOLDER_MARK).exists() {
            walk.skip_current_dir();
        } else if path.join(FOLDER_ENTRY).is_file() {
            programs.push(Program { name: name_below(&root, path), entry: path.join(FOLDER_ENTRY) });
            walk.skip_current_dir();
        }
    }
    Ok(programs)
}

fn name_below(root: &Path, path: &Path) -> String {
    match path.strip_prefix(root) {
        Ok(below) if path != root => below.with_extension("").display().to_string(),
        _ => path.file_stem().unwrap_or_default().display().to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn tells_programs_from_modules() {
        let root = tempfile::tempdir().unwrap();
        let programs = ["a.luau", "app/main.luau", "deep/b.lua"];
        let others = ["a.out", ".config.luau", "app/util.luau", "lib/c.luau", "lib/bench_resource_directory"];
        for file in programs.iter().chain(&others).map(|file| root.path().join(file)) {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, "").unwrap();
        }
        let names: Vec<_> = find(root.path()).unwrap().into_iter().map(|program| program.name).collect();
        assert_eq!(names, ["a", "app", "deep/b"]);
    }
}
