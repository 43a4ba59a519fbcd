//! One walk over a chunk, for what the lowering must know before it gets there.

use std::collections::BTreeSet;

use luauc_syntax::ast::{Chunk, Expr, ExprKind, FunctionId, LocalId, Stat, StatKind};
use luauc_syntax::visit::{Visitor, walk_expr, walk_function, walk_stat};

use crate::forecast::Forecasts;

pub struct Survey<'a> {
    pub assigned_globals: BTreeSet<&'a [u8]>,
    /// It uses the global of that name.
    pub names_setfenv: bool,
    /// For each function, the locals of outer functions that it or its inner functions use.
    pub(crate) free_locals: Vec<Vec<LocalId>>,
    pub(crate) forecasts: Forecasts<'a>,
}

impl<'a> Survey<'a> {
    pub fn of(chunk: &'a Chunk) -> Survey<'a> {
        let survey = Survey {
            assigned_globals: BTreeSet::new(),
            names_setfenv: false,
            free_locals: vec![Vec::new(); chunk.functions.len()],
            forecasts: Forecasts::of(chunk),
        };
        let mut walker = Walker { chunk, survey, open: Vec::new(), entered: 0, last_use: vec![0; chunk.locals.len()] };
        walker.visit_function(FunctionId::MAIN);
        walker.survey
    }

    /// Whether the official VM reads a field of `object` in one step with the global that it starts from.
    pub(crate) fn is_import(&self, object: &Expr) -> bool {
        let root = if let ExprKind::Field { object, .. } = &object.kind { object } else { object };
        matches!(&root.kind, ExprKind::Global(name) if **name != *b"_G" && !self.assigned_globals.contains(&**name))
    }
}

struct Walker<'a> {
    chunk: &'a Chunk,
    survey: Survey<'a>,
    /// The functions around this point, each with the value that `entered` got on entering it.
    open: Vec<(FunctionId, u32)>,
    /// How many functions have been entered.
    entered: u32,
    /// For each local, the value of `entered` at its last use. The open functions up to that one have noted it.
    last_use: Vec<u32>,
}

impl<'a> Walker<'a> {
    fn note_target(&mut self, target: &'a Expr) {
        if let ExprKind::Global(name) = &target.kind {
            self.survey.assigned_globals.insert(name);
        }
    }

    fn note_use(&mut self, local: LocalId) {
        let last_use = std::mem::replace(&mut self.last_use[local.index()], self.entered);
        let owner = self.chunk.locals[local].function;
        for (function, _) in self.open.iter().rev().take_while(|open| open.0 != owner && open.1 > last_use) {
            self.survey.free_locals[function.index()].push(local);
        }
    }
}

impl<'a> Visitor<'a> for Walker<'a> {
    fn visit_function(&mut self, function: FunctionId) {
        self.entered += 1;
        self.open.push((function, self.entered));
        walk_function(self, self.chunk, function);
        self.open.pop();
    }

    fn visit_stat(&mut self, stat: &'a Stat) {
        match &stat.kind {
            StatKind::Function { target, .. } | StatKind::CompoundAssign { target, .. } => self.note_target(target),
            StatKind::Assign { targets, .. } => targets.iter().for_each(|target| self.note_target(target)),
            _ => {}
        }
        walk_stat(self, stat);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Local(local) => self.note_use(*local),
            ExprKind::Global(name) => self.survey.names_setfenv |= **name == *b"setfenv",
            _ => walk_expr(self, expr),
        }
    }
}
