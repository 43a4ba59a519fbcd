//! Entry points that make objects. Those whose result the caller fills in collect first, so that it is young.

use luauc_abi::frame::Frame;
use luauc_abi::program::Template;
use luauc_abi::value::Tag;

use crate::control::protect::or_throw;
use crate::global::results;
use crate::table::shape::{KeyForm, Shape};
use crate::{Function, Result, Table, Value, boxed, heap, program};

#[unsafe(no_mangle)]
pub extern "C" fn luauc_refill(frame: *mut Frame, class: u32) -> *mut u8 {
    heap::safe_point(frame, Value::NIL);
    or_throw(frame, heap::take_cell(class as usize))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_new_table(frame: *mut Frame, shape: u32, slot_capacity: u32, array_size: u32) -> Value {
    heap::safe_point(frame, Value::NIL);
    or_throw(frame, Table::with_shape(Shape::at(shape), slot_capacity as usize, array_size as usize)).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_copy_template(frame: *mut Frame, offset: u32) -> Value {
    heap::safe_point(frame, Value::NIL);
    or_throw(frame, copy_template(offset)).into()
}

/// The compiler bounds the depth of templates.
fn copy_template(offset: u32) -> Result<Table> {
    // SAFETY: the offset is that of a template, which its values follow.
    let (template, values) = unsafe {
        let template = program::constant::<Template>(offset);
        let count = (*template).array_size + 2 * (*template).pair_count;
        (&*template, std::slice::from_raw_parts(template.add(1).cast::<Value>(), count as usize))
    };
    let decode = |value: Value| match value.identity() as u32 {
        offset if value.has_tag(Tag::Table) => copy_template(offset).map(Value::from),
        offset if value.is_object() => {
            Ok(Value::from_bits(value.bits() - u64::from(offset) + program::constant::<u8>(offset) as usize as u64))
        }
        _ => Ok(value),
    };
    let (elements, pairs) = values.split_at(template.array_size as usize);
    let table = Table::with_shape(Shape::at(template.shape), template.slot_count as usize, elements.len())?;
    table.with_elements_mut(|array| {
        array.iter_mut().zip(elements).try_for_each(|(to, &from)| decode(from).map(|value| *to = value))
    })??;
    for pair in pairs.chunks_exact(2) {
        table.store(decode(pair[0])?, decode(pair[1])?, KeyForm::Computed)?;
    }
    Ok(table)
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_set_list(frame: *mut Frame, table: Value, before: u32, first: Value) {
    let (table, values, before) = (Table::at(table.address()), results(first), before as usize);
    or_throw(frame, table.reserve_array(before + values.len()));
    or_throw(frame, table.with_elements_mut(|array| array[before..][..values.len()].copy_from_slice(values)));
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_new_closure(frame: *mut Frame, function: u32, capture_count: u32) -> Value {
    heap::safe_point(frame, Value::NIL);
    or_throw(frame, Function::compiled(function, capture_count as usize)).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_new_cell(frame: *mut Frame, value: Value) -> Value {
    heap::safe_point(frame, value);
    or_throw(frame, boxed::new_cell(value))
}

#[unsafe(no_mangle)]
pub extern "C" fn luauc_remember(object: Value) {
    heap::barrier(object.address());
}
