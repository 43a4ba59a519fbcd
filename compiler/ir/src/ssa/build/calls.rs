//! Calls and returns, and the lists of values that they pass.

use luauc_abi::entry::{self, Entry};
use luauc_abi::frame::REGISTER_ARGUMENTS;

use super::Builder;
use super::inline::Returned;
use super::state::Argument;
use crate::ValueKinds;
use crate::code::{Comparison, FunctionId, List, Results, Tail};
use crate::constants::Constant;
use crate::ssa::{Callee, End, Op, Range, Type, Value};

pub(super) enum Pack {
    Known(Vec<Value>),
    /// In the transfer area, but for the first.
    Pending(Value),
}

pub(super) struct Arguments {
    pub fixed: Vec<Argument>,
    pub tail: Option<Tail>,
}

impl Builder<'_> {
    /// Calls an entry point, with its operands converted as it needs.
    pub(super) fn runtime(&mut self, entry: Entry, operands: &[Value], ty: Type) -> Value {
        let parameters = entry.signature().parameters;
        let after_frame = parameters.strip_prefix(&[entry::Type::Frame]);
        let pairs = operands.iter().zip(after_frame.unwrap_or(parameters));
        let inputs: Vec<Value> =
            pairs.map(|(&operand, &ty)| if ty == entry::Type::Value { self.boxed(operand) } else { operand }).collect();
        if after_frame.is_some() {
            self.emit_with_site(Op::Runtime(entry), &inputs, ty)
        } else {
            self.emit(Op::Runtime(entry), &inputs, ty)
        }
    }

    /// Boxes all the values before it stores any: boxing may collect, and the collector does not scan the transfer
    /// area.
    pub(super) fn put_all(&mut self, first: usize, values: &[Value]) {
        let boxed: Vec<Value> = values.iter().map(|&value| self.boxed(value)).collect();
        for (index, value) in (first as u32..).zip(boxed) {
            self.emit(Op::Put(index), &[value], Type::None);
        }
    }

    /// Makes the values the pending results, and gives the first.
    pub(super) fn make_pending(&mut self, values: &[Value]) -> Value {
        let first = match values.split_first() {
            Some((&first, rest)) => {
                let first = self.boxed(first);
                self.put_all(1, rest);
                first
            }
            None => self.nil(),
        };
        let count = self.int(values.len() as u32);
        self.emit(Op::SetResultCount, &[count], Type::None);
        first
    }

    /// Makes a tail the pending results, and gives the first.
    pub(super) fn first_of(&mut self, tail: Tail) -> Value {
        match tail {
            Tail::Results(first) => self.read_boxed(first.into()),
            Tail::Varargs => self.emit(Op::LoadVarargs, &[], Type::ANY),
        }
    }

    /// Puts a whole list in the transfer area, and gives its length.
    fn spread(&mut self, fixed: &[Argument], tail: Tail) -> Value {
        let values: Vec<Value> = fixed.iter().map(|argument| self.boxed(argument.value)).collect();
        let inputs = [self.int(fixed.len() as u32), self.first_of(tail)];
        let count = self.runtime(Entry::Spread, &inputs, Type::Int(Range::LENGTH));
        self.put_all(0, &values);
        count
    }

    fn arguments(&mut self, list: &List) -> Arguments {
        let mut fixed: Vec<Argument> = list.fixed.iter().map(|&operand| self.read(operand)).collect();
        let known = self.path.results.as_ref().filter(|_| matches!(list.tail, Some(Tail::Results(_))));
        fixed.extend(known.into_iter().flatten().map(|&value| Argument::from(value)));
        Arguments { fixed, tail: list.tail.filter(|_| known.is_none()) }
    }

    pub(super) fn counted_results(&mut self, first: Value, count: usize) -> Pack {
        Pack::Known(
            (0..count as u32)
                .map(|index| if index == 0 { first } else { self.emit(Op::Get(index), &[], Type::ANY) })
                .collect(),
        )
    }

    pub(super) fn deliver(&mut self, pack: Pack, results: Results) {
        for (index, register) in (0..).zip(results.registers()) {
            let value = match &pack {
                Pack::Known(values) => values.get(index as usize).copied().unwrap_or_else(|| self.nil()),
                Pack::Pending(first) if index == 0 => *first,
                Pack::Pending(_) => {
                    let (position, count) =
                        (self.int(index), self.emit(Op::ResultCount, &[], Type::Int(Range::LENGTH)));
                    let (is_present, value) =
                        (self.is_below(position, count), self.emit(Op::Get(index), &[], Type::ANY));
                    self.or_nil(is_present, value)
                }
            };
            self.set(register, value);
        }
        self.path.results =
            if let (Pack::Known(values), Results::All(_)) = (pack, results) { Some(values) } else { None };
    }

    /// Boxes the vectors and integers that are needed after the current call. Boxing them later might collect while the
    /// results of the call are in the transfer area, which the collector does not scan.
    pub(super) fn box_live_values(&mut self) {
        for register in self.scope().function.live_across(self.scope().point).ones() {
            let value = self.get(register as u32);
            if self.ty(value).allocates_when_boxed() {
                self.boxed(value);
            }
        }
    }

    pub(super) fn call(
        &mut self,
        mut callee: Argument,
        library_guess: Option<Constant>,
        list: &List,
        results: Results,
    ) {
        let arguments = self.arguments(list);
        if let Some(guess) = library_guess.filter(|_| self.constant_of(callee.value).is_none()) {
            let inputs = [self.boxed(callee.value), self.constant(guess)];
            let is_guessed = self.emit(Op::IsSame, &inputs, Type::Bool);
            self.check(is_guessed);
            callee = inputs[1].into();
        }
        let builtin = self.builtin_of(callee.value);
        if builtin.is_some_and(|builtin| self.call_builtin(builtin, &arguments, results)) {
            return;
        }
        let guess = callee.hint.function.filter(|_| {
            self.constant_of(callee.value).is_none() && self.kinds(callee.value).contains(ValueKinds::FUNCTION)
        });
        match (self.ty(callee.value), guess) {
            (Type::Closure(_), _) | (_, None) => {}
            (_, Some(function)) if callee.hint.is_sure => {
                callee.value = self.guard(callee.value, Type::Closure(function))
            }
            (_, Some(function)) if self.may_inline(function, &arguments) => {
                return self.inline_or_call(function, callee, &arguments, results);
            }
            _ => {}
        }
        let function = if let Type::Closure(function) = self.ty(callee.value) { Some(function) } else { None };
        if let Some(function) = function.filter(|&function| self.may_inline(function, &arguments)) {
            let returns = self.inline(function, callee.value, &arguments, results);
            return self.merge_returns(returns, results);
        }

        let count = function.and_then(|function| self.program.function(function).result_count);
        let count = count.or(builtin.and_then(|builtin| builtin.is_single.then_some(1)));
        let are_pending = matches!(results, Results::All(_)) && count.is_none();
        if are_pending && !callee.hint.gives_one_result {
            self.box_live_values();
        }
        let first = self.emit_call(
            callee.value,
            function,
            &arguments,
            builtin.map_or(ValueKinds::ANY, |builtin| builtin.result),
        );
        let pack = count.map_or(Pack::Pending(first), |count| self.counted_results(first, count));
        self.deliver(pack, results);
        if are_pending && callee.hint.gives_one_result {
            self.expect_one_result(first);
        }
        if function.is_some_and(|function| self.program.function(function).expected_result == ValueKinds::NUMBER) {
            self.expect_number(first, results);
        }
    }

    /// Unboxes a first result at once. A boxed value might be an object, and would need a slot in the frame across
    /// later calls.
    fn expect_number(&mut self, first: Value, results: Results) {
        let (register, next) = (results.registers().next(), self.scope().point + 1);
        let is_used =
            register.is_some_and(|register| self.scope().function.live[next as usize].contains(register as usize));
        let is_delivered = register.is_some_and(|register| self.get(register) == first);
        if !is_used || !is_delivered || (matches!(results, Results::All(_)) && self.path.results.is_none()) {
            return;
        }
        self.scope_mut().point = next;
        let number = self.number(first);
        self.scope_mut().point -= 1;
        self.path.results.iter_mut().flat_map(|values| values.first_mut()).for_each(|value| *value = number);
    }

    fn expect_one_result(&mut self, first: Value) {
        let (count, one) = (self.emit(Op::ResultCount, &[], Type::Int(Range::LENGTH)), self.int(1));
        let is_one = self.compare_numbers(Comparison::Equal, count, one);
        self.scope_mut().point += 1;
        self.check(is_one);
        self.scope_mut().point -= 1;
        // That exit relies on the transfer area, which later nodes may overwrite.
        (self.path.results, self.path.checkpoint) = (Some(vec![first]), None);
    }

    /// Gives the first result.
    pub(super) fn emit_call(
        &mut self,
        callee: Value,
        function: Option<FunctionId>,
        arguments: &Arguments,
        result: ValueKinds,
    ) -> Value {
        let (mut inputs, ty) =
            (vec![self.boxed(callee)], Type::Boxed(if result.is_empty() { ValueKinds::ANY } else { result }));
        if let Some(function) = function.filter(|&function| self.suits_direct_entry(function, arguments)) {
            for (position, &kinds) in self.program.function(function).parameters.iter().enumerate() {
                let value = arguments.fixed.get(position).map_or_else(|| self.nil(), |argument| argument.value);
                inputs.push(self.convert(value, Type::expecting(kinds)));
            }
            return self.emit_with_site(Op::Call(Callee::Direct(function)), &inputs, ty);
        }
        if let Some(tail) = arguments.tail {
            inputs.push(self.spread(&arguments.fixed, tail));
            inputs.extend((0..REGISTER_ARGUMENTS as u32).map(|index| self.emit(Op::Get(index), &[], Type::ANY)));
        } else {
            let mut values: Vec<Value> = arguments.fixed.iter().map(|argument| self.boxed(argument.value)).collect();
            inputs.push(self.int(values.len() as u32));
            values.resize(values.len().max(REGISTER_ARGUMENTS), self.nil());
            inputs.extend(values.drain(..REGISTER_ARGUMENTS));
            self.put_all(REGISTER_ARGUMENTS, &values);
        }
        self.emit_with_site(Op::Call(function.map_or(Callee::Unknown, Callee::Uniform)), &inputs, ty)
    }

    fn suits_direct_entry(&self, function: FunctionId, arguments: &Arguments) -> bool {
        let function = self.program.function(function);
        let suits = |(position, &kinds): (usize, &ValueKinds)| {
            kinds == ValueKinds::ANY
                || arguments.fixed.get(position).is_some_and(|&argument| self.likely_kinds(argument) == kinds)
        };
        function.may_have_direct_entry()
            && arguments.tail.is_none()
            && function.parameters.iter().enumerate().all(suits)
    }

    pub(super) fn give_results(&mut self, list: &List) {
        let Arguments { fixed, tail } = self.arguments(list);
        self.path.results = None;
        let pack = match (tail, fixed.first()) {
            (None, _) => Pack::Known(fixed.iter().map(|argument| argument.value).collect()),
            (Some(tail), None) => Pack::Pending(self.first_of(tail)),
            (Some(tail), Some(_)) => {
                self.spread(&fixed, tail);
                self.path.checkpoint = None;
                Pack::Pending(self.emit(Op::Get(0), &[], Type::ANY))
            }
        };
        if self.scopes.len() > 1 {
            let returned = self.take_path().map(|path| Returned { path, pack });
            return self.scope_mut().returns.extend(returned);
        }
        let first = match pack {
            Pack::Known(values) => self.make_pending(&values),
            Pack::Pending(first) => first,
        };
        self.close(End::Return(first));
    }
}
