//! Hearing of a task's end, as a server must of its handlers.

use std::collections::BTreeMap;

use luauc_core::{Call, Result, Status, Thread, Value};

use super::{TaskId, id_of, post, resume_then};
use crate::events::loop_state;
use crate::held::Held;

type OnEnd = Box<dyn FnOnce(&mut Call, Option<Value>)>;

loop_state! {
    static WATCHED: BTreeMap<TaskId, OnEnd> = BTreeMap::new();
}

/// Dropping it stops the watching, but not the task. It holds the task, so that no other gets the same identity.
pub struct EndWatch(Held);

impl Drop for EndWatch {
    fn drop(&mut self) {
        drop(WATCHED.with_borrow_mut(|watched| watched.remove(&self.0.get().identity())));
    }
}

/// Runs Luau code: as [`spawn`](super::spawn), for a new task. `on_end` gets its first result, or none if it fails or is
/// cancelled, and leaves nothing pushed. There is a watch only if the task has not ended at once.
pub fn spawn_watched(
    call: &mut Call,
    thread: Thread,
    arguments: &[Value],
    on_end: impl FnOnce(&mut Call, Option<Value>) + 'static,
) -> Result<Option<EndWatch>> {
    resume_then(call, thread, arguments, |call, result| {
        if thread.status() == Status::Dead {
            on_end(call, result);
            return Ok(None);
        }
        let watch = EndWatch(Held::new(thread)?);
        WATCHED.with_borrow_mut(|watched| watched.insert(id_of(thread), Box::new(on_end)));
        Ok(Some(watch))
    })
}

/// May run Luau code. Comes after each resumption of a task, with its first result if it did not fail.
#[inline]
pub(super) fn note_resumed(call: &mut Call, thread: Thread, result: Option<Value>) {
    if let Some(on_end) = (thread.status() == Status::Dead).then(|| take(thread)).flatten() {
        on_end(call, result);
    }
}

pub(super) fn note_cancelled(thread: Thread) {
    if let Some(on_end) = take(thread) {
        post(|call| {
            on_end(call, None);
            Ok(())
        });
    }
}

fn take(thread: Thread) -> Option<OnEnd> {
    WATCHED.with_borrow_mut(|watched| watched.remove(&id_of(thread)))
}
