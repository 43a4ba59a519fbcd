//! The libraries that a program reaches only through their globals, so that one that names none of them can go without.

use luauc_core::{Result, Table};

pub use crate::bit32::open as bit32;
pub use crate::buffer::open as buffer;
pub use crate::debug::open as debug;
pub use crate::integer::open as integer;
pub use crate::math::open as math;
pub use crate::os::open as os;
pub use crate::table::open as table;
pub use crate::utf8::open as utf8;
pub use crate::vector::open as vector;

pub fn open_all(globals: Table) -> Result<()> {
    [bit32, buffer, debug, integer, math, os, table, utf8, vector].iter().try_for_each(|open| open(globals))
}
