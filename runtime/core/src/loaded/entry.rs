//! The call of a loaded function: its frame, its registers and its arguments.

use std::cell::Cell;

use luauc_abi::Ptr;
use luauc_abi::frame::{Frame, REGISTER_ARGUMENTS, Site, VARARG_SLOTS};

use super::{Activation, Evaluator, LoadedFunction};
use crate::control::coroutine;
use crate::control::protect::or_throw;
use crate::control::stacks;
use crate::function::LOADED;
use crate::global::{copy_values, transfer};
use crate::{Buffer, Error, Function, Result, Table, Value, heap};

/// A function that needs more registers has them in the heap, so that all frames have one small size.
const INLINE_REGISTERS: usize = 24;
/// The official limit on nested calls, and how far an `xpcall` handler may go past it.
pub(super) const MAX_DEPTH: u32 = 20_000;
pub(super) const HANDLER_DEPTH: u32 = MAX_DEPTH / 8;

/// A frame with its slots and its site. The collector sees the live registers as it does extra arguments.
#[repr(C)]
pub(super) struct Record {
    frame: Frame,
    registers: Ptr<Value>,
    pub live: u64,
    closure: Value,
    /// A table, or `nil` if there are none.
    pub varargs: Value,
    /// The buffer that holds the registers, unless they are inline.
    spill: Value,
    pub site: Site,
    live_slots: u32,
    /// No more than the number of calls that are active in this coroutine.
    depth: u32,
}

/// The depth of a call from `parent`. Frames are small, so the stack alone would let a runaway recursion go on far
/// longer than it officially can, and hold that much more memory.
#[inline(always)]
fn checked_depth(mut parent: *mut Frame) -> Result<u32> {
    /// Past this many frames of other kinds, the count starts again.
    const MAX_GAP: u32 = 8;
    for gap in 1..=MAX_GAP {
        // SAFETY: each frame of the chain is live and has its site set, and one with this function is a record.
        let depth = unsafe {
            let Some(frame) = parent.as_ref() else { break };
            if (*frame.site.0).function != LOADED {
                parent = frame.parent.0;
                continue;
            }
            (*parent.cast::<Record>()).depth + gap
        };
        let fits = depth <= MAX_DEPTH || (depth <= MAX_DEPTH + HANDLER_DEPTH && coroutine::current().is_in_handler());
        return if fits { Ok(depth) } else { Err(Error::runtime("stack overflow")) };
    }
    Ok(1)
}

/// The uniform entry of the functions that were made for `E`.
pub(super) unsafe extern "C" fn entry<E: Evaluator>(
    parent: *mut Frame,
    this: Value,
    count: u32,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    if !stacks::has_room(0) {
        // SAFETY: the arguments are passed on as they came.
        return or_throw(parent, stacks::grow(0, move || unsafe { entry::<E>(parent, this, count, a, b, c) }));
    }
    let depth = or_throw(parent, checked_depth(parent));
    let function = LoadedFunction(Function::at(this.address()));
    let signature = function.signature();
    let (parameters, count) = (usize::from(signature.parameters), count as usize);

    let mut inline = [Value::NIL; INLINE_REGISTERS];
    let (registers, spill) = match usize::from(signature.registers) {
        ..=INLINE_REGISTERS => (&mut inline[..], Value::NIL),
        needed => {
            let spill = or_throw(parent, Buffer::new(needed * size_of::<Value>()));
            // SAFETY: the bytes of a buffer are aligned for values, and the record keeps it alive.
            let registers = unsafe { std::slice::from_raw_parts_mut(spill.pointer().add(1).cast(), needed) };
            registers.fill(Value::NIL);
            (registers, spill.into())
        }
    };
    (registers[0], registers[1], registers[2]) = (a, b, c);
    if let Some(further @ [_, ..]) = transfer().get(REGISTER_ARGUMENTS..parameters.min(count)) {
        copy_values(&mut registers[REGISTER_ARGUMENTS..][..further.len()], further);
    }
    let mut varargs = Value::NIL;
    if signature.reads_varargs && count > parameters {
        (transfer()[0], transfer()[1], transfer()[2]) = (a, b, c);
        varargs = or_throw(parent, Table::from_values(&transfer()[parameters..count])).into();
    }

    let registers = Cell::from_mut(registers).as_slice_of_cells();
    let (line, closure_slot) = (signature.line, VARARG_SLOTS);
    let mut record = Record {
        frame: Frame { parent: Ptr(parent), site: Ptr::NULL },
        registers: Ptr(registers.as_ptr().cast_mut().cast()),
        live: parameters as u64,
        closure: this,
        varargs,
        spill,
        site: Site { function: LOADED, line, caller: 0, closure_slot, flags: Site::VARARGS, live_words: 1 },
        live_slots: 0b111 << VARARG_SLOTS,
        depth,
    };
    let record = &raw mut record;
    // SAFETY: the record is the local above. Only closures made for `E` have this entry, and the record keeps this one
    // alive.
    let code = unsafe {
        (*record).frame.site = Ptr(&raw mut (*record).site);
        function.instructions::<E>()
    };
    if !varargs.is_nil() || !spill.is_nil() {
        heap::safe_point(record.cast(), Value::NIL);
    }
    let constants = function.constants();
    or_throw(record.cast(), E::run(Activation { record, function, registers, constants, code }))
}
