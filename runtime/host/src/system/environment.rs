//! What this process was started with, its variables, and the clocks.

use std::ffi::OsString;
use std::time::{SystemTime, UNIX_EPOCH};
use std::{env, io};

pub use env::consts::{ARCH, OS};

use super::os;
use crate::events::loop_state;

/// A variable's name, and its value unless it has been removed.
pub(super) type Change = (Vec<u8>, Option<Vec<u8>>);

loop_state! {
    /// The process's own environment cannot be changed safely while other threads may read it.
    static CHANGES: Vec<Change> = Vec::new();
}

/// The program's name, and then its arguments.
pub fn command_line() -> impl Iterator<Item = Vec<u8>> {
    luauc_core::command_line::words().map(OsString::into_encoded_bytes)
}

pub fn arguments() -> impl Iterator<Item = Vec<u8>> {
    command_line().skip(1)
}

pub fn executable() -> io::Result<Vec<u8>> {
    Ok(env::current_exe()?.into_os_string().into_encoded_bytes())
}

pub fn variables() -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    let inherited = env::vars_os().map(|(name, value)| (name.into_encoded_bytes(), value.into_encoded_bytes()));
    let changed = changes().into_iter().filter_map(|(name, value)| Some((name, value?)));
    inherited.filter(|(name, _)| change_of(name).is_none()).chain(changed)
}

pub fn variable(name: impl AsRef<[u8]>) -> Option<Vec<u8>> {
    let inherited = || env::var_os(&*os::path(name.as_ref())).map(OsString::into_encoded_bytes);
    change_of(name.as_ref()).unwrap_or_else(inherited)
}

/// Sets or removes it, for this module's functions and for children.
pub fn set_variable(name: &[u8], value: Option<&[u8]>) -> io::Result<()> {
    if name.is_empty() || name.contains(&b'=') || name.contains(&0) || value.is_some_and(|value| value.contains(&0)) {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    CHANGES.with_borrow_mut(|changes| {
        changes.retain(|(other, _)| !os::is_same_variable(other, name));
        changes.push((name.into(), value.map(Vec::from)));
    });
    Ok(())
}

pub(super) fn changes() -> Vec<Change> {
    CHANGES.with_borrow(|changes| changes.to_vec())
}

fn change_of(name: &[u8]) -> Option<Option<Vec<u8>>> {
    CHANGES.with_borrow(|changes| Some(changes.iter().find(|(own, _)| os::is_same_variable(own, name))?.1.clone()))
}

pub fn home_folder() -> Option<Vec<u8>> {
    variable(os::HOME_VARIABLE)
}

pub fn temporary_folder() -> Vec<u8> {
    let named = os::TEMPORARY_VARIABLES.iter().filter_map(variable).find(|folder| !folder.is_empty());
    trimmed(named.unwrap_or_else(|| env::temp_dir().into_os_string().into_encoded_bytes()))
}

/// The one that the user has chosen, or else the system's.
pub fn user_shell() -> Vec<u8> {
    variable(os::USER_SHELL.0).unwrap_or_else(|| os::USER_SHELL.1.into())
}

/// Without separators at its end, unless it is a root.
pub fn trimmed(folder: Vec<u8>) -> Vec<u8> {
    os::path(&folder).components().as_path().as_os_str().as_encoded_bytes().into()
}

/// It ends with a separator.
pub fn working_folder() -> io::Result<Vec<u8>> {
    Ok(env::current_dir()?.join("").into_os_string().into_encoded_bytes())
}

/// Seconds and nanoseconds since 1970, unless it is earlier.
pub fn unix_time(time: SystemTime) -> Option<(i64, u32)> {
    let time = time.duration_since(UNIX_EPOCH).ok()?;
    Some((time.as_secs().try_into().ok()?, time.subsec_nanos()))
}

pub fn now() -> (i64, u32) {
    unix_time(SystemTime::now()).unwrap_or_default()
}

/// How many seconds local time is ahead of UTC at a moment.
pub fn zone_offset(time: i64) -> i32 {
    luauc_core::system::time::zone_at(time).map_or(0, |zone| zone.offset as i32)
}
