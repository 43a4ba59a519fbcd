//! What this process was started with, and the clocks.

use std::ffi::OsString;
use std::time::{SystemTime, UNIX_EPOCH};
use std::{env, io};

pub use env::consts::{ARCH, OS};

pub fn arguments() -> impl Iterator<Item = Vec<u8>> {
    luauc_core::command_line::words().skip(1).map(OsString::into_encoded_bytes)
}

pub fn variables() -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    env::vars_os().map(|(name, value)| (name.into_encoded_bytes(), value.into_encoded_bytes()))
}

pub fn variable(name: &str) -> Option<Vec<u8>> {
    env::var_os(name).map(OsString::into_encoded_bytes)
}

pub fn home_folder() -> Option<Vec<u8>> {
    variable(super::os::HOME_VARIABLE)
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
