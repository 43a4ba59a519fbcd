//! Inlining: walking a callee's code in place of its call.

use super::calls::{Arguments, Pack};
use super::state::{Argument, Binding, Path};
use super::{Builder, Scope};
use crate::code::{self, Function, FunctionId, Results};
use crate::profile::{Heat, Usage};
use crate::ssa::{Op, Type, Value};
use crate::{OptLevel, ValueKinds};

/// A callee is inlined if it is within either pair: the first limits its size, and the second its size times the number
/// of its callers. Sizes count the instructions that do work.
const LIMITS: [(usize, usize); 2] = [(4, usize::MAX), (16, 64)];
const LIMITS_IN_LOOP: [(usize, usize); 2] = [(10, usize::MAX), (64, 256)];
/// The same for calls that a profile has seen often, and seldom.
const HOT_LIMITS: [(usize, usize); 2] = [(64, usize::MAX), (160, 160)];
const COLD_LIMITS: [(usize, usize); 2] = [(4, usize::MAX); 2];
/// How much may be inlined into a function, beyond half its own size.
const BUDGET: usize = 128;
const HOT_BUDGET: usize = 400;
const MAX_DEPTH: usize = 5;
/// How often a recursive function is inlined into itself.
const MAX_UNROLLING: usize = 2;

/// A path that has reached a `return` of inlined code.
pub(super) struct Returned {
    pub path: Path,
    pub pack: Pack,
}

impl Builder<'_> {
    pub(super) fn may_inline(&self, id: FunctionId, arguments: &Arguments) -> bool {
        let function = self.program.function(id);
        let Scope { id: caller, function: Function { usage, .. }, point, caller: outer, .. } = *self.scope();
        let part = self.program.part_of_calls(&self.body, outer, caller);
        let heat = usage.as_ref().map(|usage| usage.heat_of_call(point, part));
        let (limits, budget) = match heat.unwrap_or_default() {
            Heat::Hot => (HOT_LIMITS, HOT_BUDGET),
            Heat::Cold => (COLD_LIMITS, BUDGET),
            Heat::Warm => (if self.is_in_loop() { LIMITS_IN_LOOP } else { LIMITS }, BUDGET),
        };
        self.program.options.level == OptLevel::O2
            && !self.is_skipping
            && arguments.tail.is_none()
            && limits
                .iter()
                .any(|&(size, growth)| function.size <= size && function.size * function.caller_count <= growth)
            && self.inlined + function.size <= budget + self.scopes[0].function.size / 2
            && !function.usage.as_ref().is_some_and(Usage::has_long_calls)
            && !function.reads_varargs
            && !function.used_as_whole.is_empty()
            && !function.is_setup
            && self.scopes.len() <= MAX_DEPTH
            && self.scopes.iter().filter(|scope| scope.id == id).count() <= MAX_UNROLLING
    }

    pub(super) fn inline(
        &mut self,
        id: FunctionId,
        closure: Value,
        arguments: &Arguments,
        results: Results,
    ) -> Vec<Returned> {
        let (function, base) = (self.program.function(id), self.path.registers.len());
        if matches!(results, Results::All(_)) && function.result_count.is_none() {
            self.box_live_values();
        }
        // `debug.info` reads the closure of an inlined call from a slot of the frame, which a constant does not have.
        let is_shown = self.program.traits.inspects_frames && self.constant_of(closure).is_some();
        let closure = if is_shown { self.emit(Op::Hold, &[closure], Type::Closure(id)) } else { closure };
        self.inlined += function.size;
        self.path.results = None;
        self.path.registers.resize(base + function.register_count as usize, None);
        let caller = self.location();
        self.scopes.push(Scope::new(self.program, id, base, Some(caller)));
        self.set(code::CLOSURE, closure);
        (1..)
            .zip(arguments.fixed.iter().take(function.parameters.len()))
            .for_each(|(register, argument)| self.set(register, argument.value));
        self.walk();
        let mut returns = self.scopes.pop().expect("the scope was pushed").returns;
        returns.iter_mut().for_each(|returned| returned.path.registers.truncate(base));
        returns
    }

    /// Inlines the function that the callee may well be, and the others that a profile has often seen. Calls any other.
    pub(super) fn inline_or_call(&mut self, id: FunctionId, callee: Argument, arguments: &Arguments, results: Results) {
        if matches!(results, Results::All(_)) {
            self.box_live_values();
        }
        let seen = self.scope().function.usage.as_ref().map(|usage| usage.callees(self.scope().point));
        let mut returns = Vec::new();
        for id in [id].into_iter().chain(seen.into_iter().flatten().filter(|&other| other != id)) {
            if self.may_inline(id, arguments) {
                let is_guessed = self.emit(Op::Is(Type::Closure(id)), &[callee.value], Type::Bool);
                let (guessed, other) = self.split(is_guessed);
                self.follow(guessed);
                let closure = self.narrow(callee.value, Type::Closure(id));
                returns.extend(self.inline(id, closure, arguments, results));
                self.follow(other);
            }
        }
        let pack = Pack::Pending(self.emit_call(callee.value, None, arguments, ValueKinds::ANY));
        returns.extend(self.take_path().map(|path| Returned { path, pack }));
        self.merge_returns(returns, results);
    }

    pub(super) fn merge_returns(&mut self, returns: Vec<Returned>, results: Results) {
        let mut counts = returns
            .iter()
            .map(|returned| if let Pack::Known(values) = &returned.pack { Some(values.len()) } else { None });
        let count = counts.next().flatten().filter(|&count| counts.all(|other| other == Some(count)));
        let are_all_wanted = matches!(results, Results::All(_));
        let mut paths = Vec::new();
        for Returned { path, pack } in returns {
            self.follow(Some(path));
            match pack {
                // They are merged as if they were further registers.
                Pack::Known(values) if are_all_wanted && count.is_some() => {
                    self.path.registers.extend(values.into_iter().map(|value| Some(Binding { value, refined: value })));
                }
                Pack::Known(values) if are_all_wanted => {
                    let first = self.make_pending(&values);
                    self.deliver(Pack::Pending(first), results);
                }
                pack => self.deliver(pack, results),
            }
            paths.extend(self.take_path());
        }
        self.merge_at(paths, self.scope().point + 1);
        if let Some(count) = count.filter(|_| are_all_wanted) {
            let first = self.path.registers.len() - count;
            let values = self.path.registers.drain(first..).flatten().map(|binding| binding.refined).collect();
            self.deliver(Pack::Known(values), results);
        }
    }
}
