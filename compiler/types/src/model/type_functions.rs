//! The built-in type functions, such as `keyof<T>` and `index<T, K>`.
//!
//! One that is applied to `any` or to a generic gives `any`, and so does one that has no result for its operands. The
//! checker reports the latter where it is written.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{BasicTypes, Constant, Name, Operator, Sealing, Store, Type, TypeId};

/// How many type functions may wait for one another's results.
const MAX_NESTING: u32 = 12;
/// The most links of an `__index` chain that `keyof` follows.
const MAX_INHERITANCE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeFunction {
    KeyOf,
    RawKeyOf,
    Index,
    RawGet,
    GetMetatable,
    SetMetatable,
    /// Named as its metamethod is, without the underscores.
    Operator(Operator),
}

#[derive(Default)]
pub(super) struct Reductions {
    known: FxHashMap<TypeId, Reduction>,
    nesting: u32,
}

#[derive(Clone, Copy)]
struct Reduction {
    result: TypeId,
    /// It looked at a table that may yet gain keys.
    is_provisional: bool,
}

impl Reductions {
    pub fn clear(&mut self) {
        if !self.known.is_empty() {
            self.known = FxHashMap::default();
        }
    }
}

impl TypeFunction {
    pub fn named(name: &str) -> Option<TypeFunction> {
        use TypeFunction::{GetMetatable, Index, KeyOf, RawGet, RawKeyOf, SetMetatable};
        let on_tables = [KeyOf, RawKeyOf, Index, RawGet, GetMetatable, SetMetatable];
        on_tables
            .into_iter()
            .chain(Operator::all().map(TypeFunction::Operator))
            .find(|function| function.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            TypeFunction::KeyOf => "keyof",
            TypeFunction::RawKeyOf => "rawkeyof",
            TypeFunction::Index => "index",
            TypeFunction::RawGet => "rawget",
            TypeFunction::GetMetatable => "getmetatable",
            TypeFunction::SetMetatable => "setmetatable",
            TypeFunction::Operator(operator) => operator.metamethod().trim_start_matches('_'),
        }
    }

    /// The least and the most operands that it takes. `add<T>` is short for `add<T, T>`.
    pub fn arity(self) -> (usize, usize) {
        match self {
            TypeFunction::KeyOf | TypeFunction::RawKeyOf | TypeFunction::GetMetatable => (1, 1),
            TypeFunction::Operator(Operator::Negate | Operator::Length) => (1, 1),
            TypeFunction::Index | TypeFunction::RawGet | TypeFunction::SetMetatable => (2, 2),
            TypeFunction::Operator(_) => (1, 2),
        }
    }
}

impl Store {
    /// None if the function has no result for these operands.
    pub fn reduce(&mut self, function: TypeFunction, operands: &[TypeId]) -> Option<TypeId> {
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        match function {
            TypeFunction::Operator(operator) => self.operate(operator, &[first, last][..function.arity().1]),
            TypeFunction::SetMetatable => {
                let are_tables = [first, last].iter().all(|&each| self.is_vague(each) || self.are_tables(each));
                are_tables.then(|| self.intern(Type::WithMetatable { table: first, metatable: last }))
            }
            _ if operands.iter().any(|&operand| self.is_vague(operand)) => Some(TypeId::ANY),
            TypeFunction::GetMetatable => {
                let each: Vec<_> =
                    self.members(first).into_iter().map(|member| self.visible_metatable(member)).collect();
                Some(self.union(each))
            }
            _ if self.basic_types(first) == BasicTypes::VECTOR => Some(TypeId::ANY),
            _ if !self.are_tables(first) => None,
            TypeFunction::KeyOf | TypeFunction::RawKeyOf => Some(self.keys(first, function == TypeFunction::RawKeyOf)),
            TypeFunction::Index | TypeFunction::RawGet => self.values(first, last, function == TypeFunction::RawGet),
        }
    }

    /// What a [`Type::Computed`] stands for.
    pub(super) fn reduction(&mut self, id: TypeId) -> TypeId {
        let reduction = self.reductions.known.get(&id).copied().unwrap_or_else(|| {
            let unknown = Reduction { result: TypeId::ANY, is_provisional: false };
            let Type::Computed(function, operands) = self[id].clone() else { return unknown };
            if !self.step(0) || self.reductions.nesting == MAX_NESTING {
                return unknown;
            }
            // This entry ends the recursion of one that depends on its own result.
            self.reductions.known.insert(id, unknown);
            let had_missed = std::mem::take(&mut self.missed_in_open_table);
            self.reductions.nesting += 1;
            let result = self.reduce(function, &operands).unwrap_or(TypeId::ANY);
            self.reductions.nesting -= 1;
            let reduction =
                Reduction { result, is_provisional: std::mem::replace(&mut self.missed_in_open_table, had_missed) };
            self.reductions.known.insert(id, reduction);
            reduction
        });
        self.missed_in_open_table |= reduction.is_provisional;
        reduction.result
    }

    /// The types of the values at some keys. None if a member of `table` lacks a member of `key`, unless `is_raw`.
    fn values(&mut self, table: TypeId, key: TypeId, is_raw: bool) -> Option<TypeId> {
        let mut values = Vec::new();
        for owner in self.members(table) {
            let owner = if is_raw { self.without_metatable(owner) } else { owner };
            for key in self.members(key) {
                let value = match self.string_constant(key) {
                    Some(name) => self.property(owner, name),
                    None => self.indexer(owner).filter(|indexer| self.fits(key, indexer.key)).map(|it| it.value),
                };
                let may_be_inherited = !is_raw && value.is_none() && self.string_constant(key).is_none();
                let inherited = may_be_inherited.then(|| self.metamethod(owner, b"__index").and(Some(TypeId::ANY)));
                values.push(value.or(inherited.flatten()).or(is_raw.then_some(TypeId::NIL))?);
            }
        }
        Some(self.union(values))
    }

    /// The one string that a type allows, or that a literal gave it.
    fn string_constant(&mut self, id: TypeId) -> Option<Name> {
        self.parts(id).into_iter().find_map(|part| match self[part] {
            Type::Singleton(Constant::String(name)) | Type::Literal(Constant::String(name)) => Some(name),
            _ => None,
        })
    }

    /// What `getmetatable` gives for a type that is no union.
    fn visible_metatable(&mut self, id: TypeId) -> TypeId {
        let Some(metatable) = self.metatable(id) else {
            return match self.basic_types(id) {
                BasicTypes::STRING => self.any_value_of(BasicTypes::TABLE),
                _ => TypeId::NIL,
            };
        };
        let guard = self.name(b"__metatable");
        self.property(metatable, guard).unwrap_or(metatable)
    }

    /// Those that every member of a union has.
    fn keys(&mut self, tables: TypeId, is_raw: bool) -> TypeId {
        let mut common: Option<BTreeSet<Name>> = None;
        for member in self.members(tables) {
            let Some(own) = self.key_names(member, is_raw) else { continue };
            common = Some(common.map_or_else(|| own.clone(), |common| &common & &own));
        }
        let Some(names) = common else { return TypeId::STRING };
        let mut names = Vec::from_iter(names);
        names.sort_by(|&one, &other| self[one].cmp(&self[other]));
        let keys: Vec<_> = names.into_iter().map(|name| self.intern(Type::Singleton(Constant::String(name)))).collect();
        self.union(keys)
    }

    /// None if any string may be a key.
    fn key_names(&mut self, mut id: TypeId, is_raw: bool) -> Option<BTreeSet<Name>> {
        let (mut names, index) = (BTreeSet::new(), self.name(b"__index"));
        for _ in 0..MAX_INHERITANCE {
            for part in self.own_tables(id) {
                let Type::Table(table) = self[part].clone() else { return None };
                let has_any_name =
                    table.indexer.is_some_and(|it| self.basic_types(it.key).contains(BasicTypes::STRING));
                if has_any_name || !self.spend(table.properties.len()) {
                    return None;
                }
                self.missed_in_open_table |= table.sealing == Sealing::Open;
                names.extend(table.properties.keys());
            }
            match self.metatable(id).filter(|_| !is_raw).and_then(|metatable| self.property(metatable, index)) {
                Some(parent) => id = parent,
                None => break,
            }
        }
        Some(names)
    }

    fn without_metatable(&mut self, id: TypeId) -> TypeId {
        let tables = self.own_tables(id);
        self.intersection(tables)
    }

    fn are_tables(&mut self, id: TypeId) -> bool {
        BasicTypes::TABLE.contains(self.basic_types(id))
    }

    /// Whether `any`, `never` or a generic leaves it open what the type is.
    fn is_vague(&mut self, id: TypeId) -> bool {
        let members = self.members(id);
        let parts: Vec<_> = members.iter().flat_map(|&member| self.parts(member)).collect();
        members.is_empty() || parts.iter().any(|&part| matches!(self[part], Type::Any | Type::Generic { .. }))
    }
}
