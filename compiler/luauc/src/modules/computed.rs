//! Provides for paths that a program computes at run time.

use std::collections::HashSet;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use luauc_modules::{Tree, is_separator, locate, lune, walk};

use super::disk::Place;
use super::finder::Finder;
use super::paths::Pattern;

impl Finder<'_> {
    /// Where the argument of a `require` is unknown, any string of the program that leads to a module may be it.
    /// `tried` holds the pairs of a string's module and a requirer that are done.
    pub fn guess(&mut self, tried: &mut HashSet<(usize, usize)>) {
        let open: Vec<_> = (0..self.found.len()).filter(|&module| self.found[module].uses.has_unknown_path()).collect();
        let has_leak = open.iter().any(|&module| self.found[module].uses.leaks_require);
        for owner in 0..self.found.len() {
            let paths = self.found[owner].uses.loose_paths.clone();
            for requirer in open.iter().copied().chain(has_leak.then_some(owner)) {
                if !paths.is_empty() && tried.insert((owner, requirer)) {
                    let place = self.found[requirer].file.place.clone();
                    paths.iter().for_each(|path| self.try_guess(&place, path));
                }
            }
        }
    }

    /// Lets computed paths reach each bundled module by the ways that no constant path took.
    pub fn connect(&mut self) {
        let places: Vec<_> = self.found.iter().map(|found| found.file.place.path.clone()).collect();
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
        if self.tree.disk.is_lune && lune::name_in(&path.start).is_some() {
            return;
        }
        let lead = if path.is_whole { Some(&path.start[..]) } else { path.folder().map(|(folder, _)| folder) };
        // Plenty of strings that are not for `require` are just `./` or `../`.
        let has_name = |lead: &&[u8]| lead.iter().any(|byte| *byte != b'.' && !is_separator(byte));
        let place = lead.filter(has_name).and_then(|lead| locate(&mut self.tree.disk, requirer, lead).ok());
        if place.is_some_and(|place| !path.is_whole || self.tree.disk.file(&place).is_some()) {
            let _ = self.bundle(requirer, path);
        }
    }

    /// The folders and aliases from which a computed path can lead down to one of `places`.
    fn starts(&mut self, places: &[PathBuf]) -> Vec<Place> {
        let requirers = self.found.iter().filter(|found| found.uses.computes_paths());
        let mut seen = HashSet::new();
        let folders = requirers.filter_map(|found| self.tree.parent(&found.file.place));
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
