//! Tracks which local each name means, and records how locals are used.

use std::collections::BTreeMap;

use crate::ast::{FunctionId, Local, LocalId, Span, Type};
use crate::skipped_locals::UntilUse;

/// A local that has been read but is not yet in scope.
pub(super) struct Binding<'s> {
    pub name: &'s [u8],
    pub span: Span,
    pub annotation: Option<Box<Type>>,
}

/// Where the parser is, as far as names and jumps are concerned.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub function: FunctionId,
    pub loop_depth: u32,
    /// Inside `typeof(...)` or a type function.
    pub is_type_level: bool,
    pub is_in_until: bool,
    /// Locals with a lower id are outside the enclosing type function, which may not use them.
    pub first_usable: LocalId,
}

pub(super) struct Scopes<'s> {
    pub locals: Vec<Local>,
    pub context: Context,
    /// In source order.
    pub until_uses: Vec<UntilUse>,
    visible: BTreeMap<&'s [u8], LocalId>,
    /// The name of each local in scope, with the local that it hides.
    declared: Vec<(&'s [u8], Option<LocalId>)>,
}

impl<'s> Scopes<'s> {
    pub fn new() -> Self {
        let context = Context {
            function: FunctionId::MAIN,
            loop_depth: 0,
            is_type_level: false,
            is_in_until: false,
            first_usable: LocalId(0),
        };
        Scopes { locals: Vec::new(), context, until_uses: Vec::new(), visible: BTreeMap::new(), declared: Vec::new() }
    }

    pub fn next_id(&self) -> LocalId {
        LocalId(self.locals.len() as u32)
    }

    #[inline(never)]
    pub fn declare(&mut self, Binding { name, span, annotation }: Binding<'s>, is_const: bool) -> LocalId {
        let id = self.next_id();
        self.locals.push(Local {
            name: name.into(),
            span,
            annotation,
            function: self.context.function,
            loop_depth: self.context.loop_depth,
            is_const,
            is_exported: false,
            is_assigned: false,
            is_captured: false,
        });
        self.declared.push((name, self.visible.insert(name, id)));
        id
    }

    #[inline(never)]
    pub fn declare_all(&mut self, bindings: Vec<Binding<'s>>, is_const: bool) -> Vec<LocalId> {
        bindings.into_iter().map(|binding| self.declare(binding, is_const)).collect()
    }

    pub fn find(&self, name: &[u8]) -> Option<LocalId> {
        self.visible.get(name).copied()
    }

    pub fn note_use(&mut self, local: LocalId, span: Span) {
        if self.context.is_type_level {
            return;
        }
        self.locals[local].is_captured |= self.locals[local].function != self.context.function;
        if self.context.is_in_until {
            self.until_uses.push(UntilUse { offset: span.start, local });
        }
    }

    /// A mark to give to [`Scopes::leave`].
    pub fn enter(&self) -> usize {
        self.declared.len()
    }

    #[inline(never)]
    pub fn leave(&mut self, mark: usize) {
        for (name, hidden) in self.declared.drain(mark..).rev() {
            match hidden {
                Some(local) => self.visible.insert(name, local),
                None => self.visible.remove(name),
            };
        }
    }
}
