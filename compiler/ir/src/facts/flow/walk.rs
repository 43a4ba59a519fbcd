//! One walk of the flow analysis over the program: its places, functions and statements.

use luauc_syntax::ast::{self, Block, Chunk, Expr, ExprKind, LocalId, Stat, StatKind};
use rustc_hash::FxHashMap;

use super::annotations::Claims;
use super::calls::{Flows, TableName};
use super::reach::{Use, Uses};
use super::store::{Callee, Flow, GroupFlags, GroupId, POSITIONS, Part, Place, Store};
use super::{Guesses, Hint, Numbers};
use crate::Module;
use crate::builtins::Builtin;
use crate::code::FunctionId;
use crate::facts::Survey;
use crate::kinds::{Metamethods, ValueKinds};

pub(super) struct FunctionPlaces {
    pub value: Flow,
    pub parameters: Vec<Place>,
    pub varargs: Option<Place>,
    pub results: [Place; POSITIONS],
    pub has_other_counts: bool,
}

pub(super) struct Walker<'a> {
    pub modules: &'a [Module],
    pub survey: &'a Survey<'a>,
    pub store: Store,
    pub module: usize,
    pub function: FunctionId,
    pub functions: Vec<FunctionPlaces>,
    claims: Claims,
    locals: Vec<Vec<Place>>,
    globals: FxHashMap<(usize, &'a [u8]), Place>,
    /// All fields of one name share a place.
    fields: FxHashMap<&'a [u8], Place>,
    tables: FxHashMap<*const Expr, GroupId>,
    /// The expression that each local which is never assigned again was given.
    pub initial: FxHashMap<(usize, LocalId), &'a Expr>,
    /// For the `self` of a method, the table that the method was defined in.
    pub owners: FxHashMap<(usize, LocalId), &'a Expr>,
    /// The functions stored under a name in the table that a `TableName` stands for.
    pub members: FxHashMap<(TableName<'a>, &'a [u8]), Callee>,
    /// The library function that each variable is given, or none if it is given several.
    pub library_aliases: FxHashMap<TableName<'a>, Option<&'static Builtin>>,
    pub all_metamethods: Metamethods,
    /// The kinds that the conditions around the current place leave to some locals.
    pub narrowed: Vec<(LocalId, ValueKinds)>,
    /// Set during the last walk.
    pub guesses: Option<Guesses>,
    pub uses: Uses,
}

impl<'a> Walker<'a> {
    pub fn new(modules: &'a [Module], survey: &'a Survey<'a>) -> Self {
        let mut store = Store::default();
        let locals: Vec<Vec<Place>> =
            modules.iter().map(|module| module.chunk.locals.iter().map(|_| store.new_place()).collect()).collect();
        let mut numbered: Vec<_> = (survey.modules.iter().enumerate())
            .flat_map(|(module, facts)| facts.numbers.iter().map(move |(&id, &number)| (number, module, id)))
            .collect();
        numbered.sort_unstable();
        let functions = numbered.into_iter().map(|(number, module, id)| {
            let function = &modules[module].chunk.functions[id];
            let group = Some(store.new_group());
            FunctionPlaces {
                value: Flow { callee: Callee::One(number), group, ..Flow::of(ValueKinds::FUNCTION) },
                parameters: function.parameters.iter().map(|local| locals[module][local.index()]).collect(),
                varargs: function.is_vararg.then(|| store.new_place()),
                results: std::array::from_fn(|_| store.new_place()),
                has_other_counts: false,
            }
        });
        Walker {
            functions: functions.collect(),
            claims: Claims::of(modules),
            modules,
            survey,
            store,
            module: 0,
            function: FunctionId(0),
            locals,
            globals: Default::default(),
            fields: Default::default(),
            tables: Default::default(),
            initial: Default::default(),
            owners: Default::default(),
            members: Default::default(),
            library_aliases: Default::default(),
            all_metamethods: Metamethods::empty(),
            narrowed: Vec::new(),
            guesses: None,
            uses: Uses::default(),
        }
    }

    /// Tells whether anything was learned.
    pub fn walk_program(&mut self) -> bool {
        self.store.has_changed = false;
        for module in (0..self.modules.len()).rev() {
            self.module = module;
            let main = self.function(ast::FunctionId::MAIN);
            let arguments = Flows::repeating(Flow::of(ValueKinds::STRING).or_absent());
            self.call(main, &arguments);
        }
        self.store.has_changed
    }

    pub fn record(mut self) -> Guesses {
        self.guesses = Some(Guesses::default());
        let has_settled = !self.walk_program();
        let mut guesses = self.guesses.take().unwrap_or_default();
        if has_settled {
            guesses.unreached = self.unreached_functions();
        }
        for module in 0..self.modules.len() {
            self.module = module;
            for (index, usage) in self.survey.modules[module].usage.iter().enumerate() {
                let local = LocalId(index as u32);
                let flow = self.local(local);
                let is_present = !flow.may_be_absent || (usage.is_computed_with && !usage.is_tested);
                match flow.kinds {
                    ValueKinds::NUMBER if is_present => guesses.numbers.insert((module, local)),
                    ValueKinds::VECTOR if is_present => guesses.vectors.insert((module, local)),
                    _ => false,
                };
            }
        }
        for (function, places) in (0..).map(FunctionId).zip(&self.functions) {
            let first = self.store.get(places.results[0]);
            guesses
                .give_numbers
                .extend((first.kinds == ValueKinds::NUMBER && !first.may_be_absent).then_some(function));
        }
        guesses
    }

    pub fn chunk(&self) -> &'a Chunk {
        &self.modules[self.module].chunk
    }

    pub fn opaque(&self) -> Flow {
        let kinds =
            if self.survey.traits.names_vector { ValueKinds::ANY } else { ValueKinds::ANY - ValueKinds::VECTOR };
        Flow { is_opaque: true, callee: Callee::Many, ..Flow::of(kinds) }
    }

    pub fn metamethods(&mut self, flow: Flow) -> Metamethods {
        if !flow.kinds.intersects(ValueKinds::TABLE | ValueKinds::OTHER) {
            return Metamethods::empty();
        }
        let metatable = self.store.part(flow, Part::Metatable);
        if flow.is_opaque || metatable.is_opaque {
            self.all_metamethods
        } else {
            self.store.flags(metatable).metamethods
        }
    }

    pub fn hint(&mut self, flow: Flow) -> Hint {
        let function = if let Callee::One(function) = flow.callee { Some(function) } else { None };
        let has_other_counts = match function {
            Some(function) => self.functions[function.index()].has_other_counts,
            None => flow.is_opaque || flow.group.is_none() || self.store.flags(flow).has_other_counts,
        };
        let mut metamethods = self.metamethods(flow);
        // What seems to come from nowhere comes from the host, whose objects compute their fields.
        if flow.kinds.is_empty() && self.survey.traits.globals.has_host_modules {
            metamethods |= Metamethods::INDEX;
        }
        let is_sure = !metamethods.contains(Metamethods::CALL);
        Hint {
            kinds: flow.kinds,
            metamethods,
            function,
            is_sure,
            gives_one_result: !has_other_counts && is_sure,
            builtin: None,
            metamethod: None,
            numbers: if flow.has_fractions { Numbers::Others } else { Numbers::Unknown },
        }
    }

    /// Lets an annotation settle what the flow leaves open.
    pub fn annotated(&self, flow: Flow, annotation: Option<&ast::Type>) -> Flow {
        match annotation.map_or(ValueKinds::ANY, |annotation| self.claims.kinds(self.module, annotation)) {
            ValueKinds::ANY => flow,
            // What flows in contradicts the annotation, which is then the worse guess.
            kinds if !flow.kinds.is_empty() && !flow.kinds.intersects(kinds) => flow,
            kinds => Flow { kinds, may_be_absent: false, ..flow },
        }
    }

    pub fn local(&mut self, local: LocalId) -> Flow {
        let flow = self.store.get(self.locals[self.module][local.index()]);
        self.narrow(local, self.annotated(flow, self.chunk().locals[local].annotation.as_deref()))
    }

    fn assign_local(&mut self, local: LocalId, flow: Flow) {
        self.store.add(self.locals[self.module][local.index()], flow);
        let declaration = &self.chunk().locals[local];
        if declaration.is_exported {
            self.assign_field(Flow::default(), &declaration.name, flow);
        }
    }

    pub fn global(&mut self, name: &'a [u8]) -> Place {
        let owner = if self.survey.traits.globals.are_shared { 0 } else { self.module };
        *self.globals.entry((owner, name)).or_insert_with(|| self.store.new_place())
    }

    pub fn has_field(&self, name: &[u8]) -> bool {
        self.fields.get(name).is_some_and(|&place| !self.store.get(place).kinds.is_empty())
    }

    fn field_place(&mut self, name: &'a [u8]) -> Place {
        *self.fields.entry(name).or_insert_with(|| self.store.new_place())
    }

    pub fn any_field(&mut self, name: &'a [u8]) -> Flow {
        let place = self.field_place(name);
        self.store.get(place).or_absent()
    }

    pub fn field(&mut self, object: Flow, name: &'a [u8]) -> Flow {
        let is_lane =
            object.kinds.contains(ValueKinds::VECTOR) && matches!(name, [b'x'..=b'z' | b'X'..=b'Z' | b'w' | b'W']);
        if is_lane && !object.kinds.contains(ValueKinds::TABLE) {
            return Flow { has_fractions: true, ..Flow::of(ValueKinds::NUMBER) };
        }
        let mut flow = self.any_field(name);
        flow.kinds.set(ValueKinds::NUMBER, is_lane || flow.kinds.contains(ValueKinds::NUMBER));
        if self.store.part(object, Part::Key).kinds.contains(ValueKinds::STRING) && flow.kinds.is_empty() {
            flow = self.element(object, Flow::default());
        }
        self.through_index_metamethod(object, flow)
    }

    pub fn through_index_metamethod(&mut self, object: Flow, flow: Flow) -> Flow {
        if !self.metamethods(object).contains(Metamethods::INDEX) {
            return flow;
        }
        let computed = self.call_metamethod(b"__index", &[object, self.opaque()]);
        self.store.join(flow, computed)
    }

    pub fn element(&mut self, object: Flow, key: Flow) -> Flow {
        let flow = self.store.part(object, Part::Element).or_absent();
        let may_be_field = key.kinds.contains(ValueKinds::STRING) && self.store.flags(object).has_fields;
        let metatable = self.store.part(object, Part::Metatable);
        let may_give_fields = key.may_be_name() && self.store.flags(object).has_fields;
        self.note_use(Use::Loses(if may_give_fields || object.is_opaque { object } else { metatable }));
        if object.is_opaque || may_be_field { self.store.join(flow, self.opaque()) } else { flow }
    }

    pub fn assign_element(&mut self, object: Flow, key: Flow, value: Flow) {
        if object.is_opaque || object.group.is_none() || key.may_be_name() {
            [key, value].into_iter().for_each(|flow| self.note_use(Use::Loses(flow)));
        }
        self.store.add_to_part(object, Part::Key, key);
        self.store.add_to_part(object, Part::Element, Flow { kinds: value.kinds - ValueKinds::NIL, ..value });
    }

    pub fn assign_field(&mut self, object: Flow, name: &'a [u8], value: Flow) {
        let place = self.field_place(name);
        self.store.add(place, Flow { kinds: value.kinds - ValueKinds::NIL, ..value });
        self.note_field(object, value);
        if name.starts_with(b"__") && value.kinds.contains(ValueKinds::FUNCTION) {
            self.note_use(Use::Loses(value));
        }
        Part::of_operator(name).inspect(|&part| self.store.add_to_part(object, part, value));
        let mut metamethods = Metamethods::named(name);
        if !value.kinds.contains(ValueKinds::FUNCTION) || value.is_opaque {
            metamethods -= Metamethods::INDEX;
        }
        if metamethods.intersects(
            Metamethods::NEWINDEX
                | Metamethods::LEN
                | Metamethods::EQ
                | Metamethods::ORDER
                | Metamethods::CALL
                | Metamethods::ITER,
        ) {
            self.escape(value);
        }
        self.store.has_changed |= !self.all_metamethods.contains(metamethods);
        self.all_metamethods |= metamethods;
        self.store.add_flags(object, GroupFlags { metamethods, has_fields: true, ..GroupFlags::default() });
    }

    pub fn new_table(&mut self, at: &Expr) -> Flow {
        let group = *self.tables.entry(at).or_insert_with(|| self.store.new_group());
        Flow { group: Some(group), ..Flow::of(ValueKinds::TABLE) }
    }

    pub fn function(&mut self, id: ast::FunctionId) -> Flow {
        let (function, number) = (&self.chunk().functions[id], self.survey.modules[self.module].numbers[&id]);
        let outer = std::mem::replace(&mut self.function, number);
        let value = self.functions[number.index()].value;
        for (position, &parameter) in function.parameters.iter().enumerate() {
            let flow = self.store.part(value, Part::Parameter(position));
            self.assign_local(parameter, flow);
        }
        if let Some(varargs) = self.functions[number.index()].varargs {
            for position in function.parameters.len().min(POSITIONS - 1)..POSITIONS {
                let flow = self.store.part(value, Part::Parameter(position));
                self.store.add(varargs, flow);
            }
        }
        self.block(&function.body);
        if can_fall_through(&function.body) {
            self.give_results(&Flows::default());
        }
        self.function = outer;
        value
    }

    fn give_results(&mut self, flows: &Flows) {
        let places = &mut self.functions[self.function.index()];
        let has_other_counts = !flows.is_single();
        self.store.has_changed |= has_other_counts && !places.has_other_counts;
        places.has_other_counts |= has_other_counts;
        let (value, results) = (places.value, places.results);
        self.store.add_flags(value, GroupFlags { has_other_counts, ..GroupFlags::default() });
        for (position, place) in results.into_iter().enumerate() {
            self.store.add(place, flows.at(position));
            self.store.add_to_part(value, Part::Result(position), flows.at(position));
        }
    }

    fn block(&mut self, block: &'a Block) {
        let outer = self.narrowed.len();
        block.stats.iter().for_each(|stat| self.stat(stat));
        self.narrowed.truncate(outer);
    }

    fn stat(&mut self, stat: &'a Stat) {
        match &stat.kind {
            StatKind::Local { locals, values } => {
                let flows = self.list(values);
                for (position, &local) in locals.iter().enumerate() {
                    // A local that is declared ahead of its assignment is seldom read in between.
                    let flow = if values.is_empty() { Flow::default().or_absent() } else { flows.at(position) };
                    self.assign_local(local, flow);
                    values.get(position).inspect(|value| {
                        self.note_library_alias(
                            TableName::Local(self.module, local),
                            &self.chunk().locals[local].name,
                            value,
                        )
                    });
                    if let Some(value) = values.get(position).filter(|_| !self.chunk().locals[local].is_assigned) {
                        self.initial.insert((self.module, local), value);
                        self.note_members(TableName::Local(self.module, local), value);
                    }
                }
            }
            StatKind::LocalFunction { local, function } => {
                let number = self.survey.modules[self.module].numbers[function];
                self.assign_local(*local, self.functions[number.index()].value);
                self.function(*function);
            }
            StatKind::Function { target, function } => {
                let definition = &self.chunk().functions[*function];
                if let (true, ExprKind::Field { object, .. }) = (definition.has_self, &target.kind) {
                    self.owners.insert((self.module, definition.parameters[0]), object);
                }
                let flow = self.function(*function);
                self.assign(target, flow);
            }
            StatKind::Assign { targets, values } => {
                let flows = self.list(values);
                for (position, target) in targets.iter().enumerate() {
                    self.assign(target, flows.at(position));
                    if let (Some((variable, name)), Some(value)) = (self.variable(target), values.get(position)) {
                        self.note_library_alias(variable, name, value);
                    }
                    if let (Some(table_name), Some(value)) = (self.table_name(target), values.get(position)) {
                        self.note_members(table_name, value);
                    }
                }
            }
            StatKind::CompoundAssign { op, target, value } => {
                let (old, operand) = (self.expr(target), self.expr(value));
                let flow = self.binary(*op, old, operand);
                self.assign(target, flow);
                op.arithmetic().inspect(|operator| self.note_operator(target, operator.metamethod(), [old, operand]));
            }
            StatKind::Call(call) => _ = self.expr(call),
            StatKind::Do(body) => self.block(body),
            StatKind::If { arms, otherwise } => {
                // What rules out the first arms holds after the statement too, as far as those never reach its end.
                let (mut lasting, mut all_leave) = (self.narrowed.len(), true);
                for arm in arms {
                    self.expr(&arm.condition);
                    let before = self.narrowed.len();
                    self.assume(&arm.condition, true);
                    self.block(&arm.body);
                    self.narrowed.truncate(before);
                    self.assume(&arm.condition, false);
                    let jumps = matches!(
                        arm.body.stats.last().map(|last| &last.kind),
                        Some(StatKind::Break | StatKind::Continue)
                    );
                    all_leave &= jumps || !can_fall_through(&arm.body);
                    lasting = if all_leave { self.narrowed.len() } else { lasting };
                }
                otherwise.iter().for_each(|body| self.block(body));
                self.narrowed.truncate(lasting);
            }
            StatKind::While { condition, body } | StatKind::Repeat { body, condition } => {
                self.expr(condition);
                self.block(body);
            }
            StatKind::NumericFor { local, start, limit, step, body } => {
                [start, limit].into_iter().chain(step).for_each(|bound| _ = self.expr(bound));
                self.assign_local(*local, Flow::of(ValueKinds::NUMBER));
                self.block(body);
            }
            StatKind::GenericFor { locals, values, body } => {
                let flows = self.iteration(values);
                for (position, &local) in locals.iter().enumerate() {
                    let flow = flows.at(position);
                    self.assign_local(
                        local,
                        if position == 0 { Flow { kinds: flow.kinds - ValueKinds::NIL, ..flow } } else { flow },
                    );
                }
                self.block(body);
            }
            StatKind::Return(values) => {
                let flows = self.list(values);
                self.give_results(&flows);
                if let ([value], true) =
                    (&values[..], self.chunk().main().body.stats.last().is_some_and(|last| std::ptr::eq(last, stat)))
                {
                    self.note_members(TableName::Module(self.module), value);
                }
            }
            StatKind::Break | StatKind::Continue | StatKind::TypeAlias(_) | StatKind::TypeFunction { .. } => {}
        }
    }

    fn assign(&mut self, target: &'a Expr, flow: Flow) {
        match &target.kind {
            ExprKind::Local(local) => self.assign_local(*local, flow),
            ExprKind::Global(name) => {
                let place = self.global(name);
                self.store.add(place, flow);
            }
            ExprKind::Field { object, name } => {
                let table = self.expr(object);
                self.assign_field(table, &name.text, flow);
                if let Some(table_name) = self.table_name(object) {
                    self.note_member(table_name, &name.text, flow.callee);
                }
            }
            ExprKind::Index { object, key } => {
                let (table, key_flow) = (self.expr(object), self.expr(key));
                match &key.kind {
                    ExprKind::String(name) => self.assign_field(table, name, flow),
                    _ => self.assign_element(table, key_flow, flow),
                }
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
