//! Infers and checks one module, in a single pass over it in source order.

mod arguments;
mod assignments;
mod builtins;
mod calls;
mod conditions;
mod constructors;
mod expressions;
mod fields;
mod flow;
mod functions;
mod loops;
mod operators;
mod passing;
mod problems;
mod statements;
mod strings;

use luauc_syntax::Mode;
use luauc_syntax::ast::{self, Chunk, FunctionId, LocalId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::flow::Flow;
use self::functions::FunctionContext;
use self::problems::DeferredError;
use crate::model::{Property, Store, Table, Type, TypeId};
use crate::resolve::{Imports, Interface, Resolved, resolve};
use crate::{MAX_NESTING, Settings, TypeError};

struct Checker<'a, 's> {
    store: &'s mut Store,
    chunk: &'a Chunk,
    resolved: Resolved<'a>,
    imports: &'s Imports<'a>,
    library: TypeId,
    mode: Mode,
    /// The annotated or first type of each. What is known of it at the current point is in `flow`.
    locals: Vec<TypeId>,
    /// Those that the module or its configuration defines.
    globals: FxHashMap<&'a [u8], TypeId>,
    flow: Flow,
    current: FunctionContext,
    /// The types of the functions that have been declared ahead of their definitions.
    declared_ahead: FxHashMap<FunctionId, TypeId>,
    /// For the generic that stands for each unannotated parameter, the type that its first use needs.
    uses: FxHashMap<TypeId, Option<TypeId>>,
    /// The inferred tables whose indexer comes from later stores, and not from their constructor.
    filled_later: FxHashSet<TypeId>,
    deferred: Vec<(Span, DeferredError<'a>)>,
    depth: u32,
}

pub fn check_module<'a>(
    store: &mut Store,
    chunk: &'a Chunk,
    imports: &Imports<'a>,
    library: TypeId,
    settings: &'a Settings,
) -> (Interface, Vec<TypeError>) {
    let mut checker = Checker {
        resolved: resolve(store, chunk, imports),
        store,
        chunk,
        imports,
        library,
        mode: settings.mode,
        locals: vec![TypeId::ANY; chunk.locals.len()],
        globals: settings.globals.iter().map(|name| (&name[..], TypeId::ANY)).collect(),
        flow: Flow::new(chunk.locals.len()),
        current: FunctionContext::default(),
        declared_ahead: FxHashMap::default(),
        uses: FxHashMap::default(),
        filled_later: FxHashSet::default(),
        deferred: Vec::new(),
        depth: 0,
    };
    let value = checker.module_value();
    checker.report_deferred();
    let Resolved { exports, mut errors, .. } = checker.resolved;
    errors.retain(|_| settings.mode != Mode::NoCheck);
    errors.sort_by_key(|error| error.span.start);
    errors.dedup();
    (Interface { value, aliases: exports, is_complete: true }, errors)
}

impl<'a> Checker<'a, '_> {
    fn module_value(&mut self) -> TypeId {
        let main = self.function(FunctionId::MAIN, TypeId::ANY);
        if self.chunk.exports.is_empty() {
            let Type::Function(signature) = &self.store[main] else { return TypeId::ANY };
            return signature.results.get(0).unwrap_or(TypeId::ANY);
        }
        let export = |&local: &LocalId| {
            let declaration = &self.chunk.locals[local];
            let is_known = declaration.annotation.is_some() || !declaration.is_assigned;
            let value = if is_known { self.locals[local.index()] } else { TypeId::ANY };
            (self.store.name(&declaration.name), Property::new(value))
        };
        let properties = self.chunk.exports.iter().map(export).collect();
        self.store.table(Table { properties, ..Table::default() })
    }

    /// Gives none for what is nested too deep to look at.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= MAX_NESTING {
            // What is skipped may assign any global or local, or return anything.
            self.mode = Mode::Nonstrict;
            return None;
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        Some(result)
    }

    fn annotation(&mut self, annotation: &ast::Type) -> TypeId {
        self.settle_typeofs(annotation.span);
        self.resolved.at(annotation.span)
    }

    fn annotation_of(&mut self, local: LocalId) -> Option<TypeId> {
        self.chunk.locals[local].annotation.as_deref().map(|annotation| self.annotation(annotation))
    }

    /// Gives each `typeof` in a piece of type syntax its type.
    fn settle_typeofs(&mut self, within: Span) {
        let mut start = within.start;
        loop {
            let next = self.resolved.typeofs.partition_point(|(expr, _)| expr.span.start < start);
            let found = self.resolved.typeofs.get(next).filter(|(expr, _)| expr.span.start < within.end);
            let Some(&(expr, link)) = found else { return };
            let mark = self.flow.mark();
            let value = self.value(expr, TypeId::ANY);
            self.flow.undo(mark);
            self.store[link] = Type::Link(value);
            start = expr.span.end;
        }
    }
}
