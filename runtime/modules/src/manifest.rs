//! The part of the file system that a program can reach, as its executable remembers it.
//!
//! A name is there only if a path leads down through it, so the folders above a project stay anonymous.

use crate::encoding::{Field, record};
use crate::{BuiltIns, Miss, Reason, Rules, Tree, unknown_alias};

/// An index into [`Manifest::nodes`].
pub type NodeId = u32;

#[derive(Debug, PartialEq)]
pub struct Manifest {
    pub nodes: Vec<Node>,
    /// In the order of the program's modules.
    pub modules: Vec<Module>,
    pub built_ins: Option<BuiltIns>,
    /// Given if a path that leads to no bundled module is followed on disk.
    pub disk: Option<DiskAccess>,
    /// The entry's folder, for a program that `luauc run` starts. Otherwise that of the executable stands for it.
    pub folder: Option<Vec<u8>>,
    /// The constants of `--define`, for code that looks them up at run time.
    pub defines: Vec<(Vec<u8>, Literal)>,
}

#[derive(Debug, PartialEq)]
pub struct DiskAccess {
    pub rules: Rules,
    /// Those that the build saw. A `.luaurc` on disk overrides those of its folder.
    pub aliases: Vec<Alias>,
    /// Those that hold whatever any configuration says: in and below their folder, or everywhere if that is empty.
    pub overrides: Vec<Alias>,
}

#[derive(Debug, PartialEq)]
pub struct Alias {
    /// Written as a chunk name is.
    pub folder: Vec<u8>,
    pub name: Vec<u8>,
    pub value: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Nil,
    Boolean(bool),
    Number(f64),
    String(Vec<u8>),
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

record!(Manifest { nodes, modules, built_ins, disk, folder, defines });
record!(DiskAccess { rules, aliases, overrides });
record!(Alias { folder, name, value });
record!(Node { parent, children, aliases, module });
record!(Module { node, has_exports });

impl Field for Literal {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Literal::Nil => 0u8.write(out),
            Literal::Boolean(value) => (1u8, *value).write(out),
            Literal::Number(value) => (2u8, value.to_le_bytes().to_vec()).write(out),
            Literal::String(text) => (3u8, text.clone()).write(out),
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Literal> {
        Some(match u8::read(bytes)? {
            0 => Literal::Nil,
            1 => Literal::Boolean(Field::read(bytes)?),
            2 => Literal::Number(f64::from_le_bytes(Vec::read(bytes)?.try_into().ok()?)),
            _ => Literal::String(Field::read(bytes)?),
        })
    }
}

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
        let (modules, built_ins, disk, folder, defines) = Default::default();
        Manifest { nodes: vec![Node::default()], modules, built_ins, disk, folder, defines }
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

    fn defines_self(&mut self, &module: &NodeId) -> bool {
        self.node(module).parent.is_some_and(|folder| find(&self.node(folder).aliases, crate::SELF).is_some())
    }
}

fn find<'a, T>(sorted: &'a [(Vec<u8>, T)], name: &[u8]) -> Option<&'a T> {
    sorted.binary_search_by(|(other, _)| other[..].cmp(name)).ok().map(|index| &sorted[index].1)
}
