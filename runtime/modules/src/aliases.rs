//! What a configuration file defines, and how an alias in it is followed.

use std::collections::BTreeMap;

use crate::{Miss, Reason, Start, Tree, walk};

/// Keys such as `aliases/lib` and `languageMode` with their values, as a file gives them.
pub type Definitions = Vec<(Vec<u8>, Vec<u8>)>;

#[derive(Default)]
pub struct Config {
    /// By name in lower case.
    pub aliases: BTreeMap<Vec<u8>, Vec<u8>>,
    /// All the rest, unchecked.
    pub settings: Definitions,
}

impl Config {
    pub fn new(definitions: Definitions) -> Result<Config, Reason> {
        let mut config = Config::default();
        for (key, value) in definitions {
            let Some(name) = key.strip_prefix(b"aliases/") else {
                config.settings.push((key, value));
                continue;
            };
            let letters = name.strip_prefix(b"@").unwrap_or(name);
            let is_word = letters.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte));
            if !is_word || matches!(name, b"" | b"." | b"..") {
                return Err([b"Invalid alias ", name].concat());
            }
            config.aliases.entry(name.to_ascii_lowercase()).or_insert(value);
        }
        Ok(config)
    }
}

/// A tree whose folders may have configurations.
pub trait Configured: Tree<Place: PartialEq> {
    /// The folder of the nearest configuration that has the alias, and its value there.
    fn definition(&mut self, folder: Self::Place, name: &[u8]) -> Result<(Self::Place, Vec<u8>), Reason>;

    /// Where an alias of the folder `owner` leads, if its value starts with neither a dot nor another alias.
    fn jump(&mut self, owner: Self::Place, name: &[u8], value: &[u8]) -> Result<Self::Place, Reason>;
}

/// Implements [`Tree::alias`].
pub fn follow_alias<T: Configured>(tree: &mut T, folder: &T::Place, name: &[u8]) -> Result<T::Place, Reason> {
    let (mut folder, mut name) = (folder.clone(), name.to_vec());
    // The aliases met in the current configuration, and the paths to follow once the chain has ended.
    let (mut chain, mut rests): (Vec<Vec<u8>>, Vec<Vec<u8>>) = Default::default();
    let start = loop {
        let (owner, value) = tree.definition(folder.clone(), &name)?;
        if owner != folder {
            chain.clear();
        }
        if let Some(first) = chain.iter().position(|seen| *seen == name) {
            let cycle = chain[first..].join(&b" -> @"[..]);
            return Err([b"detected alias cycle (@", &cycle[..], b" -> @", &name, b")"].concat());
        }
        match Start::of(&value) {
            Some(Start::Alias(next, rest)) => {
                chain.push(std::mem::replace(&mut name, next));
                rests.push(rest.into());
                folder = owner;
            }
            Some(Start::Folder) => break walk(tree, owner, &value)?,
            None => break tree.jump(owner, &name, &value)?,
        }
    };
    rests.iter().rev().try_fold(start, |place, rest| walk(tree, place, rest))
}

pub fn failed_jump(value: &[u8], miss: Miss) -> Reason {
    [b"could not jump to alias \"", value, miss.after_name()].concat()
}
