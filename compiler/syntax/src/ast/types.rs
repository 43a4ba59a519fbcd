//! The part of the syntax tree that holds types as they were written.

use super::{Bytes, Expr, LocalId, Name, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Nil,
    /// The singleton type `true` or `false`.
    Boolean(bool),
    /// A singleton string type.
    String(Bytes),
    /// `number`, `List<T>`, `Module.Name`.
    Named(Box<NamedType>),
    Typeof(Box<Expr>),
    /// `{ T }`.
    Array {
        access: Access,
        element: Box<Type>,
    },
    Table {
        properties: Vec<Property>,
        indexer: Option<Box<Indexer>>,
    },
    Function(Box<FunctionType>),
    /// `A | B`. Each `?` adds a `Nil` member that has its span, so `T?` is a union of two.
    Union(Vec<Type>),
    Intersection(Vec<Type>),
    Group(Box<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct NamedType {
    /// The `Module` of `Module.Name`.
    pub prefix: Option<Name>,
    /// The local that the prefix names, if one is in scope.
    pub prefix_local: Option<LocalId>,
    pub name: Name,
    /// `None` without angle brackets; `T<>` has an empty list.
    pub arguments: Option<Vec<TypeOrPack>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    ReadWrite,
    Read,
    Write,
}

/// `name: T` or `["name"]: T`.
#[derive(Clone, Debug, PartialEq)]
pub struct Property {
    pub access: Access,
    pub name: Name,
    pub value: Type,
}

/// `[K]: V`.
#[derive(Clone, Debug, PartialEq)]
pub struct Indexer {
    pub access: Access,
    pub key: Type,
    pub value: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FunctionType {
    pub generics: Vec<Generic>,
    pub parameters: TypeList,
    /// One entry for each of `parameters.types`.
    pub parameter_names: Vec<Option<Name>>,
    pub returns: Box<TypePack>,
}

/// Some types, and perhaps `...T` or `T...` after them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TypeList {
    pub types: Vec<Type>,
    pub tail: Option<Box<TypePack>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypePack {
    pub kind: TypePackKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypePackKind {
    /// `(A, B)`. A single return type is a list of one.
    List(TypeList),
    /// `...T`, and the `T` of a parameter `...: T`.
    Variadic(Box<Type>),
    /// `T...`.
    Generic(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeOrPack {
    Type(Box<Type>),
    Pack(Box<TypePack>),
}

/// A generic parameter, `T` or `T...`. Packs come last, and only aliases have defaults.
#[derive(Clone, Debug, PartialEq)]
pub struct Generic {
    pub name: Name,
    pub is_pack: bool,
    pub default: Option<TypeOrPack>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeAlias {
    pub name: Name,
    pub generics: Vec<Generic>,
    pub value: Box<Type>,
    pub is_exported: bool,
}
