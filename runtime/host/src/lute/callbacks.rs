//! Calling a program's functions when something happens, each time in a new task.

use std::cell::RefCell;
use std::future::poll_fn;
use std::rc::Rc;
use std::task::{Context, Poll, ready};

use luauc_core::{Call, Function, Result, Return, Value, resource};

use crate::events::{Wakers, background};
use crate::held::Held;
use crate::library::Class;
use crate::scheduler;

#[derive(Clone)]
pub struct Callback(Rc<Held>);

impl Callback {
    pub fn new(function: Function) -> Result<Callback> {
        Held::new(function).map(|held| Callback(Rc::new(held)))
    }

    pub fn function(&self) -> Function {
        self.0.get().as_function().expect("it was made from one")
    }

    /// The call comes between tasks, and its arguments are made then.
    pub fn post(&self, arguments: impl FnOnce() -> Result<Vec<Value>> + 'static) {
        let this = self.clone();
        scheduler::post(move |call| scheduler::spawn(call, scheduler::new_task(this.0.get())?, &arguments()?));
    }
}

/// Posts the callback for one event, if there is one. False if no more can come.
type Source = Box<dyn FnMut(&Context) -> Poll<bool>>;

struct Subscription {
    /// None once it is closed.
    source: Option<Source>,
    on_close: Wakers,
}

/// An object whose source keeps the program running, until [`close`] drops that.
pub fn subscribe(class: &Class, source: impl FnMut(&Context) -> Poll<bool> + 'static) -> Result<Return> {
    let subscription =
        Rc::new(RefCell::new(Subscription { source: Some(Box::new(source)), on_close: Wakers::default() }));
    let handle = class.instance(resource::new(subscription.clone())?)?;
    background::spawn(poll_fn(move |context| {
        let Subscription { source, on_close } = &mut *subscription.borrow_mut();
        on_close.add(context);
        let Some(source) = source else { return Poll::Ready(()) };
        if !ready!(source(context)) {
            return Poll::Ready(());
        }
        // The callback runs before the next event is taken, and may close the handle.
        context.waker().wake_by_ref();
        Poll::Pending
    }));
    Ok(handle.into())
}

pub fn close(call: &Call, class: &Class) -> Result<Return> {
    let subscription = resource::get::<RefCell<Subscription>>(class.payload(call, 1)?).expect("`subscribe` made it");
    let mut subscription = subscription.borrow_mut();
    subscription.source = None;
    subscription.on_close.wake_all();
    Ok(Return::NONE)
}
