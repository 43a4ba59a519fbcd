//! The flow analysis of calls: to the program's functions, to the library, and by iteration.

use luauc_syntax::ast::{Expr, ExprKind, LocalId, StatKind, TableItem};

use super::Hint;
use super::reach::Use;
use super::store::{Callee, Flow, POSITIONS, Part};
use super::walk::Walker;
use crate::builtins::{self, Builtin};
use crate::kinds::{Metamethods, ValueKinds};

/// How many aliases are followed to the library value or table that they name.
const MAX_ALIASES: u32 = 4;

/// A list of values.
#[derive(Default)]
pub(super) struct Flows {
    pub fixed: Vec<Flow>,
    /// What each further value may be, if there may be more or fewer.
    rest: Option<Flow>,
}

impl Flows {
    fn one(flow: Flow) -> Flows {
        Flows { fixed: vec![flow], rest: None }
    }

    pub fn repeating(flow: Flow) -> Flows {
        Flows { fixed: Vec::new(), rest: Some(flow) }
    }

    pub fn followed_by(mut self, other: Flows) -> Flows {
        self.fixed.extend(other.fixed);
        Flows { rest: other.rest, ..self }
    }

    pub fn at(&self, position: usize) -> Flow {
        self.fixed.get(position).copied().or(self.rest.map(Flow::or_absent)).unwrap_or(Flow::of(ValueKinds::NIL))
    }

    pub fn is_single(&self) -> bool {
        self.fixed.len() == 1 && self.rest.is_none()
    }

    pub fn all(&self) -> impl Iterator<Item = Flow> {
        self.fixed.iter().copied().chain(self.rest)
    }

    fn skip(&self, count: usize) -> Flows {
        Flows { fixed: self.fixed.iter().skip(count).copied().collect(), rest: self.rest }
    }
}

/// The name by which a table is known, which tells `Point.new` from `Line.new`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum TableName<'a> {
    Local(usize, LocalId),
    Global(usize, &'a [u8]),
    Module(usize),
    /// Any field of this name.
    Field(&'a [u8]),
}

type LibraryPath<'a> = (&'a [u8], Option<&'a [u8]>);

impl<'a> Walker<'a> {
    fn library_path(&self, expr: &'a Expr, aliases: u32) -> Option<LibraryPath<'a>> {
        if let Some(Some(builtin)) = self.variable(expr).and_then(|(variable, _)| self.library_aliases.get(&variable)) {
            return Some(builtin.path());
        }
        match &expr.kind {
            ExprKind::Global(name) => {
                let is_own = self.survey.modules[self.module].assigned_globals.contains(&**name);
                (!is_own && builtins::is_predefined(name, self.survey.traits.globals)).then_some((name, None))
            }
            ExprKind::Field { object, name } if !matches!(object.kind, ExprKind::Field { .. }) => {
                let (global, member) = self.library_path(object, aliases)?;
                (member.is_none() && builtins::is_library(global)).then_some((global, Some(&name.text)))
            }
            ExprKind::Local(local) => {
                self.library_path(self.initial.get(&(self.module, *local))?, aliases.checked_sub(1)?)
            }
            ExprKind::Binary { op: luauc_syntax::ast::BinaryOp::Or, left, right } => {
                let aliases = aliases.checked_sub(1)?;
                self.library_path(left, aliases).or_else(|| self.library_path(right, aliases))
            }
            _ => None,
        }
    }

    pub fn variable(&self, expr: &'a Expr) -> Option<(TableName<'a>, &'a [u8])> {
        match &expr.kind {
            ExprKind::Local(local) => Some((TableName::Local(self.module, *local), &self.chunk().locals[*local].name)),
            ExprKind::Global(name) => Some((TableName::Global(self.module, name), name)),
            _ => None,
        }
    }

    pub fn builtin(&self, expr: &'a Expr) -> Option<&'static Builtin> {
        self.library_path(expr, MAX_ALIASES).and_then(|(global, member)| builtins::find(global, member))
    }

    /// Notes `local band = bit32.band` and the like. Portable code assigns such a variable in several branches, so it
    /// is guessed to be the library function if it is named after it.
    pub fn note_library_alias(&mut self, variable: TableName<'a>, name: &[u8], value: &'a Expr) {
        let builtin = self.builtin(value).or_else(|| match &value.kind {
            // `bit.band` of other runtimes stands in for `bit32.band`.
            ExprKind::Field { name, .. } if !self.has_field(&name.text) => builtins::find(b"bit32", Some(&name.text)),
            _ => None,
        });
        let is_named_after =
            |builtin: &&Builtin| name.to_ascii_lowercase().ends_with(builtin.path().1.unwrap_or(builtin.path().0));
        if let Some(builtin) = builtin.filter(is_named_after) {
            self.library_aliases
                .entry(variable)
                .and_modify(|known| *known = known.filter(|&known| known == builtin))
                .or_insert(Some(builtin));
        }
    }

    pub fn library_value(&self, expr: &'a Expr) -> Option<Flow> {
        Some(match self.library_path(expr, MAX_ALIASES)? {
            (b"vector", Some(b"zero" | b"one")) => Flow::of(ValueKinds::VECTOR),
            (b"math", Some(member)) if builtins::find(b"math", Some(member)).is_none() => {
                Flow { has_fractions: true, ..Flow::of(ValueKinds::NUMBER) }
            }
            (global, None) if builtins::is_library(global) => Flow::of(ValueKinds::TABLE),
            _ => Flow { kinds: ValueKinds::FUNCTION, ..self.opaque() },
        })
    }

    /// The module that a call of `require` in the current module means.
    fn required_module(&self, callee: &'a Expr, arguments: &'a [Expr]) -> Option<usize> {
        let ([Expr { kind: ExprKind::String(path), .. }], (b"require", None)) =
            (arguments, self.library_path(callee, MAX_ALIASES)?)
        else {
            return None;
        };
        self.modules[self.module].requires.get(&**path).copied()
    }

    pub fn table_name(&self, expr: &'a Expr) -> Option<TableName<'a>> {
        self.table_name_in(self.module, expr, MAX_ALIASES)
    }

    fn table_name_in(&self, module: usize, expr: &'a Expr, aliases: u32) -> Option<TableName<'a>> {
        let follow = |module, expr| self.table_name_in(module, expr, aliases.checked_sub(1)?);
        match &expr.kind {
            ExprKind::Local(local) => {
                let aliased = self.initial.get(&(module, *local)).and_then(|&initial| follow(module, initial));
                aliased.or(Some(TableName::Local(module, *local)))
            }
            ExprKind::Global(name) => Some(TableName::Global(module, name)),
            ExprKind::Field { name, .. } => Some(TableName::Field(&name.text)),
            ExprKind::Call { callee, arguments } if module == self.module => {
                let required = self.required_module(callee, arguments)?;
                let returned = match self.modules[required].chunk.main().body.stats.last().map(|stat| &stat.kind) {
                    Some(StatKind::Return(values)) => values.first().and_then(|value| follow(required, value)),
                    _ => None,
                };
                returned.or(Some(TableName::Module(required)))
            }
            _ => None,
        }
    }

    pub fn note_member(&mut self, table_name: TableName<'a>, name: &'a [u8], callee: Callee) {
        let member = self.members.entry((table_name, name)).or_default();
        self.store.has_changed |= member.join(callee) != *member;
        *member = member.join(callee);
    }

    /// Notes the functions that a constructor gives the table of `table_name`.
    pub fn note_members(&mut self, table_name: TableName<'a>, value: &'a Expr) {
        let ExprKind::Table(items) = &value.kind else { return };
        for item in items {
            let TableItem::Named { name, value } = item else { continue };
            let callee = match value.kind {
                ExprKind::Function(function) => Callee::One(self.survey.modules[self.module].numbers[&function]),
                ExprKind::Local(_) | ExprKind::Global(_) => self.expr(value).callee,
                _ => continue,
            };
            self.note_member(table_name, &name.text, callee);
        }
    }

    /// What `object.name` is, given what the fields of that name are.
    fn member(&mut self, object: &'a Expr, name: &'a [u8], flow: Flow) -> Flow {
        match self.table_name(object).and_then(|table_name| self.members.get(&(table_name, name))) {
            Some(Callee::One(function)) if flow.callee == Callee::Many && self.owner(object).is_none() => {
                self.functions[function.index()].value
            }
            _ => flow,
        }
    }

    fn owner(&self, object: &Expr) -> Option<&'a Expr> {
        if let ExprKind::Local(local) = object.kind { self.owners.get(&(self.module, local)).copied() } else { None }
    }

    pub fn member_hint(&mut self, object: &'a Expr, name: &'a [u8], flow: Flow) -> Hint {
        let flow = self.member(object, name, flow);
        let hint = self.hint(flow);
        // A method that calls another on `self` most often gets that of its own class.
        match self.owner(object).and_then(|owner| self.members.get(&(self.table_name(owner)?, name))) {
            Some(&Callee::One(function)) if hint.function.is_none() => {
                Hint { function: Some(function), is_sure: false, ..hint }
            }
            _ => hint,
        }
    }

    /// The values of `...`, a call or a method call.
    pub fn multiple(&mut self, expr: &'a Expr) -> Flows {
        match &expr.kind {
            ExprKind::Call { callee, arguments } => {
                let mut function = self.expr(callee);
                self.note_use(Use::Calls(function));
                let flows = self.list(arguments);
                if let Some(module) = self.required_module(callee, arguments) {
                    let main = self.survey.modules[module].numbers[&luauc_syntax::ast::FunctionId::MAIN];
                    let value = self.store.get(self.functions[main.index()].results[0]);
                    self.uses.required.insert(main);
                    return Flows::one(Flow { kinds: (value.kinds - ValueKinds::NIL) | ValueKinds::TABLE, ..value });
                }
                if let Some(path) = self.library_path(callee, MAX_ALIASES) {
                    let is_constant = matches!(arguments[..], [Expr { kind: ExprKind::String(_), .. }]);
                    self.uses.computes_paths |= path.0 == b"require" && !is_constant;
                    return self.call_library(expr, path, &flows);
                }
                if let ExprKind::Field { object, name } = &callee.kind {
                    function = self.member(object, &name.text, function);
                }
                self.call(function, &flows)
            }
            ExprKind::MethodCall { object, name, arguments, .. } => {
                let receiver = self.expr(object);
                let flows = Flows::one(receiver).followed_by(self.list(arguments));
                let method = self.field(receiver, &name.text);
                if self.guesses.is_some() {
                    let hint = self.member_hint(object, &name.text, method);
                    self.guesses.as_mut().map(|guesses| guesses.methods.insert(expr, hint));
                }
                let may_be_string = receiver.kinds.contains(ValueKinds::STRING)
                    && builtins::find(b"string", Some(&name.text)).is_some();
                if may_be_string
                    && !(receiver.kinds.contains(ValueKinds::TABLE) && method.kinds.contains(ValueKinds::FUNCTION))
                {
                    return self.call_library(expr, (b"string", Some(&name.text)), &flows);
                }
                self.note_use(Use::Calls(method));
                let method = self.member(object, &name.text, method);
                let results = self.call(method, &flows);
                if may_be_string { Flows::repeating(self.store.join(results.at(0), self.opaque())) } else { results }
            }
            _ => {
                let varargs = self.functions[self.function.index()].varargs;
                Flows::repeating(varargs.map_or_else(Flow::default, |place| self.store.get(place)))
            }
        }
    }

    pub fn call(&mut self, callee: Flow, arguments: &Flows) -> Flows {
        self.note_use(Use::Calls(callee));
        if callee.is_opaque || self.metamethods(callee).contains(Metamethods::CALL) {
            arguments.all().for_each(|argument| self.escape(argument));
            self.escape(callee);
            let known = self.store.part(callee, Part::Result(0));
            return Flows::repeating(self.store.join(known, self.opaque()));
        }
        if callee.group.is_none() {
            arguments.all().for_each(|argument| self.note_use(Use::Loses(argument)));
        }
        let (results, is_single): (Vec<Flow>, _) = if let Callee::One(function) = callee.callee {
            let places = &self.functions[function.index()];
            places
                .parameters
                .iter()
                .enumerate()
                .for_each(|(position, &place)| self.store.add(place, arguments.at(position)));
            if let Some(varargs) = places.varargs {
                let extra = arguments.skip(places.parameters.len());
                extra.all().for_each(|flow| self.store.add(varargs, flow));
            }
            (places.results.iter().map(|&place| self.store.get(place)).collect(), !places.has_other_counts)
        } else {
            for position in 0..arguments.fixed.len().max(POSITIONS) {
                self.store.add_to_part(callee, Part::Parameter(position), arguments.at(position));
            }
            let results = (0..POSITIONS).map(|position| self.store.part(callee, Part::Result(position))).collect();
            (results, !self.store.flags(callee).has_other_counts)
        };
        if is_single { Flows::one(results[0]) } else { Flows { rest: results.last().copied(), fixed: results } }
    }

    /// That of the first operand whose metatable is seen to have one, and otherwise any of this name.
    pub fn metamethod(&mut self, name: &'static [u8], operands: &[Flow]) -> Flow {
        for &operand in operands.iter().filter(|operand| operand.kinds.contains(ValueKinds::TABLE)) {
            let metatable = self.store.part(operand, Part::Metatable);
            match Part::of_operator(name).filter(|_| !operand.is_opaque && !metatable.is_opaque) {
                Some(part) if !self.store.part(metatable, part).kinds.is_empty() => {
                    return self.store.part(metatable, part);
                }
                Some(_) => {}
                None => break,
            }
        }
        self.any_field(name)
    }

    /// The result of whichever metamethod of this name applies.
    pub fn call_metamethod(&mut self, name: &'static [u8], arguments: &[Flow]) -> Flow {
        let metamethod = self.metamethod(name, arguments);
        let metamethod = Flow { kinds: ValueKinds::FUNCTION, is_opaque: false, ..metamethod };
        self.call(metamethod, &Flows { fixed: arguments.into(), rest: None }).at(0)
    }

    /// Notes that a function may be called with anything.
    pub fn escape(&mut self, flow: Flow) {
        self.note_use(Use::Loses(flow));
        if !flow.kinds.contains(ValueKinds::FUNCTION) {
            return;
        }
        if let Callee::One(function) = flow.callee {
            self.call(self.functions[function.index()].value, &Flows::repeating(self.opaque()));
        } else {
            (0..POSITIONS).for_each(|position| self.store.add_to_part(flow, Part::Parameter(position), self.opaque()));
        }
    }

    fn call_library(&mut self, call: &'a Expr, path: LibraryPath, arguments: &Flows) -> Flows {
        let (first, second, number) = (arguments.at(0), arguments.at(1), Flow::of(ValueKinds::NUMBER));
        let as_table = Flow { kinds: ValueKinds::TABLE, may_be_absent: false, ..first };
        match path {
            (b"setmetatable", None) => {
                self.store.add_to_part(first, Part::Metatable, second);
                if !self.metamethods(as_table).is_empty() || first.group.is_none() {
                    [first, second].into_iter().for_each(|flow| self.note_use(Use::Loses(flow)));
                }
                Flows::one(as_table)
            }
            (b"getmetatable", None) if !first.is_opaque && first.kinds.is_within(ValueKinds::TABLE) => {
                Flows::one(self.store.part(first, Part::Metatable).or_absent())
            }
            (b"assert", None) => {
                Flows::one(Flow { kinds: first.kinds - ValueKinds::NIL, ..first }).followed_by(arguments.skip(1))
            }
            (b"select", None) if first.kinds == ValueKinds::STRING => Flows::one(number),
            (b"select", None) => Flows::repeating(
                arguments
                    .fixed
                    .iter()
                    .skip(1)
                    .chain(&arguments.rest)
                    .fold(Flow::default(), |all, &flow| self.store.join(all, flow)),
            ),
            (b"pairs" | b"ipairs", None) => Flows {
                fixed: vec![Flow { kinds: ValueKinds::FUNCTION, ..self.opaque() }, first, self.opaque()],
                rest: None,
            },
            (b"rawget", None) => Flows::one(self.element(first, second)),
            (b"rawset", None) => {
                self.assign_element(first, second, arguments.at(2));
                Flows::one(as_table)
            }
            (b"pcall" | b"xpcall", None) => {
                self.escape(second);
                let results = self.call(first, &arguments.skip(if path.0 == b"pcall" { 1 } else { 2 }));
                results.skip(1).all().for_each(|result| self.note_use(Use::Loses(result)));
                let outcome = self.store.join(results.at(0), Flow::of(ValueKinds::STRING));
                Flows { fixed: vec![Flow::of(ValueKinds::BOOLEAN), outcome], rest: Some(self.opaque()) }
            }
            (b"unpack", None) | (b"table", Some(b"unpack")) => Flows::repeating(self.element(first, number)),
            (b"table", Some(b"remove")) => {
                Flows { fixed: vec![self.element(first, number)], rest: Some(Flow::default()) }
            }
            (b"table", Some(b"insert")) => {
                self.assign_element(first, number, arguments.at(arguments.fixed.len().clamp(2, 3) - 1));
                Flows::default()
            }
            (b"table", Some(b"clone" | b"freeze")) => Flows::one(as_table),
            (b"table", Some(b"move")) => {
                Flows::one(self.store.join(as_table, Flow { kinds: ValueKinds::TABLE, ..arguments.at(4) }))
            }
            (b"table", Some(b"sort")) => {
                let element = Flow { may_be_absent: false, ..self.element(first, number) };
                self.call(second, &Flows { fixed: vec![element; 2], rest: None });
                Flows::default()
            }
            (b"table", Some(b"create" | b"pack")) | (b"string", Some(b"split")) => {
                if path.1 == Some(b"pack") {
                    arguments.all().for_each(|argument| self.escape(argument));
                }
                let table = self.new_table(call);
                let element = match path.1 {
                    Some(b"create") => second,
                    Some(b"split") => Flow::of(ValueKinds::STRING),
                    _ => self.opaque(),
                };
                self.assign_element(table, number, element);
                Flows::one(table)
            }
            (b"string", Some(b"byte")) | (b"math", Some(b"modf" | b"frexp")) => Flows::repeating(number),
            (b"string", Some(b"match")) => Flows::repeating(Flow::of(ValueKinds::STRING)),
            (b"string", Some(b"find")) => {
                Flows { fixed: vec![number.or_absent(); 2], rest: Some(Flow::of(ValueKinds::STRING)) }
            }
            _ => {
                if !matches!(path, (b"type" | b"typeof" | b"tostring" | b"print", None)) {
                    arguments.all().for_each(|argument| self.escape(argument));
                }
                let Some(builtin) = builtins::find(path.0, path.1) else { return Flows::repeating(self.opaque()) };
                let first = match builtin.result & self.opaque().kinds {
                    kinds
                        if path.0 != b"integer"
                            && kinds.intersects(ValueKinds::TABLE | ValueKinds::FUNCTION | ValueKinds::OTHER) =>
                    {
                        Flow { kinds, ..self.opaque() }
                    }
                    kinds => {
                        Flow { may_be_absent: kinds.contains(ValueKinds::NIL), ..Flow::of(kinds - ValueKinds::NIL) }
                    }
                };
                let has_fractions = match path {
                    (b"math", Some(b"floor" | b"ceil" | b"round" | b"sign")) => false,
                    (b"math", Some(b"abs" | b"clamp" | b"fmod" | b"max" | b"min" | b"pow")) => {
                        arguments.fixed.iter().any(|argument| argument.has_fractions)
                    }
                    (b"math", Some(b"random")) => arguments.fixed.is_empty(),
                    (global, member) => {
                        matches!(global, b"math" | b"os" | b"vector") || matches!(member, Some(b"readf32" | b"readf64"))
                    }
                };
                Flows {
                    fixed: vec![Flow { has_fractions, ..first }],
                    rest: (!builtin.is_single).then(|| self.opaque()),
                }
            }
        }
    }

    /// The values that a generic loop over `values` gives its variables.
    pub fn iteration(&mut self, values: &'a [Expr]) -> Flows {
        let flows = self.list(values);
        let generator = if let ExprKind::Call { callee, .. } = &values[0].kind { callee } else { &values[0] };
        let (iterated, is_sequence) = match self.library_path(generator, MAX_ALIASES) {
            Some((name @ (b"pairs" | b"ipairs" | b"next"), None)) => (flows.at(1), name == b"ipairs"),
            _ => (flows.at(0), false),
        };
        if !iterated.kinds.contains(ValueKinds::TABLE)
            || self.metamethods(iterated).intersects(Metamethods::ITER | Metamethods::CALL)
        {
            flows.all().for_each(|flow| self.note_use(Use::Loses(flow)));
            return if iterated.kinds.is_empty() {
                Flows::repeating(iterated)
            } else {
                self.call(iterated, &Flows::repeating(self.opaque()))
            };
        }
        let mut key = Flow::of(ValueKinds::NUMBER);
        if !is_sequence {
            key = if iterated.is_opaque { self.opaque() } else { self.store.part(iterated, Part::Key) };
            key.kinds |= if self.store.flags(iterated).has_fields { ValueKinds::STRING } else { ValueKinds::empty() };
        }
        Flows { fixed: vec![key, Flow { may_be_absent: false, ..self.element(iterated, key) }], rest: None }
    }
}
