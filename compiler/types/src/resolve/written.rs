//! From each form of type syntax to a type.

use std::rc::Rc;

use luauc_syntax::ast::{self, TypeKind, TypeList, TypeOrPack, TypePack, TypePackKind};
use luauc_syntax::visit::Visitor;

use super::Resolver;
use crate::model::{Access, Constant, Indexer, Pack, Property, Signature, Source, Table, Tail, Type, TypeId};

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
            TypeKind::Array { element, access } => {
                let indexer = Some(self.indexer(*access, TypeId::NUMBER, element));
                self.store.table(Table { indexer, ..Table::default() })
            }
            TypeKind::Table { properties, indexer } => self.table(properties, indexer.as_deref()),
            TypeKind::Function(function) => self.scoped(|this| {
                let generics = this.declare_generics(&function.generics);
                // A generic method may use its own alias at other types, as `map` does.
                let defining = this.defining;
                this.defining = defining.filter(|_| generics.is_empty());
                let (parameters, results) = (this.list(&function.parameters), this.pack(&function.returns));
                this.defining = defining;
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
            let own = match access {
                ast::Access::ReadWrite => Access::ReadWrite,
                ast::Access::Read => Access::ReadOnly,
                ast::Access::Write => Access::WriteOnly,
            };
            let combine = |earlier: &mut Property| {
                *earlier = match (earlier.access, own) {
                    (Access::ReadOnly, Access::WriteOnly) => Property { access: Access::WrittenAs(value), ..*earlier },
                    (Access::WriteOnly, Access::ReadOnly) => {
                        Property { value, access: Access::WrittenAs(earlier.value) }
                    }
                    _ => Property::new(TypeId::ANY),
                }
            };
            table
                .properties
                .entry(self.store.name(&name.text))
                .and_modify(combine)
                .or_insert(Property { value, access: own });
        }
        table.indexer = indexer.map(|ast::Indexer { access, key, value, .. }| {
            let key = self.annotation(key);
            self.indexer(*access, key, value)
        });
        self.store.table(table)
    }

    fn indexer(&mut self, access: ast::Access, key: TypeId, value: &'a ast::Type) -> Indexer {
        Indexer { key, value: self.annotation(value), is_read_only: access == ast::Access::Read }
    }
}
