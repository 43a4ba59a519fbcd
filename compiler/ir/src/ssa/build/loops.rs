//! Loop heads: the types of their phis, and the ways back in from the generic body.

use luauc_abi::state::SPARE;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Builder;
use super::state::Path;
use super::whole::{GUESSED, LARGE_SUM};
use crate::ValueKinds;
use crate::code::{self, Comparison, FunctionId, Point, Register, Source};
use crate::facts::Numbers;
use crate::ssa::{BlockId, End, Loop, Op, Range, Type, Value};

/// After the body has been built this many times, loop variables get the type `any`, so that building ends.
const MAX_PASSES: u32 = 24;
/// How often an integer's range may grow by more than a counter's step before the variable becomes a number.
const MAX_WIDENINGS: u8 = 3;
/// Pairs of a step and a bound. A variable that changes by at most the step in each iteration is guessed to stay within
/// the bound, which it would need 2^32 iterations to pass.
const COUNTER_BOUNDS: [(i64, i64); 2] = [(1 << 8, 1 << 40), (1 << 20, 1 << 52)];

/// How many steps and merges are followed back from the next value of an index.
const MAX_STEPS: u32 = 5;

/// Tells one inlined copy of a loop from another: the points of the calls that lead to it, and then that of its head.
type LoopId = Vec<(FunctionId, Point)>;

#[derive(Clone, Copy)]
struct Assumption {
    ty: Type,
    widenings: u8,
    /// The value from before the loop is guessed to have the type too.
    checks_entry: bool,
}

#[derive(Default)]
pub(super) struct Assumptions {
    by_loop: FxHashMap<LoopId, FxHashMap<Register, Assumption>>,
    /// The instructions whose metamethod has turned out to call other code.
    pub calling_metamethods: FxHashSet<(FunctionId, Point)>,
    has_changed: bool,
    passes: u32,
}

impl Assumptions {
    pub fn give_up_metamethod(&mut self, place: (FunctionId, Point)) {
        self.calling_metamethods.insert(place);
        self.has_changed = true;
    }

    /// Called after each attempt to build the body. False if a type was widened, so that another is needed.
    pub fn have_held(&mut self) -> bool {
        self.passes += 1;
        !std::mem::take(&mut self.has_changed)
    }
}

pub(super) struct OpenLoop {
    loop_id: LoopId,
    head: Point,
    end: Point,
    header: BlockId,
    variables: Vec<Variable>,
}

struct Variable {
    register: Register,
    phi: Value,
    /// It is guessed to keep its kind, so a boxed value at the end of the loop is guarded and does not widen the phi.
    is_expected: bool,
    is_used_as_whole: bool,
    /// Some of its values are thought to have a fraction, or to be huge.
    has_fractions: bool,
}

/// The type for a phi of type `ty` that is given `next`, or none if a guard should keep it as it is.
fn widened(ty: Type, next: Type, widenings: u8) -> Option<Type> {
    let (Type::Int(range), Type::Int(reached), 1..) = (ty, next, widenings) else { return Some(ty.join(next)) };
    let step = (reached.max - range.max).max(range.min - reached.min);
    let Some((_, bound)) = COUNTER_BOUNDS.into_iter().find(|&(most, _)| step <= most) else {
        return Some(if widenings < MAX_WIDENINGS { ty.join(next) } else { Type::Number });
    };
    let wider = range.hull(Range::new(
        if reached.min < range.min { -bound } else { range.min },
        if reached.max > range.max { bound } else { range.max },
    ));
    (wider != range).then_some(Type::Int(wider))
}

impl Builder<'_> {
    pub(super) fn loop_head(&mut self, end: Point, is_outermost: bool, expected: &[(Register, ValueKinds)]) {
        let (function, head) = (self.scope().function, self.scope().point);
        let (code, live) = (&function.code[head as usize..end as usize], &function.live[head as usize]);
        let loop_id: LoopId = self.scopes.iter().map(|scope| (scope.id, scope.point)).collect();
        let mut assigned = live.clone();
        assigned.clear();
        code.iter().for_each(|instruction| assigned.extend(instruction.op.written().map(|register| register as usize)));
        // A check that fails here would keep the whole loop generic, even if the variable is never used as expected. So
        // one that the loop only reads is checked where it is used, and so is one that may well be `nil` still.
        for &(register, kinds) in expected.iter().filter(|&&(register, _)| live.contains(register as usize)) {
            let value = self.get(register);
            let own = self.kinds(value);
            let is_unset = own.contains(ValueKinds::NIL) && own != ValueKinds::ANY;
            if own == kinds || own.contains(kinds) && !is_unset && assigned.contains(register as usize) {
                let unboxed = self.unboxed(value, Type::expecting(kinds));
                self.set(register, unboxed);
            }
        }
        let counter =
            code.last().and_then(|last| if let code::Op::ForNext { base, .. } = last.op { Some(base) } else { None });
        let mut types = Vec::new();
        for register in assigned.intersection(live).map(|register| register as Register) {
            let value = self.get(register);
            let ty =
                if counter == Some(register) { self.ty(value) } else { self.assumed_type(&loop_id, register, value) };
            let converted = self.convert(value, ty);
            self.set(register, converted);
            types.push((register, ty));
        }
        let entry = self.take_path();
        self.follow(entry.clone());
        let reentry = if is_outermost && self.scopes.len() == 1 { self.reentry_path(&types) } else { None };
        let is_skipped = std::mem::take(&mut self.is_skipping);
        self.merge_at(entry.filter(|_| !is_skipped).into_iter().chain(reentry).collect(), head);

        self.path.checkpoint = None;
        let (exit, preheader) = (self.exit(), self.path.block);
        let inputs: Vec<Value> = types
            .iter()
            .map(|&(register, ty)| {
                let value = self.get(register);
                self.convert(value, ty)
            })
            .collect();
        let header = self.body.new_block(vec![preheader]);
        self.body[preheader].end = End::Jump(header);
        self.body.loops.push(Loop { preheader, header, exit });
        (self.path.block, self.path.checkpoint) = (header, None);
        let variables = types.into_iter().zip(inputs).map(|((register, ty), input)| {
            let phi = self.emit(Op::Phi, &[input], ty);
            self.set(register, phi);
            let is_used_as_whole = function.used_as_whole[head as usize].contains(register as usize);
            let is_fraction = |operand: code::Operand| {
                operand.source == Source::Register(register) && operand.hint.numbers == Numbers::Others
            };
            let has_fractions = is_used_as_whole && code.iter().flat_map(|each| each.op.operands()).any(is_fraction);
            Variable {
                register,
                phi,
                is_expected: expected.contains(&(register, ty.kinds())),
                is_used_as_whole,
                has_fractions,
            }
        });
        let open = OpenLoop { variables: variables.collect(), loop_id, head, end, header };
        self.scope_mut().loops.push(open);
    }

    fn assumed_type(&self, loop_id: &LoopId, register: Register, entry: Value) -> Type {
        let ty = self.ty(entry);
        match self.assumptions.by_loop.get(loop_id).and_then(|assumed| assumed.get(&register)) {
            _ if self.assumptions.passes >= MAX_PASSES => Type::ANY,
            Some(assumption) if assumption.checks_entry && ty == Type::Number => assumption.ty,
            Some(assumption) => assumption.ty.join(ty),
            None => ty,
        }
    }

    /// A path that takes the registers from the generic body, and checks that they are as on the current path.
    fn reentry_path(&mut self, assigned: &[(Register, Type)]) -> Option<Path> {
        let (function, head) = (self.scope().function, self.scope().point);
        let live: Vec<Register> = function.live[head as usize].ones().map(|register| register as Register).collect();
        let models: Vec<Value> = live.iter().map(|&register| self.get(register)).collect();
        let start = Path { registers: vec![None; self.path.registers.len()], ..Path::at(self.reentry?) };
        self.follow(Some(start));
        let (wanted, own) = (self.emit(Op::Get(SPARE as u32), &[], Type::Boxed(ValueKinds::NUMBER)), self.int(head));
        let is_this_loop = self.compare(Comparison::Equal, wanted.into(), own.into());
        let (this, others) = self.split(is_this_loop);
        self.reentry = others.map(|path| path.block);
        self.body.reentries.push(head);
        self.follow(this);
        for &register in &live {
            let value = self.emit(Op::Get(SPARE as u32 + 1 + register), &[], Type::ANY);
            self.set(register, value);
        }
        self.exit();
        for (register, model) in live.into_iter().zip(models) {
            let (value, ty) =
                (self.get(register), assigned.iter().find(|&&(other, _)| other == register).map(|&(_, ty)| ty));
            let checked = if ty.is_none() && self.constant_of(model).is_some() {
                let inputs = [value, self.boxed(model)];
                let is_same = self.emit(Op::IsSame, &inputs, Type::Bool);
                self.check(is_same);
                model
            } else {
                self.convert(value, ty.unwrap_or(self.ty(model)))
            };
            self.set(register, checked);
        }
        self.take_path()
    }

    /// Ends the current path with the jump back to the innermost loop's head.
    pub(super) fn repeat_loop(&mut self) {
        let open = self.scope_mut().loops.pop().expect("a backward jump is in a loop");
        let point = std::mem::replace(&mut self.scope_mut().point, open.head);
        self.path.checkpoint = None;
        for variable in &open.variables {
            let next = self.get(variable.register);
            let input = match self.next_assumption(&open.loop_id, variable, next) {
                None => self.convert(next, self.ty(variable.phi)),
                Some(assumption) => {
                    self.assumptions
                        .by_loop
                        .entry(open.loop_id.clone())
                        .or_default()
                        .insert(variable.register, assumption);
                    self.assumptions.has_changed = true;
                    next
                }
            };
            self.body[variable.phi].inputs.push(input);
        }
        self.body[open.header].predecessors.push(self.path.block);
        self.close(End::Jump(open.header));
        self.scope_mut().point = point;
        self.scope_mut().loops.push(open);
    }

    /// The wider type to assume in the next attempt, or none if the phi's type already covers `next`.
    fn next_assumption(&self, loop_id: &LoopId, variable: &Variable, next: Value) -> Option<Assumption> {
        let is_cursor = self.positions.contains(&variable.phi) && self.is_steps_from(next, variable.phi, MAX_STEPS);
        let may_stay_whole = variable.is_used_as_whole && !variable.has_fractions && self.may_be_whole(next, MAX_STEPS);
        let (ty, next) = (self.ty(variable.phi), self.ty(next));
        let before = self.assumptions.by_loop.get(loop_id).and_then(|assumed| assumed.get(&variable.register));
        let (widenings, checks_entry) = before.map_or((0, false), |before| (before.widenings, before.checks_entry));
        // In `hash = bit32.bxor(hash, x)`, the first value of `hash` is most likely a 32-bit whole number too.
        if ty == Type::Number
            && next == Type::Int(Range::U32)
            && before.is_none()
            && self.constant_of(self.body[variable.phi].inputs[0]).is_none()
        {
            return Some(Assumption { ty: next, widenings: MAX_WIDENINGS, checks_entry: true });
        }
        // An index that moves by whole steps most likely starts as a whole number.
        let first = self.body[variable.phi].inputs[0];
        if is_cursor && before.is_none() && (self.constant_of(first).is_none() || self.whole_constant(first).is_some())
        {
            let (_, bound) = COUNTER_BOUNDS[0];
            return Some(Assumption { ty: Type::Int(Range::around_zero(bound)), widenings: 1, checks_entry: true });
        }
        // So does any variable that is used as a whole number, and that the loop makes one.
        if let (Type::Number, Type::Int(reached), true) = (ty, next, variable.is_used_as_whole && !checks_entry)
            && self.may_be_whole(first, MAX_STEPS)
            && self.constant_of(first).is_none()
        {
            let ((step, bound), usual) = (COUNTER_BOUNDS[0], Range::I32.hull(Range::U32));
            let range = match reached {
                _ if reached.is_within(usual) => usual,
                _ if reached.is_within(Range::around_zero(GUESSED.max + step)) => Range::around_zero(bound),
                _ => LARGE_SUM,
            };
            return Some(Assumption { ty: Type::Int(range), widenings: 1, checks_entry: true });
        }
        // Variables that are made from each other can only be whole together. If that fails, the next attempt undoes this.
        if (ty, next) == (Type::Number, Type::Number)
            && may_stay_whole
            && !checks_entry
            && self.may_be_whole(first, MAX_STEPS)
        {
            let (_, bound) = COUNTER_BOUNDS[0];
            return Some(Assumption { ty: Type::Int(Range::around_zero(bound)), widenings: 1, checks_entry: true });
        }
        let next = if variable.is_expected && next.is_boxed() && next.kinds().contains(ty.kinds()) {
            Type::expecting(ty.kinds())
        } else {
            next
        };
        if next.is_within(ty) || ty.join(next) == ty {
            return None;
        }
        let wider = match widened(ty, next, widenings) {
            // Sums that go on growing are guessed to stay exact, since their low bits are wanted.
            Some(wider)
                if variable.is_used_as_whole && next.range().is_some() && !wider.is_within(Type::Int(LARGE_SUM)) =>
            {
                ty.range().map(|range| Type::Int(range.hull(LARGE_SUM))).filter(|&large| large != ty)
            }
            wider => wider,
        };
        wider.map(|ty| Assumption { ty, widenings: widenings.saturating_add(1), checks_entry })
    }

    /// Whether, on every path, a number is `start` after some whole steps.
    fn is_steps_from(&self, number: Value, start: Value, depth: u32) -> bool {
        let follows = |earlier| depth > 0 && self.is_steps_from(earlier, start, depth - 1);
        number == start
            || match self.body[number].op {
                Op::Phi => self.body[number].inputs.iter().all(|&input| follows(input)),
                _ => self.stepped_from(number).is_some_and(follows),
            }
    }

    /// Forgets the loops that end at the current point.
    pub(super) fn end_loops(&mut self) {
        let scope = self.scope_mut();
        if scope.loops.pop_if(|open| open.end == scope.point).is_some()
            && scope.loops.is_empty()
            && scope.function.is_setup
        {
            self.skip_to_next_loop();
        }
    }

    /// Leaves the code up to the next loop to the generic body.
    pub(super) fn skip_to_next_loop(&mut self) {
        self.is_skipping = true;
        if self.is_open {
            self.path.checkpoint = None;
            self.leave();
            (self.path.block, self.is_open) = (self.body.new_block(Vec::new()), true);
        }
    }

    pub(super) fn is_loop_variable(&self, value: Value) -> bool {
        let mut loops = self.scopes.iter().flat_map(|scope| &scope.loops);
        loops.any(|open| open.variables.iter().any(|variable| variable.phi == value))
    }

    pub(super) fn is_in_loop(&self) -> bool {
        self.scopes.iter().any(|scope| !scope.loops.is_empty())
    }
}
