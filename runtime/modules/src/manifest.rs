//! The part of the file system that a program can reach, as its executable remembers it.
//!
//! A name is there only if a path leads down through it, so the folders above a project stay anonymous.

use crate::encoding::{Field, record};
use crate::{Miss, Reason, Tree, unknown_alias};

/// An index into [`Manifest::nodes`].
pub type NodeId = u32;

#[derive(Debug, PartialEq, Eq)]
pub struct Manifest {
    pub nodes: Vec<Node>,
    /// In the order of the program's modules.
    pub modules: Vec<Module>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Node {
    /// None at the root of the file system.
    pub parent: Option<NodeId>,
    /// Sorted by name. None marks an ambiguous one.
    pub children: Vec<(Vec<u8>, Option<NodeId>)>,
    /// For the modules in this folder, sorted by name.
    pub aliases: Vec<(Vec<u8>, Result<NodeId, Reason>)>,
    /// The module that a path ending here means.
    pub module: Option<u32>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Module {
    pub node: NodeId,
    /// It returns its exports, and so may be required again while it runs.
    pub has_exports: bool,
}

record!(Manifest { nodes, modules });
record!(Node { parent, children, aliases, module });
record!(Module { node, has_exports });

impl Manifest {
    /// An empty folder that stands for all those above the recorded ones.
    pub const OUTSIDE: NodeId = 0;

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(&mut bytes);
        bytes
    }

    pub fn decode(mut bytes: &[u8]) -> Option<Manifest> {
        Manifest::read(&mut bytes)
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }
}

impl Default for Manifest {
    fn default() -> Manifest {
        Manifest { nodes: vec![Node::default()], modules: Vec::new() }
    }
}

impl Default for Node {
    fn default() -> Node {
        Node { parent: Some(Manifest::OUTSIDE), children: Vec::new(), aliases: Vec::new(), module: None }
    }
}

impl Tree for &Manifest {
    type Place = NodeId;

    fn parent(&mut self, &place: &NodeId) -> Option<NodeId> {
        self.node(place).parent
    }

    fn child(&mut self, &place: &NodeId, name: &[u8]) -> Result<NodeId, Miss> {
        find(&self.node(place).children, name).ok_or(Miss::NotFound)?.ok_or(Miss::Ambiguous)
    }

    fn alias(&mut self, &folder: &NodeId, name: &[u8]) -> Result<NodeId, Reason> {
        find(&self.node(folder).aliases, name).ok_or_else(|| unknown_alias(name))?.clone()
    }
}

fn find<'a, T>(sorted: &'a [(Vec<u8>, T)], name: &[u8]) -> Option<&'a T> {
    sorted.binary_search_by(|(other, _)| other[..].cmp(name)).ok().map(|index| &sorted[index].1)
}
