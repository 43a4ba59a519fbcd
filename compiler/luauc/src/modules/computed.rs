//! Provides for paths that a program computes at run time.

use std::collections::{BTreeSet, HashSet};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use luauc_modules::files::{module_name, place_of, relative};
use luauc_modules::{Alias, NO_MODULE, Tree, is_separator, locate, walk};

use super::disk::{self, Place};
use super::graph::Graph;
use super::listing::modules_in;
use super::paths::Pattern;
use crate::diagnostic::{Diagnostic, Result};

impl Graph<'_> {
    /// Adds the modules in the constant folder that a computed path starts with. False if the path may well lead
    /// elsewhere: it has no such folder, or leaves it, or the folder has nothing for it yet.
    pub fn add_computed(&mut self, requirer: &Place, path: &Pattern) -> std::result::Result<bool, Vec<u8>> {
        let Some((folder, start)) = path.folder() else { return Ok(false) };
        let folder = locate(&mut self.tree, requirer, folder)?;
        Ok(self.add_folder(&folder, start) > 0 && !path.has_later_dot)
    }

    pub fn include(&mut self, path: &Path) -> Result<()> {
        let refuse = |reason: &str| Diagnostic::error(format!("cannot include {}: {reason}", path.display()));
        let details = path.metadata().map_err(|error| Diagnostic::io("include", path, error))?;
        let target = disk::absolute(path)?;
        let target = if details.is_dir() { target } else { place_of(&target) };
        let home = self.tree.disk.home.clone();
        let way = relative(&home.path, &target);
        let place = walk(&mut self.tree, home, way.as_os_str().as_bytes());
        match (place, details.is_dir()) {
            (Ok(place), true) if self.add_folder(&place, b"") > 0 => Ok(()),
            (Ok(_), true) => Err(refuse("it holds no .luau or .lua file")),
            (Ok(place), false) if self.add_at(&place).is_some() => Ok(()),
            (_, false) if path.file_name().and_then(module_name).is_none() => {
                Err(refuse("it is not a .luau or .lua file"))
            }
            (outcome, _) => Err(refuse(&String::from_utf8_lossy(&outcome.err().unwrap_or(NO_MODULE.into())))),
        }
    }

    /// Adds what the program's strings may lead to, and records the ways that a computed path can take.
    pub fn provide_for_computed_paths(&mut self) {
        let mut tried = HashSet::new();
        self.guess(&mut tried);
        while self.follow_requests() {
            self.guess(&mut tried);
        }
        self.connect();
    }

    /// The aliases that the modules can use, for a program that follows paths on disk.
    pub fn visible_definitions(&mut self) -> Vec<Alias> {
        let (mut aliases, mut seen) = (Vec::new(), BTreeSet::new());
        for node in &self.nodes {
            let mut above = self.tree.disk.parent(&node.file.place);
            while let Some(folder) = above.filter(|folder| seen.insert(folder.path.clone())) {
                for file in self.tree.disk.config(&folder.path).ok().flatten().iter() {
                    let route = folder.route.as_os_str().as_bytes();
                    let each = file.config.aliases.clone().into_iter();
                    aliases.extend(each.map(|(name, value)| Alias { folder: route.into(), name, value }));
                }
                above = self.tree.disk.parent(&folder);
            }
        }
        aliases
    }

    /// Gives the number of module files in it.
    fn add_folder(&mut self, folder: &Place, start: &[u8]) -> usize {
        let ways = modules_in(&folder.path, start);
        for way in &ways {
            if let Ok(place) = walk(&mut self.tree, folder.clone(), way.as_os_str().as_bytes()) {
                self.add_at(&place);
            }
        }
        ways.len()
    }

    /// Where the argument of a `require` is unknown, any string of the program that leads to a module may be it.
    /// `tried` holds the pairs of a string's module and a requirer that are done.
    fn guess(&mut self, tried: &mut HashSet<(usize, usize)>) {
        let parsed: Vec<_> = self.nodes.iter().map(|node| node.parsed.clone()).collect();
        let open: Vec<_> = (0..parsed.len()).filter(|&module| parsed[module].uses.has_unknown_path()).collect();
        let is_passed = open.iter().any(|&module| parsed[module].uses.passes_require.is_some());
        for (owner, paths) in parsed.iter().map(|parsed| &parsed.uses.loose_paths).enumerate() {
            for requirer in open.iter().copied().chain(is_passed.then_some(owner)) {
                if !paths.is_empty() && tried.insert((owner, requirer)) {
                    let place = self.nodes[requirer].file.place.clone();
                    paths.iter().for_each(|path| self.try_guess(&place, path));
                }
            }
        }
    }

    /// Lets computed paths reach each bundled module by the ways that no constant path took.
    fn connect(&mut self) {
        let places: Vec<_> = self.nodes.iter().map(|node| node.file.place.path.clone()).collect();
        let mut seen = HashSet::new();
        for start in self.starts(&places).into_iter().filter(|start| seen.insert(start.path.clone())) {
            for way in places.iter().filter_map(|place| place.strip_prefix(&start.path).ok()) {
                let end = walk(&mut self.tree, start.clone(), way.as_os_str().as_bytes());
                if let Some(file) = end.ok().and_then(|end| self.tree.disk.file(&end)) {
                    self.tree.node(&file.place).module = self.by_file.get(&file.path).map(|&module| module as u32);
                }
            }
        }
    }

    /// A wrong guess leaves no trace in the manifest.
    fn try_guess(&mut self, requirer: &Place, path: &Pattern) {
        if self.host.name_in(&path.start).is_some() {
            return;
        }
        let lead = if path.is_whole { Some(&path.start[..]) } else { path.folder().map(|(folder, _)| folder) };
        // Plenty of strings that are not for `require` are just `./` or `../`.
        let has_name = |lead: &&[u8]| lead.iter().any(|byte| *byte != b'.' && !is_separator(byte));
        let place = lead.filter(has_name).and_then(|lead| locate(&mut self.tree.disk, requirer, lead).ok());
        if place.is_some_and(|place| !path.is_whole || self.tree.disk.file(&place).is_some()) {
            match path.is_whole {
                true => _ = self.resolve(requirer, &path.start),
                false => _ = self.add_computed(requirer, path),
            }
        }
    }

    /// The folders and aliases from which a computed path can lead down to one of `places`.
    fn starts(&mut self, places: &[PathBuf]) -> Vec<Place> {
        let requirers = self.nodes.iter().filter(|node| node.parsed.uses.computes_paths());
        let mut seen = HashSet::new();
        let folders = requirers.filter_map(|node| self.tree.parent(&node.file.place));
        let folders: Vec<_> = folders.filter(|folder| seen.insert(folder.path.clone())).collect();

        let home = self.tree.disk.home.clone();
        // The way down from above the entry's folder would put that folder's name into the executable.
        let is_wanted = |start: &Place| {
            let is_above = home.path != start.path && home.path.starts_with(&start.path);
            !is_above && places.iter().any(|place| place.starts_with(&start.path))
        };
        let mut starts = Vec::new();
        for folder in folders {
            for name in self.tree.disk.visible_aliases(&folder) {
                if self.tree.disk.alias(&folder, &name).is_ok_and(|target| is_wanted(&target)) {
                    starts.extend(self.tree.alias(&folder, &name));
                }
            }
            starts.extend([folder, home.clone()].into_iter().filter(is_wanted));
        }
        starts
    }
}
