//! What the compiler must know about a chunk's globals before it starts.

use std::collections::BTreeSet;

use luauc_syntax::ast::{Chunk, Expr, ExprKind, Stat, StatKind};
use luauc_syntax::visit::{Visitor, walk_block, walk_expr, walk_stat};

#[derive(Default)]
pub(super) struct Survey<'a> {
    /// This stops the sharing of closures.
    pub names_setfenv: bool,
    assigned: BTreeSet<&'a [u8]>,
}

impl<'a> Survey<'a> {
    pub fn of(chunk: &'a Chunk) -> Survey<'a> {
        let mut survey = Survey::default();
        chunk.functions.iter().for_each(|function| walk_block(&mut survey, &function.body));
        survey
    }

    /// Whether the official VM reads a field of `object` in one step with the global that it starts from.
    pub fn is_import(&self, object: &Expr) -> bool {
        let root = if let ExprKind::Field { object, .. } = &object.kind { object } else { object };
        matches!(&root.kind, ExprKind::Global(name) if **name != *b"_G" && !self.assigned.contains(&**name))
    }
}

impl<'a> Visitor<'a> for Survey<'a> {
    fn visit_stat(&mut self, stat: &'a Stat) {
        let targets = match &stat.kind {
            StatKind::Assign { targets, .. } => targets,
            StatKind::CompoundAssign { target, .. } | StatKind::Function { target, .. } => {
                std::slice::from_ref(&**target)
            }
            _ => &[],
        };
        for target in targets {
            if let ExprKind::Global(name) = &target.kind {
                self.assigned.insert(name);
            }
        }
        walk_stat(self, stat);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        self.names_setfenv |= matches!(&expr.kind, ExprKind::Global(name) if **name == *b"setfenv");
        walk_expr(self, expr);
    }
}
