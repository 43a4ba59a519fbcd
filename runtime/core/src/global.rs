//! Process-wide state, including the parts that compiled code names by symbol.

use std::cell::UnsafeCell;

use luauc_abi::Ptr;
use luauc_abi::object::SIZE_CLASSES;
use luauc_abi::rows::Addition;
use luauc_abi::state::{Cursor, State, TRANSFER_SIZE};

use crate::Value;

/// A variable of the one thread that runs Luau code.
#[repr(transparent)]
pub(crate) struct Global<T>(UnsafeCell<T>);

// SAFETY: only the thread that called `program::run` touches the runtime.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Self {
        Global(UnsafeCell::new(value))
    }

    /// The borrow must end before anything is called that may borrow the same variable.
    #[inline(always)]
    #[allow(clippy::mut_from_ref)]
    pub fn get(&self) -> &mut T {
        // SAFETY: there is one thread, and callers keep to the rule above.
        unsafe { &mut *self.0.get() }
    }
}

#[unsafe(export_name = "luauc_state")]
static STATE: Global<State> = Global::new(State {
    stack_limit: Ptr::NULL,
    restart: Ptr::NULL,
    restart_room: 0,
    result_count: 0,
    has_eq: 0,
    inherited: Ptr::NULL,
    cursors: [Cursor { next: Ptr::NULL, end: Ptr::NULL }; SIZE_CLASSES],
    key_box: [0; 3],
    characters: [0; 256],
    additions: [Addition { key: 0, to: 0, slot: 0, condition: 0 }; Addition::COUNT],
});

#[unsafe(export_name = "luauc_transfer")]
static TRANSFER: Global<[Value; TRANSFER_SIZE]> = Global::new([Value::number(0.0); TRANSFER_SIZE]);

#[inline(always)]
pub(crate) fn state() -> &'static mut State {
    STATE.get()
}

#[inline(always)]
pub(crate) fn transfer() -> &'static mut [Value; TRANSFER_SIZE] {
    TRANSFER.get()
}

/// The pending results, given their first.
#[inline]
pub(crate) fn results(first: Value) -> &'static [Value] {
    transfer()[0] = first;
    &transfer()[..state().result_count as usize]
}

/// Makes `values` the pending results, and gives the first.
#[inline]
pub(crate) fn set_results(values: &[Value]) -> Value {
    copy_values(&mut transfer()[..values.len()], values);
    state().result_count = values.len() as u32;
    values.first().copied().unwrap_or(Value::NIL)
}

/// Copies between slices of one length. Most are so short that a call to `memcpy` would cost more than the copy.
#[inline(always)]
pub(crate) fn copy_values(to: &mut [Value], from: &[Value]) {
    match *from {
        [] => {}
        [a] => to[0] = a,
        [a, b] => (to[0], to[1]) = (a, b),
        [a, b, c] => (to[0], to[1], to[2]) = (a, b, c),
        _ if from.len() <= 16 => {
            for (to, from) in to.iter_mut().zip(from) {
                // SAFETY: it is a reference. Volatile loads stay apart, so none has to wait for two earlier stores.
                *to = unsafe { std::ptr::read_volatile(from) };
            }
        }
        _ => to.copy_from_slice(from),
    }
}
