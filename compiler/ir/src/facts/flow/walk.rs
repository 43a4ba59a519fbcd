//! The state of the flow analysis, and its walk over the statements of one function.

use indexmap::IndexMap;
use luauc_syntax::ast::{self, Block, Chunk, Expr, ExprKind, LocalId, Stat, StatKind};
use rustc_hash::FxBuildHasher;

use super::annotations::Claims;
use super::contexts::{Contexts, Definition};
use super::hints::Recorder;
use super::library::Channels;
use super::losses::Losses;
use super::names::{Names, TableName, constant_key};
use super::store::{ContextId, Place, Store};
use super::tables::{Key, Tables};
use super::value::{Flow, Flows};
use crate::Module;
use crate::code::FunctionId;
use crate::facts::Survey;
use crate::kinds::ValueKinds;

/// Where a walk is.
pub(super) struct Position {
    pub context: ContextId,
    pub module: usize,
    /// In a main chunk, outside its loops.
    pub runs_once: bool,
    /// The kinds that the conditions around it leave to some locals.
    pub narrowed: Vec<(LocalId, ValueKinds)>,
}

impl Position {
    pub fn new(context: ContextId, function: &Definition) -> Position {
        let runs_once = function.id == ast::FunctionId::MAIN;
        Position { context, module: function.module, runs_once, narrowed: Vec::new() }
    }
}

pub(super) struct Walker<'a> {
    pub modules: &'a [Module],
    pub survey: &'a Survey<'a>,
    pub store: Store,
    pub at: Position,
    /// How deep the expressions and blocks of all walks under way are nested.
    pub nesting: u32,
    pub contexts: Contexts,
    pub locals: Vec<Vec<Place>>,
    pub globals: IndexMap<(usize, &'a [u8]), Place, FxBuildHasher>,
    /// For each module, the table of its exports if it has any.
    pub exports: Vec<Flow>,
    pub tables: Tables<'a>,
    pub names: Names<'a>,
    pub claims: Claims,
    pub channels: Channels,
    pub losses: Losses,
    /// Given during the last walks.
    pub recorder: Option<Recorder>,
}

impl<'a> Walker<'a> {
    pub fn new(modules: &'a [Module], survey: &'a Survey<'a>) -> Self {
        let mut store = Store::default();
        let mut numbered: Vec<_> = (survey.modules.iter().enumerate())
            .flat_map(|(module, facts)| facts.numbers.iter().map(move |(&id, &number)| (number, module, id)))
            .collect();
        numbered.sort_unstable();
        let definitions =
            numbered.into_iter().map(|(_, module, id)| Definition::new(&modules[module].chunk, module, id));
        let contexts = Contexts::new(definitions.collect(), &mut store);
        let locals = modules.iter().map(|module| module.chunk.locals.iter().map(|_| store.new_place()).collect());
        let locals = locals.collect();
        let exports = modules.iter().map(|module| {
            let has_any = module.chunk.locals.iter().any(|local| local.is_exported);
            let table = has_any.then(|| store.sets.new_object(None));
            table.map_or_else(Flow::default, |table| store.table(table, ValueKinds::TABLE))
        });
        Walker {
            exports: exports.collect(),
            at: Position::new(ContextId(0), &contexts.definitions[0]),
            channels: Channels::new(&mut store),
            losses: Losses::new(&mut store),
            names: Names::of(modules),
            claims: Claims::of(modules),
            modules,
            survey,
            store,
            nesting: 0,
            contexts,
            locals,
            globals: Default::default(),
            tables: Default::default(),
            recorder: None,
        }
    }

    pub fn chunk(&self) -> &'a Chunk {
        &self.modules[self.at.module].chunk
    }

    pub fn opaque(&self) -> Flow {
        let kinds =
            if self.survey.traits.names_vector { ValueKinds::ANY } else { ValueKinds::ANY - ValueKinds::VECTOR };
        Flow { is_opaque: true, ..Flow::of(kinds) }
    }

    pub fn local(&mut self, local: LocalId) -> Flow {
        let place = self.local_place(self.at.context, local);
        let mut flow = self.store.get(place);
        if self.chunk().locals[local].annotation.is_some() {
            flow = self.annotated(flow, self.declared_local(local));
        }
        self.narrow(local, flow)
    }

    fn assign_local(&mut self, local: LocalId, flow: Flow) {
        let place = self.local_place(self.at.context, local);
        self.store.add(place, flow);
        self.note_local(local);
        let declaration = &self.chunk().locals[local];
        if declaration.is_exported {
            let key = Key::Name(self.names.intern(&declaration.name));
            self.assign_raw(self.exports[self.at.module], key, flow);
        }
    }

    fn global_place(&mut self, name: &'a [u8]) -> Place {
        let owner = if self.survey.traits.globals.are_shared { 0 } else { self.at.module };
        *self.globals.entry((owner, name)).or_insert_with(|| self.store.new_place())
    }

    /// Nothing, if it is the library's.
    pub fn global(&mut self, name: &'a [u8]) -> Flow {
        let traits = self.survey.traits;
        let is_assigned = self.survey.modules[self.at.module].assigned_globals.contains(name);
        let is_predefined = crate::is_predefined(name, traits.globals);
        if is_predefined && !is_assigned {
            return Flow::default();
        }
        let place = self.global_place(name);
        let flow = self.store.get(place).or_absent();
        Flow {
            is_unsure: flow.is_unsure || is_predefined || traits.has_environments || traits.globals.are_open,
            ..flow
        }
    }

    pub fn closure(&mut self, id: ast::FunctionId) -> Flow {
        self.function_value(self.survey.modules[self.at.module].numbers[&id])
    }

    pub fn function_body(&mut self, id: FunctionId) {
        let function = self.syntax(id);
        function.parameters.iter().for_each(|&parameter| self.note_local(parameter));
        self.block(&function.body);
        if can_fall_through(&function.body) {
            self.give_results(Flows::default());
        }
    }

    fn give_results(&mut self, mut flows: Flows) {
        let context = self.context(self.at.context);
        let (results, id) = (context.results, self.contexts.definitions[context.function.index()].id);
        for (position, flow) in flows.fixed.iter_mut().enumerate() {
            *flow = self.annotated(*flow, self.claims.annotations.result(self.at.module, id, position));
        }
        self.store.add_to_list(results, &flows);
    }

    fn loop_body(&mut self, body: &'a Block) {
        let runs_once = std::mem::take(&mut self.at.runs_once);
        self.block(body);
        self.at.runs_once = runs_once;
    }

    fn block(&mut self, block: &'a Block) {
        let outer = self.at.narrowed.len();
        self.nesting += 1;
        block.stats.iter().for_each(|stat| self.stat(stat));
        self.nesting -= 1;
        self.at.narrowed.truncate(outer);
    }

    fn stat(&mut self, stat: &'a Stat) {
        match &stat.kind {
            StatKind::Local { locals, values } => {
                let flows = self.list(values);
                for (position, &local) in locals.iter().enumerate() {
                    // A local that is declared ahead of its assignment is seldom read in between.
                    let flow = if values.is_empty() { Flow::default().or_absent() } else { flows.at(position) };
                    self.assign_local(local, flow);
                    let (variable, name) = (TableName::Local(self.at.module, local), &self.chunk().locals[local].name);
                    values.get(position).inspect(|value| self.note_library_alias(variable, name, value, flow));
                    if let Some(value) = values.get(position).filter(|_| !self.chunk().locals[local].is_assigned) {
                        self.names.initial.insert((self.at.module, local), value);
                        self.note_members(variable, value);
                        let declared = self.declared(value);
                        self.infer_local(local, declared);
                    }
                }
            }
            StatKind::LocalFunction { local, function } => {
                let flow = self.closure(*function);
                self.assign_local(*local, flow);
            }
            StatKind::Function { target, function } => {
                let definition = &self.chunk().functions[*function];
                if let (true, ExprKind::Field { object, .. }) = (definition.has_self, &target.kind) {
                    self.names.owners.insert((self.at.module, definition.parameters[0]), object);
                }
                let flow = self.closure(*function);
                self.assign(target, flow);
            }
            StatKind::Assign { targets, values } => {
                let flows = self.list(values);
                for (position, target) in targets.iter().enumerate() {
                    self.assign(target, flows.at(position));
                    if let (ExprKind::Index { object, key }, None, Some(ExprKind::Function(_))) =
                        (&target.kind, constant_key(target), values.get(position).map(|value| &value.kind))
                    {
                        self.note_definition(object, key, flows.at(position));
                    }
                    if let (Some((variable, name)), Some(value)) = (self.variable(target), values.get(position)) {
                        self.note_library_alias(variable, name, value, flows.at(position));
                    }
                    if let (Some(table_name), Some(value)) = (self.table_name(target), values.get(position)) {
                        self.note_members(table_name, value);
                    }
                }
            }
            StatKind::CompoundAssign { op, target, value } => {
                let operands = [self.expr(target), self.expr(value)];
                let flow = self.binary(*op, target, operands);
                self.assign(target, flow);
            }
            StatKind::Call(call) => _ = self.expr(call),
            StatKind::Do(body) => self.block(body),
            StatKind::If { arms, otherwise } => {
                // What rules out the first arms holds after the statement too, as far as those never reach its end.
                let (mut lasting, mut all_leave) = (self.at.narrowed.len(), true);
                for arm in arms {
                    self.expr(&arm.condition);
                    let before = self.at.narrowed.len();
                    self.assume(&arm.condition, true);
                    self.block(&arm.body);
                    self.at.narrowed.truncate(before);
                    self.assume(&arm.condition, false);
                    let jumps = matches!(
                        arm.body.stats.last().map(|last| &last.kind),
                        Some(StatKind::Break | StatKind::Continue)
                    );
                    all_leave &= jumps || !can_fall_through(&arm.body);
                    lasting = if all_leave { self.at.narrowed.len() } else { lasting };
                }
                otherwise.iter().for_each(|body| self.block(body));
                self.at.narrowed.truncate(lasting);
            }
            StatKind::While { condition, body } | StatKind::Repeat { body, condition } => {
                self.loop_body(body);
                self.expr(condition);
            }
            StatKind::NumericFor { local, start, limit, step, body } => {
                [start, limit].into_iter().chain(step).for_each(|bound| _ = self.expr(bound));
                self.assign_local(*local, Flow::of(ValueKinds::NUMBER));
                self.loop_body(body);
            }
            StatKind::GenericFor { locals, values, body } => {
                let (flows, declared) = (self.iteration(values), self.declared_entry(&values[0]));
                for (position, &local) in locals.iter().enumerate() {
                    let declared = declared.and_then(|entry| entry.get(position).copied());
                    let flow = self.annotated(flows.at(position), declared);
                    self.infer_local(local, declared);
                    self.assign_local(local, if position == 0 { flow.without_nil() } else { flow });
                }
                self.loop_body(body);
            }
            StatKind::Return(values) => {
                let flows = self.list(values);
                self.give_results(flows);
                if let ([value], true) =
                    (&values[..], self.chunk().main().body.stats.last().is_some_and(|last| std::ptr::eq(last, stat)))
                {
                    self.note_members(TableName::Module(self.at.module), value);
                }
            }
            StatKind::Break | StatKind::Continue | StatKind::TypeAlias(_) | StatKind::TypeFunction { .. } => {}
        }
    }

    fn assign(&mut self, target: &'a Expr, flow: Flow) {
        match &target.kind {
            ExprKind::Local(local) => self.assign_local(*local, flow),
            ExprKind::Global(name) => {
                let place = self.global_place(name);
                self.store.add(place, flow);
            }
            ExprKind::Field { object, name } => {
                let (table, key) = (self.expr(object), Key::Name(self.names.intern(&name.text)));
                self.assign_entry(table, key, flow);
                self.note_access(object, table, &name.text);
                if let Some(table_name) = self.table_name(object) {
                    self.note_member(table_name, &name.text, flow);
                }
            }
            ExprKind::Index { object, key } => {
                let (table, computed) = (self.expr(object), self.expr(key));
                let key = self.key(key, computed);
                self.assign_entry(table, key, flow);
                constant_key(target).inspect(|&(_, name)| self.note_access(object, table, name));
            }
            _ => {}
        }
    }
}

fn can_fall_through(block: &Block) -> bool {
    match block.stats.last().map(|stat| &stat.kind) {
        Some(StatKind::Return(_)) => false,
        Some(StatKind::Do(body)) => can_fall_through(body),
        Some(StatKind::If { arms, otherwise: Some(otherwise) }) => {
            can_fall_through(otherwise) || arms.iter().any(|arm| can_fall_through(&arm.body))
        }
        Some(StatKind::While { condition, .. }) => condition.kind != ExprKind::Boolean(true),
        Some(StatKind::Call(call)) => !matches!(&call.kind,
            ExprKind::Call { callee, .. } if matches!(&callee.kind, ExprKind::Global(name) if &**name == b"error")),
        _ => true,
    }
}
