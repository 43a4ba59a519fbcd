//! The entry points that compiled code calls, as `luauc_abi::entry` lists and describes them.
//!
//! Only compiled code calls them, and it passes what the list says: the newest frame with its site set, and operands
//! of the types that its guards have established. Those that throw own nothing that needs dropping.

mod exits;
mod math;
mod objects;
mod partial;
mod probes;
mod whole;

use exits::*;
use math::*;
use objects::*;
pub(crate) use objects::{luauc_new_cell, luauc_set_list};
use partial::*;
use probes::*;
use whole::*;
pub(crate) use whole::{
    luauc_concat, luauc_index, luauc_interpolate, luauc_method, luauc_method_before_results, luauc_negate, luauc_spread,
};

pub(crate) fn start() -> crate::Result<()> {
    exits::start();
    partial::start()
}

mod types {
    pub type Void = ();
    pub type Value = crate::Value;
    pub type U32 = u32;
    pub type I64 = i64;
    pub type F64 = f64;
    pub type Pointer = *mut u8;
    pub type Frame = *mut luauc_abi::frame::Frame;
}

macro_rules! check_signatures {
    ($($name:ident $symbol:ident($($parameter:ident),*) -> $result:ident, $effect:ident;)*) => {
        $(const _: unsafe extern "C" fn($(types::$parameter),*) -> types::$result = $symbol;)*
    };
}

luauc_abi::with_entries!(check_signatures);
