//! Arithmetic, concatenation, comparison and length.

use luauc_syntax::ast::{BinaryOp, Span, UnaryOp};

use super::Checker;
use crate::model::{Alias, BasicTypes, Pack, Type, TypeId};

impl Checker<'_, '_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: TypeId, span: Span) -> TypeId {
        let (kinds, is_length) = (self.store.basic_types(operand), op == UnaryOp::Length);
        let (symbol, event, allowed) = match op {
            UnaryOp::Length => ("#", "__len", BasicTypes::STRING | BasicTypes::TABLE),
            _ => ("-", "__unm", BasicTypes::NUMBER | BasicTypes::VECTOR),
        };
        let result = self.overloaded(event, &[operand]);
        if result.is_none() && !allowed.contains(kinds) {
            let shown = self.store.show(operand);
            self.report(span, refusal(symbol, &format!("operand of type {shown}"), event));
        }
        match result {
            _ if is_length => TypeId::NUMBER,
            None if allowed.contains(kinds) => operand,
            _ => result.unwrap_or(TypeId::ANY),
        }
    }

    pub(super) fn binary(&mut self, op: BinaryOp, operands: [TypeId; 2], span: Span) -> TypeId {
        let (symbol, event) = spelling(op);
        let kinds = operands.map(|operand| self.store.basic_types(operand));
        let is_comparison = matches!(op, BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge);
        let scales = matches!(op, BinaryOp::Mul | BinaryOp::Div | BinaryOp::FloorDiv);
        let plain = match kinds {
            [BasicTypes::NUMBER, BasicTypes::NUMBER] | [BasicTypes::STRING, BasicTypes::STRING] if is_comparison => {
                Some(TypeId::BOOLEAN)
            }
            _ if is_comparison => None,
            [left, right] if op == BinaryOp::Concat => {
                (BasicTypes::STRING | BasicTypes::NUMBER).contains(left | right).then_some(TypeId::STRING)
            }
            [BasicTypes::NUMBER, BasicTypes::NUMBER] => Some(TypeId::NUMBER),
            [BasicTypes::VECTOR, BasicTypes::VECTOR] if !matches!(op, BinaryOp::Mod | BinaryOp::Pow) => {
                Some(TypeId::VECTOR)
            }
            [left, right] if scales && left | right == BasicTypes::NUMBER | BasicTypes::VECTOR => {
                Some(if kinds.contains(&BasicTypes::VECTOR) { TypeId::VECTOR } else { TypeId::ANY })
            }
            _ => None,
        };
        if let Some(result) = plain {
            return result;
        }
        self.note_operand_use(op, is_comparison, operands[0], kinds[1]);
        self.note_operand_use(op, is_comparison, operands[1], kinds[0]);
        let result = self.overloaded(event, &operands);
        if result.is_none() {
            let [left, right] = operands.map(|operand| self.store.show(operand));
            let message = match is_comparison {
                true => format!("Types '{left}' and '{right}' cannot be compared with relational operator {symbol}"),
                false => refusal(symbol, &format!("operands of types {left} and {right}"), event),
            };
            self.report(span, message);
        }
        if is_comparison { TypeId::BOOLEAN } else { result.unwrap_or(TypeId::ANY) }
    }

    pub(super) fn check_equality(&mut self, op: BinaryOp, operands: [TypeId; 2], span: Span) {
        let [left, right] = operands.map(|operand| self.store.basic_types(operand));
        // Any value may be tested for nil.
        if [left, right].iter().all(|&kinds| !BasicTypes::NIL.contains(kinds)) && !left.intersects(right) {
            let ([left, right], symbol) = (operands.map(|operand| self.store.show(operand)), spelling(op).0);
            self.report(span, format!("Cannot compare unrelated types '{left}' and '{right}' with '{symbol}'"));
        }
    }

    /// The result, if an operand has the metamethod or too little is known of it.
    fn overloaded(&mut self, event: &str, operands: &[TypeId]) -> Option<TypeId> {
        let mut methods = Vec::new();
        for &operand in operands {
            let members = self.store.members(operand);
            if members.is_empty() {
                return Some(TypeId::ANY);
            }
            for &member in &members {
                let method = self.store.metamethod(member, event.as_bytes());
                if matches!(self.store.get(member), Type::Generic { .. }) || method.is_some() && members.len() > 1 {
                    return Some(TypeId::ANY);
                }
                methods.extend(method);
            }
        }
        Some(match self.store.get(*methods.first()?) {
            Type::Function(signature) if methods.iter().all(|&method| method == methods[0]) => {
                self.results_for(&signature, &Pack::of(operands)).get(0).unwrap_or(TypeId::ANY)
            }
            _ => TypeId::ANY,
        })
    }

    /// Lets the other operand tell what an unannotated parameter is.
    fn note_operand_use(&mut self, op: BinaryOp, is_comparison: bool, operand: TypeId, other: BasicTypes) {
        if self.uses.get(&operand) != Some(&None) || other != BasicTypes::NUMBER && other != BasicTypes::STRING {
            return;
        }
        let (name, second) = match op {
            _ if is_comparison => {
                let same = self.store.intern(Type::Primitive(other));
                return self.note_use(operand, same);
            }
            BinaryOp::Concat => (&b"string"[..], TypeId::STRING),
            _ => (&b"number"[..], TypeId::VECTOR),
        };
        // Messages name the usual type, but whatever may overload the operator will do too.
        let object = self.store.intern(Type::WithMetatable { table: TypeId::ANY, metatable: TypeId::ANY });
        let (name, body) = (self.store.name(name), self.store.union([TypeId::NUMBER, second, object]));
        let alias = self.store.add_alias(Alias { name, parameters: Vec::new(), body, is_modelled: true });
        let needed = self.store.add(Type::Applied(alias, [].into()));
        self.note_use(operand, needed);
    }
}

fn refusal(symbol: &str, operands: &str, event: &str) -> String {
    format!("Operator '{symbol}' could not be applied to {operands}; there is no corresponding overload for {event}")
}

/// The operator and its metamethod.
fn spelling(op: BinaryOp) -> (&'static str, &'static str) {
    match op {
        BinaryOp::Add => ("+", "__add"),
        BinaryOp::Sub => ("-", "__sub"),
        BinaryOp::Mul => ("*", "__mul"),
        BinaryOp::Div => ("/", "__div"),
        BinaryOp::FloorDiv => ("//", "__idiv"),
        BinaryOp::Mod => ("%", "__mod"),
        BinaryOp::Pow => ("^", "__pow"),
        BinaryOp::Concat => ("..", "__concat"),
        BinaryOp::Eq => ("==", "__eq"),
        BinaryOp::Ne => ("~=", "__eq"),
        BinaryOp::Lt => ("<", "__lt"),
        BinaryOp::Le => ("<=", "__le"),
        BinaryOp::Gt => (">", "__lt"),
        BinaryOp::Ge => (">=", "__le"),
        BinaryOp::And => ("and", ""),
        BinaryOp::Or => ("or", ""),
    }
}
