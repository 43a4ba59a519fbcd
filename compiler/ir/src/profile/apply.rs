//! Putting what a profile has seen in the place of guesses.

use luauc_abi::profile::{KINDS, NOT_SMALL_INTEGER, metamethods, only_slot};
use luauc_profile::{Profile, Record};
use rustc_hash::FxHashMap;

use super::heat::{self, MIN_SAMPLES, Usage};
use super::keys;
use super::probes::{Probes, register_of};
use crate::code::{Function, FunctionId, Op, Operand, Point, Register};
use crate::facts::{Hint, Numbers};
use crate::kinds::Metamethods;
use crate::{Program, ValueKinds};

/// A function that a call reached less than once in this many times is not tested for.
const RARE_CALLEE: u64 = 8;

pub(super) fn apply(program: &mut Program, profile: &Profile) {
    let keys = keys::of(program);
    let ids: FxHashMap<&str, FunctionId> = keys.iter().map(String::as_str).zip(program.function_ids()).collect();
    for (function, key) in program.functions.iter_mut().zip(&keys) {
        let probes = Probes::of(function);
        let fits = |record: &&Record| {
            record.counts.is_empty()
                || (record.counts.len(), record.values.len()) == (probes.count_words(), probes.values.len())
        };
        if let Some(record) = profile.functions.get(key).filter(fits) {
            Seen::new(function, &probes, record, &ids).apply(function);
        }
    }
    heat::rank(&mut program.functions);
}

/// One function's record, by point.
struct Seen {
    usage: Usage,
    values: FxHashMap<(Point, Register), u32>,
    /// Whether a call always gave one result.
    gives_one_result: FxHashMap<Point, bool>,
    /// Whether a call always reached the same function.
    is_sure: FxHashMap<Point, bool>,
}

impl Seen {
    fn new(function: &Function, probes: &Probes, record: &Record, ids: &FxHashMap<&str, FunctionId>) -> Seen {
        let mut usage = Usage::default();
        usage.counts = vec![0; function.code.len()];
        let ends = probes.blocks.iter().skip(1).map(|&end| end as usize).chain([function.code.len()]);
        for ((&start, end), &count) in probes.blocks.iter().zip(ends).zip(&record.counts) {
            usage.counts[start as usize..end].fill(count);
        }
        let is_sampled = |point: Point| usage.counts[point as usize] >= MIN_SAMPLES;
        let values = probes.values.iter().zip(&record.values);
        let values = values.filter(|&(probe, bits)| is_sampled(probe.point) && bits & KINDS != 0);
        let indexed = values.clone().filter(|(probe, _)| probe.key.is_some());
        let slots = indexed.filter_map(|(probe, &bits)| Some((probe.point, only_slot(bits)?))).collect();
        let other_counts = probes.result_counts.iter().zip(record.counts.iter().skip(probes.blocks.len()));
        let mut reached: FxHashMap<Point, Vec<(u64, FunctionId)>> = FxHashMap::default();
        for ((number, key), &count) in &record.calls {
            if let Some((&(point, _), &callee)) = probes.calls.get(*number as usize).zip(ids.get(&**key)) {
                reached.entry(point).or_default().push((count, callee));
            }
        }
        let mut seen = Seen {
            values: values.map(|(probe, &bits)| ((probe.point, probe.register), bits)).collect(),
            gives_one_result: other_counts.map(|(&after, &count)| (after - 1, count == 0)).collect(),
            is_sure: FxHashMap::default(),
            usage,
        };
        seen.usage.slots = slots;
        for (point, mut callees) in reached {
            let total = seen.usage.counts[point as usize];
            callees.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
            seen.is_sure.insert(point, callees.len() == 1 && callees[0].0 >= total);
            let common = callees.into_iter().filter(|&(count, _)| count >= total / RARE_CALLEE);
            seen.usage.callees.insert(point, common.map(|(count, callee)| (callee, count)).collect());
        }
        seen
    }

    fn kinds(&self, point: Point, register: Register) -> Option<ValueKinds> {
        self.values.get(&(point, register)).map(|bits| ValueKinds::from_bits_truncate((bits & KINDS) as u16))
    }

    fn hint(&self, point: Point, register: Register, guess: Hint) -> Hint {
        let Some((kinds, bits)) = self.kinds(point, register).zip(self.values.get(&(point, register))) else {
            return guess;
        };
        let numbers = if bits & NOT_SMALL_INTEGER == 0 { Numbers::Integers } else { Numbers::Others };
        Hint { kinds, metamethods: Metamethods::from_bits_truncate(metamethods(*bits)), numbers, ..guess }
    }

    fn update(&self, point: Point, operand: &mut Operand) {
        if let Some(register) = register_of(*operand) {
            operand.hint = self.hint(point, register, operand.hint);
        }
    }

    /// The kind that a register is held unboxed for. A vector is not if it is only passed on, as that would box it anew.
    fn expected(&self, function: &Function, point: Point, register: Register) -> Option<ValueKinds> {
        let computes_with = |op: &Op| {
            matches!(op, Op::Arithmetic { .. } | Op::Index { .. })
                && op.operands().into_iter().any(|operand| register_of(operand) == Some(register))
        };
        Some(match self.kinds(point, register)? {
            ValueKinds::NUMBER => ValueKinds::NUMBER,
            ValueKinds::VECTOR if function.code.iter().any(|each| computes_with(&each.op)) => ValueKinds::VECTOR,
            _ => ValueKinds::ANY,
        })
    }

    fn apply(self, function: &mut Function) {
        for register in 1..=function.parameters.len() as Register {
            if let Some(kinds) = self.expected(function, 0, register) {
                function.parameters[register as usize - 1] = kinds;
            }
        }
        let mut first_results = ValueKinds::empty();
        for point in 0..function.code.len() as Point {
            let mut op = function.code[point as usize].op.clone();
            self.update_op(function, point, &mut op);
            if let (Op::Return(_), 1..) = (&op, self.usage.counts[point as usize]) {
                let first = op.operands().first().map(|&first| match first.number() {
                    Some(_) => Some(ValueKinds::NUMBER),
                    None => self.kinds(point, register_of(first)?),
                });
                first_results |= first.flatten().unwrap_or(ValueKinds::ANY);
            }
            function.code[point as usize].op = op;
        }
        let is_often_called = self.usage.counts[0] >= MIN_SAMPLES;
        if is_often_called {
            function.expected_result =
                if first_results == ValueKinds::NUMBER { first_results } else { ValueKinds::ANY };
        }
        function.usage = Some(self.usage);
        function.measure();
        function.is_setup &= function.is_main || !is_often_called;
    }

    fn update_op(&self, function: &Function, point: Point, op: &mut Op) {
        let update = |operands: &mut [&mut Operand]| operands.iter_mut().for_each(|each| self.update(point, each));
        match op {
            Op::Arithmetic { left, right, .. }
            | Op::Compare { left, right, .. }
            | Op::Index { object: left, key: right, .. }
            | Op::SetIndex { object: left, key: right, .. } => update(&mut [left, right]),
            Op::Negate { value, .. } | Op::Length { value, .. } | Op::Method { object: value, .. } => {
                update(&mut [value])
            }
            Op::Call { callee, certain, guess, arguments, .. } => {
                arguments.fixed.iter_mut().chain([&mut *callee]).for_each(|operand| self.update(point, operand));
                if self.usage.counts[point as usize] < MIN_SAMPLES {
                    return;
                }
                callee.hint.gives_one_result = self.gives_one_result.get(&point) == Some(&true);
                if certain.is_none() && callee.constant().is_none() {
                    callee.hint.function = self.usage.callees(point).next();
                    callee.hint.is_sure = self.is_sure.get(&point) == Some(&true);
                    *guess = guess.filter(|_| !self.is_sure.contains_key(&point));
                }
            }
            Op::IterStart { base, generator } => *generator = self.hint(point, *base, *generator),
            Op::IterNext { base, key, .. } => *key = self.expected(function, point + 1, *base + 3).unwrap_or(*key),
            Op::LoopHead { expected, .. } => {
                let live = function.live[point as usize].ones().map(|register| register as Register);
                let seen: Vec<_> =
                    live.filter_map(|each| Some((each, self.expected(function, point, each)?))).collect();
                expected.retain(|&(register, _)| self.kinds(point, register).is_none());
                expected.extend(seen.into_iter().filter(|&(_, kinds)| kinds != ValueKinds::ANY));
            }
            _ => {}
        }
    }
}
