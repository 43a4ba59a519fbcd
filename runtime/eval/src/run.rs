//! Evaluates register code.

use std::cell::Cell;

use luauc_core::loaded::{self, Evaluator, LoadedFunction, Variable};
use luauc_core::{Arithmetic, Result, Table, Value};

use crate::code::{Capture, Constant, Instruction, List, Op, Operand, Register, Wanted};

type Activation<'a> = loaded::Activation<'a, Instruction>;

pub struct RegisterMachine;

impl Evaluator for RegisterMachine {
    type Instruction = Instruction;

    #[inline(always)]
    fn run(frame: Activation) -> Result<Value> {
        let register = |register: Register| &frame.registers[usize::from(register)];
        let range = |first: Register, count: u8| &frame.registers[first.into()..][..count.into()];
        let list = |list: List| range(list.first, list.count);
        let triple = |base: Register| range(base, 3).first_chunk::<3>().expect("there are three");
        let constant = |index: Constant| frame.constants[index as usize];
        let read = |Operand(index)| match frame.registers.get(usize::from(index)) {
            Some(register) => register.get(),
            None => frame.constants[usize::from(index) - usize::from(Operand::FIRST_CONSTANT)],
        };
        let cell = |value| Variable::from_value(value).expect("the compiler put a cell here");
        let environment = || Value::from(frame.function.environment());
        macro_rules! arithmetic {
            ($operator:ident, $to:expr, $left:expr, $right:expr) => {
                register($to).set(frame.arithmetic(Arithmetic::$operator, read($left), read($right))?)
            };
        }

        let mut next = 0;
        loop {
            let instruction = &frame.code[next];
            next += 1;
            frame.set_position(instruction.line, instruction.live.into());
            let mut jump_if = |condition: bool, target: u32| {
                if condition {
                    next = target as usize;
                }
            };
            match instruction.op {
                Op::Move { to, value } => register(to).set(read(value)),
                Op::Load { to, constant: index } => register(to).set(constant(index)),
                Op::Clear { first } => frame.registers[first.into()..].iter().for_each(|stale| stale.set(Value::NIL)),

                Op::NewCell { register: own } => {
                    register(own).set(frame.allocated(Variable::boxed(register(own).get())?));
                }
                Op::GetCell { to, cell: from } => register(to).set(cell(register(from).get()).get()),
                Op::SetCell { cell: to, value } => cell(register(to).get()).set(read(value)),
                Op::GetCapture { to, index } => register(to).set(frame.function.capture(index.into())),
                Op::GetCapturedCell { to, index } => register(to).set(cell(frame.function.capture(index.into())).get()),
                Op::SetCapturedCell { index, value } => cell(frame.function.capture(index.into())).set(read(value)),
                Op::GetGlobal { to, name } => register(to).set(frame.index(environment(), constant(name))?),
                Op::SetGlobal { name, value } => frame.set_index(environment(), constant(name), read(value))?,
                Op::Index { to, object, key } => register(to).set(frame.index(read(object), read(key))?),
                Op::SetIndex { object, key, value } => frame.set_index(read(object), read(key), read(value))?,

                Op::Add { to, left, right } => arithmetic!(Add, to, left, right),
                Op::Sub { to, left, right } => arithmetic!(Sub, to, left, right),
                Op::Mul { to, left, right } => arithmetic!(Mul, to, left, right),
                Op::Div { to, left, right } => arithmetic!(Div, to, left, right),
                Op::FloorDiv { to, left, right } => arithmetic!(FloorDiv, to, left, right),
                Op::Mod { to, left, right } => arithmetic!(Mod, to, left, right),
                Op::Pow { to, left, right } => {
                    let is_constant = right.0 >= Operand::FIRST_CONSTANT;
                    match is_constant.then(|| simple_power(read(left), read(right))).flatten() {
                        Some(power) => register(to).set(power.into()),
                        None => arithmetic!(Pow, to, left, right),
                    }
                }
                Op::Negate { to, value } => arithmetic!(Negate, to, value, value),
                Op::Not { to, value } => register(to).set((!read(value).is_truthy()).into()),
                Op::Length { to, value } => register(to).set(frame.length(read(value))?),
                Op::Concat { to, first, count } => register(to).set(frame.concat(range(first, count))?),

                Op::NewTable { to, template, size } => {
                    register(to).set(frame.allocated(new_table(read(template), size as usize)?));
                }
                Op::SetList { table, before, values } => {
                    gather(&frame, list(values), values.has_tail);
                    frame.store_results(register(table).get().as_table().expect("it was just made"), before);
                }
                Op::Closure { to, template, capture_count, is_shared } => {
                    let captures = &frame.code[next..][..capture_count.into()];
                    next += captures.len();
                    let closure =
                        new_closure(frame.function, frame.registers, constant(template), captures, is_shared)?;
                    register(to).set(frame.allocated(closure));
                }
                Op::Capture(_) => unreachable!("it belongs to the instruction before it"),

                Op::Call { arguments, wanted } => {
                    let base = arguments.first - 1;
                    call(&frame, instruction.line, register(base).get(), arguments, base, wanted);
                }
                Op::CallMethod { name, arguments, wanted } => {
                    let object = register(arguments.first).get();
                    let method = if arguments.has_tail {
                        frame.method_before_results(object, constant(name))
                    } else {
                        frame.method(object, constant(name))?
                    };
                    call(&frame, instruction.line, method, arguments, arguments.first, wanted);
                }
                Op::Varargs { to, wanted } => {
                    frame.load_varargs();
                    frame.take_results(range(to, wanted.unwrap_or(0)));
                }
                Op::Return(values) => return Ok(gather(&frame, list(values), values.has_tail)),
                Op::ReturnOne(value) => return Ok(frame.only_result(read(value))),

                Op::Jump(target) => jump_if(true, target),
                Op::JumpIfTruthy { value, when, target } => jump_if(read(value).is_truthy() == when, target),
                Op::JumpIfEqual { left, right, when, target } => {
                    jump_if(frame.equal(read(left), read(right))? == when, target);
                }
                Op::JumpIfLess { left, right, when, target } => {
                    jump_if(frame.less(read(left), read(right))? == when, target);
                }
                Op::JumpIfLessEqual { left, right, when, target } => {
                    jump_if(frame.less_equal(read(left), read(right))? == when, target);
                }
                Op::ForStart { base, exit } => {
                    for (which, slot) in triple(base).iter().enumerate() {
                        slot.set(frame.loop_number(slot.get(), which)?);
                    }
                    let [counter, limit, step] = numbers(triple(base));
                    jump_if(!is_within(counter, limit, step), exit);
                }
                Op::ForNext { base, body } => {
                    let [counter, limit, step] = numbers(triple(base));
                    register(base).set((counter + step).into());
                    jump_if(is_within(counter + step, limit, step), body);
                }
                Op::IterStart { base, next } => {
                    frame.start_iteration(triple(base))?;
                    jump_if(true, next);
                }
                Op::IterNext { base, count, body } => {
                    if frame.next_iteration(triple(base)) {
                        frame.take_results(range(base + 3, count));
                        jump_if(true, body);
                    }
                }
            }
        }
    }
}

/// Calls a value, and puts the results that are wanted in the registers from `base`.
#[inline(always)]
fn call(frame: &Activation, line: u32, callee: Value, arguments: List, base: Register, wanted: Wanted) {
    // The arguments are now the callee's to keep alive, or to let go of.
    frame.set_position(line, arguments.first.into());
    let fixed = &frame.registers[arguments.first.into()..][..arguments.count.into()];
    let first = if arguments.has_tail { frame.call_with_results(callee, fixed) } else { frame.call(callee, fixed) };
    match wanted {
        None | Some(0) => {}
        Some(1) => frame.registers[usize::from(base)].set(first),
        Some(count) => frame.take_results(&frame.registers[base.into()..][..count.into()]),
    }
}

/// Makes a list the pending results, and gives the first.
#[inline(always)]
fn gather(frame: &Activation, fixed: &[Cell<Value>], has_tail: bool) -> Value {
    if has_tail { frame.prepend_results(fixed) } else { frame.set_results(fixed) }
}

/// The powers that the official VM works out without `pow`, and so with other last bits, for a constant exponent.
fn simple_power(base: Value, exponent: Value) -> Option<f64> {
    let base = base.as_number()?;
    match exponent.as_number()? {
        0.5 => Some(base.sqrt()),
        2.0 => Some(base * base),
        3.0 => Some(base * base * base),
        _ => None,
    }
}

#[inline(always)]
fn numbers(slots: &[Cell<Value>; 3]) -> [f64; 3] {
    slots.each_ref().map(|slot| slot.get().as_number().expect("the start of the loop has checked them"))
}

#[inline(always)]
fn is_within(counter: f64, limit: f64, step: f64) -> bool {
    if step > 0.0 { counter <= limit } else { limit <= counter }
}

#[inline(never)]
fn new_table(template: Value, size: usize) -> Result<Table> {
    let Some(template) = template.as_table() else { return Table::with_array(size) };
    let table = template.duplicate()?;
    table.reserve_array(size).map(|()| table)
}

#[inline(never)]
fn new_closure(
    running: LoadedFunction,
    registers: &[Cell<Value>],
    template: Value,
    captures: &[Instruction],
    is_shared: bool,
) -> Result<LoadedFunction> {
    let template = LoadedFunction::from_value(template).expect("the constant is a closure");
    let values = |closure: LoadedFunction| {
        captures.iter().map(move |instruction| match instruction.op {
            Op::Capture(Capture::Register(register)) => registers[usize::from(register)].get(),
            Op::Capture(Capture::Inherited(index)) => running.capture(index.into()),
            _ => closure.into(),
        })
    };
    let fill = |closure| values(closure).enumerate().for_each(|(index, value)| closure.set_capture(index, value));
    if is_shared && template.environment() == running.environment() {
        if template.capture(captures.len()).is_nil() {
            template.set_capture(captures.len(), Value::TRUE);
            fill(template);
        }
        if values(template).enumerate().all(|(index, value)| value.raw_equals(template.capture(index))) {
            return Ok(template);
        }
    }
    template.sibling(running.environment()).inspect(|&closure| fill(closure))
}
