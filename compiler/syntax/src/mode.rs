//! How strictly a file asks for its types to be checked.

use crate::Chunk;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    NoCheck,
    /// Only faults in annotations, and library calls that cannot be right, are errors.
    #[default]
    Nonstrict,
    Strict,
}

impl Mode {
    pub fn named(name: &[u8]) -> Option<Mode> {
        match name {
            b"nocheck" => Some(Mode::NoCheck),
            b"nonstrict" => Some(Mode::Nonstrict),
            b"strict" => Some(Mode::Strict),
            _ => None,
        }
    }

    /// The one that a comment such as `--!strict` asks for.
    pub fn of(chunk: &Chunk) -> Option<Mode> {
        chunk.hot_comments.iter().filter(|comment| comment.is_header).find_map(|comment| Mode::named(&comment.text))
    }
}
