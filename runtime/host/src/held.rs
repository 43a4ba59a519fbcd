//! Values that Rust data keeps alive.

use std::cell::RefCell;

use luauc_core::{Result, Root, Table, Value};

static SLOTS: Root = Root::new();

thread_local! {
    static FREE: RefCell<Vec<i64>> = const { RefCell::new(Vec::new()) };
}

/// A root until it is dropped.
pub struct Held(i64);

pub fn open() -> Result<()> {
    Table::new().map(|slots| SLOTS.set(slots))
}

fn slots() -> Table {
    SLOTS.get().as_table().expect("the scheduler was opened")
}

impl Held {
    pub fn new(value: impl Into<Value>) -> Result<Held> {
        let slot = FREE.with_borrow_mut(Vec::pop).unwrap_or_else(|| slots().len() as i64 + 1);
        slots().set_at(slot, value).map(|()| Held(slot))
    }

    pub fn get(&self) -> Value {
        slots().get_at(self.0)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // The slot exists, so this allocates nothing.
        let _ = slots().set_at(self.0, false);
        FREE.with_borrow_mut(|free| free.push(self.0));
    }
}
