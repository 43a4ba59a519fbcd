//! The kinds that type annotations claim, as the type checker resolves them.

use luauc_syntax::ast::Type;
use luauc_types::{Annotations, BasicTypes};

use crate::{Module, ValueKinds};

const KINDS: [(BasicTypes, ValueKinds); 9] = [
    (BasicTypes::NIL, ValueKinds::NIL),
    (BasicTypes::BOOLEAN, ValueKinds::BOOLEAN),
    (BasicTypes::NUMBER, ValueKinds::NUMBER),
    (BasicTypes::STRING, ValueKinds::STRING),
    (BasicTypes::TABLE, ValueKinds::TABLE),
    (BasicTypes::FUNCTION, ValueKinds::FUNCTION),
    (BasicTypes::VECTOR, ValueKinds::VECTOR),
    (BasicTypes::BUFFER, ValueKinds::BUFFER),
    // These have no kinds of their own here, so they claim nothing.
    (BasicTypes::INTEGER.union(BasicTypes::THREAD).union(BasicTypes::USERDATA), ValueKinds::ANY),
];

pub struct Claims(Annotations);

impl Claims {
    pub fn of(modules: &[Module]) -> Claims {
        let each = modules.iter().map(|Module { chunk, requires, .. }| luauc_types::Module { chunk, requires });
        Claims(Annotations::resolve(&each.collect::<Vec<_>>()))
    }

    pub fn kinds(&self, module: usize, annotation: &Type) -> ValueKinds {
        let claimed = self.0.basic_types(module, annotation);
        let kinds: ValueKinds =
            KINDS.iter().filter(|(own, _)| claimed.intersects(*own)).map(|&(_, kinds)| kinds).collect();
        // Programs cast to `never` to silence the checker.
        if kinds.is_empty() { ValueKinds::ANY } else { kinds }
    }
}
