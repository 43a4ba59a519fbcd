//! Continuing a fast body in generic ones, after a guard has failed.
//!
//! The generic body of the outermost function takes the fast frame's place in the chain and fills its slots from the
//! exit. If the guard was in inlined code, it then has the next function's generic body do the same, as its callee.
//! Nothing collects until all have done so.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::io::Write;

use luauc_abi::frame::{ExitFrame, ExitObject, ExitSource, ExitValue, Frame, MAY_REENTER, RESUME};

use crate::control::protect::{nested, or_throw};
use crate::control::stacks::with_frame_room;
use crate::function::Code;
use crate::global::{Global, state, transfer};
use crate::table::shape::Shape;
use crate::{Function, Result, Table, Value, Vector, program};

struct Resumption {
    fast_frame: *mut Frame,
    next: *const ExitFrame,
    is_outermost: bool,
}

static TRACES: Global<Cell<bool>> = Global::new(Cell::new(false));
static COUNTS: Global<RefCell<BTreeMap<(u32, u32), u64>>> = Global::new(RefCell::new(BTreeMap::new()));

pub(super) fn start() {
    TRACES.set(std::env::var_os("LUAUC_TRACE_EXITS").is_some_and(|value| value == "1"));
}

/// Reports each place where a fast body has been left a hundred times, a thousand times and so on.
#[cold]
fn trace(exit: &ExitFrame) {
    let counts = &mut *COUNTS.borrow_mut();
    let count = counts.entry((exit.function, exit.line)).or_default();
    *count += 1;
    if *count >= 100 && 10u64.pow(count.ilog10()) == *count {
        let source = program::module_name(program::function_info(exit.function).module as usize);
        let _ = writeln!(
            std::io::stderr(),
            "{}:{}: left fast code {count} times",
            source.bytes().escape_ascii(),
            exit.line
        );
    }
}

/// # Safety
///
/// `resumption` is valid, and has a next frame.
unsafe fn resume_next(parent: *mut Frame, resumption: *mut Resumption) -> Value {
    // SAFETY: the compiler gives a generic body to every function that an exit names.
    unsafe {
        let body = program::function_info((*(*resumption).next).function).generic_body.0;
        let token = Value::from_bits(resumption as usize as u64);
        let body = std::mem::transmute::<*mut u8, Code>(body);
        or_throw(parent, with_frame_room(move || body(parent, Value::NIL, RESUME, token, Value::NIL, Value::NIL)))
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn luauc_leave(fast_frame: *mut Frame, exit: *mut u8) -> Value {
    // SAFETY: an exit has its objects and then at least one frame, and the fast frame's parent is set.
    unsafe {
        let (parent, mut next) = ((*fast_frame).parent.0, exit.cast::<u32>().add(1).cast::<ExitObject>().cast_const());
        for _ in 0..*exit.cast::<u32>() {
            let (object, values) =
                (&*next, std::slice::from_raw_parts(next.add(1).cast(), (*next).value_count as usize));
            let made = or_throw(parent, make(object, values.iter().map(|value| read(fast_frame, value))));
            *fast_frame.add(1).cast::<Value>().add(object.target as usize) = made;
            next = values.as_ptr_range().end.cast();
        }
        let mut resumption = Resumption { fast_frame, next: next.cast(), is_outermost: true };
        resume_next(parent, &raw mut resumption)
    }
}

fn make(object: &ExitObject, mut contents: impl Iterator<Item = Result<Value>>) -> Result<Value> {
    let mut fill = |places: &mut [Value]| {
        places.iter_mut().zip(&mut contents).try_for_each(|(place, value)| value.map(|value| *place = value))
    };
    if object.slot_count == ExitObject::CLOSURE {
        let closure = Function::compiled(object.source, object.value_count as usize)?;
        return fill(closure.captures()).map(|()| closure.into());
    }
    let table = Table::with_shape(Shape::at(object.source), object.slot_count as usize, object.array_size as usize)?;
    table.new_places().into_iter().try_for_each(fill)?;
    contents.try_for_each(|metatable| table.set_metatable(metatable?.as_table()))?;
    Ok(table.into())
}

/// # Safety
///
/// The fast body has filled the slot that `value` names, in the form that it states.
unsafe fn read(fast_frame: *mut Frame, value: &ExitValue) -> Result<Value> {
    let [operand, high] = value.operand;
    let slot = fast_frame.wrapping_add(1).cast::<u64>().wrapping_add(operand as usize);
    // SAFETY: only the sources that name a slot read it.
    unsafe {
        match value.source {
            ExitSource::Bits => Ok(Value::from_bits(u64::from(high) << 32 | u64::from(operand))),
            ExitSource::ConstantString => Ok(program::constant_string(operand).into()),
            ExitSource::Slot => Ok(Value::from_bits(*slot).shared()),
            ExitSource::IntSlot => Ok((*slot as i64 as f64).into()),
            ExitSource::IntegerSlot => Value::integer(*slot as i64),
            ExitSource::VectorSlots => Vector(*slot.cast()).boxed(),
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn luauc_resume_metamethod(frame: *mut Frame, token: Value) -> Value {
    // SAFETY: as for `luauc_resume_inlined`.
    or_throw(frame, nested(|| Ok(unsafe { luauc_resume_inlined(frame, token) })))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn luauc_resume_inlined(frame: *mut Frame, token: Value) -> Value {
    // SAFETY: the token came from `resume_next`, and the point that calls this is never an exit's last.
    unsafe { resume_next(frame, token.bits() as usize as *mut Resumption) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn luauc_restore(frame: *mut Frame, token: Value) -> u32 {
    // SAFETY: the token came from `resume_next`. The exit names only slots that exist, and that the fast body has
    // filled in the form that it states.
    unsafe {
        let resumption = &mut *(token.bits() as usize as *mut Resumption);
        let exit = &*resumption.next;
        let values = std::slice::from_raw_parts(resumption.next.add(1).cast::<ExitValue>(), exit.value_count as usize);
        resumption.next = values.as_ptr_range().end.cast();
        let slots = frame.add(1).cast::<Value>();
        for described @ &ExitValue { target, .. } in values {
            let value = or_throw((*frame).parent.0, read(resumption.fast_frame, described));
            match target.checked_sub(ExitValue::TO_TRANSFER) {
                Some(index) => transfer()[index as usize] = value,
                None => *slots.add(target as usize) = value,
            }
        }
        if TRACES.get() {
            trace(exit);
        }
        if exit.result_count != ExitFrame::KEEP_RESULTS {
            state().result_count = exit.result_count;
        }
        exit.point | if std::mem::take(&mut resumption.is_outermost) { MAY_REENTER } else { 0 }
    }
}
