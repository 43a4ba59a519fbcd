//! The references that a table holds, strong and weak.

use super::Table;
use super::class::Weakness;
use crate::heap::Tracer;
use crate::{Type, Value};

/// Strings, vectors and integers are values, so a weak table never loses them.
fn is_weakly_held(value: Value) -> bool {
    value.is_object() && !matches!(value.type_of(), Type::String | Type::Vector | Type::Integer)
}

impl Table {
    #[inline(always)]
    pub(crate) fn trace(self, tracer: &mut impl Tracer) {
        self.keyed_storage().inspect(|&contents| tracer.storage(contents));
        self.array_storage().inspect(|&contents| tracer.storage(contents));
        if let Some(metatable) = self.metatable() {
            tracer.value(metatable.into());
            let weakness = self.weakness();
            if weakness.keys || weakness.values {
                return self.trace_weak(weakness, tracer);
            }
        }
        tracer.values(self.array());
        tracer.values(self.slots());
        for node in self.hash_part().map_or(&mut [][..], |part| part.nodes()) {
            if !node.value.is_nil() {
                tracer.values(&[node.key, node.value]);
            }
        }
    }

    #[inline(never)]
    fn trace_weak(self, weakness: Weakness, tracer: &mut impl Tracer) {
        tracer.weak_table(self);
        let strong = |value, is_weak| if is_weak && is_weakly_held(value) { Value::NIL } else { value };
        for (key, value) in self.entries() {
            tracer.values(&[strong(key, weakness.keys), strong(value, weakness.values)]);
        }
    }

    /// Removes the entries whose key or value `is_dead`.
    pub(crate) fn clear_dead(self, is_dead: impl Fn(Value) -> bool) {
        for value in self.array().iter_mut().chain(self.slots()).filter(|value| is_dead(**value)) {
            *value = Value::NIL;
        }
        for node in self.hash_part().map_or(&mut [][..], |part| part.nodes()) {
            if !node.value.is_nil() && (is_dead(node.key) || is_dead(node.value)) {
                node.value = Value::NIL;
            }
        }
    }
}
