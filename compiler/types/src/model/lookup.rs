//! What reading a key from a value gives, through intersections and metatables.

use super::{Access, BasicTypes, Constant, Indexer, Name, Property, Sealing, Store, Type, TypeId};

impl Store {
    /// None if the type, or one member of a union, lacks it.
    pub fn property(&mut self, id: TypeId, name: Name) -> Option<TypeId> {
        self.find_property(id, name, 0).map(|property| property.value)
    }

    /// As [`Store::property`], with the ways in which it may be used.
    pub fn whole_property(&mut self, id: TypeId, name: Name) -> Option<Property> {
        self.find_property(id, name, 0)
    }

    /// That of a type which is no union.
    pub fn indexer(&mut self, id: TypeId) -> Option<Indexer> {
        self.own_tables(id).into_iter().find_map(|table| match &self[table] {
            Type::Table(table) => table.indexer,
            _ => Some(Indexer::ANY).filter(|_| table == TypeId::ANY),
        })
    }

    /// The parts of a type that is no union, followed and stripped of their metatables.
    pub fn own_tables(&mut self, id: TypeId) -> Vec<TypeId> {
        let (mut tables, mut pending) = (Vec::new(), self.parts(id));
        while let Some(part) = pending.pop() {
            match self[part] {
                Type::WithMetatable { table, .. } => pending.extend(self.parts(table)),
                _ => tables.push(part),
            }
        }
        tables
    }

    /// That of a type which is no union.
    pub fn metatable(&mut self, id: TypeId) -> Option<TypeId> {
        self.parts(id).into_iter().find_map(|part| match self[part] {
            Type::WithMetatable { metatable, .. } => Some(metatable),
            _ => Some(part).filter(|&part| part == TypeId::ANY),
        })
    }

    /// It is `any` where the metatable is still open, and so may gain it.
    pub fn metamethod(&mut self, id: TypeId, name: &[u8]) -> Option<TypeId> {
        let (metatable, name) = (self.metatable(id)?, self.name(name));
        let had_missed = std::mem::take(&mut self.missed_in_open_table);
        let method = self.property(metatable, name).or(self.missed_in_open_table.then_some(TypeId::ANY));
        self.missed_in_open_table |= had_missed;
        method
    }

    fn find_property(&mut self, id: TypeId, name: Name, depth: u32) -> Option<Property> {
        let any = Some(Property::new(TypeId::ANY));
        if !self.step(depth) {
            return any;
        }
        match self.get(id) {
            Type::Any | Type::Never => any,
            Type::Table(table) => table.properties.get(&name).copied().or_else(|| {
                self.missed_in_open_table |= table.sealing == Sealing::Open;
                let key = self.intern(Type::Singleton(Constant::String(name)));
                table.indexer.filter(|indexer| self.may_hold(indexer.key, key, depth)).map(Indexer::as_property)
            }),
            Type::WithMetatable { table, metatable } => self.find_property(table, name, depth + 1).or_else(|| {
                let index = self.name(b"__index");
                let fallback = self.find_property(metatable, index, depth + 1)?.value;
                match self.get(fallback) {
                    Type::Function(signature) if signature.generics.is_empty() => {
                        let value = signature.results.get(0).unwrap_or(TypeId::ANY);
                        Some(Property { value, access: Access::WrittenAs(TypeId::ANY) })
                    }
                    _ if self.basic_types(fallback) == BasicTypes::TABLE => {
                        self.find_property(fallback, name, depth + 1)
                    }
                    _ => any,
                }
            }),
            Type::Intersection(parts) => {
                let found: Vec<_> =
                    parts.iter().filter_map(|&part| self.find_property(part, name, depth + 1)).collect();
                let first = found.first()?.access;
                let access =
                    if found.iter().all(|property| property.access == first) { first } else { Access::ReadWrite };
                let value = self.intersection(found.iter().map(|property| property.value));
                Some(Property { value, access })
            }
            Type::Union(members) => {
                let each = members.iter().map(|&member| Some(self.find_property(member, name, depth + 1)?.value));
                let values = each.collect::<Option<Vec<_>>>()?;
                Some(Property::new(self.union(values)))
            }
            Type::Primitive(BasicTypes::VECTOR) => matches!(*self[name], [b'w'..=b'z' | b'W'..=b'Z'])
                .then_some(Property { value: TypeId::NUMBER, access: Access::ReadOnly }),
            _ if self.basic_types(id) == BasicTypes::STRING => self.find_property(self.string_library, name, depth + 1),
            _ => None,
        }
    }
}
