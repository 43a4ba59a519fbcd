//! Lets a library function go on after something that may yield, by handing the rest of its work to another.

use crate::control::frames::NativeFrame;
use crate::control::protect::{Catcher, call_uniform, protect};
use crate::control::stacks::with_frame_room;
use crate::global::results;
use crate::heap::stack;
use crate::{Function, Result, Value};

/// Calls `callee`, pushes what `pcall` would give from `base` on, and gives `next` back. The running function must have
/// nothing on the value stack, and `frame` is its own.
#[cold]
pub(crate) fn call_for(
    frame: *mut NativeFrame,
    callee: Value,
    (count, arguments): (u32, [Value; 3]),
    next: Value,
    base: &mut usize,
) -> Result<Function> {
    // SAFETY: the frame is live, and the collector reads this field only while the call below runs, or later.
    unsafe { (*frame).held = next };
    let outcome = with_frame_room(|| protect(Catcher::Pcall, || call_uniform(frame.cast(), callee, count, arguments)))?;
    *base = stack().len;
    stack().extend(1)?[0] = outcome.is_ok().into();
    match outcome {
        Ok(first) => stack().extend(results(first).len())?.copy_from_slice(results(first)),
        Err(error) => stack().extend(1)?[0] = error.into_value(),
    }
    Ok(next.as_function().expect("`Call::continue_after` pushed a function"))
}
