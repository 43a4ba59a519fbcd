//! Filling the frame of a fast body: for calls, for slow paths and for exits.

use inkwell::values::PhiValue;
use luauc_abi::entry::Entry;
use luauc_abi::frame::{ExitFrame, ExitObject, ExitSource, ExitValue};
use luauc_abi::value::MISS;
use luauc_ir::code::Function;
use luauc_ir::constants::Constant;
use luauc_ir::ssa::{self, BlockId, Body, ExitId, Node, Op, Type, Value};
use rustc_hash::FxHashMap;

use super::Fast;
use crate::builder::{Builder, Label, V};
use crate::convention::{Frame, register_slot, reserved_slots};
use crate::memory::AliasClass;
use crate::records::{Level, Records, resumption};
use crate::values::plain_bits;

/// A block that takes an exit, and for each of the exit's values the slot that it relies on to be filled already.
type ExitBlock<'c> = (Vec<Option<u32>>, Label<'c>);

pub struct FrameState<'c> {
    pub frame: Frame<'c>,
    records: Records<'c>,
    first_home: u32,
    first_scratch: u32,
    slot_count: u32,
    exits: FxHashMap<ExitId, Vec<ExitBlock<'c>>>,
    /// The block that all exits end in, and its phi of their records.
    leave: Option<(Label<'c>, PhiValue<'c>)>,
    /// The blocks from whose ends on the frame has its parent.
    linked: Vec<BlockId>,
}

impl<'c> FrameState<'c> {
    pub fn new(b: &Builder<'_, 'c>, function: &Function, body: &Body) -> Self {
        let first_home = reserved_slots(function);
        let first_scratch = first_home + body.frame.home_count;
        let (frame, records) = (b.new_frame(0), Records::new(b.symbols));
        FrameState {
            frame,
            records,
            first_home,
            first_scratch,
            slot_count: first_scratch,
            exits: FxHashMap::default(),
            leave: None,
            linked: Vec::new(),
        }
    }
}

impl<'c> Fast<'_, 'c> {
    /// Moves on to a position, and stores the objects that go to their homes there.
    pub(super) fn move_to(&mut self, block: BlockId, position: usize) {
        self.place = (block, position);
        for value in self.body.frame.spills.get(&self.place).into_iter().flatten() {
            self.store_slot(self.frame.first_home + self.body.frame.homes[value], self.value(*value));
        }
    }

    fn store_slot(&self, slot: u32, value: V<'c>) {
        self.b.store(self.b.slot(self.frame.frame, slot), value, AliasClass::Frame);
    }

    fn stored_slot(&self, value: Value) -> Option<u32> {
        let (block, position) = self.place;
        let home = self.body.frame.stored_home(&self.graph, self.body.original(value), block, position);
        home.filter(|_| self.body[value].ty.may_be_object()).map(|home| self.frame.first_home + home)
    }

    /// Stores a value in the scratch slots after the `used` ones.
    fn scratch(&mut self, used: &mut u32, value: V<'c>) -> u32 {
        let slot = self.frame.first_scratch + *used;
        *used += if value.is_vector_value() { 2 } else { 1 };
        self.frame.slot_count = self.frame.slot_count.max(self.frame.first_scratch + *used);
        self.store_slot(slot, value);
        slot
    }

    fn link_frame(&mut self, is_on_every_path: bool) {
        let block = self.place.0;
        if !self
            .frame
            .linked
            .iter()
            .rev()
            .take(16)
            .chain(self.frame.linked.first())
            .any(|&linked| self.graph.dominates(linked, block))
        {
            self.b.link(self.frame.frame);
            self.frame.linked.extend(is_on_every_path.then_some(block));
        }
    }

    /// Readies the frame for the current node to pass on, and gives it.
    pub(super) fn frame_for_call(&mut self, node: &Node) -> V<'c> {
        let (b, body, mut used) = (self.b, self.body, 0);
        let current = self.current();
        let roots = &body.frame.roots[&current];
        let slots: Vec<u32> = roots
            .iter()
            .map(|&root| self.stored_slot(root).unwrap_or_else(|| self.scratch(&mut used, self.value(root))))
            .collect();
        let slot_of =
            |closure: Value| roots.iter().position(|&root| root == body.original(closure)).map(|index| slots[index]);
        let levels = body[node.site.expect("a node that calls has a site")].levels.iter();
        let levels: Vec<Level> = levels
            .map(|level| Level {
                function: level.function,
                line: level.line,
                closure_slot: level.closure.and_then(slot_of),
            })
            .collect();
        let site = self.frame.records.site(b, &levels, self.function.reads_varargs, slots.iter().copied());
        self.link_frame(body.always_calls(current));
        b.set_site(self.frame.frame, site);
        self.frame.frame.0
    }

    /// Calls an entry point that takes the frame.
    pub(super) fn call_with_frame(&mut self, node: &Node, entry: Entry, arguments: &[V<'c>]) -> V<'c> {
        let frame = self.frame_for_call(node);
        let arguments = [&[frame], arguments].concat();
        if entry == Entry::Refill { self.b.rare_runtime(entry, &arguments) } else { self.b.runtime(entry, &arguments) }
    }

    /// A block that takes the exit from the current position.
    pub(super) fn exit_label(&mut self, id: ExitId) -> Label<'c> {
        let b = self.b;
        let stored: Vec<Option<u32>> = self.body[id].values().map(|value| self.stored_slot(value)).collect();
        let can_share = |(relied_on, _): &&ExitBlock| {
            relied_on.iter().zip(&stored).all(|(slot, here)| slot.is_none() || slot == here)
        };
        if let Some(&(_, label)) = self.frame.exits.get(&id).and_then(|blocks| blocks.iter().find(can_share)) {
            return label;
        }
        let (before, label) = (b.here(), b.label());
        let (leave, records) = self.leave_block();
        b.enter(label);
        let record = self.describe_exit(id);
        records.add_incoming(&[(&record, b.here())]);
        b.jump(leave);
        b.enter(before);
        self.frame.exits.entry(id).or_default().push((stored, label));
        label
    }

    fn describe_exit(&mut self, id: ExitId) -> V<'c> {
        let (exit, program, mut used) = (&self.body[id], self.b.symbols.program, 0);
        let objects: Vec<_> = exit.objects.iter().map(|object| self.describe_object(object, &mut used)).collect();
        let mut frames = Vec::new();
        for (depth, frame) in exit.frames.iter().enumerate() {
            let (function, is_innermost) = (program.function(frame.function), depth + 1 == exit.frames.len());
            let results = exit.results.as_ref().filter(|_| is_innermost);
            let registers = frame.registers.iter().map(|&(register, value)| (register_slot(function, register), value));
            let pending = (ExitValue::TO_TRANSFER..).zip(results.into_iter().flatten().copied()).skip(1);
            let mut values: Vec<ExitValue> =
                registers.chain(pending).map(|(target, value)| self.exit_value(target, value, &mut used)).collect();
            values.extend((0..reserved_slots(function)).map(|slot| ExitValue {
                target: slot,
                source: ExitSource::Slot,
                operand: [slot, 0],
            }));
            for (object, (described, _)) in exit.objects.iter().zip(&objects) {
                values.extend(object.holders.iter().filter(|&&(holder, _)| holder == depth).map(|&(_, register)| {
                    ExitValue {
                        target: register_slot(function, register),
                        source: ExitSource::Slot,
                        operand: [described.target, 0],
                    }
                }));
            }
            let described = ExitFrame {
                function: frame.function.0,
                point: resumption(frame.point, !is_innermost),
                line: function.code[frame.point as usize].line,
                result_count: results.map_or(ExitFrame::KEEP_RESULTS, |results| results.len() as u32),
                value_count: values.len() as u32,
            };
            frames.push((described, values));
        }
        self.frame.records.exit(self.b, objects, frames)
    }

    fn describe_object(&mut self, object: &ssa::ExitObject, used: &mut u32) -> (ExitObject, Vec<ExitValue>) {
        let values: Vec<_> =
            (0..).zip(object.values()).map(|(index, value)| self.exit_value(index, value, used)).collect();
        let (source, slot_count, array_size) = match object.op {
            Op::NewTable { shape, slot_count, array_size, .. } => {
                (self.b.symbols.data.shape(shape), slot_count, array_size)
            }
            Op::NewClosure(function) => (function.0, ExitObject::CLOSURE, 0),
            _ => unreachable!("an exit makes only tables and closures"),
        };
        let target = self.scratch(used, self.b.nil());
        (ExitObject { target, source, slot_count, array_size, value_count: values.len() as u32 }, values)
    }

    fn exit_value(&mut self, target: u32, value: Value, used: &mut u32) -> ExitValue {
        let node = &self.body[value];
        let constant = if let Op::Constant(constant) = node.op { Some(constant) } else { None };
        let (source, operand) = match (constant, constant.and_then(plain_bits), self.stored_slot(value)) {
            (_, Some(bits), _) => {
                return ExitValue { target, source: ExitSource::Bits, operand: [bits as u32, (bits >> 32) as u32] };
            }
            (Some(Constant::String(string)), ..) => (ExitSource::ConstantString, self.b.symbols.data.string(string)),
            (.., Some(slot)) => (ExitSource::Slot, slot),
            _ => match (node.ty, self.value(value)) {
                (Type::Int(_), held) => (ExitSource::IntSlot, self.scratch(used, held)),
                (Type::Integer, held) => (ExitSource::IntegerSlot, self.scratch(used, held)),
                (Type::Vector, held) => (ExitSource::VectorSlots, self.scratch(used, held)),
                (Type::Bool, held) => (ExitSource::Slot, self.scratch(used, self.b.box_bool(held))),
                (_, held) => (ExitSource::Slot, self.scratch(used, held)),
            },
        };
        ExitValue { target, source, operand: [operand, 0] }
    }

    fn leave_block(&mut self) -> (Label<'c>, PhiValue<'c>) {
        if let Some(leave) = self.frame.leave {
            return leave;
        }
        let (b, frame, label) = (self.b, self.frame.frame, self.b.label());
        b.enter(label);
        let record = b.phi(b.types.pointer);
        b.link(frame);
        let result = b.runtime(Entry::Leave, &[frame.0, record.as_basic_value()]);
        if !self.body.reentries.is_empty() {
            let done = b.label();
            b.unless(b.eq(result, b.bits(MISS)), done);
            self.reenter();
            b.enter(done);
        }
        self.give_result(result);
        *self.frame.leave.insert((label, record))
    }

    pub(super) fn finish_frame(self) {
        self.b.resize_frame(self.frame.frame, self.frame.slot_count);
        self.frame.records.finish(self.b.symbols);
    }
}
