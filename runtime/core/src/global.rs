//! Process-wide state, including the parts that compiled code names by symbol.

use std::cell::UnsafeCell;

use luauc_abi::Ptr;
use luauc_abi::object::SIZE_CLASSES;
use luauc_abi::rows::{Addition, Order};
use luauc_abi::state::{Cursor, RuntimeState, StoreBuffer, TRANSFER_SIZE};

use crate::Value;

/// A variable of the one thread that runs Luau code. It gives only shared references, so what changes in it is in a
/// `Cell`, or in a `RefCell`, which stops the program at a second borrow.
///
/// The exceptions are [`state`], [`transfer`] and the value stack. Compiled code or a nested call changes those at any
/// time, so no borrow of one may last across a call that uses it. Nothing checks that.
#[repr(transparent)]
pub(crate) struct Global<T>(T);

// SAFETY: only the thread that called `program::run` touches the runtime.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Self {
        Global(value)
    }
}

impl<T> std::ops::Deref for Global<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

#[unsafe(export_name = "luauc_state")]
static STATE: Global<UnsafeCell<RuntimeState>> = Global::new(UnsafeCell::new(RuntimeState {
    stack_limit: Ptr::NULL,
    restart: Ptr::NULL,
    restart_room: 0,
    result_count: 0,
    has_eq: 0,
    last_found: 0,
    type_names: [0; _],
    classes: Ptr::NULL,
    inherited: Ptr::NULL,
    cursors: [Cursor { next: Ptr::NULL, end: Ptr::NULL }; SIZE_CLASSES],
    key_box: [0; 3],
    characters: [0; 256],
    additions: [Addition { key: 0, to: 0, slot: 0, condition: 0 }; Addition::COUNT],
    orders: [Order::OF_EMPTY; Order::COUNT],
    stores: StoreBuffer::EMPTY,
}));

#[unsafe(export_name = "luauc_transfer")]
static TRANSFER: Global<UnsafeCell<[Value; TRANSFER_SIZE]>> =
    Global::new(UnsafeCell::new([Value::number(0.0); TRANSFER_SIZE]));

#[inline(always)]
pub(crate) fn state() -> &'static mut RuntimeState {
    // SAFETY: there is one thread, and callers keep their borrows short, as `Global` says.
    unsafe { &mut *STATE.get() }
}

#[inline(always)]
pub(crate) fn transfer() -> &'static mut [Value; TRANSFER_SIZE] {
    // SAFETY: there is one thread, and callers keep their borrows short, as `Global` says.
    unsafe { &mut *TRANSFER.get() }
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

/// Moves values to `distance` places later, as far as there is room. See [`copy_values`] for why it is a loop.
#[inline(always)]
pub(crate) fn shift_up(values: &mut [Value], distance: usize) {
    for to in (distance..values.len()).rev() {
        // SAFETY: it is a reference.
        values[to] = unsafe { std::ptr::read_volatile(&values[to - distance]) };
    }
}
