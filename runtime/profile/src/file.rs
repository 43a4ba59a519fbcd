//! Adding a run to a profile on disk, which other processes may be doing too.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::Profile;

const PAUSE: Duration = Duration::from_millis(10);
/// A draft that has not changed for this long was left by a process that died.
const ABANDONED_AFTER: Duration = Duration::from_secs(10);

/// The file is replaced in one step, and not at all if it holds anything but a profile.
pub fn add_to_file(path: &Path, run: Profile) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return File::options().write(true).open(&path)?.write_all(run.to_string().as_bytes());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut draft = path.clone().into_os_string();
    draft.push(".luauc-draft");
    let draft = PathBuf::from(draft);
    let mut file = take_turn(&draft)?;
    let written = earlier_runs(&path).and_then(|mut profile| {
        profile.add(run);
        file.write_all(profile.to_string().as_bytes())
    });
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| _ = fs::remove_file(&draft))
}

fn earlier_runs(path: &Path) -> io::Result<Profile> {
    match fs::read(path) {
        Ok(bytes) if !bytes.is_empty() => Profile::parse(&bytes).map_err(|fault| io::Error::other(fault.to_string())),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(Profile::default()),
    }
}

/// Only one process at a time can create the draft, so it is the lock too.
fn take_turn(draft: &Path) -> io::Result<File> {
    let (mut modified, mut unchanged_for) = (None, Duration::ZERO);
    loop {
        match File::create_new(draft) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
        let now = draft.metadata().and_then(|found| found.modified()).ok();
        unchanged_for = if std::mem::replace(&mut modified, now) == now { unchanged_for + PAUSE } else { PAUSE };
        if unchanged_for > ABANDONED_AFTER {
            fs::remove_file(draft)?;
        }
    }
}
