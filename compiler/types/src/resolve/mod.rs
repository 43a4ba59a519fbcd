//! Turns every annotation in a module into a type. It infers nothing, so it is cheap enough for each build.

mod names;
mod written;

use std::rc::Rc;

use luauc_syntax::ast::{Block, Chunk, Expr, ExprKind, FunctionId, LocalId, Span, Stat, StatKind, TypeOrPack};
use luauc_syntax::visit::{Visitor, walk_block, walk_expr, walk_stat};
use rustc_hash::{FxHashMap, FxHashSet};

use self::names::Meaning;
use crate::model::{AliasId, Name, Pack, Store, TypeId};
use crate::{MAX_NESTING, TypeError};

/// What other modules see of one.
pub struct Interface {
    pub value: TypeId,
    pub aliases: FxHashMap<Name, AliasId>,
    /// Whether a type that it does not list is a mistake.
    pub is_complete: bool,
}

/// The module that each constant path given to `require` leads to.
pub type Imports<'a> = FxHashMap<&'a [u8], Rc<Interface>>;

#[derive(Default)]
pub struct Resolved<'a> {
    /// The annotations of locals and casts, and the type arguments of calls, by where each starts.
    pub written: FxHashMap<u32, TypeId>,
    pub functions: Vec<Header>,
    /// In source order, each with the link that waits for its type.
    pub typeofs: Vec<(&'a Expr, TypeId)>,
    /// Each use of a built-in type function, and where it is written.
    pub computed: Vec<(Span, TypeId)>,
    pub exports: FxHashMap<Name, AliasId>,
    pub errors: Vec<TypeError>,
}

/// What is written of a function, other than its named parameters.
#[derive(Clone, Default)]
pub struct Header {
    pub generics: Vec<TypeId>,
    pub varargs: Option<Pack>,
    pub results: Option<Pack>,
}

struct Resolver<'a, 's> {
    store: &'s mut Store,
    chunk: &'a Chunk,
    imports: &'s Imports<'a>,
    resolved: Resolved<'a>,
    /// What each type name means, innermost last, and the order in which those in scope were bound.
    meanings: FxHashMap<&'a [u8], Vec<Meaning>>,
    bound: Vec<&'a [u8]>,
    /// The alias that the statement at each offset defines.
    aliases: FxHashMap<u32, AliasId>,
    modules: FxHashMap<LocalId, Rc<Interface>>,
    local_names: FxHashSet<&'a [u8]>,
    /// The alias whose body is being resolved.
    defining: Option<AliasId>,
    depth: u32,
}

pub fn resolve<'a>(store: &mut Store, chunk: &'a Chunk, imports: &Imports<'a>) -> Resolved<'a> {
    let resolved = Resolved { functions: vec![Header::default(); chunk.functions.len()], ..Resolved::default() };
    let (meanings, bound, aliases, modules) = Default::default();
    let local_names = chunk.locals.iter().map(|local| &*local.name).collect();
    let mut resolver = Resolver {
        store,
        chunk,
        imports,
        resolved,
        meanings,
        bound,
        aliases,
        modules,
        local_names,
        defining: None,
        depth: 0,
    };
    resolver.visit_function(FunctionId::MAIN);
    resolver.resolved.typeofs.sort_by_key(|(expr, _)| expr.span.start);
    resolver.resolved
}

/// The path, if this is a call of `require` with a constant one.
pub fn required_path(expr: &Expr) -> Option<&[u8]> {
    let ExprKind::Call { callee, arguments } = &expr.kind else { return None };
    match (&callee.kind, arguments.first().map(|argument| &argument.kind)) {
        (ExprKind::Global(name), Some(ExprKind::String(path))) if **name == *b"require" => Some(path),
        _ => None,
    }
}

pub fn span_of(argument: &TypeOrPack) -> Span {
    match argument {
        TypeOrPack::Type(single) => single.span,
        TypeOrPack::Pack(pack) => pack.span,
    }
}

impl Resolved<'_> {
    /// The type of the annotation or type argument with this span.
    pub fn at(&self, span: Span) -> TypeId {
        self.written.get(&span.start).copied().unwrap_or(TypeId::ANY)
    }
}

impl<'a> Resolver<'a, '_> {
    /// Gives none for what is nested too deep to look at.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= MAX_NESTING {
            return None;
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        Some(result)
    }

    fn report(&mut self, span: Span, message: String) {
        self.resolved.errors.push(TypeError { span, message });
    }

    fn declare_locals(&mut self, locals: &[LocalId]) {
        for annotation in locals.iter().filter_map(|&local| self.chunk.locals[local].annotation.as_deref()) {
            let declared = self.annotation(annotation);
            self.resolved.written.insert(annotation.span.start, declared);
        }
    }

    fn note_arguments(&mut self, arguments: &'a [TypeOrPack]) {
        for argument in arguments {
            let resolved = self.argument(argument);
            self.resolved.written.insert(span_of(argument).start, resolved);
        }
    }
}

impl<'a> Visitor<'a> for Resolver<'a, '_> {
    fn visit_block(&mut self, block: &'a Block) {
        self.scoped(|this| {
            this.declare_aliases(block);
            this.nested(|this| walk_block(this, block));
        });
    }

    fn visit_stat(&mut self, stat: &'a Stat) {
        match &stat.kind {
            StatKind::Local { locals, values } => {
                self.declare_locals(locals);
                for (&local, value) in locals.iter().zip(values) {
                    let module = required_path(value).and_then(|path| self.imports.get(path));
                    self.modules.extend(module.map(|module| (local, module.clone())));
                }
            }
            StatKind::NumericFor { local, .. } => self.declare_locals(&[*local]),
            StatKind::GenericFor { locals, .. } => self.declare_locals(locals),
            StatKind::TypeAlias(alias) => self.define_alias(self.aliases[&stat.span.start], alias),
            StatKind::Repeat { body, condition } => {
                return self.scoped(|this| {
                    this.declare_aliases(body);
                    this.nested(|this| walk_block(this, body));
                    this.visit_expr(condition);
                });
            }
            _ => {}
        }
        walk_stat(self, stat);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Cast { annotation, .. } => {
                let target = self.annotation(annotation);
                self.resolved.written.insert(annotation.span.start, target);
            }
            ExprKind::Instantiate { type_arguments, .. } => self.note_arguments(type_arguments),
            ExprKind::MethodCall { type_arguments, .. } => self.note_arguments(type_arguments),
            _ => {}
        }
        self.nested(|this| walk_expr(this, expr));
    }

    fn visit_function(&mut self, id: FunctionId) {
        let function = &self.chunk.functions[id];
        self.scoped(|this| {
            let generics = this.declare_generics(&function.generics);
            this.declare_locals(&function.parameters);
            let varargs = function.vararg_annotation.as_ref().map(|pack| this.pack(pack));
            let results = function.return_annotation.as_ref().map(|pack| this.pack(pack));
            this.resolved.functions[id.index()] = Header { generics, varargs, results };
            this.visit_block(&function.body);
        });
    }
}
