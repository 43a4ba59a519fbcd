//! Indexing, assignment to an index, and finding methods.

use luauc_abi::entry::Entry;

use super::Builder;
use super::state::Argument;
use crate::ValueKinds;
use crate::code::{self, Arithmetic, Register, Tail};
use crate::constants::{Constant, StringId};
use crate::kinds::Metamethods;
use crate::ssa::{Border, LikelyKey, Op, Type, Value};

impl Builder<'_> {
    fn name_of(&self, key: Value) -> Option<StringId> {
        if let Some(Constant::String(name)) = self.constant_of(key) { Some(name) } else { None }
    }

    fn field_of(&self, key: Value) -> Option<StringId> {
        self.name_of(key).filter(|&name| self.program.constants.field(name).is_some())
    }

    fn component_of(&self, key: Value) -> Option<u8> {
        let &[letter] = self.program.constants.string(self.name_of(key)?) else { return None };
        let component = b"xyzw".iter().position(|&known| known == letter.to_ascii_lowercase())? as u8;
        (component < self.program.options.vector_size && self.program.traits.names_vector).then_some(component)
    }

    /// Emits an operation on `object`, guessing that it is a table without the metamethod if that is likely.
    fn access(&mut self, op: Op, object: Argument, operands: &[Value], ty: Type, is_plain: bool) -> Value {
        if is_plain && self.may_be(object, ValueKinds::TABLE) {
            let table = self.table(object.value);
            self.emit_or_exit(op, &[&[table], operands].concat(), ty)
        } else {
            let object = self.boxed(object.value);
            self.emit_with_site(op, &[&[object], operands].concat(), ty)
        }
    }

    /// A key as an unboxed number if it likely is one, and otherwise boxed.
    fn key(&mut self, key: Argument) -> Value {
        if self.likely_kinds(key) != ValueKinds::NUMBER {
            return self.boxed(key.value);
        }
        let number = self.number(key.value);
        self.note_position(number);
        number
    }

    pub(super) fn index(&mut self, object: Argument, key: Argument) -> Value {
        let component = self.component_of(key.value).filter(|_| self.may_be(object, ValueKinds::VECTOR));
        if let Some(component) = component.filter(|_| !self.may_be(object, ValueKinds::TABLE)) {
            let vector = self.unboxed(object.value, Type::Vector);
            return self.emit(Op::Component(component), &[vector], Type::Number);
        }
        let is_plain = component.is_none() && !self.may_have_metamethod(object, Metamethods::INDEX);
        if let Some(name) = self.field_of(key.value) {
            return self.access(Op::GetField(name), object, &[], Type::ANY, is_plain);
        }
        let is_likely = |kinds| is_plain && self.is_likely(key, kinds);
        let op = match self.may_be(key, ValueKinds::NUMBER) {
            true => Op::GetIndex,
            false if is_likely(ValueKinds::STRING) => Op::GetKey(LikelyKey::String),
            false if is_likely(ValueKinds::TABLE | ValueKinds::FUNCTION) => Op::GetKey(LikelyKey::Object),
            false => Op::GetKey(LikelyKey::Any),
        };
        let key = self.key(key);
        self.access(op, object, &[key], Type::ANY, is_plain)
    }

    pub(super) fn set_index(&mut self, object: Argument, key: Argument, value: Value) {
        let (is_plain, value) = (!self.may_have_metamethod(object, Metamethods::NEWINDEX), self.boxed(value));
        if let Some(name) = self.field_of(key.value) {
            self.access(Op::SetField(name), object, &[value], Type::None, is_plain);
            return;
        }
        let op = if self.may_be(key, ValueKinds::NUMBER) {
            Op::SetIndex(self.border_change(key.value, value))
        } else {
            Op::SetKey
        };
        let key = self.key(key);
        self.access(op, object, &[key, value], Type::None, is_plain);
    }

    /// Recognises `t[#t + 1] = value` and `t[#t] = nil`.
    fn border_change(&self, key: Value, value: Value) -> Border {
        let is_length = |value: Value| self.body[value].op == Op::Length;
        match (self.body[key].op, &self.body[key].inputs[..]) {
            (Op::Arithmetic(Arithmetic::Add), &[length, step])
                if is_length(length) && self.whole_constant(step) == Some(1) =>
            {
                Border::Grows
            }
            _ if is_length(key) && self.kinds(value) == ValueKinds::NIL => Border::Shrinks,
            _ => Border::Stays,
        }
    }

    pub(super) fn method(
        &mut self,
        object: Argument,
        name: StringId,
        string_method: Option<Constant>,
        pending: Option<Value>,
    ) -> Value {
        let scope = self.scope();
        let is_defined = matches!(&scope.function.code[scope.point as usize + 1].op, code::Op::Call { callee, .. } if callee.hint.kinds.contains(ValueKinds::FUNCTION));
        let string_method = string_method.filter(|_| self.may_be(object, ValueKinds::STRING));
        if let Some(method) = string_method.filter(|_| !is_defined || !self.may_be(object, ValueKinds::TABLE)) {
            self.guard(object.value, Type::STRING);
            return self.constant(method);
        }
        let is_plain = string_method.is_none()
            && self.may_be(object, ValueKinds::TABLE)
            && !self.may_have_metamethod(object, Metamethods::INDEX);
        let (key, is_field) = (self.constant(Constant::String(name)), self.program.constants.field(name).is_some());
        match pending.filter(|_| self.path.results.is_none()) {
            Some(first) if !is_plain || !is_field => {
                self.runtime(Entry::MethodBeforeResults, &[object.value, key, first], Type::ANY)
            }
            _ if is_field => self.access(Op::GetMethod(name), object, &[], Type::Boxed(!ValueKinds::NIL), is_plain),
            _ => self.runtime(Entry::Method, &[object.value, key], Type::ANY),
        }
    }

    pub(super) fn set_list(&mut self, table: Register, before: u32, tail: Tail) {
        let (table, before) = (self.get(table), self.int(before));
        let first = match self.path.results.take() {
            Some(values) => self.make_pending(&values),
            None => self.first_of(tail),
        };
        self.runtime(Entry::SetList, &[table, before, first], Type::None);
    }
}
