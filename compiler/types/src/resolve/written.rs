//! From each form of type syntax to a type.

use std::rc::Rc;

use luauc_syntax::ast::{self, Access, TypeKind, TypeList, TypeOrPack, TypePack, TypePackKind};
use luauc_syntax::visit::Visitor;

use super::Resolver;
use crate::model::{Constant, Indexer, Pack, Property, Signature, Source, Table, Tail, Type, TypeId};

impl<'a> Resolver<'a, '_> {
    pub(super) fn annotation(&mut self, annotation: &'a ast::Type) -> TypeId {
        self.nested(|this| this.convert(annotation)).unwrap_or(TypeId::ANY)
    }

    pub(super) fn argument(&mut self, argument: &'a TypeOrPack) -> TypeId {
        match argument {
            TypeOrPack::Type(single) => self.annotation(single),
            TypeOrPack::Pack(pack) => {
                let pack = self.pack(pack);
                self.store.intern(Type::Pack(Rc::new(pack)))
            }
        }
    }

    pub(super) fn pack(&mut self, pack: &'a TypePack) -> Pack {
        let tail = match &pack.kind {
            TypePackKind::List(list) => return self.list(list),
            TypePackKind::Variadic(each) => Tail::Repeated(self.annotation(each)),
            TypePackKind::Generic(name) => self.generic_pack(name).map_or(Pack::ANY.tail, Tail::Generic),
        };
        Pack { types: Vec::new(), tail }
    }

    fn list(&mut self, list: &'a TypeList) -> Pack {
        let types = self.each(&list.types);
        Pack { types, tail: list.tail.as_ref().map_or(Tail::None, |tail| self.pack(tail).tail) }
    }

    fn each(&mut self, annotations: &'a [ast::Type]) -> Vec<TypeId> {
        annotations.iter().map(|annotation| self.annotation(annotation)).collect()
    }

    fn convert(&mut self, annotation: &'a ast::Type) -> TypeId {
        match &annotation.kind {
            TypeKind::Nil => TypeId::NIL,
            TypeKind::Boolean(value) => self.store.intern(Type::Singleton(Constant::Boolean(*value))),
            TypeKind::String(text) => {
                let constant = Constant::String(self.store.name(text));
                self.store.intern(Type::Singleton(constant))
            }
            TypeKind::Named(named) => self.named(named, annotation.span),
            TypeKind::Typeof(expr) => {
                self.visit_expr(expr);
                let link = self.store.add(Type::Link(TypeId::ANY));
                self.resolved.typeofs.push((expr, link));
                link
            }
            TypeKind::Array { element, .. } => {
                let element = self.annotation(element);
                self.store.array(element)
            }
            TypeKind::Table { properties, indexer } => self.table(properties, indexer.as_deref()),
            TypeKind::Function(function) => self.scoped(|this| {
                let generics = this.declare_generics(&function.generics);
                let (parameters, results) = (this.list(&function.parameters), this.pack(&function.returns));
                this.store.function(Signature { generics, parameters, results, source: Source::Annotation })
            }),
            TypeKind::Union(members) => {
                let members = self.each(members);
                self.store.union(members)
            }
            TypeKind::Intersection(parts) => {
                let parts = self.each(parts);
                self.store.intersection(parts)
            }
            TypeKind::Group(inner) => self.annotation(inner),
        }
    }

    fn table(&mut self, properties: &'a [ast::Property], indexer: Option<&'a ast::Indexer>) -> TypeId {
        let mut table = Table::default();
        for ast::Property { access, name, value } in properties {
            let value = self.annotation(value);
            let known = table.properties.entry(self.store.name(&name.text));
            // One that is written as one type and read as another is not modelled.
            known.and_modify(|both| *both = Property::new(TypeId::ANY)).or_insert(match access {
                Access::Write => Property::new(TypeId::ANY),
                _ => Property { value, is_read_only: *access == Access::Read },
            });
        }
        table.indexer = indexer.map(|it| Indexer { key: self.annotation(&it.key), value: self.annotation(&it.value) });
        self.store.table(table)
    }
}
