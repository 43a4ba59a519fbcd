//! Follows paths on the disk, and writes each step into the manifest so that the executable can take it too.

use std::collections::HashMap;
use std::path::PathBuf;

use luauc_modules::{Manifest, Miss, Node, NodeId, Reason, Tree};

use super::disk::{Disk, Place};

pub struct Recorder<'a> {
    pub disk: Disk<'a>,
    pub manifest: Manifest,
    ids: HashMap<PathBuf, NodeId>,
}

impl<'a> Recorder<'a> {
    pub fn new(disk: Disk<'a>) -> Recorder<'a> {
        Recorder { disk, manifest: Manifest::default(), ids: HashMap::new() }
    }

    pub fn id(&mut self, place: &Place) -> NodeId {
        *self.ids.entry(place.path.clone()).or_insert_with(|| {
            self.manifest.nodes.push(Node::default());
            self.manifest.nodes.len() as NodeId - 1
        })
    }

    pub fn node(&mut self, place: &Place) -> &mut Node {
        let id = self.id(place);
        &mut self.manifest.nodes[id as usize]
    }
}

impl Tree for Recorder<'_> {
    type Place = Place;

    fn parent(&mut self, place: &Place) -> Option<Place> {
        let parent = self.disk.parent(place);
        self.node(place).parent = parent.as_ref().map(|parent| self.id(parent));
        parent
    }

    fn child(&mut self, place: &Place, name: &[u8]) -> Result<Place, Miss> {
        let child = self.disk.child(place, name);
        let id = match &child {
            Ok(child) => {
                self.node(child).parent = Some(self.id(place));
                Some(self.id(child))
            }
            Err(Miss::Ambiguous) => None,
            Err(Miss::NotFound) => return child,
        };
        insert(&mut self.node(place).children, name, id);
        child
    }

    fn alias(&mut self, folder: &Place, name: &[u8]) -> Result<Place, Reason> {
        let target = self.disk.alias(folder, name);
        let id = target.as_ref().map(|target| self.id(target)).map_err(Clone::clone);
        insert(&mut self.node(folder).aliases, name, id);
        target
    }

    fn defines_self(&mut self, module: &Place) -> bool {
        self.disk.defines_self(module)
    }
}

fn insert<T>(sorted: &mut Vec<(Vec<u8>, T)>, name: &[u8], value: T) {
    if let Err(position) = sorted.binary_search_by(|(other, _)| other[..].cmp(name)) {
        sorted.insert(position, (name.into(), value));
    }
}
