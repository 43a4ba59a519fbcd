//! Builds a fast body in one pass over register code, choosing each operation by the types at hand and the guesses.
//!
//! The types of a loop's variables are assumed at its head. When the end of the loop proves an assumption too narrow,
//! it is widened and the whole pass is run again.

mod buffers;
mod builtins;
mod calls;
mod control;
mod convert;
mod inline;
mod integers;
mod iterate;
mod loops;
mod messages;
mod metamethods;
mod numbers;
mod operators;
mod state;
mod tables;
mod whole;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use self::inline::Returned;
use self::loops::{Assumptions, OpenLoop};
use self::state::{Argument, Path};
use super::{AliasSet, BlockId, Body, ENTRY, End, LocationId, Op, Range, Type, Value};
use crate::code::{self, Function, FunctionId, Known, Point};
use crate::constants::Constant;
use crate::{Program, ValueKinds};

pub(crate) fn build(program: &Program, id: FunctionId) -> Body {
    let mut assumptions = Assumptions::default();
    loop {
        let mut builder = Builder {
            program,
            body: Body { blocks: vec![Default::default()], ..Body::default() },
            constants: FxHashMap::default(),
            path: Path::at(ENTRY),
            is_open: true,
            scopes: vec![Scope::new(program, id, 0, None)],
            assumptions: &mut assumptions,
            inlined: 0,
            reentry: None,
            is_skipping: false,
            positions: FxHashSet::default(),
        };
        builder.start();
        builder.walk();
        let mut body = builder.finish();
        if assumptions.have_held() {
            body.find_reachable();
            return body;
        }
    }
}

/// The function being built, or one that is being inlined.
struct Scope<'a> {
    id: FunctionId,
    function: &'a Function,
    /// Where its registers start among those of the path.
    base: usize,
    point: Point,
    /// The call, if it is inlined.
    caller: Option<LocationId>,
    /// The paths that jump to later points.
    arrivals: BTreeMap<Point, Vec<Path>>,
    loops: Vec<OpenLoop>,
    returns: Vec<Returned>,
}

impl<'a> Scope<'a> {
    fn new(program: &'a Program, id: FunctionId, base: usize, caller: Option<LocationId>) -> Self {
        Scope {
            id,
            function: program.function(id),
            base,
            point: 0,
            caller,
            arrivals: BTreeMap::new(),
            loops: Vec::new(),
            returns: Vec::new(),
        }
    }
}

struct Builder<'a> {
    program: &'a Program,
    body: Body,
    constants: FxHashMap<(Constant, Type), Value>,
    path: Path,
    /// Whether control reaches the end of `path`.
    is_open: bool,
    scopes: Vec<Scope<'a>>,
    assumptions: &'a mut Assumptions,
    /// The size of all that has been inlined.
    inlined: usize,
    /// A re-entry tests which loop it is for, one loop after another. This block is where the next test goes.
    reentry: Option<BlockId>,
    /// Outside the loops of a setup function. That code runs in the generic body, and is walked only for its types.
    is_skipping: bool,
    /// The numbers that have served as an index or an offset, and so are most likely whole.
    positions: FxHashSet<Value>,
}

impl<'a> Builder<'a> {
    fn scope(&self) -> &Scope<'a> {
        self.scopes.last().expect("the outermost scope is never left")
    }

    fn scope_mut(&mut self) -> &mut Scope<'a> {
        self.scopes.last_mut().expect("the outermost scope is never left")
    }

    fn start(&mut self) {
        let (id, function) = (self.scope().id, self.scope().function);
        self.path.registers.resize(function.register_count as usize, None);
        if function.has_loop() {
            let is_reentry = self.emit(Op::IsReentry, &[], Type::Bool);
            let (reentry, call) = self.split(is_reentry);
            self.reentry = reentry.map(|path| path.block);
            self.follow(call);
        }
        let closure = self.emit(Op::Parameter(code::CLOSURE), &[], Type::Closure(id));
        self.set(code::CLOSURE, closure);
        for (register, &kinds) in (1..).zip(&function.parameters) {
            let parameter = self.emit(Op::Parameter(register), &[], Type::expecting(kinds));
            self.set(register, parameter);
        }
        if function.is_setup {
            self.skip_to_next_loop();
        }
    }

    fn finish(mut self) -> Body {
        // The generic body comes back only to the listed loops, so the last test for one of them cannot fail.
        if let Some(&from) = self.reentry.and_then(|block| self.body[block].predecessors.first())
            && let End::Branch(_, then, otherwise) = self.body[from].end
        {
            self.body[from].end = End::Jump(if Some(then) == self.reentry { otherwise } else { then });
        }
        self.body
    }

    fn ty(&self, value: Value) -> Type {
        self.body[value].ty
    }

    fn kinds(&self, value: Value) -> ValueKinds {
        self.ty(value).kinds()
    }

    fn emit(&mut self, op: Op, inputs: &[Value], ty: Type) -> Value {
        let value = self.body.add(op, inputs, ty);
        self.place(value)
    }

    /// Emits a node that leaves the fast body when it fails.
    fn emit_or_exit(&mut self, op: Op, inputs: &[Value], ty: Type) -> Value {
        let value = self.body.add(op, inputs, ty);
        self.body[value].exit = Some(self.exit());
        self.place(value)
    }

    /// Emits a node that may collect or run code.
    fn emit_with_site(&mut self, op: Op, inputs: &[Value], ty: Type) -> Value {
        let value = self.body.add(op, inputs, ty);
        self.body[value].site = Some(self.site());
        self.place(value)
    }

    fn place(&mut self, value: Value) -> Value {
        self.body[self.path.block].nodes.push(value);
        self.body[value].location = Some(self.location());
        let writes = self.body.effects(value, self.program).writes;
        if !writes.is_empty() && writes != AliasSet::RESULTS {
            self.path.checkpoint = None;
        }
        value
    }

    fn held_constant(&mut self, constant: Constant, ty: Type) -> Value {
        *self.constants.entry((constant, ty)).or_insert_with(|| self.body.add(Op::Constant(constant), &[], ty))
    }

    fn constant(&mut self, constant: Constant) -> Value {
        let ty = match constant {
            Constant::Boolean(_) => Type::Bool,
            Constant::Number(bits) => {
                let whole = f64::from_bits(bits) as i64;
                let is_int = (whole as f64).to_bits() == bits && Range::EXACT.contains(whole);
                if is_int { Type::Int(Range::new(whole, whole)) } else { Type::Number }
            }
            Constant::Integer(_) => Type::Integer,
            Constant::Closure(function) => Type::Closure(function),
            _ => Type::Boxed(self.program.constants.kinds(constant)),
        };
        self.held_constant(constant, ty)
    }

    fn constant_of(&self, value: Value) -> Option<Constant> {
        if let Op::Constant(constant) = self.body[value].op { Some(constant) } else { None }
    }

    fn nil(&mut self) -> Value {
        self.constant(Constant::Nil)
    }

    fn int(&mut self, value: impl Into<i64>) -> Value {
        self.constant(Constant::number(value.into() as f64))
    }

    fn bool(&mut self, value: bool) -> Value {
        self.constant(Constant::Boolean(value))
    }

    fn known_type(known: Option<Known>) -> Type {
        match known {
            Some(Known::Closure(function)) => Type::Closure(function),
            Some(Known::Table) => Type::Boxed(ValueKinds::TABLE),
            Some(Known::Cell) => Type::Boxed(ValueKinds::OTHER),
            Some(Known::Value) => Type::Boxed(ValueKinds::ANY),
            None => Type::ANY,
        }
    }

    fn instruction(&mut self, op: &'a code::Op) {
        use code::Op as Code;
        match *op {
            _ if self.skip_message(op) => {}
            Code::Move { to, value } => self.copy(to, value),
            Code::SetStatic { slot, value } => {
                let value = self.read_boxed(value);
                self.emit(Op::SetStatic(slot), &[value], Type::None);
            }
            Code::SetCell { cell, value } => {
                let inputs = [self.read_boxed(cell.into()), self.read_boxed(value)];
                self.emit(Op::SetCell, &inputs, Type::None);
            }
            Code::SetIndex { object, key, value } => {
                let [object, key, value] = [object, key, value].map(|operand| self.read(operand));
                self.set_index(object, key, value.value);
            }
            Code::SetList { table, before, tail } => self.set_list(table, before, tail),
            Code::Call { callee, certain, guess, ref arguments, results } => {
                let mut callee = self.read(callee);
                if let Some(function) = certain {
                    callee.value = self.narrow(callee.value, Type::Closure(function));
                }
                self.call(callee, guess, arguments, results)
            }
            Code::Varargs { first, count } => {
                for index in 0..count {
                    let position = self.int(index);
                    let value = self.emit(Op::Vararg, &[position], Type::ANY);
                    self.set(first + index, value);
                }
            }
            Code::Return(ref values) => self.give_results(values),
            Code::Jump(target) => self.jump(target),
            Code::Branch { value, when, target } => {
                let value = self.read(value).value;
                let condition = self.is_truthy(value);
                self.branch(condition, when, target);
            }
            Code::LoopHead { end, is_outermost, ref expected } => self.loop_head(end, is_outermost, expected),
            Code::ForStart { base, exit } => self.for_start(base, exit),
            Code::ForNext { base, head } => self.for_next(base, head),
            Code::IterStart { base, generator } => self.iter_start(base, generator),
            Code::IterNext { base, count, exit, key } => self.iter_next(base, count, exit, key),
            _ if self.inline_metamethod(op) => {}
            _ => {
                let value = self.expression(op);
                self.set(op.written().start, value);
            }
        }
    }

    fn expression(&mut self, op: &'a code::Op) -> Value {
        use code::Op as Code;
        let operands: Vec<Argument> = op.operands().into_iter().map(|operand| self.read(operand)).collect();
        match *op {
            Code::GetStatic { slot, known, .. } => match known.and(self.program.fixed_statics.get(&slot)) {
                Some(&fixed) => self.constant(fixed),
                None => self.emit(Op::GetStatic(slot), &[], Self::known_type(known)),
            },
            Code::GetCapture { index, known, .. } => {
                let closure = self.body.original(operands[0].value);
                if matches!(self.body[closure].op, Op::NewClosure(_)) && known.is_some() {
                    return self.body[closure].inputs[index as usize];
                }
                let ty = if known.is_some() { Self::known_type(known) } else { Type::TABLE };
                self.emit(Op::GetCapture { index, is_fixed: known.is_some() }, &[operands[0].value], ty)
            }
            Code::NewCell { .. } => self.allocate(Op::NewCell, &operands, Type::Boxed(ValueKinds::OTHER)),
            Code::GetCell { .. } => self.emit(Op::GetCell, &[operands[0].value], Type::ANY),
            Code::NewClosure { function, .. } => {
                self.allocate(Op::NewClosure(function), &operands, Type::Closure(function))
            }
            Code::NewTable { shape, slot_count, array_size, ref fields, .. } => {
                let op = Op::NewTable { shape, slot_count, field_count: fields.len() as u32, array_size };
                self.allocate(op, &operands, Type::TABLE)
            }
            Code::CopyTemplate { template, .. } => self.allocate(Op::CopyTemplate(template), &[], Type::TABLE),
            Code::Arithmetic { operator, right, .. } => {
                self.arithmetic(operator, code::Exponent::of(operator, right.number()), operands[0], operands[1])
            }
            Code::Negate { .. } => self.negate(operands[0]),
            Code::Not { .. } => {
                let is_truthy = self.is_truthy(operands[0].value);
                self.not(is_truthy)
            }
            Code::Length { .. } => self.length(operands[0]),
            Code::Compare { comparison, .. } => self.compare(comparison, operands[0], operands[1]),
            Code::Concat { .. } | Code::Interpolate { .. } => {
                self.join_strings(&operands, matches!(op, Code::Concat { .. }))
            }
            Code::Index { .. } => self.index(operands[0], operands[1]),
            Code::Method { name, string_method, .. } => {
                self.method(operands[0], name, string_method, operands.get(2).map(|first| first.value))
            }
            _ => unreachable!("{op:?} gives no single value"),
        }
    }

    fn allocate(&mut self, op: Op, contents: &[Argument], ty: Type) -> Value {
        let inputs: Vec<Value> = contents.iter().map(|argument| self.boxed(argument.value)).collect();
        self.emit_with_site(op, &inputs, ty)
    }
}
