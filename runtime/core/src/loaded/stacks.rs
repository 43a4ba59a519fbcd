//! The native stack that running and compiling loaded code need.

use super::entry::{HANDLER_DEPTH, MAX_DEPTH};
use crate::Result;
use crate::control::context::luauc_context_switch;
use crate::control::stacks::{self, Stack};
use crate::global::Global;

/// Makes the stacks of coroutines, which must not exist yet, deep enough for the official number of nested calls.
pub fn reserve_stack() {
    /// A record, its inline registers and the evaluator's own variables, with some to spare.
    const FRAME_BYTES: usize = if cfg!(debug_assertions) { 8 << 10 } else { 768 };
    stacks::reserve((MAX_DEPTH + HANDLER_DEPTH) as usize * FRAME_BYTES);
}

/// Runs `work` on a very deep stack of its own, however little is left of the current one. Having no
/// [`Call`](crate::Call), it cannot run Luau code or collect.
pub fn on_empty_stack<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    const SIZE: usize = if cfg!(debug_assertions) { 256 << 20 } else { 48 << 20 };
    struct Detour {
        stack: Option<Stack>,
        job: Option<*mut dyn FnMut()>,
        context: *mut u8,
    }
    static DETOUR: Global<Detour> = Global::new(Detour { stack: None, job: None, context: std::ptr::null_mut() });

    unsafe extern "C" fn run_job() -> *mut u8 {
        if let Some(job) = DETOUR.get().job {
            // SAFETY: the job is a local of the call below, which is waiting for this.
            unsafe { (*job)() };
        }
        DETOUR.get().context
    }

    assert!(DETOUR.get().job.is_none(), "the stack is in use");
    let stack = DETOUR.get().stack.map_or_else(|| Stack::with_room(SIZE), Ok)?;
    let (mut work, mut outcome) = (Some(work), None);
    let mut job = || outcome = work.take().map(|work| work());
    // SAFETY: the job is forgotten before it goes out of scope. Nothing else uses the stack, and `run_job` gives back
    // the context that was saved.
    unsafe {
        let job = std::mem::transmute::<*mut (dyn FnMut() + '_), *mut dyn FnMut()>(&raw mut job);
        (DETOUR.get().stack, DETOUR.get().job) = (Some(stack), Some(job));
        luauc_context_switch(&raw mut DETOUR.get().context, run_job, stack.top());
        DETOUR.get().job = None;
    }
    outcome.expect("the job has run")
}
