//! Follows `require` from some files by one host's rules, and gathers the modules that it reaches.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_hosts::Host;
use luauc_modules::{NO_MODULE, locate};

use super::disk::{self, Disk, File, Liberties, Place};
use super::library::LibrarySearch;
use super::reader::{Parsed, Reader};
use super::recorder::Recorder;
use super::scan::Request;
use crate::diagnostic::Result;

pub struct Graph<'a> {
    pub host: &'static Host,
    pub tree: Recorder<'a>,
    /// In the order in which they were added.
    pub nodes: Vec<Node>,
    pub by_file: HashMap<PathBuf, usize>,
    reader: &'a Reader<'a>,
    purpose: Purpose,
    chunk_names: HashSet<Vec<u8>>,
    /// The number of nodes whose requests have been followed.
    followed: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Finds all that may run.
    Build,
    /// Follows only constant paths, and those of unsupported modules to the project's definitions of their types.
    Check,
}

pub struct Node {
    pub file: File,
    pub parsed: Rc<Parsed>,
    /// The node that each constant path means.
    pub requires: BTreeMap<Vec<u8>, usize>,
    pub failures: Vec<Failure>,
    /// The paths by which it enters the host's library from outside, or would if that had been found.
    pub library_paths: BTreeSet<Vec<u8>>,
    /// What its requests need beyond the official rules. A guarded one may be there to see a name refused.
    liberties: Liberties,
}

/// A request that leads to no module, or may not.
pub struct Failure {
    pub request: Request,
    pub cause: Cause,
}

pub enum Cause {
    /// With the error at run time, and what explains it.
    Unresolved(Vec<u8>, Vec<String>),
    /// It names a module of the host that luauc lacks.
    Unsupported(Vec<u8>),
    /// The path is computed, and nothing keeps it among the modules that were found.
    Unbounded,
}

impl<'a> Graph<'a> {
    /// An empty one, whose chunk names start from the folder of `entry`.
    pub fn new(entry: &Path, host: &'static Host, reader: &'a Reader, purpose: Purpose) -> Result<Graph<'a>> {
        let library = LibrarySearch::new(host, reader.library)?;
        let tree = Recorder::new(Disk::new(entry, &reader.configs, host.rules, library)?);
        let (nodes, by_file, chunk_names, followed) = Default::default();
        Ok(Graph { host, tree, nodes, by_file, reader, purpose, chunk_names, followed })
    }

    /// Adds a file that the user named.
    pub fn add_named(&mut self, path: &Path) -> Result<usize> {
        let file = self.tree.disk.named_file(disk::absolute(path)?);
        Ok(self.add(file, path.into()))
    }

    /// Adds the module at a place, if there is one.
    pub fn add_at(&mut self, place: &Place) -> Option<usize> {
        let file = self.tree.disk.file(place)?;
        let shown = self.tree.disk.shown(&file.path);
        let node = self.add(file, shown);
        self.tree.node(place).module = Some(node as u32);
        Some(node)
    }

    /// Follows the requests of the nodes that are new, and of those that they lead to. False if there were none.
    pub fn follow_requests(&mut self) -> bool {
        let first = self.followed;
        while let Some(parsed) = self.nodes.get(self.followed).map(|node| node.parsed.clone()) {
            for request in &parsed.uses.requests {
                self.tree.disk.explanations.clear();
                self.tree.disk.liberties = Liberties::default();
                self.tree.disk.take_library_use();
                let mut outcome = self.follow(self.followed, request);
                if self.tree.disk.take_library_use() {
                    self.nodes[self.followed].library_paths.insert(request.path.start.clone());
                    outcome = outcome
                        .and(self.library_refusal(&request.path.start).map(Cause::Unsupported).map_or(Ok(()), Err));
                }
                let (node, taken) = (&mut self.nodes[self.followed], self.tree.disk.liberties);
                match outcome {
                    Ok(()) => {
                        node.liberties.bare_alias |= taken.bare_alias;
                        node.liberties.refused_name |= taken.refused_name && !request.is_guarded;
                    }
                    Err(cause) => node.failures.push(Failure { request: request.clone(), cause }),
                }
            }
            self.followed += 1;
        }
        self.followed > first
    }

    /// Adds the module that a constant path means, or gives the error at run time.
    pub fn resolve(&mut self, requirer: &Place, path: &[u8]) -> std::result::Result<usize, Vec<u8>> {
        let place = locate(&mut self.tree, requirer, path)?;
        // A required entry runs a second time while the first is unfinished. Compiled again, it has its own statics.
        let is_entry = |file: File| self.by_file.get(&file.path) == Some(&0);
        if self.purpose == Purpose::Build && self.tree.disk.file(&place).is_some_and(is_entry) {
            self.by_file.remove(&self.nodes[0].file.path);
            self.chunk_names.remove(&self.nodes[0].file.chunk_name);
        }
        self.add_at(&place).ok_or_else(|| {
            let disk = &mut self.tree.disk;
            let folder = disk.shown(&place.path);
            disk.explanations.push(format!("the folder {} has no init.luau or init.lua", folder.display()));
            NO_MODULE.into()
        })
    }

    /// Whether the first `count` nodes lean on a path that only this host follows.
    pub fn needs_host_rules(&self, count: usize) -> bool {
        let mut nodes = self.nodes.iter().zip(self.reached_from(0..count, |request| !request.is_guarded));
        nodes.any(|(node, is_reached)| node.liberties.bare_alias || node.liberties.refused_name && is_reached)
    }

    /// For each node, whether some of the first ones lead to it through the chosen requests alone.
    pub fn reached_from(&self, first: Range<usize>, is_chosen: impl Fn(&Request) -> bool) -> Vec<bool> {
        let (mut is_reached, mut pending) = (vec![false; self.nodes.len()], Vec::from_iter(first));
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_reached[index], true) {
                let Node { parsed, requires, .. } = &self.nodes[index];
                let chosen = parsed.uses.requests.iter().filter(|request| request.path.is_whole && is_chosen(request));
                pending.extend(chosen.filter_map(|request| requires.get(&request.path.start)));
            }
        }
        is_reached
    }

    fn follow(&mut self, requirer: usize, Request { path, .. }: &Request) -> std::result::Result<(), Cause> {
        let (place, name) = (self.nodes[requirer].file.place.clone(), self.host.name_in(&path.start));
        let is_unsupported = name.as_ref().is_some_and(|name| self.host.lacks(name));
        let outcome = match (&name, self.purpose) {
            (Some(name), _) if !path.is_whole || self.host.provides(name) => return Ok(()),
            (_, Purpose::Check) if !path.is_whole => return Ok(()),
            (_, Purpose::Build) if !path.is_whole => match self.add_computed(&place, path) {
                Ok(is_bounded) => return if is_bounded { Ok(()) } else { Err(Cause::Unbounded) },
                Err(message) => Err(message),
            },
            // The library loads without them, and only some of its functions fail.
            (_, Purpose::Build) if is_unsupported && self.tree.disk.is_in_library(&place.path) => return Ok(()),
            (_, Purpose::Build) if is_unsupported => {
                return Err(Cause::Unsupported(self.host.built_ins(|_| true).refusal(&path.start).unwrap_or_default()));
            }
            _ => {
                self.tree.disk.expands_tilde = is_unsupported;
                let outcome = self.resolve(&place, &path.start);
                self.tree.disk.expands_tilde = false;
                outcome
            }
        };
        match outcome {
            Ok(node) => _ = self.nodes[requirer].requires.insert(path.start.clone(), node),
            Err(message) if is_unsupported => return Err(Cause::Unsupported(message)),
            Err(message) if name.is_some() => {
                let message = self.host.built_ins(|_| true).miss(&path.start).unwrap_or(message);
                return Err(Cause::Unresolved(message, Vec::new()));
            }
            Err(message) => return Err(Cause::Unresolved(message, std::mem::take(&mut self.tree.disk.explanations))),
        }
        Ok(())
    }

    fn add(&mut self, mut file: File, shown: PathBuf) -> usize {
        if let Some(&known) = self.by_file.get(&file.path) {
            return known;
        }
        // Two configurations may each have an absolute alias of one name.
        while !self.chunk_names.insert(file.chunk_name.clone()) {
            file.chunk_name.insert(0, b'@');
        }
        self.by_file.insert(file.path.clone(), self.nodes.len());
        let parsed = self.reader.read(&file, shown);
        self.nodes.push(Node {
            file,
            parsed,
            requires: BTreeMap::new(),
            failures: Vec::new(),
            library_paths: BTreeSet::new(),
            liberties: Liberties::default(),
        });
        self.nodes.len() - 1
    }
}
