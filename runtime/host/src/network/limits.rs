//! How much a peer may send, and how long a client may stall.

use std::sync::OnceLock;
use std::time::Duration;
use std::{env, io};

use luauc_core::MAX_BYTES;

/// Of the first line and the headers together.
pub const MAX_HEAD_SIZE: usize = 128 << 10;
/// A request keeps to hyper's 100, since any other number costs a server an allocation for each.
pub const MAX_REPLY_HEADERS: usize = 500;

const SIZE_VARIABLE: &str = "LUAUC_NET_MAX_BYTES";
const STALL_VARIABLE: &str = "LUAUC_NET_STALL_SECONDS";
const LONGEST_STALL: Duration = Duration::from_secs(365 * 24 * 3600);

#[derive(Clone, Copy)]
pub struct Limits {
    /// Both as it is sent and decompressed.
    pub request_body: usize,
    pub reply_body: usize,
    pub decompressed_reply: usize,
    pub socket_message: usize,
    /// The time for a request's head, and for a body to make some progress either way.
    pub stall: Duration,
}

impl Limits {
    /// The defaults, as the environment changes them.
    pub fn get() -> io::Result<&'static Limits> {
        static LIMITS: OnceLock<Result<Limits, String>> = OnceLock::new();
        LIMITS.get_or_init(Limits::read).as_ref().map_err(|reason| io::Error::other(reason.clone()))
    }

    /// How long a connection may stay open between requests.
    pub fn idle(&self) -> Duration {
        self.stall * 4
    }

    fn read() -> Result<Limits, String> {
        let size = setting(SIZE_VARIABLE, "a whole number of bytes up to 1073741824", |text| {
            text.parse().ok().filter(|&size| size <= MAX_BYTES)
        })?;
        let stall = setting(STALL_VARIABLE, "a positive number of seconds", |text| {
            Duration::try_from_secs_f64(text.parse().ok()?).ok().filter(|time| !time.is_zero())
        })?;
        Ok(Limits {
            request_body: size.unwrap_or(128 << 20),
            reply_body: size.unwrap_or(MAX_BYTES),
            decompressed_reply: size.unwrap_or(256 << 20),
            socket_message: size.unwrap_or(64 << 20),
            stall: stall.map_or(Duration::from_secs(30), |time| time.min(LONGEST_STALL)),
        })
    }
}

fn setting<T>(name: &str, expected: &str, parse: fn(&str) -> Option<T>) -> Result<Option<T>, String> {
    let Some(text) = env::var_os(name).filter(|text| !text.is_empty()) else { return Ok(None) };
    let text = text.to_string_lossy();
    parse(text.trim()).map(Some).ok_or_else(|| format!("{name} must be {expected}, and is '{text}'"))
}
