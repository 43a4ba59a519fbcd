//! Types, and the questions that can be asked of them. Nothing here knows the syntax tree.
//!
//! Every answer errs towards accepting the program: whatever is unknown, too deep or too costly is `any`.

mod basic_types;
mod display;
mod generics;
mod lookup;
mod narrowing;
mod operators;
mod store;
mod substitution;
mod subtyping;
mod type_functions;
mod unions;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use self::basic_types::BasicTypes;
pub use self::narrowing::Test;
pub use self::operators::Operator;
pub use self::store::{AliasId, Name, Store, TypeId};
pub use self::substitution::Bindings;
pub use self::type_functions::TypeFunction;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Any,
    Unknown,
    Never,
    /// All the values of one kind, other than tables and functions.
    Primitive(BasicTypes),
    Singleton(Constant),
    /// What a literal gives. It passes for its singleton, yet a place of this type takes any value of its kind.
    Literal(Constant),
    Table(Rc<Table>),
    WithMetatable {
        table: TypeId,
        metatable: TypeId,
    },
    Function(Rc<Signature>),
    Union(Rc<[TypeId]>),
    Intersection(Rc<[TypeId]>),
    /// A generic type or pack. It is rigid while the body of its function is checked, and elsewhere acts as `any`.
    Generic {
        name: Name,
        is_rigid: bool,
    },
    /// A use of an alias, expanded on demand so that aliases may be recursive. Defaults supply missing arguments.
    Applied(AliasId, Rc<[TypeId]>),
    /// The argument for a generic pack.
    Pack(Rc<Pack>),
    /// A use of a built-in type function, worked out on demand.
    Computed(TypeFunction, Rc<[TypeId]>),
    /// A type that is inferred, and so may be narrower than what is meant: the choice for a generic in the result of a
    /// call, or a `typeof`, which is `any` until the checker reaches it.
    Link(TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Boolean(bool),
    String(Name),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Table {
    pub properties: BTreeMap<Name, Property>,
    pub indexer: Option<Indexer>,
    pub sealing: Sealing,
}

/// Whether a table type can still gain properties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sealing {
    /// Written in an annotation.
    #[default]
    Declared,
    /// A constructor in a function that is still being checked. Assignments add to it.
    Open,
    /// A constructor in a function that has ended.
    Sealed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    pub value: TypeId,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    ReadWrite,
    ReadOnly,
    WriteOnly,
    /// It is read as the property's type, and written as this one.
    WrittenAs(TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Indexer {
    pub key: TypeId,
    pub value: TypeId,
    pub is_read_only: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub generics: Vec<TypeId>,
    pub parameters: Pack,
    pub results: Pack,
    pub source: Source,
}

/// Where a function type comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Source {
    #[default]
    Annotation,
    /// Such a function may be given more arguments than it takes.
    Definition,
    /// With a name such as `string.format`.
    Library(Name),
}

/// The types of a list of values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pack {
    pub types: Vec<TypeId>,
    pub tail: Tail,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Tail {
    #[default]
    None,
    Repeated(TypeId),
    Generic(TypeId),
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Name,
    pub parameters: Vec<AliasParameter>,
    pub body: TypeId,
    /// False for a `type function` of the program, which takes any arguments and gives `any`.
    pub is_modelled: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct AliasParameter {
    pub generic: TypeId,
    pub is_pack: bool,
    pub default: Option<TypeId>,
}

impl Property {
    pub fn new(value: TypeId) -> Property {
        Property { value, access: Access::ReadWrite }
    }

    /// What may be stored in it, if anything.
    pub fn written(self) -> Option<TypeId> {
        match self.access {
            Access::ReadOnly => None,
            Access::ReadWrite | Access::WriteOnly => Some(self.value),
            Access::WrittenAs(written) => Some(written),
        }
    }
}

impl Indexer {
    pub const ANY: Indexer = Indexer::new(TypeId::ANY, TypeId::ANY);

    pub const fn new(key: TypeId, value: TypeId) -> Indexer {
        Indexer { key, value, is_read_only: false }
    }

    /// What it makes of a key that no property has.
    pub fn as_property(self) -> Property {
        Property { value: self.value, access: if self.is_read_only { Access::ReadOnly } else { Access::ReadWrite } }
    }
}

impl Pack {
    pub const ANY: Pack = Pack { types: Vec::new(), tail: Tail::Repeated(TypeId::ANY) };

    pub fn of(types: impl Into<Vec<TypeId>>) -> Pack {
        Pack { types: types.into(), tail: Tail::None }
    }

    /// None past the end.
    pub fn get(&self, position: usize) -> Option<TypeId> {
        self.types.get(position).copied().or(match self.tail {
            Tail::None => None,
            Tail::Repeated(each) => Some(each),
            Tail::Generic(_) => Some(TypeId::ANY),
        })
    }

    pub fn get_or_nil(&self, position: usize) -> TypeId {
        self.get(position).unwrap_or(TypeId::NIL)
    }

    pub fn after(&self, count: usize) -> Pack {
        Pack { types: self.types.get(count..).unwrap_or_default().to_vec(), tail: self.tail }
    }
}
