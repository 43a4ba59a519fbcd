//! Encodes a function's register code as the evaluator's instructions.
//!
//! It picks an instruction to suit the kinds of operands, and makes one of each common pair. No rule of the language
//! is here: the order and the lines are those of the register code.

mod calls;
mod control;
mod values;

use luauc_core::Result;
use luauc_core::loaded::{self, Assembler, Definition, Label, LoadedFunction, Op, Register};
use luauc_lower::{self as lower, Constant, LoweredFunction, Source};

use crate::context::Constants;
use crate::liveness::Liveness;

type Operand = lower::Operand<()>;

pub fn encode(function: &LoweredFunction<()>, definition: Definition, constants: &Constants) -> Result<LoadedFunction> {
    let (code, parameters) = (&function.code[..], u32::from(definition.parameters));
    let liveness = Liveness::of(code, function.register_count);
    let mut out = Assembler::new(definition, &mut liveness.on_entry());
    // A `continue` can skip the declaration of a local that is then in scope.
    for register in liveness.on_entry().filter(|&register| register > parameters) {
        let to = out.registers(register, 1);
        out.emit(Op::Move { to, value: Register::NIL });
    }
    let mut is_target = vec![false; code.len() + 1];
    code.iter().filter_map(|instruction| instruction.op.jump_target()).for_each(|to| is_target[to as usize] = true);

    let mut encoder = Encoder { out, code, constants, liveness, is_target, point: 0, next_scratch: 0 };
    while encoder.point < code.len() {
        encoder.out.place(Label(encoder.point as u32));
        encoder.next_scratch = function.register_count;
        encoder.set_position(encoder.point);
        encoder.instruction()?;
        encoder.point += 1;
    }
    encoder.out.place(Label(code.len() as u32));
    encoder.out.finish()
}

struct Encoder<'a> {
    out: Assembler,
    code: &'a [lower::Instruction<()>],
    constants: &'a Constants,
    liveness: Liveness,
    is_target: Vec<bool>,
    /// The last instruction that has been taken.
    point: usize,
    /// The registers past those of the register code hold constants and unwanted results, for one instruction.
    next_scratch: lower::Register,
}

impl<'a> Encoder<'a> {
    fn set_position(&mut self, point: usize) {
        let instruction = &self.code[point];
        self.out.set_position(instruction.line, &mut self.liveness.roots(point, instruction));
    }

    /// The next instruction, if only this one leads to it and `register` is dead after it.
    fn sole_user(&self, register: lower::Register) -> Option<&'a lower::Op<()>> {
        let next = self.point + 1;
        let instruction = self.code.get(next).filter(|_| !self.is_target[next])?;
        let successors = [Some(next + 1), instruction.op.jump_target().map(|target| target as usize)];
        let is_needed = successors.into_iter().flatten().any(|point| self.liveness.is_live(point, register));
        let is_dead = register >= instruction.scope && (!is_needed || instruction.op.written().contains(&register));
        is_dead.then_some(&instruction.op)
    }

    /// Takes the next instruction too.
    fn advance(&mut self) {
        self.point += 1;
        self.set_position(self.point);
    }

    fn register(&mut self, register: lower::Register) -> Register {
        self.out.registers(register, 1)
    }

    fn scratch(&mut self) -> Register {
        self.next_scratch += 1;
        self.register(self.next_scratch - 1)
    }

    /// Where to put a result that is meant for `to`. If the next instruction only moves it on, that is taken too.
    fn destination(&mut self, to: lower::Register) -> Register {
        match self.sole_user(to) {
            Some(&lower::Op::Move { to: last, value }) if value.source == Source::Register(to) => {
                self.point += 1;
                self.register(last)
            }
            _ => self.register(to),
        }
    }

    fn constant(&mut self, constant: Constant) -> Result<loaded::Constant> {
        self.constants.value(constant).map(|value| self.out.constant(value))
    }

    /// A register with the value of an operand.
    fn read(&mut self, operand: Operand) -> Result<Register> {
        match operand.source {
            Source::Register(register) => Ok(self.register(register)),
            Source::Constant(Constant::Nil) => Ok(Register::NIL),
            Source::Constant(constant) => {
                let (to, value) = (self.scratch(), self.constant(constant)?);
                self.out.emit(Op::Load { to, value });
                Ok(to)
            }
        }
    }

    fn emit_with_list(&mut self, op: Op, operands: &[Operand]) -> Result<()> {
        let mut list = Vec::with_capacity(operands.len());
        for operand in operands {
            list.push(match operand.source {
                Source::Register(register) => self.register(register).into(),
                Source::Constant(constant) => self.constant(constant)?.into(),
            });
        }
        self.out.emit_with_list(op, &list);
        Ok(())
    }

    fn instruction(&mut self) -> Result<()> {
        let op = match self.code[self.point].op {
            lower::Op::Move { to, value } => match value.source {
                Source::Register(from) if from == to => return Ok(()),
                Source::Register(from) => Op::Move { value: self.register(from), to: self.destination(to) },
                Source::Constant(constant) => Op::Load { value: self.constant(constant)?, to: self.destination(to) },
            },
            lower::Op::GetStatic { .. } | lower::Op::SetStatic { .. } => unreachable!("a loaded chunk has no statics"),
            lower::Op::GetCapture { index: 0, .. } => return self.use_environment(),
            lower::Op::GetCapture { to, index, .. } => self.use_capture(to, index as u16 - 1)?,
            lower::Op::NewCell { to, value } => Op::NewCell { value: self.read(value)?, to: self.register(to) },
            lower::Op::GetCell { to, cell } => Op::GetCell { cell: self.register(cell), to: self.destination(to) },
            lower::Op::SetCell { cell, value } => Op::SetCell { cell: self.register(cell), value: self.read(value)? },
            lower::Op::NewClosure { to, function, ref captures } => {
                let (template, is_shared) = self.constants.function(function);
                let op = Op::NewClosure { is_shared, template: self.out.constant(template), to: self.destination(to) };
                return self.emit_with_list(op, &captures[1..]);
            }
            lower::Op::NewTable { to, shape, slot_count, array_size, ref fields, ref elements } => {
                let pattern = self.out.constant(self.constants.pattern(shape, fields.len(), slot_count)?);
                let op =
                    Op::NewTable { field_count: fields.len() as u8, to: self.destination(to), array_size, pattern };
                return self.emit_with_list(op, &[&fields[..], elements].concat());
            }
            lower::Op::CopyTemplate { to, template } => Op::CopyTemplate {
                template: self.out.constant(self.constants.template(template)),
                to: self.destination(to),
            },
            lower::Op::SetList { table, before, tail } => {
                Op::SetList { table: self.register(table), first: self.first_of(tail), before }
            }
            lower::Op::Arithmetic { to, operator, left, right } => self.arithmetic(to, operator, left, right)?,
            lower::Op::Negate { to, value } => Op::Negate { value: self.read(value)?, to: self.destination(to) },
            lower::Op::Not { to, value } => Op::Not { value: self.read(value)?, to: self.destination(to) },
            lower::Op::Length { to, value } => Op::Length { value: self.read(value)?, to: self.destination(to) },
            lower::Op::Compare { to, comparison, left, right } => return self.compare(to, comparison, left, right),
            lower::Op::Concat { to, ref parts } => {
                let op = Op::Concat { to: self.destination(to) };
                return self.emit_with_list(op, parts);
            }
            lower::Op::Interpolate { to, ref parts } => {
                let op = Op::Interpolate { to: self.destination(to) };
                return self.emit_with_list(op, parts);
            }
            lower::Op::Index { to, object, key } => self.index(to, object, key)?,
            lower::Op::SetIndex { object, key, value } => self.set_index(object, key, value)?,
            lower::Op::Method { to, object, name, string_method, pending } => {
                return self.method(to, object, name, string_method, pending);
            }
            lower::Op::Call { callee, ref arguments, results, .. } => return self.call(callee, arguments, results),
            lower::Op::Varargs { first, count } => {
                self.take_results(first, count, |encoder, first| {
                    encoder.out.emit(Op::LoadVarargs { first });
                    Ok(())
                })?;
                return Ok(());
            }
            lower::Op::Return(ref values) => return self.give_results(values),
            ref op => return self.control(op),
        };
        self.out.emit(op);
        Ok(())
    }
}
