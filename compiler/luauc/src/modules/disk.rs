//! The file system as `require` sees it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use luauc_modules::{Miss, Reason, Start, Tree, unknown_alias, walk};
use path_clean::PathClean;

use super::config::Configs;
use crate::diagnostic::{Diagnostic, Result};
use crate::output::folder_of;

const EXTENSIONS: [&str; 2] = ["luau", "lua"];
const INIT: &str = "init";

#[derive(Clone)]
pub struct Place {
    /// Absolute, and without an extension. As officially, links in it are not resolved.
    pub path: PathBuf,
    /// The way to it for chunk names: from the entry's folder, or from an alias for an absolute path.
    route: PathBuf,
}

/// A module's file.
#[derive(Clone)]
pub struct File {
    pub place: Place,
    pub path: PathBuf,
    pub chunk_name: Vec<u8>,
}

pub struct Disk<'a> {
    pub configs: Configs<'a>,
    /// The entry's folder, and that as the user wrote it.
    pub home: Place,
    typed_home: PathBuf,
    /// What the failures since this was last emptied have to add to their official texts.
    pub explanations: Vec<String>,
    /// `@lune` is built in, and an alias may be bare: a relative path that starts with a name.
    pub is_lune: bool,
    pub met_bare_alias: bool,
}

impl<'a> Disk<'a> {
    pub fn new(entry: &Path, configs: Configs<'a>, is_lune: bool) -> Result<Disk<'a>> {
        let typed_home = folder_of(entry).to_owned();
        let home = Place { path: absolute(&typed_home)?, route: ".".into() };
        Ok(Disk { configs, home, typed_home, explanations: Vec::new(), is_lune, met_bare_alias: false })
    }

    /// The entry may have any name.
    pub fn entry(&self, name: &OsStr) -> File {
        let place = match module_name(name) {
            Some(stem) if stem == INIT => self.home.clone(),
            stem => self.home.join(stem.unwrap_or(name)),
        };
        File { place, path: self.home.path.join(name), chunk_name: [b"./", name.as_bytes()].concat() }
    }

    /// None for a folder without an `init` file.
    pub fn file(&self, place: &Place) -> Option<File> {
        let suffix = file_suffix(&place.path).ok()??;
        let chunk_name = [place.route.as_os_str().as_bytes(), suffix.as_bytes()].concat();
        Some(File { place: place.clone(), path: with_suffix(&place.path, &suffix), chunk_name })
    }

    /// A path that the user can open from where they ran luauc.
    pub fn shown(&self, path: &Path) -> PathBuf {
        if self.typed_home.is_absolute() {
            return path.into();
        }
        self.typed_home.join(relative(&self.home.path, path)).clean()
    }

    /// The aliases that the modules in a folder can use.
    pub fn visible_aliases(&mut self, folder: &Place) -> Vec<Vec<u8>> {
        let configs = folder.path.ancestors().map_while(|folder| self.configs.of(folder).ok());
        configs.flat_map(|config| config.aliases.keys().cloned().collect::<Vec<_>>()).collect()
    }

    /// The folder of the nearest configuration that has the alias, and its value there.
    fn find_alias(&mut self, mut folder: Place, name: &[u8]) -> std::result::Result<(Place, Vec<u8>), Reason> {
        loop {
            let config = self.configs.of(&folder.path).map_err(|fault| {
                self.explanations.push(format!("the fault is in {}", self.shown(&fault.file).display()));
                fault.reason(name)
            })?;
            if let Some(value) = config.aliases.get(name) {
                return Ok((folder, value.clone()));
            }
            folder = self.parent(&folder).ok_or_else(|| {
                self.explanations.push("no .luaurc or .config.luau in a folder above the file defines it".into());
                unknown_alias(name)
            })?;
        }
    }

    /// An alias for an absolute path names the modules under it, which keeps that path out of the executable.
    fn jump(&self, name: &[u8], value: &[u8]) -> std::result::Result<Place, Reason> {
        let path = module_path(&Path::new(OsStr::from_bytes(value)).clean());
        let route = OsStr::from_bytes(&[b"@", name].concat()).into();
        let end: &[u8] = match if path.is_absolute() { file_suffix(&path) } else { Err(Miss::NotFound) } {
            Ok(_) => return Ok(Place { path, route }),
            Err(Miss::NotFound) => b"\"",
            Err(Miss::Ambiguous) => b"\" (ambiguous)",
        };
        Err([b"could not jump to alias \"", value, end].concat())
    }
}

impl Tree for Disk<'_> {
    type Place = Place;

    fn parent(&mut self, place: &Place) -> Option<Place> {
        let route = match place.route.parent() {
            _ if place.route.as_os_str() == "." => "..".into(),
            Some(shorter) if place.route.file_name().is_some() && !shorter.as_os_str().is_empty() => shorter.into(),
            _ => place.route.join(".."),
        };
        Some(Place { path: place.path.parent()?.into(), route })
    }

    fn child(&mut self, place: &Place, name: &[u8]) -> std::result::Result<Place, Miss> {
        let child = place.join(OsStr::from_bytes(name));
        let Err(miss) = (if name == b".config" { Err(Miss::NotFound) } else { file_suffix(&child.path) }) else {
            return Ok(child);
        };
        let files = candidates(&child.path).map(|suffix| with_suffix(&child.path, &suffix));
        let list = |paths: Vec<PathBuf>| {
            paths.iter().map(|path| self.shown(path).display().to_string()).collect::<Vec<_>>().join(", ")
        };
        self.explanations.push(match miss {
            Miss::NotFound => format!("tried {}", list(files.collect())),
            Miss::Ambiguous => {
                let folder = child.path.is_dir().then(|| child.path.clone());
                format!("it could mean any of {}", list(files.filter(|file| file.is_file()).chain(folder).collect()))
            }
        });
        if miss == Miss::NotFound {
            self.explanations.extend(crate::source::odd_spelling(name).map(String::from));
        }
        if miss == Miss::NotFound && child.path.is_file() && module_name(OsStr::from_bytes(name)).is_some() {
            self.explanations.push("a module's path leaves out the file's extension".into());
        }
        Err(miss)
    }

    fn alias(&mut self, folder: &Place, name: &[u8]) -> std::result::Result<Place, Reason> {
        let (mut folder, mut name) = (folder.clone(), name.to_vec());
        // The aliases met in the current configuration, and the paths to follow once the chain has ended.
        let (mut chain, mut rests): (Vec<Vec<u8>>, Vec<Vec<u8>>) = Default::default();
        let start = loop {
            let (owner, value) = self.find_alias(folder.clone(), &name)?;
            if owner.path != folder.path {
                chain.clear();
            }
            if let Some(first) = chain.iter().position(|seen| *seen == name) {
                let cycle = chain[first..].join(&b" -> @"[..]);
                return Err([b"detected alias cycle (@", &cycle[..], b" -> @", &name, b")"].concat());
            }
            match Start::of(&value) {
                Some(Start::Alias(next, rest)) => {
                    chain.push(std::mem::replace(&mut name, next));
                    rests.push(rest.into());
                    folder = owner;
                }
                Some(Start::Folder) => break walk(self, owner, &value)?,
                None if self.is_lune && !value.starts_with(b"/") && !value.starts_with(b"~") => {
                    self.met_bare_alias = true;
                    break walk(self, owner, &value)?;
                }
                None => break self.jump(&name, &value)?,
            }
        };
        rests.iter().rev().try_fold(start, |place, rest| walk(self, place, rest))
    }
}

impl Place {
    pub fn join(&self, name: &OsStr) -> Place {
        Place { path: self.path.join(name), route: self.route.join(name) }
    }
}

pub fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map(|path| path.clean()).map_err(|error| Diagnostic::io("find", path, error))
}

/// The way between two absolute paths.
pub fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    from.iter().skip(shared).map(|_| OsStr::new("..")).chain(to.iter().skip(shared)).collect()
}

/// A file's name without its extension, if it is that of a module.
pub fn module_name(file: &OsStr) -> Option<&OsStr> {
    let file = Path::new(file);
    file.file_stem().filter(|_| file.extension().is_some_and(|own| EXTENSIONS.iter().any(|&known| own == known)))
}

/// The place that a file stands for. Any other path is left as it is.
pub fn module_path(file: &Path) -> PathBuf {
    match file.file_name().and_then(module_name) {
        Some(name) if name == INIT => folder_of(file).into(),
        Some(name) => file.with_file_name(name),
        None => file.into(),
    }
}

/// What may follow a place's path to name its file.
fn candidates(path: &Path) -> impl Iterator<Item = String> {
    let own = EXTENSIONS.iter().map(|extension| format!(".{extension}")).filter(move |_| !path.ends_with(INIT));
    own.chain(EXTENSIONS.iter().map(|extension| format!("/{INIT}.{extension}")))
}

/// The one of the [`candidates`] that exists, or none for a mere folder.
fn file_suffix(path: &Path) -> std::result::Result<Option<String>, Miss> {
    let mut found: Vec<_> = candidates(path).filter(|suffix| with_suffix(path, suffix).is_file()).collect();
    match (found.pop(), path.is_dir()) {
        (None, false) => Err(Miss::NotFound),
        (Some(suffix), is_folder) if !found.is_empty() || is_folder != suffix.starts_with('/') => Err(Miss::Ambiguous),
        (suffix, _) => Ok(suffix),
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    OsStr::from_bytes(&[path.as_os_str().as_bytes(), suffix.as_bytes()].concat()).into()
}
