//! The kinds that type annotations claim.

use luauc_syntax::ast::{Chunk, StatKind, Type, TypeKind};
use rustc_hash::FxHashMap;

use crate::Kinds;

const MAX_ALIAS_DEPTH: u32 = 6;

/// The type aliases at the top of one module.
pub struct Aliases<'a>(FxHashMap<&'a [u8], &'a Type>);

impl<'a> Aliases<'a> {
    pub fn of(chunk: &'a Chunk) -> Self {
        let aliases = chunk.main().body.stats.iter().filter_map(|stat| match &stat.kind {
            StatKind::TypeAlias(alias) => Some((&*alias.name.text, &*alias.value)),
            _ => None,
        });
        Aliases(aliases.collect())
    }

    pub fn kinds(&self, annotation: &Type) -> Kinds {
        self.kinds_within(annotation, MAX_ALIAS_DEPTH)
    }

    fn kinds_within(&self, annotation: &Type, depth: u32) -> Kinds {
        match &annotation.kind {
            TypeKind::Nil => Kinds::NIL,
            TypeKind::Boolean(_) => Kinds::BOOLEAN,
            TypeKind::String(_) => Kinds::STRING,
            TypeKind::Array { .. } | TypeKind::Table { .. } => Kinds::TABLE,
            TypeKind::Function(_) => Kinds::FUNCTION,
            TypeKind::Group(inner) => self.kinds_within(inner, depth),
            TypeKind::Union(members) if depth > 0 => {
                members.iter().map(|member| self.kinds_within(member, depth / 2)).collect()
            }
            TypeKind::Named(named) if named.prefix.is_none() && depth > 0 => match self.0.get(&*named.name.text) {
                Some(aliased) => self.kinds_within(aliased, depth - 1),
                None => Kinds::named(&named.name.text).unwrap_or(Kinds::ANY),
            },
            _ => Kinds::ANY,
        }
    }
}
