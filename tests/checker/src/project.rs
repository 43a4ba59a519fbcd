//! A temporary copy of a folder of Luau, in which mistakes can be made.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::TempDir;
use walkdir::WalkDir;

pub struct Project {
    pub name: String,
    pub root: TempDir,
    pub files: Vec<File>,
    /// Of all that was copied.
    pub fingerprint: u64,
    configurations: Vec<File>,
}

#[derive(Hash)]
pub struct File {
    /// From the project's root.
    pub path: PathBuf,
    pub text: String,
}

impl Project {
    /// Hidden folders can be required, but their own files are not compared.
    pub fn copy(folder: &Path) -> Result<Project> {
        let (name, root) = (folder.display().to_string(), tempfile::tempdir()?);
        let mut project = Project { name, root, files: Vec::new(), fingerprint: 0, configurations: Vec::new() };
        let mut hasher = DefaultHasher::new();
        for entry in WalkDir::new(folder).sort_by_file_name() {
            let entry = entry.with_context(|| format!("cannot list {}", folder.display()))?;
            let path = entry.path().strip_prefix(folder)?.to_owned();
            let is_source = path.extension().is_some_and(|extension| extension == "luau" || extension == "lua");
            if !entry.file_type().is_file() || !is_source && !path.ends_with(".luaurc") {
                continue;
            }
            let file = File { path, text: String::from_utf8_lossy(&fs::read(entry.path())?).into() };
            project.write(&file)?;
            file.hash(&mut hasher);
            if !is_source {
                project.configurations.push(file);
            } else if !file.path.iter().any(|part| part.as_encoded_bytes().starts_with(b".")) {
                project.files.push(file);
            }
        }
        Ok(Project { fingerprint: hasher.finish(), ..project })
    }

    pub fn write(&self, file: &File) -> Result<()> {
        let path = self.root.path().join(&file.path);
        path.parent().map(fs::create_dir_all).transpose()?;
        Ok(fs::write(path, &file.text)?)
    }

    /// Judged by the first mode that the file names, or else the nearest configuration that names one.
    pub fn is_strict(&self, file: &File, by_default: bool) -> bool {
        let is_above = |own: &&File| own.path.parent().is_some_and(|folder| file.path.starts_with(folder));
        let mut above: Vec<_> = self.configurations.iter().filter(is_above).collect();
        above.sort_by_key(|own| std::cmp::Reverse(own.path.iter().count()));
        let named_in = |text: &str, before: &str| {
            ["strict", "nonstrict", "nocheck"].into_iter().find(|mode| text.contains(&format!("{before}{mode}")))
        };
        let mode = named_in(&file.text, "--!").or_else(|| above.iter().find_map(|own| named_in(&own.text, "\"")));
        mode.map_or(by_default, |mode| mode == "strict")
    }
}
