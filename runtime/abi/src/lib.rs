//! What compiled code and the runtime must agree on: value tags, object layouts, frames, operators and entry
//! points.
//!
//! Every field has the same offset on every target, so the compiler takes offsets from these types with `offset_of!`
//! whatever it compiles for.

pub mod entry;
pub mod frame;
pub mod object;
pub mod operator;
pub mod profile;
pub mod program;
pub mod rows;
pub mod state;
pub mod value;

/// A pointer that fills eight bytes on 32-bit targets too. All targets are little-endian.
#[repr(C, align(8))]
pub struct Ptr<T>(pub *mut T);

impl<T> Ptr<T> {
    pub const NULL: Self = Ptr(core::ptr::null_mut());
}

impl<T> Clone for Ptr<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ptr<T> {}
