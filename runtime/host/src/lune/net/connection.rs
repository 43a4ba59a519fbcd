//! What TCP streams and WebSockets share as objects. Each closes when it is collected.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::task::{Context, Poll};

use luauc_core::{Call, Result, Return, Value, resource};

use crate::library::{Class, failure};
use crate::{reclaim, scheduler};

pub struct Connection<T> {
    pub inner: RefCell<T>,
    /// For messages.
    peer: String,
}

/// A task that is cancelled while it waits may have been the last to hold the connection, so a collection follows.
struct Wait {
    is_pending: bool,
}

impl Drop for Wait {
    fn drop(&mut self) {
        if self.is_pending {
            reclaim::soon();
        }
    }
}

impl<T: 'static> Connection<T> {
    pub fn new_object(class: &Class, inner: T, peer: String) -> Result<Value> {
        class.instance(resource::new(Rc::new(Connection { inner: RefCell::new(inner), peer }))?)
    }

    pub fn in_payload(payload: Value) -> Rc<Connection<T>> {
        resource::get(payload).expect("`new_object` made the payload")
    }

    /// Repeats `attempt` on the connection that a method was called on, until it gives something.
    pub fn operate(
        call: &mut Call,
        class: &Class,
        action: &'static str,
        mut attempt: impl FnMut(&mut T, &Context) -> Poll<io::Result<Result<Return>>> + 'static,
    ) -> Result<Return> {
        let this = Connection::<T>::in_payload(class.payload(call, 1)?);
        let mut wait = Wait { is_pending: false };
        scheduler::complete(call, move |call, context| {
            let outcome = attempt(&mut this.inner.borrow_mut(), context);
            // Naming only the field would leave the rest, and its destructor, outside the closure.
            let wait = &mut wait;
            wait.is_pending = outcome.is_pending();
            outcome.map(|outcome| outcome.map_err(|error| failure(call, action, this.peer.as_bytes(), error))?)
        })
    }
}
