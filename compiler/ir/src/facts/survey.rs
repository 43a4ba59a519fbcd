//! One walk over every module, for facts that hold for certain: which names it uses, and how it uses its locals.

use indexmap::IndexMap;
use luauc_syntax::ast::{BinaryOp, Chunk, Expr, ExprKind, FunctionId, Stat, StatKind, TableItem, UnaryOp};
use luauc_syntax::visit::{Visitor, walk_expr, walk_function, walk_stat};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::{Globals, Module, code};

/// The costly features that a program may use, judging by the names in it. It pays for no others.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    pub names_loadstring: bool,
    pub names_setfenv: bool,
    /// Globals live in tables, and closures carry theirs.
    pub has_environments: bool,
    /// It can ask for the closure of an active call, so frames keep that.
    pub inspects_frames: bool,
    /// It can tell when an object dies, so a local keeps its value alive for as long as it is in scope.
    pub may_be_weak: bool,
    pub names_vector: bool,
    pub globals: Globals,
}

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// As a condition, an operand of `==`, or an argument of `type`.
    pub is_tested: bool,
    /// As an operand of arithmetic or order, a loop's bound, or a key.
    pub is_computed_with: bool,
}

pub struct ModuleSurvey<'a> {
    pub variables: luauc_lower::Survey<'a>,
    /// The number of each function that can run.
    pub numbers: FxHashMap<FunctionId, code::FunctionId>,
    pub assigned_globals: FxHashSet<&'a [u8]>,
    pub usage: Vec<Usage>,
    /// Its main chunk has `return nil`, after which each `require` runs it afresh.
    pub runs_again: bool,
}

#[derive(Default)]
pub struct Survey<'a> {
    pub traits: Traits,
    pub modules: Vec<ModuleSurvey<'a>>,
    pub function_count: u32,
    /// How often each name is used as a field or a method.
    pub fields: IndexMap<&'a [u8], u32, FxBuildHasher>,
}

pub fn survey(modules: &[Module], globals: Globals) -> Survey<'_> {
    let mut survey = Survey { traits: Traits { globals, ..Traits::default() }, ..Survey::default() };
    for Module { chunk, .. } in modules {
        let variables = luauc_lower::Survey::of(chunk);
        let module = ModuleSurvey {
            numbers: FxHashMap::default(),
            assigned_globals: variables.assigned_globals.iter().copied().collect(),
            variables,
            usage: vec![Usage::default(); chunk.locals.len()],
            runs_again: false,
        };
        let mut walker = Walker { chunk, whole: &mut survey, module, function: FunctionId::MAIN };
        walker.visit_function(FunctionId::MAIN);
        let module = walker.module;
        survey.traits.has_environments |= module.runs_again && !module.assigned_globals.is_empty();
        survey.modules.push(module);
    }
    if globals.are_shared {
        let shared: FxHashSet<_> = survey.modules.iter().flat_map(|module| &module.assigned_globals).copied().collect();
        survey.modules.iter_mut().for_each(|module| module.assigned_globals = shared.clone());
    }
    let traits = &mut survey.traits;
    traits.names_loadstring |= globals.loads_text;
    traits.has_environments |= traits.names_loadstring || traits.names_setfenv;
    traits.inspects_frames |= traits.has_environments;
    traits.may_be_weak |= traits.names_loadstring;
    survey
}

struct Walker<'a, 's> {
    chunk: &'a Chunk,
    whole: &'s mut Survey<'a>,
    module: ModuleSurvey<'a>,
    function: FunctionId,
}

impl<'a> Walker<'a, '_> {
    /// Notes a global, a field or a string, any of which may end up as a key of `_G` or of a metatable.
    fn note_name(&mut self, name: &[u8]) {
        let traits = &mut self.whole.traits;
        match name {
            b"loadstring" => traits.names_loadstring = true,
            b"setfenv" => traits.names_setfenv = true,
            b"getfenv" => traits.has_environments = true,
            b"vector" => traits.names_vector = true,
            b"__mode" | b"__" => traits.may_be_weak = true,
            _ => {}
        }
    }

    fn note_field(&mut self, name: &'a [u8]) {
        self.note_name(name);
        *self.whole.fields.entry(name).or_default() += 1;
    }

    fn note_usage(&mut self, expr: &Expr, note: fn(&mut Usage)) {
        match &expr.kind {
            ExprKind::Local(local) => note(&mut self.module.usage[local.index()]),
            ExprKind::Group(inner) | ExprKind::Cast { value: inner, .. } => self.note_usage(inner, note),
            _ => {}
        }
    }

    fn tested(&mut self, expr: &Expr) {
        self.note_usage(expr, |usage| usage.is_tested = true);
    }

    fn computed_with(&mut self, expr: &Expr) {
        self.note_usage(expr, |usage| usage.is_computed_with = true);
    }
}

impl<'a> Visitor<'a> for Walker<'a, '_> {
    fn visit_function(&mut self, function: FunctionId) {
        self.module.numbers.insert(function, code::FunctionId(self.whole.function_count));
        self.whole.function_count += 1;
        let outer = std::mem::replace(&mut self.function, function);
        walk_function(self, self.chunk, function);
        self.function = outer;
    }

    fn visit_stat(&mut self, stat: &'a Stat) {
        match &stat.kind {
            StatKind::CompoundAssign { op, target, value } if *op != BinaryOp::Concat => {
                [target, value].into_iter().for_each(|operand| self.computed_with(operand));
            }
            StatKind::Return(values) if self.function == FunctionId::MAIN && !self.whole.modules.is_empty() => {
                self.module.runs_again |= matches!(values[..], [Expr { kind: ExprKind::Nil, .. }]);
            }
            StatKind::If { arms, .. } => arms.iter().for_each(|arm| self.tested(&arm.condition)),
            StatKind::While { condition, .. } | StatKind::Repeat { condition, .. } => self.tested(condition),
            StatKind::NumericFor { start, limit, .. } => [start, limit].into_iter().for_each(|e| self.computed_with(e)),
            _ => {}
        }
        walk_stat(self, stat);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Global(name) => {
                let globals = self.whole.traits.globals;
                if globals.are_open && !crate::is_predefined(name, globals) {
                    self.module.assigned_globals.insert(name);
                }
                self.whole.traits.inspects_frames |= matches!(&**name, b"debug" | b"_G");
                self.note_name(name);
            }
            ExprKind::String(text) => self.note_name(text),
            ExprKind::Interpolation { strings, .. } => strings.iter().for_each(|text| self.note_name(text)),
            // This use of `debug` never asks for a closure.
            ExprKind::Field { object, name }
                if &*name.text == b"traceback" && matches!(&object.kind, ExprKind::Global(g) if &**g == b"debug") =>
            {
                return self.note_field(&name.text);
            }
            ExprKind::Field { name, .. } => self.note_field(&name.text),
            ExprKind::MethodCall { name, .. } => self.note_field(&name.text),
            ExprKind::Index { key, .. } => {
                self.computed_with(key);
                if let ExprKind::String(name) = &key.kind {
                    self.note_field(name);
                }
            }
            ExprKind::Table(items) => {
                for item in items {
                    if let TableItem::Named { name, .. } = item {
                        self.note_name(&name.text);
                    }
                }
            }
            ExprKind::Call { callee, arguments } => {
                if matches!(&callee.kind, ExprKind::Global(name) if matches!(&**name, b"type" | b"typeof" | b"assert"))
                {
                    arguments.iter().for_each(|argument| self.tested(argument));
                }
            }
            ExprKind::If { arms, .. } => arms.iter().for_each(|arm| self.tested(&arm.condition)),
            ExprKind::Unary { op: UnaryOp::Not, operand } => self.tested(operand),
            ExprKind::Unary { op: UnaryOp::Negate, operand } => self.computed_with(operand),
            ExprKind::Binary { op, left, right } => match op {
                BinaryOp::Concat => {}
                BinaryOp::Eq | BinaryOp::Ne if matches!(right.kind, ExprKind::Number(_)) => {}
                BinaryOp::Eq | BinaryOp::Ne | BinaryOp::And | BinaryOp::Or => {
                    [left, right].into_iter().for_each(|e| self.tested(e))
                }
                _ => [left, right].into_iter().for_each(|operand| self.computed_with(operand)),
            },
            _ => {}
        }
        walk_expr(self, expr);
    }
}
