//! What is left of a type once a value has passed or failed a test.

use super::{BasicTypes, Constant, Name, Pack, Signature, Store, Type, TypeId};

#[derive(Clone, Copy, Debug)]
pub enum Test {
    Truthy,
    /// `type` gives this kind.
    Kind(BasicTypes),
    /// It equals a value of this type.
    Equals(TypeId),
}

impl Store {
    pub fn narrow(&mut self, id: TypeId, test: Test, passed: bool) -> TypeId {
        let members = self.members(id);
        let kept: Vec<_> = members.iter().map(|&member| self.narrow_member(member, test, passed)).collect();
        match kept {
            _ if kept.contains(&TypeId::ANY) => TypeId::ANY,
            _ if kept == members => id,
            _ => self.union(kept),
        }
    }

    /// Keeps the members of a union in which the property at `path` can give that outcome.
    pub fn narrow_by_property(&mut self, id: TypeId, path: &[Name], test: Test, passed: bool) -> TypeId {
        let members = self.members(id);
        if members.len() < 2 {
            return id;
        }
        let mut kept = members.clone();
        kept.retain(|&member| {
            let value = path.iter().try_fold(member, |object, &name| {
                let object = self.without_nil(object);
                let each: Vec<_> = self.members(object).into_iter().map(|one| self.property(one, name)).collect();
                let is_present = each.iter().any(Option::is_some);
                is_present.then(|| self.union(each.into_iter().map(|value| value.unwrap_or(TypeId::NIL))))
            });
            self.follow(member) != TypeId::NIL
                && self.narrow(value.unwrap_or(TypeId::NIL), test, passed) != TypeId::NEVER
        });
        if kept.len() == members.len() { id } else { self.union(kept) }
    }

    /// Whether the type is a list of singletons, and the test one that tells them apart.
    pub fn is_tag(&mut self, id: TypeId, test: Test) -> bool {
        let members = self.members(id);
        !matches!(test, Test::Equals(TypeId::NIL) | Test::Kind(_))
            && !members.is_empty()
            && members.into_iter().all(|member| matches!(self.get(member), Type::Singleton(_)))
    }

    /// What a place of a declared type holds once it has been given a value.
    pub fn narrow_by_assignment(&mut self, declared: TypeId, value: TypeId) -> TypeId {
        let members = self.members(declared);
        match self.follow(declared) {
            TypeId::UNKNOWN | TypeId::BOOLEAN | TypeId::STRING if self.fits(value, declared) => return value,
            generic if matches!(self[generic], Type::Generic { .. }) => return value,
            _ if members.len() < 2 => return declared,
            _ if self.is_any(value) => return TypeId::ANY,
            _ => {}
        }
        let values = self.members(value);
        let kept: Vec<_> =
            members.iter().copied().filter(|&member| values.iter().any(|&one| self.fits(one, member))).collect();
        if kept.is_empty() || kept.len() == members.len() { declared } else { self.union(kept) }
    }

    /// Keeps the members that a value of the other type may be.
    pub fn narrow_by_overlap(&mut self, id: TypeId, other: TypeId) -> TypeId {
        let (members, others) = (self.members(id), self.members(other));
        let mut kept = members.clone();
        kept.retain(|&member| others.iter().any(|&one| self.fits(member, one) || self.fits(one, member)));
        if kept.len() == members.len() { id } else { self.union(kept) }
    }

    fn narrow_member(&mut self, member: TypeId, test: Test, passed: bool) -> TypeId {
        let (shape, kinds) = (self.get(member), self.basic_types(member));
        let keep_if = |is_kept: bool| if is_kept { member } else { TypeId::NEVER };
        if kinds.is_all() {
            return self.narrow_open_member(member, test, passed);
        }
        match test {
            Test::Truthy => match shape {
                Type::Singleton(Constant::Boolean(value)) | Type::Literal(Constant::Boolean(value)) => {
                    keep_if(value == passed)
                }
                _ if kinds == BasicTypes::BOOLEAN => self.intern(Type::Singleton(Constant::Boolean(passed))),
                _ => keep_if((kinds != BasicTypes::NIL) == passed),
            },
            Test::Kind(kind) => keep_if(if passed { kinds.contains(kind) } else { kinds != kind }),
            Test::Equals(other) => match (shape, self.get(other)) {
                (Type::Singleton(own) | Type::Literal(own), Type::Singleton(value) | Type::Literal(value)) => {
                    keep_if((own == value) == passed)
                }
                (Type::Primitive(BasicTypes::BOOLEAN), Type::Singleton(constant) | Type::Literal(constant)) => {
                    match constant {
                        Constant::Boolean(value) => self.intern(Type::Singleton(Constant::Boolean(value == passed))),
                        Constant::String(_) => keep_if(!passed),
                    }
                }
                (_, Type::Singleton(value) | Type::Literal(value)) if passed && kinds == value.kind() => {
                    self.intern(Type::Literal(value))
                }
                (_, Type::Primitive(BasicTypes::NIL)) => keep_if((kinds == BasicTypes::NIL) == passed),
                (Type::Primitive(_), Type::Union(_)) if passed && kinds == self.basic_types(other) => other,
                _ => keep_if(!passed || self.overlaps(member, other)),
            },
        }
    }

    /// A type that takes any use which suits a table or a function.
    pub fn any_value_of(&mut self, basic: BasicTypes) -> TypeId {
        self.intern(match basic {
            BasicTypes::TABLE => Type::WithMetatable { table: TypeId::ANY, metatable: TypeId::ANY },
            BasicTypes::FUNCTION => {
                Type::Function(Signature { parameters: Pack::ANY, results: Pack::ANY, ..Signature::default() }.into())
            }
            _ => Type::Any,
        })
    }

    /// For `any`, `unknown` and generics. There are no negated types, so ruling a value out changes nothing.
    fn narrow_open_member(&mut self, member: TypeId, test: Test, passed: bool) -> TypeId {
        let is_generic = matches!(self.get(member), Type::Generic { .. });
        match test {
            _ if self.follow(member) == TypeId::ANY => TypeId::ANY,
            Test::Kind(kind) if passed && BasicTypes::PRIMITIVE.contains(kind) => {
                let primitive = self.intern(Type::Primitive(kind));
                if is_generic { self.intersection([member, primitive]) } else { primitive }
            }
            Test::Kind(basic) if passed && !is_generic => self.any_value_of(basic),
            Test::Truthy if !passed && !is_generic => self.union([TypeId::NIL, TypeId::FALSE]),
            Test::Equals(other) if passed && !is_generic => other,
            Test::Truthy if passed => member,
            Test::Kind(_) | Test::Equals(_) if !passed => member,
            _ => TypeId::ANY,
        }
    }
}
