//! Follows every `require` from the entry, and gathers the modules that it may reach.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use luauc_modules::{Manifest, NO_MODULE, locate, lune, walk};
use luauc_syntax::ast::{Block, Chunk, StatKind};

use super::disk::{self, Disk, File, Place};
use super::listing::modules_in;
use super::paths::Pattern;
use super::recorder::Recorder;
use super::scan::{Request, Uses, scan};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Source;

pub struct Finder<'a> {
    pub tree: Recorder<'a>,
    pub found: Vec<Found>,
    pub by_file: HashMap<PathBuf, usize>,
    chunk_names: HashSet<Vec<u8>>,
    /// The modules whose requests have been followed.
    followed: usize,
    has_includes: bool,
}

pub struct Found {
    pub file: File,
    pub source: Source,
    pub chunk: Chunk,
    pub uses: Uses,
    /// The module that each constant path means.
    pub requires: BTreeMap<Vec<u8>, usize>,
    /// The modules that run whenever this one does.
    pub needs: Vec<usize>,
    pub problems: Vec<Problem>,
}

pub struct Problem {
    pub diagnostic: Diagnostic,
    /// The module cannot run without meeting it.
    pub is_certain: bool,
}

impl<'a> Finder<'a> {
    pub fn search(entry: &Path, includes: &[PathBuf], disk: Disk<'a>) -> Result<Finder<'a>> {
        let (tree, has_includes) = (Recorder::new(disk), !includes.is_empty());
        let (by_file, chunk_names) = Default::default();
        let mut finder = Finder { tree, found: Vec::new(), by_file, chunk_names, followed: 0, has_includes };
        let source = Source::read(entry)?;
        let chunk = source.parse()?;
        finder.add(finder.tree.disk.entry(entry.file_name().unwrap_or_default()), source, chunk);
        finder.follow_requests();
        includes.iter().try_for_each(|path| finder.include(path))?;
        let mut tried = HashSet::new();
        loop {
            finder.follow_requests();
            finder.guess(&mut tried);
            if finder.followed == finder.found.len() {
                break;
            }
        }
        finder.connect();
        Ok(finder)
    }

    pub fn manifest(&mut self) -> &Manifest {
        let describe = |found: &Found| luauc_modules::Module {
            node: self.tree.id(&found.file.place),
            has_exports: !found.chunk.exports.is_empty()
                || found.chunk.has_type_exports && !returns(&found.chunk.main().body),
        };
        self.tree.manifest.modules = self.found.iter().map(describe).collect();
        &self.tree.manifest
    }

    fn follow_requests(&mut self) {
        while let Some(found) = self.found.get_mut(self.followed) {
            let requests = std::mem::take(&mut found.uses.requests);
            requests.iter().for_each(|request| self.follow(self.followed, request));
            self.found[self.followed].uses.requests = requests;
            self.followed += 1;
        }
    }

    fn follow(&mut self, requirer: usize, Request { path, span, always_runs, .. }: &Request) {
        let place = self.found[requirer].file.place.clone();
        self.tree.disk.explanations.clear();
        let outcome = match lune::name_in(&path.start).map(lune::locate) {
            // Following it too records what the `luau` command would say at run time.
            Some(Err(message)) if path.is_whole && !self.tree.disk.is_lune => {
                self.bundle(&place, path).or(Err(message))
            }
            Some(Err(message)) if path.is_whole => Err(message),
            Some(_) if self.tree.disk.is_lune => return,
            Some(_) => {
                self.tree.disk.explanations.push("to give the program Lune's modules, build with --host lune".into());
                self.bundle(&place, path)
            }
            None => self.bundle(&place, path),
        };
        let found = &mut self.found[requirer];
        let (diagnostic, is_certain) = match outcome {
            Ok(Some(module)) => {
                found.requires.insert(path.start.clone(), module);
                return found.needs.extend(always_runs.then_some(module));
            }
            Ok(None) if path.folder().is_some() || self.has_includes || !found.uses.loose_paths.is_empty() => return,
            Ok(None) => {
                let title = "this path is known only at run time, when it can lead only to modules that were bundled";
                let help = "add others with --include PATH, or start the path with a constant folder";
                (found.source.error(*span, title).help(help), false)
            }
            Err(message) => {
                let error = found.source.error(*span, String::from_utf8_lossy(&message));
                (self.tree.disk.explanations.drain(..).fold(error, Diagnostic::note), *always_runs && path.is_whole)
            }
        };
        found.problems.push(Problem { diagnostic, is_certain });
    }

    /// Adds all that a path may mean, and gives the module if it is a constant one.
    pub fn bundle(&mut self, requirer: &Place, path: &Pattern) -> std::result::Result<Option<usize>, Vec<u8>> {
        if path.is_whole {
            let place = locate(&mut self.tree, requirer, &path.start)?;
            // A required entry runs a second time while the first is unfinished. Compiled again, it has its own statics.
            if self.tree.disk.file(&place).is_some_and(|file| self.by_file.get(&file.path) == Some(&0)) {
                self.by_file.remove(&self.found[0].file.path);
                self.chunk_names.remove(&self.found[0].file.chunk_name);
            }
            return self.add_at(&place).map(Some).ok_or_else(|| {
                let folder = self.tree.disk.shown(&place.path);
                self.tree
                    .disk
                    .explanations
                    .push(format!("the folder {} has no init.luau or init.lua", folder.display()));
                NO_MODULE.into()
            });
        }
        if let Some((folder, start)) = path.folder() {
            let folder = locate(&mut self.tree, requirer, folder)?;
            self.add_folder(&folder, start);
        }
        Ok(None)
    }

    fn include(&mut self, path: &Path) -> Result<()> {
        let refuse = |reason: &str| Diagnostic::error(format!("cannot include {}: {reason}", path.display()));
        let details = path.metadata().map_err(|error| Diagnostic::io("include", path, error))?;
        let target = disk::absolute(path)?;
        let target = if details.is_dir() { target } else { disk::module_path(&target) };
        let home = self.tree.disk.home.clone();
        let way = disk::relative(&home.path, &target);
        let place = walk(&mut self.tree, home, way.as_os_str().as_bytes());
        match (place, details.is_dir()) {
            (Ok(place), true) if self.add_folder(&place, b"") > 0 => Ok(()),
            (Ok(_), true) => Err(refuse("it holds no .luau or .lua file")),
            (Ok(place), false) if self.add_at(&place).is_some() => Ok(()),
            (_, false) if path.file_name().and_then(disk::module_name).is_none() => {
                Err(refuse("it is not a .luau or .lua file"))
            }
            (outcome, _) => Err(refuse(&String::from_utf8_lossy(&outcome.err().unwrap_or(NO_MODULE.into())))),
        }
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

    fn add_at(&mut self, place: &Place) -> Option<usize> {
        let file = self.tree.disk.file(place)?;
        let module = self.by_file.get(&file.path).copied().unwrap_or_else(|| self.load(file));
        self.tree.node(place).module = Some(module as u32);
        Some(module)
    }

    fn load(&mut self, mut file: File) -> usize {
        // Two configurations may each have an absolute alias of one name.
        while self.chunk_names.contains(&file.chunk_name) {
            file.chunk_name.insert(0, b'@');
        }
        let path = self.tree.disk.shown(&file.path);
        let (source, chunk, fault) = super::load::load(&file, path);
        let module = self.add(file, source, chunk);
        self.found[module].problems.extend(fault.map(|diagnostic| Problem { diagnostic, is_certain: true }));
        module
    }

    fn add(&mut self, file: File, source: Source, chunk: Chunk) -> usize {
        self.by_file.insert(file.path.clone(), self.found.len());
        self.chunk_names.insert(file.chunk_name.clone());
        let (uses, (requires, needs)) = (scan(&chunk), Default::default());
        let problems = Vec::from_iter(source.misreading().map(|diagnostic| Problem { diagnostic, is_certain: false }));
        self.found.push(Found { file, source, chunk, uses, requires, needs, problems });
        self.found.len() - 1
    }
}

/// Whether every way through it meets a `return`.
fn returns(block: &Block) -> bool {
    block.stats.iter().any(|stat| match &stat.kind {
        StatKind::Return(_) => true,
        StatKind::Do(body) => returns(body),
        StatKind::If { arms, otherwise: Some(otherwise) } => {
            returns(otherwise) && arms.iter().all(|arm| returns(&arm.body))
        }
        _ => false,
    })
}
