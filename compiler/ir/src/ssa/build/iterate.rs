//! The numeric and the generic `for`.

use luauc_abi::entry::Entry;
use luauc_abi::state::SPARE;

use super::Builder;
use super::calls::Pack;
use super::state::{Argument, Path};
use crate::ValueKinds;
use crate::builtins::Lowering;
use crate::code::{Arithmetic, Comparison, Point, Register, Results};
use crate::constants::Constant;
use crate::facts::Hint;
use crate::kinds::Metamethods;
use crate::ssa::{MathFn, Op, Range, Type, Value};

/// The range that the start and limit of a numeric loop are guessed to lie in, when its step is a whole number.
const COUNTER: Range = Range::around_zero(1 << 36);
const POSITION: Type = Type::Int(Range::LENGTH);

impl Builder<'_> {
    fn loop_numbers(&mut self, base: Register) -> [Value; 3] {
        [base, base + 1, base + 2].map(|register| {
            let value = self.get(register);
            self.number(value)
        })
    }

    fn loop_runs(&mut self, index: Value, limit: Value, step: Value) -> Value {
        let zero = self.int(0);
        let is_upward = self.compare_numbers(Comparison::Less, zero, step);
        let [upward, downward] =
            [(index, limit), (limit, index)].map(|(low, high)| self.compare_numbers(Comparison::LessEqual, low, high));
        self.select(is_upward, upward, downward)
    }

    pub(super) fn for_start(&mut self, base: Register, exit: Point) {
        let [start, limit, step] = self.loop_numbers(base);
        let runs = self.loop_runs(start, limit, step);
        self.jump_if(runs, false, exit);
        if !self.is_open {
            return;
        }
        let fixed = |value| self.constant_of(value).and_then(Constant::as_number);
        let may_count = fixed(start).is_none_or(|start| start.fract() == 0.0)
            && [start, limit]
                .into_iter()
                .all(|bound| fixed(bound).is_none_or(|bound| bound.abs() <= (1u64 << 52) as f64));
        let (start, limit) = match self
            .ty(step)
            .range()
            .filter(|step| may_count && !step.contains(0) && step.is_within(Range::around_zero(1 << 52)))
        {
            Some(step) => self.integer_bounds(start, limit, step.min > 0),
            None => (self.float(start), limit),
        };
        [start, limit, step].into_iter().zip(base..).for_each(|(value, register)| self.set(register, value));
    }

    /// The start, with the type that the index keeps, and the limit.
    fn integer_bounds(&mut self, start: Value, limit: Value, is_upward: bool) -> (Value, Value) {
        let rounded = self.math(if is_upward { MathFn::Floor } else { MathFn::Ceil }, limit);
        let allowed = |bound| if self.ty(bound) == Type::Number { COUNTER } else { Range::around_zero(1 << 52) };
        let (start_range, limit_range, limit) = (allowed(start), allowed(rounded), self.truncated(rounded));
        let bounds = [self.int_within(start, start_range), self.int_within(limit, limit_range)];
        let [from, to] = bounds.map(|bound| self.ty(bound).range().expect("it was made an integer"));
        let (low, high) = if is_upward { (from.min, to.max) } else { (to.min, from.max) };
        (self.emit(Op::Narrow, &bounds[..1], Type::Int(Range::new(low, high.max(low)))), bounds[1])
    }

    pub(super) fn for_next(&mut self, base: Register, head: Point) {
        let [index, limit, step] = self.loop_numbers(base);
        let next = self.calculate(Arithmetic::Add, index, step);
        let runs = self.loop_runs(next, limit, step);
        let (again, done) = self.split(runs);
        if self.follow(again) {
            let next =
                if self.ty(index) == Type::Number { next } else { self.emit(Op::Narrow, &[next], self.ty(index)) };
            self.set(base, next);
            self.jump(head);
        }
        self.follow(done);
    }

    pub(super) fn iter_start(&mut self, base: Register, hint: Hint) {
        let [generator, state, control] = [base, base + 1, base + 2].map(|register| self.get(register));
        let iterated = Argument { value: generator, hint };
        if self.builtin_of(generator).is_some_and(|builtin| builtin.lowering == Lowering::Next)
            && self.kinds(control) == ValueKinds::NIL
        {
            self.start_over_table(base, state, false);
        } else if self.is_likely(iterated, ValueKinds::TABLE)
            && !self.may_have_metamethod(iterated, Metamethods::ITER | Metamethods::CALL)
        {
            let table = self.table(generator);
            let is_plain = self.emit(Op::IsPlainlyIterable, &[table], Type::Bool);
            self.check(is_plain);
            self.start_over_table(base, table, false);
        } else {
            let first = self.runtime(Entry::IterStart, &[generator, state, control], Type::ANY);
            let values = self.counted_results(first, 3);
            self.deliver(values, Results::Fixed { first: base, count: 3 });
        }
    }

    /// Sets up a loop as `IterStart` would for `next` or for `ipairs`.
    pub(super) fn start_over_table(&mut self, base: Register, table: Value, is_sequence: bool) {
        let (table, zero) = (self.table(table), self.int(0));
        let generator = self.constant(if is_sequence { Constant::Boolean(false) } else { Constant::Nil });
        let position = self.emit(Op::Narrow, &[zero], POSITION);
        [generator, table, position].into_iter().zip(base..).for_each(|(value, register)| self.set(register, value));
    }

    pub(super) fn iter_next(&mut self, base: Register, count: u32, exit: Point, key: ValueKinds) {
        let (generator, results) = (self.get(base), Results::Fixed { first: base + 3, count });
        let mut paths = Vec::new();
        if self.constant_of(generator) == Some(Constant::Boolean(false)) {
            paths.extend(self.next_element(base, results, exit));
        } else {
            let is_table = self.is(generator, ValueKinds::NIL);
            let (over_table, other) = self.split(is_table);
            if self.follow(over_table) {
                paths.extend(self.next_entry(base, results, exit, key));
            }
            if self.follow(other) {
                paths.extend(self.next_call(base, results, exit));
            }
        }
        self.merge_at(paths, self.scope().point + 1);
    }

    fn table_and_position(&mut self, base: Register) -> (Value, Value, Value) {
        let (table, control, one) = (self.get(base + 1), self.get(base + 2), self.int(1));
        let (table, position) = (self.table(table), self.int_within(control, Range::LENGTH));
        (table, position, self.calculate(Arithmetic::Add, position, one))
    }

    /// Assigns the control variable and the loop's own, and gives the path that goes on into the loop's body.
    fn advance(&mut self, base: Register, control: Value, values: Pack, results: Results) -> Option<Path> {
        if self.is_open {
            self.set(base + 2, control);
            self.deliver(values, results);
        }
        self.take_path()
    }

    fn next_element(&mut self, base: Register, results: Results, exit: Point) -> Option<Path> {
        let (table, _, index) = self.table_and_position(base);
        let value = self.emit(Op::GetRaw, &[table, index], Type::ANY);
        let is_done = self.is(value, ValueKinds::NIL);
        self.jump_if(is_done, true, exit);
        let index = self.narrow(index, Type::Int(Range { min: 1, ..Range::LENGTH }));
        self.advance(base, index, Pack::Known(vec![index, value]), results)
    }

    fn next_entry(
        &mut self,
        base: Register,
        results: Results,
        exit: Point,
        key_kinds: ValueKinds,
    ) -> impl Iterator<Item = Path> + use<> {
        let (table, position, index) = self.table_and_position(base);
        let element = self.emit(Op::GetElement, &[table, position], Type::ANY);
        let is_absent = self.is(element, ValueKinds::NIL);
        let (further, in_array) = self.split(is_absent);
        self.follow(in_array);
        let index = self.narrow(index, POSITION);
        let in_array = self.advance(base, index, Pack::Known(vec![index, element]), results);

        self.follow(further);
        let (next, zero) = (self.runtime(Entry::NextEntry, &[table, position], POSITION), self.int(0));
        let is_done = self.compare_numbers(Comparison::Equal, next, zero);
        self.jump_if(is_done, true, exit);
        let [key, value] = [0, 1].map(|index| self.emit(Op::Get(index), &[], Type::ANY));
        let key = if key_kinds == ValueKinds::NUMBER { self.number(key) } else { key };
        in_array.into_iter().chain(self.advance(base, next, Pack::Known(vec![key, value]), results))
    }

    fn next_call(&mut self, base: Register, results: Results, exit: Point) -> Option<Path> {
        let inputs = [base, base + 1, base + 2].map(|register| self.get(register));
        let first = self.runtime(Entry::IterNext, &inputs, Type::ANY);
        let is_done = self.is(first, ValueKinds::NIL);
        self.jump_if(is_done, true, exit);
        let control = self.emit(Op::Get(SPARE as u32), &[], Type::ANY);
        self.advance(base, control, Pack::Pending(first), results)
    }
}
