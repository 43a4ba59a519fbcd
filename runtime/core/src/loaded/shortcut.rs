//! Quick entries for library functions. Compiled code has instructions for the commonest ones, but loaded code calls.

use luauc_abi::Ptr;
use luauc_abi::frame::Frame;

use crate::global::{state, transfer};
use crate::{Function, Value, heap, native};

/// The common case of a library function, which needs no frame and no [`Call`](crate::Call).
pub trait Shortcut {
    const RETURNS: Returns = Returns::Value;

    /// The first result for `count` arguments, of which these are the first. With none given, nothing may have changed,
    /// and the function itself runs.
    fn apply(count: u32, arguments: [Value; 3]) -> Option<Value>;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Returns {
    /// One value that exists already, or needs no memory.
    Value,
    NewObject,
    /// `apply` gives `nil`.
    Nothing,
    /// All its arguments, of which `apply` gives the first.
    Arguments,
}

unsafe extern "C" fn entry<S: Shortcut>(
    parent: *mut Frame,
    this: Value,
    count: u32,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    // Only the function's own entry collects.
    if !(S::RETURNS == Returns::NewObject && heap::is_collection_due())
        && let Some(result) = S::apply(count, [a, b, c])
    {
        if S::RETURNS == Returns::Arguments {
            (transfer()[1], transfer()[2]) = (b, c);
        }
        state().result_count = match S::RETURNS {
            Returns::Value | Returns::NewObject => 1,
            Returns::Nothing => 0,
            Returns::Arguments => count,
        };
        return result;
    }
    // SAFETY: the arguments are passed on as they came.
    unsafe { native::entry(parent, this, count, a, b, c) }
}

impl Function {
    /// Makes every call of this library function try `S` first.
    #[inline]
    pub fn add_shortcut<S: Shortcut>(self) {
        assert!(self.is_native());
        self.raw().code = Ptr(entry::<S> as *mut u8);
    }
}
