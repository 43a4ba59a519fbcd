//! Fast bodies: SSA blocks and nodes as LLVM instructions.

mod boxes;
mod bytes;
mod calls;
mod classes;
mod compare;
mod entry;
mod fields;
mod frame;
mod hashed;
mod integers;
mod numbers;
mod objects;
mod reads;
mod traverse;
mod vectors;
mod writes;

use std::mem::offset_of;

use inkwell::FloatPredicate;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{InstructionOpcode as Opcode, PhiValue};
use luauc_abi::entry::Entry;
use luauc_abi::object::{Closure, Header, Kind, Table};
use luauc_ir::ValueKinds;
use luauc_ir::code::{Function, FunctionId};
use luauc_ir::constants::Constant;
use luauc_ir::ssa::{BlockId, Body, ENTRY, End, Graph, LANES, Node, Op, Range, Type, Value};

use rustc_hash::{FxHashMap, FxHashSet};

use self::frame::FrameState;
use crate::builder::{Builder, Label, V};
use crate::convention::Varargs;
use crate::memory::AliasClass;
use crate::stack::{self, Restart};
use crate::symbols::Symbols;

/// Each object that is live across a call has a home in the frame, and LLVM may spill it besides.
const FRAME_BYTES_PER_HOME: usize = 24;

pub fn define(symbols: &Symbols, id: FunctionId) {
    let (program, is_direct) = (symbols.program, symbols.program.called_directly.contains(&id));
    let body = program.fast_body(id).expect("the unit lists only bodies that exist");
    if is_direct {
        entry::define_adapter(symbols, id);
    }
    let entry = if is_direct { symbols.direct_entry(id) } else { symbols.uniform_entry(id) };
    let (b, restart) = &stack::begin_body(symbols, entry, id, FRAME_BYTES_PER_HOME * body.frame.home_count as usize);
    let mut fast = Fast {
        b,
        id,
        function: program.function(id),
        body,
        graph: Graph::of(body),
        is_direct,
        frame: FrameState::new(b, program.function(id), body),
        varargs: None,
        values: vec![None; body.nodes.len()],
        addresses: FxHashMap::default(),
        keys_read: FxHashSet::default(),
        restart: *restart,
        stack_checks: entry::stack_checks(body, program),
        checked_stack: Vec::new(),
        place: (ENTRY, 0),
        after_store: None,
    };
    fast.prologue();
    fast.blocks();
    fast.finish_frame();
}

struct Fast<'b, 'c> {
    b: &'b Builder<'b, 'c>,
    id: FunctionId,
    function: &'c Function,
    body: &'c Body,
    graph: Graph,
    /// It has the signature of a direct entry, and not the uniform one.
    is_direct: bool,
    frame: FrameState<'c>,
    varargs: Option<Varargs<'c>>,
    values: Vec<Option<V<'c>>>,
    /// The address of each table, made where it is known to be one.
    addresses: FxHashMap<V<'c>, Vec<(BlockId, V<'c>)>>,
    /// The keys that have been looked up so far, other than numbers and constant names.
    keys_read: FxHashSet<Value>,
    restart: Restart<'c>,
    /// For each block, the position before which the stack must have been checked, if any.
    stack_checks: Vec<Option<usize>>,
    /// The blocks from whose ends on the stack is known to have room.
    checked_stack: Vec<BlockId>,
    /// The block being translated, and the position of the current node in it.
    place: (BlockId, usize),
    /// Where a path that has skipped the next node, a store, goes on.
    after_store: Option<Label<'c>>,
}

impl<'c> Fast<'_, 'c> {
    fn blocks(&mut self) {
        let (b, body) = (self.b, self.body);
        let mut labels = vec![b.here(); body.blocks.len()];
        body.order[1..].iter().for_each(|block| labels[block.index()] = b.label());
        let mut phis: Vec<Vec<(PhiValue, &Node)>> = vec![Vec::new(); body.blocks.len()];
        for &block in &body.order {
            b.enter(labels[block.index()]);
            for &value in body[block].nodes.iter().take_while(|&&value| body[value].op == Op::Phi) {
                let phi = b.phi(self.machine_type(body[value].ty));
                self.values[value.index()] = Some(phi.as_basic_value());
                phis[block.index()].push((phi, &body[value]));
            }
        }
        for &block in &body.order {
            b.enter(labels[block.index()]);
            for (position, &value) in body[block].nodes.iter().enumerate() {
                if body[value].op != Op::Phi {
                    self.set_line(&body[value]);
                    self.move_to(block, position);
                    let after_store = self.after_store.take();
                    self.values[value.index()] = self.node(&body[value]);
                    if let Some(label) = after_store {
                        b.jump(label);
                        b.enter(label);
                    }
                    if body.frame.sharing_reads.contains(&value)
                        && b.symbols.program.box_owners.may_give_owned(body[value].op)
                    {
                        self.share(self.value(value));
                    }
                }
                if body[value].ty == Type::TABLE {
                    self.note_table(self.value(value), block);
                }
            }
            self.move_to(block, body[block].nodes.len());
            if let End::Jump(target) = body[block].end {
                let edge = body.edge(block, target);
                phis[target.index()]
                    .iter()
                    .for_each(|(phi, node)| phi.add_incoming(&[(&self.input(node, edge), b.here())]));
            }
            self.end(body[block].end, &labels);
        }
    }

    fn set_line(&self, node: &Node) {
        let (body, symbols) = (self.body, self.b.symbols);
        if symbols.debug.is_none() {
            return;
        }
        let locations =
            std::iter::successors(node.location, |&location| body[location].caller).map(|location| body[location]);
        let mut levels: Vec<(FunctionId, u32)> = locations
            .map(|location| {
                (location.function, symbols.program.function(location.function).code[location.point as usize].line)
            })
            .collect();
        if let Some((_, line)) = levels.pop() {
            self.b.set_line(line, levels.into_iter().rev());
        }
    }

    fn end(&mut self, end: End, labels: &[Label<'c>]) {
        let (b, body) = (self.b, self.body);
        match end {
            End::Unreachable => b.unreachable(),
            End::Jump(target) => b.jump(labels[target.index()]),
            End::Return(value) => self.give_result(self.value(value)),
            End::Leave(exit) => b.jump(self.exit_label(exit)),
            End::Branch(condition, then, otherwise) => {
                let is_cold = |block: BlockId| matches!(body[block].end, End::Leave(_)) && !self.function.is_setup;
                let (is_true, [then_label, otherwise_label]) =
                    (self.value(condition), [then, otherwise].map(|block| labels[block.index()]));
                if is_cold(then) || (body[condition].op == Op::IsReentry && !self.function.is_setup) {
                    b.require(b.not(is_true), then_label);
                    b.jump(otherwise_label);
                } else if is_cold(otherwise)
                    || matches!(body[condition].op, Op::HasShape(_) | Op::TakesStores { .. } | Op::HasNoNan)
                {
                    b.require(is_true, otherwise_label);
                    b.jump(then_label);
                } else if let Some(counts) = body[then].weight.zip(body[otherwise].weight) {
                    b.weighted_branch(is_true, [then_label, otherwise_label], counts.into());
                } else {
                    b.branch(is_true, then_label, otherwise_label);
                }
            }
        }
    }

    fn machine_type(&self, ty: Type) -> BasicTypeEnum<'c> {
        match ty {
            Type::Number => self.b.types.f64,
            Type::Bool => self.b.types.i1,
            Type::Vector => self.b.types.vector,
            _ => self.b.types.i64,
        }
    }

    fn value(&self, value: Value) -> V<'c> {
        let (b, node) = (self.b, &self.body[value]);
        match (node.op, node.ty) {
            (Op::Constant(Constant::Number(bits)), Type::Int(_)) => b.i64(f64::from_bits(bits) as i64),
            (Op::Constant(Constant::Number(bits)), Type::Number) => b.f64(f64::from_bits(bits)),
            (Op::Constant(Constant::Boolean(value)), Type::Bool) => b.bool(value),
            (Op::Constant(Constant::Integer(value)), Type::Integer) => b.i64(value),
            (Op::Constant(constant), _) => b.constant(constant),
            _ => self.values[value.index()].expect("a value is defined before its uses"),
        }
    }

    /// The node that is being translated.
    fn current(&self) -> Value {
        self.body[self.place.0].nodes[self.place.1]
    }

    fn input(&self, node: &Node, index: usize) -> V<'c> {
        self.value(node.inputs[index])
    }

    fn inputs<const COUNT: usize>(&self, node: &Node) -> [V<'c>; COUNT] {
        std::array::from_fn(|index| self.input(node, index))
    }

    fn input_type(&self, node: &Node, index: usize) -> Type {
        self.body[node.inputs[index]].ty
    }

    /// Goes on if the condition holds, and otherwise takes the node's exit.
    fn or_exit(&mut self, node: &Node, condition: V<'c>) {
        let exit = self.exit_label(node.exit.expect("a node that can fail has an exit"));
        self.b.require(condition, exit);
    }

    fn is_in_range(&self, value: V<'c>, Range { min, max }: Range) -> V<'c> {
        self.b.below(self.b.sub(value, self.b.i64(min)), self.b.i64(max - min + 1))
    }

    /// Whether a value, which is known to be of these kinds, has the type.
    fn has_type(&self, value: V<'c>, ty: Type, known: ValueKinds) -> V<'c> {
        let b = self.b;
        match ty {
            Type::Int(range) => self.is_in_range(value, range),
            Type::Closure(function) if b.symbols.program.function(function).is_shared => {
                b.eq(value, b.constant(Constant::Closure(function)))
            }
            Type::Closure(function) => self.is_object_with(value, ty, known, |closure| {
                b.eq(b.load_u32(closure, offset_of!(Closure, function), AliasClass::Fixed), b.i64(function.0))
            }),
            Type::BoxedInteger => self.is_object_with(value, ty, known, |object| {
                b.eq(
                    b.load(b.types.i8, b.offset(object, offset_of!(Header, kind)), AliasClass::Fixed),
                    b.i8(Kind::Integer as u8),
                )
            }),
            _ => b.has_kinds(value, ty.kinds(), known),
        }
    }

    /// Whether a value has the tag of the type, and its object passes the test.
    fn is_object_with(&self, value: V<'c>, ty: Type, known: ValueKinds, test: impl FnOnce(V<'c>) -> V<'c>) -> V<'c> {
        let b = self.b;
        let (mut join, other) = (b.join(), b.label());
        b.require(b.has_kinds(value, ty.kinds(), known), other);
        b.give(&mut join, test(b.address(value)));
        b.enter(other);
        b.meet(join, b.bool(false))
    }

    fn node(&mut self, node: &'c Node) -> Option<V<'c>> {
        let b = self.b;
        self.check_stack_late();
        match node.op {
            Op::Check => self.or_exit(node, self.input(node, 0)),
            Op::Write(element) => self.write_bytes(node, element),
            Op::CopyBytes => self.copy_bytes(node),
            Op::SetStatic(slot) => b.store(b.static_slot(slot), self.input(node, 0), AliasClass::Statics),
            Op::SetCell => {
                b.set_cell(self.input(node, 0), self.input(node, 1), self.input_type(node, 1).may_be_object())
            }
            Op::SetField(name) => self.set_field(node, name),
            Op::SetIndex(border) => self.set_index(node, border),
            Op::ReplaceField(name) => self.replace_field(node, name),
            Op::ReplaceIndex => self.replace_index(node),
            Op::SetSlot(slot) => {
                b.store(self.inline_slot(self.input(node, 0), slot), self.input(node, 1), AliasClass::Slots)
            }
            Op::SetWithin | Op::SetLanes => {
                b.store(self.known_element(node), self.input(node, 2), AliasClass::Elements)
            }
            Op::SetKey => self.set_found_key(node),
            Op::SetMetatable => self.set_metatable(node),
            Op::Append => self.append(node),
            Op::Put(index) => b.put(index as usize, self.input(node, 0)),
            Op::SetResultCount if self.is_count_implied() => {}
            Op::SetResultCount => b.set_result_count(b.resize(self.input(node, 0), b.types.i32)),
            _ => return Some(self.expression(node)),
        }
        None
    }

    fn expression(&mut self, node: &'c Node) -> V<'c> {
        let b = self.b;
        let varargs = || self.varargs.expect("the function reads its varargs");
        match node.op {
            Op::Parameter(register) => self.parameter(register),
            Op::IsReentry => self.is_reentry(),
            Op::Guard => {
                let value = self.input(node, 0);
                self.or_exit(node, self.has_type(value, node.ty, self.input_type(node, 0).kinds()));
                value
            }
            Op::Narrow | Op::Hold => self.input(node, 0),
            Op::Box if node.site.is_some() => self.new_box(node),
            Op::Box => self.boxed_scalar(self.input(node, 0), self.input_type(node, 0)),
            Op::ReboxField(_) | Op::ReboxElement => self.rebox(node),
            Op::BoxKey => self.box_key(node),
            Op::Unbox | Op::NumberOrNan => b.unbox(self.input(node, 0), node.ty),
            Op::ToNumber => b.cast(Opcode::SIToFP, self.input(node, 0), b.types.f64),
            Op::ToInt => self.checked_integer(node),
            Op::Truncate => self.truncate(self.input(node, 0)),
            Op::Wrap => b.and(self.input(node, 0), b.i64(u32::MAX)),

            Op::Is(ty) => self.has_type(self.input(node, 0), ty, self.input_type(node, 0).kinds()),
            Op::IsTruthy => b.is_truthy(self.input(node, 0)),
            Op::Not => b.not(self.input(node, 0)),
            Op::IsSame => self.is_same(node),
            Op::IsBelow => b.below(self.input(node, 0), self.input(node, 1)),
            Op::Compare(comparison) => self.compare(node, comparison),
            Op::OrderOfStrings => self.order_of_strings(node),
            Op::Select => b.select(self.input(node, 0), self.input(node, 1), self.input(node, 2)),

            Op::Arithmetic(operator) => self.arithmetic(node, operator),
            Op::Raise(exponent) => self.raise(node, exponent),
            Op::Negate => b.fneg(self.input(node, 0)),
            Op::Math(function) => self.math(node, function),
            Op::Math2(function) => self.math2(node, function),
            Op::Bit(op) => self.bit(node, op),
            Op::Integer(op) => self.integer(node, op),
            Op::MakeVector => {
                b.vector(self.inputs::<4>(node).map(|component| b.cast(Opcode::FPTrunc, component, b.types.f32)))
            }
            Op::Component(component) => {
                b.cast(Opcode::FPExt, b.component(self.input(node, 0), component.into()), b.types.f64)
            }
            Op::Vector(function) => self.vector_function(node, function),

            Op::ByteCount => self.byte_count(self.input(node, 0)),
            Op::Fits { first, end } => self.fits(node, first, end),
            Op::Read(element) => self.read_bytes(node, element),
            Op::Character => self.character(node),

            Op::GetStatic(slot) => b.load_value(b.static_slot(slot), AliasClass::Statics),
            Op::GetCapture { index, .. } => {
                b.load_value(b.capture(self.input(node, 0), index as usize), AliasClass::Fixed)
            }
            Op::NewCell => self.new_cell(node),
            Op::GetCell => b.load_value(b.cell_contents(self.input(node, 0)), AliasClass::Cell),
            Op::NewClosure(function) => self.new_closure(node, function),
            Op::NewTable { shape, slot_count, field_count, array_size } => {
                self.new_table(node, shape, slot_count, field_count, array_size)
            }
            Op::CopyTemplate(template) => self.copy_template(node, template),

            Op::GetField(name) | Op::GetSlot(name, _) => self.get_field(node, name),
            Op::GetOwn(name) => self.get_own(node, self.input(node, 0), name),
            Op::GetMetamethod(name) => self.get_metamethod(node, name),
            Op::GetMethod(name) => self.get_method(node, name),
            Op::GetIndex | Op::GetWithin => self.get_index(node),
            Op::GetKey(likely) => self.get_key(node, likely),
            Op::GetLanes => b.load(b.types.lanes, self.known_element(node), AliasClass::Elements),
            Op::Splat => b.vector([b.unbox_number(self.input(node, 0)); LANES as usize]),
            Op::HasNoNan => {
                let lanes = self.input(node, 0);
                b.apply("llvm.vector.reduce.and", &[b.fcompare(FloatPredicate::ORD, lanes, lanes)])
            }
            Op::GetRaw | Op::GetElement => self.get_element(node),
            Op::Length => self.length(node),
            Op::RawLength => self.raw_length(self.input(node, 0)),
            Op::IsPlainlyIterable => self.is_plainly_iterable(node),
            Op::Pop => self.pop(node),
            Op::ArraySize => self.table_u32(self.input(node, 0), offset_of!(Table, array_size)),
            Op::HasShape(shape) => self.has_shape(self.input(node, 0), shape),
            Op::TakesStores { of_objects } => self.takes_store(self.input(node, 0), of_objects),

            Op::Get(index) => b.get(index as usize),
            Op::ResultCount => b.widen(b.result_count()),
            Op::VarargCount => varargs().count,
            Op::Vararg => b.vararg(varargs(), self.input(node, 0)),
            Op::LoadVarargs => self.load_varargs(varargs()),
            Op::Call(callee) => self.call(node, callee),
            Op::Runtime(Entry::NextEntry) => self.next_entry(node),
            Op::Runtime(Entry::TryGetMetatable) => self.get_metatable(node),
            Op::Runtime(Entry::IterNext) => self.next_iteration(node),
            Op::Runtime(Entry::Spread) => self.spread(node),
            Op::Runtime(Entry::TypeName) => self.type_name(node),
            Op::Runtime(entry) => self.runtime(node, entry),
            op => unreachable!("{op:?} gives no value of its own"),
        }
    }

    /// Boxes what needs no allocation.
    fn boxed_scalar(&self, value: V<'c>, ty: Type) -> V<'c> {
        let b = self.b;
        match ty {
            Type::Bool => b.box_bool(value),
            Type::Number => b.box_number(value),
            Type::Int(_) => b.box_number(b.cast(Opcode::SIToFP, value, b.types.f64)),
            _ => value,
        }
    }
}
