//! Compiles a syntax tree to closures of register code.
//!
//! The order of evaluation and the line of each instruction follow the official compiler, since programs see both.
//! In particular an operator reads an operand that is a local of its own function only when it runs, and takes the
//! line of whatever was compiled last. Nothing here collects, so the constants need no roots.

mod assignments;
mod calls;
mod conditions;
mod expressions;
mod statements;
mod survey;
mod tables;
mod variables;

use luauc_core::loaded::{LoadedFunction, Prototype, Signature};
use luauc_core::{Error, Result, Str, Table, Value};
use luauc_syntax::ast::{Chunk, FunctionId, LocalId, Span};

use self::statements::Loop;
use self::survey::Survey;
use self::variables::Storage;
use crate::code::{Constant, Instruction, List, Op, Operand, Point, Register};
use crate::run::RegisterMachine;

/// The official limit. No more registers are used here than there, but for a few that hold operands for a moment.
const MAX_REGISTERS: usize = 255;
const SPARE_REGISTERS: usize = 3;

pub fn compile(chunk: &Chunk, source: Str, environment: Table) -> Result<LoadedFunction> {
    let mut compiler = Compiler {
        chunk,
        source,
        environment,
        survey: Survey::of(chunk),
        // The last is for the table of exports.
        storage: vec![Storage::Constant(Value::NIL); chunk.locals.len() + 1],
        initial_function: vec![None; chunk.locals.len()],
        is_shared: vec![false; chunk.functions.len()],
        current: Draft::new(FunctionId::MAIN)?,
    };
    compiler.function_body()?;
    compiler.finish(&compiler.current, 0)
}

struct Compiler<'a> {
    chunk: &'a Chunk,
    source: Str,
    environment: Table,
    survey: Survey<'a>,
    /// These two are by local.
    storage: Vec<Storage>,
    initial_function: Vec<Option<FunctionId>>,
    /// For each function, whether all its evaluations may give one closure.
    is_shared: Vec<bool>,
    current: Draft,
}

/// The function being compiled.
struct Draft {
    id: FunctionId,
    code: Vec<Instruction>,
    constants: Vec<Value>,
    /// The index of each constant.
    constant_indices: Table,
    captures: Vec<LocalId>,
    loops: Vec<Loop>,
    line: u32,
    /// The first free register. All below it have been written.
    top: Register,
    register_count: Register,
    /// The locals in scope that count towards the official limit.
    local_count: usize,
    reads_varargs: bool,
}

impl Draft {
    fn new(id: FunctionId) -> Result<Draft> {
        Ok(Draft {
            id,
            code: Vec::new(),
            constants: Vec::new(),
            constant_indices: Table::new()?,
            captures: Vec::new(),
            loops: Vec::new(),
            line: 1,
            top: 0,
            register_count: 0,
            local_count: 0,
            reads_varargs: false,
        })
    }
}

/// Where the value of an expression is.
#[derive(Clone, Copy)]
enum Place {
    Constant(Value),
    Register(Register),
    /// In the cell that this register holds. Other code may change it until it is read.
    Cell(Register),
}

/// Jumps whose target is not yet known.
type Jumps = Vec<Point>;

impl Compiler<'_> {
    fn function_body(&mut self) -> Result<()> {
        let definition = &self.chunk.functions[self.current.id];
        self.current.line = definition.span.first_line;
        self.check_room(definition.parameters.len(), definition.span)?;
        let first = self.take(definition.parameters.len());
        self.bind_all(&definition.parameters, first)?;
        let is_main = self.current.id == FunctionId::MAIN;
        if is_main {
            self.start_exports()?;
        }
        self.statements(&definition.body.stats)?;
        self.current.line = definition.span.last_line;
        if is_main {
            self.return_exports()?;
        }
        self.emit(Op::Return(List { first: 0, count: 0, has_tail: false }));
        Ok(())
    }

    /// The first closure of a function.
    fn finish(&self, draft: &Draft, capture_count: usize) -> Result<LoadedFunction> {
        let definition = &self.chunk.functions[draft.id];
        let prototype = Prototype {
            name: definition.debug_name.as_ref().map(Str::new).transpose()?,
            source: self.source,
            signature: Signature {
                line: if draft.id == FunctionId::MAIN { 1 } else { definition.span.first_line },
                parameters: definition.parameters.len() as u16,
                // An instruction may write the first free register.
                registers: draft.register_count + 1,
                is_vararg: definition.is_vararg,
                reads_varargs: draft.reads_varargs,
            },
            capture_count,
            code: &draft.code,
            constants: &draft.constants,
        };
        LoadedFunction::new::<RegisterMachine>(prototype, self.environment)
    }

    #[cold]
    fn refuse(&self, span: Span, reason: &str) -> Error {
        crate::refusal(self.source, span.first_line, reason.as_bytes())
    }

    fn here(&self) -> Point {
        self.current.code.len() as Point
    }

    fn emit(&mut self, op: Op) -> Point {
        self.current.code.push(Instruction { op, line: self.current.line, live: self.current.top });
        self.here() - 1
    }

    /// Drops the instructions from `point` on.
    fn rewind(&mut self, point: Point) {
        self.current.code.truncate(point as usize);
    }

    fn land_at(&mut self, jumps: impl IntoIterator<Item = Point>, point: Point) {
        for jump in jumps {
            match &mut self.current.code[jump as usize].op {
                Op::Jump(target)
                | Op::JumpIfTruthy { target, .. }
                | Op::JumpIfEqual { target, .. }
                | Op::JumpIfLess { target, .. }
                | Op::JumpIfLessEqual { target, .. }
                | Op::ForStart { exit: target, .. }
                | Op::IterStart { next: target, .. } => *target = point,
                _ => unreachable!("only these jump forward"),
            }
        }
    }

    fn land(&mut self, jumps: impl IntoIterator<Item = Point>) {
        self.land_at(jumps, self.here());
    }

    /// Fails where the official compiler has no room for a list of `count` values.
    fn check_room(&self, count: usize, span: Span) -> Result<()> {
        self.check_room_after(0, count, span)
    }

    /// As [`Compiler::check_room`], where it would have `taken` more registers already.
    fn check_room_after(&self, taken: usize, count: usize, span: Span) -> Result<()> {
        if usize::from(self.current.top) + taken + count > MAX_REGISTERS {
            return Err(self.out_of_registers(count, span));
        }
        Ok(())
    }

    #[cold]
    fn out_of_registers(&self, count: usize, span: Span) -> Error {
        let reason =
            format!("Out of registers when trying to allocate {count} registers: exceeded limit {MAX_REGISTERS}");
        self.refuse(span, &reason)
    }

    /// Takes the next `count` registers, which have just been written, and gives the first.
    fn take(&mut self, count: usize) -> Register {
        let draft = &mut self.current;
        let first = draft.top;
        draft.top += count as Register;
        draft.register_count = draft.register_count.max(draft.top);
        first
    }

    /// Takes the next register, for the value of the expression at `span`.
    fn take_one(&mut self, span: Span) -> Result<Register> {
        if usize::from(self.current.top) >= MAX_REGISTERS + SPARE_REGISTERS {
            return Err(self.out_of_registers(1, span));
        }
        Ok(self.take(1))
    }

    fn constant(&mut self, value: Value) -> Result<Constant> {
        let Draft { constants, constant_indices: indices, .. } = &mut self.current;
        // These cannot be keys, or not distinct ones.
        let key = match value.as_number() {
            Some(number) if number.is_nan() || (number == 0.0 && number.is_sign_negative()) => None,
            _ if value.is_nil() => Some((*indices).into()),
            _ => Some(value),
        };
        if let Some(index) = key.and_then(|key| indices.get(key).as_number()) {
            return Ok(index as Constant);
        }
        key.map(|key| indices.set(key, constants.len())).transpose()?;
        constants.push(value);
        Ok(constants.len() as Constant - 1)
    }

    fn name(&mut self, name: &[u8]) -> Result<Constant> {
        self.constant(Str::new(name)?.into())
    }

    /// Makes a place readable by the next instruction. That may take a register, which the caller frees.
    fn operand(&mut self, place: Place) -> Result<Operand> {
        let direct = match place {
            Place::Register(register) => Some(register),
            Place::Constant(value) => u16::try_from(self.constant(value)? + u32::from(Operand::FIRST_CONSTANT)).ok(),
            Place::Cell(_) => None,
        };
        match direct {
            Some(index) => Ok(Operand(index)),
            None => self.move_to(self.current.top, place).map(|()| Operand(self.take(1))),
        }
    }

    fn move_to(&mut self, to: Register, place: Place) -> Result<()> {
        let op = match place {
            Place::Register(register) if register == to => return Ok(()),
            Place::Register(register) => Op::Move { to, value: Operand(register) },
            Place::Constant(value) => Op::Load { to, constant: self.constant(value)? },
            Place::Cell(cell) => Op::GetCell { to, cell },
        };
        self.emit(op);
        Ok(())
    }

    /// Emits an instruction on the values of some places.
    fn emit_with<const COUNT: usize>(
        &mut self,
        places: [Place; COUNT],
        op: impl FnOnce([Operand; COUNT]) -> Op,
    ) -> Result<Point> {
        let (top, mut operands) = (self.current.top, [Operand(0); COUNT]);
        for (operand, place) in operands.iter_mut().zip(places) {
            *operand = self.operand(place)?;
        }
        let point = self.emit(op(operands));
        self.current.top = top;
        Ok(point)
    }

    /// Frees afterwards the registers that `work` takes, and ends the locals that it declares.
    fn scoped<R>(&mut self, work: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        let before = (self.current.top, self.current.local_count);
        let result = work(self);
        (self.current.top, self.current.local_count) = before;
        result
    }
}

fn string(bytes: &[u8]) -> Result<Place> {
    Str::new(bytes).map(|string| Place::Constant(string.into()))
}
