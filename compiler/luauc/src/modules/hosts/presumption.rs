//! The functions whose calls a [trial](super::trial) does not follow.
//!
//! One that is called on some branch, or handed to unknown code, is presumed to run some time. One that is only stored
//! may be a part of a library that this program never uses, so there only a `require` without any guard counts.

use std::collections::{HashMap, HashSet};

use super::trial::{Context, Function, Trial, Value};

#[derive(Default)]
pub struct Presumptions {
    /// Those that have had their look, with whether they were only stored.
    seen: HashSet<(Function, bool)>,
    /// By the name of their field.
    stored: HashMap<Vec<u8>, Vec<Value>>,
    /// The fields that are read from unknown objects.
    read_names: HashSet<Vec<u8>>,
}

impl Trial<'_> {
    /// Notes a value that unknown code may call.
    pub fn presume(&mut self, value: &Value) {
        self.look_at(value, self.at.may_be_unused);
    }

    /// Notes a value that is put in a field, or in a variable or result without a name.
    pub fn store(&mut self, value: &Value, field: Option<&[u8]>) {
        self.look_at(value, !field.is_some_and(|name| self.presumptions.read_names.contains(name)));
        if let (Value::Function(_), Some(name)) = (value, field) {
            self.presumptions.stored.entry(name.into()).or_default().push(value.clone());
        }
    }

    /// Notes a read of a field from an object that may be any.
    pub fn read_anywhere(&mut self, name: &[u8]) {
        if !self.at.may_be_unused && self.presumptions.read_names.insert(name.into()) {
            self.presumptions.stored.remove(name).iter().flatten().for_each(|value| self.presume(value));
        }
    }

    fn look_at(&mut self, value: &Value, may_be_unused: bool) {
        let &Value::Function(mut function) = value else { return };
        function.is_unguarded &= !self.at.is_protected;
        if self.presumptions.seen.insert((function, may_be_unused)) {
            let is_in_branch = !function.is_unguarded;
            let context = Context { is_in_branch, is_presumed: true, may_be_unused, ..Context::default() };
            let _ = self.enter(function.module, function.id, context, Vec::new(), Value::Unknown);
        }
    }
}
