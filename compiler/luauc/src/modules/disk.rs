//! The file system as `require` sees it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_modules::files::{module_name, place_of, relative, suffix_on_disk, suffixes, with_suffix};
use luauc_modules::{
    Configured, Miss, Reason, Rules, SELF, Tree, failed_jump, follow_alias, luaurc, unknown_alias, walk,
};
use path_clean::PathClean;

use super::config::{ConfigFile, Configs, Fault};
use super::library::LibrarySearch;
use crate::diagnostic::{Diagnostic, Result};
use crate::output::folder_of;

#[derive(Clone, PartialEq)]
pub struct Place {
    /// Absolute, and without an extension. As officially, links in it are not resolved.
    pub path: PathBuf,
    /// The way to it for chunk names: from the entry's folder, or from an alias for an absolute path.
    pub route: PathBuf,
}

/// A module's file.
#[derive(Clone)]
pub struct File {
    pub place: Place,
    pub path: PathBuf,
    pub chunk_name: Vec<u8>,
    /// Its text, if luauc supplies that and the disk has no such file.
    pub supplement: Option<&'static str>,
}

#[derive(Clone, Copy, Default)]
pub struct Liberties {
    pub bare_alias: bool,
    /// A name that is officially ambiguous or reserved.
    pub refused_name: bool,
}

pub struct Disk<'a> {
    configs: &'a Configs,
    pub rules: Rules,
    /// The entry's folder, and that as the user wrote it.
    pub home: Place,
    typed_home: PathBuf,
    /// What the failures since this was last emptied have to add to their official texts.
    pub explanations: Vec<String>,
    /// The steps since this was last cleared that the official rules refuse.
    pub liberties: Liberties,
    /// An alias may start with `~/`. Editors allow that, and hosts put their type definitions there.
    pub expands_tilde: bool,
    pub library: Option<LibrarySearch>,
}

impl<'a> Disk<'a> {
    pub fn new(entry: &Path, configs: &'a Configs, rules: Rules, library: Option<LibrarySearch>) -> Result<Disk<'a>> {
        let typed_home = folder_of(entry).to_owned();
        let home = Place { path: absolute(&typed_home)?, route: ".".into() };
        let (explanations, liberties, expands_tilde) = Default::default();
        Ok(Disk { configs, rules, home, typed_home, explanations, liberties, expands_tilde, library })
    }

    /// A file that the user named, which may have any name. The path is absolute.
    pub fn named_file(&self, path: PathBuf) -> File {
        let route = Path::new(".").join(relative(&self.home.path, &path));
        let place = Place { path: place_of(&path), route: place_of(&route) };
        File { place, path, chunk_name: route.into_os_string().into_encoded_bytes(), supplement: None }
    }

    /// None for a folder without an `init` file.
    pub fn file(&self, place: &Place) -> Option<File> {
        let suffix = self.suffix(&place.path).ok()??;
        let chunk_name = with_suffix(&place.route, suffix).into_os_string().into_encoded_bytes();
        let supplement = self.supplement(&place.path).and_then(|text| text.ok()?);
        Some(File { place: place.clone(), path: with_suffix(&place.path, suffix), chunk_name, supplement })
    }

    /// A path that the user can open from where they ran luauc.
    pub fn shown(&self, path: &Path) -> PathBuf {
        if self.typed_home.is_absolute() {
            return path.into();
        }
        self.typed_home.join(relative(&self.home.path, path)).clean()
    }

    pub fn config(&self, folder: &Path) -> std::result::Result<Option<Rc<ConfigFile>>, Fault> {
        self.configs.of(folder, self.rules)
    }

    /// The aliases that the modules in a folder can use.
    pub fn visible_aliases(&self, folder: &Place) -> Vec<Vec<u8>> {
        let files = folder.path.ancestors().map_while(|folder| self.config(folder).ok()).flatten();
        let names = files.flat_map(|file| file.config.aliases.keys().cloned().collect::<Vec<_>>());
        names.filter(|name| name != SELF || self.rules.allows_defining_self).collect()
    }

    /// What follows a place's path to name its file, or none for a mere folder.
    fn suffix(&self, place: &Path) -> std::result::Result<Option<&'static str>, Miss> {
        self.supplement(place).map_or_else(|| suffix_on_disk(place, self.rules), |text| Ok(text?.and(Some(".luau"))))
    }

    fn supplement(&self, place: &Path) -> Option<std::result::Result<Option<&'static str>, Miss>> {
        self.library.as_ref()?.supplement(place)
    }

    /// Where a bare alias leads on the host itself, which has no build and so starts from where it was run.
    fn below_working_folder(&mut self, path: &[u8]) -> Option<Place> {
        let way = relative(&self.home.path, &absolute(OsStr::from_bytes(path).as_ref()).ok()?);
        let explained = self.explanations.len();
        let place = walk(self, self.home.clone(), way.as_os_str().as_bytes()).ok();
        self.explanations.truncate(explained);
        place
    }

    /// The folder of the nearest configuration that has the alias, and its value there.
    fn configured(&mut self, folder: Place, name: &[u8]) -> std::result::Result<(Place, Vec<u8>), Reason> {
        let folders: Vec<_> = std::iter::successors(Some(folder), |folder| self.parent(folder)).collect();
        let has_luaurc = |folder: &&Place| self.rules.prefers_luaurc && folder.path.join(luaurc::FILE_NAME).is_file();
        let (preferred, others): (Vec<_>, Vec<_>) = folders.iter().partition(has_luaurc);
        for folder in preferred.into_iter().chain(others) {
            let file = self.config(&folder.path).map_err(|fault| {
                self.explanations.push(format!("the fault is in {}", self.shown(&fault.file).display()));
                fault.reason(name)
            })?;
            if let Some(value) = file.as_ref().and_then(|file| file.config.aliases.get(name)) {
                return Ok((folder.clone(), value.clone()));
            }
        }
        self.explanations.push("no .luaurc or .config.luau in a folder above the file defines it".into());
        Err(unknown_alias(name))
    }

    fn explain(&mut self, place: &Path, name: &[u8], miss: Miss) {
        let files = suffixes(place).map(|suffix| with_suffix(place, suffix));
        let list = |paths: Vec<PathBuf>| {
            paths.iter().map(|path| self.shown(path).display().to_string()).collect::<Vec<_>>().join(", ")
        };
        self.explanations.push(match miss {
            Miss::NotFound => format!("tried {}", list(files.collect())),
            Miss::Ambiguous => {
                let folder = (place.is_dir() && !self.rules.allows_file_beside_folder).then(|| place.into());
                format!("it could mean any of {}", list(files.filter(|file| file.is_file()).chain(folder).collect()))
            }
        });
        if miss == Miss::NotFound {
            self.explanations.extend(crate::source::odd_spelling(name).map(String::from));
        }
        if miss == Miss::NotFound && place.is_file() && module_name(OsStr::from_bytes(name)).is_some() {
            self.explanations.push("a module's path leaves out the file's extension".into());
        }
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
        self.suffix(&child.path).inspect_err(|&miss| self.explain(&child.path, name, miss))?;
        self.liberties.refused_name |= self.rules != Rules::OFFICIAL
            && !self.is_in_library(&child.path)
            && suffix_on_disk(&child.path, Rules::OFFICIAL).is_err();
        Ok(child)
    }

    fn alias(&mut self, folder: &Place, name: &[u8]) -> std::result::Result<Place, Reason> {
        follow_alias(self, folder, name)
    }

    fn defines_self(&mut self, module: &Place) -> bool {
        let folders = module.path.ancestors().skip(1).filter(|folder| folder.join(luaurc::FILE_NAME).is_file());
        let mut files = folders.filter_map(|folder| self.config(folder).ok().flatten());
        self.rules.allows_defining_self && files.any(|file| file.config.aliases.contains_key(SELF))
    }
}

impl Configured for Disk<'_> {
    fn definition(&mut self, folder: Place, name: &[u8]) -> std::result::Result<(Place, Vec<u8>), Reason> {
        let configured = self.configured(folder.clone(), name);
        self.with_library(folder, name, configured)
    }

    /// An alias for an absolute path names the modules under it, which keeps that path out of the executable.
    fn jump(&mut self, owner: Place, name: &[u8], value: &[u8]) -> std::result::Result<Place, Reason> {
        let target = Path::new(OsStr::from_bytes(value));
        let target = match (target.strip_prefix("~"), std::env::home_dir().filter(|_| self.expands_tilde)) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ if target.is_absolute() => target.into(),
            _ if self.rules.allows_bare_aliases && !value.starts_with(b"~") => {
                self.liberties.bare_alias = true;
                return walk(self, owner, value).or_else(|reason| self.below_working_folder(value).ok_or(reason));
            }
            _ => return Err(failed_jump(value, Miss::NotFound)),
        };
        let path = place_of(&target.clean());
        self.suffix(&path).map_err(|miss| failed_jump(value, miss))?;
        Ok(Place { path, route: OsStr::from_bytes(&[b"@", name].concat()).into() })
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
