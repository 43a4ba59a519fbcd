//! The usual calls of `table.pack` and `table.unpack`, which go straight between a table and the transfer area.

use std::cell::Cell;

use luauc_abi::frame::Frame;

use super::Table;
use super::shape::Shape;
use crate::control::frames::NativeFrame;
use crate::control::protect::or_throw;
use crate::global::{Global, copy_values, state, transfer};
use crate::{Function, Native, Result, Value, heap, native};

/// Longer lists take the way of other library functions, which has the limits.
const MAX_VALUES: usize = luauc_abi::object::Table::MAX_INLINE_ARRAY as usize;

/// The shape of a table whose one field is `n`, unless the program has no number for that name.
static PACKED: Global<Cell<Option<Shape>>> = Global::new(Cell::new(None));

unsafe extern "C" fn pack_entry(parent: *mut Frame, this: Value, count: u32, a: Value, b: Value, c: Value) -> Value {
    let Some(shape) = PACKED.get().filter(|_| count as usize <= MAX_VALUES) else {
        // SAFETY: the arguments are passed on as they came.
        return unsafe { native::entry(parent, this, count, a, b, c) };
    };
    let mut frame = NativeFrame::new(parent, this);
    let table = or_throw(frame.pointer(), Table::with_shape(shape, 1, count as usize));
    (transfer()[0], transfer()[1], transfer()[2]) = (a, b, c);
    table.slots()[0] = count.into();
    copy_values(table.array(), &transfer()[..count as usize]);
    heap::safe_point(frame.pointer(), table.into());
    state().result_count = 1;
    table.into()
}

unsafe extern "C" fn unpack_entry(parent: *mut Frame, this: Value, count: u32, a: Value, b: Value, c: Value) -> Value {
    let index = |value: Value| value.as_number().map(|number| number as i32).filter(|&whole| value.is(whole.into()));
    let usual = || {
        let table = a.as_table()?;
        let first = if b.is_nil() { 1 } else { index(b)? };
        let last = if c.is_nil() { table.len() } else { usize::try_from(index(c)?).ok()? };
        table
            .array()
            .get(usize::try_from(first).ok()?.checked_sub(1)?..last)
            .filter(|values| values.len() <= MAX_VALUES)
    };
    match usual() {
        Some(values) => {
            values.iter().zip(transfer()).for_each(|(value, result)| *result = value.shared());
            state().result_count = values.len() as u32;
            values.first().copied().unwrap_or(Value::NIL)
        }
        // SAFETY: the arguments are passed on as they came.
        None => unsafe { native::entry(parent, this, count, a, b, c) },
    }
}

/// `otherwise` does the whole job, for the calls that are not usual.
pub fn pack_function(otherwise: Native) -> Result<Function> {
    let model = Table::with_field_and_values("n", 1.into(), &[Value::TRUE])?;
    PACKED.set(Some(model.shape()).filter(|shape| !shape.is_dictionary()));
    Function::native_with_entry("pack", otherwise, pack_entry)
}

pub fn unpack_function(otherwise: Native) -> Result<Function> {
    Function::native_with_entry("unpack", otherwise, unpack_entry)
}
