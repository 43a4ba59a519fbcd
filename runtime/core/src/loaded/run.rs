//! The evaluator's loop. It does the common case of each instruction itself, and leaves the rest to `steps`.
//!
//! Every value that is not a number has the bits of a NaN. So arithmetic and comparisons work on the bits first, and
//! look at types only if they meet a NaN.

use luauc_abi::Ptr;
use luauc_abi::frame::Frame;
use luauc_abi::object::Cell;
use luauc_abi::operator::{Arithmetic, Comparison};
use luauc_abi::value::Tag;

use super::closure::{ENVIRONMENT, HIDDEN_CAPTURES, LoadedFunction};
use super::code::{Constant, Instruction, Op, Register};
use super::steps;
use crate::control::protect::call_uniform;
use crate::entries::{luauc_index, luauc_method, luauc_method_before_results, luauc_negate, luauc_set_list};
use crate::global::state;
use crate::{Function, Str, Table, Value, heap};

/// Runs a function to its end. Errors and yields pass through, so it owns nothing that needs dropping.
///
/// # Safety
///
/// `frame` is that of a record which the function's entry has filled.
#[inline(never)]
pub(super) unsafe fn run(frame: *mut Frame, function: LoadedFunction) -> Value {
    let (mut here, captures) = (function.first_instruction(), function.all_captures());
    let slots = frame.wrapping_add(1).cast::<Value>();

    // SAFETY: `here` is always an instruction of the function, which its frame keeps alive. The frame has a slot for
    // each register, and the operands are of the kinds that `Op` states.
    unsafe {
        let slot = |register: Register| slots.add(register.0.into());
        let get = |register: Register| *slot(register);
        let set = |register: Register, value: Value| *slot(register) = value;
        let float = |register: Register| *slot(register).cast::<f64>();
        let set_float = |register: Register, number: f64| *slot(register).cast::<f64>() = number;
        let capture = |index: u16| *captures.add(HIDDEN_CAPTURES + usize::from(index));
        let environment = || Table::at((*captures.add(ENVIRONMENT)).address());
        // The tag is read by itself, which needs no wide constants.
        let has_tag = |register: Register, tag: Tag| *slot(register).cast::<u16>().add(3) == tag as u16;
        let table = |register: Register| has_tag(register, Tag::Table).then(|| Table::at(get(register).address()));
        let present = |place: Option<&mut Value>| place.map(|value| value.shared()).filter(|value| !value.is_nil());
        let string = |name: Constant| Str::at(name.0.address());
        let cell_value = |cell: Value| Value::from_bits((*cell.address::<Cell>()).value);
        let set_cell = |cell: Value, value: Value| {
            (*cell.address::<Cell>()).value = value.bits();
            heap::barrier(cell.address());
        };

        /// The frame, made ready for anything that may call, collect or throw.
        macro_rules! frame {
            () => {{
                (*frame).site = Ptr(Instruction::site(here));
                frame
            }};
        }
        macro_rules! jump_if {
            ($condition:expr) => {
                if $condition {
                    here = Instruction::target(here);
                    continue;
                }
            };
        }
        /// `right` is a float. The last two are the operands as values, in their true order.
        macro_rules! arithmetic {
            ($operator:ident, $to:expr, $left:expr, $right:expr, $operands:expr) => {{
                let result = Arithmetic::$operator.apply(float($left), $right);
                if result.is_nan() {
                    let [a, b]: [Value; 2] = $operands;
                    set($to, steps::arithmetic(frame!(), Arithmetic::$operator, a, b));
                } else {
                    set_float($to, result);
                }
            }};
        }
        let bits = |number: f64| Value::from_bits(number.to_bits());
        let with_number = |left: Register, right: f64, is_reversed: bool| {
            if is_reversed { [bits(right), get(left)] } else { [get(left), bits(right)] }
        };
        macro_rules! jump_if_ordered {
            ($comparison:ident, $when:expr, $left:expr, $right:expr) => {{
                let (a, b): (f64, f64) = ($left, $right);
                if Comparison::$comparison.apply(a, b) {
                    jump_if!($when);
                } else if !a.is_nan() && !b.is_nan() {
                    jump_if!(!$when);
                } else {
                    jump_if!(steps::compare(frame!(), Comparison::$comparison, bits(a), bits(b)) == $when);
                }
            }};
        }
        let is_within =
            |counter: f64, limit: f64, step: f64| if step > 0.0 { counter <= limit } else { limit <= counter };

        loop {
            match (*here).op {
                Op::Start { keeps_varargs, parameters, spare, room } => {
                    steps::start(frame!(), parameters.into(), keeps_varargs.then_some((slot(spare), room.into())));
                }
                Op::Move { to, value } => set(to, get(value)),
                Op::Load { to, value } => set(to, value.0),

                Op::NewCell { to, value } => set(to, steps::new_cell(frame!(), get(value))),
                Op::GetCell { to, cell } => set(to, cell_value(get(cell))),
                Op::SetCell { cell, value } => set_cell(get(cell), get(value)),
                Op::GetCapture { to, index } => set(to, capture(index)),
                Op::GetCapturedCell { to, index } => set(to, cell_value(capture(index))),
                Op::SetCapturedCell { index, value } => set_cell(capture(index), get(value)),
                Op::GetGlobal { to, field, name } => match present(environment().slot_place(field)) {
                    Some(value) => set(to, value),
                    None => set(to, steps::field(frame!(), environment().into(), string(name))),
                },
                Op::Import { skips_next, to, field, name } => {
                    let [class, value] = *Instruction::list(here).as_ptr().cast::<[u64; 2]>();
                    if environment().class_number() == class as u32 && environment().lacks(string(name), field) {
                        set(to, Value::from_bits(value));
                        if skips_next {
                            here = here.add(2);
                            continue;
                        }
                    } else {
                        set(to, steps::field(frame!(), environment().into(), string(name)));
                    }
                }
                Op::SetGlobal { value, field, name } => {
                    if !environment().replace(environment().slot_place(field), get(value)) {
                        steps::set_field(frame!(), environment().into(), name.0, get(value));
                    }
                }

                Op::Index { to, object, key } => {
                    match present(table(object).and_then(|it| it.element_place(float(key)))) {
                        Some(value) => set(to, value),
                        None => set(to, luauc_index(frame!(), get(object), get(key))),
                    }
                }
                Op::Element { to, object, position } => {
                    let value = table(object).map_or(Value::NIL, |table| table.element_at(position as usize));
                    let key = || (position + 1).into();
                    set(to, if value.is_nil() { luauc_index(frame!(), get(object), key()) } else { value });
                }
                Op::Field { to, object, field, name } => {
                    match present(table(object).and_then(|it| it.slot_place(field))) {
                        Some(value) => set(to, value),
                        None => set(to, steps::field(frame!(), get(object), string(name))),
                    }
                }
                Op::SetIndex { object, key, value } => {
                    if !table(object).is_some_and(|table| table.replace(table.element_place(float(key)), get(value))) {
                        steps::set_index(frame!(), get(object), get(key), get(value));
                    }
                }
                Op::SetField { object, value, field, name } => {
                    if !table(object).is_some_and(|table| table.replace(table.slot_place(field), get(value))) {
                        steps::set_field(frame!(), get(object), name.0, get(value));
                    }
                }
                Op::Method { keeps_results, to, object, field, name } => {
                    let list = Instruction::list(here);
                    let method = match table(object) {
                        Some(table) => table.quick_method(string(name), field),
                        None if has_tag(object, Tag::String) => Value::from_bits(list.get_unchecked(0).0),
                        None => Value::NIL,
                    };
                    if method.as_function().is_some() {
                        set(to, method);
                    } else if keeps_results {
                        let first = list.get_unchecked(1).read(slots);
                        set(to, luauc_method_before_results(frame!(), get(object), name.0, first));
                    } else {
                        set(to, luauc_method(frame!(), get(object), name.0));
                    }
                }

                Op::Arithmetic { operator, to, left, right } => {
                    set(to, steps::arithmetic(frame!(), operator, get(left), get(right)));
                }
                Op::Add { to, left, right } => arithmetic!(Add, to, left, float(right), [left, right].map(get)),
                Op::Sub { to, left, right } => arithmetic!(Sub, to, left, float(right), [left, right].map(get)),
                Op::Mul { to, left, right } => arithmetic!(Mul, to, left, float(right), [left, right].map(get)),
                Op::Div { to, left, right } => arithmetic!(Div, to, left, float(right), [left, right].map(get)),
                Op::AddNumber { is_reversed, to, left, right } => {
                    arithmetic!(Add, to, left, right, with_number(left, right, is_reversed))
                }
                Op::MulNumber { is_reversed, to, left, right } => {
                    arithmetic!(Mul, to, left, right, with_number(left, right, is_reversed))
                }
                Op::SubNumber { to, left, right } => arithmetic!(Sub, to, left, right, [get(left), bits(right)]),
                Op::DivNumber { to, left, right } => arithmetic!(Div, to, left, right, [get(left), bits(right)]),
                Op::ModNumber { to, left, right } => arithmetic!(Mod, to, left, right, [get(left), bits(right)]),
                Op::Raise { exponent, to, left, right } => match get(left).as_number() {
                    Some(base) => set_float(to, exponent.apply(base)),
                    None => set(to, steps::arithmetic(frame!(), Arithmetic::Pow, get(left), bits(right))),
                },
                Op::Negate { to, value } => match get(value).as_number() {
                    Some(number) => set_float(to, -number),
                    None => set(to, luauc_negate(frame!(), get(value))),
                },
                Op::Not { to, value } => set(to, (!get(value).is_truthy()).into()),
                Op::Length { to, value } => set(to, steps::length(frame!(), get(value))),
                Op::Compare { comparison, to, left, right } => {
                    set(to, steps::compare(frame!(), comparison, get(left), get(right)).into());
                }
                Op::Concat { to } => set(to, steps::concat(frame!(), Instruction::list(here))),
                Op::Interpolate { to } => set(to, steps::interpolate(frame!(), Instruction::list(here))),

                Op::NewTable { field_count, to, array_size, pattern } => {
                    let (pattern, list) = (Table::at(pattern.0.address()), Instruction::list(here));
                    set(to, steps::new_table(frame!(), pattern, array_size, field_count, list));
                }
                Op::CopyTemplate { to, template } => {
                    set(to, steps::copy_template(frame!(), Table::at(template.0.address())));
                }
                Op::SetList { table: to, first, before } => luauc_set_list(frame!(), get(to), before, get(first)),
                Op::NewClosure { is_shared, to, template } => {
                    set(to, steps::new_closure(frame!(), template.0, is_shared, Instruction::list(here)));
                }

                Op::Call { count, to, callee, arguments: [a, b, c] } => {
                    let result = if has_tag(callee, Tag::Function) {
                        let code = Function::at(get(callee).address()).code();
                        code(frame!(), get(callee), count.into(), get(a), get(b), get(c))
                    } else {
                        steps::call(frame!(), get(callee), count.into(), get(a), get(b), get(c))
                    };
                    set(to, result);
                }
                Op::CallWithList { to, callee } => {
                    let (count, arguments) = steps::pass_list(frame, Instruction::list(here));
                    set(to, call_uniform(frame!(), get(callee), count, arguments));
                }
                Op::CallWithResults { to, callee, first } => {
                    let (count, arguments) = steps::pass_with_results(frame!(), Instruction::list(here), get(first));
                    set(to, call_uniform(frame, get(callee), count, arguments));
                }
                Op::LoadVarargs { first } => set(first, steps::load_varargs(frame)),
                Op::TakeResults { first, count } => steps::take_results(slot(first), count.into()),
                Op::Return { value } => {
                    state().result_count = 1;
                    return get(value);
                }
                Op::ReturnList => {
                    let (count, [first, ..]) = steps::pass_list(frame, Instruction::list(here));
                    state().result_count = count;
                    return first;
                }
                Op::ReturnWithResults { first } => {
                    return match Instruction::list(here) {
                        [] => get(first),
                        list => steps::prepend(frame!(), list, get(first)),
                    };
                }

                Op::Jump => jump_if!(true),
                Op::JumpIfTruthy { value } => jump_if!(get(value).is_truthy()),
                Op::JumpIfFalsy { value } => jump_if!(!get(value).is_truthy()),
                Op::JumpIfEqual { when, left, right } => {
                    let (a, b) = (get(left), get(right));
                    let is_equal = steps::plainly_equal(a, b);
                    jump_if!(is_equal.unwrap_or_else(|| steps::compare(frame!(), Comparison::Equal, a, b)) == when);
                }
                Op::JumpIfLess { when, left, right } => jump_if_ordered!(Less, when, float(left), float(right)),
                Op::JumpIfLessEqual { when, left, right } => {
                    jump_if_ordered!(LessEqual, when, float(left), float(right))
                }
                Op::JumpIfIdentical { when, left, right } => jump_if!(get(left).is(right.0) == when),
                Op::JumpIfEqualNumber { when, left, right } => jump_if!((float(left) == right) == when),
                Op::JumpIfLessNumber { when, left, right } => jump_if_ordered!(Less, when, float(left), right),
                Op::JumpIfLessEqualNumber { when, left, right } => {
                    jump_if_ordered!(LessEqual, when, float(left), right)
                }
                Op::JumpIfGreaterNumber { when, left, right } => jump_if_ordered!(Less, when, right, float(left)),
                Op::JumpIfGreaterEqualNumber { when, left, right } => {
                    jump_if_ordered!(LessEqual, when, right, float(left))
                }
                Op::ForStart { base } => {
                    let bounds = slot(base).cast::<[Value; 3]>();
                    if (*bounds).iter().any(|bound| bound.as_number().is_none()) {
                        *bounds = steps::loop_numbers(frame!(), *bounds);
                    }
                    let [counter, limit, step] = *bounds.cast::<[f64; 3]>();
                    *bounds.add(1).cast() = counter;
                    jump_if!(!is_within(counter, limit, step));
                }
                Op::ForNext { base } => {
                    let [counter, limit, step, variable] = &mut *slot(base).cast::<[f64; 4]>();
                    *counter += *step;
                    *variable = *counter;
                    jump_if!(is_within(*counter, *limit, *step));
                }
                Op::ForNextUp { base } => {
                    let [counter, limit, step, variable] = &mut *slot(base).cast::<[f64; 4]>();
                    *counter += *step;
                    *variable = *counter;
                    jump_if!(*counter <= *limit);
                }
                Op::IterStart { base } => {
                    steps::start_iteration(frame!(), slot(base).cast());
                    jump_if!(true);
                }
                Op::IterNext { base, count } => {
                    let [generator, state, control, key, value] = &mut *slot(base).cast::<[Value; 5]>();
                    // A generator that is falsy stands for a built-in one, over a table from a position.
                    if !generator.is_truthy() && count <= 2 {
                        let position = f64::from_bits(control.bits());
                        let element =
                            Table::at(state.address()).element_at(position.to_int_unchecked::<i32>() as usize);
                        if !element.is_nil() {
                            (*control, *key, *value) = (bits(position + 1.0), bits(position + 1.0), element);
                            jump_if!(true);
                        }
                    }
                    jump_if!(steps::next_iteration(frame!(), slot(base), count.into()));
                }
            }
            here = here.add(1);
        }
    }
}
