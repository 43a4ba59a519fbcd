//! The basic types, which are those that `type` tells apart, and which of them a type allows.

use bitflags::bitflags;

use super::{Constant, Store, Type, TypeId};

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct BasicTypes: u16 {
        const NIL = 1;
        const BOOLEAN = 1 << 1;
        const NUMBER = 1 << 2;
        const INTEGER = 1 << 3;
        const STRING = 1 << 4;
        const TABLE = 1 << 5;
        const FUNCTION = 1 << 6;
        const VECTOR = 1 << 7;
        const BUFFER = 1 << 8;
        const THREAD = 1 << 9;
        const USERDATA = 1 << 10;
    }
}

impl BasicTypes {
    /// Those for which one name is a whole type.
    pub(crate) const PRIMITIVE: BasicTypes =
        BasicTypes::TABLE.union(BasicTypes::FUNCTION).union(BasicTypes::USERDATA).complement();

    /// The kind that `type` calls `name`.
    pub(crate) fn named(name: &[u8]) -> Option<BasicTypes> {
        let is_named = |known: &str| known.bytes().map(|byte| byte.to_ascii_lowercase()).eq(name.iter().copied());
        BasicTypes::all().iter_names().find(|(known, _)| is_named(known)).map(|(_, kind)| kind)
    }

    /// What `type` calls each.
    pub fn names(self) -> impl Iterator<Item = String> {
        self.iter_names().map(|(name, _)| name.to_ascii_lowercase())
    }
}

impl Constant {
    pub fn kind(self) -> BasicTypes {
        match self {
            Constant::Boolean(_) => BasicTypes::BOOLEAN,
            Constant::String(_) => BasicTypes::STRING,
        }
    }
}

impl Store {
    pub fn basic_types(&mut self, id: TypeId) -> BasicTypes {
        self.basic_types_within(id, 0)
    }

    pub fn may_be_nil(&mut self, id: TypeId) -> bool {
        self.basic_types(id).contains(BasicTypes::NIL)
    }

    /// Whether its values are all numbers, all strings or all booleans.
    pub fn is_plain(&mut self, id: TypeId) -> bool {
        [BasicTypes::NUMBER, BasicTypes::STRING, BasicTypes::BOOLEAN].contains(&self.basic_types(id))
    }

    /// Whether it is `any`, or a union that `any` is part of.
    pub fn is_any(&mut self, id: TypeId) -> bool {
        self.members(id).into_iter().any(|member| self.follow(member) == TypeId::ANY)
    }

    fn basic_types_within(&mut self, id: TypeId, depth: u32) -> BasicTypes {
        if !self.step(depth) {
            return BasicTypes::all();
        }
        match self.get(id) {
            Type::Never => BasicTypes::empty(),
            Type::Primitive(kind) => kind,
            Type::Singleton(constant) | Type::Literal(constant) => constant.kind(),
            Type::Table(_) | Type::WithMetatable { .. } => BasicTypes::TABLE,
            Type::Function(_) => BasicTypes::FUNCTION,
            Type::Union(members) => members.iter().map(|&member| self.basic_types_within(member, depth + 1)).collect(),
            Type::Intersection(parts) => {
                let each: Vec<_> = parts.iter().map(|&part| self.basic_types_within(part, depth + 1)).collect();
                let common = each.iter().fold(BasicTypes::all(), |common, &kinds| common & kinds);
                // Programs write such types for callable tables and for branded strings.
                if common.is_empty() { each.into_iter().collect() } else { common }
            }
            _ => BasicTypes::all(),
        }
    }
}
