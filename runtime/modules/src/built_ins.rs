//! The modules that a host provides under an alias of its own, whatever a configuration says.

use crate::encoding::{Field, record};
use crate::{Reason, Start, failure, is_separator};

/// What `require` needs to know of them, apart from the values of those that were linked.
#[derive(Debug, PartialEq, Eq)]
pub struct BuiltIns {
    pub alias: Vec<u8>,
    /// The names of those that the executable lacks, each with the reason.
    pub absent: Vec<(Vec<u8>, Reason)>,
    /// For any other name that leads nowhere.
    pub unknown: Reason,
}

record!(BuiltIns { alias, absent, unknown });

impl BuiltIns {
    /// The whole text of the error, if the path names a module that the executable lacks.
    pub fn refusal(&self, path: &[u8]) -> Option<Vec<u8>> {
        let name = name_under(&self.alias, path)?;
        self.absent.iter().find(|(absent, _)| *absent == name).map(|(_, reason)| failure(path, reason))
    }

    /// The whole text of the error for a path that leads nowhere, if it is under the alias.
    pub fn miss(&self, path: &[u8]) -> Option<Vec<u8>> {
        name_under(&self.alias, path).map(|_| failure(path, &self.unknown))
    }
}

/// What follows `@alias/` in a path, in lower case, if that is how it starts.
pub fn name_under(alias: &[u8], path: &[u8]) -> Option<Vec<u8>> {
    match Start::of(path)? {
        Start::Alias(own, [separator, name @ ..]) if own == alias && is_separator(separator) => {
            Some(name.to_ascii_lowercase())
        }
        _ => None,
    }
}
