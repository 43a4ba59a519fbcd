//! Generic bodies: register code as calls into the runtime, with every register in the frame.

use inkwell::FloatPredicate;
use luauc_abi::entry::Entry;
use luauc_abi::frame::{MAY_REENTER, REGISTER_ARGUMENTS, RESUME};
use luauc_abi::object::Table;
use luauc_abi::state::SPARE;
use luauc_abi::value::MISS;
use luauc_ir::code::{self, Exponent, Function, FunctionId, List, Op, Operand, Point, Register, Results, Source, Tail};
use luauc_ir::constants::Constant;
use rustc_hash::FxHashMap;

use crate::builder::{Builder, Label, V};
use crate::convention::{ARGUMENTS, CLOSURE, COUNT, Frame, register_slot};
use crate::memory::AliasClass;
use crate::probes;
use crate::records::{Level, Records, resumption};
use crate::stack::{self, Restart};
use crate::symbols::Symbols;

/// LLVM gives a place of its own in the frame to each value that it keeps across a call.
const FRAME_BYTES_PER_INSTRUCTION: usize = 16;

pub fn define(symbols: &Symbols, id: FunctionId) {
    let function = symbols.program.function(id);
    let estimate = 8 * function.register_count as usize + FRAME_BYTES_PER_INSTRUCTION * function.code.len();
    let (b, restart) = &stack::begin_body(symbols, symbols.generic_body(id), id, estimate);
    symbols.add_attribute(b.function, "optnone", 0);
    let frame = b.new_frame(register_slot(function, function.register_count));
    let mut body = Generic {
        b,
        id,
        function,
        frame,
        restart: *restart,
        may_reenter: b.alloca(b.i32(1)),
        records: Records::new(symbols),
        point: 0,
        site: None,
        labels: FxHashMap::default(),
        resumptions: Vec::new(),
    };
    body.define();
    body.records.finish(symbols);
}

struct Generic<'b, 'c> {
    b: &'b Builder<'b, 'c>,
    id: FunctionId,
    function: &'c Function,
    frame: Frame<'c>,
    restart: Restart<'c>,
    /// Holds a nonzero `i32` if a fast body waits for this one to hand back at a loop head.
    may_reenter: V<'c>,
    records: Records<'c>,
    point: Point,
    /// The site last stored, and the block where that was.
    site: Option<(V<'c>, Label<'c>)>,
    labels: FxHashMap<Point, Label<'c>>,
    resumptions: Vec<(u32, Label<'c>)>,
}

impl<'c> Generic<'_, 'c> {
    fn define(&mut self) {
        let (b, function) = (self.b, self.function);
        let resumed_at = &b.symbols.program.resumptions[self.id.index()].before;
        let targets = function.code.iter().filter_map(|instruction| instruction.op.jump_target());
        for point in targets.chain(resumed_at.iter().copied()) {
            self.labels.entry(point).or_insert_with(|| b.label());
        }
        b.link(self.frame);
        let resume = b.label();
        b.unless(b.ne(b.parameter(COUNT), b.i32(RESUME)), resume);
        self.start();
        let mut is_open = true;
        for (point, instruction) in (0..).zip(&function.code) {
            self.point = point;
            let label = self.labels.get(&point).copied().or_else(|| (!is_open).then(|| b.label()));
            if let Some(label) = label {
                is_open.then(|| b.jump(label));
                b.enter(label);
            }
            b.set_line(instruction.line, []);
            if matches!(instruction.op, Op::LoopHead { .. }) {
                self.offer_reentry();
            }
            if resumed_at.contains(&point) {
                self.resumptions.push((resumption(point, false), b.here()));
            }
            if let Some(probed) = b.symbols.program.probed.get(self.id.index()) {
                probes::emit(b, probed, point, |source| self.value(Operand { source, ..code::CLOSURE.into() }));
            }
            self.instruction(&instruction.op);
            is_open = instruction.op.falls_through();
        }
        b.enter(resume);
        b.set_line(function.line, []);
        self.resume();
    }

    fn start(&mut self) {
        let (b, function) = (self.b, self.function);
        b.store(self.may_reenter, b.i32(0), AliasClass::Frame);
        let count = function.parameters.len();
        for register in function.live[0].ones() {
            let value = match register {
                0 => b.parameter(CLOSURE),
                _ if register <= count => b.argument(register - 1),
                _ => b.nil(),
            };
            self.set(register as Register, value);
        }
        if function.reads_varargs {
            b.take_varargs(self.frame, count, self.restart);
        } else {
            b.check_stack(self.frame.0, None, self.restart);
        }
    }

    fn resume(&mut self) {
        let b = self.b;
        let Some(&(_, any)) = self.resumptions.first() else { return b.unreachable() };
        let way = b.runtime(Entry::Restore, &[self.frame.0, b.parameter(ARGUMENTS)]);
        b.store(self.may_reenter, b.and(way, b.i32(MAY_REENTER)), AliasClass::Frame);
        b.switch(b.and(way, b.i32(!MAY_REENTER)), any, self.resumptions[1..].iter().copied());
    }

    fn offer_reentry(&mut self) {
        let (b, function) = (self.b, self.function);
        if !b.symbols.program.fast_body(self.id).is_some_and(|body| body.reentries.contains(&self.point)) {
            return;
        }
        let stay = b.label();
        b.unless(b.ne(b.load(b.types.i32, self.may_reenter, AliasClass::Frame), b.i32(0)), stay);
        if function.reads_varargs {
            let parameters = vec![Constant::Nil.into(); function.parameters.len()];
            self.spread(&parameters, Tail::Varargs);
        }
        b.put(SPARE, b.box_number(b.f64(self.point.into())));
        for register in function.live[self.point as usize].ones() {
            b.put(SPARE + 1 + register, self.register(register as Register));
        }
        b.ret(b.bits(MISS));
        b.enter(stay);
    }

    fn place(&self, register: Register) -> V<'c> {
        self.b.slot(self.frame, register_slot(self.function, register))
    }

    fn register(&self, register: Register) -> V<'c> {
        self.b.load_value(self.place(register), AliasClass::Frame)
    }

    fn set(&self, register: Register, value: V<'c>) {
        self.b.store(self.place(register), value, AliasClass::Frame);
    }

    fn value(&self, operand: Operand) -> V<'c> {
        match operand.source {
            Source::Register(register) => self.register(register),
            Source::Constant(constant) => self.b.constant(constant),
        }
    }

    /// The number of a key that is the name of a field.
    fn field_of(&self, key: Operand) -> Option<V<'c>> {
        let Constant::String(name) = key.constant()? else { return None };
        self.b.symbols.program.constants.field(name).map(|field| self.b.i32(field.0))
    }

    /// Calls an entry point that takes the frame.
    fn call(&mut self, entry: Entry, arguments: &[V<'c>]) -> V<'c> {
        self.set_site();
        self.b.runtime(entry, &[&[self.frame.0], arguments].concat())
    }

    fn set_site(&mut self) {
        let (b, function) = (self.b, self.function);
        let closure_slot = b.symbols.program.traits.inspects_frames.then(|| register_slot(function, code::CLOSURE));
        let level = Level { function: self.id, line: function.code[self.point as usize].line, closure_slot };
        let roots = function.roots(self.point);
        let live = roots.ones().map(|register| register_slot(function, register as Register));
        let site = self.records.site(b, &[level], function.reads_varargs, live.chain(closure_slot));
        if self.site.replace((site, b.here())) != Some((site, b.here())) {
            b.set_site(self.frame, site);
        }
    }

    fn operate(&mut self, entry: Entry, operands: &[Operand]) -> V<'c> {
        let arguments: Vec<V> = operands.iter().map(|&operand| self.value(operand)).collect();
        self.call(entry, &arguments)
    }

    fn instruction(&mut self, op: &Op) {
        let b = self.b;
        match *op {
            Op::SetStatic { slot, value } => b.store(b.static_slot(slot), self.value(value), AliasClass::Statics),
            Op::SetCell { cell, value } => b.set_cell(self.register(cell), self.value(value), true),
            Op::SetIndex { object, key, value } => {
                let (entry, key) = self
                    .field_of(key)
                    .map_or_else(|| (Entry::SetIndex, self.value(key)), |field| (Entry::SetField, field));
                self.call(entry, &[self.value(object), key, self.value(value)]);
            }
            Op::SetList { table, before, tail } => {
                let first = self.first_of(tail);
                self.call(Entry::SetList, &[self.register(table), b.i32(before), first]);
            }
            Op::Call { callee, ref arguments, results, .. } => self.call_value(callee, arguments, results),
            Op::Varargs { first, count } => {
                (0..count)
                    .for_each(|index| self.set(first + index, b.vararg(b.stored_varargs(self.frame), b.i64(index))));
            }
            Op::Return(ref values) => self.give_results(values),
            Op::Jump(target) => b.jump(self.labels[&target]),
            Op::Branch { value, when, target } => {
                let is_truthy = b.is_truthy(self.value(value));
                b.unless(if when { b.not(is_truthy) } else { is_truthy }, self.labels[&target]);
            }
            Op::LoopHead { .. } => {}
            Op::ForStart { base, exit } => {
                for which in 0..3 {
                    let number = self.call(Entry::LoopNumber, &[self.register(base + which), b.i32(which)]);
                    self.set(base + which, number);
                }
                b.unless(self.loop_runs(base), self.labels[&exit]);
            }
            Op::ForNext { base, head } => {
                let [index, step] = [base, base + 2].map(|register| b.unbox_number(self.register(register)));
                self.set(base, b.box_number(b.fadd(index, step)));
                b.unless(b.not(self.loop_runs(base)), self.labels[&head]);
            }
            Op::IterStart { base, .. } => {
                let first = self.operate(Entry::IterStart, &op.operands());
                self.take_results(first, Results::Fixed { first: base, count: 3 });
            }
            Op::IterNext { base, count, exit, .. } => {
                let first = self.operate(Entry::IterNext, &op.operands());
                self.set(base + 2, b.get(SPARE));
                b.unless(b.not(b.is_nil(first)), self.labels[&exit]);
                self.take_results(first, Results::Fixed { first: base + 3, count });
            }
            _ => {
                let value = self.expression(op);
                let value = self.or_resumed(value, Entry::ResumeMetamethod);
                self.set(op.written().start, value);
            }
        }
    }

    fn expression(&mut self, op: &Op) -> V<'c> {
        let (b, data) = (self.b, &self.b.symbols.data);
        match *op {
            Op::Move { value, .. } => self.value(value),
            Op::GetStatic { slot, .. } => b.load_value(b.static_slot(slot), AliasClass::Statics),
            Op::GetCapture { index, .. } => {
                b.load_value(b.capture(self.register(code::CLOSURE), index as usize), AliasClass::Fixed)
            }
            Op::NewCell { value, .. } => self.operate(Entry::NewCell, &[value]),
            Op::GetCell { cell, .. } => b.load_value(b.cell_contents(self.register(cell)), AliasClass::Cell),
            Op::NewClosure { function, ref captures, .. } => {
                let closure = self.call(Entry::NewClosure, &[b.i32(function.0), b.i32(captures.len() as u32)]);
                self.fill(b.capture(closure, 0), captures, AliasClass::Fixed);
                closure
            }
            Op::NewTable { shape, slot_count, array_size, ref fields, ref elements, .. } => {
                let table = self
                    .call(Entry::NewTable, &[data.shape(shape), slot_count, array_size].map(|number| b.i32(number)));
                let parts = [
                    (std::mem::offset_of!(Table, slots), fields, AliasClass::Slots),
                    (std::mem::offset_of!(Table, array), elements, AliasClass::Elements),
                ];
                for (offset, values, alias_class) in parts.into_iter().filter(|(_, values, _)| !values.is_empty()) {
                    self.fill(b.load_pointer(b.address(table), offset, AliasClass::Header), values, alias_class);
                }
                table
            }
            Op::CopyTemplate { template, .. } => self.call(Entry::CopyTemplate, &[b.i32(data.template(template))]),
            Op::Arithmetic { operator, left, right, .. } => {
                let mut join = Exponent::of(operator, right.number()).map(|exponent| (exponent, b.join()));
                if let Some((exponent, join)) = &mut join {
                    let base = self.value(left);
                    b.give_if(join, b.is_number(base), b.box_number(b.raise(b.unbox_number(base), *exponent)));
                }
                let result = self.operate(operator.entry(), &[left, right]);
                join.map_or(result, |(_, join)| b.meet(join, result))
            }
            Op::Negate { value, .. } => self.operate(Entry::Negate, &[value]),
            Op::Not { value, .. } => b.box_bool(b.not(b.is_truthy(self.value(value)))),
            Op::Length { value, .. } => self.operate(Entry::Length, &[value]),
            Op::Compare { comparison, left, right, .. } => {
                b.box_bool(b.ne(self.operate(comparison.entry(), &[left, right]), b.i32(0)))
            }
            Op::Concat { ref parts, .. } | Op::Interpolate { ref parts, .. } => {
                self.fill(b.transfer(0), parts, AliasClass::Transfer);
                let entry = if matches!(op, Op::Concat { .. }) { Entry::Concat } else { Entry::Interpolate };
                self.call(entry, &[b.i32(parts.len() as u32)])
            }
            Op::Index { object, key, .. } => {
                let (entry, key) = self
                    .field_of(key)
                    .map_or_else(|| (Entry::Index, self.value(key)), |field| (Entry::GetField, field));
                self.call(entry, &[self.value(object), key])
            }
            Op::Method { pending: None, .. } => self.operate(Entry::Method, &op.operands()),
            Op::Method { .. } => self.operate(Entry::MethodBeforeResults, &op.operands()),
            _ => unreachable!("{op:?} gives no single value"),
        }
    }

    fn fill(&self, base: V<'c>, values: &[Operand], alias_class: AliasClass) {
        for (index, &value) in values.iter().enumerate() {
            self.b.store(self.b.offset(base, 8 * index), self.value(value), alias_class);
        }
    }

    fn loop_runs(&self, base: Register) -> V<'c> {
        let b = self.b;
        let [index, limit, step] = [base, base + 1, base + 2].map(|register| b.unbox_number(self.register(register)));
        let at_most = |a, limit| b.fcompare(FloatPredicate::OLE, a, limit);
        b.select(b.fcompare(FloatPredicate::OGT, step, b.f64(0.0)), at_most(index, limit), at_most(limit, index))
    }

    /// Makes a tail the pending results, and gives the first.
    fn first_of(&self, tail: Tail) -> V<'c> {
        match tail {
            Tail::Results(first) => self.register(first),
            Tail::Varargs => self.b.load_varargs(self.b.stored_varargs(self.frame)),
        }
    }

    /// Puts a whole list in the transfer area, and gives its length.
    fn spread(&mut self, fixed: &[Operand], tail: Tail) -> V<'c> {
        let count = self.call(Entry::Spread, &[self.b.i32(fixed.len() as u32), self.first_of(tail)]);
        self.fill(self.b.transfer(0), fixed, AliasClass::Transfer);
        count
    }

    fn call_value(&mut self, callee: Operand, List { fixed, tail }: &List, results: Results) {
        let b = self.b;
        let (count, [x, y, z]): (V, [V; REGISTER_ARGUMENTS]) = match *tail {
            Some(tail) => (self.spread(fixed, tail), std::array::from_fn(|index| b.get(index))),
            None => {
                self.fill(
                    b.transfer(REGISTER_ARGUMENTS),
                    fixed.get(REGISTER_ARGUMENTS..).unwrap_or_default(),
                    AliasClass::Transfer,
                );
                (
                    b.i32(fixed.len() as u32),
                    std::array::from_fn(|index| fixed.get(index).map_or(b.nil(), |&argument| self.value(argument))),
                )
            }
        };
        self.set_site();
        let arguments = [self.frame.0, self.value(callee), count, x, y, z];
        // A debugger would step over the runtime, and so over the callee too.
        let first = match b.symbols.debug {
            Some(_) => b.call_pointer(b.types.uniform, b.outlined_code_of(arguments[CLOSURE]), &arguments),
            None => b.runtime(Entry::Call, &arguments),
        };
        let first = self.or_resumed(first, Entry::ResumeInlined);
        self.take_results(first, results);
    }

    /// The result of the current instruction, or else of the callee that a fast body had inlined here and left.
    fn or_resumed(&mut self, result: V<'c>, resume: Entry) -> V<'c> {
        let b = self.b;
        if !b.symbols.program.resumptions[self.id.index()].inside.contains(&self.point) {
            return result;
        }
        let (mut join, inside) = (b.join(), b.label());
        b.give(&mut join, result);
        b.enter(inside);
        self.resumptions.push((resumption(self.point, true), inside));
        let resumed = self.call(resume, &[b.parameter(ARGUMENTS)]);
        b.meet(join, resumed)
    }

    fn take_results(&self, first: V<'c>, results: Results) {
        for (index, register) in results.registers().enumerate() {
            self.set(register, if index == 0 { first } else { self.b.get_or_nil(index, self.b.result_count()) });
        }
    }

    fn give_results(&mut self, List { fixed, tail }: &List) {
        let b = self.b;
        let first = match (*tail, fixed.first()) {
            (Some(tail), None) => self.first_of(tail),
            (Some(tail), Some(&first)) => {
                self.spread(fixed, tail);
                self.value(first)
            }
            (None, first) => {
                self.fill(b.transfer(1), fixed.get(1..).unwrap_or_default(), AliasClass::Transfer);
                b.set_result_count(b.i32(fixed.len() as u32));
                first.map_or(b.nil(), |&first| self.value(first))
            }
        };
        b.ret(first);
    }
}
