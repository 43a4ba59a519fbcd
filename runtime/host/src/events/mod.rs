//! The event loop: sleeps until a source, a timer or another thread has something for whoever waits on it.
//!
//! An operation that cannot go on leaves the [`Waker`](std::task::Waker) of its caller where it will be called, and
//! gives `Poll::Pending`. Anything may be woken for no reason, so every operation can be tried again.
//!
//! Only wakers cross threads. All else here belongs to the thread that runs Luau code, and never runs any.

pub mod background;
pub mod pool;
mod source;
mod timer;
mod wake;

use std::io;
use std::time::Duration;

pub use source::{Direction, Source};
pub use timer::{Timer, wake_at};
pub use wake::{Listener, Wakers, dispatch};

/// Declares state of the loop's thread. It is never dropped, since a destructor would run inside `process.exit`.
macro_rules! loop_state {
    ($(#[$doc:meta])* static $name:ident: $type:ty = $value:expr;) => {
        thread_local! {
            $(#[$doc])*
            static $name: std::cell::RefCell<std::mem::ManuallyDrop<$type>> =
                const { std::cell::RefCell::new(std::mem::ManuallyDrop::new($value)) };
        }
    };
}
pub(crate) use loop_state;

/// Wakes those whose source or timer is ready. If `may_sleep`, it first waits until something has been woken.
pub fn collect(may_sleep: bool) -> io::Result<()> {
    // Systems with 32-bit times refuse much longer ones.
    const LONGEST_SLEEP: Duration = Duration::from_secs(24 * 3600);
    let timeout = if may_sleep && !wake::is_any_woken() {
        luauc_stdlib::output::flush();
        timer::time_to_first().map_or(LONGEST_SLEEP, |time| time.min(LONGEST_SLEEP))
    } else {
        Duration::ZERO
    };
    // Until some source has had to wait there is no poller, which takes descriptors and rounds times up.
    source::poll(timeout).unwrap_or_else(|| {
        wake::sleep(timeout);
        Ok(())
    })?;
    timer::wake_due();
    Ok(())
}
