//! What the flow analysis knows by name: fields, aliases of the library, and the members of named tables.

use indexmap::IndexSet;
use luauc_syntax::ast::{self, BinaryOp, Chunk, Expr, ExprKind, LocalId, Stat, StatKind, TableItem};
use luauc_syntax::visit::{Visitor, walk_expr, walk_function, walk_stat};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::store::{Name, Place};
use super::tables::field_name;
use super::value::Flow;
use super::walk::Walker;
use crate::Module;
use crate::builtins::{self, Builtin};
use crate::code::FunctionId;
use crate::kinds::Metamethods;

/// How many aliases are followed to the library value or table that they name.
const MAX_ALIASES: u32 = 4;

/// The name by which a table is known, which tells `Point.new` from `Line.new` even if one constructor made both.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum TableName<'a> {
    Local(usize, LocalId),
    Global(usize, &'a [u8]),
    Module(usize),
    /// Any field of this name.
    Field(&'a [u8]),
}

pub(super) type LibraryPath<'a> = (&'a [u8], Option<&'a [u8]>);

pub(super) struct Names<'a> {
    /// Those that the program assigns as fields come first.
    fields: IndexSet<&'a [u8], FxBuildHasher>,
    assigned_count: usize,
    /// The metamethods that it assigns.
    metamethods: Vec<Name>,
    pub index: Name,
    pub new_index: Name,
    /// The expression that each local which is never assigned again was given.
    pub initial: FxHashMap<(usize, LocalId), &'a Expr>,
    /// For the `self` of a method, the table that the method was defined in.
    pub owners: FxHashMap<(usize, LocalId), &'a Expr>,
    /// The functions stored under a name in the table that a `TableName` stands for.
    members: FxHashMap<(TableName<'a>, &'a [u8]), Place>,
    /// The library function that each variable is given, or none if it is given several.
    library_aliases: FxHashMap<TableName<'a>, Option<&'static Builtin>>,
}

struct Collector<'a, 's> {
    chunk: &'a Chunk,
    assigned: &'s mut IndexSet<&'a [u8], FxBuildHasher>,
}

impl<'a> Visitor<'a> for Collector<'a, '_> {
    fn visit_function(&mut self, function: ast::FunctionId) {
        walk_function(self, self.chunk, function);
    }

    fn visit_stat(&mut self, stat: &'a Stat) {
        let targets = match &stat.kind {
            StatKind::Assign { targets, .. } => &targets[..],
            StatKind::Function { target, .. } => std::slice::from_ref(&**target),
            _ => &[],
        };
        self.assigned.extend(targets.iter().filter_map(|target| constant_key(target).map(|(_, name)| name)));
        walk_stat(self, stat);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Table(items) => self.assigned.extend(items.iter().filter_map(field_name)),
            // It may be the key of a `rawset`, or in a list of the metamethods to fill in.
            ExprKind::String(text) if !Metamethods::named(text).is_empty() => _ = self.assigned.insert(text),
            _ => {}
        }
        walk_expr(self, expr);
    }
}

/// The two parts of `object.name` or `object["name"]`.
pub(super) fn constant_key(expr: &Expr) -> Option<(&Expr, &[u8])> {
    match &expr.kind {
        ExprKind::Field { object, name } => Some((object, &name.text)),
        ExprKind::Index { object, key } => match &key.kind {
            ExprKind::String(name) => Some((object, name)),
            _ => None,
        },
        _ => None,
    }
}

impl<'a> Names<'a> {
    pub fn of(modules: &'a [Module]) -> Names<'a> {
        let mut fields = IndexSet::default();
        for Module { chunk, .. } in modules {
            fields.extend(chunk.locals.iter().filter(|local| local.is_exported).map(|local| &*local.name));
            Collector { chunk, assigned: &mut fields }.visit_function(ast::FunctionId::MAIN);
        }
        let is_metamethod = |(_, name): &(u32, &&[u8])| !Metamethods::named(name).is_empty();
        let metamethods = (0..).zip(&fields).filter(is_metamethod).map(|(number, _)| Name(number)).collect();
        let assigned_count = fields.len();
        let [index, new_index] =
            ["__index", "__newindex"].map(|name| Name(fields.insert_full(name.as_bytes()).0 as u32));
        let (initial, owners, members, library_aliases) = Default::default();
        Names { fields, assigned_count, metamethods, index, new_index, initial, owners, members, library_aliases }
    }

    pub fn intern(&mut self, text: &'a [u8]) -> Name {
        Name(self.fields.insert_full(text).0 as u32)
    }

    pub fn text(&self, name: Name) -> &'a [u8] {
        self.fields[name.0 as usize]
    }

    pub fn is_assigned(&self, name: Name) -> bool {
        (name.0 as usize) < self.assigned_count
    }

    pub fn is_metamethod(&self, name: Name) -> bool {
        self.text(name).starts_with(b"__")
    }

    pub fn metamethods(&self) -> Vec<Name> {
        self.metamethods.clone()
    }
}

impl<'a> Walker<'a> {
    pub fn library_path(&self, expr: &'a Expr) -> Option<LibraryPath<'a>> {
        self.library_path_within(expr, MAX_ALIASES)
    }

    fn library_path_within(&self, expr: &'a Expr, aliases: u32) -> Option<LibraryPath<'a>> {
        let alias = self.variable(expr).and_then(|(variable, _)| self.names.library_aliases.get(&variable));
        if let Some(Some(builtin)) = alias {
            return Some(builtin.path());
        }
        match &expr.kind {
            ExprKind::Global(name) => {
                let is_own = self.survey.modules[self.at.module].assigned_globals.contains(&**name);
                (!is_own && builtins::is_predefined(name, self.survey.traits.globals)).then_some((name, None))
            }
            ExprKind::Field { object, name } if !matches!(object.kind, ExprKind::Field { .. }) => {
                let (global, member) = self.library_path_within(object, aliases)?;
                (member.is_none() && builtins::is_library(global)).then_some((global, Some(&name.text)))
            }
            ExprKind::Local(local) => {
                self.library_path_within(self.names.initial.get(&(self.at.module, *local))?, aliases.checked_sub(1)?)
            }
            ExprKind::Binary { op: BinaryOp::Or, left, right } => {
                let aliases = aliases.checked_sub(1)?;
                self.library_path_within(left, aliases).or_else(|| self.library_path_within(right, aliases))
            }
            _ => None,
        }
    }

    pub fn variable(&self, expr: &'a Expr) -> Option<(TableName<'a>, &'a [u8])> {
        let module = self.at.module;
        match &expr.kind {
            ExprKind::Local(local) => Some((TableName::Local(module, *local), &self.chunk().locals[*local].name)),
            ExprKind::Global(name) => Some((TableName::Global(module, name), name)),
            _ => None,
        }
    }

    pub fn builtin(&self, expr: &'a Expr) -> Option<&'static Builtin> {
        self.library_path(expr).and_then(|(global, member)| builtins::find(global, member))
    }

    /// Notes `local band = bit32.band` and the like. Portable code assigns such a variable in several branches, so it
    /// is guessed to be the library function if it is named after it, or if that is a bit operation and is assigned once.
    pub fn note_library_alias(&mut self, variable: TableName<'a>, name: &[u8], value: &'a Expr, flow: Flow) {
        let is_meant = |builtin: &&Builtin| {
            let (global, member) = builtin.path();
            let is_only_choice = global == b"bit32" && self.at.runs_once && flow.functions.is_empty();
            is_only_choice || name.to_ascii_lowercase().ends_with(member.unwrap_or(global))
        };
        if let Some(builtin) = self.builtin(value).or(flow.builtin()).filter(is_meant) {
            let known = self.names.library_aliases.entry(variable);
            known.and_modify(|known| *known = known.filter(|&known| known == builtin)).or_insert(Some(builtin));
        }
    }

    /// The module that a call of `require` in the current module means.
    pub fn required_module(&self, callee: &'a Expr, arguments: &'a [Expr]) -> Option<usize> {
        let ([Expr { kind: ExprKind::String(path), .. }], (b"require", None)) = (arguments, self.library_path(callee)?)
        else {
            return None;
        };
        self.modules[self.at.module].requires.get(&**path).copied()
    }

    pub fn table_name(&self, expr: &'a Expr) -> Option<TableName<'a>> {
        self.table_name_in(self.at.module, expr, MAX_ALIASES)
    }

    fn table_name_in(&self, module: usize, expr: &'a Expr, aliases: u32) -> Option<TableName<'a>> {
        let follow = |module, expr| self.table_name_in(module, expr, aliases.checked_sub(1)?);
        match &expr.kind {
            ExprKind::Local(local) => {
                let aliased = self.names.initial.get(&(module, *local)).and_then(|&initial| follow(module, initial));
                aliased.or(Some(TableName::Local(module, *local)))
            }
            ExprKind::Global(name) => Some(TableName::Global(module, name)),
            ExprKind::Field { name, .. } => Some(TableName::Field(&name.text)),
            ExprKind::Call { callee, arguments } if module == self.at.module => {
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

    fn member_place(&mut self, table_name: TableName<'a>, name: &'a [u8]) -> Place {
        *self.names.members.entry((table_name, name)).or_insert_with(|| self.store.new_place())
    }

    pub fn note_member(&mut self, table_name: TableName<'a>, name: &'a [u8], value: Flow) {
        // To join the functions of many tables that share a field's name would merge them.
        if !value.functions.is_empty() {
            let place = self.member_place(table_name, name);
            let before = self.store.get(place).functions;
            let is_other = !before.is_empty() && before != value.functions;
            self.store.add(place, if is_other { Flow::unsure() } else { value.only_functions() });
        }
    }

    /// Notes the functions that a constructor gives the table of `table_name`.
    pub fn note_members(&mut self, table_name: TableName<'a>, value: &'a Expr) {
        let ExprKind::Table(items) = &value.kind else { return };
        for item in items {
            if let TableItem::Named { name, value } = item
                && matches!(value.kind, ExprKind::Function(_) | ExprKind::Local(_) | ExprKind::Global(_))
            {
                let flow = self.expr(value);
                self.note_member(table_name, &name.text, flow);
            }
        }
    }

    fn named_member(&mut self, table: &'a Expr, name: &'a [u8]) -> Option<FunctionId> {
        let place = self.member_place(self.table_name(table)?, name);
        let member = self.store.get(place);
        self.only_function(member).filter(|_| !member.is_unsure)
    }

    fn owner(&self, object: &Expr) -> Option<&'a Expr> {
        let ExprKind::Local(local) = object.kind else { return None };
        self.names.owners.get(&(self.at.module, local)).copied()
    }

    /// What `object.name` is, given all that the analysis finds there.
    pub fn member(&mut self, object: &'a Expr, name: &'a [u8], flow: Flow) -> Flow {
        let is_ambiguous = !flow.functions.is_empty() && self.only_function(flow).is_none();
        if is_ambiguous
            && self.owner(object).is_none()
            && let Some(function) = self.named_member(object, name)
        {
            self.call_unseen(flow, None);
            return Flow { functions: self.function_value(function).functions, ..flow };
        }
        flow
    }

    /// A method that calls another on `self` most often gets that of its own class.
    pub fn sibling_method(&mut self, object: &'a Expr, name: &'a [u8]) -> Option<FunctionId> {
        self.named_member(self.owner(object)?, name)
    }
}
