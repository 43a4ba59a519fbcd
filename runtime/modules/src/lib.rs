//! How a path given to `require` leads to a module.
//!
//! The compiler follows paths over the file system, and records what it met in a [`Manifest`]. The executable follows
//! them over that record, by the same rules. Error texts are those of the official VM.

mod aliases;
mod built_ins;
mod encoding;
pub mod files;
pub mod luaurc;
mod manifest;
mod rules;

pub use aliases::{Config, Configured, Definitions, failed_jump, follow_alias};
pub use built_ins::{BuiltIns, name_under};
pub use manifest::{Alias, DiskAccess, Literal, Manifest, Module, Node, NodeId};
pub use rules::Rules;

/// The error for a path that ends at a folder without an `init` file.
pub const NO_MODULE: &str = "no module present at resolved path";

pub const SELF: &[u8] = b"self";

/// Why a step fails, as the end of an error's text.
pub type Reason = Vec<u8>;

/// Modules and folders. `x.luau`, `x/init.luau` and the folder `x` are all the one place `x`.
pub trait Tree {
    type Place: Clone;

    fn parent(&mut self, place: &Self::Place) -> Option<Self::Place>;

    fn child(&mut self, place: &Self::Place, name: &[u8]) -> Result<Self::Place, Miss>;

    /// Where an alias leads for the modules in `folder`. The name is in lower case.
    fn alias(&mut self, folder: &Self::Place, name: &[u8]) -> Result<Self::Place, Reason>;

    /// Whether [`SELF`] is an ordinary alias for a module, and not the module itself.
    fn defines_self(&mut self, module: &Self::Place) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    NotFound,
    /// More than one file or folder has the name.
    Ambiguous,
}

impl Miss {
    /// How a message ends, from the quote that closes the name.
    fn after_name(self) -> &'static [u8] {
        if self == Miss::Ambiguous { b"\" (ambiguous)" } else { b"\"" }
    }
}

/// What the start of a path is relative to.
#[derive(Debug, PartialEq, Eq)]
pub enum Start<'a> {
    Folder,
    /// With the name in lower case, and the rest of the path.
    Alias(Vec<u8>, &'a [u8]),
}

impl Start<'_> {
    /// None for a path that `require` refuses.
    pub fn of(path: &[u8]) -> Option<Start<'_>> {
        let (first, rest) = path.split_at(path.iter().position(is_separator).unwrap_or(path.len()));
        match first {
            [b'@', name @ ..] => Some(Start::Alias(name.to_ascii_lowercase(), rest)),
            b"." | b".." if !rest.is_empty() => Some(Start::Folder),
            _ => None,
        }
    }
}

pub fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'/' | b'\\')
}

/// Where `path` leads from a module, or the whole text of the error.
pub fn locate<T: Tree>(tree: &mut T, requirer: &T::Place, path: &[u8]) -> Result<T::Place, Vec<u8>> {
    let path = path.split(|&byte| byte == 0).next().unwrap_or_default();
    let folder = |tree: &mut T| tree.parent(requirer).ok_or_else(|| no_parent(None));
    let outcome = match Start::of(path) {
        None => Err(b"require path must start with a valid prefix: ./, ../, or @".into()),
        Some(Start::Folder) => folder(tree).and_then(|folder| walk(tree, folder, path)),
        Some(Start::Alias(name, rest)) if name == SELF && !tree.defines_self(requirer) => {
            walk(tree, requirer.clone(), rest)
        }
        Some(Start::Alias(name, rest)) => {
            let start = folder(tree).map_err(|_| unknown_alias(&name)).and_then(|folder| tree.alias(&folder, &name));
            start.and_then(|start| walk(tree, start, rest))
        }
    };
    outcome.map_err(|reason| failure(path, &reason))
}

fn failure(path: &[u8], reason: &[u8]) -> Vec<u8> {
    [b"error requiring module \"", path, b"\": ", reason].concat()
}

/// Follows each part of a relative path.
pub fn walk<T: Tree>(tree: &mut T, mut place: T::Place, path: &[u8]) -> Result<T::Place, Reason> {
    let mut previous = None;
    for part in path.split(is_separator).filter(|&part| !matches!(part, b"" | b".")) {
        place = match part {
            b".." => tree.parent(&place).ok_or_else(|| no_parent(previous))?,
            _ => tree.child(&place, part).map_err(|miss| no_child(part, miss))?,
        };
        previous = Some(part);
    }
    Ok(place)
}

pub fn unknown_alias(name: &[u8]) -> Reason {
    [b"@", name, b" is not a valid alias"].concat()
}

fn no_child(name: &[u8], miss: Miss) -> Reason {
    [b"could not resolve child component \"", name, miss.after_name()].concat()
}

fn no_parent(previous: Option<&[u8]>) -> Reason {
    match previous {
        Some(name) => [b"could not get parent of component \"", name, b"\""].concat(),
        None => b"could not get parent of requiring context".into(),
    }
}
