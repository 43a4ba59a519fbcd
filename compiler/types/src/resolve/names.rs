//! The scopes of type names: declaring aliases and generics, and resolving a use of one.

use std::rc::Rc;

use luauc_syntax::ast::{self, Block, Generic, NamedType, Span, StatKind, TypeAlias};
use rustc_hash::FxHashMap;

use super::Resolver;
use crate::messages;
use crate::model::{Alias, AliasId, AliasParameter, BasicTypes, Pack, Type, TypeFunction, TypeId};

#[derive(Clone, Copy)]
pub enum Meaning {
    Alias(AliasId),
    Generic(TypeId),
    GenericPack(TypeId),
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = work(self);
        for name in self.bound.drain(outer..) {
            self.meanings.get_mut(name).and_then(Vec::pop);
        }
        result
    }

    /// An alias is in scope throughout its block.
    pub(super) fn declare_aliases(&mut self, block: &'a Block) {
        let mut lines = FxHashMap::default();
        for stat in &block.stats {
            let (name, generics, is_exported) = match &stat.kind {
                StatKind::TypeAlias(alias) => (&alias.name, Some(&alias.generics), alias.is_exported),
                StatKind::TypeFunction { name, is_exported, .. } => (name, None, *is_exported),
                _ => continue,
            };
            let parameters = generics.into_iter().flatten().map(|generic| AliasParameter {
                generic: self.new_generic(generic),
                is_pack: generic.is_pack,
                default: generic.default.as_ref().map(|_| TypeId::ANY),
            });
            let (parameters, text) = (parameters.collect(), self.store.name(&name.text));
            let alias = Alias { name: text, parameters, body: TypeId::ANY, is_modelled: generics.is_some() };
            let alias = self.store.add_alias(alias);
            self.aliases.insert(stat.span.start, alias);
            if let Some(line) = lines.get(&text) {
                let shown = self.store.show_name(text);
                self.report(stat.span, format!("Redefinition of type '{shown}', previously defined at line {line}"));
                continue;
            }
            lines.insert(text, stat.span.first_line);
            self.bind(&name.text, Meaning::Alias(alias));
            self.resolved.exports.extend(is_exported.then_some((text, alias)));
        }
    }

    pub(super) fn define_alias(&mut self, id: AliasId, alias: &'a TypeAlias) {
        self.scoped(|this| {
            for (position, generic) in alias.generics.iter().enumerate() {
                let default = generic.default.as_ref().map(|default| this.argument(default));
                this.store[id].parameters[position].default = default;
                this.bind_generic(generic, this.store[id].parameters[position].generic);
            }
            let outer = this.defining.replace(id);
            this.store[id].body = this.annotation(&alias.value);
            this.defining = outer;
        });
        if self.store.is_circular(id) {
            self.store[id].body = TypeId::ANY;
            self.report(alias.name.span, "Type contains a self-recursive construct that cannot be resolved".into());
        }
    }

    pub(super) fn declare_generics(&mut self, generics: &'a [Generic]) -> Vec<TypeId> {
        let declare = |generic| {
            let id = self.new_generic(generic);
            self.bind_generic(generic, id);
            id
        };
        generics.iter().map(declare).collect()
    }

    pub(super) fn named(&mut self, named: &'a NamedType, span: Span) -> TypeId {
        let arguments: Vec<_> = named.arguments.iter().flatten().map(|argument| self.argument(argument)).collect();
        let text = String::from_utf8_lossy(&named.name.text);
        if let Some(prefix) = &named.prefix {
            let name = self.store.name(&named.name.text);
            let module = named.prefix_local.and_then(|local| self.modules.get(&local));
            if let Some(&alias) = module.and_then(|module| module.aliases.get(&name)) {
                return self.apply(alias, arguments, span);
            }
            // An alias may name a module that is required further down.
            let is_unknown = named.prefix_local.is_none() && !self.local_names.contains(&*prefix.text);
            if is_unknown || module.is_some_and(|module| module.is_complete) {
                self.report(span, format!("Unknown type '{}.{text}'", String::from_utf8_lossy(&prefix.text)));
            }
            return TypeId::ANY;
        }
        let problem = match (self.meaning(&named.name), &*text, &arguments[..]) {
            (Some(Meaning::Alias(alias)), ..) => return self.apply(alias, arguments, span),
            (Some(Meaning::Generic(generic)), ..) => return generic,
            (Some(Meaning::GenericPack(_)), _, [_, ..]) => return TypeId::ANY,
            (Some(Meaning::GenericPack(_)), ..) => format!(
                "Variadic type parameter '{text}...' is used as a regular generic type; consider changing \
                 '{text}...' to '{text}' in the generic argument list"
            ),
            (None, "any", _) => return TypeId::ANY,
            (None, "unknown", _) => return TypeId::UNKNOWN,
            (None, "never", _) => return TypeId::NEVER,
            (None, ..) => {
                match BasicTypes::named(&named.name.text).filter(|&kind| BasicTypes::PRIMITIVE.contains(kind)) {
                    Some(kind) => return self.store.intern(Type::Primitive(kind)),
                    None => match TypeFunction::named(&text) {
                        Some(function) => return self.compute(function, arguments, span),
                        None => format!("Unknown type '{text}'"),
                    },
                }
            }
        };
        self.report(span, problem);
        TypeId::ANY
    }

    pub(super) fn generic_pack(&mut self, name: &ast::Name) -> Option<TypeId> {
        let text = String::from_utf8_lossy(&name.text);
        let problem = match self.meaning(name) {
            Some(Meaning::GenericPack(generic)) => return Some(generic),
            Some(Meaning::Generic(_)) => format!(
                "Generic type '{text}' is used as a variadic type parameter; consider changing '{text}' to \
                 '{text}...' in the generic argument list"
            ),
            _ => format!("Unknown type '{text}'"),
        };
        self.report(name.span, problem);
        None
    }

    /// Types beyond those that the alias takes singly make up its first pack.
    fn apply(&mut self, id: AliasId, mut arguments: Vec<TypeId>, span: Span) -> TypeId {
        let Alias { name, parameters, is_modelled: true, .. } = &self.store[id] else { return TypeId::ANY };
        let singles = parameters.iter().filter(|parameter| !parameter.is_pack);
        let (most, least) = (singles.clone().count(), singles.filter(|single| single.default.is_none()).count());
        let first_pack = parameters.get(most).copied();
        let given = arguments.iter().take_while(|&&argument| !matches!(self.store[argument], Type::Pack(_))).count();
        if (given < least || given > most && first_pack.is_none()) && given == arguments.len() {
            let generics: Vec<_> = parameters.iter().map(|parameter| self.store.show(parameter.generic)).collect();
            let list = if generics.is_empty() { String::new() } else { format!("<{}>", generics.join(", ")) };
            let counts = messages::count_mismatch("type argument", least, first_pack.is_none().then_some(most), given);
            self.report(span, format!("Generic type '{}{list}' {counts}", self.store.show_name(*name)));
            return TypeId::ANY;
        }
        if first_pack.is_some_and(|pack| given > most || arguments.len() == most && pack.default.is_none()) {
            let pack = Pack::of(&arguments[most.min(given)..given]);
            arguments.splice(most.min(given)..given, [self.store.intern(Type::Pack(Rc::new(pack)))]);
        }
        // `type Tree<T> = { Tree<{ T }> }` would expand to a new type at each level.
        let is_own =
            |(&argument, parameter): (&TypeId, &AliasParameter)| parameter.is_pack || argument == parameter.generic;
        if self.defining == Some(id) && !arguments.iter().zip(&self.store[id].parameters).all(is_own) {
            self.report(span, "Recursive type being used with different parameters.".into());
        }
        self.store.intern(Type::Applied(id, arguments.into()))
    }

    fn compute(&mut self, function: TypeFunction, operands: Vec<TypeId>, span: Span) -> TypeId {
        let (least, most) = function.arity();
        if !(least..=most).contains(&operands.len()) {
            let counts = messages::count_mismatch("type argument", least, Some(most), operands.len());
            self.report(span, format!("Generic type '{}' {counts}", function.name()));
            return TypeId::ANY;
        }
        let computed = self.store.intern(Type::Computed(function, operands[..].into()));
        self.resolved.computed.push((span, computed));
        match (function, &operands[..]) {
            // Its result needs no look at the operands, and generics can be inferred through it.
            (TypeFunction::SetMetatable, &[table, metatable]) => {
                self.store.intern(Type::WithMetatable { table, metatable })
            }
            _ => computed,
        }
    }

    fn meaning(&self, name: &ast::Name) -> Option<Meaning> {
        self.meanings.get(&*name.text)?.last().copied()
    }

    fn bind(&mut self, name: &'a [u8], meaning: Meaning) {
        self.meanings.entry(name).or_default().push(meaning);
        self.bound.push(name);
    }

    fn new_generic(&mut self, generic: &Generic) -> TypeId {
        let name = self.store.name(&generic.name.text);
        self.store.add(Type::Generic { name, is_rigid: false })
    }

    fn bind_generic(&mut self, generic: &'a Generic, id: TypeId) {
        self.bind(&generic.name.text, if generic.is_pack { Meaning::GenericPack(id) } else { Meaning::Generic(id) });
    }
}
