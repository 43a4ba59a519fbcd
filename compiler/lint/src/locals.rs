//! Lints on locals, which follow from how each is declared and used.

use std::collections::HashMap;

use luauc_syntax::ast::{Expr, ExprKind, Local, LocalId, Stat, StatKind, Type, TypeKind};
use luauc_syntax::{Chunk, Span};

use crate::globals::{OwnGlobals, PLACEHOLDER_READ};
use crate::tree::{Node, Use, global_call};
use crate::{File, Lint, LintSet, shown};

/// What is known of each local, by its index.
pub(crate) struct Locals<'a>(Vec<LocalInfo<'a>>);

#[derive(Clone, Copy, Default)]
struct LocalInfo<'a> {
    role: Role,
    /// The statement or function that declares it.
    declaration: Span,
    /// The block, loop or function that it ends with.
    scope: Span,
    value: Option<&'a Expr>,
    is_used: bool,
    is_stored_to: bool,
    first_read: Option<Span>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Role {
    #[default]
    Loop,
    Parameter,
    ImplicitSelf,
    Variable {
        has_value: bool,
    },
    Import,
    Function,
}

pub(crate) fn check<'a>(file: &mut File<'a>, globals: &OwnGlobals, enabled: LintSet) -> Locals<'a> {
    let chunk = file.chunk;
    let mut locals = Locals(vec![LocalInfo::default(); chunk.locals.len()]);
    let mut type_prefixes = Vec::new();
    file.root().walk(chunk, |node, ancestors| {
        locals.note_declarations(chunk, node, ancestors);
        match node {
            Node::Expr(expr) => locals.note_use(file, expr, ancestors),
            Node::Type(Type { kind: TypeKind::Named(named), .. }) => type_prefixes.extend(named.prefix_local),
            _ => {}
        }
        true
    });
    for local in type_prefixes {
        let info = &mut locals.0[local.index()];
        info.is_used |= info.role == Role::Import;
    }

    // Locals are numbered as they come into scope, so one stack for each name gives the local that another hides.
    let mut visible = HashMap::<&[u8], Vec<(&Local, &LocalInfo)>>::new();
    for (local, info) in chunk.locals.iter().zip(&locals.0) {
        let namesakes = visible.entry(&local.name).or_default();
        let is_over = |scope: Span| scope.start > info.scope.start || scope.end < info.scope.end;
        while namesakes.pop_if(|(_, earlier)| is_over(earlier.scope)).is_some() {}
        check_use(file, local, info);
        match (namesakes.last(), globals.get(&*local.name)) {
            (Some(&hidden), _) => check_hiding(file, (local, info), hidden, enabled),
            (None, Some(global)) if info.is_used => {
                let (name, line) = (shown(&local.name), global.first_line);
                let message = format!("Variable '{name}' shadows a global variable used at line {line}");
                file.warn(Lint::LocalShadow, local.span, message);
            }
            _ => {}
        }
        namesakes.push((local, info));
    }
    locals
}

pub(crate) fn never_used(noun: &str, name: &str) -> String {
    format!("{noun} '{name}' is never used; prefix with '_' to silence")
}

fn check_use(file: &mut File, local: &Local, info: &LocalInfo) {
    let name = shown(&local.name);
    if let (Role::Variable { has_value: false }, false, Some(read)) = (info.role, info.is_stored_to, info.first_read) {
        let line = local.span.first_line;
        let message = format!(
            "Variable '{name}' defined at line {line} is never initialized or assigned; initialize with 'nil' to silence"
        );
        file.warn(Lint::UninitializedLocal, read, message);
    }
    let (lint, noun) = match info.role {
        Role::Variable { .. } => (Lint::LocalUnused, "Variable"),
        Role::Import => (Lint::ImportUnused, "Import"),
        Role::Function => (Lint::FunctionUnused, "Function"),
        Role::Loop | Role::Parameter | Role::ImplicitSelf => return,
    };
    if !(info.is_used || local.is_exported || name.starts_with('_')) {
        file.warn(lint, local.span, never_used(noun, &name));
    }
}

fn check_hiding(
    file: &mut File,
    (local, info): (&Local, &LocalInfo),
    (hidden, its): (&Local, &LocalInfo),
    enabled: LintSet,
) {
    let name = shown(&local.name);
    let are_together = info.declaration == its.declaration && info.role != Role::Loop;
    if are_together && name != "_" {
        let place = file.place(hidden.span, local.span);
        let message = match its.role {
            Role::ImplicitSelf => "Function parameter 'self' already defined implicitly".into(),
            Role::Parameter => format!("Function parameter '{name}' already defined on {place}"),
            _ => format!("Variable '{name}' already defined on {place}"),
        };
        file.warn(Lint::DuplicateLocal, local.span, message);
    }
    let is_binding = |info: &LocalInfo| matches!(info.role, Role::Loop | Role::Parameter | Role::ImplicitSelf);
    // The official lint also leaves alone a loop variable that hides a parameter, or another loop's that is used.
    let is_among_bindings = is_binding(info) && is_binding(its) && (its.is_used || its.role != Role::Loop);
    let has_own_lint = if info.role == Role::Function && its.role == Role::Function {
        enabled.contains(Lint::DuplicateFunction)
    } else {
        (are_together || is_among_bindings) && enabled.contains(Lint::DuplicateLocal)
    };
    if info.is_used && !has_own_lint && local.function == hidden.function {
        let message = format!("Variable '{name}' shadows previous declaration at line {}", hidden.span.first_line);
        file.warn(Lint::LocalShadow, local.span, message);
    }
}

impl<'a> Locals<'a> {
    /// The expression that a local is declared with, if nothing else is assigned to it.
    pub fn only_value(&self, chunk: &Chunk, local: LocalId) -> Option<&'a Expr> {
        self.0[local.index()].value.filter(|_| !chunk.locals[local].is_assigned)
    }

    fn note_declarations(&mut self, chunk: &Chunk, node: Node<'a>, ancestors: &[Node]) {
        let mut declare = |local: LocalId, role, declaration, scope, value| {
            let info = &mut self.0[local.index()];
            *info = LocalInfo { role, declaration, scope, value, ..*info };
        };
        let stat = match node {
            Node::Stat(stat) => stat,
            Node::Function(id) => {
                let function = &chunk.functions[id];
                for (at, &local) in function.parameters.iter().enumerate() {
                    let role = if function.has_self && at == 0 { Role::ImplicitSelf } else { Role::Parameter };
                    declare(local, role, function.body.span, function.body.span, None);
                }
                return;
            }
            _ => return,
        };
        let scope = match ancestors {
            [.., Node::Stat(Stat { kind: StatKind::Repeat { body, .. }, span }), _] => body.span.to(*span),
            [.., Node::Block(block)] => block.span,
            _ => stat.span,
        };
        match &stat.kind {
            StatKind::Local { locals, values } => {
                let is_import = matches!((&locals[..], &values[..]), ([_], [value]) if matches!(global_call(value), Some((b"require", _))));
                let is_open = values.last().is_some_and(Expr::is_multi_valued);
                for (at, &local) in locals.iter().enumerate() {
                    let variable = Role::Variable { has_value: is_open || at < values.len() };
                    declare(local, if is_import { Role::Import } else { variable }, stat.span, scope, values.get(at));
                }
            }
            StatKind::LocalFunction { local, .. } => declare(*local, Role::Function, stat.span, scope, None),
            StatKind::NumericFor { local, body, .. } => declare(*local, Role::Loop, stat.span, body.span, None),
            StatKind::GenericFor { locals, body, .. } => {
                locals.iter().for_each(|&local| declare(local, Role::Loop, stat.span, body.span, None));
            }
            _ => {}
        }
    }

    fn note_use(&mut self, file: &mut File, expr: &Expr, ancestors: &[Node]) {
        let ExprKind::Local(local) = expr.kind else { return };
        let info = &mut self.0[local.index()];
        let usage = Use::of(expr, ancestors);
        info.is_used |= usage != Use::Assign;
        info.is_stored_to |= usage != Use::Read;
        let is_code = || !ancestors.iter().any(|ancestor| ancestor.is_type());
        if usage == Use::Read && info.first_read.is_none() && is_code() {
            info.first_read = Some(expr.span);
        }
        if usage != Use::Assign && *file.chunk.locals[local].name == *b"_" && is_code() {
            file.warn(Lint::PlaceholderRead, expr.span, PLACEHOLDER_READ);
        }
    }
}
