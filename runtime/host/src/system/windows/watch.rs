//! Changes to files. The event loop cannot wait for those here, so it compares listings.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::task::{Context, Poll, ready};
use std::time::{Duration, SystemTime};

use crate::events::Timer;
use crate::system::watch::Change;

const CHECK_INTERVAL: Duration = Duration::from_millis(50);

/// The size and the time of the last write, by name.
type Listing = BTreeMap<Vec<u8>, (u64, Option<SystemTime>)>;

pub struct Watch {
    target: PathBuf,
    listing: Listing,
    timer: Timer,
}

impl Watch {
    pub fn new(target: &Path) -> io::Result<Watch> {
        Ok(Watch { target: target.into(), listing: list(target)?, timer: Timer::after(CHECK_INTERVAL) })
    }

    /// A change to the target itself has no name.
    pub fn changes(&mut self, context: &Context) -> Poll<io::Result<Vec<Change>>> {
        ready!(self.timer.poll_due(context));
        let old = std::mem::replace(&mut self.listing, list(&self.target).unwrap_or_default());
        self.timer = Timer::after(CHECK_INTERVAL);
        let new = &self.listing;
        let names = new.keys().chain(old.keys().filter(|name| !new.contains_key(*name)));
        let change = |name: &Vec<u8>| {
            let is_of_name = old.contains_key(name) != new.contains_key(name);
            Change { name: name.clone(), is_of_contents: !is_of_name, is_of_name }
        };
        Poll::Ready(Ok(names.filter(|name| old.get(*name) != new.get(*name)).map(change).collect()))
    }
}

fn list(target: &Path) -> io::Result<Listing> {
    let summary = |details: Metadata| (details.len(), details.modified().ok());
    let details = fs::metadata(target)?;
    if !details.is_dir() {
        return Ok([(Vec::new(), summary(details))].into());
    }
    // What a folder records of a file lags while that is open, so each is asked by its path.
    let describe = |entry: fs::DirEntry| {
        Some((entry.file_name().into_encoded_bytes(), summary(fs::symlink_metadata(entry.path()).ok()?)))
    };
    Ok(fs::read_dir(target)?.flatten().filter_map(describe).collect())
}
