//! Hearing of changes to a file, or to the entries of a folder.

use std::collections::VecDeque;
use std::io;
use std::task::{Context, Poll, ready};

use super::os::{self, path};

pub struct Change {
    /// That of an entry, or the last part of the watched path.
    pub name: Vec<u8>,
    /// Or of its times or permissions.
    pub is_of_contents: bool,
    /// It has come, gone or moved.
    pub is_of_name: bool,
}

pub struct Watcher {
    source: os::Watch,
    own_name: Vec<u8>,
    changes: VecDeque<Change>,
}

impl Watcher {
    pub fn new(target: &[u8]) -> io::Result<Watcher> {
        let target = path(target);
        let own_name = target.file_name().unwrap_or(target.as_os_str()).as_encoded_bytes().into();
        Ok(Watcher { source: os::Watch::new(&target)?, own_name, changes: VecDeque::new() })
    }

    pub fn next(&mut self, context: &Context) -> Poll<io::Result<Change>> {
        loop {
            if let Some(mut change) = self.changes.pop_front() {
                if change.name.is_empty() {
                    change.name.clone_from(&self.own_name);
                }
                return Poll::Ready(Ok(change));
            }
            self.changes = ready!(self.source.changes(context))?.into();
        }
    }
}
