//! Changes to files, from inotify.

use std::io;
use std::mem::MaybeUninit;
use std::path::Path;
use std::task::{Context, Poll};

use mio::Interest;
use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};

use super::pipes::Descriptor;
use crate::events::{Direction, Source};
use crate::system::watch::Change;

const OF_CONTENTS: ReadFlags = ReadFlags::ATTRIB.union(ReadFlags::MODIFY);
const OF_NAMES: WatchFlags = WatchFlags::CREATE
    .union(WatchFlags::DELETE)
    .union(WatchFlags::DELETE_SELF)
    .union(WatchFlags::MOVE)
    .union(WatchFlags::MOVE_SELF);

pub struct Watch(Source<Descriptor>);

impl Watch {
    pub fn new(target: &Path) -> io::Result<Watch> {
        let queue = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?;
        inotify::add_watch(&queue, target, OF_NAMES | WatchFlags::ATTRIB | WatchFlags::MODIFY)?;
        Ok(Watch(Descriptor::source(queue, Interest::READABLE)))
    }

    /// A change to the target itself has no name.
    pub fn changes(&mut self, context: &Context) -> Poll<io::Result<Vec<Change>>> {
        self.0.poll(context, Direction::Read, |queue| {
            let mut buffer = [MaybeUninit::uninit(); 4096];
            let (mut reader, mut changes) = (inotify::Reader::new(queue, &mut buffer), Vec::new());
            while changes.is_empty() || !reader.is_buffer_empty() {
                let event = reader.next()?;
                changes.push(Change {
                    name: event.file_name().map_or(Vec::new(), |name| name.to_bytes().into()),
                    is_of_contents: event.events().intersects(OF_CONTENTS),
                    is_of_name: !OF_CONTENTS.union(ReadFlags::ISDIR).contains(event.events()),
                });
            }
            Ok(changes)
        })
    }
}
