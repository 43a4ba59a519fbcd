//! Expressions in a [trial](super::trial).

use std::collections::HashMap;

use luauc_ir::{Globals, is_predefined};
use luauc_modules::Literal;
use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, FunctionId, IfExprArm, TableItem, UnaryOp};

use super::trial::{Function, Step, Trial, Value};
use crate::modules::constants::{binary, literal_in};

/// Of blocks and expressions, through all the calls and modules that are open. It bounds the stack.
const MAX_DEPTH: usize = 10_000;

impl<'a> Trial<'a> {
    /// The value of an expression, which may go anywhere if it is a function.
    pub fn value(&mut self, expr: &'a Expr) -> Step<Value> {
        self.held_value(expr).inspect(|value| self.presume(value))
    }

    /// The caller follows the value if it is a function, or presumes that it is called.
    pub fn held_value(&mut self, expr: &'a Expr) -> Step<Value> {
        self.nested(|this| this.evaluate(expr)).unwrap_or(Ok(Value::Unknown))
    }

    /// Held values, with all those of a last call.
    pub fn list(&mut self, list: &'a [Expr]) -> Step<Vec<Value>> {
        let mut values = Vec::new();
        for (index, expr) in list.iter().enumerate() {
            match &expr.kind {
                ExprKind::Call { .. } | ExprKind::MethodCall { .. } if index + 1 == list.len() => {
                    values.extend(self.nested(|this| this.call(expr, false)).transpose()?.unwrap_or_default());
                }
                _ => values.push(self.held_value(expr)?),
            }
        }
        Ok(values)
    }

    /// None if the trial is too deep to go further.
    pub fn nested<T>(&mut self, attempt: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.steps, self.depth) = (self.steps + 1, self.depth + 1);
        let outcome = (self.depth < MAX_DEPTH).then(|| attempt(self));
        self.depth -= 1;
        outcome
    }

    pub fn function(&self, id: FunctionId) -> Value {
        let is_unguarded = self.at.is_sure() && !self.at.is_protected;
        Value::Function(Function { module: self.at.module, id, is_unguarded })
    }

    pub fn field(&mut self, object: &Value, name: Option<&[u8]>) -> Step<Value> {
        let value = match (object, name) {
            (Value::Literal(Literal::Nil), _) => return self.raise(),
            (Value::Literal(Literal::String(_)), Some(name)) => Value::Library([b"string.", name].concat()),
            (Value::Library(path), Some(name)) => Value::Library([path, &b"."[..], name].concat()),
            (Value::Table(table), Some(name)) => self.tables[*table].get(name).cloned().unwrap_or(Value::Unknown),
            (Value::Globals, Some(name)) => self.global(name),
            _ => Value::Unknown,
        };
        if let (Value::Unknown, Some(name)) = (&value, name) {
            self.read_anywhere(name);
        }
        Ok(value)
    }

    fn global(&self, name: &[u8]) -> Value {
        match (self.globals.get(name), name) {
            (Some(assigned), _) => assigned.clone(),
            (_, b"_G") => Value::Globals,
            (_, b"_VERSION") => Value::string(self.host.version),
            _ if is_predefined(
                name,
                Globals { extra: self.host.globals, absent: self.host.absent_globals, ..Globals::default() },
            ) =>
            {
                Value::Library(name.into())
            }
            _ => Value::NIL,
        }
    }

    fn evaluate(&mut self, expr: &'a Expr) -> Step<Value> {
        Ok(match &expr.kind {
            ExprKind::Local(local) => self.locals.get(&(self.at.module, *local)).cloned().unwrap_or(Value::Unknown),
            ExprKind::Global(name) => self.field(&Value::Globals, Some(name))?,
            ExprKind::Function(id) => self.function(*id),
            ExprKind::Group(inner)
            | ExprKind::Cast { value: inner, .. }
            | ExprKind::Instantiate { value: inner, .. } => self.held_value(inner)?,
            ExprKind::Field { object, name } => {
                let object = self.value(object)?;
                self.field(&object, Some(&name.text))?
            }
            ExprKind::Index { object, key } => {
                let (object, key) = (self.value(object)?, self.value(key)?);
                self.field(&object, key.text())?
            }
            ExprKind::Call { .. } | ExprKind::MethodCall { .. } => {
                self.call(expr, false)?.into_iter().next().unwrap_or(Value::Unknown)
            }
            ExprKind::Table(items) => self.table(items)?,
            ExprKind::Interpolation { values, .. } => {
                values.iter().try_for_each(|value| self.value(value).map(drop))?;
                Value::Something
            }
            ExprKind::Unary { op, operand } => match (op, self.value(operand)?.truth()) {
                (UnaryOp::Not, Some(truth)) => Value::boolean(!truth),
                _ => Value::Unknown,
            },
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let left = self.value(left)?;
                match left.truth() {
                    Some(truth) if truth == (*op == BinaryOp::Or) => left,
                    Some(_) => self.held_value(right)?,
                    None => {
                        self.maybe(|this| this.value(right));
                        Value::Unknown
                    }
                }
            }
            ExprKind::Binary { op, left, right } => operation(*op, self.value(left)?, self.value(right)?),
            ExprKind::If { arms, otherwise } => self.choice(arms, otherwise)?,
            other => literal_in(other).map_or(Value::Unknown, Value::Literal),
        })
    }

    fn choice(&mut self, arms: &'a [IfExprArm], otherwise: &'a Expr) -> Step<Value> {
        let Some((arm, rest)) = arms.split_first() else { return self.value(otherwise) };
        match self.value(&arm.condition)?.truth() {
            Some(true) => self.value(&arm.value),
            Some(false) => self.choice(rest, otherwise),
            None => {
                self.maybe(|this| this.value(&arm.value));
                self.maybe(|this| this.choice(rest, otherwise));
                Ok(Value::Unknown)
            }
        }
    }

    fn table(&mut self, items: &'a [TableItem]) -> Step<Value> {
        let mut fields = HashMap::new();
        for item in items {
            match item {
                TableItem::Named { name, value } => {
                    let value = self.held_value(value)?;
                    self.store(&value, Some(&name.text));
                    fields.insert(name.text.to_vec(), value);
                }
                TableItem::Keyed { key, value } => _ = (self.value(key)?, self.value(value)?),
                TableItem::Positional(value) => _ = self.value(value)?,
            }
        }
        self.tables.push(fields);
        Ok(Value::Table(self.tables.len() - 1))
    }
}

fn operation(op: BinaryOp, left: Value, right: Value) -> Value {
    match (op, &left, &right, left.truth().zip(right.truth())) {
        (_, Value::Literal(left), Value::Literal(right), _) => {
            binary(op, left, right).map_or(Value::Unknown, Value::Literal)
        }
        (BinaryOp::Eq | BinaryOp::Ne, _, _, Some((first, second))) if first != second => {
            Value::boolean(op == BinaryOp::Ne)
        }
        _ => Value::Unknown,
    }
}
