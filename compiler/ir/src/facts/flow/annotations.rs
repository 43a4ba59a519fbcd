//! The kinds that type annotations claim, as the type checker resolves them.

use luauc_syntax::ast::Type;
use luauc_types::{Annotations, Kinds as Claimed};

use crate::{Kinds, Module};

const KINDS: [(Claimed, Kinds); 9] = [
    (Claimed::NIL, Kinds::NIL),
    (Claimed::BOOLEAN, Kinds::BOOLEAN),
    (Claimed::NUMBER, Kinds::NUMBER),
    (Claimed::STRING, Kinds::STRING),
    (Claimed::TABLE, Kinds::TABLE),
    (Claimed::FUNCTION, Kinds::FUNCTION),
    (Claimed::VECTOR, Kinds::VECTOR),
    (Claimed::BUFFER, Kinds::BUFFER),
    // These have no kinds of their own here, so they claim nothing.
    (Claimed::INTEGER.union(Claimed::THREAD).union(Claimed::USERDATA), Kinds::ANY),
];

pub struct Claims(Annotations);

impl Claims {
    pub fn of(modules: &[Module]) -> Claims {
        let each = modules.iter().map(|Module { chunk, requires, .. }| luauc_types::Module { chunk, requires });
        Claims(Annotations::resolve(&each.collect::<Vec<_>>()))
    }

    pub fn kinds(&self, module: usize, annotation: &Type) -> Kinds {
        let claimed = self.0.kinds(module, annotation);
        let kinds: Kinds = KINDS.iter().filter(|(own, _)| claimed.intersects(*own)).map(|&(_, kinds)| kinds).collect();
        // Programs cast to `never` to silence the checker.
        if kinds.is_empty() { Kinds::ANY } else { kinds }
    }
}
