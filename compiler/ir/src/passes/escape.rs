//! Removes tables and closures that nothing but the fast body's own reads and exits can see.
//!
//! A table qualifies if it is filled in the block that makes it, and is afterwards only read. Each read then becomes the
//! value that was stored. An exit that holds such an object makes it, as it would be at that point.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Replacements;
use crate::constants::{Constant, StringId};
use crate::ssa::{BlockId, Body, End, ExitId, ExitObject, Op, Type, Value};
use crate::{OptLevel, Program, ValueKinds};

/// Every exit lists the contents, so a larger object would cost more code than it saves time.
const MAX_CONTENTS: usize = 16;
/// An object that was only held by another is free once that has gone.
const ROUNDS: usize = 2;

/// What becomes of a node that uses the object.
enum Change {
    Drop,
    /// It is this value, or a check of it if that may not have the node's type.
    Forward(Value),
    /// It is this field of the metatable, with this type.
    ReadMetatable(Value, StringId, Type),
    /// It is a method of the metatable's `__index`.
    Inherit(Value),
}

pub fn run(body: &mut Body, program: &Program) {
    let may_go = |body: &Body, value: Value| {
        matches!(body[value].op, Op::NewTable { .. } | Op::NewClosure(_)) && body[value].inputs.len() <= MAX_CONTENTS
    };
    if program.options.level < OptLevel::O2 || !body.placed_nodes().any(|value| may_go(body, value)) {
        return;
    }
    let nil = body.add(Op::Constant(Constant::Nil), &[], Type::Boxed(ValueKinds::NIL));
    for _ in 0..ROUNDS {
        let (users, mut replacements, mut has_changed) = (Users::of(body), Vec::new(), false);
        let placed = body.order.iter().flat_map(|&block| body[block].nodes.iter().map(move |&value| (block, value)));
        for (block, object) in placed.filter(|&(_, value)| may_go(body, value)).collect::<Vec<_>>() {
            let is_free = !users.escaping.contains(&object);
            if let Some(plan) = is_free.then(|| Plan::new(body, program, &users, (block, object), nil)).flatten() {
                plan.apply(body, program, nil, &mut replacements);
                has_changed = true;
            }
        }
        if !has_changed {
            return;
        }
        let mut all = Replacements::new(body);
        replacements.into_iter().for_each(|(old, new)| all.set(old, new));
        all.apply(body);
    }
}

#[derive(Default)]
struct Users {
    /// The nodes that have a value as their first input, with their blocks, in order.
    first_input: FxHashMap<Value, Vec<(BlockId, Value)>>,
    /// The values with any other use, apart from the registers of exits.
    escaping: FxHashSet<Value>,
}

impl Users {
    fn of(body: &Body) -> Users {
        let mut users = Users::default();
        for &block in &body.order {
            for &value in &body[block].nodes {
                let node = &body[value];
                node.inputs.first().inspect(|&&first| users.first_input.entry(first).or_default().push((block, value)));
                users.escaping.extend(node.inputs.iter().skip(1));
                users.escaping.extend(node.site.into_iter().flat_map(|site| body[site].values()));
            }
            if let End::Branch(value, ..) | End::Return(value) = body[block].end {
                users.escaping.insert(value);
            }
        }
        for exit in &body.exits {
            users.escaping.extend(exit.results.iter().flatten().skip(1));
            users.escaping.extend(exit.objects.iter().flat_map(ExitObject::values));
        }
        users
    }
}

struct Plan {
    block: BlockId,
    object: Value,
    changes: Vec<(BlockId, Value, Change)>,
    /// The object as the exits in its own block see it, and as all others do.
    early: FxHashMap<ExitId, ExitObject>,
    last: ExitObject,
}

impl Plan {
    fn new(
        body: &Body,
        program: &Program,
        users: &Users,
        (block, object): (BlockId, Value),
        nil: Value,
    ) -> Option<Plan> {
        let mut contents = body[object].inputs.to_vec();
        if let Op::NewTable { slot_count, field_count, array_size, .. } = body[object].op {
            let at = field_count as usize;
            contents.splice(at..at, vec![nil; (slot_count - field_count) as usize]);
            contents.resize(((slot_count + array_size) as usize).min(MAX_CONTENTS + 1), nil);
        }
        let last = ExitObject { op: body[object].op, contents, metatable: None, holders: Vec::new() };
        let mut plan = Plan { block, object, changes: Vec::new(), early: FxHashMap::default(), last };
        let all = users.first_input.get(&object).map_or(&[][..], Vec::as_slice);
        let is_simple = |&(_, user): &(BlockId, Value)| {
            matches!(
                body[user].op,
                Op::GetField(_)
                    | Op::GetMethod(_)
                    | Op::GetIndex
                    | Op::GetMetamethod(_)
                    | Op::SetField(_)
                    | Op::SetMetatable
            )
        };
        if plan.last.contents.len() > MAX_CONTENTS || !all.iter().all(is_simple) {
            return None;
        }
        for &value in body[block].nodes.iter().skip_while(|&&value| value != object).skip(1) {
            body[value].exit.inspect(|&exit| _ = plan.early.entry(exit).or_insert_with(|| plan.last.clone()));
            if body[value].inputs.first() == Some(&object) {
                let change = plan.store(body, program, value).or_else(|| plan.read(body, program, value, nil))?;
                plan.changes.push((block, value, change));
            }
        }
        for &(other, value) in all.iter().filter(|&&(other, _)| other != block) {
            plan.changes.push((other, value, plan.read(body, program, value, nil)?));
        }
        Some(plan)
    }

    fn slot_of(&self, program: &Program, name: StringId) -> Option<usize> {
        let Op::NewTable { shape, .. } = self.last.op else { return None };
        program.constants.shape(shape).fields.iter().position(|&field| Some(field) == program.constants.field(name))
    }

    fn store(&mut self, body: &Body, program: &Program, store: Value) -> Option<Change> {
        let (node, Op::NewTable { .. }) = (&body[store], self.last.op) else { return None };
        match (node.op, self.last.metatable) {
            (Op::SetMetatable, None) => {
                self.last.metatable = Some(node.inputs[1]);
                Some(Change::Drop)
            }
            (Op::SetField(name), metatable) if metatable.is_none() || node.exit.is_some() => {
                let slot = self.slot_of(program, name)?;
                self.last.contents[slot] = node.inputs[1];
                let unhooked =
                    |table| Change::ReadMetatable(table, program.hooks.new_index, Type::Boxed(ValueKinds::NIL));
                Some(metatable.map_or(Change::Drop, unhooked))
            }
            _ => None,
        }
    }

    fn read(&self, body: &Body, program: &Program, read: Value, nil: Value) -> Option<Change> {
        let (node, metatable) = (&body[read], self.last.metatable);
        let Op::NewTable { slot_count, array_size, .. } = self.last.op else { return None };
        let position = match node.op {
            Op::GetField(name) | Op::GetMethod(name) => self.slot_of(program, name),
            Op::GetIndex => {
                let Op::Constant(key) = body[node.inputs[1]].op else { return None };
                let is_element = |key: &f64| key.fract() == 0.0 && (1.0..=f64::from(array_size)).contains(key);
                Some(slot_count as usize + key.as_number().filter(is_element)? as usize - 1)
            }
            Op::GetMetamethod(name) => return Some(Change::ReadMetatable(metatable?, name, node.ty)),
            _ => return None,
        };
        if let (Op::GetMethod(_), None, Some(metatable), Some(_)) = (node.op, position, metatable, node.exit) {
            return Some(Change::Inherit(metatable));
        }
        let value = position.map_or(nil, |position| self.last.contents[position]);
        let may_be_nil = |ty: Type| ty.kinds().contains(ValueKinds::NIL);
        // Where the value is `nil`, the read would go on in the metatable. A check must then rule that out.
        let is_own = metatable.is_none() || !may_be_nil(body[value].ty) || value != nil && !may_be_nil(node.ty);
        (is_own && (node.exit.is_some() || body[value].ty.is_within(node.ty))).then_some(Change::Forward(value))
    }

    fn apply(self, body: &mut Body, program: &Program, nil: Value, replacements: &mut Vec<(Value, Value)>) {
        body[self.block].nodes.retain(|&value| value != self.object);
        for (block, user, change) in self.changes {
            let position = body[block].nodes.iter().position(|&value| value == user).expect("the user is in its block");
            match change {
                Change::ReadMetatable(metatable, name, ty) => {
                    let node = &mut body[user];
                    (node.op, node.inputs, node.ty) = (Op::GetOwn(name), [metatable].into_iter().collect(), ty);
                }
                Change::Drop => _ = body[block].nodes.remove(position),
                Change::Forward(value) if body[value].ty.is_within(body[user].ty) => replacements.push((user, value)),
                Change::Forward(value) => {
                    (body[user].op, body[user].inputs) = (Op::Guard, [value].into_iter().collect())
                }
                Change::Inherit(metatable) => {
                    let parent = body.add(Op::GetOwn(program.hooks.index), &[metatable], Type::TABLE);
                    (body[parent].exit, body[parent].location) = (body[user].exit, body[user].location);
                    body[block].nodes.insert(position, parent);
                    body[user].inputs[0] = parent;
                }
            }
        }
        for (id, exit) in (0..).map(ExitId).zip(&mut body.exits) {
            let mut holders = Vec::new();
            for (depth, frame) in exit.frames.iter_mut().enumerate() {
                let held = frame.registers.extract_if(.., |&mut (_, value)| value == self.object);
                holders.extend(held.map(|(register, _)| (depth, register)));
            }
            // The first pending result is in a register too.
            exit.results.iter_mut().flatten().filter(|value| **value == self.object).for_each(|value| *value = nil);
            if !holders.is_empty() {
                exit.objects.push(ExitObject { holders, ..self.early.get(&id).unwrap_or(&self.last).clone() });
            }
        }
    }
}
