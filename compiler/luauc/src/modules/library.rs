//! Finds a host's [library](Library) on the user's machine, and tells it from a project's own folder of that alias.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use luauc_hosts::{Host, Library};
use luauc_modules::{Alias, Miss, Reason, Start, follow_alias, unknown_alias};
use path_clean::PathClean;

use super::disk::{Disk, Place, absolute};
use super::graph::Graph;
use crate::diagnostic::{self, Diagnostic};
use crate::source::Source;

/// The supplements lie in the library under this name, as far as paths go.
const SUPPLEMENTS: &str = "(supplied by luauc)";

pub struct LibrarySearch {
    host: &'static Host,
    library: &'static Library,
    /// Absolute. A program has one copy, so the first that is found serves all modules.
    folder: Option<PathBuf>,
    was_wanted: bool,
}

/// The folder of a configuration, and an alias's value there.
type Definition = Result<(Place, Vec<u8>), Reason>;

impl LibrarySearch {
    /// None for a host without a library.
    pub fn new(host: &'static Host, chosen: Option<&Path>) -> diagnostic::Result<Option<LibrarySearch>> {
        let Some(library) = host.library else { return Ok(None) };
        let search = LibrarySearch { host, library, folder: chosen.map(absolute).transpose()?, was_wanted: false };
        if let Some(folder) = chosen.filter(|folder| !search.is_library(folder)) {
            let error = Diagnostic::error(format!("{} is not {}'s @{}", folder.display(), host.title, library.alias));
            return Err(error.note(format!("that has a {} which requires @{}", library.telltale, host.name)));
        }
        Ok(Some(search))
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.folder.as_ref().is_some_and(|folder| path.starts_with(folder))
    }

    /// None for a place that is not among the supplements. Otherwise its text, unless it is a folder.
    pub fn supplement(&self, place: &Path) -> Option<Result<Option<&'static str>, Miss>> {
        let way = place.strip_prefix(self.folder.as_ref()?.join(SUPPLEMENTS)).ok()?;
        let found = self.library.supplements.iter().find(|(name, _)| Path::new(name).starts_with(way));
        Some(found.map(|&(name, text)| (Path::new(name) == way).then_some(text)).ok_or(Miss::NotFound))
    }

    fn is_library(&self, folder: &Path) -> bool {
        let source = Source::decode(&folder.join(self.library.telltale));
        source.is_ok_and(|source| String::from_utf8_lossy(&source.text).contains(&format!("@{}/", self.host.name)))
    }

    fn newest_installed(&self) -> Option<PathBuf> {
        let versions = std::env::home_dir()?.join(self.library.installed).read_dir().ok()?.flatten();
        let usable = versions.filter(|version| self.is_library(&version.path().join(self.library.alias)));
        usable.max_by_key(|version| rank(&version.file_name())).map(|version| version.path().join(self.library.alias))
    }
}

/// Orders names such as `1.0.0` by their numbers, with a release after its previews.
fn rank(version: &OsStr) -> (Vec<u64>, bool, String) {
    let version = version.to_string_lossy();
    let (numbers, preview) = version.split_once('-').unwrap_or((&version, ""));
    (numbers.split('.').map_while(|number| number.parse().ok()).collect(), preview.is_empty(), preview.into())
}

/// Where an alias's value points, by its text alone. None for one that starts with another alias.
fn target_of(owner: &Place, value: &[u8]) -> Option<PathBuf> {
    let value = Some(value).filter(|value| !matches!(Start::of(value), Some(Start::Alias(..))))?;
    let value = Path::new(OsStr::from_bytes(value));
    let in_home = value.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    Some(in_home.unwrap_or_else(|| owner.path.join(value)).clean())
}

fn leading_to(start: Place, target: &Path) -> Definition {
    Ok((start, target.as_os_str().as_bytes().into()))
}

impl Disk<'_> {
    pub fn is_in_library(&self, path: &Path) -> bool {
        self.library.as_ref().is_some_and(|search| search.holds(path))
    }

    /// Whether a path has led to the library, or would have, since this was last asked.
    pub fn take_library_use(&mut self) -> bool {
        self.library.as_mut().is_some_and(|search| std::mem::take(&mut search.was_wanted))
    }

    /// What an alias means for the modules in `start`, given what their configurations say of it.
    pub(super) fn with_library(&mut self, start: Place, name: &[u8], configured: Definition) -> Definition {
        let Some(search) = &mut self.library else { return configured };
        let (Host { name: host, title, .. }, library) = (search.host, search.library);
        let target = configured.as_ref().ok().and_then(|(owner, value)| target_of(owner, value));
        if let Some(folder) = search.folder.as_ref().filter(|_| search.holds(&start.path)) {
            return match name {
                _ if name == library.alias.as_bytes() => leading_to(start, folder),
                _ if name != library.supplement_alias.as_bytes() || target.is_some_and(|it| it.is_dir()) => configured,
                _ => leading_to(start, &folder.join(SUPPLEMENTS)),
            };
        }
        let is_meant = match (&configured, &target) {
            _ if name != library.alias.as_bytes() => false,
            (Ok(_), Some(target)) if target.exists() => search.is_library(target),
            // It may name a version that is not installed here.
            (Ok((_, value)), _) => String::from_utf8_lossy(value).contains(host),
            (Err(reason), _) => *reason == unknown_alias(name),
        };
        if !is_meant {
            return configured;
        }
        search.was_wanted = true;
        if search.folder.is_none() {
            search.folder = target.filter(|target| target.exists()).or_else(|| search.newest_installed());
        }
        let Library { alias, installed, installer, .. } = library;
        self.explanations.clear();
        let Some(folder) = &search.folder else {
            self.explanations.push(format!(
                "`{installer}` installs its source under ~/{installed}; or give its folder with --{host}-{alias}"
            ));
            return Err(format!("{title}'s @{alias} was not found when the program was built").into());
        };
        leading_to(start, folder)
    }
}

impl Graph<'_> {
    /// For a path that leads into the library: the complaint, if that part of it rests on an unsupported module.
    pub fn library_refusal(&self, path: &[u8]) -> Option<Vec<u8>> {
        let library = self.host.library?;
        let name = luauc_modules::name_under(library.alias.as_bytes(), path)?;
        let part = name.split(luauc_modules::is_separator).next()?;
        let message = || format!("{} needs a {} module that is not supported", path.escape_ascii(), self.host.title);
        library.unsupported.iter().any(|own| own.as_bytes() == part).then(|| message().into())
    }

    /// The aliases by which modules that are loaded at run time reach the library. It adds the supplements, which no
    /// disk has.
    pub fn provide_library(&mut self) -> Vec<Alias> {
        let Some(library) = self.host.library else { return Vec::new() };
        let home = self.tree.disk.home.clone();
        let root = follow_alias(&mut self.tree.disk, &home, library.alias.as_bytes()).ok();
        let Some(root) = root.filter(|root| self.tree.disk.is_in_library(&root.path)) else { return Vec::new() };
        let alias = |folder: &[u8], name: &str, target: &Path| Alias {
            folder: folder.into(),
            name: name.into(),
            value: target.as_os_str().as_bytes().into(),
        };
        let mut aliases = vec![alias(b"", library.alias, &root.path)];
        let start = follow_alias(&mut self.tree.disk, &root, library.supplement_alias.as_bytes());
        if let Some(start) = start.ok().filter(|start| start.path.ends_with(SUPPLEMENTS)) {
            library.supplements.iter().for_each(|(name, _)| _ = self.add_at(&start.join(name.as_ref())));
            aliases.push(alias(root.route.as_os_str().as_bytes(), library.supplement_alias, &start.path));
        }
        aliases
    }
}
